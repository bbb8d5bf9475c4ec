<?xml version="1.0" encoding="UTF-8"?>
<spec format="1">
  <manual vendor="ODrive Robotics" title="CAN Simple protocol, and its firmware" version="0.5.6"
          note="A partial example, model-transcribed. Unspecified: firmware 0.6, which is said to take node 63 as a broadcast."/>
  <drive id="odrive-can" name="ODrive, CAN Simple"/>
  <line can-bitrate="250000" unit="0" units="0..63"/>

  <frames byte-order="low-first">
    <frame for="request reply"><id><unit bits="5..10"/><code bits="0..4"/></id><data/></frame>
    <frame for="query"><id remote="true"><unit bits="5..10"/><code bits="0..4"/></id></frame>
    <frame for="query" note="The firmware also takes an empty data frame."><id><unit bits="5..10"/><code bits="0..4"/></id></frame>
  </frames>
  <errors silence="function"/>

  <settings>
    <setting name="AxisError" type="u32" other-bits="unknown"><field name="EmergencyStop" bits="14"/></setting>
    <setting name="AxisState" type="u8" range="0..255" assumed="1">
      <value code="1" name="Idle"/>
      <value code="8" name="ClosedLoop"/>
    </setting>
    <setting name="Position" type="float32" unit="rev"/>
    <setting name="Velocity" type="float32" unit="rps"/>
  </settings>

  <message name="Heartbeat" code="0x01" every="100ms">
    <param setting="AxisError"/><param setting="AxisState"/><param name="Flags" type="u24"/>
  </message>
  <commands>
    <command name="ReadEstimates" code="0x09" class="read">
      <request frame="query"/>
      <reply every="10ms"><param setting="Position"/><param setting="Velocity"/></reply>
    </command>
  </commands>
  <commands answered="false">
    <command name="EmergencyStop" code="0x02" class="all" effect="stop" note="It latches an error, which this example has no command to clear."/>
    <command name="SetState" code="0x07" class="power">
      <request>
        <param name="State" type="u32">
          <value code="1" name="Idle" effect="stop"/>
          <value code="8" name="ClosedLoop" class="motion" effect="enable"/>
        </param>
      </request>
    </command>
    <command name="Run" code="0x0D" class="motion" effect="move">
      <request>
        <param name="Speed" type="float32" unit="rps" affects="speed"/>
        <param name="FeedForward" type="float32" unit="Nm" affects="current"/>
      </request>
    </command>
    <command name="SetLimits" code="0x0F" class="power">
      <request>
        <param name="SpeedLimit" type="float32" unit="rps" affects="upper-limit"/>
        <param name="CurrentLimit" type="float32" unit="A" affects="current"/>
      </request>
    </command>
  </commands>

  <examples>
    <example id="read-estimates" title="Computed from the layout">
      <request printed="009#R" means="command ReadEstimates"/>
      <reply printed="009#00 00 C0 3F 00 00 00 C0" means="Position=1.5 Velocity=-2"/>
    </example>
    <example id="run" title="Computed from the layout">
      <request printed="00D#00 00 00 40 00 00 00 00" means="command Run Speed=2 FeedForward=0"/>
    </example>
    <example id="idle" title="Computed from the layout">
      <request printed="007#01 00 00 00" means="command SetState Idle"/>
    </example>
  </examples>

  <procedure id="run-and-stop" title="In closed loop the motor takes up a speed, and in idle it comes to rest" needs="motor"
             note="The axis must be calibrated and in velocity control.">
    <send means="command Run 0 0"/>
    <send means="command SetState ClosedLoop"/>
    <send means="command Run 0.5 0"/>
    <expect that="near(Velocity, 0.5, 0.2)" within="2s"/>
    <send means="command SetState Idle"/>
    <expect that="near(Velocity, 0, 0.1)" within="3s"/>
    <send means="command Run 0 0"/>
  </procedure>

  <procedure id="reverse" title="A negative speed is taken up, and the position falls at that rate" needs="motor">
    <send means="command Run 0 0"/>
    <send means="command SetState ClosedLoop"/>
    <send means="command Run -0.5 0"/>
    <expect that="near(Velocity, -0.5, 0.2)" within="2s"/>
    <remember name="Start" value="Position"/>
    <wait time="2s"/>
    <expect that="near(Position - Start, -1, 0.15)"/>
    <send means="command Run 0 0"/>
  </procedure>
  <procedure id="idle" title="In idle a speed does not start the motor" needs="motor">
    <send means="command Run 0 0"/>
    <send means="command SetState ClosedLoop"/>
    <send means="command SetState Idle"/>
    <send means="command Run 0.5 0"/>
    <wait time="500ms"/>
    <expect that="near(Velocity, 0, 0.1)"/>
    <send means="command Run 0 0"/>
  </procedure>
  <procedure id="emergency-stop" title="The emergency stop brings the motor to rest" needs="motor">
    <send means="command Run 0 0"/>
    <send means="command SetState ClosedLoop"/>
    <send means="command Run 0.5 0"/>
    <expect that="near(Velocity, 0.5, 0.2)" within="2s"/>
    <send means="command EmergencyStop"/>
    <expect that="near(Velocity, 0, 0.1)" within="3s"/>
    <send means="command Run 0 0"/>
  </procedure>

  <safety moving="abs(Velocity) > 0.1">
    <stop><send means="command SetState Idle"/></stop>
    <hold><send means="command SetState Idle"/></hold>
  </safety>

  <behaviour>
    <axis name="Motor" enabled="AxisState == 8"/>
    <show name="Position" value="Motor.position / 8192"/>
    <show name="Velocity" value="Motor.speed / 8192"/>
    <on command="SetState" if="AxisError == 0"><set name="AxisState" value="State"/></on>
    <on command="Run"><run speed="Speed * 8192"/></on>
    <on command="EmergencyStop"><set name="AxisError.EmergencyStop" value="1"/><set name="AxisState" value="1"/></on>
  </behaviour>
</spec>
