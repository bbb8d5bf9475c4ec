#pragma once

// Whether a case can run on this bench, this link and this drive as it was found.

#include "conformance/runner/case_log.hpp"
#include "conformance/runner/run_options.hpp"
#include "conformance/session/session.hpp"

namespace drivecheck::runner {

class Admission {
 public:
  /// Reads the drive, to see whether an alarm is latched.
  Admission(Session& session, const RunOptions& options);

  /// Why the case is skipped or inconclusive, if it cannot run. `needs` are its classes.
  std::optional<Finding> obstacle(const suites::Case& planned, spec::Classes needs);
  /// Why a case with these classes may rightly have failed, if it may.
  std::optional<Finding> excuse(spec::Classes needs);

 private:
  Session& session_;
  const RunOptions& options_;
  /// What was latched when the run began. An alarm that the run brings about excuses nothing.
  std::string alarm_;
};

}  // namespace drivecheck::runner
