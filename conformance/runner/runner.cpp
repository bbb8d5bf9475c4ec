#include "conformance/runner/runner.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <deque>

#include "codecs/support/text.hpp"
#include "conformance/link/signals.hpp"
#include "conformance/runner/admission.hpp"
#include "conformance/runner/findings.hpp"
#include "conformance/runner/forecast.hpp"
#include "conformance/runner/hosted.hpp"
#include "conformance/runner/repeat.hpp"
#include "conformance/runner/step_context.hpp"

namespace drivecheck::runner {
namespace {

using results::Verdict;

/// Modbus ASCII allows a second between characters.
constexpr Duration longest_byte_timeout = std::chrono::milliseconds(1500);

bool is_question(const suites::Case& planned) {
  return planned.steps.size() == 1 && planned.steps.front().is<suites::Settle>();
}

model::DriveModel blank_model(const spec::Drive& drive) {
  return {drive, {.alone = true, .still = true, .planned = true}};
}

Retry retry_of(const suites::Case& planned) {
  if (planned.event) return Retry::steps;
  // Another try could leave the drive out of reach, or would ask the user to switch it off again.
  const bool risky =
      planned.bench.has_any({suites::Provision::link_reset, suites::Provision::power_cycle});
  return risky ? Retry::lost_replies : Retry::whole;
}

/// One case on its way through the runner.
struct Attempt {
  Attempt(const suites::Case& its_plan, Session& session, const RunOptions& options,
          const Faulty& faulty, GroupState& group)
      : planned(its_plan),
        record{.id = its_plan.id,
               .rule = its_plan.rule,
               .source = its_plan.source,
               .subjects = its_plan.subjects},
        context(session, options, faulty, group, record) {
    context.planned = &its_plan;
  }

  const suites::Case& planned;
  results::Case record;
  StepContext context;
  spec::Classes needs;
  std::vector<link::Crash> crashes;
  bool finished = false;
};

class Runner {
 public:
  Runner(Session& session, const suites::Plan& plan, const RunOptions& options, results::Run& run)
      : session_(session),
        plan_(&plan),
        options_(options),
        run_(run),
        findings_(run.cases),
        admission_(session, options),
        blank_(blank_model(plan.codec.drive())),
        state_{blank_} {
    session.transcript().take_frames();
  }

  void run() {
    try {
      settle_questions();
      run_plan();
    } catch (...) {
      findings_.fold();
      throw;
    }
    findings_.fold();
  }

 private:
  using Group = std::vector<const suites::Case*>;

  [[nodiscard]] Group selected(bool only_questions) const {
    Group cases;
    for (const suites::Case& planned : plan_->cases) {
      if (only_questions && !is_question(planned)) continue;
      if (options_.selection.has(planned) && !settled_.contains(planned.id))
        cases.push_back(&planned);
    }
    return cases;
  }

  // Questions come first, so that all other cases can follow the readings found. One whose probe
  // fails under every reading is left to its place in the plan, after the cases that it relies on.
  void settle_questions() {
    if (options_.open_questions.empty()) return;
    total_ = selected(false).size();
    std::set<std::string> tried;
    for (bool replanned = true; replanned;) {
      replanned = false;
      for (const suites::Case* planned : selected(true)) {
        if (!tried.insert(planned->id).second) continue;
        run_group({planned});
        if (run_.cases.back().verdict == Verdict::fail) {
          findings_.drop_last();
          --done_;
          continue;
        }
        settled_.insert(planned->id);
        replanned = adopt(*planned->steps.front().as<suites::Settle>().question);
        if (replanned) break;
      }
    }
  }

  /// True if the last case found another reading, for which there is now a new plan.
  bool adopt(const spec::Question& question) {
    const auto& behaviour = run_.cases.back().behaviour;
    const auto found = behaviour.find("reading");
    if (found == behaviour.end() || found->second == question.reading) return false;
    for (results::Question& noted : run_.questions) {
      if (noted.id == question.id) noted.used = found->second;
    }
    const spec::Codec codec(
        suites::under_reading(plan_->codec.shared_drive(), question.id, found->second),
        plan_->codec.dialect());
    session_.use_codec(codec);
    adopted_ = plan_for(codec, plan_->unit);
    plan_ = &*adopted_;
    blank_ = blank_model(codec.drive());
    state_ = {blank_};
    return true;
  }

  void run_plan() {
    const Group cases = selected(false);
    total_ = done_ + cases.size();
    run_.cases.reserve(run_.cases.size() + cases.size());
    for (auto first = cases.begin(); first != cases.end();) {
      if (options_.stop_at_first_finding && findings_.any()) return;
      const auto last = std::find_if(first + 1, cases.end(), [&](const suites::Case* next) {
        return next->event == nullptr || next->event != (*first)->event;
      });
      run_group({first, last}, last == cases.end() ? nullptr : *last);
      first = last;
    }
  }

