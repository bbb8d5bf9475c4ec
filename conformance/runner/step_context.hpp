#pragma once

// What the steps of one case work with, and the function that performs each kind of step.

#include "conformance/runner/run_options.hpp"
#include "conformance/runner/value_choice.hpp"
#include "conformance/session/session.hpp"

namespace drivecheck::runner {

/// What the cases that share an event know of the drive.
struct GroupState {
  model::DriveModel model;
  bool held = false;          ///< The spec's <hold> is in force.
  suites::Registers fresh;    ///< What the last ReadAll read.
  std::vector<Stray> strays;  ///< Since the first Watch.
  bool traced = false;        ///< A Trace has found a cause.

  void reset() {
    fresh.clear();
    strays.clear();

    model.forget();
    held = false;
  }
};

struct StepContext {
  StepContext(Session& its_session, const RunOptions& its_options, const Faulty& faulty,
              GroupState& its_group, results::Case& record);
  StepContext(const StepContext&) = delete;
  StepContext& operator=(const StepContext&) = delete;

  /// Stops at the first step that ends the case. False if one did.
  bool perform_all(const suites::Steps& steps, std::size_t first = 0);
  /// Forgets all that was found, so that the case can be tried another way.
  void start_again();

  Session& session;
  const RunOptions& options;
  GroupState& group;
  CaseLog log;
  JudgedSession judged;
  ValueChoice values;
  const suites::Case* planned = nullptr;
  bool last_of_group = false;
  std::size_t last_step = 0;  ///< Where the last perform_all() ended.
};

/// Takes the result of the spec's own steps, which the drive model has not seen. False if they
/// failed; throws Refused if they were skipped.
bool accept(StepContext& run, const StepsResult& result, std::span<const spec::Step> steps);

// frame_steps.cpp
void perform(StepContext& run, const suites::Send& step);
void perform(StepContext& run, const suites::Ask& step);
void perform(StepContext& run, const suites::Probe& step);
void perform(StepContext& run, const suites::Wait& step);
void perform(StepContext& run, const suites::Measure& step);
void perform(StepContext& run, const suites::FewLosses& step);
void perform(StepContext& run, const suites::Overhear& step);
// register_steps.cpp
void perform(StepContext& run, const suites::ReadAll& step);
void perform(StepContext& run, const suites::Holds& step);
void perform(StepContext& run, const suites::Read& step);
void perform(StepContext& run, const suites::Write& step);
void perform(StepContext& run, const suites::Refuse& step);
void perform(StepContext& run, const suites::PutBack& step);
void perform(StepContext& run, const suites::HasDefault& step);
void perform(StepContext& run, const suites::HasLost& step);
void perform(StepContext& run, const suites::IsDerived& step);
// isolation_steps.cpp
void perform(StepContext& run, const suites::Watch& step);
void perform(StepContext& run, const suites::Trace& step);

// procedure_steps.cpp
void perform(StepContext& run, const suites::Hold& step);
void perform(StepContext& run, const suites::Stop& step);
void perform(StepContext& run, const suites::Spin& step);
void perform(StepContext& run, const suites::PowerCycle& step);
void perform(StepContext& run, const suites::Perform& step);
void perform(StepContext& run, const suites::Settle& step);
void perform(StepContext& run, const suites::Follow& step);

}  // namespace drivecheck::runner
