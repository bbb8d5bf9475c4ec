#include "conformance/model/drive_model.hpp"

#include <algorithm>

#include "codecs/framings/frame_format.hpp"
#include "codecs/support/lists.hpp"

namespace drivecheck::model {
namespace {

using Clarity = Stimulus::Clarity;
using spec::Condition;
using spec::Judgement;

bool is_addressed(const spec::Drive& drive, const Stimulus& stimulus) {
  const Unit unit = stimulus.request.message.unit;
  return unit == stimulus.own || drive.line.is_broadcast(unit);
}

/// For bytes that no drive need take for one request: it may say nothing, or anything sound.
spec::Judged judge_loosely(const spec::Codec& codec, Clarity clarity,
                           std::span<const Bytes> replies) {
  for (const Bytes& reply : replies) {
    if (const std::optional<spec::Violation> fault = codec.framing_fault(reply)) {
      return {Judgement::forbidden, "a malformed reply: " + fault->message, std::nullopt};
    }
    if (clarity == Clarity::unreadable &&
        !codec.decode_reply(reply, codec.implied_request(reply)).message.error) {
      return {Judgement::forbidden, "a normal reply", std::nullopt};
    }
  }
  return {Judgement::permitted, replies.empty() ? "silence" : "a sound reply", std::nullopt};
}

/// Whether a drive that says nothing may have carried out an invalid request, as a broadcast.
bool is_tolerated(const spec::Codec& codec, const Stimulus& stimulus) {
  spec::Decoded<spec::Request> direct = stimulus.request;
  direct.message.unit = stimulus.own;
  const spec::Answers answers = spec::answers_to(codec, stimulus.own, direct);
  if (answers.normal || answers.normal_warns) return true;
  const auto may_pass = [&](const spec::Violation& violation) {
    return violation.doubtful || spec::answers_to(codec, violation.condition).normal;
  };
  return !spec::is_answered(codec.drive(), direct.message) &&
         std::ranges::all_of(direct.violations, may_pass);
}

/// Where the manual gives no range, the type's limits are not one.
bool has_no_range(const spec::Slot& slot) {
  const spec::Item* item = slot.item();
  return item != nullptr && item->is_number() && !item->domain.range &&
         item->domain.values.empty() && item->fields.empty() &&
         (slot.reg == nullptr || slot.reg->kind != spec::Kind::trigger);
}

/// Further from the value that was found than a case's small change goes.
bool is_unusual(const spec::Slot& slot, const Memory* memory) {
  constexpr spec::Int small_change = 64;
  const spec::Int* number = spec::number_in(slot.value);
  if (number == nullptr || slot.item() == nullptr || slot.partial()) return false;
  const auto is_near = [&](const std::optional<spec::Value>& other) {
    const spec::Int* usual = spec::number_in(other);
    return usual != nullptr &&
           spec::Range{*usual - small_change, *usual + small_change}.contains(*number);
  };
  return !is_near(slot.item()->typical()) && (memory == nullptr || !is_near(memory->first_seen()));
}

/// The frame is sound, and what is wrong lies in some of its registers only.
bool may_be_applied_in_part(const Stimulus& stimulus) {
  const spec::Decoded<spec::Request>& request = stimulus.request;
  return stimulus.clarity == Clarity::certain && request.message.slots.size() > 1 &&
         std::ranges::all_of(request.violations, [](const spec::Violation& violation) {
           return violation.condition >= Condition::address || violation.doubtful;
         });
}

bool may_move_link(const spec::Drive& drive, const Stimulus& stimulus) {
  const spec::Request& request = stimulus.request.message;
  const auto steers = [&](const spec::Register* reg) {
    return reg != nullptr && drive.primary(*reg).role;
  };
  return stimulus.clarity == Clarity::ambiguous ||
         std::ranges::any_of(request.slots, steers, &spec::Slot::reg) ||
         spec::action_of(drive, request)
             .effects.has_any({spec::Effect::restart, spec::Effect::factory_reset});
}

}  // namespace

std::uint64_t steady_bits(const spec::Drive& drive, const spec::Register& reg) {
  const spec::Register& primary = drive.primary(reg);
  const std::optional<Belief> belief = after_read(primary, primary.typical());
  return belief ? belief->mask & ~self_changing_bits(drive, primary) : 0;
}

bool only_reads(const spec::Request& request) {
  return request.operation == spec::Operation::read ||
         (request.command != nullptr && request.command->action.classes.empty());
}

bool Assessment::has(Appraisal::Status status) const {
  return contains(values, status, &Appraisal::status);
}

DriveModel::DriveModel(const spec::Drive& drive, Circumstances circumstances)
    : drive_(&drive), circumstances_(circumstances) {
  auto facts = std::make_shared<Facts>();
  for (const spec::Register& reg : drive.registers) {
    if (reg.is_bounded()) facts->bounded.push_back(&reg);
    if (circumstances.planned || !reg.writable()) continue;
    if (const std::uint64_t bits = self_changing_bits(drive, reg)) facts->changing[&reg] = bits;
  }
  facts_ = std::move(facts);
}

Memory& DriveModel::memory_of(const spec::Register& reg) {
  const spec::Register& primary = drive_->primary(reg);
  const auto changing = facts_->changing.find(&primary);
  const std::uint64_t bits = changing == facts_->changing.end() ? 0 : changing->second;
  return memories_.try_emplace(&primary, primary, bits).first->second;
}

const Memory* DriveModel::find(const spec::Register* reg) const {
  const auto found = reg == nullptr ? memories_.end() : memories_.find(&drive_->primary(*reg));
  return found == memories_.end() ? nullptr : &found->second;
}

void DriveModel::forget_seen() {
  for (auto& [reg, memory] : memories_) memory.forget_seen();
}

DriveModel::Bound DriveModel::bound_on(const spec::Slot& slot, const spec::Request& request) const {
  const spec::Int* number = spec::number_in(slot.value);
  if (slot.reg == nullptr || number == nullptr) return Bound::met;
  if (slot.partial()) return Bound::unknown;
  Bound worst = Bound::met;
  for (const std::string* name : {&slot.reg->at_least, &slot.reg->at_most}) {
    if (name->empty()) continue;
    const spec::Register* limit = drive_->find_register(*name);
    const Memory* memory = find(limit);
    // If the request writes the bound too, the old one or the new may count.
    const bool known = memory != nullptr && !contains(request.slots, limit, &spec::Slot::reg);
    const spec::Int* bound = known ? spec::number_in(memory->last_seen()) : nullptr;
    if (bound == nullptr) {
      worst = Bound::unknown;
    } else if (name == &slot.reg->at_least ? *number < *bound : *number > *bound) {
      return Bound::broken;
    }
  }
  return worst;
}

bool DriveModel::has_other_range(const spec::Slot& slot) const {
  const Memory* memory = find(slot.reg);
  return (slot.item() != nullptr && slot.item()->range_varies) ||
         (memory != nullptr && memory->has_other_range());
}

Stimulus DriveModel::expect(const spec::Codec& codec, Unit own,
                            spec::Decoded<spec::Request> request) const {
  bool other_range = false;
  for (const spec::Slot& slot : request.message.slots) {
    if (!slot.value) continue;
    other_range = other_range || has_other_range(slot);
    if (bound_on(slot, request.message) == Bound::broken && !request.has(Condition::range)) {
      request.violations.push_back(
          {.condition = Condition::range,
           .message = slot.name() + " is beyond the bound that another register sets"});
    }
  }
  for (spec::Violation& violation : request.violations) {
    violation.tolerable |= other_range && violation.condition == Condition::range;
  }
  spec::Answers answers = spec::answers_to(codec, own, request);
  const bool valid = request.violations.empty();
  return {own, std::move(request), std::move(answers), valid};
}

Stimulus DriveModel::expect(const spec::Codec& codec, Unit own, ByteView bytes) const {
  const std::vector<Bytes> inner = codec.format().inner_frames(codec, bytes);
  if (inner.empty() && codec.format().is_legible(bytes)) {
    return expect(codec, own, codec.decode_request(bytes));
  }
  Stimulus stimulus{
      .own = own,
      .request = codec.decode_request(bytes),
      .answers = spec::answers_to(codec, inner.empty() ? Condition::check : Condition::format),
      .clarity = inner.empty() ? Clarity::unreadable : Clarity::ambiguous};
  for (const Bytes& frame : inner) {
    const spec::Request hidden = codec.decode_request(frame).message;
    for (const spec::Slot& slot : hidden.slots) {
      if (slot.reg != nullptr && slot.value) stimulus.also_reached.push_back(slot.reg);
    }
  }
  stimulus.answers.normal |= !inner.empty();
  stimulus.answers.silence = true;
  stimulus.answers.errors.set();
  stimulus.answers.rule = "Bytes that are not one frame get " + stimulus.answers.text() + ".";
  return stimulus;
}

/// Why the drive may refuse a request that the spec alone allows. No `error` means silence.
std::string_view DriveModel::excuse_for(const spec::Codec& codec, const spec::Request& request,
                                        std::optional<std::uint8_t> error) const {
  const auto means = [&](Condition condition) {
    const spec::Answers answers = spec::answers_to(codec, condition);
    return error ? answers.errors.test(*error) : answers.silence;
  };
  for (const spec::Slot& slot : request.slots) {
    if (!slot.value) continue;
    const bool may_turn = slot.reg != nullptr && slot.reg->writable_only_stopped;
    if (may_turn && !circumstances_.still && means(Condition::busy)) {
      return "the motor may be turning";
    }
    if (!means(Condition::range)) continue;
    if (bound_on(slot, request) != Bound::met) return "the value may be beyond a bound";
    // An answer that could also say "no such register" is about the value only if that is unusual.
    const Memory* memory = find(slot.reg);
    const bool vague = means(Condition::address) || means(Condition::function);
    if ((vague && !is_unusual(slot, memory)) ||
        (memory != nullptr && memory->last_seen() == slot.value)) {
      continue;
    }
    if (has_other_range(slot)) return "the range depends on the model";
    if (has_no_range(slot)) return "the manual gives no range";
  }
  return {};
}

DriveModel::Effect DriveModel::effect_of(const spec::Codec& codec, const Stimulus& stimulus,
                                         const spec::Judged& answer) const {
  if (stimulus.clarity == Clarity::ambiguous) return Effect::open;
  if (stimulus.clarity == Clarity::unreadable || (answer.reply && answer.reply->error)) {
    return Effect::refused;
  }
  if (!is_addressed(*drive_, stimulus)) return answer.reply ? Effect::open : Effect::refused;
  if (!stimulus.valid) {
    return answer.reply || is_tolerated(codec, stimulus) ? Effect::open : Effect::refused;
  }
  if (answer.reply) return Effect::taken;
  // Silence confirms only what gets no other answer, and what the drive has no reason to refuse.
  const spec::Request& request = stimulus.request.message;
  const auto refusable = [&](const spec::Slot& slot) {
    return slot.reg != nullptr && ((slot.reg->writable_only_stopped && !circumstances_.still) ||
                                   (has_no_range(slot) && !circumstances_.planned));
  };
  const bool confirms = answer.judgement == Judgement::permitted && !stimulus.answers.normal &&
                        std::ranges::none_of(request.slots, refusable);
  return confirms ? Effect::taken : Effect::open;
}

/// Forgets all, if the request may have changed registers that it does not name.
void DriveModel::forget_side_effects(const spec::Request& request) {
  const spec::Action action = spec::action_of(*drive_, request);
  const bool described = std::ranges::any_of(request.slots, [](const spec::Slot& slot) {
    return slot.reg != nullptr && (is_steady(*slot.reg) || !slot.reg->writable());
  });
  const bool unforeseen = action.effects.has(spec::Effect::restart) ||
                          (action.classes.has(spec::SafetyClass::unclassified) && !described);
  if (action.effects.has(spec::Effect::factory_reset) || (unforeseen && !circumstances_.planned)) {
    forget();
  }
}

/// A write to a derived register reaches its sources, and a new bound may cut back a value.
void DriveModel::forget_dependents(const spec::Slot& slot) {
  if (slot.reg->derived && slot.reg->writable()) {
    for (const spec::Reference& reference : slot.reg->derived->references()) {
      const spec::Register* source = drive_->find_register(reference.name);
      if (source != nullptr && source->writable()) memory_of(*source).expect(std::nullopt);
    }
  }
  const spec::Int* bound = spec::number_in(slot.value);
  for (const spec::Register* reg : facts_->bounded) {
    const Memory* memory = bound != nullptr ? find(reg) : nullptr;
    if (memory == nullptr || !memory->belief()) continue;
    const spec::Int* held = std::get_if<spec::Int>(&memory->belief()->value);
    if (held != nullptr && ((reg->at_least == slot.reg->name && *held < *bound) ||
                            (reg->at_most == slot.reg->name && *held > *bound))) {
      memory_of(*reg).forget();
    }
  }
}

void DriveModel::account(const Stimulus& stimulus, Effect effect, bool acknowledged, Time now) {
  const spec::Request& request = stimulus.request.message;
  for (const spec::Register* reg : stimulus.also_reached) {
    if (contains(request.slots, reg, &spec::Slot::reg) && !only_reads(request)) {
      continue;
    }
    if (effect == Effect::open && reg->writable()) {
      memory_of(*reg).offered(nullptr, now, false);
    } else if (effect != Effect::taken) {
      memory_of(*reg).refused(nullptr, Promise::refused_write, false);
    }
  }
  loose_ = loose_ || (effect == Effect::open && !stimulus.also_reached.empty());
  if (only_reads(request)) return;
  const bool in_part = is_addressed(*drive_, stimulus) && may_be_applied_in_part(stimulus);
  for (const spec::Slot& slot : request.slots) {
    if (slot.reg == nullptr) continue;
    Memory& memory = memory_of(*slot.reg);
    if (effect == Effect::refused || (!slot.reg->writable() && slot.param == nullptr)) {
      const bool sound = slot.reg->writable() && slot.value && !slot.reg->objection(*slot.value);
      memory.refused(&slot, in_part && sound ? Promise::partial_write : Promise::refused_write,
                     acknowledged);
      continue;
    }
    // Beyond a bound, a drive may take the bound itself.
    if (effect == Effect::taken && slot.value && bound_on(slot, request) == Bound::met &&
        !slot.partial()) {
      memory.written(slot, now);
    } else {
      memory.offered(&slot, now, acknowledged);
      loose_ = true;
    }
    forget_dependents(slot);
  }
  if (effect != Effect::refused) forget_side_effects(request);
}

std::vector<Appraisal> DriveModel::judge_values(const Stimulus& stimulus, const spec::Reply& reply,
                                                Time now) {
  std::vector<Appraisal> appraisals;
  for (std::size_t at = 0; at < reply.slots.size(); ++at) {
    const spec::Slot& slot = reply.slots[at];
    if (!slot.value || slot.item() == nullptr) continue;
    if (slot.reg == nullptr) {
      appraisals.push_back(loose_ || !stimulus.valid ? Appraisal{} : judge_listed(slot));
    } else if (!only_reads(stimulus.request.message)) {
      appraisals.push_back(memory_of(*slot.reg).repeated(slot));
    } else if (slot.reg->readable()) {
      appraisals.push_back(memory_of(*slot.reg).reported(slot, now, loose_));
    } else {
      continue;
    }
    appraisals.back().slot = at;
  }
  return appraisals;
}

Assessment DriveModel::observe(const spec::Codec& codec, const Stimulus& stimulus,
                               spec::Judged answer, Timing timing) {
  const spec::Request& request = stimulus.request.message;
  const std::optional<std::uint8_t> error = answer.reply ? answer.reply->error : std::nullopt;
  const bool accepted = answer.reply && !error;
  Assessment assessment;
  // With a second fault in the request, either may be the one that is reported.
  const bool heard = (stimulus.answers.normal || stimulus.answers.errors.any()) &&
                     !stimulus.request.has(Condition::check) &&
                     !stimulus.request.has(Condition::truncated);
  if (answer.judgement == Judgement::forbidden && heard &&
      (error || answer.observed == "silence")) {
    assessment.excuse = excuse_for(codec, request, error);
    if (!assessment.excuse.empty()) answer.judgement = Judgement::permitted;
  }
  if (!only_reads(request) || stimulus.clarity == Clarity::ambiguous ||
      !stimulus.also_reached.empty()) {
    const Effect effect = effect_of(codec, stimulus, answer);
    account(stimulus, effect, accepted, timing.done);
    assessment.may_have_moved = effect != Effect::refused && may_move_link(*drive_, stimulus);
  }
  // Any drive may have answered a broadcast.
  if (accepted && answer.judgement == Judgement::permitted &&
      (circumstances_.alone || request.unit == stimulus.own)) {
    assessment.values = judge_values(stimulus, *answer.reply, timing.sent);
  }
  assessment.answer = std::move(answer);
  return assessment;
}

Assessment DriveModel::observe(const spec::Codec& codec, const Stimulus& stimulus,
                               std::span<const Bytes> replies, Timing timing) {
  const spec::Request& request = stimulus.request.message;
  spec::Judged answer;
  if (stimulus.clarity != Clarity::certain) {
    answer = judge_loosely(codec, stimulus.clarity, replies);
  } else if (replies.empty()) {
    answer = spec::judge(codec, request, stimulus.answers, std::nullopt);
  } else if (!circumstances_.alone && !is_addressed(*drive_, stimulus) &&
             !codec.framing_fault(replies[0]) &&
             codec.decode_reply(replies[0], request).message.unit == request.unit) {
    answer.observed = "a reply from that unit";
  } else {
    answer = spec::judge(codec, request, stimulus.answers, replies[0]);
    if (replies.size() > stimulus.most_replies) {
      answer = {Judgement::forbidden, answer.observed + ", and then more", std::nullopt};
    }
  }
  return observe(codec, stimulus, std::move(answer), timing);
}

}  // namespace drivecheck::model
