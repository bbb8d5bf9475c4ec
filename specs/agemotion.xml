<?xml version="1.0" encoding="UTF-8"?>
<spec format="1">
  <manual title="步进电机驱动器控制与通讯 (Stepper drive control and communication)" version="V3.00" vendor="AgeMotion" note="Model-transcribed from the manual of 2022-12-25. Not checked against a physical drive."/>
  <drive id="agemotion" name="AgeMotion AHD83/84, AQD84, AHD8C and ASD90/91/92 stepper drives"/>
  <line baud="9600" bauds="9600 19200 38400 57600 115200 250000" parity="even" stop-bits="1" unit="1" units="1..247" broadcast="0" section="4.2" note="No factory rate or address is stated; the examples use 9600 and 1."/>
  <modbus functions="0x03 0x04 0x06 0x10" word-order="high-first" span="one" max-read="4" max-write="4" max-input-read="1" other-functions="refused" section="4.3"/>

  <!-- 4.3.2 lets an operation that is not permitted get an error, of no stated code, or no reply. -->
  <errors silence="address read-only">
    <error code="0x01" name="IllegalFunction" label="功能码错" on="function read-only" section="4.2.5"/>
    <error code="0x02" name="IllegalAddress" label="寄存器地址错" on="address read-only" section="4.2.5"/>
    <error code="0x03" name="IllegalQuantity" label="寄存器数量错" on="quantity read-only" section="4.2.5"/>
  </errors>

  <constant name="Teeth" value="50" note="Rotor teeth of the motor in the examples. Others have 100 or 200."/>
  <rate-limit id="reset" interval="20s" per-day="10" section="4.4.1"/>

  <question id="bus-settings-apply" default="at-once" section="4.4.30" title="When does a new bus address or baud rate apply?">
    <reading id="at-once" title="At once: the manual names no further step"/>
    <reading id="restart" title="After a save and restart"/>
  </question>
  <question id="feedback" default="encoder" section="4.4.16" title="Which feedback closes the loop? No register tells, and it decides where the error limits switch off.">
    <reading id="encoder" title="The usual encoder: off below 76800"/>
    <reading id="scale" title="An optical scale: off below 384"/>
  </question>
  <question id="limit-run-speed" default="vel-set-zero" section="5.1.3" title="Which register sets the speed of a run to a limit switch?">
    <reading id="vel-set-zero" title="VelSetZero, as 4.4.27 defines it"/>
    <reading id="vel-set" title="VelSet, the only speed that the procedure of 5.1.3 writes"/>
  </question>
  <question id="serial-number-order" default="as-text" section="4.4.39" title="The example sends the four groups of a motor serial number last first. Which number is that?">
    <reading id="as-text" title="The one in the text: this register alone travels low word first"/>
    <reading id="as-sent" title="The one in the frame, high word first as 4.1 has it: the text lists the words by address"/>
  </question>

  <enum id="signal">
    <value code="0" name="Plain" label="原始信号"/>
    <value code="1" name="ForceOne" label="强制为 1"/>
    <value code="2" name="Inverted" label="原始信号取反"/>
    <value code="3" name="ForceZero" label="强制为 0"/>
  </enum>
  <enum id="output">
    <value code="0" name="OnWhenActive"/>
    <value code="1" name="ForceOn" label="强制光耦导通"/>
    <value code="2" name="OffWhenActive"/>
    <value code="3" name="ForceOff" label="强制光耦断开"/>
  </enum>
  <enum id="limit">
    <value code="0" name="ReachedWhenOn"/>
    <value code="1" name="ForceReached" label="恒到位"/>
    <value code="2" name="ReachedWhenOff"/>
    <value code="3" name="ForceClear" label="恒不到位"/>
  </enum>
  <fields id="port">
    <field name="Step" bits="0" default="0"/>
    <field name="Dir" bits="1" default="0"/>
    <field name="Free" bits="2" default="0"/>
    <field name="Zero" bits="3" default="0"/>
    <field name="Ready" bits="8" default="0"/>
    <field name="InPosition" label="INP" bits="9" default="0"/>
    <field name="Brake" label="BRK" bits="10" default="0"/>
    <field name="LowLimit" label="PSL" bits="12" default="0"/>
    <field name="HighLimit" label="PSH" bits="13" default="0"/>
  </fields>

  <registers access="rw">
    <register name="Control" label="控制寄存器" address="0x0000" class="motion" saved="false" section="4.4.1" note="Any write without Free enables the motor, and any without Pause resumes a move. The lowest bit has priority.">
      <field name="Reset" label="保存并重启" bits="0" default="0" mode="self-clearing" class="persist" effect="save restart" answered="false" limit="reset"/>
      <field name="ResetValue" label="驱动器数据恢复出厂值" bits="1" default="0" mode="self-clearing" class="persist comms power" effect="factory-reset restart" answered="false" limit="reset"/>
      <field name="Free" label="脱机/使能" bits="2" default="0" note="1 cuts the motor current. To be changed at a standstill only."/>
      <field name="Pause" label="暂停/继续" bits="3" default="0" note="Keeps the target."/>
      <field name="MovePSL" label="运动至下限传感器" bits="4" default="0" mode="until-done" effect="move" note="Needs PulseType 8. Writing 0 stops the run."/>
      <field name="MovePSH" label="运动至上限传感器" bits="5" default="0" mode="until-done" effect="move" note="Needs PulseType 8. Writing 0 stops the run."/>
      <field name="DataLost" label="驱动器数据标志位" bits="6" default="0" mode="one-clears" effect="clear" note="The saved settings are gone. Set them all again before clearing it."/>
      <field name="RestartFlag" label="重启标志位" bits="7" default="0" note="Does nothing; a master sets it to notice a restart."/>
      <field name="OffsetToZero" label="设定位置偏移至 0" bits="8" default="0" mode="self-clearing" effect="clear" note="Takes PositionSet off both positions."/>
      <field name="OffsetToZeroInHalf" label="设定位置的一半处偏移至 0" bits="9" default="0" mode="self-clearing" effect="clear" note="Takes half of PositionSet off both positions."/>
      <field name="MoveLZero" label="向低位运动至编码器零点" bits="10" default="0" mode="self-clearing" effect="move"/>
      <field name="MoveHZero" label="向高位运动至编码器零点" bits="11" default="0" mode="self-clearing" effect="move"/>
      <field name="Stop" label="停止" bits="12" default="0" mode="self-clearing" effect="stop" note="Ramps down and replaces the target."/>
      <field name="StopCurrent" label="停止在当前位置" bits="13" default="0" mode="self-clearing" effect="move" note="Ramps down, then returns to where the request found the motor."/>
    </register>
    <register name="ErrorCode" label="故障寄存器" address="0x0002" access="r" saved="false" section="4.4.2" note="TooCold is a warning. Every other fault needs a restart.">
      <value code="0x0000" name="NoFault"/>
      <value code="0x0101" name="FirmwareCorrupt" label="驱动器内部固件程序紊乱"/>
      <value code="0x0102" name="FirmwareWatchdog" label="驱动器内部固件看门狗溢出"/>
      <value code="0x0103" name="Calibration" label="驱动器内部校准错误"/>
      <value code="0x0104" name="InternalUndervoltage" label="驱动器内部驱动电压欠压"/>
      <value code="0x0105" name="InternalOvervoltage" label="驱动器内部驱动电压过压"/>
      <value code="0x0106" name="CpuSelfTest" label="驱动器内部 CPU 自检错"/>
      <value code="0x0107" name="BoardSelfTest" label="驱动器内部主板自检错"/>
      <value code="0x0108" name="ModelSelfTest" label="驱动器内部型号自检错"/>
      <value code="0x0109" name="HardwareSelfTest" label="驱动器内部硬件自检错"/>
      <value code="0x010A" name="FirmwareSelfTest" label="驱动器内部固件自检错"/>
      <value code="0x010B" name="ExecutionTimeout" label="驱动器内部执行超时"/>
      <value code="0x010C" name="ComputationTimeout" label="驱动器内部运算超时"/>
      <value code="0x0116" name="SavedDataLost" label="驱动器内部记忆数据丢失"/>
      <value code="0x0201" name="SupplyUndervoltage" label="供电电压欠压"/>
      <value code="0x0202" name="SupplyOvervoltage" label="供电电压过压"/>
      <value code="0x0203" name="TooCold" label="驱动器低温报警"/>
      <value code="0x0204" name="TooHot" label="驱动器高温报错"/>
      <value code="0x0209" name="PhasesMiswired" label="电机错相"/>
      <value code="0x020F" name="MotorOpen" label="电机开路"/>
      <value code="0x0211" name="PhaseAOpen" label="电机 A 相开路"/>
      <value code="0x0212" name="PhaseBOpen" label="电机 B 相开路"/>
      <value code="0x0216" name="BrakingTimeout" label="电机制动超时"/>
      <value code="0x0217" name="PositionErrorLimit" label="位差超限"/>
      <value code="0x0218" name="PositionErrorTimeout" label="位差超时"/>
      <value code="0x0301" name="MotorShort" label="电机短路"/>
      <value code="0x0302" name="ShortAtStart" label="电机启动时短路"/>
      <value code="0x0303" name="ShortInPhaseCheck" label="电机检查错相时短路"/>
      <value code="0x030F" name="Overcurrent" label="电机过流"/>
      <value code="0x0410" name="MotorLicence" label="电机授权号错"/>
      <value code="0x0411" name="Encoder" label="电机编码器错"/>
    </register>
    <register name="InputType" label="输入类型寄存器" address="0x0008" class="motion" saved="true" section="4.4.3" note="Can turn the limit inputs into step inputs, reverse the motor or enable it at power-up.">
      <field name="PulseType" bits="0..3" note="3.1.2 also offers a double-pulse input, for which no code is given.">
        <value code="0" name="FallingEdge" label="方向+脉冲下降沿"/>
        <value code="1" name="RisingEdge" label="方向+脉冲上升沿"/>
        <value code="2" name="BothEdges" label="方向+脉冲双边沿"/>
        <value code="3" name="Quadrature" label="QEP"/>
        <value code="8" name="LimitSwitches" label="下限+上限"/>
      </field>
      <field name="PadDir" bits="13" note="Sense of rotation under bus control."/>
      <field name="QEPDir" bits="14" note="Sense of rotation under pulse control."/>
      <field name="StartFree" label="Free/Enable" bits="15" note="1: the motor is released at power-up."/>
    </register>
  </registers>

  <!-- Currents are peak values of a phase. The assumed ones are those of the AHD8326 examples. -->
  <registers access="r" unit="A" scale="0.01">
    <register name="CurrentMax" label="电流最大值寄存器" address="0x0010" kind="constant" assumed="650" section="4.4.4"/>
    <register name="CurrentMin" label="电流最小值寄存器" address="0x0011" kind="constant" assumed="200" section="4.4.5"/>
    <register name="CurrentSet" label="电流设定寄存器" address="0x0012" access="rw" at-least="CurrentMin" at-most="CurrentMax" assumed="350" class="power" saved="true" section="4.4.6" affects="current"/>
    <register name="Current" label="实时电流寄存器" address="0x0015" range="0..65535" section="4.4.9"/>
  </registers>
  <registers access="rw" class="power" saved="true">
    <register name="CurrentLow" label="电流降流寄存器" address="0x0013" range="30..100" default="50" unit="%" section="4.4.7" affects="current" note="Idle current, as a share of CurrentSet."/>
    <register name="CurrentLowWT" label="电流降流等待时间寄存器" address="0x0014" range="50..65535" assumed="700" unit="ms" section="4.4.8" affects="gain" note="Time at rest before the idle current.">
      <unit name="s" scale="0.001"/>
    </register>
    <register name="VoltageBreak" label="刹车电压寄存器" address="0x001E" range="120..800" unit="V" optional="true" section="4.4.38" range-varies="true" affects="braking-voltage" note="Servo models only. The manual adds that the range depends on the model."/>
  </registers>

  <!-- An MMS is the smallest microstep. The motor runs whenever the two positions differ. -->
  <registers access="rw" class="motion" effect="move">
    <register name="Position" label="电机实时位置寄存器" address="0x0020" type="i64" short-words="2" range="-0x2000000000000000..0x1FFFFFFFFFFFFFFF" unit="MMS" kind="live" saved="true" section="4.4.10" affects="distance" from="PositionSet" note="A write leaves the target alone, so it starts a move too.">
      <unit name="rev" scale="1 / (TResolution * Teeth)"/>
    </register>
    <register name="PositionSet" label="电机设定位置寄存器" address="0x0024" type="i64" short-words="2" range="-0x2000000000000000..0x1FFFFFFFFFFFFFFF" unit="MMS" kind="trigger" saved="true" section="4.4.11" affects="distance" from="Position">
      <unit name="rev" scale="1 / (TResolution * Teeth)"/>
    </register>
    <register name="PulsePosition" label="电机脉冲实时位置寄存器" address="0x002C" type="i32" short-words="1" range="-0x80000000..0x7FFFFFFF" unit="pulse" kind="live" derived="trunc(Position / PulseLength)" section="4.4.14" affects="distance" from="PulsePositionSet" note="A write sets Position to this times PulseLength.">
      <unit name="rev" scale="PulseLength / (TResolution * Teeth)"/>
    </register>
    <register name="PulsePositionSet" label="电机脉冲设定位置寄存器" address="0x002E" type="i32" short-words="1" range="-0x80000000..0x7FFFFFFF" unit="pulse" kind="trigger" derived="trunc(PositionSet / PulseLength)" section="4.4.15" affects="distance" from="PulsePosition" note="A write sets PositionSet to this times PulseLength.">
      <unit name="rev" scale="PulseLength / (TResolution * Teeth)"/>
    </register>
  </registers>
  <registers type="u32" unit="MMS">
    <register name="TResolution" label="电机单齿分辨率寄存器" address="0x0028" access="r" range="1..0xFFFFFFFF" default="76800" kind="constant" section="4.4.12" note="Microsteps to a rotor tooth. Conversions must use the drive's own value."/>
    <register name="PulseLength" label="脉冲步进长度寄存器" address="0x002A" access="rw" range="1..3840000" assumed="1536" class="motion" saved="true" section="4.4.13" affects="nothing" note="Travel for one pulse, so it scales the step input.">
      <unit name="rev" scale="1 / (TResolution * Teeth)"/>
    </register>
  </registers>

  <!-- Servo models only. A limit that reads 0 is switched off. -->
  <registers access="rw" optional="true">
    <register name="PositionErrorAlarm" label="位差报错寄存器" address="0x0030" type="u32" range="0..122880000" zero-below="76800" unit="MMS" class="power" saved="true" section="4.4.16" affects="upper-limit">
      <override when="feedback=scale" zero-below="384"/>
    </register>
    <register name="PositionErrorAllowed" label="到位位差寄存器" address="0x0032" type="u32" range="0..122880000" zero-below="76800" unit="MMS" class="power" saved="true" section="4.4.17" affects="upper-limit">
      <override when="feedback=scale" zero-below="384"/>
    </register>
    <register name="TimeErrorAllowed" label="到位时间寄存器" address="0x0034" range="0..300" zero-below="100" unit="ms" class="power" saved="true" section="4.4.18" affects="upper-limit"/>
    <register name="PositionError" label="位置误差寄存器" address="0x0038" type="i64" access="r" range="-0x2000000000000000..0x1FFFFFFFFFFFFFFF" unit="MMS" section="4.4.19"/>
    <register name="PulsePositionError" label="脉冲位置误差寄存器" address="0x003C" type="i32" access="r" range="-0x20000000..0x1FFFFFFF" unit="pulse" section="4.4.20"/>
  </registers>

  <registers access="rw" class="motion" saved="true" unit="rpm" scale="KV * 60000 / (TResolution * Teeth)">
    <register name="VelSet" label="电机设定速度寄存器" address="0x0040" range="1..38400" assumed="192" section="4.4.21" affects="speed" note="Applies at once to a move under way, and caps the speed under pulse control."/>
    <register name="VelStart" label="电机启动速度寄存器" address="0x0041" range="1..192" assumed="96" scale="1200000 / (TResolution * Teeth)" section="4.4.22" affects="speed"/>
    <register name="VelSetZero" label="电机零限设定速度寄存器" address="0x0046" range="1..38400" assumed="192" section="4.4.27" affects="speed" note="Speed of runs to a limit or to zero. Its scale is printed only for the usual motor, as 5/16."/>
  </registers>
  <registers access="rw" class="write" saved="true" range="0..31">
    <register name="VelFilter" label="速度滤波器寄存器" address="0x0042" assumed="20" section="4.4.23" affects="nothing" note="Ramp under pulse control. The lag is about 0.1 s at 18 and doubles every two steps."/>
    <register name="VelFilterCom" label="速度滤波器（通讯）寄存器" address="0x0044" assumed="21" section="4.4.25" affects="nothing" note="Ramp under bus control."/>
    <register name="VelFilterZero" label="零限速度滤波寄存器" address="0x0047" assumed="21" section="4.4.28" affects="nothing" note="Ramp of runs to a limit or to zero."/>
  </registers>
  <registers access="r">
    <register name="KV" label="电机速度系数寄存器" address="0x0043" range="1..65535" default="20" kind="constant" section="4.4.24"/>
    <register name="Vel" label="电机实时速度寄存器" address="0x0045" type="i16" range="-32768..32767" unit="rpm" scale="KV * 60000 / (TResolution * Teeth)" section="4.4.26" note="Its scale is printed only for the usual motor, as 5/16."/>
  </registers>

  <registers access="rw" class="comms" saved="true">
    <register name="BusWDT" label="总线看门狗定时寄存器" address="0x0060" range="2..65535" assumed="65535" unit="ms" role="watchdog" section="4.4.29" note="Silence for this long pauses the motor, and the next request, even a read, resumes it. Off from 0x8000 up.">
      <unit name="s" scale="0.001"/>
    </register>
    <register name="BusAddress" label="总线地址寄存器" address="0x0061" range="1..247" assumed="1" role="unit" section="4.4.30" note="The setup program of 3.1.2 offers 1 to 110 only.">
      <override when="bus-settings-apply=restart" effective="restart"/>
    </register>
    <register name="BusBand" label="总线通讯速率寄存器" address="0x0062" type="u32" range="9600..250000" assumed="9600" unit="bps" role="baud" section="4.4.31">
      <override when="bus-settings-apply=restart" effective="restart"/>
    </register>
  </registers>

  <registers access="rw" fields="port" kind="live" saved="false">
    <register name="Port" label="端口寄存器" address="0x0080" access="r" section="4.4.32" note="An input reads 0 while its optocoupler conducts; an output reads 1."/>
    <register name="PortHiFlag" label="端口上升标志寄存器" address="0x0081" mode="one-clears" section="4.4.33" class="motion" affects="alarm" note="Rising edges seen in Port."/>
    <register name="PortLoFlag" label="端口下降标志寄存器" address="0x0082" mode="one-clears" section="4.4.34" class="motion" affects="alarm" note="Falling edges seen in Port."/>
    <register name="PortFlipFlag" label="端口翻转标志寄存器" address="0x0083" mode="one-clears" section="4.4.35" class="motion" affects="alarm" note="Edges of either kind seen in Port."/>
  </registers>
  <registers access="rw" saved="true">
    <register name="PortConfig" label="端口配置寄存器" address="0x0084" type="u64" class="motion power" section="4.4.36" affects="protection" note="Each port has one bit in each of the two low words. It can force the enable input, the limits and the brake.">
      <field name="Step" bits="0 16" default="0" enum="signal"/>
      <field name="Dir" bits="1 17" default="0" enum="signal"/>
      <field name="Free" bits="2 18" default="0">
        <value code="0" name="FreeWhenOn"/>
        <value code="1" name="ForceEnabled" label="强制使能"/>
        <value code="2" name="FreeWhenOff"/>
        <value code="3" name="ForceFree" label="强制脱机"/>
      </field>
      <field name="Zero" bits="3 19" default="0">
        <value code="0" name="AtZeroWhenOn"/>
        <value code="1" name="ForceAway" label="强制不在零点"/>
        <value code="2" name="AtZeroWhenOff"/>
        <value code="3" name="ForceAtZero" label="强制在零点"/>
      </field>
      <field name="EncoderA" label="PA" bits="4 20" default="0" enum="signal"/>
      <field name="EncoderB" label="PB" bits="5 21" default="0" enum="signal"/>
      <field name="EncoderZ" label="PZ" bits="6 22" default="0" enum="signal"/>
      <field name="Alarm" label="ERR" bits="8 24" default="0" enum="output"/>
      <field name="InPosition" label="INP" bits="9 25" default="0" enum="output"/>
      <field name="Brake" label="BRK" bits="10 26" default="0" enum="output"/>
      <field name="LowLimit" label="PSL" bits="12 28" default="0" enum="limit"/>
      <field name="HighLimit" label="PSH" bits="13 29" default="0" enum="limit"/>
    </register>
    <register name="InputBand" label="输入带宽寄存器" address="0x0090" type="u32" range="20000..5000000" unit="Hz" class="write" section="4.4.37" affects="nothing" note="Highest pulse rate that the step input accepts."/>
  </registers>

  <!-- The tables give these measurements a default of 0, which a working drive need never show. -->
  <registers access="r" type="i16" range="-40..125" unit="degC">
    <register name="CpuTemp" label="驱动器 CPU 温度寄存器" address="0x0300" assumed="22" section="4.4.47"/>
    <register name="SinkTemp" label="驱动器散热器温度寄存器" address="0x0301" assumed="38" optional="true" section="4.4.48"/>
  </registers>

  <!-- The paired motor, on servo models only. -->
  <array address="0x2000" count="4" stride="4" first="0" access="rw" saved="true" optional="true" section="4.4.39">
    <register name="MotorSN{n}" label="电机序列号 {n} 寄存器" offset="0" type="u64" word-order="low-first" range="0..0xFFFFFFFFFFFFFFFF" class="motion power" affects="record" note="The servo works only with the right number.">
      <override when="serial-number-order=as-sent" word-order="high-first"/>
    </register>
  </array>
  <registers access="rw" optional="true">
    <register name="MotorName" label="电机型号寄存器" address="0x2100" type="string" words="4" reversed="true" class="write" saved="true" section="4.4.43" affects="record"/>
    <register name="MotorDate" label="电机生产日期寄存器" address="0x2104" type="u32" range="0..0xFFFFFFFF" class="write" saved="true" section="4.4.44" affects="record"/>
    <register name="MotorNum" label="电机编号寄存器" address="0x2106" type="u32" range="0..0xFFFFFFFF" class="write" saved="true" section="4.4.45" affects="record"/>
    <register name="Servo" label="伺服功能寄存器" address="0x2108" access="r" section="4.4.46">
      <field name="SerialNumSelfcheck" bits="0" default="0" note="1: the motor's serial number passes its own check."/>
    </register>
  </registers>

  <registers access="r" type="string" words="4" reversed="true" kind="identity">
    <register name="DriverName" label="驱动器型号寄存器" address="0x8000" assumed="geMotion" section="4.4.49"/>
    <register name="DriverDate" label="驱动器生产日期寄存器" address="0x8008" section="4.4.50"/>
    <register name="DriverNum" label="驱动器编号寄存器" address="0x800C" section="4.4.51"/>
  </registers>

  <erratum id="exception-function" section="4.2.5" printed="0x46 as the exception to 0x06" correction="0x86" reason="The same sentence defines it as the function plus 0x80."/>
  <erratum id="example-titles" section="4.4.2" printed="Examples in 4.4.2, 4.4.9, 4.4.20, 4.4.26, 4.4.28 and 4.4.49 carry the titles of Control, CurrentSet, PositionErrorAllowed, VelSet, VelFilterCom and MotorName" correction="ErrorCode, Current, PulsePositionError, Vel, VelFilterZero and DriverName" reason="Their addresses and explanations are those of the section's own register."/>
  <erratum id="pulse-type-range" section="4.4.3" printed="PulseType ranges from 0 to 16" correction="0, 1, 2, 3 or 8" reason="Four bits cannot hold 16, and the other codes are declared reserved."/>
  <erratum id="current-limits-access" section="4.4.4" printed="CurrentMax and CurrentMin support WriteWORD" correction="Read-only" reason="Their bit tables call a write illegal, and 4.1 lists none."/>
  <erratum id="current-min-name" section="4.4.5" printed="The formula and examples of CurrentMin speak of the maximum, IPMax" correction="The minimum, IPMin" reason="They compute CurrentMin; the maxima of the same models are in 4.4.4."/>
  <erratum id="current-scale" section="4.4.9" printed="Amperes are Current times 100" correction="Current divided by 100" reason="The examples below it make 150 into 1.50 A and 556 into 5.56 A."/>
  <erratum id="position-set-range" section="4.4.11" printed="Upper bound 0x1FFFFFFF FFFFFFF, of 15 digits" correction="0x1FFFFFFFFFFFFFFF" reason="The tip in the same section writes the 16-digit value, which is also the bound of Position."/>
  <erratum id="pulse-position-saved" section="4.1" printed="PulsePosition is saved" correction="It has no stored value of its own" reason="4.4.14 says that it is not saved and is computed from Position."/>
  <erratum id="error-limit-names" section="4.4.17" printed="The bit tables of 4.4.17 and 4.4.18 name PositionErrorAlarm" correction="PositionErrorAllowed and TimeErrorAllowed" reason="The headings, addresses and 4.1 agree on these."/>
  <erratum id="time-error-width" section="4.4.18" printed="TimeErrorAllowed is a UINT32 with DWORD access" correction="One word" reason="It has one address and 16 bits, and both 4.1 and the examples use a word."/>
  <erratum id="vel-set-range-name" section="4.4.21" printed="0.3125 to 12000 rpm is the range of the start speed" correction="Of the set speed" reason="It converts the range of VelSet; the start speed ends at 60 rpm in 4.4.22."/>
  <erratum id="vel-access" section="4.4.26" printed="Vel supports WriteWORD" correction="Read-only" reason="Its bit table describes only a read, and 4.1 lists no write."/>
  <erratum id="voltage-break-width" section="4.4.38" printed="VoltageBreak has 32 bits and DWORD access" correction="One word" reason="It is a UINT16 at one address, and both 4.1 and the examples use a word."/>
  <erratum id="motor-date-width" section="4.4.44" printed="MotorDate and MotorNum have QWORD access and the type UNIT32" correction="DWORD access, UINT32" reason="Each has two addresses, and both 4.1 and the examples use two words."/>
  <erratum id="servo-access" section="4.1" printed="Servo is writable and saved" correction="Read-only, not saved" reason="4.4.46 calls a write illegal; its only bit is the result of a check."/>
  <erratum id="move-register-name" section="5.1.4" printed="Write 10000 to PulsePosition" correction="To PulsePositionSet" reason="The row's heading and its frame, at 0x002E, are those of PulsePositionSet."/>

  <!-- Where the text gives no value, the data is read by the byte order of 4.2.3, which the frames
       for a low half confirm. `times` counts the repeats in chapter 5. -->
  <examples>
    <example id="reset" section="4.4.1">
      <request printed="01 06 00 00 00 01 48 0A" means="write Control=Reset"/>
    </example>
    <example id="reset-value" section="4.4.1">
      <request printed="01 06 00 00 00 02 08 0B" means="write Control=ResetValue"/>
    </example>
    <example id="free" section="4.4.1">
      <request printed="01 06 00 00 00 04 88 09" means="write Control=Free" times="2"/>
      <reply printed="01 06 00 00 00 04 88 09" means="ok"/>
    </example>
    <example id="enable" section="4.4.1">
      <request printed="01 06 00 00 00 00 89 CA" means="write Control=0" times="3"/>
      <reply printed="01 06 00 00 00 00 89 CA" means="ok"/>
    </example>
    <example id="pause" section="4.4.1">
      <request printed="01 06 00 00 00 08 88 0C" means="write Control=Pause"/>
      <reply printed="01 06 00 00 00 08 88 0C" means="ok"/>
    </example>
    <example id="move-to-low-limit" section="4.4.1">
      <request printed="01 06 00 00 00 10 88 06" means="write Control=MovePSL" times="2"/>
      <reply printed="01 06 00 00 00 10 88 06" means="ok"/>
    </example>
    <example id="move-to-high-limit" section="4.4.1">
      <request printed="01 06 00 00 00 20 88 12" means="write Control=MovePSH" times="2"/>
      <reply printed="01 06 00 00 00 20 88 12" means="ok"/>
    </example>
    <example id="clear-data-lost" section="4.4.1">
      <request printed="01 06 00 00 00 40 88 3A" means="write Control=DataLost"/>
      <reply printed="01 06 00 00 00 40 88 3A" means="ok"/>
    </example>
    <example id="set-restart-flag" section="4.4.1">
      <request printed="01 06 00 00 00 80 88 6A" means="write Control=RestartFlag"/>
      <reply printed="01 06 00 00 00 80 88 6A" means="ok"/>
    </example>
    <example id="offset-to-zero" section="4.4.1">
      <request printed="01 06 00 00 01 00 88 5A" means="write Control=OffsetToZero" times="2"/>
      <reply printed="01 06 00 00 01 00 88 5A" means="ok"/>
    </example>
    <example id="offset-to-zero-in-half" section="4.4.1">
      <request printed="01 06 00 00 02 00 88 AA" means="write Control=OffsetToZeroInHalf"/>
      <reply printed="01 06 00 00 02 00 88 AA" means="ok"/>
    </example>
    <example id="move-down-to-zero" section="4.4.1">
      <request printed="01 06 00 00 04 00 8B 0A" means="write Control=MoveLZero"/>
      <reply printed="01 06 00 00 04 00 8B 0A" means="ok"/>
    </example>
    <example id="move-up-to-zero" section="4.4.1">
      <request printed="01 06 00 00 08 00 8E 0A" means="write Control=MoveHZero"/>
      <reply printed="01 06 00 00 08 00 8E 0A" means="ok"/>
    </example>
    <example id="read-control" section="4.4.1">
      <request printed="01 04 00 00 00 01 31 CA" means="read Control"/>
      <reply printed="01 04 02 00 08 B8 F6" means="Control=Pause"/>
    </example>
    <example id="read-error-code" section="4.4.2">
      <request printed="01 04 00 02 00 01 90 0A" means="read ErrorCode"/>
      <reply printed="01 04 02 04 11 7B FC" means="ErrorCode=0x0411"/>
    </example>
    <example id="write-input-type" section="4.4.3">
      <request printed="01 06 00 08 00 08 09 CE" means="write InputType=PulseType:8" times="3"/>
      <reply printed="01 06 00 08 00 08 09 CE" means="ok"/>
    </example>
    <example id="read-input-type" section="4.4.3">
      <request printed="01 04 00 08 00 01 B0 08" means="read InputType"/>
      <reply printed="01 04 02 00 08 B8 F6" means="InputType=0x0008"/>
    </example>
    <example id="read-current-max" section="4.4.4">
      <request printed="01 04 00 10 00 01 30 0F" means="read CurrentMax"/>
      <reply printed="01 04 02 02 8A 39 F7" means="CurrentMax=0x028A"/>
    </example>
    <example id="read-current-min" section="4.4.5">
      <request printed="01 04 00 11 00 01 61 CF" means="read CurrentMin"/>
      <reply printed="01 04 02 00 FA 39 73" means="CurrentMin=0x00FA"/>
    </example>
    <example id="write-current-set" section="4.4.6">
      <request printed="01 06 00 12 01 F4 29 D8" means="write CurrentSet=5.0A" times="2"/>
      <reply printed="01 06 00 12 01 F4 29 D8" means="ok"/>
    </example>
    <example id="read-current-set" section="4.4.6">
      <request printed="01 04 00 12 00 01 91 CF" means="read CurrentSet"/>
      <reply printed="01 04 02 01 5E 39 58" means="CurrentSet=0x015E"/>
    </example>
    <example id="write-current-low" section="4.4.7">
      <request printed="01 06 00 13 00 1E F8 07" means="write CurrentLow=30%" times="2"/>
      <reply printed="01 06 00 13 00 1E F8 07" means="ok"/>
    </example>
    <example id="read-current-low" section="4.4.7">
      <request printed="01 04 00 13 00 01 C0 0F" means="read CurrentLow"/>
      <reply printed="01 04 02 00 1E 39 38" means="CurrentLow=0x001E"/>
    </example>
    <example id="write-current-low-wt" section="4.4.8">
      <request printed="01 06 00 14 01 C2 49 CF" means="write CurrentLowWT=0.45s" times="2"/>
      <reply printed="01 06 00 14 01 C2 49 CF" means="ok"/>
    </example>
    <example id="read-current-low-wt" section="4.4.8">
      <request printed="01 04 00 14 00 01 71 CE" means="read CurrentLowWT"/>
      <reply printed="01 04 02 02 BC B9 E1" means="CurrentLowWT=0.7s"/>
    </example>
    <example id="read-current" section="4.4.9">
      <request printed="01 04 00 15 00 01 20 0E" means="read Current"/>
      <reply printed="01 04 02 01 5E 39 58" means="Current=0x015E"/>
    </example>
    <example id="write-position" section="4.4.10">
      <request printed="01 10 00 20 00 04 08 00 00 00 00 02 49 F0 00 A3 AB" means="write Position=38400000"/>
      <reply printed="01 10 00 20 00 04 C0 00" means="ok"/>
    </example>
    <example id="read-position" section="4.4.10">
      <request printed="01 03 00 20 00 04 45 C3" means="read Position"/>
      <reply printed="01 03 08 00 00 00 00 02 49 F0 00 01 B9" means="Position=38400000"/>
    </example>
    <example id="write-position-low-half" section="4.4.10">
      <request printed="01 10 00 20 00 02 04 02 49 F0 00 65 D9" means="write Position=38400000" words="2"/>
      <reply printed="01 10 00 20 00 02 40 02" means="ok"/>
    </example>
    <example id="read-position-low-half" section="4.4.10">
      <request printed="01 03 00 20 00 02 C5 C1" means="read Position" words="2"/>
      <reply printed="01 03 04 02 49 F0 00 6E 5D" means="Position=38400000"/>
    </example>
    <example id="write-position-set" section="4.4.11">
      <request printed="01 10 00 24 00 04 08 00 00 00 00 02 49 F0 00 52 64" means="write PositionSet=38400000"/>
      <reply printed="01 10 00 24 00 04 81 C1" means="ok"/>
    </example>
    <example id="read-position-set" section="4.4.11">
      <request printed="01 03 00 24 00 04 04 02" means="read PositionSet"/>
      <reply printed="01 03 08 00 00 00 00 02 49 F0 00 01 B9" means="PositionSet=38400000"/>
    </example>
    <example id="write-position-set-low-half" section="4.4.11">
      <request printed="01 10 00 24 00 02 04 02 49 F0 00 64 2A" means="write PositionSet=38400000" words="2"/>
      <reply printed="01 10 00 24 00 02 01 C3" means="ok"/>
    </example>
    <example id="read-position-set-low-half" section="4.4.11">
      <request printed="01 03 00 24 00 02 84 00" means="read PositionSet" words="2"/>
      <reply printed="01 03 04 02 49 F0 00 6E 5D" means="PositionSet=38400000"/>
    </example>
    <example id="read-t-resolution" section="4.4.12">
      <request printed="01 03 00 28 00 02 44 03" means="read TResolution"/>
      <reply printed="01 03 04 00 01 2C 00 B7 33" means="TResolution=76800"/>
    </example>
    <example id="write-pulse-length" section="4.4.13">
      <request printed="01 10 00 2A 00 02 04 00 00 06 00 72 68" means="write PulseLength=1536" times="2"/>
      <reply printed="01 10 00 2A 00 02 60 00" means="ok"/>
    </example>
    <example id="read-pulse-length" section="4.4.13">
      <request printed="01 03 00 2A 00 02 E5 C3" means="read PulseLength"/>
      <reply printed="01 03 04 00 00 06 00 F9 93" means="PulseLength=0x00000600"/>
    </example>
    <example id="write-pulse-position" section="4.4.14">
      <request printed="01 10 00 2C 00 02 04 00 00 27 10 EB DE" means="write PulsePosition=10000"/>
      <reply printed="01 10 00 2C 00 02 80 01" means="ok"/>
    </example>
    <example id="read-pulse-position" section="4.4.14">
      <request printed="01 03 00 2C 00 02 05 C2" means="read PulsePosition"/>
      <reply printed="01 03 04 00 00 27 10 E0 0F" means="PulsePosition=0x00002710"/>
    </example>
    <example id="write-pulse-position-low-half" section="4.4.14">
      <request printed="01 06 00 2C 27 10 52 3F" means="write PulsePosition=10000" words="1"/>
      <reply printed="01 06 00 2C 27 10 52 3F" means="ok"/>
    </example>
    <example id="read-pulse-position-low-half" section="4.4.14">
      <request printed="01 04 00 2C 00 01 F0 03" means="read PulsePosition" words="1"/>
      <reply printed="01 04 02 27 10 A3 0C" means="PulsePosition=0x2710"/>
    </example>
    <example id="write-pulse-position-set" section="4.4.15">
      <request printed="01 10 00 2E 00 02 04 00 00 27 10 6A 07" means="write PulsePositionSet=10000" times="2"/>
      <reply printed="01 10 00 2E 00 02 21 C1" means="ok"/>
    </example>
    <example id="read-pulse-position-set" section="4.4.15">
      <request printed="01 03 00 2E 00 02 A4 02" means="read PulsePositionSet"/>
      <reply printed="01 03 04 00 00 27 10 E0 0F" means="PulsePositionSet=0x00002710"/>
    </example>
    <example id="write-pulse-position-set-low-half" section="4.4.15">
      <request printed="01 06 00 2E 27 10 F3 FF" means="write PulsePositionSet=10000" words="1"/>
      <reply printed="01 06 00 2E 27 10 F3 FF" means="ok"/>
    </example>
    <example id="read-pulse-position-set-low-half" section="4.4.15">
      <request printed="01 04 00 2E 00 01 51 C3" means="read PulsePositionSet" words="1"/>
      <reply printed="01 04 02 27 10 A3 0C" means="PulsePositionSet=0x2710"/>
    </example>
    <example id="write-position-error-alarm" section="4.4.16">
      <request printed="01 10 00 30 00 02 04 00 00 00 00 F0 BB" means="write PositionErrorAlarm=0"/>
      <reply printed="01 10 00 30 00 02 41 C7" means="ok"/>
    </example>
    <example id="read-position-error-alarm" section="4.4.16">
      <request printed="01 03 00 30 00 02 C4 04" means="read PositionErrorAlarm"/>
      <reply printed="01 03 04 00 00 00 00 FA 33" means="PositionErrorAlarm=0"/>
    </example>
    <example id="write-position-error-allowed" section="4.4.17">
      <request printed="01 10 00 32 00 02 04 00 00 00 00 71 62" means="write PositionErrorAllowed=0"/>
      <reply printed="01 10 00 32 00 02 E0 07" means="ok"/>
    </example>
    <example id="read-position-error-allowed" section="4.4.17">
      <request printed="01 03 00 32 00 02 65 C4" means="read PositionErrorAllowed"/>
      <reply printed="01 03 04 00 00 00 00 FA 33" means="PositionErrorAllowed=0"/>
    </example>
    <example id="write-time-error-allowed" section="4.4.18">
      <request printed="01 06 00 34 00 00 C8 04" means="write TimeErrorAllowed=0"/>
      <reply printed="01 06 00 34 00 00 C8 04" means="ok"/>
    </example>
    <example id="read-time-error-allowed" section="4.4.18">
      <request printed="01 04 00 34 00 01 70 04" means="read TimeErrorAllowed"/>
      <reply printed="01 04 02 00 00 B9 30" means="TimeErrorAllowed=0"/>
    </example>
    <example id="read-position-error" section="4.4.19">
      <request printed="01 03 00 38 00 04 C5 C4" means="read PositionError"/>
      <reply printed="01 03 08 00 00 00 00 00 00 00 00 95 D7" means="PositionError=0"/>
    </example>
    <example id="read-pulse-position-error" section="4.4.20">
      <request printed="01 03 00 3C 00 02 04 07" means="read PulsePositionError"/>
      <reply printed="01 03 04 00 00 00 00 FA 33" means="PulsePositionError=0"/>
    </example>
    <example id="write-vel-set" section="4.4.21">
      <request printed="01 06 00 40 00 C0 88 4E" means="write VelSet=60rpm" times="3"/>
      <reply printed="01 06 00 40 00 C0 88 4E" means="ok"/>
    </example>
    <example id="read-vel-set" section="4.4.21">
      <request printed="01 04 00 40 00 01 30 1E" means="read VelSet"/>
      <reply printed="01 04 02 00 C0 B9 60" means="VelSet=0x00C0"/>
    </example>
    <example id="write-vel-start" section="4.4.22">
      <request printed="01 06 00 41 00 60 D9 F6" means="write VelStart=30rpm"/>
      <reply printed="01 06 00 41 00 60 D9 F6" means="ok"/>
    </example>
    <example id="read-vel-start" section="4.4.22">
      <request printed="01 04 00 41 00 01 61 DE" means="read VelStart"/>
      <reply printed="01 04 02 00 60 B9 18" means="VelStart=0x0060"/>
    </example>
    <example id="write-vel-filter" section="4.4.23">
      <request printed="01 06 00 42 00 14 29 D1" means="write VelFilter=20"/>
      <reply printed="01 06 00 42 00 14 29 D1" means="ok"/>
    </example>
    <example id="read-vel-filter" section="4.4.23">
      <request printed="01 04 00 42 00 01 91 DE" means="read VelFilter"/>
      <reply printed="01 04 02 00 14 B9 3F" means="VelFilter=0x0014"/>
    </example>
    <example id="write-vel-filter-com" section="4.4.25">
      <request printed="01 06 00 44 00 15 08 10" means="write VelFilterCom=21" times="2"/>
      <reply printed="01 06 00 44 00 15 08 10" means="ok"/>
    </example>
    <example id="read-vel-filter-com" section="4.4.25">
      <request printed="01 04 00 44 00 01 71 DF" means="read VelFilterCom"/>
      <reply printed="01 04 02 00 15 78 FF" means="VelFilterCom=0x0015"/>
    </example>
    <example id="read-vel" section="4.4.26">
      <request printed="01 04 00 45 00 01 20 1F" means="read Vel"/>
      <reply printed="01 04 02 00 C0 B9 60" means="Vel=0x00C0"/>
    </example>
    <example id="write-vel-set-zero" section="4.4.27">
      <request printed="01 06 00 46 00 C0 68 4F" means="write VelSetZero=60rpm"/>
      <reply printed="01 06 00 46 00 C0 68 4F" means="ok"/>
    </example>
    <example id="read-vel-set-zero" section="4.4.27">
      <request printed="01 04 00 46 00 01 D0 1F" means="read VelSetZero"/>
      <reply printed="01 04 02 00 C0 B9 60" means="VelSetZero=0x00C0"/>
    </example>
    <example id="write-vel-filter-zero" section="4.4.28">
      <request printed="01 06 00 47 00 15 F8 10" means="write VelFilterZero=0x0015"/>
      <reply printed="01 06 00 47 00 15 F8 10" means="ok"/>
    </example>
    <example id="read-vel-filter-zero" section="4.4.28">
      <request printed="01 04 00 47 00 01 81 DF" means="read VelFilterZero"/>
      <reply printed="01 04 02 00 15 78 FF" means="VelFilterZero=0x0015"/>
    </example>
    <example id="write-bus-wdt" section="4.4.29">
      <request printed="01 06 00 60 03 E8 89 6A" means="write BusWDT=0x03E8"/>
      <reply printed="01 06 00 60 03 E8 89 6A" means="ok"/>
    </example>
    <example id="read-bus-wdt" section="4.4.29">
      <request printed="01 04 00 60 00 01 31 D4" means="read BusWDT"/>
      <reply printed="01 04 02 03 E8 B9 8E" means="BusWDT=0x03E8"/>
    </example>
    <example id="write-bus-address" section="4.4.30">
      <request printed="01 06 00 61 00 01 19 D4" means="write BusAddress=1"/>
      <reply printed="01 06 00 61 00 01 19 D4" means="ok"/>
    </example>
    <example id="read-bus-address" section="4.4.30">
      <request printed="01 04 00 61 00 01 60 14" means="read BusAddress"/>
      <reply printed="01 04 02 00 01 78 F0" means="BusAddress=1"/>
    </example>
    <example id="write-bus-band" section="4.4.31">
      <request printed="01 10 00 62 00 02 04 00 00 25 80 6F 6E" means="write BusBand=9600"/>
      <reply printed="01 10 00 62 00 02 E0 16" means="ok"/>
    </example>
    <example id="read-bus-band" section="4.4.31">
      <request printed="01 03 00 62 00 02 65 D5" means="read BusBand"/>
      <reply printed="01 03 04 00 00 25 80 E1 03" means="BusBand=0x00002580"/>
    </example>
    <example id="read-port" section="4.4.32">
      <request printed="01 04 00 80 00 01 30 22" means="read Port"/>
      <reply printed="01 04 02 00 01 78 F0" means="Port=0x0001"/>
    </example>
    <example id="write-port-config" section="4.4.36">
      <request printed="01 10 00 84 00 04 08 00 00 00 00 10 00 00 00 41 0B" means="write PortConfig=LowLimit:2"/>
      <reply printed="01 10 00 84 00 04 81 E3" means="ok"/>
    </example>
    <example id="read-port-config" section="4.4.36">
      <request printed="01 03 00 84 00 04 04 20" means="read PortConfig"/>
      <reply printed="01 03 08 00 00 00 00 10 00 00 00 91 17" means="PortConfig=LowLimit:2"/>
    </example>
    <example id="write-input-band" section="4.4.37">
      <request printed="01 10 00 90 00 02 04 00 00 4E 20 C4 26" means="write InputBand=20000">
        <erratum bytes="01 10 00 90 00 02 04 00 00 4E 20 CE BB" reason="The printed CRC is that of the read request below it."/>
      </request>
      <reply printed="01 10 00 90 00 02 41 E5" means="ok"/>
    </example>
    <example id="read-input-band" section="4.4.37">
      <request printed="01 03 00 90 00 02 C4 26" means="read InputBand"/>
      <reply printed="01 03 04 00 00 4E 20 CE 4B" means="InputBand=0x00004E20"/>
    </example>
    <example id="write-voltage-break" section="4.4.38">
      <request printed="01 06 00 1E 00 1B A9 C7" means="write VoltageBreak=0x001B">
        <erratum out-of-range="true" reason="27 V is below the stated 120 to 800, though it suits a 24 V supply."/>
      </request>
      <reply printed="01 06 00 1E 00 1B A9 C7" means="ok"/>
    </example>
    <example id="read-voltage-break" section="4.4.38">
      <request printed="01 04 00 1E 00 01 51 CC" means="read VoltageBreak"/>
      <reply printed="01 04 02 00 1B F9 3B" means="VoltageBreak=0x001B">
        <erratum out-of-range="true" reason="27 V is below the stated 120 to 800, though it suits a 24 V supply."/>
      </reply>
    </example>
    <example id="write-motor-sn0" section="4.4.39">
      <request printed="01 10 20 00 00 04 08 44 55 22 33 EF 11 AB CD 11 2E" means="write MotorSN0=0xABCDEF1122334455">
        <override when="serial-number-order=as-sent" means="write MotorSN0=0x44552233EF11ABCD"/>
      </request>
      <reply printed="01 10 20 00 00 04 CA 0A" means="ok"/>
    </example>
    <example id="read-motor-sn0" section="4.4.39">
      <request printed="01 03 20 00 00 04 4F C9" means="read MotorSN0"/>
      <reply printed="01 03 08 44 55 22 33 EF 11 AB CD 4D E3" means="MotorSN0=0xABCDEF1122334455">
        <override when="serial-number-order=as-sent" means="MotorSN0=0x44552233EF11ABCD"/>
      </reply>
    </example>
    <example id="write-motor-name" section="4.4.43">
      <request printed="01 10 21 00 00 04 08 6E 6F 69 74 6F 4D 65 67 8D B2" means="write MotorName=geMotion"/>
      <reply printed="01 10 21 00 00 04 CB F6" means="ok"/>
    </example>
    <example id="read-motor-name" section="4.4.43">
      <request printed="01 03 21 00 00 04 4E 35" means="read MotorName"/>
      <reply printed="01 03 08 6E 6F 69 74 6F 4D 65 67 D3 FE" means="MotorName=geMotion"/>
    </example>
    <example id="write-motor-date" section="4.4.44">
      <request printed="01 10 21 04 00 02 04 01 31 54 DB 48 A5" means="write MotorDate=20010203"/>
      <reply printed="01 10 21 04 00 02 0A 35" means="ok"/>
    </example>
    <example id="read-motor-date" section="4.4.44" note="The text and the CRC agree on this value, but 20075739 is no date; the write above has 0x013154DB.">
      <request printed="01 03 21 04 00 02 8F F6" means="read MotorDate"/>
      <reply printed="01 03 04 01 32 54 DB 24 9B" means="MotorDate=0x013254DB"/>
    </example>
    <example id="read-cpu-temp" section="4.4.47">
      <request printed="01 04 03 00 00 01 31 8E" means="read CpuTemp"/>
      <reply printed="01 04 02 00 16 38 FE" means="CpuTemp=0x0016"/>
    </example>
    <example id="read-sink-temp" section="4.4.48">
      <request printed="01 04 03 01 00 01 60 4E" means="read SinkTemp"/>
      <reply printed="01 04 02 00 26 38 EA" means="SinkTemp=0x0026"/>
    </example>
    <example id="read-driver-name" section="4.4.49">
      <request printed="01 03 80 00 00 04 6D C9" means="read DriverName"/>
      <reply printed="01 03 08 6E 6F 69 74 6F 4D 65 67 D3 FE" means="DriverName=geMotion"/>
    </example>
  </examples>

  <conversion id="current-max-ahd8323" register="CurrentMax" value="3.25A" raw="325" section="4.4.4"/>
  <conversion id="current-max-ahd8326" register="CurrentMax" value="6.50A" raw="650" section="4.4.4"/>
  <conversion id="current-min-ahd8323" register="CurrentMin" value="1.0A" raw="100" section="4.4.5"/>
  <conversion id="current-min-ahd8326" register="CurrentMin" value="2.0A" raw="200" section="4.4.5"/>
  <conversion id="current-set-550" register="CurrentSet" value="5.50A" raw="550" section="4.4.6"/>
  <conversion id="current-set-300" register="CurrentSet" value="3.00A" raw="300" section="4.4.6"/>
  <conversion id="idle-current-30" register="CurrentLow" value="30%" raw="30" section="4.4.7"/>
  <conversion id="idle-wait-100" register="CurrentLowWT" value="0.1s" raw="100" section="4.4.8"/>
  <conversion id="idle-wait-2000" register="CurrentLowWT" value="2s" raw="2000" section="4.4.8"/>
  <conversion id="idle-wait-least" register="CurrentLowWT" value="0.05s" raw="50" section="4.4.8"/>
  <conversion id="idle-wait-most" register="CurrentLowWT" value="65.535s" raw="65535" section="4.4.8"/>
  <conversion id="current-150" register="Current" value="1.50A" raw="150" section="4.4.9"/>
  <conversion id="current-556" register="Current" value="5.56A" raw="556" section="4.4.9"/>
  <conversion id="one-turn" register="Position" value="1rev" raw="3840000" section="4.4.10"/>
  <conversion id="half-turn" register="PositionSet" value="0.5rev" raw="1920000" section="4.4.12"/>
  <conversion id="pulses-2500" register="PulsePosition" value="1rev" raw="2500" given="PulseLength=1536" section="4.4.13"/>
  <conversion id="pulses-5000" register="PulsePosition" value="1rev" raw="5000" given="PulseLength=1536 Teeth=100" section="4.4.13"/>
  <conversion id="pulse-length" register="PulseLength" value="0.0004rev" raw="1536" section="5.1.2"/>
  <conversion id="whole-pulses" register="PulsePosition" raw="3" given="Position=19 PulseLength=5" section="4.4.14"/>
  <conversion id="two-turns" register="PulsePositionSet" value="2rev" raw="2000" given="PulseLength=3840" section="4.4.15"/>
  <conversion id="one-turn-back" register="PulsePositionSet" value="-1rev" raw="-1000" given="PulseLength=3840" section="4.4.15"/>
  <conversion id="four-turns" register="PulsePositionSet" value="4rev" raw="10000" given="PulseLength=1536" section="5.1.4"/>
  <conversion id="eight-turns" register="PulsePositionSet" value="8rev" raw="20000" given="PulseLength=1536" section="5.1.4"/>
  <conversion id="two-turns-left" register="PulsePositionSet" value="2rev" raw="5000" given="PulseLength=1536" section="5.2.2"/>
  <conversion id="vel-set-60" register="VelSet" value="60rpm" raw="192" section="4.4.21"/>
  <conversion id="vel-set-300" register="VelSet" value="300rpm" raw="960" section="4.4.21"/>
  <conversion id="vel-set-least" register="VelSet" value="0.3125rpm" raw="1" section="4.4.21"/>
  <conversion id="vel-set-most" register="VelSet" value="12000rpm" raw="38400" section="4.4.21"/>
  <conversion id="vel-start-30" register="VelStart" value="30rpm" raw="96" section="4.4.22"/>
  <conversion id="vel-start-10" register="VelStart" value="10rpm" raw="32" section="4.4.22"/>
  <conversion id="vel-start-least" register="VelStart" value="0.3125rpm" raw="1" section="4.4.22"/>
  <conversion id="vel-start-most" register="VelStart" value="60rpm" raw="192" section="4.4.22"/>
  <conversion id="vel-60" register="Vel" value="60rpm" raw="192" section="4.4.26"/>
  <conversion id="vel-300" register="Vel" value="300rpm" raw="960" section="4.4.26"/>
  <conversion id="vel-zero-60" register="VelSetZero" value="60rpm" raw="192" section="4.4.27"/>
  <conversion id="vel-zero-100" register="VelSetZero" value="100rpm" raw="320" section="4.4.27"/>
  <conversion id="watchdog-off" register="BusWDT" value="32.768s" raw="0x8000" section="4.4.29"/>

  <!-- Both lists leave Free at 0, so they energise a motor that was released. -->
  <safety moving="Vel != 0" alarm="ErrorCode != 0 and ErrorCode != 0x0203" ramp-time="0.1 * pow(2, (VelFilterCom - 18) / 2)">
    <stop>
      <send means="write Control=Stop"/>
    </stop>
    <hold>
      <send means="write Control=Pause"/>
    </hold>
  </safety>

  <procedure id="free-and-enable" title="Free cuts the motor current, and clearing it brings the current back" section="5.1.1" needs="motor">
    <require that="Vel == 0" reason="Free may change only at a standstill"/>
    <require that="PortConfig.Free == 0" reason="the enable input is forced or inverted"/>
    <send means="write Control=Free"/>
    <expect that="Control.Free == 1"/>
    <expect that="Current == 0" within="1s"/>
    <send means="write Control=0"/>
    <expect that="Control.Free == 0"/>
    <expect that="Current > 0" within="2s"/>
  </procedure>
  <procedure id="idle-current" title="At rest the current falls to CurrentLow per cent of CurrentSet" section="4.4.8" needs="motor">
    <require that="CurrentLowWT &lt;= 5000" reason="the idle current comes only after more than 5 s"/>
    <send means="write Control=Stop"/>
    <send means="write CurrentLow={max(30, CurrentLow - trunc(CurrentLow / 8))}"/>
    <expect that="near(Current, CurrentSet * CurrentLow / 100, CurrentSet * 0.05)" within="8s"/>
  </procedure>
  <procedure id="offset-to-zero" title="OffsetToZero turns target 150 and position 90 into 0 and -60" section="4.4.1">
    <send means="write Control=Pause"/>
    <send means="write Position=90"/>
    <send means="write PositionSet=150"/>
    <send means="write Control=Pause+OffsetToZero"/>
    <expect that="PositionSet == 0 and Position == -60 and Control.OffsetToZero == 0"/>
    <send means="write Control=Stop"/>
  </procedure>
  <procedure id="offset-to-half" title="OffsetToZeroInHalf turns target 150 and position 90 into 75 and 15" section="4.4.1">
    <send means="write Control=Pause"/>
    <send means="write Position=90"/>
    <send means="write PositionSet=150"/>
    <send means="write Control=Pause+OffsetToZeroInHalf"/>
    <expect that="PositionSet == 75 and Position == 15 and Control.OffsetToZeroInHalf == 0"/>
    <send means="write Control=Stop"/>
  </procedure>
  <procedure id="offset-to-zero-from-above" title="OffsetToZero turns target 100 and position 130 into 0 and 30" section="3.1.3">
    <send means="write Control=Pause"/>
    <send means="write Position=130"/>
    <send means="write PositionSet=100"/>
    <send means="write Control=Pause+OffsetToZero"/>
    <expect that="PositionSet == 0 and Position == 30 and Control.OffsetToZero == 0"/>
    <send means="write Control=Stop"/>
  </procedure>
  <procedure id="offset-to-half-from-above" title="OffsetToZeroInHalf turns target 100 and position 130 into 50 and 80" section="3.1.3">
    <send means="write Control=Pause"/>
    <send means="write Position=130"/>
    <send means="write PositionSet=100"/>
    <send means="write Control=Pause+OffsetToZeroInHalf"/>
    <expect that="PositionSet == 50 and Position == 80 and Control.OffsetToZeroInHalf == 0"/>
    <send means="write Control=Stop"/>
  </procedure>
  <procedure id="whole-pulses" title="Position 19 is 3 pulses of 5, and writing 3 pulses makes it 15" section="4.4.14">
    <send means="write Control=Pause"/>
    <send means="write PulseLength=5"/>
    <send means="write PositionSet=15"/>
    <send means="write Position=19"/>
    <expect that="PulsePosition == 3 and PulsePositionSet == 3"/>
    <send means="write PulsePosition=3"/>
    <expect that="Position == 15"/>
    <send means="write PositionSet=-15"/>
    <send means="write Position=-15"/>
    <expect that="PulsePosition == -3 and PulsePositionSet == -3"/>
    <send means="write Control=Stop"/>
  </procedure>
  <procedure id="low-halves" title="A shorter request reaches the low half of each position" section="4.4.10">
    <send means="write Control=Pause"/>
    <send means="write PulseLength=5"/>
    <send means="write Position=0"/>
    <send means="write PositionSet=0"/>
    <send means="write Position=0x12345" words="2"/>
    <send means="write PositionSet=0x12346" words="2"/>
    <expect that="Position == 0x12345 and PositionSet == 0x12346"/>
    <send means="read Position" words="2" reply="Position=0x12345"/>
    <send means="read PositionSet" words="2" reply="PositionSet=0x12346"/>
    <send means="write PulsePosition=10000" words="1"/>
    <send means="write PulsePositionSet=10001" words="1"/>
    <expect that="Position == 50000 and PositionSet == 50005"/>
    <send means="read PulsePosition" words="1" reply="PulsePosition=10000"/>
    <send means="read PulsePositionSet" words="1" reply="PulsePositionSet=10001"/>
    <send means="write Control=Stop"/>
  </procedure>
  <procedure id="move-after-pause" title="Positions set under Pause move nothing until it is cleared" section="4.4.11">
    <send means="write Control=Pause"/>
    <send means="write VelSet=192"/>
    <send means="write VelFilterCom=21"/>
    <send means="write Position=10000"/>
    <send means="write PositionSet=12000"/>
    <wait time="300ms"/>
    <expect that="Position == 10000 and PositionSet == 12000"/>
    <send means="write Control=0"/>
    <expect that="Position == 12000" within="3s"/>
    <send means="write PositionSet=9000"/>
    <expect that="Position == 9000" within="3s"/>
  </procedure>
  <procedure id="position-write-moves" title="Writing the present position starts a move back to the target" section="4.4.11">
    <send means="write Control=Stop"/>
    <send means="write VelSet=192"/>
    <send means="write VelFilterCom=21"/>
    <send means="write Control=OffsetToZero"/>
    <send means="write Position=-1920000"/>
    <expect that="Vel > 0" within="1s"/>
    <expect that="Position == 0 and PositionSet == 0" within="5s"/>
  </procedure>
  <procedure id="half-turn" title="From 10000000 to 11920000 is half a turn" section="4.4.12">
    <send means="write Control=Pause"/>
    <send means="write VelSet=192"/>
    <send means="write VelFilterCom=21"/>
    <send means="write Position=10000000"/>
    <send means="write PositionSet=11920000"/>
    <send means="write Control=0"/>
    <expect that="Position == 11920000 and Vel == 0" within="5s"/>
  </procedure>
  <procedure id="move-in-pulses" title="At 1000 pulses a turn, two turns forward and then back past the start" section="4.4.15">
    <send means="write Control=Pause"/>
    <send means="write VelSet=192"/>
    <send means="write VelFilterCom=21"/>
    <send means="write PulseLength=3840"/>
    <send means="write PulsePosition=10000"/>
    <send means="write PulsePositionSet=12000"/>
    <send means="write Control=0"/>
    <expect that="Position == 12000 * 3840" within="6s"/>
    <send means="write PulsePositionSet=9000"/>
    <expect that="near(Vel, -192, 10)" within="2s"/>
    <expect that="Position == 9000 * 3840" within="8s"/>
  </procedure>
  <procedure id="four-turns" title="10000 pulses at 2500 a turn are four turns, run at 60 rpm" section="5.1.4">
    <send means="write Control=Stop"/>
    <send means="write PulseLength=1536"/>
    <send means="write Control=OffsetToZero"/>
    <send means="write VelSet=192"/>
    <send means="write VelFilterCom=21"/>
    <send means="write PulsePositionSet=10000"/>
    <expect that="near(Vel, 192, 10)" within="2s"/>
    <expect that="PulsePosition == 10000 and Position == 4 * 3840000" within="8s"/>
    <expect that="Vel == 0" within="1s"/>
  </procedure>
  <procedure id="eight-turns" title="The same target from -10000 pulses is eight turns away" section="5.1.4">
    <send means="write Control=Pause"/>
    <send means="write PulseLength=1536"/>
    <send means="write VelSet=192"/>
    <send means="write VelFilterCom=21"/>
    <send means="write PulsePosition=-10000"/>
    <send means="write PulsePositionSet=10000"/>
    <expect that="PositionSet - Position == 8 * 3840000"/>
    <send means="write Control=0"/>
    <expect that="Position == 4 * 3840000" within="14s"/>
  </procedure>
  <procedure id="pause-keeps-target" title="Pause halts a move and keeps its target" section="4.4.1">
    <send means="write Control=Stop"/>
    <send means="write VelSet=192"/>
    <send means="write VelFilterCom=21"/>
    <send means="write Control=OffsetToZero"/>
    <send means="write PositionSet=15360000"/>
    <expect that="Vel > 0 and Position > 0" within="1s"/>
    <send means="write Control=Pause"/>
    <expect that="Vel == 0" within="2s"/>
    <expect that="PositionSet == 15360000 and Position &lt; PositionSet"/>
    <send means="write Control=0"/>
    <expect that="Position == 15360000" within="8s"/>
  </procedure>
  <procedure id="stop-replaces-target" title="Stop ends a move and replaces its target" section="4.4.1">
    <send means="write Control=Stop"/>
    <send means="write VelSet=192"/>
    <send means="write VelFilterCom=21"/>
    <send means="write Control=OffsetToZero"/>
    <send means="write PositionSet=15360000"/>
    <expect that="Vel > 0 and Position > 0" within="1s"/>
    <send means="write Control=Stop"/>
    <expect that="Vel == 0 and Position == PositionSet" within="2s"/>
    <expect that="PositionSet &lt; 15360000 and Control.Stop == 0"/>
  </procedure>
  <procedure id="stop-at-request" title="StopCurrent ends a move short of its target" section="4.4.1">
    <send means="write Control=Stop"/>
    <send means="write VelSet=192"/>
    <send means="write VelFilterCom=21"/>
    <send means="write Control=OffsetToZero"/>
    <send means="write PositionSet=15360000"/>
    <expect that="Vel > 0 and Position > 0" within="1s"/>
    <send means="write Control=StopCurrent"/>
    <expect that="Vel == 0 and Position == PositionSet" within="3s"/>
    <expect that="PositionSet > 0 and PositionSet &lt; 15360000 and Control.StopCurrent == 0"/>
  </procedure>
  <procedure id="watchdog" title="Bus silence pauses a move, and the next request resumes it" section="4.4.29">
    <require that="KV == 20 and TResolution == 76800" reason="the distances assume the usual speed scale"/>
    <send means="write Control=Stop"/>
    <send means="write VelSet=192"/>
    <send means="write VelFilterCom=21"/>
    <send means="write Control=OffsetToZero"/>
    <send means="write PositionSet=15360000"/>
    <expect that="Vel > 0 and Position > 0" within="1s"/>
    <send means="write BusWDT=300"/>
    <remember name="before" value="Position"/>
    <wait time="2500ms"/>
    <expect that="Position - before &lt; 1.5 * 3840000"/>
    <send means="write BusWDT=0x8000"/>
    <expect that="Position == 15360000" within="8s"/>
  </procedure>
  <procedure id="run-to-limits" title="A run to each limit switch ends there, clears its bit and leaves edge flags" section="5.1.3" needs="limit-switches">
    <send means="write Control=Stop"/>
    <send means="write InputType={InputType - InputType.PulseType + 8}"/>
    <send means="write VelSet=192"/>
    <send means="write VelFilterCom=21"/>
    <send means="write VelSetZero=192"/>
    <send means="write VelFilterZero=21"/>
    <send means="write Control=MovePSL"/>
    <expect that="Control.MovePSL == 0 and Vel == 0" within="120s"/>
    <expect that="Position == PositionSet"/>
    <remember name="low" value="Position"/>
    <send means="write Control=MovePSH"/>
    <expect that="Control.MovePSH == 1"/>
    <expect that="Control.MovePSH == 0 and Vel == 0" within="120s"/>
    <expect that="Position == PositionSet and Position > low"/>
    <send means="write Control=MovePSL"/>
    <wait time="1s"/>
    <send means="write Control=0"/>
    <expect that="Vel == 0" within="2s"/>
    <expect that="Position > low"/>
    <expect that="PortHiFlag != 0 and PortLoFlag != 0 and PortFlipFlag != 0"/>
    <send means="write PortHiFlag=Step+Dir+LowLimit+HighLimit"/>
    <send means="write PortLoFlag=Step+Dir+LowLimit+HighLimit"/>
    <send means="write PortFlipFlag=Step+Dir+LowLimit+HighLimit"/>
    <expect that="PortHiFlag.LowLimit + PortLoFlag.LowLimit + PortFlipFlag.LowLimit == 0"/>
  </procedure>
  <procedure id="limit-run-speed" title="Whether a run to a limit switch takes VelSetZero or VelSet" section="5.1.3" needs="limit-switches" settles="limit-run-speed">
    <send means="write Control=Stop"/>
    <send means="write InputType={InputType - InputType.PulseType + 8}"/>
    <send means="write VelSet=128"/>
    <send means="write VelSetZero=192"/>
    <send means="write VelFilterCom=18"/>
    <send means="write VelFilterZero=18"/>
    <send means="write Control=MovePSL"/>
    <expect that="Control.MovePSL == 0 and Vel == 0" within="120s"/>
    <send means="write Control=MovePSH"/>
    <wait time="700ms"/>
    <expect when="limit-run-speed=vel-set-zero" that="near(abs(Vel), 192, 20)"/>
    <expect when="limit-run-speed=vel-set" that="near(abs(Vel), 128, 20)"/>
    <send means="write Control=Stop"/>
  </procedure>
  <procedure id="run-to-encoder-zero" title="A run to the encoder's zero, upwards and then downwards" section="4.4.1" needs="encoder">
    <require that="KV == 20 and TResolution == 76800" reason="the distances assume the usual speed scale"/>
    <send means="write Control=Stop"/>
    <send means="write VelSet=192"/>
    <send means="write VelFilterCom=21"/>
    <send means="write VelSetZero=192"/>
    <send means="write VelFilterZero=21"/>
    <remember name="start" value="Position"/>
    <send means="write Control=MoveHZero"/>
    <wait time="3s"/>
    <expect that="Vel == 0 and Position >= start and Control.MoveHZero == 0"/>
    <remember name="zero" value="Position"/>
    <send means="write PositionSet={zero + 960000}"/>
    <expect that="Position == zero + 960000" within="3s"/>
    <send means="write Control=MoveLZero"/>
    <expect that="Vel == 0 and near(Position, zero, 38400)" within="5s"/>
  </procedure>
  <!-- It saves twice, so that the drive's memory ends with the value that it had. -->
  <procedure id="save-and-restart" title="Reset is not answered, keeps a setting and clears RestartFlag" section="4.4.1">
    <remember name="old" value="VelFilter"/>
    <remember name="changed" value="old == 20 ? 21 : 20"/>
    <send means="write VelFilter={changed}"/>
    <send means="write Control=RestartFlag"/>
    <expect that="Control.RestartFlag == 1"/>
    <send means="write Control=Reset+RestartFlag" reply="none"/>
    <wait time="20s"/>
    <expect that="Control.RestartFlag == 0 and VelFilter == changed"/>
  </procedure>

  <!-- A filter level stands for both ramps. The manual gives their lag roughly, and not their shape. -->
  <motion>
    <axis position="Position" speed="Vel" rpm="KV * 60000 / Turn" turn="TResolution * Teeth" moving="Vel != 0" reached="Port.InPosition" unstated="ramps" section="4.4.11">
      <prepare>
        <send means="write Control=Stop"/>
        <send means="write VelStart=1"/>
      </prepare>
      <absolute speed="MoveSpeed">
        <send means="write VelSet={MoveSpeed * Turn / (KV * 60000)}"/>
        <send means="write VelFilterCom={min(MoveAccel, MoveDecel) > 100 ? (MoveAccel > 200 ? 20 : 22) : 24}"/>
        <send means="write PositionSet={MoveTarget}"/>
      </absolute>
      <change id="speed-change" speed="MoveSpeed" during="absolute" section="4.4.21"><send means="write VelSet={MoveSpeed * Turn / (KV * 60000)}"/></change>
      <stop id="stop" during="absolute" section="4.4.1"><send means="write Control=Stop"/></stop>
      <stop id="pause" during="absolute" section="4.4.1"><send means="write Control=Pause"/></stop>
      <clear section="4.4.1"><send means="write Control=OffsetToZero"/></clear>
      <place section="4.4.10">
        <send means="write Control=Pause"/>
        <send means="write Position={MoveTarget}"/>
        <send means="write PositionSet={MoveTarget}"/>
        <send means="write Control=0"/>
      </place>
      <case id="new-target" title="A target written during a move takes the place of the old one">
        <remember name="Start" value="Here"/>
        <use way="absolute" target="Start + 1.5 * Turn"/>
        <moves to="Start + Turn * 1.75"><send means="write PositionSet={Start + Turn * 1.75}"/></moves>
      </case>
    </axis>
  </motion>

  <statements>
    <statement section="4.4.11" text="The motor runs whenever the target differs from the position" cases="motion/absolute behaviour/procedure/half-turn behaviour/procedure/position-write-moves"/>
    <statement section="4.4.11" text="A new target applies during a move" cases="motion/new-target"/>
    <statement section="4.4.10" text="The position is a signed count of MMS" cases="motion/across-zero motion/across-carry motion/rest"/>
    <statement section="4.4.10" text="A shorter request reaches the low half of a position" cases="behaviour/procedure/low-halves"/>
    <statement section="4.4.14" text="The pulse positions are the positions over PulseLength" cases="behaviour/procedure/whole-pulses behaviour/procedure/move-in-pulses"/>
    <statement section="5.1.4" text="PulseLength sets the pulses in a turn" cases="behaviour/procedure/four-turns behaviour/procedure/eight-turns"/>
    <statement section="4.4.21" text="VelSet is the speed of a move" cases="motion/absolute motion/speed-setting"/>
    <statement section="4.4.21" text="A new VelSet applies at once" cases="motion/speed-change"/>
    <statement section="4.4.25" text="A higher VelFilterCom gives longer ramps" cases="motion/ramp-settings"/>
    <statement section="4.4.26" text="Vel shows the present speed" cases="motion/absolute motion/move-flags"/>
    <statement section="4.4.1" text="Pause halts the motor and keeps the target" cases="motion/pause behaviour/procedure/pause-keeps-target behaviour/procedure/move-after-pause"/>
    <statement section="4.4.1" text="Stop ramps down and replaces the target" cases="motion/stop behaviour/procedure/stop-replaces-target"/>
    <statement section="4.4.1" text="StopCurrent ends at the position of the request" cases="behaviour/procedure/stop-at-request"/>
    <statement section="4.4.1" text="Free cuts the current" cases="behaviour/procedure/free-and-enable"/>
    <statement section="4.4.1" text="OffsetToZero takes the target off both positions" cases="behaviour/procedure/offset-to-zero behaviour/procedure/offset-to-zero-from-above"/>
    <statement section="4.4.1" text="OffsetToZeroInHalf takes half of it off" cases="behaviour/procedure/offset-to-half behaviour/procedure/offset-to-half-from-above"/>
    <statement section="4.4.1" text="MovePSL and MovePSH run to a limit switch, and then clear" cases="behaviour/procedure/run-to-limits"/>
    <statement section="4.4.27" text="VelSetZero is the speed of those runs" cases="behaviour/question/limit-run-speed"/>
    <statement section="4.4.1" text="MoveLZero and MoveHZero run to the zero of the encoder" cases="behaviour/procedure/run-to-encoder-zero"/>
    <statement section="4.4.1" text="Reset saves, restarts and is not answered" cases="behaviour/procedure/save-and-restart"/>
    <statement section="4.4.8" text="At rest the current falls to CurrentLow" cases="behaviour/procedure/idle-current"/>
    <statement section="4.4.29" text="A silent bus pauses the motor until the next request" cases="behaviour/procedure/watchdog"/>
    <statement section="5.1.3" text="The edge flags of the ports are set by edges, and cleared by a write" cases="behaviour/procedure/run-to-limits"/>
    <statement section="4.4.22" text="A move starts at VelStart" untested="The manual does not say how the filter shapes the start."/>
    <statement section="4.4.28" text="VelFilterZero is the ramp of a run to a limit" untested="The manual gives no figure to compare it with."/>
    <statement section="4.4.16" text="A position error above its limit raises an alarm" unobservable="It takes a blocked shaft."/>
    <statement section="4.4.23" text="The motor follows the pulse inputs through VelFilter" unobservable="It takes signals at the inputs."/>
  </statements>

  <!-- Counts are MMS. The bench has a limit switch ten turns to either side. -->
  <behaviour>
    <axis name="Motor" enabled="not Control.Free" paused="Control.Pause or BusSilent" negative-limit="-38400000" positive-limit="38400000" stops-at-limits="InputType.PulseType == 8"/>
    <watchdog name="BusSilent" time="BusWDT >= 0x8000 ? 0 : BusWDT / 1000"/>
    <variable name="Goal"/>
    <variable name="HasGoal" note="Without one, the target follows the position."/>
    <variable name="Shift"/>
    <variable name="Idle" value="1"/>
    <define name="Turn" value="TResolution * Teeth"/>
    <define name="Speed" value="VelSet * KV * 1000"/>
    <define name="Ramp" value="Speed / (0.1 * pow(2, (VelFilterCom - 18) / 2))"/>
    <define name="SeekSpeed" value="VelSetZero * KV * 1000"/>
    <define name="SeekRamp" value="SeekSpeed / (0.1 * pow(2, (VelFilterZero - 18) / 2))"/>
    <define name="LimitSpeed" when="limit-run-speed=vel-set-zero" value="SeekSpeed"/>
    <define name="LimitSpeed" when="limit-run-speed=vel-set" value="Speed"/>
    <define name="PastZero" value="(round(Motor.travel) % Turn + Turn) % Turn"/>

    <show name="Position" value="Motor.position"/>
    <show name="PositionSet" value="HasGoal ? Goal : Motor.position"/>
    <show name="Vel" value="Motor.speed / (KV * 1000)"/>
    <show name="Current" value="Control.Free ? 0 : (Idle ? CurrentSet * CurrentLow / 100 : CurrentSet)"/>
    <show name="Port.Ready" value="1"/>
    <show name="Port.InPosition" value="not Motor.busy"/>
    <show name="Port.LowLimit" value="not Motor.negativeLimit"/>
    <show name="Port.HighLimit" value="not Motor.positiveLimit"/>

    <routine name="Approach">
      <set name="HasGoal" value="1"/>
      <move to="Goal" speed="Speed" accel="Ramp" start-speed="VelStart * 20000" live="true"/>
    </routine>
    <routine name="Halt">
      <set name="HasGoal" value="0"/>
      <stop decel="Ramp"/>
    </routine>
    <routine name="Rebase">
      <set name="Goal" value="PositionSet - Shift"/>
      <place at="Position - Shift"/>
      <call routine="Approach"/>
    </routine>

    <on event="start">
      <place at="Position"/>
      <set name="Control.Free" value="InputType.StartFree"/>
    </on>
    <on write="PositionSet">
      <set name="Goal" value="new"/>
      <call routine="Approach"/>
    </on>
    <on write="PulsePositionSet">
      <set name="Goal" value="new * PulseLength"/>
      <call routine="Approach"/>
    </on>
    <on write="Position">
      <set name="Goal" value="PositionSet"/>
      <place at="new"/>
      <call routine="Approach"/>
    </on>
    <on write="PulsePosition">
      <set name="Goal" value="PositionSet"/>
      <place at="new * PulseLength"/>
      <call routine="Approach"/>
    </on>

    <on write="Control" if="old.Free and not new.Free and HasGoal"><call routine="Approach"/></on>
    <on write="Control" if="(old.MovePSL and not new.MovePSL) or (old.MovePSH and not new.MovePSH)"><call routine="Halt"/></on>
    <on write="Control.MovePSL" if="InputType.PulseType == 8">
      <set name="HasGoal" value="0"/>
      <run speed="-LimitSpeed" accel="SeekRamp"/>
    </on>
    <on write="Control.MovePSH" if="InputType.PulseType == 8 and not new.MovePSL">
      <set name="HasGoal" value="0"/>
      <run speed="LimitSpeed" accel="SeekRamp"/>
    </on>
    <on write="Control.OffsetToZero">
      <set name="Shift" value="PositionSet"/>
      <call routine="Rebase"/>
    </on>
    <on write="Control.OffsetToZeroInHalf">
      <set name="Shift" value="trunc(PositionSet / 2)"/>
      <call routine="Rebase"/>
    </on>
    <on write="Control.MoveLZero">
      <set name="HasGoal" value="0"/>
      <move by="-PastZero" speed="SeekSpeed" accel="SeekRamp"/>
    </on>
    <on write="Control.MoveHZero">
      <set name="HasGoal" value="0"/>
      <move by="(Turn - PastZero) % Turn" speed="SeekSpeed" accel="SeekRamp"/>
    </on>
    <on write="Control.Stop"><call routine="Halt"/></on>
    <on write="Control.StopCurrent" if="not new.Stop">
      <set name="Goal" value="Position"/>
      <call routine="Approach"/>
    </on>

    <on change="Motor.moving">
      <set name="Idle" value="0"/>
      <if that="not Motor.moving">
        <wait time="CurrentLowWT / 1000"/>
        <set name="Idle" value="1"/>
      </if>
    </on>
    <on change="Motor.negativeLimit">
      <set name="PortHiFlag.LowLimit" value="PortHiFlag.LowLimit or Port.LowLimit"/>
      <set name="PortLoFlag.LowLimit" value="PortLoFlag.LowLimit or not Port.LowLimit"/>
      <set name="PortFlipFlag.LowLimit" value="1"/>
    </on>
    <on change="Motor.positiveLimit">
      <set name="PortHiFlag.HighLimit" value="PortHiFlag.HighLimit or Port.HighLimit"/>
      <set name="PortLoFlag.HighLimit" value="PortLoFlag.HighLimit or not Port.HighLimit"/>
      <set name="PortFlipFlag.HighLimit" value="1"/>
    </on>
  </behaviour>
</spec>
