#include "conformance/runner/step_context.hpp"
#include <algorithm>

namespace drivecheck::runner {
namespace {

bool sends_frame(const suites::Step& step) { return step.is<suites::Send>(); }

/// In a case that sends frames of its own, a write only sets the scene.
bool is_test_of_a_value(const suites::Step& step, bool has_frames) {
  return sends_frame(step) || step.is<suites::Refuse>() ||
         (step.is<suites::Write>() && !has_frames);
}

}  // namespace

StepContext::StepContext(Session& its_session, const RunOptions& its_options, const Faulty& faulty,
                         GroupState& its_group, results::Case& record)
    : session(its_session),
      options(its_options),
      group(its_group),
      log(record),
      judged(session, group.model, faulty, log),
      values(judged, log) {}

bool StepContext::perform_all(const suites::Steps& steps, std::size_t first) {
  const bool has_frames = std::ranges::any_of(steps, sends_frame);
  try {
    for (std::size_t at = first; at < steps.size() && !log.ended(); ++at) {
      last_step = at;
      try {
        steps[at].visit([this](const auto& step) { perform(*this, step); });
        if (is_test_of_a_value(steps[at], has_frames)) log.changed();
      } catch (const HeldBack& held) {
        if (planned == nullptr || !planned->separable) throw;
        log.leave_out(held.what());
        log.denied |= held.needs;
      }
    }
    // Otherwise a drive that goes deaf after an error would fail the next case.
    if (judged.after_error && !log.ended()) judged.probe();
  } catch (const OddOriginal& odd) {
    // It may be a factory value, or a read that distorts. Either way it must not go unseen.
    log.report({results::Verdict::warn, "a setting that the drive also takes", odd.what(),
                "odd original", Finding::Evidence::lasting});
  } catch (const Refused& refusal) {
    log.denied |= refusal.needs;
    log.give_up(results::Verdict::skipped, refusal.what());
  }
  return !log.ended();
}

void StepContext::start_again() {
  log.clear();
  judged.after_error = false;
  group.reset();
}

}  // namespace drivecheck::runner
