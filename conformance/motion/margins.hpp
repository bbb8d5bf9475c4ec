#pragma once

// What a correct drive is allowed where its manual gives no tolerance (docs/motion.md, "Limits").

namespace drivecheck::motion::margin {

/// Of a speed by the host's clock: a step timer divides coarsely, and a clock may be an RC one.
inline constexpr double speed = 0.03;
/// Of the speed that the drive reports, and some rpm more: it is a filtered estimate.
inline constexpr double reported_speed = 0.05;
inline constexpr double reported_rpm = 1;
/// Of its speed, the least that a coasting motor loses in five seconds.
inline constexpr double coasting = 0.05;
/// Of the time to half speed and the distance of a ramped stop.
inline constexpr double ramp = 0.1;
/// An S-curve that takes as long as a straight ramp bends the trace like one of two thirds of it.
inline constexpr double shortest_ramp = 0.62;
inline constexpr double longest_ramp = 1.15;

// Seconds.
/// The shaft behind the command: the drive's main loop, a smoothing filter, the following error.
inline constexpr double lag = 0.15;
/// The shaft ahead of it: a stepper's first pulse leaves at once, and at some speed.
inline constexpr double lead = 0.03;
/// What a smoothing filter adds to a ramp.
inline constexpr double smoothing = 0.05;
/// The travel after a stop with no ramp, as time at the speed before it.
inline constexpr double at_once = 0.25;
inline constexpr double flag_early = 0.1;
inline constexpr double flag_late = 0.25;
/// When in its main loop a drive acts on a command.
inline constexpr double command = 0.005;

}  // namespace drivecheck::motion::margin
