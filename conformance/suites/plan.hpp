#pragma once

// The cases for one drive in one framing, as data (docs/suites.md). They point into the drive.

#include <memory>

#include "conformance/suites/case.hpp"

namespace drivecheck::suites {

struct Plan {
  spec::Codec codec;
  Unit unit{};
  std::vector<Case> cases;  ///< In the order to run them: what others rely on comes first.
};

/// `unknown_codes` are function or command codes that are safe to send as unknown ones.
Plan make_plan(const spec::Codec& codec, Unit unit, std::vector<std::uint8_t> unknown_codes);

/// `drive` with one question read in this way, and the others as they are.
spec::DrivePtr under_reading(const spec::DrivePtr& drive, const std::string& question,
                             const std::string& reading);

/// Where the manual departs from standard Modbus.
std::vector<results::Departure> departures(const spec::Drive& drive);

}  // namespace drivecheck::suites