  /// Whether `next` can start from where `last` leaves the drive, with no restoring between.
  bool hands_on(Attempt& last, const suites::Case* next) {
    const std::optional<Finding>& finding = last.context.log.finding();
    if (next == nullptr || !last.planned.shares || !next->shares ||
        (finding && finding->verdict != Verdict::skipped))
      return false;
    const std::string& subject = last.planned.subjects.front();
    if (subject == next->subjects.front()) return true;
    const spec::Register& reg = *session_.drive().find_register(subject);
    const model::Memory& memory = state_.model.memory_of(reg);
    const auto is_put_back = [&] {
      const bool same = memory.last_seen() == memory.first_seen();
      if (same && !memory.is_settling()) session_.note_put_back(reg);
      return same;
    };
    state_.fresh.insert(std::ranges::upper_bound(state_.fresh, &reg), &reg);
    if (is_put_back()) return true;
    // It is no test, and whatever keeps it from working is for the restorer to deal with.
    results::Case unkept;
    StepContext aside(session_, options_, findings_.faulty(), state_, unkept);
    book(last, [&] { aside.perform_all({suites::PutBack{&reg}}); });
    return !aside.log.finding() && is_put_back();
  }

  void run_group(const Group& group, const suites::Case* next = nullptr) {
    std::deque<Attempt> attempts;
    for (const suites::Case* planned : group) {
      attempts.emplace_back(*planned, session_, options_, findings_.faulty(), state_);
    }
    try {
      Attempt& last = carry_out(attempts);
      if (!hands_on(last, next)) {
        const auto is_clean = [](Attempt& attempt) {
          const std::optional<Finding>& finding = attempt.context.log.finding();
          return !finding || !is_finding(finding->verdict);
        };
        restore(last, std::ranges::all_of(attempts, is_clean) ? Trust::reads : Trust::none);
        state_ = {blank_};
      }
    } catch (const LinkError&) {
      for (Attempt& attempt : attempts) {
        if (!attempt.finished) {
          attempt.context.log.report(
              {.verdict = Verdict::skipped, .observed = "the run ended early"});
        }
        record(attempt);
      }
      throw;
    }
    for (Attempt& attempt : attempts) record(attempt);
  }

  /// Returns the last that ran.
  Attempt& carry_out(std::deque<Attempt>& attempts) {
    const std::shared_ptr<const suites::Steps>& event = attempts.front().planned.event;
    const spec::Classes event_needs = event ? needs_of(session_, *event) : spec::Classes{};
    std::vector<Attempt*> running;
    for (Attempt& attempt : attempts) {
      if (options_.on_case) options_.on_case(attempt.planned, done_, total_);
      ++done_;
      if (admit(attempt, event_needs) && perform(attempt, attempt.planned.preparation)) {
        running.push_back(&attempt);
      }
    }
    if (event && !running.empty() && !perform(*running.front(), *event)) {
      const results::Case& first = running.front()->record;
      const Finding& finding = *running.front()->context.log.finding();
      for (Attempt* attempt : running) {
        attempt->needs |= running.front()->context.log.denied;
        attempt->context.log.report({.verdict = Verdict::skipped,
                                     .observed = finding.verdict == Verdict::fail
                                                     ? "it relies on " + first.id + ", which failed"
                                                     : finding.observed});
      }
    }
    for (Attempt* attempt : running) {
      if (event && options_.on_case) options_.on_case(attempt->planned, done_ - 1, total_);
      attempt->context.last_of_group = attempt == running.back();
      if (!perform(*attempt, attempt->planned.steps)) try_alternatives(*attempt);
      attempt->finished = true;
    }
    return running.empty() ? attempts.back() : *running.back();
  }

  /// False if the case cannot run here, with the reason in its log.
  bool admit(Attempt& attempt, spec::Classes event_needs) {
    const suites::Case& planned = attempt.planned;
    attempt.needs =
        event_needs | needs_of(session_, planned.preparation) | needs_of(session_, planned.steps);
    std::optional<Finding> obstacle = admission_.obstacle(planned, attempt.needs);
    const std::string* cause = obstacle ? nullptr : findings_.cause_to_skip(planned);
    if (cause != nullptr) {
      obstacle = {.verdict = Verdict::skipped,
                  .observed = "it relies on " + *cause + ", which failed"};
    }
    if (obstacle) attempt.context.log.report(*obstacle);
    return !obstacle;
  }

  /// Does `work` on the link, and books its frames and time to the case even if the link fails.
  template <typename Work>
  void book(Attempt& attempt, Work work) {
    const Time start = session_.now();
    const auto close = [&] {
      attempt.record.duration += session_.now() - start;
      for (const results::Frame& frame : session_.transcript().take_frames()) {
        attempt.record.frames.push_back(frame);
      }
    };
    try {
      work();
    } catch (const LinkError&) {
      close();
      throw;
    }
    close();
  }

