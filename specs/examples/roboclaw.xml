<?xml version="1.0" encoding="UTF-8"?>
<spec format="1">
  <manual vendor="Basicmicro" title="RoboClaw Series User Manual, and Basicmicro's Python library"
          note="A partial example, model-transcribed. Unspecified: the factory's baud rate; the library's examples use 38400."/>
  <drive id="roboclaw" name="RoboClaw, packet serial"/>
  <line baud="38400" unit="0x80" units="0x80..0x87"/>
  <erratum id="save-key" printed="Command 94 has neither a key nor a CRC" correction="It has both" reason="The vendor's library sends them."/>
  <erratum id="current-code" printed="134" correction="133" reason="The vendor's library sends 133 for motor 1."/>

  <frames byte-order="high-first" discard-after="10ms">
    <frame for="request"><unit/><code/><data/><check kind="crc" type="u16" polynomial="0x1021"/></frame>
    <frame for="reply"><fixed name="ack" value="0xFF"/></frame>
    <frame for="query"><unit/><code/></frame>
    <frame for="reading"><data/><check kind="crc" type="u16" polynomial="0x1021" with-request="true"/></frame>
  </frames>
  <errors silence="truncated check function format"/>

  <settings>
    <setting name="Count" type="i32" unit="count"/>
    <setting name="Battery" type="u16" assumed="240" unit="V" scale="0.1"/>
    <setting name="CurrentLimit" type="u32" assumed="750" unit="A" scale="0.01" affects="current"/>
  </settings>

  <commands>
    <command name="ReadEncoder" code="16" class="read">
      <request frame="query"/>
      <reply frame="reading"><param setting="Count"/><param name="Status" type="u8"/></reply>
    </command>
    <command name="ReadBattery" code="24" class="read">
      <request frame="query"/>
      <reply frame="reading"><param setting="Battery"/></reply>
    </command>
    <command name="Duty" code="34" class="motion" effect="move" note="Both 0 stops.">
      <request>
        <param name="Duty1" type="i16" range="-32767..32767" affects="speed"/>
        <param name="Duty2" type="i16" range="-32767..32767" affects="speed"/>
      </request>
    </command>
    <command name="Run" code="35" class="motion" effect="move">
      <request><param name="Speed" type="i32" unit="count/s" affects="speed"/></request>
    </command>
    <command name="SetCurrentLimit" code="133" class="power">
      <request><param setting="CurrentLimit"/><unused size="4"/></request>
    </command>
    <command name="Save" code="94" class="persist" effect="save">
      <request><fixed name="key" type="u32" value="0xE22EAB7A"/></request>
    </command>
  </commands>

  <examples>
    <example id="read-encoder" title="Computed from the layout">
      <request printed="80 10" means="read Count"/>
      <reply printed="00 00 03 E8 00 71 36" means="Count=1000 Status=0"/>
    </example>
    <example id="stop" title="Computed from the layout">
      <request printed="80 22 00 00 00 00 98 17" means="command Duty 0 0"/>
      <reply printed="FF" means="ok"/>
    </example>
  </examples>

  <procedure id="run-and-stop" title="A speed makes the count rise, and a duty of 0 ends it" needs="motor encoder">
    <remember name="Start" value="Count"/>
    <send means="command Run 200"/>
    <expect that="Count > Start + 50" within="2s"/>
    <send means="command Duty 0 0"/>
    <wait time="1s"/>
    <remember name="End" value="Count"/>
    <wait time="500ms"/>
    <expect that="near(Count, End, 2)"/>
  </procedure>

  <procedure id="reverse" title="At a negative speed the count falls at that rate, also below zero" needs="motor encoder">
    <send means="command Run -200"/>
    <wait time="1s"/>
    <remember name="Start" value="Count"/>
    <wait time="2s"/>
    <expect that="near(Count - Start, -400, 60)"/>
    <send means="command Duty 0 0"/>
  </procedure>

  <safety><stop><send means="command Duty 0 0"/></stop></safety>

  <behaviour>
    <axis name="Motor"/>
    <show name="Count" value="Motor.position"/>
    <on command="Run"><run speed="Speed"/></on>
    <on command="Duty"><run speed="Duty1 / 4"/></on>
  </behaviour>
</spec>
