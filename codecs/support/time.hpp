#pragma once

#include <chrono>

namespace drivecheck {

using Duration = std::chrono::microseconds;

/// Time since a link was opened or a simulator was switched on; real or virtual.
using Time = std::chrono::microseconds;

inline double seconds_in(Duration time) { return std::chrono::duration<double>(time).count(); }

}  // namespace drivecheck