  bool perform(Attempt& attempt, const suites::Steps& steps) {
    if (attempt.context.log.ended() || steps.empty()) return !attempt.context.log.ended();
    book(attempt, [&] {
      perform_until_sure(attempt.context, steps, retry_of(attempt.planned), [&] {
        std::ranges::move(session_.take_crashes(), std::back_inserter(attempt.crashes));
        resynchronise();
        return attempt.crashes.empty();
      });
      CaseLog& log = attempt.context.log;
      if (const auto excuse = log.failed() ? admission_.excuse(attempt.needs) : std::nullopt) {
        log.withdraw();
        log.report(*excuse);
      }
    });
    return !attempt.context.log.ended();
  }

  bool answers_again() {
    try {
      session_.resynchronise();
    } catch (const link::Interrupted&) {
      throw;
    } catch (const LinkError&) {
      return false;
    }
    return true;
  }

  bool power_cycle() {
    return options_.bench.has(suites::Provision::power_cycle) &&
           (session_.power_cycle() || (options_.power_cycle && options_.power_cycle()));
  }

  void resynchronise() {
    if (answers_again()) return;
    // A receiver that counts bytes stays out of step until its own timeout, which may be long.
    session_.wait(longest_byte_timeout);
    if (answers_again()) return;
    power_cycle();
    session_.resynchronise();
  }

  void try_alternatives(Attempt& attempt) {
    for (const suites::Steps& steps : attempt.planned.alternatives) {
      if (attempt.context.log.finding()->verdict != Verdict::fail) return;
      const Finding first = *attempt.context.log.finding();
      std::vector<results::Comparison> comparisons = std::move(attempt.record.comparisons);
      attempt.context.start_again();
      if (perform(attempt, steps)) {
        attempt.record.behaviour["first try"] = "failed, and another passed";
        return;
      }
      attempt.context.start_again();
      attempt.context.log.report(first);
      attempt.record.comparisons = std::move(comparisons);
    }
  }

  void restore(Attempt& attempt, Trust trust) {
    book(attempt, [&] {
      Restoration restoration = session_.restore(trust);
      // A drive with no restart command takes its old address only when it is switched on again.
      if (!restoration.complete && session_.unit() != plan_->unit && power_cycle()) {
        session_.resynchronise();
        if (session_.unit() == plan_->unit) restoration = session_.restore();
      }
      if (restoration.complete) return;
      if (restoration.text != unrestored_) {
        attempt.context.log.report({Verdict::fail, "the original values can be put back",
                                    restoration.text, "not restored"});
      }
      unrestored_ = restoration.text;
      const std::optional<spec::Formula>& moving = session_.drive().safety.moving;
      if (moving && session_.evaluate(*moving).value_or(0) != 0 && !session_.power_cycle()) {
        throw LinkError("the run stops because the motor turns: " + restoration.text);
      }
    });
  }

  void record(Attempt& attempt) {
    attempt.context.log.conclude();
    std::ranges::move(session_.take_crashes(), std::back_inserter(attempt.crashes));
    blame_crashes(attempt.crashes, attempt.record);
    attempt.needs |= attempt.context.log.denied;
    const bool needs_all = attempt.needs.has(spec::SafetyClass::unclassified);
    attempt.record.needs =
        needs_all ? std::vector<std::string>{"all"} : spec::to_words(attempt.needs);
    const auto reading = attempt.record.behaviour.find("reading");
    if (is_question(attempt.planned) && reading != attempt.record.behaviour.end()) {
      const std::string& id = attempt.planned.steps.front().as<suites::Settle>().question->id;
      for (results::Question& noted : run_.questions) {
        if (noted.id == id) noted.found = reading->second;
      }
    }
    const std::optional<Finding>& finding = attempt.context.log.finding();
    findings_.add(attempt.planned, std::move(attempt.record), finding ? finding->kind : "");
  }

  Session& session_;
  const suites::Plan* plan_;
  const RunOptions& options_;
  results::Run& run_;
  Findings findings_;
  Admission admission_;
  model::DriveModel blank_;
  GroupState state_;
  std::optional<suites::Plan> adopted_;
  std::set<std::string> settled_;
  std::string unrestored_;
  std::size_t done_ = 0;
  std::size_t total_ = 0;
};

}  // namespace

suites::Plan plan_for(const spec::Codec& codec, Unit unit) {
  suites::Plan plan = suites::make_plan(codec, unit, spec::unknown_codes(codec.drive()));
  // A rehearsal shows which questions make no difference in this framing.
  const RunOptions rehearsal{.stop_at_first_finding = true};
  std::erase_if(plan.cases, [&](const suites::Case& planned) {
    if (!is_question(planned) || codec.drive().line.framings.size() == 1) return false;
    const auto session =
        simulated_session(codec, {}, {.unit = unit, .allowed = spec::all_classes, .record = false});
    GroupState state{blank_model(codec.drive())};
    const Faulty none;
    Attempt attempt(planned, *session, rehearsal, none, state);
    return !attempt.context.perform_all(planned.steps) &&
           attempt.context.log.finding()->verdict == Verdict::inconclusive;
  });
  return plan;
}

void run_cases(Session& session, const suites::Plan& plan, const RunOptions& options,
               results::Run& run) {
  Runner(session, plan, options, run).run();
}

}  // namespace drivecheck::runner
