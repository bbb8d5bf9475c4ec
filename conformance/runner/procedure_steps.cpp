// Steps that run the spec's own: its <stop>, its <hold> and its procedures.

#include <fmt/format.h>

#include "codecs/support/text.hpp"
#include "conformance/motion/script.hpp"
#include "conformance/runner/step_context.hpp"
#include "conformance/suites/planner.hpp"

namespace drivecheck::runner {
namespace {

using namespace std::chrono_literals;

std::vector<const spec::Register*> settings_in_probes(const spec::Drive& drive,
                                                      const std::string& question) {
  std::vector<const spec::Register*> settings;
  for (const spec::Procedure& procedure : drive.procedures) {
    if (procedure.settles != question) continue;
    for (const std::string& name : suites::names_in(drive, procedure.steps)) {
      const spec::Register* reg = drive.find_register(name);
      if (reg != nullptr && reg->kind == spec::Kind::setting && reg->readable() && reg->addressed &&
          !reg->is_composite())
        settings.push_back(reg);
    }
  }
  return settings;
}

/// The first result that is not a pass, if there is one.
std::optional<StepsResult> try_reading(StepContext& run, const spec::DrivePtr& reading,
                                       const std::string& question) {
  const spec::Codec own = run.session.codec();
  run.session.use_codec({reading, own.dialect()});
  std::optional<StepsResult> failure;
  try {
    for (const spec::Procedure& procedure : reading->procedures) {
      if (procedure.settles != question || failure) continue;
      StepsResult result = run.session.run(procedure.steps);
      // A lost reply must not count against a reading.
      if (result.lost_reply) {
        run.session.resynchronise();
        run.session.restore();
        result = run.session.run(procedure.steps);
        if (!result.lost_reply) run.session.transcript().note_lost_reply();
      }
      if (result.status != StepsResult::Status::passed) failure = result;
      if (result.status == StepsResult::Status::failed) run.session.resynchronise();
      run.session.restore();
    }
  } catch (const LinkError&) {
    // Under a wrong reading the drive may answer nothing at all.
    run.session.use_codec(own);
    run.session.resynchronise();
    return failure.value_or(StepsResult{StepsResult::Status::failed, "a reply", "no reply"});
  }
  run.session.use_codec(own);
  return failure;
}

}  // namespace

bool accept(StepContext& run, const StepsResult& result, std::span<const spec::Step> steps) {
  const spec::Drive& drive = run.session.drive();
  for (const std::string& name : suites::names_in(drive, steps)) {
    if (const spec::Register* reg = drive.find_register(name))
      run.judged.memory_of(*reg).offered(nullptr, run.session.now(), false);
  }
  if (result.status == StepsResult::Status::skipped) throw Refused(result.observed, result.needs);
  if (result.status == StepsResult::Status::passed) {
    run.judged.after_error &= steps.empty();
    return true;
  }
  run.log.report({results::Verdict::fail,
                  fmt::format("{} (line {} of the spec)", result.expected, result.origin.line),
                  result.observed, std::string(run.judged.after_error ? deaf_kind : "step"),
                  result.lost_reply ? Finding::Evidence::lost_reply : Finding::Evidence::answer});
  return false;
}

void perform(StepContext& run, const suites::Hold& /*step*/) {
  if (run.group.held) return;
  if (run.judged.is_moving()) perform(run, suites::Stop{});
  run.group.held =
      !run.log.ended() && accept(run, run.session.hold(), run.session.drive().safety.hold);
}

void perform(StepContext& run, const suites::Stop& /*step*/) {
  run.group.held = false;
  if (!accept(run, run.session.stop(), run.session.drive().safety.stop)) return;
  constexpr Duration usual = 30s;
  const Time start = run.session.now();
  std::optional<Duration> ramp;
  while (run.judged.is_moving()) {
    const Duration waited = run.session.now() - start;
    if (waited > usual && !ramp) ramp = run.session.ramp_time();
    if (ramp && waited > usual + *ramp) {
      run.log.report({results::Verdict::fail, "a standstill after the spec's <stop>",
                      fmt::format("the motor still turns after {} s", waited / 1s), "no stop",
                      Finding::Evidence::lasting});
      return;
    }
    run.session.wait(std::max<Duration>(50ms, waited / 20));
  }
}

void perform(StepContext& run, const suites::Spin& step) {
  if (run.judged.is_moving()) return;
  for (const std::span<const spec::Step> opening : step.openings) {
    const StepsResult result = run.session.run(opening);
    if (!result.needs.empty()) throw Refused(result.observed, result.needs);
    run.group.reset();
    if (result.status == StepsResult::Status::passed) return;
    run.session.restore();
  }
  run.log.give_up(results::Verdict::inconclusive, "no procedure of the spec set the motor turning");
}

void perform(StepContext& run, const suites::PowerCycle& /*step*/) {
  run.group.held = false;
  run.group.model.forget_seen();
  if (run.session.power_cycle()) return;
  // A restart loses whatever was not saved.
  std::vector<const spec::Register*> settings;
  for (const spec::Register& reg : run.session.drive().registers) {
    if (reg.kind == spec::Kind::setting && run.judged.can_read(reg)) settings.push_back(&reg);
  }
  run.session.journal(settings);
  if (!run.options.power_cycle || !run.options.power_cycle()) {
    throw Refused("the drive was not switched off and on");
  }
  run.session.resynchronise();
}

void perform(StepContext& run, const suites::Perform& step) {
  const std::vector<spec::Step>& steps = step.procedure->steps;
  if (accept(run, run.session.run(steps), steps)) {
    run.log.passed("every step holds", fmt::format("all {} steps held", steps.size()));
  }
}

void perform(StepContext& run, const suites::Follow& step) {
  const bool free_shaft = run.options.bench.has(suites::Provision::free_shaft);
  motion::Judgement judgement =
      motion::run_case(run.session, *step.axis, *step.script, free_shaft, run.log.record());
  run.group.reset();
  if (judgement.verdict == results::Verdict::pass) {
    return run.log.passed(std::move(judgement.expected), std::move(judgement.observed));
  }
  run.log.report(
      {judgement.verdict, std::move(judgement.expected), std::move(judgement.observed), "step",
       judgement.lost_reply ? Finding::Evidence::lost_reply : Finding::Evidence::answer});
}

void perform(StepContext& run, const suites::Settle& step) {
  const spec::Question& question = *step.question;
  // What one reading takes for a mirror may be a setting of its own, so the originals are read
  // under every reading before any probe writes.
  const spec::Codec own = run.session.codec();
  for (const spec::DrivePtr& reading : step.drives) {
    run.session.use_codec({reading, own.dialect()});
    run.session.journal(settings_in_probes(*reading, question.id));
  }
  run.session.use_codec(own);
  std::vector<std::string> passing;
  std::vector<std::string> failures;
  for (std::size_t i = 0; i < question.readings.size(); ++i) {
    const std::string& reading = question.readings[i].id;
    const std::optional<StepsResult> failure = try_reading(run, step.drives[i], question.id);
    if (!failure) {
      passing.push_back(reading);
    } else if (failure->status == StepsResult::Status::skipped) {
      throw Refused(failure->observed, failure->needs);
    } else {
      failures.push_back(fmt::format("under '{}', {}", reading, failure->observed));
    }
  }
  if (passing.empty()) {
    run.log.fail("the probe passes under one reading", join(failures, "; "), "step");
  } else if (passing.size() > 1) {
    run.log.give_up(results::Verdict::inconclusive,
                    "the probe passes under " + join(passing, " and "));
  } else {
    const std::string found = fmt::format("the reading '{}'", passing.front());
    run.log.record().behaviour["reading"] = passing.front();
    run.log.passed("one of the readings", found);
    if (passing.front() != question.reading && !run.options.open_questions.contains(question.id)) {
      run.log.fail(fmt::format("the reading '{}', which was assumed", question.reading), found,
                   "reading");
    }
  }
}

}  // namespace drivecheck::runner
