#include "conformance/runner/judged_session.hpp"

#include <fmt/format.h>

#include <utility>

#include "codecs/protocols/protocol.hpp"
#include "conformance/runner/reply_comparison.hpp"

namespace drivecheck::runner {
namespace {

using AppraisalStatus = model::Appraisal::Status;

constexpr Duration first_poll = std::chrono::milliseconds(10);

bool permits_several(const spec::Answers& answers) {
  return answers.errors.count() + (answers.normal ? 1U : 0U) + (answers.silence ? 1U : 0U) > 1;
}

Transmission transmission_for(const suites::Send& step, const link::LineSettings& line) {
  const spec::Answers& answers = step.answers;
  const bool only_silence = answers.silence && !permits_several(answers);
  return {.bytes = step.bytes,
          .await = step.replies > 1 ? Await::all
                   : only_silence   ? Await::silence
                                    : Await::reply,
          .split_at = step.split_at,
          .pause = step.pause + line.time_of(step.pause_characters)};
}

}  // namespace

std::string milliseconds_text(Duration time) {
  return fmt::format("{:.2f} ms", static_cast<double>(time.count()) / 1000);
}

bool JudgedSession::is_faulty(const spec::Register& reg) const {
  return !faulty_.empty() &&
         (faulty_.contains(reg.name) || faulty_.contains(session_.drive().primary(reg).name));
}

bool JudgedSession::is_moving() {
  const std::optional<spec::Formula>& moving = session_.drive().safety.moving;
  return moving && session_.evaluate(*moving).value_or(0) != 0;
}

void JudgedSession::report_answer(const spec::Request& request, const spec::Answers& answers,
                                  Finding finding) {
  if (response_.late && !answers.silence) {
    finding.observed =
        fmt::format("a reply that came only after the timeout of {}; raise --timeout",
                    milliseconds_text(session_.timeout()));
    finding.kind = late_kind;
    // The standard leaves the timeout to the master, so only a slow answer to sound work fails.
    if (!answers.normal) finding.verdict = results::Verdict::warn;
  } else if (after_error && response_.silent()) {
    finding.kind = deaf_kind;
  }
  if (response_.silent() || session_.codec().framing_fault(*response_.reply())) {
    finding.evidence = Finding::Evidence::lost_reply;
  }
  after_error = false;
  if (!log_.finding()) {
    add_comparison(log_.record(), session_.codec(), request,
                   one_of(answers, session_.drive(), request), response_.reply());
  }
  log_.report(std::move(finding));
}

void JudgedSession::report_value(const spec::Request& request, const spec::Reply& reply,
                                 const model::Appraisal& appraisal) {
  const spec::Drive& drive = session_.drive();
  const spec::Slot& slot = reply.slots[appraisal.slot];
  Finding finding{.expected = fmt::format("a value that {} may hold", slot.name()),
                  .observed = appraisal.objection,
                  .kind = "impossible value"};
  if (appraisal.wanted) {
    spec::Reply wanted = reply;
    wanted.slots[appraisal.slot].value = appraisal.wanted;
    add_comparison(log_.record(), session_.codec(), request, wanted, response_.reply());
    finding = {
        .expected = slot.name() + " = " + spec::describe(drive, wanted.slots[appraisal.slot]),
        .observed = slot.name() + " = " + spec::describe(drive, slot),
        .kind = "wrong value"};
  }
  if (appraisal.words_swapped) {
    finding.observed += appraisal.wanted ? ": the words are in the other order"
                                         : "; it fits with the words in the other order";
    finding.kind = word_order_kind;
  } else if (appraisal.promise == model::Promise::refused_write) {
    finding.expected +=
        fmt::format(" still, after {} was answered with {}", last_.what, last_.answer);
    finding.kind = "stored after " + last_.answer;
  }
  if (appraisal.promise == model::Promise::unchanged) {
    // Nothing puts back what no step wrote, so this read is all that can be tried again.
    const Outcome again = session_.ask(request);
    if (again.reply && again.reply->slots.size() == reply.slots.size() &&
        again.reply->slots[appraisal.slot] == slot) {
      finding.evidence = Finding::Evidence::lasting;
    }
  }
  log_.report(std::move(finding));
}

bool JudgedSession::accept_values(const spec::Request& request, const model::Assessment& assessment,
                                  bool incidental) {
  std::map<std::string, std::string>& behaviour = log_.record().behaviour;
  for (const model::Appraisal& appraisal : assessment.values) {
    const spec::Slot& slot = assessment.answer.reply->slots[appraisal.slot];
    if (appraisal.status == AppraisalStatus::pending ||
        (slot.reg != nullptr && is_faulty(*slot.reg))) {
      continue;
    }
    const bool unwritten = appraisal.promise == model::Promise::unchanged ||
                           appraisal.promise == model::Promise::read_back;
    if (strays != nullptr && appraisal.status == AppraisalStatus::broken && appraisal.wanted &&
        unwritten) {
      strays->push_back({.reg = slot.reg,
                         .wanted = *appraisal.wanted,
                         .seen = *slot.value,
                         .assumed = !memory_of(*slot.reg).first_seen()});
      memory_of(*slot.reg).forget();
      continue;
    }
    if (appraisal.status == AppraisalStatus::broken) {
      report_value(request, *assessment.answer.reply, appraisal);
      return false;
    }
    if (appraisal.choice.empty()) continue;
    if (!appraisal.objection.empty()) {
      if (!incidental) behaviour[slot.name() + " as found"] = appraisal.choice;
    } else if (std::string& recorded = behaviour[last_.records];
               !recorded.ends_with(appraisal.choice)) {
      recorded = (recorded.empty() ? last_.answer : recorded) + ", and " + appraisal.choice;
    }
  }
  return true;
}

std::optional<spec::Judged> JudgedSession::send(const suites::Send& step) {
  return send(step,
              {.own = session_.unit(),
               .request = {step.request, session_.codec().decode_request(step.bytes).violations},
               .answers = step.answers,
               .valid = step.valid});
}

std::optional<spec::Judged> JudgedSession::send(const suites::Send& step,
                                                model::Stimulus stimulus) {
  const spec::Codec codec = session_.codec();  // The request may change the session's.
  const spec::Answers& answers = stimulus.answers;
  const unsigned unasked = session_.unasked();
  const Time sent = session_.now();
  response_ = session_.exchange(transmission_for(step, session_.line()));
  if (step.listen_on) session_.wait(10 * session_.line().frame_gap() + session_.traits().slack);
  const std::vector<Bytes>& replies = response_.replies;

  // Bytes that end before their code may be refused under any code.
  if (step.request.function == 0 && !replies.empty()) {
    stimulus.request.message = codec.implied_request(replies.front());
    stimulus.request.message.unit = step.request.unit;
  }
  stimulus.most_replies = step.replies;
  model::Assessment assessment = model_.observe(codec, stimulus, replies, {sent, session_.now()});
  spec::Judged& judged = assessment.answer;
  const bool bad_error =
      !step.valid && answers.errors.any() && replies.size() == 1 &&
      (!judged.reply || codec.protocol().is_unflagged_error(codec.body_of(replies.front())));
  if (step.listen_on && session_.unasked() != unasked) {
    judged = {spec::Judgement::forbidden, judged.observed + ", and then more"};
  } else if (response_.late && !answers.normal && answers.errors.none()) {
    judged = {spec::Judgement::forbidden, "a late reply"};
  }
  last_ = {step.what, step.records, judged.observed};
  const std::string expected = fmt::format("{} to {}", answers.text(), step.what);
  if (judged.judgement == spec::Judgement::permitted) {
    if (permits_several(answers) || !assessment.excuse.empty()) {
      log_.record().behaviour[step.records] = judged.observed;
    }
    log_.passed(expected, judged.observed);
    after_error = judged.reply && judged.reply->error;
    const bool right = accept_values(step.request, assessment, false);
    if (right && step.valid && assessment.has(AppraisalStatus::pending)) ask(step.request);
    return judged;
  }
  const bool warns = judged.judgement == spec::Judgement::discouraged;
  if (step.otherwise == results::Verdict::inconclusive) {
    log_.give_up(step.otherwise, fmt::format("{} got {}", step.what, judged.observed));
  } else {
    report_answer(step.request, answers,
                  {warns ? results::Verdict::warn : step.otherwise, expected, judged.observed,
                   bad_error ? std::string(bad_error_kind) : judged.observed});
  }
  return warns ? std::optional(judged) : std::nullopt;
}

bool JudgedSession::is_absent(const spec::Request& request, std::uint8_t error) const {
  const spec::Register* reg = request.slots.empty() ? nullptr : request.slots.front().reg;
  return reg != nullptr && reg->optional &&
         spec::answers_to(session_.codec(), spec::Condition::address).errors.test(error);
}

void JudgedSession::skip_if_unavailable(const spec::Request& request, std::uint8_t error) {
  if (is_absent(request, error)) {
    log_.record().behaviour["present"] = "no";
    throw Refused("this hardware lacks the optional register");
  }
  const spec::Register* reg = request.slots.empty() ? nullptr : request.slots.front().reg;
  if (!model::only_reads(request) && reg != nullptr && reg->writable_only_stopped && is_moving()) {
    throw Refused("the motor is turning, and the register is writable only at a standstill");
  }
}

std::optional<model::Assessment> JudgedSession::ask_once(const spec::Request& request,
                                                         bool incidental) {
  const spec::Drive& drive = session_.drive();
  const bool answered = spec::is_answered(drive, request);
  const model::Stimulus stimulus{
      session_.unit(), {request}, {.normal = answered, .silence = !answered}, true};
  const Time sent = session_.now();
  Outcome outcome = session_.ask(request);
  response_ = std::move(outcome.exchange);
  const bool right = outcome.ok() && (answered || response_.silent());
  const std::string observed = outcome.ok() ? "a reply" : outcome.problem;
  const bool refused = outcome.reply && outcome.reply->error;
  if (refused) {
    if (incidental && is_absent(request, *outcome.reply->error)) return std::nullopt;
    skip_if_unavailable(request, *outcome.reply->error);
  }

  model::Assessment assessment =
      model_.observe(session_.codec(), stimulus,
                     {right ? spec::Judgement::permitted : spec::Judgement::forbidden,
                      response_.silent() ? "silence" : observed, std::move(outcome.reply)},
                     {sent, session_.now()});
  const auto what = [&] { return "'" + spec::describe(drive, request) + "'"; };
  if (!model::only_reads(request)) {
    const std::string write =
        request.slots.empty() ? what() : "a write of " + request.slots[0].name();
    last_ = {write, write, assessment.answer.observed};
  }
  if (right) {
    after_error = false;
    return assessment;
  }
  if (assessment.excuse.empty()) {
    report_answer(
        request, stimulus.answers,
        {results::Verdict::fail, stimulus.answers.text() + " to " + what(), observed, observed});
    return std::nullopt;
  }
  after_error = refused;
  log_.record().behaviour[what()] = observed;
  log_.passed(fmt::format("any answer to {}, as {}", what(), assessment.excuse), observed);
  return std::nullopt;
}

std::optional<spec::Reply> JudgedSession::ask(const spec::Request& request, bool incidental) {
  bool was_stale = false;
  for (Duration pause = first_poll;; pause *= 2) {
    std::optional<model::Assessment> assessment = ask_once(request, incidental);
    if (!assessment || !accept_values(request, *assessment, incidental)) return std::nullopt;
    const bool stale =
        std::ranges::any_of(assessment->values, [](const model::Appraisal& appraisal) {
          return appraisal.status == AppraisalStatus::pending &&
                 appraisal.promise == model::Promise::read_back;
        });
    if (std::exchange(was_stale, stale) && !stale) session_.expect_late_writes();
    if (!assessment->has(AppraisalStatus::pending)) {
      return std::move(assessment->answer.reply).value_or(spec::Reply{});
    }
    session_.wait(pause);
  }
}

std::optional<spec::Value> JudgedSession::read(const spec::Register& reg, spec::Form form,
                                               bool incidental) {
  const std::optional<spec::Reply> reply =
      ask(session_.codec().read(session_.unit(), reg, form), incidental);
  return reply ? spec::value_in(session_.drive(), reply->slots, reg) : std::nullopt;
}

void JudgedSession::probe() {
  const bool follows_error = std::exchange(after_error, false);
  if (session_.alive()) return;
  log_.report({results::Verdict::fail, "a reply to the valid request that follows " + last_.what,
               "no reply", std::string(follows_error ? deaf_kind : "no recovery"),
               Finding::Evidence::lost_reply});
}

}  // namespace drivecheck::runner
