#pragma once

#include "conformance/capture/capture.hpp"
#include "conformance/results/results.hpp"

namespace drivecheck::capture {

/// Whether another drive, another master or a keypad could explain some of what was recorded.
enum class Company { unknown, alone };

/// Judges what the drive at `unit` answered in a capture, and adds the cases, identity, latencies
/// and notes about the line to `run`. If the capture holds no traffic of that drive, no case
/// passes. Throws as read_capture does.
void examine(Input& input, const ReadOptions& options, Unit unit, results::Run& run,
             Company company = Company::unknown);

}  // namespace drivecheck::capture
