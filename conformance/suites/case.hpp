#pragma once

// One case, as data (docs/suites.md). It points into the drive.

#include "conformance/policy/bench.hpp"
#include "conformance/suites/steps.hpp"

namespace drivecheck::suites {

using policy::Bench;
using policy::full_bench;
using policy::Provision;

/// What the link must be able to do; otherwise the case is inconclusive.
enum class LinkNeed { damage, byte_stream, character_timing };

/// What a case proves that reads many registers at once, so that a ReadAll may do the same.
inline constexpr std::string_view block_reads = "block reads";

struct Case {
  std::string id;
  std::string rule;
  std::string source;
  std::vector<std::string> subjects;
  Steps steps;
  /// Other ways to show the same rule, tried if `steps` fail: so that a fault in one register is
  /// left to that register's case.
  std::vector<Steps> alternatives;
  /// Neighbours in the plan that share an event, such as a restart, have it happen once: after the
  /// `preparation` of each, and before the `steps` of each.
  std::shared_ptr<const Steps> event;
  Steps preparation;
  Bench bench;
  bool needs_motor = false;  ///< It is skipped under --bench no-motor.
  /// Each value stands alone, so the case goes on without those that the value policy holds back.
  bool separable = false;
  /// It changes only its first subject, and leaves the hold in force. A row of such cases shares
  /// one hold and what has been read, and each subject is put back when its last case ends.
  bool shares = false;
  spec::FlagSet<LinkNeed> link;
  std::string skip;  ///< Why it can never run, if so.
  /// One fault gives one finding: if a case fails, those that rely on what it proves are skipped.
  std::vector<std::string> proves;
  std::vector<std::string> relies_on;
  /// Cases that try one rule on different subjects. If all fail alike, that is one finding.
  std::string family;
};

}  // namespace drivecheck::suites
