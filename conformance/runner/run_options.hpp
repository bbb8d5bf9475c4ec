#pragma once

// Which cases a run has, and on what bench.

#include <functional>
#include <set>
#include <string>
#include <vector>

#include "conformance/suites/plan.hpp"

namespace drivecheck::runner {

/// Which cases to run. A case must match by id and by subject; what is empty matches all.
struct Selection {
  std::vector<std::string> prefixes;  ///< Of ids.
  std::set<std::string> ids;          ///< Whole ids, besides `prefixes`.
  std::vector<std::string> left_out;  ///< Prefixes of ids that are reported as skipped.
  std::string subject;                ///< The name of a register, setting or command.

  [[nodiscard]] bool has_id(const std::string& id) const;
  [[nodiscard]] bool leaves_out(const std::string& id) const;
  [[nodiscard]] bool has(const suites::Case& planned) const;
};

struct RunOptions {
  Selection selection;
  suites::Bench bench = suites::full_bench();
  unsigned rounds = 1;                 ///< How often check() runs the cases.
  bool stop_at_first_finding = false;  ///< A finding is a `fail` or a `warn`.
  /// Questions whose other reading is adopted if the drive turns out to follow it. For any other
  /// question that is a failure.
  std::set<std::string> open_questions;
  /// Called before each case, with the numbers of cases done and selected.
  std::function<void(const suites::Case& next, std::size_t done, std::size_t total)> on_case;
  /// Has the drive switched off and on, where the link cannot. False if that was not done.
  std::function<bool()> power_cycle;
};

}  // namespace drivecheck::runner
