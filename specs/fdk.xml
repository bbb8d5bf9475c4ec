<?xml version="1.0" encoding="UTF-8"?>
<spec format="1">
  <manual title="FDK servo drive serial protocol" note="Model-transcribed. The manual has no title, version or vendor; FDK occurs in a cross-reference. Not checked against a physical drive."/>
  <drive id="fdk-single" name="FDK servo drive, one motor"/>
  <drive id="fdk-dual" name="FDK servo drive, two motors"/>
  <line framings="rtu ascii" baud="9600" parity="odd" stop-bits="1" unit="1" units="1..250" broadcast="0 255" gap="1ms" section="1" note="ASCII is only mentioned, in appendix 3, and is taken to be standard Modbus ASCII."/>
  <modbus functions="0x03 0x06 0x10" word-order="low-first" max-read="125" max-write="120" section="2.5">
    <override when="max-write=123" max-write="123"/>
  </modbus>

  <!-- The text lists the codes without their causes; the names are those of the standard. -->
  <errors>
    <error code="0x01" name="IllegalFunction" section="2.5"/>
    <error code="0x02" name="IllegalAddress" section="2.5"/>
    <error code="0x03" name="IllegalValue" section="2.5"/>
    <error code="0x04" name="DeviceFailure" section="2.5"/>
  </errors>

  <question id="max-write" default="120" section="2.5.3" title="How many words may one 0x10 request carry?">
    <reading id="120" title="120, as the request table and the prose say"/>
    <reading id="123" title="123, as the reply table says"/>
  </question>
  <question id="speed-unit-bit" default="set-is-tenths" section="appendix 2" title="Bit 4 of SpeedOptions picks rpm or 0.1 rpm. Which way round?">
    <reading id="set-is-tenths" title="0 is rpm and 1 is 0.1 rpm, in the order of the text"/>
    <reading id="clear-is-tenths" title="0 is 0.1 rpm and 1 is rpm"/>
  </question>
  <question id="mode-2" default="current" section="appendix 3" title="Work modes 1 and 2 are both called the speed loop. What is 2?">
    <reading id="current" title="The current loop, which has set-points but no other mode"/>
    <reading id="speed" title="The speed loop, as printed"/>
  </question>
  <question id="write-block" default="readable" section="appendix 3" title="Can the block of parameters for writing be read too?">
    <reading id="readable" title="Yes, like every writable register of appendix 2"/>
    <reading id="write-only" title="No: it is listed for writing only"/>
  </question>
  <question id="position-buffers" models="fdk-dual" default="by-motor" section="appendix 2" title="Appendices 2 and 3 disagree on the stored positions, and 2 says that they vary by version. How are they laid out?">
    <reading id="by-motor" title="Eight left from 0x10AA and eight right from 0x10EC, as in appendix 2"/>
    <reading id="interleaved" title="Left and right in turn, as in appendix 3"/>
  </question>
  <question id="ramp-pairs" models="fdk-dual" default="same" section="appendix 3" title="The write block has two pairs of ramps under the same names. Are they one setting?">
    <reading id="same" title="Both are the ramps of the speed loop"/>
    <reading id="separate" title="The pair at 0x1158, after the position set-points, is a setting of its own"/>
  </question>

  <constant name="TenthsBit" value="1">
    <override when="speed-unit-bit=clear-is-tenths" value="0"/>
  </constant>

  <enum id="start-mode">
    <value code="0" name="DigitalInputs" label="DI 控制" effect="enable"/>
    <value code="1" name="Stop" label="停止" effect="stop"/>
    <value code="3" name="CanOpen" label="开启 CANOPEN 模式控制" class="comms" effect="enable"/>
    <value code="10" name="Run" label="运行" effect="enable"/>
  </enum>
  <enum id="work-mode">
    <value code="0" name="Position" label="位置环"/>
    <value code="1" name="Speed" label="速度环"/>
    <value code="2" name="Current" class="power" affects="protection">
      <override when="mode-2=speed" name="SpeedAgain"/>
    </value>
    <value code="4" name="Mixed" label="混合模式"/>
  </enum>
  <enum id="position-source">
    <value code="2" name="SetPointAbsolute" label="绝对式"/>
    <value code="3" name="StoredRelative" label="POSx设定 (增量式位置环)"/>
    <value code="4" name="StoredAbsolute" label="POSx设定 (绝对位置环)"/>
    <value code="6" name="CanOpen" label="CANOPEN位置环" models="fdk-dual"/>
    <value code="9" name="SetPointRelative" label="相对式"/>
  </enum>
  <enum id="clear-mode">
    <value code="0" name="SetPointFromFeedback"/>
    <value code="1" name="FeedbackFromHome"/>
    <value code="2" name="ZeroBoth"/>
  </enum>

  <fields id="command0">
    <field name="ServoOn" label="伺服启动 (SON)" bits="0" effect="enable"/>
    <field name="ClearError" label="位置环脉冲误差清除 (CCLR)" bits="1" effect="clear" note="ClearMode says what it clears."/>
    <field name="ZeroClamp" label="零速箝位 (ZCLAMP)" bits="2" note="Holds the speed at zero even when enabled."/>
    <field name="Trigger" label="位置命令触发 (CTRG)" bits="3" effect="move" note="Acts on a change from 0 to 1."/>
    <field name="TorqueLimit" label="转矩限制 (TRQLM)" bits="4" class="power" affects="protection"/>
    <field name="SpeedLimit" label="速度限制 (SPDLM)" bits="5"/>
    <field name="PositionSelect" label="位置命令 (POS0-POS2)" bits="6..8" note="The stored position that Trigger uses."/>
    <field name="SpeedSelect" label="速度命令 (SPD0-SPD1)" bits="9..10" effect="move"/>
    <field name="TorqueSelect" label="转矩命令 (TCM0-TCM1)" bits="11..12" class="power" effect="move" affects="protection"/>
    <field name="SpeedOrPosition" label="模式切换命令 (S_P)" bits="13"/>
    <field name="SpeedOrTorque" label="模式切换命令 (S_T)" bits="14"/>
    <field name="TorqueOrPosition" label="模式切换命令 (T_P)" bits="15"/>
  </fields>
  <fields id="command1">
    <field name="EmergencyStop" label="急停 (EMGS)" bits="0" effect="stop" affects="protection"/>
    <field name="ReverseLimit" label="反转禁止极限 (CWL)" bits="1" effect="stop" affects="protection"/>
    <field name="ForwardLimit" label="正向禁止极限 (CCWL)" bits="2" effect="stop" affects="protection"/>
    <field name="JogForward" label="正向点动 (JOGD)" bits="3" effect="move"/>
    <field name="JogReverse" label="反向点动 (JOGU)" bits="4" effect="move"/>
    <field name="HomeSwitch" label="复归原点 (ORGP)" bits="5" effect="move"/>
    <field name="SearchHome" label="原点搜寻指令 (SHOM)" bits="6" effect="move"/>
    <field name="InhibitPulses" label="脉冲输入禁止 (INHP)" bits="7"/>
    <field name="ResetFault" label="异常重置 (ARST)" bits="8" effect="clear"/>
    <field name="SpeedGain" label="速度环增益切换 (SPEEDKP1)" bits="9" class="power" affects="protection"/>
    <field name="PositionGain" label="位置环增益切换 (POSKP1)" bits="10" class="power" affects="protection"/>
    <field name="InvertCommand" label="输入反向命令 (CMDINV)" bits="11"/>
    <field name="GearSelect" label="电子齿轮分子 (GNUM0-GNUM1)" bits="12..13"/>
    <field name="Protocol" label="通讯协议 (X14)" bits="14" class="comms" note="Not explained; it may switch the framing."/>
    <field name="RecordCurve" label="曲线记录 (GRAPH)" bits="15"/>
  </fields>
  <fields id="faults">
    <field name="Undervoltage" label="电源欠压 (PwrLow)" bits="0"/>
    <field name="Position" label="电机位置异常 (PosErr)" bits="1"/>
    <field name="HallSensor" label="电机霍尔错误 (HallErr)" bits="2"/>
    <field name="Overcurrent" label="电机过流 (CurOvr)" bits="3"/>
    <field name="Overload" label="电机超载 (DrvOvr)" bits="4"/>
    <field name="Eeprom" label="EEPROM 故障 (EromRrr)" bits="5"/>
    <field name="Igbt" label="电机 IGBT 故障 (IGBTErr)" bits="6"/>
    <field name="DriveHot" label="驱动器过热 (DrvHot)" bits="7"/>
    <field name="PhaseLost" label="电机缺相 (MotErr)" bits="8"/>
    <field name="CurrentError" label="电机电流超差 (CurErr)" bits="9"/>
    <field name="SpeedError" label="电机速度超差 (SpdErr)" bits="10"/>
    <field name="MotorHot" label="电机过热 (MotHot)" bits="11"/>
    <field name="Overvoltage" label="电源过压 (PwrHig)" bits="12"/>
    <field name="AbsoluteEncoder" label="ABS 通讯故障" bits="13" models="fdk-single"/>
    <field name="Runaway" label="飞车故障 (RunErr)" bits="13" models="fdk-dual"/>
    <field name="DriveHotWarning" label="驱动器过热报警 (System_T_Alrn)" bits="14" models="fdk-dual"/>
    <field name="Locked" label="锁定" bits="15"/>
  </fields>
  <fields id="status">
    <field name="ServoOn" label="伺服启动" bits="0"/>
    <field name="Running" label="伺服运行" bits="1"/>
    <field name="ZeroSpeed" label="零速运行" bits="2"/>
    <field name="SpeedReached" label="目标速度到达" bits="3"/>
    <field name="PositionReached" label="目标位置到达" bits="4"/>
    <field name="TorqueLimited" label="转矩限制中" bits="5"/>
    <field name="Warning" label="警告" bits="6"/>
    <field name="BrakeOutput" label="制动输出" bits="7"/>
    <field name="Homed" label="原点回复完成" bits="8"/>
    <field name="OverloadThreshold" label="超过载门槛" bits="9"/>
    <field name="Error" label="错误警告" bits="10"/>
    <field name="CommandDone" label="命令完成" bits="11"/>
    <field name="ReverseStall" label="反向堵转" bits="12"/>
    <field name="ForwardStall" label="正向堵转" bits="13"/>
    <field name="Reverse" label="反向指示" bits="14"/>
    <field name="Forward" label="正向输出" bits="15"/>
  </fields>
  <fields id="levels">
    <field name="Io0" bits="0"/>
    <field name="Io1" bits="1"/>
    <field name="Io2" bits="2"/>
    <field name="Io3" bits="3"/>
    <field name="Io4" bits="4"/>
    <field name="Io5" bits="5"/>
    <field name="Io6" bits="6"/>
    <field name="Io7" bits="7"/>
    <field name="Io8" bits="8"/>
    <field name="Io9" bits="9"/>
    <field name="Io10" bits="10"/>
    <field name="Io11" bits="11"/>
    <field name="Io12" bits="12"/>
    <field name="Io13" bits="13"/>
    <field name="Io14" bits="14"/>
    <field name="Io15" bits="15"/>
  </fields>

  <!-- The drive for one motor. No default is stated; values seen in screenshots are only assumed. -->
  <registers models="fdk-single" access="rw" class="motion" section="appendix 2">
    <register name="StartMode" label="启动方式" address="0x1012" set-point="true" range="0..10" enum="start-mode" assumed="1" affects="nothing" note="The other values of its range are not described."/>
    <register name="Command0" label="命令 0" address="0x12AE" set-point="true" fields="command0"/>
    <register name="Command1" label="命令 1" address="0x12AF" set-point="true" fields="command1"/>
    <register name="SpeedSet" label="电机速度设定值" address="0x12B0" set-point="true" type="i16" range="-32768..32767" unit="rpm" scale="SpeedOptions.SpeedUnit == TenthsBit ? 0.1 : 1" affects="speed"/>
    <register name="CurrentSet" label="电机电流给定值" address="0x12B1" type="i16" range="-32768..32767" unit="A" scale="0.1" class="motion power" affects="current"/>
    <register name="PositionSet" label="电机位置设定值" address="0x12B2" set-point="true" type="i32" range="-2147483648..2147483647" unit="pulse" affects="distance" from="PositionSource == 2 ? Position : 0"/>
    <register name="Position" label="电机当前位置值" address="0x12A0" type="i32" range="-2147483648..2147483647" unit="pulse" kind="live" effect="move" affects="distance" from="PositionSet" note="Writing 0 zeroes it. In the position loop a write starts a move."/>
    <register name="Acceleration" label="速度环控制加速度" address="0x1048" type="u32" range="0..4294967295" unit="rpm/s" assumed="1000" class="write" affects="nothing" note="Applies only while ProfileType is 2."/>
    <register name="Deceleration" label="速度环控制减速度" address="0x104A" type="u32" range="0..4294967295" unit="rpm/s" assumed="1000" class="write" affects="nothing" note="Applies only while ProfileType is 2."/>
    <register name="HomingMode" label="寻找原点" address="0x1088" range="0..65535" note="Its values are in a separate homing manual."/>
    <register name="HomingSpeed0" label="原点回复速度 0" address="0x1089" type="i16" range="-32768..32767" unit="rpm" scale="SpeedOptions.SpeedUnit == TenthsBit ? 0.1 : 1" class="write" affects="speed"/>
    <register name="HomingSpeed1" label="原点回复速度 1" address="0x108A" type="i16" range="-32768..32767" unit="rpm" scale="SpeedOptions.SpeedUnit == TenthsBit ? 0.1 : 1" class="write" affects="speed"/>
    <register name="HomePosition" label="原点位置值" address="0x108C" type="i32" range="-2147483648..2147483647" unit="pulse" class="motion" affects="position"/>
    <register name="MaxSpeed" label="最高转速限制" address="0x10CB" set-point="true" type="i16" range="-32768..32767" unit="rpm" scale="SpeedOptions.SpeedUnit == TenthsBit ? 0.1 : 1" assumed="2000" affects="speed"/>
  </registers>
  <array models="fdk-single" address="0x1078" count="8" stride="2" first="0" type="i32" range="-2147483648..2147483647" unit="pulse" access="rw" class="motion" section="appendix 2">
    <register name="Stored{n}Position" label="电机内部位置指令 {n}" offset="0" affects="distance" from="PositionSource == 4 ? Position : 0"/>
  </array>
  <registers models="fdk-single" access="r" section="appendix 2">
    <register name="Inputs" label="IO 输入信号" address="0x1297" fields="levels"/>
    <register name="Outputs" label="IO 输出信号" address="0x1298" fields="levels"/>
    <register name="Faults" label="驱动器故障信号 1" address="0x1299" fields="faults" other-bits="unknown"/>
    <register name="Status" label="状态信号 1" address="0x129A" fields="status"/>
    <register name="Speed" label="电机速度反馈值" address="0x129E" type="i16" range="-32768..32767" unit="rpm" scale="SpeedOptions.SpeedUnit == TenthsBit ? 0.1 : 1"/>
    <register name="Current" label="电机实际电流值" address="0x129F" type="i16" range="-32768..32767" unit="A" scale="0.1"/>
    <register name="DriveTemperature" label="驱动器温度" address="0x12A3" type="i16" range="-32768..32767" unit="degC" assumed="31"/>
    <register name="MotorTemperature" label="电机温度" address="0x12A4" type="i16" range="-32768..32767" unit="degC"/>
    <register name="BusVoltage" label="母线电压值" address="0x12A6" type="i16" range="-32768..32767" unit="V" assumed="48"/>
    <register name="Analog1" label="模拟输入 1 电压值" address="0x12A7" type="i16" range="-32768..32767" unit="mV"/>
    <register name="SoftwareVersion" label="软件版本" address="0x12C0" range="0..65535" kind="identity"/>
    <register name="HardwareVersion" label="硬件版本" address="0x12C1" range="0..65535" kind="identity"/>
  </registers>
  <!-- Parameters that the manual changes with its setup program, at addresses of the same table. -->
  <registers models="fdk-single" access="rw" class="motion" section="appendix 4">
    <register name="SpeedOptions" address="0x1044" assumed="0" other-bits="unknown" section="appendix 2" note="Known only from references to its bit 4.">
      <override when="speed-unit-bit=clear-is-tenths" assumed="16"/>
      <field name="SpeedUnit" bits="4"/>
    </register>
    <register name="ProfileType" label="运动曲线类型" address="0x104E" assumed="2" section="appendix 2" note="Only the value 2, which applies the ramps, is described."/>
    <register name="PositionSource" label="位置环给定方式选择" address="0x1070" range="0..65535" enum="position-source" assumed="2" affects="nothing"/>
    <register name="GearDenominator" label="电子齿轮分母" address="0x1074" range="0..65535" assumed="1"/>
    <register name="ClearMode" label="脉冲清除模式" address="0x1075" enum="clear-mode"/>
  </registers>
  <array models="fdk-single" address="0x1071" count="3" stride="1" first="0" access="rw" class="motion" section="appendix 4">
    <register name="Gear{n}Numerator" label="电子齿轮分子{n}" offset="0" range="0..65535" assumed="1"/>
  </array>
  <!-- The read block and the write block put registers side by side for one request. -->
  <registers models="fdk-single" access="r" section="appendix 4">
    <register name="BlockPosition" label="电机位置反馈" address="0x119E" type="i32" unit="pulse" access="rw" kind="live" class="motion" effect="move" mirrors="Position"/>
    <register name="BlockSpeed" label="电机速度反馈" address="0x11A0" type="i16" unit="rpm" mirrors="Speed"/>
    <register name="BlockCurrent" label="电机电流反馈" address="0x11A1" type="i16" unit="A" scale="0.1" mirrors="Current"/>
    <register name="BlockFaults" label="故障信号 1" address="0x11A2" fields="faults" other-bits="unknown" mirrors="Faults"/>
    <register name="BlockStatus" label="状态信号 1" address="0x11A3" fields="status" mirrors="Status"/>
    <register name="BlockBusVoltage" label="母线电压" address="0x11A4" unit="V" mirrors="BusVoltage"/>
    <register name="BlockDriveTemperature" label="驱动器温度" address="0x11A5" type="i16" unit="degC" mirrors="DriveTemperature"/>
    <register name="BlockInputs" label="DIx" address="0x11A6" fields="levels" mirrors="Inputs"/>
    <register name="BlockOutputs" label="DOx" address="0x11A7" fields="levels" mirrors="Outputs"/>
    <register name="BlockAnalog1" label="模拟输入电压 1" address="0x11A8" type="i16" unit="mV" mirrors="Analog1"/>
    <register name="Faults3" label="故障信号 3" address="0x11A9" note="Its bits are not described."/>
  </registers>
  <registers models="fdk-single" access="rw" class="motion" section="appendix 4">
    <override when="write-block=write-only" access="w"/>
    <register name="WorkMode" label="工作模式切换" address="0x11BE" set-point="true" enum="work-mode" assumed="1" together="mode" write-function="0x10"/>
    <register name="ModeMaxSpeed" label="最高转速限制" address="0x11BF" unit="rpm" mirrors="MaxSpeed" together="mode" write-function="0x10"/>
    <register name="BlockPositionSet" label="电机位置给定" address="0x11C0" type="i32" unit="pulse" mirrors="PositionSet"/>
    <register name="BlockAcceleration" label="加速度" address="0x11C2" type="u32" unit="rpm/s" class="write" mirrors="Acceleration"/>
    <register name="BlockDeceleration" label="减速度" address="0x11C4" type="u32" unit="rpm/s" class="write" mirrors="Deceleration"/>
    <register name="BlockSpeedSet" label="电机速度给定" address="0x11C6" type="i16" unit="rpm" mirrors="SpeedSet"/>
    <register name="BlockCurrentSet" label="电机电流给定" address="0x11C7" type="i16" unit="A" scale="0.1" class="motion power" mirrors="CurrentSet"/>
    <register name="BlockMaxSpeed" label="最高转速限制" address="0x11C8" unit="rpm" mirrors="MaxSpeed"/>
    <register name="BlockCommand0" label="命令 0" address="0x11C9" fields="command0" mirrors="Command0"/>
  </registers>

  <!-- The drive for two motors. -->
  <registers models="fdk-dual" access="rw" class="motion" section="appendix 2">
    <register name="StartMode" label="启动方式" address="0x105A" set-point="true" range="0..10" enum="start-mode" assumed="1" affects="nothing" note="The other values of its range are not described."/>
    <register name="Command0" label="命令 0" address="0x1001" set-point="true" fields="command0"/>
    <register name="Command1" label="命令 1" address="0x1002" set-point="true" fields="command1"/>
    <register name="LeftSpeedSet" label="左电机速度设定值" address="0x100D" set-point="true" type="i16" range="-32768..32767" unit="rpm" scale="SpeedOptions.SpeedUnit == TenthsBit ? 0.1 : 1" affects="speed"/>
    <register name="RightSpeedSet" label="右电机速度设定值" address="0x10E5" set-point="true" type="i16" range="-32768..32767" unit="rpm" scale="SpeedOptions.SpeedUnit == TenthsBit ? 0.1 : 1" affects="speed"/>
    <register name="LeftCurrentSet" label="左电机电流给定值" address="0x100F" type="i16" range="-32768..32767" unit="A" scale="0.1" class="motion power" affects="current"/>
    <register name="RightCurrentSet" label="右电机电流给定值" address="0x10E7" type="i16" range="-32768..32767" unit="A" scale="0.1" class="motion power" affects="current"/>
    <register name="LeftPositionSet" label="左电机位置设定值" address="0x100A" set-point="true" type="i32" range="-2147483648..2147483647" unit="pulse" affects="distance" from="PositionSource == 2 ? LeftPosition : 0"/>
    <register name="RightPositionSet" label="右电机位置设定值" address="0x10E2" set-point="true" type="i32" range="-2147483648..2147483647" unit="pulse" affects="distance" from="PositionSource == 2 ? RightPosition : 0"/>
    <register name="LeftPosition" label="左电机当前位置值" address="0x1008" type="i32" range="-2147483648..2147483647" unit="pulse" kind="live" effect="move" affects="distance" from="LeftPositionSet" note="Writing 0 zeroes it. In the position loop a write starts a move."/>
    <register name="RightPosition" label="右电机当前位置值" address="0x10E0" type="i32" range="-2147483648..2147483647" unit="pulse" kind="live" effect="move" affects="distance" from="RightPositionSet" note="Writing 0 zeroes it. In the position loop a write starts a move."/>
    <register name="Throttle" label="前进量 (油门)" address="0x10E9" set-point="true" type="i16" range="-32768..32767" unit="permille" affects="speed" turn="30000 / max(abs(MaxSpeed), 30)" note="Of MaxSpeed. In mixed mode the left motor runs at Throttle + Offset."/>
    <register name="Offset" label="左右电机偏移量" address="0x10EA" set-point="true" type="i16" range="-32768..32767" unit="permille" affects="speed" turn="30000 / max(abs(MaxSpeed), 30)" note="Of MaxSpeed. In mixed mode the right motor runs at Offset - Throttle."/>
    <register name="Acceleration" label="速度环控制加速度" address="0x1084" type="u32" range="0..4294967295" unit="rpm/s" assumed="1000" class="write" affects="nothing" note="Applies only while ProfileType is 2."/>
    <register name="Deceleration" label="速度环控制减速度" address="0x11C8" type="u32" range="0..4294967295" unit="rpm/s" assumed="1000" class="write" affects="nothing" note="Applies only while ProfileType is 2."/>
    <register name="HomingMode" label="寻找原点" address="0x10C5" range="0..65535" note="Its values are in a separate homing manual."/>
    <register name="HomingSpeed0" label="原点回复速度 0" address="0x10C6" type="i16" range="-32768..32767" unit="rpm" scale="SpeedOptions.SpeedUnit == TenthsBit ? 0.1 : 1" class="write" affects="speed"/>
    <register name="HomingSpeed1" label="原点回复速度 1" address="0x10C7" type="i16" range="-32768..32767" unit="rpm" scale="SpeedOptions.SpeedUnit == TenthsBit ? 0.1 : 1" class="write" affects="speed"/>
    <register name="LeftHomePosition" label="左电机原点位置值" address="0x10C8" type="i32" range="-2147483648..2147483647" unit="pulse" class="motion" affects="position"/>
    <register name="RightHomePosition" label="右电机原点位置值" address="0x11A4" type="i32" range="-2147483648..2147483647" unit="pulse" class="motion" affects="position"/>
    <register name="MaxSpeed" label="最高转速限制" address="0x108F" set-point="true" type="i16" range="-32768..32767" unit="rpm" assumed="2000" affects="speed"/>
  </registers>
  <array models="fdk-dual" when="position-buffers=by-motor" address="0x10AA" count="8" stride="2" first="0" type="i32" range="-2147483648..2147483647" unit="pulse" access="rw" class="motion" section="appendix 2">
    <register name="Left{n}Position" label="左电机内部位置指令 {n}" offset="0" affects="distance" from="PositionSource == 4 ? LeftPosition : 0"/>
  </array>
  <array models="fdk-dual" when="position-buffers=by-motor" address="0x10EC" count="8" stride="2" first="0" type="i32" range="-2147483648..2147483647" unit="pulse" access="rw" class="motion" section="appendix 2">
    <register name="Right{n}Position" label="右电机内部位置指令 {n}" offset="0" affects="distance" from="PositionSource == 4 ? RightPosition : 0"/>
  </array>
  <array models="fdk-dual" when="position-buffers=interleaved" address="0x10AA" count="4" stride="4" first="0" type="i32" range="-2147483648..2147483647" unit="pulse" access="rw" class="motion" section="appendix 3">
    <register name="Left{n}Position" label="左电机内部位置指令 {n}" offset="0" affects="distance" from="PositionSource == 4 ? LeftPosition : 0"/>
    <register name="Right{n}Position" label="右电机内部位置指令 {n}" offset="2" affects="distance" from="PositionSource == 4 ? RightPosition : 0"/>
  </array>
  <array models="fdk-dual" when="position-buffers=interleaved" address="0x10EC" count="4" stride="4" first="4" type="i32" range="-2147483648..2147483647" unit="pulse" access="rw" class="motion" section="appendix 3">
    <register name="Left{n}Position" label="左电机内部位置指令 {n}" offset="0" affects="distance" from="PositionSource == 4 ? LeftPosition : 0"/>
    <register name="Right{n}Position" label="右电机内部位置指令 {n}" offset="2" affects="distance" from="PositionSource == 4 ? RightPosition : 0"/>
  </array>
  <registers models="fdk-dual" access="r" section="appendix 2">
    <register name="Inputs" label="IO 输入信号" address="0x1000" fields="levels"/>
    <register name="Outputs" label="IO 输出信号" address="0x1004" fields="levels"/>
    <register name="LeftFaults" label="左电机驱动器故障信号 1" address="0x1005" fields="faults"/>
    <register name="RightFaults" label="右电机驱动器故障信号 1" address="0x10E8" fields="faults"/>
    <register name="LeftStatus" label="左电机状态信号 1" address="0x1006" fields="status"/>
    <register name="RightStatus" label="右电机状态信号 1" address="0x1105" fields="status"/>
    <register name="LeftSpeed" label="左电机速度反馈值" address="0x100C" type="i16" range="-32768..32767" unit="rpm" scale="SpeedOptions.SpeedUnit == TenthsBit ? 0.1 : 1"/>
    <register name="RightSpeed" label="右电机速度反馈值" address="0x10E4" type="i16" range="-32768..32767" unit="rpm" scale="SpeedOptions.SpeedUnit == TenthsBit ? 0.1 : 1"/>
    <register name="LeftCurrent" label="左电机实际电流值" address="0x100E" type="i16" range="-32768..32767" unit="A" scale="0.1"/>
    <register name="RightCurrent" label="右电机实际电流值" address="0x10E6" type="i16" range="-32768..32767" unit="A" scale="0.1"/>
    <register name="DriveTemperature" label="驱动器温度" address="0x1010" type="i16" range="-32768..32767" unit="degC" assumed="31"/>
    <register name="LeftTemperature" label="左电机温度" address="0x1011" type="i16" range="-32768..32767" unit="degC"/>
    <register name="BusVoltage" label="母线电压值" address="0x1014" type="i16" range="-32768..32767" unit="V" assumed="48"/>
    <register name="SoftwareVersion" label="软件版本" address="0x101A" range="0..65535" kind="identity"/>
    <register name="HardwareVersion" label="硬件版本" address="0x101B" range="0..65535" kind="identity"/>
  </registers>
  <array models="fdk-dual" address="0x1016" count="3" stride="1" access="r" section="appendix 2">
    <register name="Analog{n}" label="模拟输入 {n} 电压值" offset="0" type="i16" range="-32768..32767" unit="mV"/>
  </array>
  <!-- Parameters that the manual changes with its setup program, at addresses of the same table. -->
  <registers models="fdk-dual" access="rw" class="motion" section="appendix 3">
    <register name="SpeedOptions" address="0x1083" assumed="0" other-bits="unknown" section="appendix 2" note="Known only from references to its bit 4.">
      <override when="speed-unit-bit=clear-is-tenths" assumed="16"/>
      <field name="SpeedUnit" bits="4"/>
    </register>
    <register name="ProfileType" label="运动曲线类型" address="0x11AD" assumed="2" section="appendix 2" note="Only the value 2, which applies the ramps, is described."/>
    <register name="PositionSource" label="位置环给定方式选择" address="0x109A" range="0..65535" enum="position-source" assumed="2" affects="nothing" note="7 and 8 are reserved."/>
    <register name="GearDenominator" label="电子齿轮分母" address="0x109F" range="0..65535" assumed="1"/>
    <register name="ClearMode" label="脉冲清除模式" address="0x10A7" enum="clear-mode"/>
    <register name="SpecialFunctions" label="特殊功能配置" address="0x11AC" assumed="1" other-bits="unknown" class="motion comms">
      <field name="SerialControl" label="开启串口控制应用功能" bits="0" note="Must be 1 for the procedures of appendix 3."/>
    </register>
  </registers>
  <array models="fdk-dual" address="0x109C" count="3" stride="1" first="0" access="rw" class="motion" section="appendix 3">
    <register name="Gear{n}Numerator" label="电子齿轮分子{n}" offset="0" range="0..65535" assumed="1"/>
  </array>
  <registers models="fdk-dual" access="rw" range="0..65535" class="comms" section="appendix 3">
    <register name="CanReport2Period" label="简易CAN自主上报2周期设置" address="0x1078" assumed="100"/>
    <register name="CanReport3Period" label="简易CAN自主上报3周期设置" address="0x1079" assumed="1000"/>
    <register name="TimeoutAction" label="通讯超时状态设置" address="0x10C4" class="comms motion" affects="protection" note="Its values are not described, so what a timeout does is unknown."/>
    <register name="SerialTimeout" label="485通讯超时检测时间" address="0x1207" unit="s" scale="0.1" role="watchdog" affects="upper-limit"/>
    <register name="CanTimeout" label="CAN通讯超时检测时间" address="0x1208" unit="s" scale="0.1" affects="upper-limit"/>
    <register name="CanOpenTimeout" label="CANOPEN通讯超时检测时间" address="0x1209" unit="s" scale="0.1" affects="upper-limit"/>
  </registers>
  <!-- The read block and the write block. -->
  <registers models="fdk-dual" access="r" section="appendix 3">
    <register name="BlockLeftPosition" label="左电机位置反馈" address="0x11EA" type="i32" unit="pulse" access="rw" kind="live" class="motion" effect="move" mirrors="LeftPosition"/>
    <register name="BlockRightPosition" label="右电机位置反馈" address="0x11EC" type="i32" unit="pulse" access="rw" kind="live" class="motion" effect="move" mirrors="RightPosition"/>
    <register name="BlockLeftSpeed" label="左电机速度反馈" address="0x11EE" type="i16" unit="rpm" mirrors="LeftSpeed"/>
    <register name="BlockRightSpeed" label="右电机速度反馈" address="0x11EF" type="i16" unit="rpm" mirrors="RightSpeed"/>
    <register name="BlockLeftCurrent" label="左电机电流反馈" address="0x11F0" type="i16" unit="A" scale="0.1" mirrors="LeftCurrent"/>
    <register name="BlockRightCurrent" label="右电机电流反馈" address="0x11F1" type="i16" unit="A" scale="0.1" mirrors="RightCurrent"/>
    <register name="BlockLeftStatus" label="左电机状态信号" address="0x11F2" fields="status" mirrors="LeftStatus"/>
    <register name="BlockRightStatus" label="右电机状态信号" address="0x11F3" fields="status" mirrors="RightStatus"/>
    <register name="BlockLeftFaults" label="左电机故障信号" address="0x11F4" fields="faults" mirrors="LeftFaults"/>
    <register name="BlockRightFaults" label="右电机故障信号" address="0x11F5" fields="faults" mirrors="RightFaults"/>
    <register name="BlockBusVoltage" label="母线电压" address="0x11F6" type="i16" unit="V" mirrors="BusVoltage"/>
    <register name="BlockDriveTemperature" label="驱动器温度" address="0x11F7" type="i16" unit="degC" mirrors="DriveTemperature"/>
  </registers>
  <registers models="fdk-dual" access="rw" class="motion" section="appendix 3">
    <override when="write-block=write-only" access="w"/>
    <register name="WorkMode" label="工作模式切换" address="0x1152" set-point="true" enum="work-mode" assumed="1" together="mode" write-function="0x10"/>
    <register name="ModeMaxSpeed" label="最高转速限制" address="0x1153" unit="rpm" mirrors="MaxSpeed" together="mode" write-function="0x10"/>
    <register name="BlockLeftPositionSet" label="左电机位置给定" address="0x1154" type="i32" unit="pulse" mirrors="LeftPositionSet"/>
    <register name="BlockRightPositionSet" label="右电机位置给定" address="0x1156" type="i32" unit="pulse" mirrors="RightPositionSet"/>
    <register name="MoveAcceleration" label="加速度" address="0x1158" type="u32" unit="rpm/s" class="write">
      <override when="ramp-pairs=same" mirrors="Acceleration"/>
    </register>
    <register name="MoveDeceleration" label="减速度" address="0x115A" type="u32" unit="rpm/s" class="write">
      <override when="ramp-pairs=same" mirrors="Deceleration"/>
    </register>
    <register name="BlockLeftSpeedSet" label="左电机速度给定" address="0x115C" type="i16" unit="rpm" together="speeds" write-function="0x10" mirrors="LeftSpeedSet"/>
    <register name="BlockRightSpeedSet" label="右电机速度给定" address="0x115D" type="i16" unit="rpm" together="speeds" write-function="0x10" mirrors="RightSpeedSet"/>
    <register name="BlockThrottle" label="前进量给定" address="0x115E" type="i16" unit="permille" together="mix" write-function="0x10" mirrors="Throttle"/>
    <register name="BlockOffset" label="偏移量给定" address="0x115F" type="i16" unit="permille" together="mix" write-function="0x10" mirrors="Offset"/>
    <register name="BlockAcceleration" label="加速度" address="0x1160" type="u32" unit="rpm/s" class="write" mirrors="Acceleration"/>
    <register name="BlockDeceleration" label="减速度" address="0x1162" type="u32" unit="rpm/s" class="write" mirrors="Deceleration"/>
    <register name="BlockLeftCurrentSet" label="左电机电流给定" address="0x1164" type="i16" unit="A" scale="0.1" class="motion power" together="currents" write-function="0x10" mirrors="LeftCurrentSet"/>
    <register name="BlockRightCurrentSet" label="右电机电流给定" address="0x1165" type="i16" unit="A" scale="0.1" class="motion power" together="currents" write-function="0x10" mirrors="RightCurrentSet"/>
    <register name="BlockMaxSpeed" label="最高转速限制" address="0x1166" unit="rpm" mirrors="MaxSpeed"/>
    <register name="BlockCommand0" label="命令 0" address="0x1167" fields="command0" mirrors="Command0" note="Written with 0x06, or with 0x10 together with BlockMaxSpeed."/>
  </registers>

  <erratum id="lrc-is-crc" section="1.3" printed="RTU frames end with an LRC" correction="With the Modbus CRC-16" reason="The description and the sample routine compute that CRC, and the frames carry it."/>
  <erratum id="unit-zero" section="2.2" printed="Drive addresses run from 0 to 250" correction="From 1 to 250" reason="The same sentence makes 0 a broadcast address."/>
  <erratum id="second-word-address" section="2.5.1" printed="Both words of the reply are the content of 1000H" correction="The second is that of 1001H" reason="The request reads two registers from 1000H."/>
  <erratum id="ramp-unit" section="appendix 2" printed="Ramps are in RPM per minute per second" correction="rpm per second" reason="The remark beside them and appendices 3 and 4 say so."/>
  <erratum id="block-max-speed" models="fdk-dual" section="appendix 3" printed="0x1166 is the work mode, in the list of parameters for writing" correction="The speed limit" reason="Item 8 below the list says so, the work mode is at 0x1152, and appendix 4 has the limit in this place."/>
  <erratum id="set-point-captions" models="fdk-dual" section="appendix 3" printed="The data of the write to 0x1154 is captioned position feedback" correction="Position set-points" reason="The heading of the example and the address are those of the set-points."/>
  <erratum id="speed-reply-words" models="fdk-dual" section="appendix 3" printed="The speed reply is explained as 0064 and 0032" correction="FF9C and FFCE" reason="These are in the frame, and they are the stated -100 and -50 rpm."/>
  <erratum id="mixed-reply-words" models="fdk-dual" section="appendix 3" printed="The mixed-mode reply is explained as 008C and FFC4" correction="0023 and FFF1" reason="These are in the frame, and they are the stated 35 and -15 rpm."/>
  <erratum id="mixed-read-function" models="fdk-dual" section="appendix 3" printed="Step 5 of mixed mode reads with function 10" correction="With function 03" reason="Its frame has 03, and 10 writes."/>
  <erratum id="position-addresses" models="fdk-single" section="appendix 4" printed="The position set-point is at 0x119E and the feedback at 0x11C0" correction="The set-point is at 0x11C0 and the feedback at 0x119E" reason="Both address lists and all the frames have them this way round."/>
  <erratum id="position-source-address" models="fdk-single" section="appendix 4" printed="Two screenshots show the position source at 109A" correction="0x1070" reason="The text and the later screenshots say 0x1070; 109A is its address on the drive for two motors."/>
  <erratum id="set-point-caption" models="fdk-single" section="appendix 4" printed="The data of the write to 0x11C0 is captioned position feedback" correction="Position set-point" reason="The heading of the example and the address are those of the set-point."/>
  <erratum id="two-motors" models="fdk-single" section="appendix 4" printed="Several passages speak of a left and a right motor" correction="There is one motor" reason="The appendix is for the single drive only; the passages repeat appendix 3."/>

  <!-- Chapter 2 is common to both drives, but its examples use the addresses of the one for two motors. -->
  <examples models="fdk-dual" section="2.5.1">
    <example id="read-two-words">
      <request printed="01 03 10 00 00 02 CB" means="read Inputs Command0">
        <erratum bytes="01 03 10 00 00 02 C0 CB" reason="The table leaves the low byte of the CRC blank."/>
      </request>
      <reply printed="01 03 04 00 00 FF F1 7A 47" means="Inputs=0x0000 Command0=0xFFF1"/>
    </example>
  </examples>
  <examples models="fdk-dual" section="2.5.2">
    <example id="write-one-word">
      <request printed="01 06 10 5A 00 0A 2D 1E" means="write StartMode=0x000A"/>
      <reply printed="01 06 10 5A 00 0A 2D 1E" means="ok"/>
    </example>
  </examples>
  <examples models="fdk-dual" section="2.5.3">
    <example id="write-32-bits">
      <request printed="01 10 11 56 00 02 00 04 56 78 12 34 2A 0F" means="write BlockRightPositionSet=0x12345678">
        <erratum bytes="01 10 11 56 00 02 04 56 78 12 34 2A 0F" reason="The byte count is printed as two bytes. The frame layout gives it one, and the printed CRC fits one."/>
      </request>
      <reply printed="01 10 11 56 00 02 A4 E4" means="ok"/>
    </example>
    <example id="write-two-words" note="The manual supposes two 16-bit registers here, to contrast the word order.">
      <request printed="01 10 11 56 00 02 00 04 12 34 56 78 CD DD" means="write @0x1156=0x1234 @0x1157=0x5678">
        <erratum bytes="01 10 11 56 00 02 04 12 34 56 78 CD DD" reason="The byte count is printed as two bytes. The frame layout gives it one, and the printed CRC fits one."/>
      </request>
      <reply printed="01 10 11 56 00 02 A4 E4" means="ok"/>
    </example>
  </examples>
  <examples models="fdk-single" section="appendix 1">
    <example id="write-unlisted" note="No table lists this address.">
      <request printed="01 06 10 68 00 64 0D 3D" means="write @0x1068=100"/>
      <reply printed="01 06 10 68 00 64 0D 3D" means="ok"/>
    </example>
    <example id="set-speed">
      <request printed="01 06 12 B0 00 64 8C BE" means="write SpeedSet=100rpm"/>
    </example>
    <example id="read-current">
      <request printed="01 03 12 9F 00 01 B1 5C" means="read Current"/>
    </example>
    <example id="read-bus-voltage">
      <request printed="01 03 12 AF 00 01 B1 53" means="read BusVoltage">
        <erratum bytes="01 03 12 A6 00 01 61 51" reason="The frame reads Command1 at 0x12AF. The text and appendix 2 put the voltage at 0x12A6."/>
      </request>
    </example>
    <example id="read-speed">
      <request printed="01 03 12 9E 00 01 E0 9C" means="read Speed"/>
    </example>
    <example id="set-current">
      <request printed="01 03 12 B1 00 01 D1 55" means="write CurrentSet=1A">
        <erratum bytes="01 06 12 B1 00 0A 5C 92" reason="The frame is a read. The text writes 1 A, as the same example for two motors does."/>
      </request>
    </example>
  </examples>
  <examples models="fdk-dual" section="appendix 1">
    <example id="write-unlisted" note="No table lists this address.">
      <request printed="01 06 10 68 00 64 0D 3D" means="write @0x1068=100"/>
      <reply printed="01 06 10 68 00 64 0D 3D" means="ok"/>
    </example>
    <example id="set-left-speed">
      <request printed="01 06 10 0D 00 64 1D 22" means="write LeftSpeedSet=100rpm"/>
    </example>
    <example id="read-left-current">
      <request printed="01 03 10 0E 00 01 E1 09" means="read LeftCurrent"/>
    </example>
    <example id="read-bus-voltage">
      <request printed="01 03 10 14 00 01 C0 CE" means="read BusVoltage"/>
    </example>
    <example id="read-left-speed">
      <request printed="01 03 10 0C 00 01 40 C9" means="read LeftSpeed"/>
    </example>
    <example id="set-left-current">
      <request printed="01 06 10 0F 00 0A 3D 0E" means="write LeftCurrentSet=1A"/>
    </example>
  </examples>
  <examples models="fdk-dual" section="appendix 3">
    <example id="read-block">
      <request printed="01 03 11 EA 00 0C 61 07" means="read BlockLeftPosition BlockRightPosition BlockLeftSpeed BlockRightSpeed BlockLeftCurrent BlockRightCurrent BlockLeftStatus BlockRightStatus BlockLeftFaults BlockRightFaults"/>
      <reply printed="01 03 18 74 87 00 AD E3 B3 00 3D 00 64 FF 38 00 03 FF FE 00 8B 00 8B 00 00 00 00 A7 53" means="BlockLeftPosition=0x00AD7487 BlockRightPosition=0x003DE3B3 BlockLeftSpeed=100rpm BlockRightSpeed=-200rpm BlockLeftCurrent=0.3A BlockRightCurrent=-0.2A BlockLeftStatus=0x008B BlockRightStatus=0x008B BlockLeftFaults=0 BlockRightFaults=0">
        <erratum bytes="01 03 18 74 87 00 AD E3 B3 00 3D 00 64 FF 38 00 03 FF FE 00 8B 00 8B 00 00 00 00 4A 20" reason="The CRC does not fit the data, which agrees with the stated values."/>
      </reply>
    </example>
    <example id="write-positions" note="The text gives the negative value as 0xEF92ABCD.">
      <request printed="01 10 11 EA 00 04 08 12 34 56 78 AB CD EF 92 35 E1" means="write BlockLeftPosition=0x56781234 BlockRightPosition=-275600435"/>
    </example>
    <example id="write-set-points" note="The text gives the negative value as 0xCCDDAABB.">
      <request printed="01 10 11 54 00 04 08 AA BB CC DD EE FF 22 33 9A 1A" means="write BlockLeftPositionSet=-857888069 BlockRightPositionSet=0x2233EEFF"/>
    </example>
    <example id="speed-mode">
      <request printed="01 10 11 52 00 02 04 00 01 01 F4 E6 CD" means="write WorkMode=Speed ModeMaxSpeed=500rpm"/>
    </example>
    <example id="enable">
      <request printed="01 06 10 5A 00 0A 2D 1E" means="write StartMode=Run" times="2"/>
    </example>
    <example id="disable">
      <request printed="01 06 10 5A 00 01 6C D9" means="write StartMode=Stop" times="3"/>
    </example>
    <example id="speeds-forward">
      <request printed="01 10 11 5C 00 02 04 00 64 00 32 9C F6" means="write BlockLeftSpeedSet=100rpm BlockRightSpeedSet=50rpm">
        <erratum bytes="01 10 11 5C 00 02 04 00 64 00 32 F6 9C" reason="The two bytes of the CRC are swapped."/>
      </request>
    </example>
    <example id="speeds-reverse">
      <request printed="01 10 11 5C 00 02 04 FF 9C FF CE C8 06" means="write BlockLeftSpeedSet=-100rpm BlockRightSpeedSet=-50rpm">
        <erratum bytes="01 10 11 5C 00 02 04 FF 9C FF CE 06 C8" reason="The two bytes of the CRC are swapped."/>
      </request>
    </example>
    <example id="read-speeds">
      <request printed="01 03 11 EE 00 02 A1 02" means="read BlockLeftSpeed BlockRightSpeed"/>
      <reply printed="01 03 04 FF 9C FF CE 74 9D" means="BlockLeftSpeed=-100rpm BlockRightSpeed=-50rpm">
        <erratum bytes="01 03 04 FF 9C FF CE CA 6D" reason="The CRC does not fit the data, which agrees with the stated values."/>
      </reply>
    </example>
    <example id="mixed-mode">
      <request printed="01 10 11 52 00 02 04 00 04 01 F4 F6 CC" means="write WorkMode=Mixed ModeMaxSpeed=500rpm"/>
    </example>
    <example id="mixed-straight">
      <request printed="01 10 11 5E 00 02 04 00 32 00 00 16 80" means="write BlockThrottle=50 BlockOffset=0"/>
    </example>
    <example id="mixed-turn">
      <request printed="01 10 11 5E 00 02 04 00 32 00 14 16 8F" means="write BlockThrottle=50 BlockOffset=20"/>
    </example>
    <example id="read-mixed-speeds">
      <request printed="01 03 11 EE 00 02 A1 02" means="read BlockLeftSpeed BlockRightSpeed"/>
      <reply printed="01 03 04 00 23 FF F1 74 8D" means="BlockLeftSpeed=35rpm BlockRightSpeed=-15rpm">
        <erratum bytes="01 03 04 00 23 FF F1 8B 8D" reason="The CRC does not fit the data, which agrees with the stated values."/>
      </reply>
    </example>
  </examples>
  <examples models="fdk-single" section="appendix 4">
    <example id="read-block" note="The text gives the negative value as 0xCE42.">
      <request printed="01 03 11 9E 00 0C 21 1D" means="read BlockPosition BlockSpeed BlockCurrent BlockFaults BlockStatus BlockBusVoltage BlockDriveTemperature BlockInputs BlockOutputs BlockAnalog1 Faults3"/>
      <reply printed="01 03 18 DE EB 00 2F 03 E8 00 06 00 00 80 8B 00 30 00 1F 00 0F 00 0C CE 42 00 00 61 7D" means="BlockPosition=0x002FDEEB BlockSpeed=1000rpm BlockCurrent=0.6A BlockFaults=0 BlockStatus=0x808B BlockBusVoltage=48V BlockDriveTemperature=31degC BlockInputs=0x000F BlockOutputs=0x000C BlockAnalog1=-12734 Faults3=0"/>
    </example>
    <example id="write-position">
      <request printed="01 10 11 9E 00 02 04 11 11 22 22 76 9F" means="write BlockPosition=0x22221111"/>
      <reply printed="01 10 11 9E 00 02 25 1A" means="ok"/>
    </example>
    <example id="write-ramps">
      <request printed="01 10 11 C2 00 04 08 AA AA BB BB CC CC DD DD 69 D6" means="write BlockAcceleration=0xBBBBBAAAA BlockDeceleration=0xDDDDCCCC">
        <erratum means="write BlockAcceleration=0xBBBBAAAA BlockDeceleration=0xDDDDCCCC" reason="The text gives nine digits, which 32 bits cannot hold."/>
      </request>
      <reply printed="01 10 11 C2 00 04 65 0A" means="ok"/>
    </example>
    <example id="write-position-again">
      <request printed="01 10 11 9E 00 02 04 12 34 56 78 C0 2B" means="write BlockPosition=0x56781234"/>
    </example>
    <example id="write-set-point" note="The text gives the negative value as 0xCCDDAABB.">
      <request printed="01 10 11 C0 00 02 04 AA BB CC DD FB 0B" means="write BlockPositionSet=-857888069"/>
    </example>
    <example id="speed-mode">
      <request printed="01 10 11 BE 00 02 04 00 01 01 F4 E8 D0" means="write WorkMode=Speed ModeMaxSpeed=500rpm"/>
    </example>
    <example id="enable">
      <request printed="01 06 10 12 00 0A AD 08" means="write StartMode=Run"/>
    </example>
    <example id="disable">
      <request printed="01 06 10 12 00 01 EC CF" means="write StartMode=Stop" times="2"/>
    </example>
    <example id="speed-forward">
      <request printed="01 06 11 C6 00 64 6D 20" means="write BlockSpeedSet=100rpm"/>
    </example>
    <example id="speed-reverse">
      <request printed="01 06 11 C6 FF 9C 2D 52" means="write BlockSpeedSet=-100rpm"/>
    </example>
    <example id="read-block-speed">
      <request printed="01 03 11 A0 00 01 81 14" means="read BlockSpeed"/>
      <reply printed="01 03 02 FF 9C F9 DD" means="BlockSpeed=-100rpm"/>
    </example>
  </examples>

  <conversion id="current-set" models="fdk-single" register="CurrentSet" value="1A" raw="10" section="appendix 1"/>
  <conversion id="speed-set" models="fdk-single" register="SpeedSet" value="100rpm" raw="100" section="appendix 1"/>
  <conversion id="current" models="fdk-single" register="BlockCurrent" value="0.6A" raw="6" section="appendix 4"/>
  <conversion id="bus-voltage" models="fdk-single" register="BlockBusVoltage" value="48V" raw="48" section="appendix 4"/>
  <conversion id="current-set" models="fdk-dual" register="LeftCurrentSet" value="1A" raw="10" section="appendix 1"/>
  <conversion id="speed-set" models="fdk-dual" register="LeftSpeedSet" value="100rpm" raw="100" section="appendix 1"/>
  <conversion id="left-current" models="fdk-dual" register="BlockLeftCurrent" value="0.3A" raw="3" section="appendix 3"/>
  <conversion id="right-current" models="fdk-dual" register="BlockRightCurrent" value="-0.2A" raw="-2" section="appendix 3"/>

  <safety models="fdk-single" moving="abs(Speed) > 2" ramp-time="abs(SpeedSet) / max(min(Acceleration, Deceleration), 1)" alarm="Faults != 0 or Command1.EmergencyStop">
    <stop>
      <send means="write StartMode=Stop"/>
    </stop>
    <hold>
      <send means="write StartMode=Stop"/>
    </hold>
  </safety>
  <safety models="fdk-dual" moving="abs(LeftSpeed) > 2 or abs(RightSpeed) > 2" ramp-time="max(abs(LeftSpeedSet), abs(RightSpeedSet)) / max(min(Acceleration, Deceleration), 1)"
          alarm="LeftFaults != 0x4000 * LeftFaults.DriveHotWarning or RightFaults != 0x4000 * RightFaults.DriveHotWarning or Command1.EmergencyStop">
    <stop>
      <send means="write StartMode=Stop"/>
    </stop>
    <hold>
      <send means="write StartMode=Stop"/>
    </hold>
  </safety>

  <!-- The set-points are those that the appendices have a controller write while it drives. -->
  <!-- Both appendices first change a parameter for the speed loop, in a figure that the text lacks. -->
  <procedure id="speed-loop" models="fdk-single" title="The speed loop runs at 100 and then -100 rpm" section="appendix 4">
    <require that="SpeedOptions.SpeedUnit != TenthsBit" reason="speeds are set to 0.1 rpm"/>
    <send means="write StartMode=Stop"/>
    <send means="write BlockSpeedSet=0"/>
    <send means="write WorkMode=Speed ModeMaxSpeed=500"/>
    <send means="write StartMode=Run"/>
    <send means="write BlockSpeedSet=100"/>
    <expect that="near(BlockSpeed, 100, 5)" within="5s"/>
    <expect that="Status.ServoOn and Status.Running and not Status.ZeroSpeed"/>
    <expect that="BlockStatus == Status" within="2s"/>
    <send means="write BlockSpeedSet=-100"/>
    <expect that="near(BlockSpeed, -100, 5) and near(Speed, -100, 5)" within="5s"/>
    <send means="write StartMode=Stop"/>
    <expect that="near(Speed, 0, 2) and near(BlockSpeed, 0, 2) and not Status.Running" within="5s"/>
  </procedure>
  <procedure id="speed-loop" models="fdk-dual" title="The speed loop runs at 100 and 50, then -100 and -50 rpm" section="appendix 3">
    <require that="SpecialFunctions.SerialControl == 1" reason="serial control is switched off"/>
    <require that="SpeedOptions.SpeedUnit != TenthsBit" reason="speeds are set to 0.1 rpm"/>
    <send means="write StartMode=Stop"/>
    <send means="write BlockLeftSpeedSet=0 BlockRightSpeedSet=0"/>
    <send means="write WorkMode=Speed ModeMaxSpeed=500"/>
    <send means="write StartMode=Run"/>
    <send means="write BlockLeftSpeedSet=100 BlockRightSpeedSet=50"/>
    <expect that="near(BlockLeftSpeed, 100, 5) and near(BlockRightSpeed, 50, 5)" within="5s"/>
    <expect that="LeftStatus.Running and RightStatus.Running"/>
    <expect that="BlockLeftStatus == LeftStatus and BlockRightStatus == RightStatus" within="2s"/>
    <send means="write BlockLeftSpeedSet=-100 BlockRightSpeedSet=-50"/>
    <expect that="near(BlockLeftSpeed, -100, 5) and near(BlockRightSpeed, -50, 5)" within="5s"/>
    <expect that="near(LeftSpeed, -100, 5) and near(RightSpeed, -50, 5)" within="5s"/>
    <send means="write StartMode=Stop"/>
    <expect that="near(LeftSpeed, 0, 2) and near(RightSpeed, 0, 2)" within="5s"/>
    <expect that="near(BlockLeftSpeed, 0, 2) and near(BlockRightSpeed, 0, 2)" within="1s"/>
  </procedure>
  <procedure id="mixed-mode" models="fdk-dual" title="Mixed mode gives 25 and -25 rpm, then 35 and -15 rpm" section="appendix 3">
    <require that="SpecialFunctions.SerialControl == 1" reason="serial control is switched off"/>
    <require that="SpeedOptions.SpeedUnit != TenthsBit" reason="speeds are set to 0.1 rpm"/>
    <send means="write StartMode=Stop"/>
    <send means="write BlockThrottle=0 BlockOffset=0"/>
    <send means="write WorkMode=Mixed ModeMaxSpeed=500"/>
    <send means="write StartMode=Run"/>
    <send means="write BlockThrottle=50 BlockOffset=0"/>
    <expect that="near(BlockLeftSpeed, 25, 2) and near(BlockRightSpeed, -25, 2)" within="5s"/>
    <send means="write BlockThrottle=50 BlockOffset=20"/>
    <expect that="near(BlockLeftSpeed, 35, 2) and near(BlockRightSpeed, -15, 2)" within="5s"/>
    <send means="write StartMode=Stop"/>
    <expect that="near(LeftSpeed, 0, 2) and near(RightSpeed, 0, 2)" within="5s"/>
  </procedure>
  <procedure id="mixed-formula" models="fdk-dual" title="Throttle 100 and offset 20 of 2000 rpm give 240 and -160 rpm" section="appendix 3">
    <require that="SpecialFunctions.SerialControl == 1" reason="serial control is switched off"/>
    <require that="SpeedOptions.SpeedUnit != TenthsBit" reason="speeds are set to 0.1 rpm"/>
    <send means="write StartMode=Stop"/>
    <send means="write BlockThrottle=100 BlockOffset=20"/>
    <send means="write WorkMode=Mixed ModeMaxSpeed=2000"/>
    <send means="write StartMode=Run"/>
    <expect that="near(BlockLeftSpeed, 240, 5) and near(BlockRightSpeed, -160, 5)" within="5s"/>
    <send means="write StartMode=Stop"/>
    <expect that="near(LeftSpeed, 0, 2) and near(RightSpeed, 0, 2)" within="5s"/>
  </procedure>
  <procedure id="speed-limit" models="fdk-single" title="MaxSpeed caps the speed loop" section="appendix 2">
    <require that="SpeedOptions.SpeedUnit != TenthsBit" reason="speeds are set to 0.1 rpm"/>
    <send means="write StartMode=Stop"/>
    <send means="write BlockSpeedSet=100"/>
    <send means="write WorkMode=Speed ModeMaxSpeed=50"/>
    <send means="write StartMode=Run"/>
    <wait time="1s"/>
    <expect that="near(Speed, 50, 5)" within="5s"/>
    <send means="write StartMode=Stop"/>
  </procedure>
  <procedure id="zero-clamp" models="fdk-single" title="ZeroClamp holds an enabled drive still" section="appendix 4">
    <require that="SpeedOptions.SpeedUnit != TenthsBit" reason="speeds are set to 0.1 rpm"/>
    <send means="write StartMode=Stop"/>
    <send means="write BlockCommand0=ZeroClamp"/>
    <send means="write BlockSpeedSet=100"/>
    <send means="write WorkMode=Speed ModeMaxSpeed=500"/>
    <send means="write StartMode=Run"/>
    <wait time="500ms"/>
    <expect that="near(Speed, 0, 2)"/>
    <send means="write BlockCommand0=0"/>
    <expect that="near(Speed, 100, 5)" within="5s"/>
    <send means="write StartMode=Stop"/>
  </procedure>
  <procedure id="absolute-set-point" models="fdk-single" title="With source 2 the position follows its set-point" section="appendix 4">
    <require that="Gear0Numerator == GearDenominator" reason="the electronic gear is not 1:1"/>
    <send means="write StartMode=Stop"/>
    <send means="write Command0=0"/>
    <send means="write PositionSource=SetPointAbsolute"/>
    <send means="write WorkMode=Position ModeMaxSpeed=100"/>
    <send means="write BlockPosition=0"/>
    <send means="write BlockPositionSet=0"/>
    <send means="write StartMode=Run"/>
    <send means="write BlockPositionSet=5000"/>
    <expect that="near(Position, 5000, 20)" within="5s"/>
    <expect that="Status.PositionReached" within="2s"/>
    <send means="write StartMode=Stop"/>
  </procedure>
  <procedure id="relative-set-point" models="fdk-single" title="With source 9 each edge of Trigger moves by the set-point" section="appendix 4">
    <require that="Gear0Numerator == GearDenominator" reason="the electronic gear is not 1:1"/>
    <send means="write StartMode=Stop"/>
    <send means="write Command0=0"/>
    <send means="write PositionSource=SetPointRelative"/>
    <send means="write WorkMode=Position ModeMaxSpeed=100"/>
    <send means="write BlockPosition=0"/>
    <send means="write BlockPositionSet=0"/>
    <send means="write StartMode=Run"/>
    <send means="write BlockPositionSet=2000"/>
    <wait time="500ms"/>
    <expect that="near(Position, 0, 20)"/>
    <send means="write BlockCommand0=Trigger"/>
    <expect that="near(Position, 2000, 20)" within="5s"/>
    <send means="write BlockCommand0=0"/>
    <send means="write BlockCommand0=Trigger"/>
    <expect that="near(Position, 4000, 20)" within="5s"/>
    <send means="write StartMode=Stop"/>
  </procedure>
  <procedure id="stored-absolute" models="fdk-single" title="With source 4 Trigger moves to the selected stored position" section="appendix 4">
    <require that="Gear0Numerator == GearDenominator" reason="the electronic gear is not 1:1"/>
    <send means="write StartMode=Stop"/>
    <send means="write Command0=0"/>
    <send means="write PositionSource=StoredAbsolute"/>
    <send means="write WorkMode=Position ModeMaxSpeed=100"/>
    <send means="write BlockPosition=0"/>
    <send means="write BlockPositionSet=0"/>
    <send means="write Stored1Position=3000"/>
    <send means="write Stored5Position=-2000"/>
    <send means="write StartMode=Run"/>
    <send means="write BlockCommand0=PositionSelect:1"/>
    <send means="write BlockCommand0=PositionSelect:1+Trigger"/>
    <expect that="near(Position, 3000, 20)" within="5s"/>
    <send means="write BlockCommand0=PositionSelect:5"/>
    <send means="write BlockCommand0=PositionSelect:5+Trigger"/>
    <expect that="near(Position, -2000, 20)" within="5s"/>
    <send means="write StartMode=Stop"/>
  </procedure>
  <procedure id="stored-relative" models="fdk-single" title="With source 3 Trigger moves by the stored position, once for each edge" section="appendix 4">
    <require that="Gear0Numerator == GearDenominator" reason="the electronic gear is not 1:1"/>
    <send means="write StartMode=Stop"/>
    <send means="write Command0=0"/>
    <send means="write PositionSource=StoredRelative"/>
    <send means="write WorkMode=Position ModeMaxSpeed=100"/>
    <send means="write BlockPosition=0"/>
    <send means="write BlockPositionSet=0"/>
    <send means="write Stored0Position=1500"/>
    <send means="write StartMode=Run"/>
    <send means="write BlockCommand0=Trigger"/>
    <expect that="near(Position, 1500, 20)" within="5s"/>
    <send means="write BlockCommand0=Trigger"/>
    <wait time="500ms"/>
    <expect that="near(Position, 1500, 20)"/>
    <send means="write BlockCommand0=0"/>
    <send means="write BlockCommand0=Trigger"/>
    <expect that="near(Position, 3000, 20)" within="5s"/>
    <send means="write StartMode=Stop"/>
  </procedure>
  <procedure id="position-copies" models="fdk-single" title="The block repeats the position, and writing 0 zeroes it" section="appendix 2">
    <send means="write StartMode=Stop"/>
    <send means="write BlockPosition=-70000"/>
    <expect that="near(Position, -70000, 20) and near(BlockPosition, Position, 20)" within="2s"/>
    <send means="write Position=0"/>
    <expect that="near(Position, 0, 20) and near(BlockPosition, Position, 20)" within="2s"/>
  </procedure>
  <procedure id="clear-error" models="fdk-single" title="ClearError copies the position to the set-point in mode 0 and zeroes both in mode 2" section="appendix 4">
    <send means="write StartMode=Stop"/>
    <send means="write Command0=0"/>
    <send means="write PositionSource=SetPointAbsolute"/>
    <send means="write WorkMode=Position ModeMaxSpeed=100"/>
    <send means="write ClearMode=SetPointFromFeedback"/>
    <send means="write BlockPosition=70000"/>
    <expect that="near(Position, 70000, 20)"/>
    <send means="write BlockCommand0=ClearError"/>
    <expect that="near(PositionSet, 70000, 20)" within="1s"/>
    <send means="write BlockCommand0=0"/>
    <send means="write ClearMode=ZeroBoth"/>
    <send means="write BlockCommand0=ClearError"/>
    <expect that="near(Position, 0, 20) and PositionSet == 0" within="1s"/>
    <send means="write BlockCommand0=0"/>
  </procedure>
  <procedure id="speed-limit" models="fdk-dual" title="MaxSpeed caps the speed loop" section="appendix 2">
    <require that="SpecialFunctions.SerialControl == 1" reason="serial control is switched off"/>
    <require that="SpeedOptions.SpeedUnit != TenthsBit" reason="speeds are set to 0.1 rpm"/>
    <send means="write StartMode=Stop"/>
    <send means="write BlockLeftSpeedSet=100 BlockRightSpeedSet=100"/>
    <send means="write WorkMode=Speed ModeMaxSpeed=50"/>
    <send means="write StartMode=Run"/>
    <wait time="1s"/>
    <expect that="near(LeftSpeed, 50, 5) and near(RightSpeed, 50, 5)" within="5s"/>
    <send means="write StartMode=Stop"/>
  </procedure>
  <procedure id="zero-clamp" models="fdk-dual" title="ZeroClamp holds an enabled drive still" section="appendix 3">
    <require that="SpecialFunctions.SerialControl == 1" reason="serial control is switched off"/>
    <require that="SpeedOptions.SpeedUnit != TenthsBit" reason="speeds are set to 0.1 rpm"/>
    <send means="write StartMode=Stop"/>
    <send means="write BlockCommand0=ZeroClamp"/>
    <send means="write BlockLeftSpeedSet=100 BlockRightSpeedSet=100"/>
    <send means="write WorkMode=Speed ModeMaxSpeed=500"/>
    <send means="write StartMode=Run"/>
    <wait time="500ms"/>
    <expect that="near(LeftSpeed, 0, 2) and near(RightSpeed, 0, 2)"/>
    <send means="write BlockCommand0=0"/>
    <expect that="near(LeftSpeed, 100, 5) and near(RightSpeed, 100, 5)" within="5s"/>
    <send means="write StartMode=Stop"/>
  </procedure>
  <procedure id="absolute-set-point" models="fdk-dual" title="With source 2 the position follows its set-point" section="appendix 3">
    <require that="SpecialFunctions.SerialControl == 1" reason="serial control is switched off"/>
    <require that="Gear0Numerator == GearDenominator" reason="the electronic gear is not 1:1"/>
    <send means="write StartMode=Stop"/>
    <send means="write Command0=0"/>
    <send means="write PositionSource=SetPointAbsolute"/>
    <send means="write WorkMode=Position ModeMaxSpeed=100"/>
    <send means="write BlockLeftPosition=0 BlockRightPosition=0"/>
    <send means="write BlockLeftPositionSet=0 BlockRightPositionSet=0"/>
    <send means="write StartMode=Run"/>
    <send means="write BlockLeftPositionSet=5000 BlockRightPositionSet=-3000"/>
    <expect that="near(LeftPosition, 5000, 20) and near(RightPosition, -3000, 20)" within="5s"/>
    <expect that="LeftStatus.PositionReached and RightStatus.PositionReached" within="2s"/>
    <send means="write StartMode=Stop"/>
  </procedure>
  <procedure id="relative-set-point" models="fdk-dual" title="With source 9 each edge of Trigger moves by the set-point" section="appendix 3">
    <require that="SpecialFunctions.SerialControl == 1" reason="serial control is switched off"/>
    <require that="Gear0Numerator == GearDenominator" reason="the electronic gear is not 1:1"/>
    <send means="write StartMode=Stop"/>
    <send means="write Command0=0"/>
    <send means="write PositionSource=SetPointRelative"/>
    <send means="write WorkMode=Position ModeMaxSpeed=100"/>
    <send means="write BlockLeftPosition=0 BlockRightPosition=0"/>
    <send means="write BlockLeftPositionSet=0 BlockRightPositionSet=0"/>
    <send means="write StartMode=Run"/>
    <send means="write BlockLeftPositionSet=2000 BlockRightPositionSet=-1000"/>
    <wait time="500ms"/>
    <expect that="near(LeftPosition, 0, 20) and near(RightPosition, 0, 20)"/>
    <send means="write BlockCommand0=Trigger"/>
    <expect that="near(LeftPosition, 2000, 20) and near(RightPosition, -1000, 20)" within="5s"/>
    <send means="write BlockCommand0=0"/>
    <send means="write BlockCommand0=Trigger"/>
    <expect that="near(LeftPosition, 4000, 20) and near(RightPosition, -2000, 20)" within="5s"/>
    <send means="write StartMode=Stop"/>
  </procedure>
  <procedure id="stored-absolute" models="fdk-dual" title="With source 4 Trigger moves to the selected stored position" section="appendix 3" settles="position-buffers">
    <require that="SpecialFunctions.SerialControl == 1" reason="serial control is switched off"/>
    <require that="Gear0Numerator == GearDenominator" reason="the electronic gear is not 1:1"/>
    <send means="write StartMode=Stop"/>
    <send means="write Command0=0"/>
    <send means="write PositionSource=StoredAbsolute"/>
    <send means="write WorkMode=Position ModeMaxSpeed=100"/>
    <send means="write BlockLeftPosition=0 BlockRightPosition=0"/>
    <send means="write BlockLeftPositionSet=0 BlockRightPositionSet=0"/>
    <!-- Either layout reads only slots that are written here, so a wrong one moves a short way too. -->
    <send means="write Left0Position=0"/>
    <send means="write Right0Position=0"/>
    <send means="write Left1Position=3000"/>
    <send means="write Right1Position=1000"/>
    <send means="write Left2Position=500"/>
    <send means="write Right2Position=500"/>
    <send means="write Left3Position=500"/>
    <send means="write Right3Position=500"/>
    <send means="write Left4Position=500"/>
    <send means="write Right4Position=500"/>
    <send means="write Left5Position=-2000"/>
    <send means="write Right5Position=-4000"/>
    <send means="write StartMode=Run"/>
    <send means="write BlockCommand0=PositionSelect:1"/>
    <send means="write BlockCommand0=PositionSelect:1+Trigger"/>
    <expect that="near(LeftPosition, 3000, 20) and near(RightPosition, 1000, 20)" within="5s"/>
    <send means="write BlockCommand0=PositionSelect:5"/>
    <send means="write BlockCommand0=PositionSelect:5+Trigger"/>
    <expect that="near(LeftPosition, -2000, 20) and near(RightPosition, -4000, 20)" within="5s"/>
    <send means="write StartMode=Stop"/>
  </procedure>
  <procedure id="stored-relative" models="fdk-dual" title="With source 3 Trigger moves by the stored position, once for each edge" section="appendix 3">
    <require that="SpecialFunctions.SerialControl == 1" reason="serial control is switched off"/>
    <require that="Gear0Numerator == GearDenominator" reason="the electronic gear is not 1:1"/>
    <send means="write StartMode=Stop"/>
    <send means="write Command0=0"/>
    <send means="write PositionSource=StoredRelative"/>
    <send means="write WorkMode=Position ModeMaxSpeed=100"/>
    <send means="write BlockLeftPosition=0 BlockRightPosition=0"/>
    <send means="write BlockLeftPositionSet=0 BlockRightPositionSet=0"/>
    <!-- Left slots 1 and 4 are where the other layout has the right slot 0. -->
    <send means="write Left0Position=1500"/>
    <send means="write Left1Position=1500"/>
    <send means="write Left4Position=1500"/>
    <send means="write Right0Position=1500"/>
    <send means="write StartMode=Run"/>
    <send means="write BlockCommand0=Trigger"/>
    <expect that="near(LeftPosition, 1500, 20) and near(RightPosition, 1500, 20)" within="5s"/>
    <send means="write BlockCommand0=Trigger"/>
    <wait time="500ms"/>
    <expect that="near(LeftPosition, 1500, 20) and near(RightPosition, 1500, 20)"/>
    <send means="write BlockCommand0=0"/>
    <send means="write BlockCommand0=Trigger"/>
    <expect that="near(LeftPosition, 3000, 20) and near(RightPosition, 3000, 20)" within="5s"/>
    <send means="write StartMode=Stop"/>
  </procedure>
  <procedure id="position-copies" models="fdk-dual" title="The block repeats the position, and writing 0 zeroes it" section="appendix 2">
    <require that="SpecialFunctions.SerialControl == 1" reason="serial control is switched off"/>
    <send means="write StartMode=Stop"/>
    <send means="write BlockLeftPosition=-70000"/>
    <expect that="near(LeftPosition, -70000, 20) and near(BlockLeftPosition, LeftPosition, 20)" within="2s"/>
    <send means="write LeftPosition=0"/>
    <expect that="near(LeftPosition, 0, 20) and near(BlockLeftPosition, LeftPosition, 20)" within="2s"/>
    <send means="write BlockRightPosition=-70000"/>
    <expect that="near(RightPosition, -70000, 20) and near(BlockRightPosition, RightPosition, 20)" within="2s"/>
    <send means="write RightPosition=0"/>
    <expect that="near(RightPosition, 0, 20) and near(BlockRightPosition, RightPosition, 20)" within="2s"/>
  </procedure>
  <procedure id="clear-error" models="fdk-dual" title="ClearError copies the position to the set-point in mode 0 and zeroes both in mode 2" section="appendix 3">
    <require that="SpecialFunctions.SerialControl == 1" reason="serial control is switched off"/>
    <send means="write StartMode=Stop"/>
    <send means="write Command0=0"/>
    <send means="write PositionSource=SetPointAbsolute"/>
    <send means="write WorkMode=Position ModeMaxSpeed=100"/>
    <send means="write ClearMode=SetPointFromFeedback"/>
    <send means="write BlockLeftPosition=70000 BlockRightPosition=-80000"/>
    <expect that="near(LeftPosition, 70000, 20) and near(RightPosition, -80000, 20)"/>
    <send means="write BlockCommand0=ClearError"/>
    <expect that="near(LeftPositionSet, 70000, 20) and near(RightPositionSet, -80000, 20)" within="1s"/>
    <send means="write BlockCommand0=0"/>
    <send means="write ClearMode=ZeroBoth"/>
    <send means="write BlockCommand0=ClearError"/>
    <expect that="near(LeftPosition, 0, 20) and LeftPositionSet == 0 and near(RightPosition, 0, 20) and RightPositionSet == 0" within="1s"/>
    <send means="write BlockCommand0=0"/>
  </procedure>
  <procedure id="ramp-pairs" models="fdk-dual" title="Whether the ramp at 0x1158 is the one of the speed loop" section="appendix 3" settles="ramp-pairs">
    <require that="SpecialFunctions.SerialControl == 1" reason="serial control is switched off"/>
    <send means="write Acceleration=1200"/>
    <send means="write MoveAcceleration=1500"/>
    <expect when="ramp-pairs=same" that="Acceleration == 1500"/>
    <expect when="ramp-pairs=separate" that="Acceleration == 1200"/>
  </procedure>

  <!-- The manual gives no encoder resolution, so a "turn" here is 10000 counts. It promises ramps for
       the speed loop only, and does not say how the other stops brake. -->
  <motion>
    <axis models="fdk-single" position="Position" speed="Speed" rpm="1" turn="10000" accuracy="10" unstated="turn flags" section="appendix 4"
          moving="not Status.ZeroSpeed" reached="Status.PositionReached" at-speed="Status.SpeedReached">
      <prepare>
        <require that="SpeedOptions.SpeedUnit != TenthsBit" reason="speeds are set to 0.1 rpm"/>
        <require that="Gear0Numerator == GearDenominator" reason="the electronic gear is not 1:1"/>
        <send means="write StartMode=Stop"/>
        <send means="write Command0=0"/>
      </prepare>
      <absolute speed="MoveSpeed">
        <prepare>
          <send means="write PositionSource=SetPointAbsolute"/>
          <send means="write WorkMode=Position ModeMaxSpeed={MoveSpeed}"/>
          <send means="write BlockPositionSet={Position}"/>
          <send means="write StartMode=Run"/>
        </prepare>
        <send means="write PositionSet={MoveTarget}"/>
      </absolute>
      <run speed="MoveSpeed" accel="MoveAccel" decel="MoveDecel">
        <prepare>
          <send means="write BlockSpeedSet=0"/>
          <send means="write ProfileType=2"/>
          <send means="write Acceleration={MoveAccel}"/>
          <send means="write Deceleration={MoveDecel}"/>
          <send means="write WorkMode=Speed ModeMaxSpeed=60"/>
          <send means="write StartMode=Run"/>
        </prepare>
        <send means="write BlockSpeedSet={MoveSpeed}"/>
      </run>
      <change id="speed-change" speed="MoveSpeed" accel="MoveAccel" decel="MoveDecel"><send means="write BlockSpeedSet={MoveSpeed}"/></change>
      <stop id="ramp-stop" decel="MoveDecel"><send means="write BlockSpeedSet=0"/></stop>
      <stop id="zero-clamp" braking="coast"><send means="write Command0=ZeroClamp"/></stop>
      <stop id="emergency-stop" braking="coast" section="appendix 2"><send means="write Command1=EmergencyStop"/></stop>
      <stop id="disable" braking="coast"><send means="write StartMode=Stop"/></stop>
      <clear><send means="write StartMode=Stop"/><send means="write PositionSet=0"/><send means="write Position=0"/></clear>
      <place><send means="write StartMode=Stop"/><send means="write PositionSet={MoveTarget}"/><send means="write Position={MoveTarget}"/></place>
      <case id="jog" title="Each jog bit turns the motor its own way while it is set" section="appendix 2" needs="free-shaft" unstated="true">
        <send means="write BlockSpeedSet=0"/>
        <send means="write WorkMode=Speed ModeMaxSpeed=60"/>
        <send means="write StartMode=Run"/>
        <send means="write Command1=JogForward"/>
        <runs direction="1"/>
        <send means="write Command1=0"/>
        <stops braking="coast"/>
        <send means="write Command1=JogReverse"/>
        <runs direction="-1"/>
        <send means="write Command1=0"/>
        <stops braking="coast"/>
      </case>
      <case id="limit-bits" title="Each limit bit stops a run in its direction" section="appendix 2" unstated="true">
        <use way="run"/>
        <runs speed="60" accel="MoveAccel"/>
        <send means="write Command1=ForwardLimit"/>
        <stops braking="coast"/>
        <use way="run" speed="-60"/>
        <runs speed="-60" accel="MoveAccel"/>
        <send means="write Command1=ReverseLimit"/>
        <stops braking="coast"/>
      </case>
      <case id="inverted" title="InvertCommand reverses the speed set-point" section="appendix 2" unstated="true">
        <send means="write Command1=InvertCommand"/>
        <use way="run"/>
        <runs direction="-1"/>
        <use way="disable"/>
        <stops braking="coast"/>
      </case>
    </axis>
    <axis models="fdk-dual" id="left" position="LeftPosition" speed="LeftSpeed" rpm="1" turn="10000" accuracy="10" unstated="turn flags" section="appendix 3"
          moving="not LeftStatus.ZeroSpeed" reached="LeftStatus.PositionReached" at-speed="LeftStatus.SpeedReached">
      <prepare>
        <require that="SpecialFunctions.SerialControl == 1" reason="serial control is switched off"/>
        <require that="SpeedOptions.SpeedUnit != TenthsBit" reason="speeds are set to 0.1 rpm"/>
        <require that="Gear0Numerator == GearDenominator" reason="the electronic gear is not 1:1"/>
        <send means="write StartMode=Stop"/>
        <send means="write Command0=0"/>
      </prepare>
      <absolute speed="MoveSpeed">
        <prepare>
          <send means="write PositionSource=SetPointAbsolute"/>
          <send means="write WorkMode=Position ModeMaxSpeed={MoveSpeed}"/>
          <send means="write BlockLeftPositionSet={LeftPosition} BlockRightPositionSet={RightPosition}"/>
          <send means="write StartMode=Run"/>
        </prepare>
        <send means="write LeftPositionSet={MoveTarget}"/>
      </absolute>
      <run speed="MoveSpeed" accel="MoveAccel" decel="MoveDecel">
        <prepare>
          <send means="write BlockLeftSpeedSet=0 BlockRightSpeedSet=0"/>
          <send means="write ProfileType=2"/>
          <send means="write Acceleration={MoveAccel}"/>
          <send means="write Deceleration={MoveDecel}"/>
          <send means="write WorkMode=Speed ModeMaxSpeed=60"/>
          <send means="write StartMode=Run"/>
        </prepare>
        <send means="write BlockLeftSpeedSet={MoveSpeed} BlockRightSpeedSet=0"/>
      </run>
      <change id="speed-change" speed="MoveSpeed" accel="MoveAccel" decel="MoveDecel"><send means="write BlockLeftSpeedSet={MoveSpeed} BlockRightSpeedSet=0"/></change>
      <stop id="ramp-stop" decel="MoveDecel"><send means="write BlockLeftSpeedSet=0 BlockRightSpeedSet=0"/></stop>
      <stop id="zero-clamp" braking="coast"><send means="write Command0=ZeroClamp"/></stop>
      <stop id="emergency-stop" braking="coast" section="appendix 2"><send means="write Command1=EmergencyStop"/></stop>
      <stop id="disable" braking="coast"><send means="write StartMode=Stop"/></stop>
      <clear><send means="write StartMode=Stop"/><send means="write LeftPositionSet=0"/><send means="write LeftPosition=0"/></clear>
      <place><send means="write StartMode=Stop"/><send means="write LeftPositionSet={MoveTarget}"/><send means="write LeftPosition={MoveTarget}"/></place>
      <case id="jog" title="Each jog bit turns the motor its own way while it is set" section="appendix 2" needs="free-shaft" unstated="true">
        <send means="write BlockLeftSpeedSet=0 BlockRightSpeedSet=0"/>
        <send means="write WorkMode=Speed ModeMaxSpeed=60"/>
        <send means="write StartMode=Run"/>
        <send means="write Command1=JogForward"/>
        <runs direction="1"/>
        <send means="write Command1=0"/>
        <stops braking="coast"/>
        <send means="write Command1=JogReverse"/>
        <runs direction="-1"/>
        <send means="write Command1=0"/>
        <stops braking="coast"/>
      </case>
      <case id="limit-bits" title="Each limit bit stops a run in its direction" section="appendix 2" unstated="true">
        <use way="run"/>
        <runs speed="60" accel="MoveAccel"/>
        <send means="write Command1=ForwardLimit"/>
        <stops braking="coast"/>
        <use way="run" speed="-60"/>
        <runs speed="-60" accel="MoveAccel"/>
        <send means="write Command1=ReverseLimit"/>
        <stops braking="coast"/>
      </case>
      <case id="inverted" title="InvertCommand reverses the speed set-point" section="appendix 2" unstated="true">
        <send means="write Command1=InvertCommand"/>
        <use way="run"/>
        <runs direction="-1"/>
        <use way="disable"/>
        <stops braking="coast"/>
      </case>
    </axis>
    <axis models="fdk-dual" id="right" position="RightPosition" speed="RightSpeed" rpm="1" turn="10000" accuracy="10" unstated="turn flags" section="appendix 3"
          moving="not RightStatus.ZeroSpeed" reached="RightStatus.PositionReached" at-speed="RightStatus.SpeedReached">
      <prepare>
        <require that="SpecialFunctions.SerialControl == 1" reason="serial control is switched off"/>
        <require that="SpeedOptions.SpeedUnit != TenthsBit" reason="speeds are set to 0.1 rpm"/>
        <require that="Gear0Numerator == GearDenominator" reason="the electronic gear is not 1:1"/>
        <send means="write StartMode=Stop"/>
        <send means="write Command0=0"/>
      </prepare>
      <absolute speed="MoveSpeed">
        <prepare>
          <send means="write PositionSource=SetPointAbsolute"/>
          <send means="write WorkMode=Position ModeMaxSpeed={MoveSpeed}"/>
          <send means="write BlockLeftPositionSet={LeftPosition} BlockRightPositionSet={RightPosition}"/>
          <send means="write StartMode=Run"/>
        </prepare>
        <send means="write RightPositionSet={MoveTarget}"/>
      </absolute>
      <run speed="MoveSpeed" accel="MoveAccel" decel="MoveDecel">
        <prepare>
          <send means="write BlockLeftSpeedSet=0 BlockRightSpeedSet=0"/>
          <send means="write ProfileType=2"/>
          <send means="write Acceleration={MoveAccel}"/>
          <send means="write Deceleration={MoveDecel}"/>
          <send means="write WorkMode=Speed ModeMaxSpeed=60"/>
          <send means="write StartMode=Run"/>
        </prepare>
        <send means="write BlockLeftSpeedSet=0 BlockRightSpeedSet={MoveSpeed}"/>
      </run>
      <change id="speed-change" speed="MoveSpeed" accel="MoveAccel" decel="MoveDecel"><send means="write BlockLeftSpeedSet=0 BlockRightSpeedSet={MoveSpeed}"/></change>
      <stop id="ramp-stop" decel="MoveDecel"><send means="write BlockLeftSpeedSet=0 BlockRightSpeedSet=0"/></stop>
      <stop id="zero-clamp" braking="coast"><send means="write Command0=ZeroClamp"/></stop>
      <stop id="emergency-stop" braking="coast" section="appendix 2"><send means="write Command1=EmergencyStop"/></stop>
      <stop id="disable" braking="coast"><send means="write StartMode=Stop"/></stop>
      <clear><send means="write StartMode=Stop"/><send means="write RightPositionSet=0"/><send means="write RightPosition=0"/></clear>
      <place><send means="write StartMode=Stop"/><send means="write RightPositionSet={MoveTarget}"/><send means="write RightPosition={MoveTarget}"/></place>
    </axis>
  </motion>

  <statements>
    <statement models="fdk-single" section="appendix 4" text="The speed loop runs at its set-point, in either direction" cases="behaviour/procedure/speed-loop motion/run motion/speed-change"/>
    <statement models="fdk-single" section="appendix 2" text="With profile 2 the speed loop follows the set acceleration and deceleration" cases="motion/run motion/ramp-stop"/>
    <statement models="fdk-single" section="appendix 4" text="ZeroClamp holds the speed at zero" cases="behaviour/procedure/zero-clamp motion/zero-clamp"/>
    <statement models="fdk-single" section="appendix 2" text="The emergency-stop bit stops the motor" cases="motion/emergency-stop"/>
    <statement models="fdk-single" section="appendix 4" text="StartMode 1 stops the motor, and 10 lets it run" cases="motion/disable"/>
    <statement models="fdk-single" section="appendix 4" text="With source 2 the position follows its set-point" cases="behaviour/procedure/absolute-set-point motion/absolute motion/rest"/>
    <statement models="fdk-single" section="appendix 2" text="The status shows zero speed, speed reached and position reached" cases="motion/move-flags motion/run-flags"/>
    <statement models="fdk-single" section="appendix 4" text="The position is a signed 32-bit count" cases="motion/across-zero motion/across-carry"/>
    <statement models="fdk-single" section="appendix 4" text="With source 4 Trigger moves to the selected stored position" cases="behaviour/procedure/stored-absolute"/>
    <statement models="fdk-dual" section="appendix 3" text="The speed loop runs at its set-point, in either direction" cases="behaviour/procedure/speed-loop motion/left/run motion/right/run motion/left/speed-change motion/right/speed-change"/>
    <statement models="fdk-dual" section="appendix 2" text="With profile 2 the speed loop follows the set acceleration and deceleration" cases="motion/left/run motion/right/run motion/left/ramp-stop motion/right/ramp-stop"/>
    <statement models="fdk-dual" section="appendix 3" text="ZeroClamp holds the speed at zero" cases="behaviour/procedure/zero-clamp motion/left/zero-clamp motion/right/zero-clamp"/>
    <statement models="fdk-dual" section="appendix 2" text="The emergency-stop bit stops the motor" cases="motion/left/emergency-stop motion/right/emergency-stop"/>
    <statement models="fdk-dual" section="appendix 3" text="StartMode 1 stops the motor, and 10 lets it run" cases="motion/left/disable motion/right/disable"/>
    <statement models="fdk-dual" section="appendix 3" text="With source 2 the position follows its set-point" cases="behaviour/procedure/absolute-set-point motion/left/absolute motion/right/absolute motion/left/rest motion/right/rest"/>
    <statement models="fdk-dual" section="appendix 2" text="The status shows zero speed, speed reached and position reached" cases="motion/left/move-flags motion/right/move-flags motion/left/run-flags motion/right/run-flags"/>
    <statement models="fdk-dual" section="appendix 3" text="The position is a signed 32-bit count" cases="motion/left/across-zero motion/right/across-zero motion/left/across-carry motion/right/across-carry"/>
    <statement models="fdk-dual" section="appendix 3" text="With source 4 Trigger moves to the selected stored position" cases="behaviour/question/position-buffers"/>
    <statement section="appendix 2" text="MaxSpeed caps the speed" cases="behaviour/procedure/speed-limit"/>
    <statement section="appendix 3, 4" text="With source 9 each edge of Trigger moves by the set-point" cases="behaviour/procedure/relative-set-point"/>
    <statement section="appendix 3, 4" text="With source 3 each edge of Trigger moves by the stored position" cases="behaviour/procedure/stored-relative"/>
    <statement section="appendix 2" text="Writing the position sets it" cases="behaviour/procedure/position-copies"/>
    <statement section="appendix 3, 4" text="The read block repeats position, speed and status" cases="behaviour/procedure/position-copies behaviour/procedure/speed-loop"/>
    <statement section="appendix 3, 4" text="ClearError copies or zeroes the positions, as the clear mode says" cases="behaviour/procedure/clear-error"/>
    <statement models="fdk-dual" section="appendix 3" text="Mixed mode makes both speeds from throttle and offset" cases="behaviour/procedure/mixed-mode behaviour/procedure/mixed-formula"/>
    <statement models="fdk-single" section="appendix 2" text="Bits of Command1 jog the motor" cases="motion/jog"/>
    <statement models="fdk-single" section="appendix 2" text="Bits of Command1 forbid each direction" cases="motion/limit-bits"/>
    <statement models="fdk-single" section="appendix 2" text="A bit of Command1 inverts the set-point" cases="motion/inverted"/>
    <statement models="fdk-dual" section="appendix 2" text="Bits of Command1 jog the motor" cases="motion/left/jog"/>
    <statement models="fdk-dual" section="appendix 2" text="Bits of Command1 forbid each direction" cases="motion/left/limit-bits"/>
    <statement models="fdk-dual" section="appendix 2" text="A bit of Command1 inverts the set-point" cases="motion/left/inverted"/>
    <statement section="appendix 2" text="Homing follows the method that is set" untested="The methods are in another manual."/>
    <statement models="fdk-dual" section="appendix 3" text="The drive acts on a silent bus after the set time" untested="The manual does not say what it does then."/>
    <statement section="appendix 3, 4" text="The current loop follows its set-point" unobservable="It takes a loaded shaft; a free one runs away."/>
    <statement section="appendix 2" text="Faults set their bits" unobservable="It takes a fault of the supply or the motor."/>
  </statements>

  <!-- Counts are pulses. The manual gives no encoder resolution, so the simulated one is our choice.
       The manual gives no speed for a jog, so the model takes 30 rpm. The current loop, homing and the electronic gear are not
       described well enough to model. -->
  <behaviour>
    <define name="PerRpm" value="10000 / 60"/>
    <define name="PerStep" value="PerRpm * (SpeedOptions.SpeedUnit == TenthsBit ? 0.1 : 1)"/>
    <define name="Top" models="fdk-single" value="abs(MaxSpeed) * PerStep"/>
    <define name="Top" models="fdk-dual" value="abs(MaxSpeed) * PerRpm"/>
    <define name="Up" value="ProfileType == 2 ? Acceleration * PerRpm : 0"/>
    <define name="Down" value="ProfileType == 2 ? Deceleration * PerRpm : 0"/>
    <define name="Enabled" value="(StartMode == 10 or (StartMode == 0 and Command0.ServoOn)) and not Command1.EmergencyStop"/>
    <define name="Jog" value="(Command1.JogForward - Command1.JogReverse) * 30 * PerRpm"/>
    <define name="PerSet" value="Command1.InvertCommand ? -PerStep : PerStep"/>
    <define name="Highest" value="Command1.ForwardLimit ? 0 : Top"/>
    <define name="Lowest" value="Command1.ReverseLimit ? 0 : -Top"/>
    <define name="Positioning" value="Enabled and WorkMode == 0"/>
    <define name="Tracking" value="Positioning and PositionSource == 2"/>

    <axis name="Motor" models="fdk-single" enabled="Enabled" paused="Command0.ZeroClamp"/>
    <show name="Position" models="fdk-single" value="Motor.position"/>
    <show name="Speed" models="fdk-single" value="Motor.speed / PerStep"/>
    <show name="Status.ServoOn" models="fdk-single" value="Enabled"/>
    <show name="Status.Running" models="fdk-single" value="Enabled"/>
    <show name="Status.ZeroSpeed" models="fdk-single" value="not Motor.moving"/>
    <show name="Status.SpeedReached" models="fdk-single" value="Motor.atSpeed"/>
    <show name="Status.PositionReached" models="fdk-single" value="Positioning and Motor.position == Motor.target and not Motor.moving"/>
    <on models="fdk-single" write="Position"><place axis="Motor" at="new"/></on>
    <on models="fdk-single" rise="Command0.ClearError">
      <if that="ClearMode == 1"><place axis="Motor" at="HomePosition"/></if>
      <if that="ClearMode == 2"><place axis="Motor" at="0"/></if>
      <if that="ClearMode != 1"><set name="PositionSet" value="Position"/></if>
    </on>
    <on models="fdk-single" change="Enabled ? 1 + WorkMode + 10 * Tracking : 0">
      <stop axis="Motor" decel="Down"/>
      <if that="WorkMode == 1"><run axis="Motor" speed="max(Lowest, min(Highest, Jog != 0 ? Jog : SpeedSet * PerSet))" accel="Up" decel="Down" live="true"/></if>
      <if that="Tracking"><move axis="Motor" to="PositionSet" speed="Top" accel="Up" decel="Down"/></if>
    </on>
    <on models="fdk-single" write="Position PositionSet Command0 MaxSpeed" if="Tracking"><move axis="Motor" to="PositionSet" speed="Top" accel="Up" decel="Down"/></on>
    <on models="fdk-single" rise="Command0.Trigger" if="Positioning">
      <if that="PositionSource == 3"><move axis="Motor" by="Stored[Command0.PositionSelect]Position" speed="Top" accel="Up" decel="Down"/></if>
      <if that="PositionSource == 4"><move axis="Motor" to="Stored[Command0.PositionSelect]Position" speed="Top" accel="Up" decel="Down"/></if>
      <if that="PositionSource == 9"><move axis="Motor" by="PositionSet" speed="Top" accel="Up" decel="Down"/></if>
    </on>

    <axis name="Left" models="fdk-dual" enabled="Enabled" paused="Command0.ZeroClamp"/>
    <show name="LeftPosition" models="fdk-dual" value="Left.position"/>
    <show name="LeftSpeed" models="fdk-dual" value="Left.speed / PerStep"/>
    <show name="LeftStatus.ServoOn" models="fdk-dual" value="Enabled"/>
    <show name="LeftStatus.Running" models="fdk-dual" value="Enabled"/>
    <show name="LeftStatus.ZeroSpeed" models="fdk-dual" value="not Left.moving"/>
    <show name="LeftStatus.SpeedReached" models="fdk-dual" value="Left.atSpeed"/>
    <show name="LeftStatus.PositionReached" models="fdk-dual" value="Positioning and Left.position == Left.target and not Left.moving"/>
    <on models="fdk-dual" write="LeftPosition"><place axis="Left" at="new"/></on>
    <on models="fdk-dual" rise="Command0.ClearError">
      <if that="ClearMode == 1"><place axis="Left" at="LeftHomePosition"/></if>
      <if that="ClearMode == 2"><place axis="Left" at="0"/></if>
      <if that="ClearMode != 1"><set name="LeftPositionSet" value="LeftPosition"/></if>
    </on>
    <on models="fdk-dual" change="Enabled ? 1 + WorkMode + 10 * Tracking : 0">
      <stop axis="Left" decel="Down"/>
      <if that="WorkMode == 1"><run axis="Left" speed="max(Lowest, min(Highest, Jog != 0 ? Jog : LeftSpeedSet * PerSet))" accel="Up" decel="Down" live="true"/></if>
      <if that="WorkMode == 4"><run axis="Left" speed="max(-1, min(1, (Throttle + Offset) / 1000)) * Top" accel="Up" decel="Down" live="true"/></if>
      <if that="Tracking"><move axis="Left" to="LeftPositionSet" speed="Top" accel="Up" decel="Down"/></if>
    </on>
    <on models="fdk-dual" write="LeftPosition LeftPositionSet Command0 MaxSpeed" if="Tracking"><move axis="Left" to="LeftPositionSet" speed="Top" accel="Up" decel="Down"/></on>
    <on models="fdk-dual" rise="Command0.Trigger" if="Positioning">
      <if that="PositionSource == 3"><move axis="Left" by="Left[Command0.PositionSelect]Position" speed="Top" accel="Up" decel="Down"/></if>
      <if that="PositionSource == 4"><move axis="Left" to="Left[Command0.PositionSelect]Position" speed="Top" accel="Up" decel="Down"/></if>
      <if that="PositionSource == 9"><move axis="Left" by="LeftPositionSet" speed="Top" accel="Up" decel="Down"/></if>
    </on>

    <axis name="Right" models="fdk-dual" enabled="Enabled" paused="Command0.ZeroClamp"/>
    <show name="RightPosition" models="fdk-dual" value="Right.position"/>
    <show name="RightSpeed" models="fdk-dual" value="Right.speed / PerStep"/>
    <show name="RightStatus.ServoOn" models="fdk-dual" value="Enabled"/>
    <show name="RightStatus.Running" models="fdk-dual" value="Enabled"/>
    <show name="RightStatus.ZeroSpeed" models="fdk-dual" value="not Right.moving"/>
    <show name="RightStatus.SpeedReached" models="fdk-dual" value="Right.atSpeed"/>
    <show name="RightStatus.PositionReached" models="fdk-dual" value="Positioning and Right.position == Right.target and not Right.moving"/>
    <on models="fdk-dual" write="RightPosition"><place axis="Right" at="new"/></on>
    <on models="fdk-dual" rise="Command0.ClearError">
      <if that="ClearMode == 1"><place axis="Right" at="RightHomePosition"/></if>
      <if that="ClearMode == 2"><place axis="Right" at="0"/></if>
      <if that="ClearMode != 1"><set name="RightPositionSet" value="RightPosition"/></if>
    </on>
    <on models="fdk-dual" change="Enabled ? 1 + WorkMode + 10 * Tracking : 0">
      <stop axis="Right" decel="Down"/>
      <if that="WorkMode == 1"><run axis="Right" speed="max(Lowest, min(Highest, Jog != 0 ? Jog : RightSpeedSet * PerSet))" accel="Up" decel="Down" live="true"/></if>
      <if that="WorkMode == 4"><run axis="Right" speed="max(-1, min(1, (Offset - Throttle) / 1000)) * Top" accel="Up" decel="Down" live="true"/></if>
      <if that="Tracking"><move axis="Right" to="RightPositionSet" speed="Top" accel="Up" decel="Down"/></if>
    </on>
    <on models="fdk-dual" write="RightPosition RightPositionSet Command0 MaxSpeed" if="Tracking"><move axis="Right" to="RightPositionSet" speed="Top" accel="Up" decel="Down"/></on>
    <on models="fdk-dual" rise="Command0.Trigger" if="Positioning">
      <if that="PositionSource == 3"><move axis="Right" by="Right[Command0.PositionSelect]Position" speed="Top" accel="Up" decel="Down"/></if>
      <if that="PositionSource == 4"><move axis="Right" to="Right[Command0.PositionSelect]Position" speed="Top" accel="Up" decel="Down"/></if>
      <if that="PositionSource == 9"><move axis="Right" by="RightPositionSet" speed="Top" accel="Up" decel="Down"/></if>
    </on>
  </behaviour>
</spec>
