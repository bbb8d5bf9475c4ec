<?xml version="1.0" encoding="UTF-8"?>
<spec format="1">
  <manual vendor="Hiwonder (LewanSoul)" title="Bus Servo Communication Protocol"
          note="A partial example, model-transcribed from users' drivers. Unspecified: the answer to anything invalid."/>
  <drive id="lx16a" name="LX-16A bus servo"/>
  <line baud="115200" unit="1" units="0..253" broadcast="0xFE"/>

  <frames byte-order="low-first">
    <frame for="request reply">
      <fixed name="header" bytes="55 55"/><unit/><length counts="length..check"/><code/><data/>
      <check kind="inverted-sum" over="unit..data"/>
    </frame>
  </frames>

  <settings>
    <setting name="Position" type="i16" unit="deg" scale="0.24"/>
    <setting name="Temperature" type="u8" assumed="30" unit="degC"/>
    <setting name="Voltage" type="u16" assumed="7400" unit="mV"/>
    <setting name="MaxTemperature" type="u8" range="50..100" default="85" unit="degC" affects="upper-limit"/>
    <setting name="Led" type="u8" assumed="0" affects="nothing"><value code="0" name="On"/><value code="1" name="Off"/></setting>
    <setting name="Torque" type="u8" assumed="0"><value code="0" name="Off" effect="stop"/><value code="1" name="On" effect="enable"/></setting>
  </settings>

  <commands class="read">
    <command name="ReadMaxTemperature" code="25"><reply><param setting="MaxTemperature"/></reply></command>
    <command name="ReadTemperature" code="26"><reply><param setting="Temperature"/></reply></command>
    <command name="ReadVoltage" code="27"><reply><param setting="Voltage"/></reply></command>
    <command name="ReadPosition" code="28"><reply><param setting="Position"/></reply></command>
    <command name="ReadTorque" code="32"><reply><param setting="Torque"/></reply></command>
    <command name="ReadLed" code="34"><reply><param setting="Led"/></reply></command>
  </commands>
  <commands answered="false" broadcast="silent">
    <command name="Move" code="1" class="motion" effect="move">
      <request>
        <param name="Target" type="u16" range="0..1000" unit="deg" scale="0.24" affects="distance" turn="1500" from="Position"/>
        <param name="Time" type="u16" range="0..30000" unit="ms"/>
      </request>
    </command>
    <command name="Stop" code="12" class="motion" effect="stop"/>
    <command name="SetMaxTemperature" code="24" class="power persist"><request><param setting="MaxTemperature"/></request></command>
    <command name="SetTorque" code="31" class="motion"><request><param setting="Torque"/></request></command>
    <command name="SetLed" code="33" class="write persist"><request><param setting="Led"/></request></command>
  </commands>

  <examples>
    <example id="move" title="Computed from the layout">
      <request printed="55 55 01 07 01 F4 01 E8 03 16" means="command Move 500 1000"/>
    </example>
    <example id="read-position" title="Computed from the layout">
      <request printed="55 55 01 03 1C DF" means="read Position"/>
      <reply printed="55 55 01 05 1C F4 01 E8" means="Position=500"/>
    </example>
  </examples>

  <procedure id="move" title="The shaft goes to its target" needs="motor">
    <send means="command Move 450 500"/>
    <expect that="near(Position, 450, 10)" within="3s"/>
    <send means="command Move 550 500"/>
    <expect that="near(Position, 550, 10)" within="3s"/>
  </procedure>

  <safety><stop><send means="command Stop"/></stop></safety>

  <behaviour>
    <axis name="Shaft"/>
    <show name="Position" value="Shaft.position"/>
    <on command="Move"><move to="Target" speed="500"/></on>
    <on command="Stop"><stop/></on>
  </behaviour>
</spec>
