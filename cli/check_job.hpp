#pragma once

// What `check` is to do for one drive.

#include "cli/drive_options.hpp"
#include "conformance/runner/runner.hpp"

namespace drivecheck::cli {

struct CheckJob {
  spec::DrivePtr drive;
  std::vector<results::Case> printed;           ///< The manual's examples, already replayed.
  std::vector<suites::Plan> plans;              ///< One for each framing.
  std::map<std::string, std::string> identity;  ///< What the drive has said of itself already.
  std::string failure;                          ///< Why the plans cannot be run, if so.
};

/// With `every_framing`, a drive is planned in all its framings unless the options pick one.
CheckJob plan_job(const DriveOptions& options, const spec::DrivePtr& drive, bool every_framing);

/// What --only means: a whole id is that case alone, and anything else a prefix. Throws InputError
/// for an --only or a --skip that matches no case.
runner::Selection select_cases(std::span<const CheckJob> jobs, std::span<const std::string> only,
                               std::span<const std::string> skip);

/// Drops the printed cases that are not selected, and the plans that have none that are.
/// A `live` job keeps its plan, since a run that reached no drive must not pass.
void narrow(CheckJob& job, const runner::Selection& selection, bool live);

}  // namespace drivecheck::cli
