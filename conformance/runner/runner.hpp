#pragma once

// Runs a plan's cases over a session.

#include <functional>
#include <set>

#include "conformance/runner/case_log.hpp"
#include "conformance/runner/run_options.hpp"
#include "conformance/session/session.hpp"
#include "conformance/suites/plan.hpp"

namespace drivecheck::runner {

/// Every live case for this drive and framing. A plan can be run any number of times.
suites::Plan plan_for(const spec::Codec& codec, Unit unit);

/// Appends the selected cases to `run.cases`, and notes in `run.questions` what it settled. The
/// session is connected, and the caller finishes it. After a LinkError `run` has the cases so far.
void run_cases(Session& session, const suites::Plan& plan, const RunOptions& options,
               results::Run& run);

/// The whole of a check on a session that is not yet connected: connects, reads the identity, runs
/// the cases, restores, and adds the link's figures. A LinkError ends up in `run.aborted`.
void check(Session& session, const suites::Plan& plan, const RunOptions& options,
           results::Run& run);

/// The two ends of check(). The first connects and reads the identity, and may throw LinkError. The
/// second restores, and adds the link's figures.
void begin_run(Session& session, results::Run& run);
void end_run(Session& session, results::Run& run);

/// The first case that fails or warns on a simulator with these faults, if any. Cases about
/// `subject` run first, and the others only if those find nothing.
std::optional<results::Case> first_finding(const suites::Plan& plan,
                                           const std::vector<std::string>& faults,
                                           const std::string& subject = {});

/// A run with no cases yet, and what the spec says: names, hash, subjects, errata, questions and
/// departures from standard Modbus.
results::Run describe_run(const spec::Drive& drive);

}  // namespace drivecheck::runner
