// Steps that send frames as the plan gives them.

#include <fmt/format.h>

#include <algorithm>

#include "conformance/runner/step_context.hpp"

namespace drivecheck::runner {

void perform(StepContext& run, const suites::FewLosses& /*step*/) {
  const Transcript& transcript = run.session.transcript();
  const unsigned lost = transcript.lost_replies();
  const std::string expected = fmt::format("{} lost at most", transcript.tolerated_losses());
  const std::string observed = fmt::format("{} of {} replies lost", lost, transcript.requests());
  if (transcript.loses_often()) {
    run.log.report({results::Verdict::fail, expected,
                    observed + "; rule out the wiring before you blame the firmware", "losses",
                    Finding::Evidence::lasting});
  }
  run.log.passed(expected, observed);
}

void perform(StepContext& run, const suites::Send& step) { run.judged.send(step); }

void perform(StepContext& run, const suites::Ask& step) {
  const spec::Drive& drive = run.session.drive();
  // An earlier step may have moved the drive to another address.
  spec::Request addressed = step.request;
  if (!drive.line.is_broadcast(addressed.unit)) addressed.unit = run.session.unit();
  if (!run.judged.ask(addressed)) return;
  run.group.model.forget_seen();
  run.group.held = false;
  run.log.passed(fmt::format("'{}' is accepted", spec::describe(drive, step.request)), "accepted");
}

void perform(StepContext& run, const suites::Probe& /*step*/) { run.judged.probe(); }

void perform(StepContext& run, const suites::Wait& step) {
  run.session.wait(step.time +
                   std::chrono::duration_cast<Duration>(run.session.timeout() * step.timeouts));
}

void perform(StepContext& run, const suites::Overhear& step) {
  constexpr std::int64_t frames_kept = 3;
  const spec::Codec& codec = run.session.codec();
  const spec::Request request{.unit = run.session.unit(),
                              .operation = spec::Operation::command,
                              .function = step.command->code,
                              .command = step.command};
  const Duration time = std::max<Duration>(10 * step.period, std::chrono::seconds(1));
  const std::int64_t due = time / step.period;
  const std::string expected =
      fmt::format("about {} of {} in {}", due, step.command->name, milliseconds_text(time));
  std::int64_t count = 0;
  for (const Bytes& frame : run.session.overhear(time)) {
    if (!codec.decode_reply(frame, request).ok()) continue;
    if (++count <= frames_kept)
      run.session.transcript().received(frame, run.session.now(), codec, request, "unasked: ");
  }
  const std::string observed = fmt::format("{} that are sound", count);
  // Most drives let the user set the rate.
  if (count == 0 || 2 * count < due || count > 2 * due) {
    run.log.report({count == 0 ? results::Verdict::fail : results::Verdict::warn, expected,
                    observed, "cycle"});
  }
  run.log.passed(expected, observed);
}

void perform(StepContext& run, const suites::Measure& step) {
  using Quantity = suites::Measure::Quantity;
  std::vector<Duration> times;
  constexpr unsigned most_lost = 2;
  unsigned lost = 0;
  for (unsigned round = 0; round < step.rounds; ++round) {
    for (const spec::Request& one : step.requests) {
      // One loss in so many requests is for FewLosses to weigh.
      while (!run.judged.ask(one)) {
        const std::optional<Finding>& finding = run.log.finding();
        if (!finding || finding->evidence != Finding::Evidence::lost_reply || ++lost > most_lost)
          return;
        run.log.withdraw();
        run.session.transcript().note_lost_reply();
      }
      const Response& response = run.judged.last_response();
      times.push_back(step.quantity == Quantity::reply_pauses ? response.longest_pause
                                                              : response.latency);
    }
  }
  std::sort(times.begin(), times.end());
  const link::LineSettings& line = run.session.line();
  if (step.quantity == Quantity::reply_gap) {
    const std::string expected = "at least " + milliseconds_text(line.frame_gap());
    const std::string observed = milliseconds_text(times.front());
    if (times.front() < line.frame_gap())
      run.log.report({results::Verdict::warn, expected, observed});
    run.log.passed(expected, observed);
  } else if (step.quantity == Quantity::reply_pauses) {
    const Duration most = std::max(line.time_of(1.5), Duration(750));
    const std::string expected = "no pause over " + milliseconds_text(most);
    if (times.back() > most) run.log.fail(expected, milliseconds_text(times.back()), "pause");
    run.log.passed(expected, milliseconds_text(times.back()));
  } else {
    run.log.passed(
        fmt::format("{} replies", times.size()),
        fmt::format("{} replies: least {}, median {}, 95th percentile {}, most {}", times.size(),
                    milliseconds_text(times.front()), milliseconds_text(times[times.size() / 2]),
                    milliseconds_text(times[(times.size() - 1) * 95 / 100]),
                    milliseconds_text(times.back())));
  }
}

}  // namespace drivecheck::runner
