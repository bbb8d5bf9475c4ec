#include "codecs/spec/answers.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "codecs/protocols/protocol.hpp"
#include "codecs/support/text.hpp"

namespace drivecheck::spec {
namespace {

/// What holds for a condition to which the manual ties no error code.
struct Fallback {
  std::string_view subject;
  bool refused = false;  ///< With the error that the protocol has for it.
  bool silence = false;
  bool open = false;  ///< Any error or a normal reply.
};

/// In the order of Condition.
constexpr std::array<Fallback, 11> fallbacks{{
    {.subject = "A frame that stops early", .silence = true},
    {.subject = "A frame with a bad check", .silence = true},
    {.subject = "An unknown function or command code", .refused = true},
    {.subject = "A request that may not be broadcast", .silence = true},
    {.subject = "A request with a wrong length or byte count", .refused = true, .silence = true},
    {.subject = "A word count that is not allowed", .refused = true},
    {.subject = "A request for an unlisted address", .refused = true},
    {.subject = "A write to a read-only register", .open = true},
    {.subject = "A read of a write-only register", .open = true},
    {.subject = "A value outside its range", .open = true},
    {.subject = "A write that needs a standstill, sent while moving", .open = true},
}};

const Fallback& fallback_for(Condition condition) {
  return fallbacks.at(static_cast<std::size_t>(condition));
}

Answers unanswered(std::string rule, std::string source) {
  return {.silence = true, .rule = std::move(rule), .source = std::move(source)};
}

Answers answers_to_violation(const Codec& codec, const Violation& violation) {
  Answers answers = answers_to(codec, violation.condition);
  if (violation.misaligned && violation.condition == Condition::quantity) {
    answers.errors |= answers_to(codec, Condition::address).errors;
  }
  // A drive that trusts the header looks for the check in the wrong place, or waits for more.
  const bool wrong_size = violation.misaligned && violation.condition == Condition::format;
  if (wrong_size || violation.condition == Condition::truncated) {
    answers.errors |= named_errors(codec.drive(), Condition::check);
    answers.errors |= named_errors(codec.drive(), Condition::truncated);
  }
  // A frame that overruns the receiver cannot be checked, so it may be dropped.
  answers.silence |= wrong_size && violation.offset >=
                                       std::max(codec.format().traits.longest, wire::max_rtu_frame);
  if (violation.doubtful || violation.tolerable) {
    answers.normal = true;
    answers.normal_warns = false;
    answers.errors.set();
  }
  answers.rule =
      fmt::format("{} gets {}.", fallback_for(violation.condition).subject, answers.text());
  return answers;
}

Answers answers_to_valid(const Codec& codec, const Request& request) {
  const Drive& drive = codec.drive();
  const Item* first = request.slots.empty() ? nullptr : request.slots.front().item();
  std::string source = request.command != nullptr ? drive.cite(request.command->origin)
                       : first != nullptr         ? drive.cite(first->origin)
                                                  : codec.protocol().source(drive, "");
  Answers answers{.normal = true, .rule = "A valid request gets a normal reply.", .source = source};
  const bool broadcast = drive.line.is_broadcast(request.unit);
  if (broadcast && request.command != nullptr && request.command->broadcast == Broadcast::unknown) {
    answers.silence = true;
    answers.errors = named_errors(drive, Condition::broadcast);
    answers.rule = "The manual leaves open how this broadcast is answered.";
  } else if (!is_answered(drive, request)) {
    answers =
        unanswered(broadcast ? "This broadcast gets no reply." : "This request gets no reply.",
                   std::move(source));
  } else if (std::ranges::any_of(request.slots, [](const Slot& slot) {
               return slot.reg != nullptr && slot.reg->optional;
             })) {
    answers.errors = answers_to(codec, Condition::address).errors;
    answers.rule = "A register that some hardware lacks gets " + answers.text() + ".";
  }
  return answers;
}

/// A drive must not act on a damaged frame, so whatever else is wrong with it cannot be reported.
bool is_damage(const Violation& violation) {
  return violation.condition == Condition::truncated || violation.condition == Condition::check;
}

}  // namespace

std::string Answers::text() const {
  std::vector<std::string> choices;
  if (normal) choices.emplace_back("a normal reply");
  if (errors.all()) choices.emplace_back("any error");
  for (std::size_t code = 0; code < errors.size() && errors.any() && !errors.all(); ++code) {
    if (errors.test(code)) choices.push_back(fmt::format("error 0x{:02X}", code));
  }
  if (silence) choices.emplace_back("silence");
  return join(choices, " or ");
}

Answers& Answers::operator|=(const Answers& other) {
  normal |= other.normal;
  silence |= other.silence;
  errors |= other.errors;
  normal_warns = !normal && (normal_warns || other.normal_warns);
  if (rule.find(other.rule) == std::string::npos) add_clause(rule, " ", other.rule);
  if (source.find(other.source) == std::string::npos) {
    add_clause(source, "; ", other.source);
  }
  return *this;
}

std::bitset<256> named_errors(const Drive& drive, Condition condition) {
  std::bitset<256> codes;
  for (const ErrorCode& error : drive.errors) {
    if (error.on.has(condition)) codes.set(error.code);
  }
  return codes;
}

bool is_left_open(Condition condition) { return fallback_for(condition).open; }

void permit_usual(Condition condition, const std::bitset<256>& refusals, Answers& answers) {
  const Fallback& fallback = fallback_for(condition);
  answers.silence |= fallback.silence;
  answers.normal |= fallback.open;
  if (fallback.open) answers.errors.set();
  if (fallback.refused) answers.errors |= refusals;
}

Answers answers_to(const Codec& codec, Condition condition) {
  const Drive& drive = codec.drive();
  Answers answers{.silence = drive.silence.has(condition)};
  for (const ErrorCode& error : drive.errors) {
    if (!error.on.has(condition)) continue;
    answers.errors.set(error.code);
    answers.normal |= error.optional;
    answers.source = drive.cite(error.origin);
  }
  codec.protocol().permit(codec, condition, answers);
  answers.normal_warns = condition == Condition::address && !answers.normal;
  answers.rule = fmt::format("{} gets {}.", fallback_for(condition).subject, answers.text());
  return answers;
}

Answers answers_to(const Codec& codec, Unit own, const Decoded<Request>& request) {
  const Drive& drive = codec.drive();
  const bool broadcast = drive.line.is_broadcast(request.message.unit);
  if (!broadcast && request.message.unit != own) {
    return unanswered("A frame for another unit gets no reply.",
                      codec.protocol().source(drive, "2.4.2"));
  }
  if (broadcast && !codec.protocol().answers_broadcasts()) {
    return unanswered("A broadcast gets no reply.", codec.protocol().source(drive, "2.1"));
  }
  if (request.violations.empty()) return answers_to_valid(codec, request.message);

  const bool damaged = is_damage(request.violations.front());
  Answers answers;
  bool may_pass = true;
  bool passes_with_warning = true;
  for (const Violation& violation : request.violations) {
    if (damaged && !is_damage(violation)) continue;
    const Answers one = answers_to_violation(codec, violation);
    may_pass = may_pass && one.normal;
    passes_with_warning = passes_with_warning && (one.normal || one.normal_warns);
    answers |= one;
  }
  // Any one fault may be the one that is reported, but all must be tolerated for a normal reply.
  answers.normal = false;
  answers.normal_warns = passes_with_warning && !may_pass;
  if (may_pass) {
    const Answers accepted = answers_to_valid(codec, request.message);
    answers.normal = accepted.normal;
    answers.silence |= accepted.silence;
  }
  // Whether a broadcast with another fault is answered is stated nowhere.
  const bool only_broadcast = request.violations.size() == 1 && request.has(Condition::broadcast);
  answers.silence |= broadcast && !only_broadcast;
  return answers;
}

Judged judge(const Codec& codec, const Request& request, const Answers& answers,
             std::optional<ByteView> reply_frame) {
  const auto verdict = [](bool permitted) {
    return permitted ? Judgement::permitted : Judgement::forbidden;
  };
  if (!reply_frame) return {verdict(answers.silence), "silence", std::nullopt};

  Decoded<Reply> reply = codec.decode_reply(*reply_frame, request);
  for (const Violation& violation : reply.violations) {
    if (violation.doubtful && !answers.exact) continue;
    return {Judgement::forbidden, "a malformed reply: " + violation.message, std::nullopt};
  }
  if (const std::optional<std::uint8_t> code = reply.message.error) {
    return {verdict(answers.errors.test(*code)), fmt::format("error 0x{:02X}", *code),
            std::move(reply.message)};
  }
  const bool warns = !answers.normal && answers.normal_warns;
  return {warns ? Judgement::discouraged : verdict(answers.normal), "a normal reply",
          std::move(reply.message)};
}

}  // namespace drivecheck::spec
