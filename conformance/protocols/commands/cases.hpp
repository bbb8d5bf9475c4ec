#pragma once

// What the cases about single commands share.

#include "conformance/suites/own_cases.hpp"

namespace drivecheck::suites {

/// The command's request, set off against a known value of the setting that it stores, if any.
struct Attempt {
  spec::Request request;
  Steps before;
  Steps after{Probe{}};
};

Attempt attempt_at(const Planner& planner, const spec::Command& command);
/// The case protocol/command/NAME/CLAUSE, which sends `stimulus` in the request's place.
Case& add_attempt(Planner& planner, const Attempt& attempt, std::string_view clause,
                  const Send& stimulus);
/// Each command's length, check and broadcast rule.
void plan_each_command(Planner& planner);

}  // namespace drivecheck::suites
