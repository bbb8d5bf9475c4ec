#include "conformance/capture/conversation.hpp"

#include <algorithm>

#include "codecs/framings/frame_format.hpp"
#include "codecs/support/lists.hpp"

namespace drivecheck::capture {

using spec::Condition;

bool Heard::has_right_shape() const {
  return std::ranges::all_of(faults, [this](const spec::Violation& fault) {
    return fault.condition == Condition::check ||
           (fault.condition == Condition::function && well_sized);
  });
}

Conversation::Conversation(spec::Codec codec, spec::Known given)
    : codec_(std::move(codec)), given_(std::move(given)) {
  const spec::Drive& drive = codec_.drive();
  for (const spec::Register& whole : drive.composites) {
    composites_by_low_half_.emplace(drive.find_register(whole.low),
                                    Composite{&whole, drive.find_register(whole.high)});
  }
  for (const auto* list : {&drive.registers, &drive.composites}) {
    for (const spec::Register& reg : *list) {
      for (const spec::Register* input : spec::scale_inputs(drive, reg)) {
        if (!given_.contains(input->name)) scale_inputs_.insert(input);
      }
    }
  }
}

Heard Conversation::as_request(ByteView frame) const {
  constexpr spec::FlagSet<Condition> spoiling{Condition::truncated, Condition::check,
                                              Condition::function, Condition::format};
  const ByteView repeated = codec_.format().without_transaction(frame);
  Poll& poll = polls_.at(std::hash<std::string_view>()(as_text(repeated)) % polls_.size());
  if (!repeated.empty() && as_text(poll.frame) == as_text(repeated))
    return {.frame = frame, .request = poll.request};

  spec::Decoded<spec::Request> decoded = codec_.decode_request(frame);
  if (codec_.drive().open_map) {
    // That the spec does not list something says nothing of the request.
    std::erase_if(decoded.violations, [](const spec::Violation& violation) {
      return violation.condition == Condition::function ? violation.tolerable : violation.doubtful;
    });
  }
  if (decoded.violations.empty() && decoded.message.operation != spec::Operation::write) {
    poll = {Bytes(repeated.begin(), repeated.end()), decoded.message};
  }
  Heard heard{.frame = frame, .request = std::move(decoded.message)};
  for (spec::Violation& violation : decoded.violations) {
    const bool spoils = spoiling.has(violation.condition) && !violation.doubtful;
    if (violation.condition == Condition::function &&
        heard.request.operation != spec::Operation::unknown) {
      heard.well_sized = codec_.frame_size(frame, spec::Direction::request) == frame.size();
    }
    (spoils ? heard.faults : heard.objections).push_back(std::move(violation));
  }
  return heard;
}

Heard Conversation::as_reply(ByteView frame, const spec::Request* asked) const {
  Heard heard{.direction = spec::Direction::reply,
              .frame = frame,
              .request = asked != nullptr ? *asked : codec_.implied_request(frame)};
  spec::Decoded<spec::Reply> decoded = codec_.decode_reply(frame, heard.request);
  for (spec::Violation& violation : decoded.violations) {
    (violation.doubtful ? heard.objections : heard.faults).push_back(std::move(violation));
  }
  for (const spec::Slot& slot : decoded.message.slots) {
    if (std::optional<std::string> why = spec::implausible(slot)) {
      heard.objections.push_back({.condition = Condition::range, .message = std::move(*why)});
    }
  }
  if (asked == nullptr && !decoded.message.error &&
      heard.request.operation == spec::Operation::unknown) {
    heard.faults.push_back(
        {Condition::function, 1, "it is no reply that the drive is known to give"});
  }
  heard.reply = std::move(decoded.message);
  return heard;
}

Heard Conversation::as_likeliest(ByteView frame, const spec::Request* asked) const {
  const bool waits = asked != nullptr;
  Heard due = waits ? as_reply(frame, asked) : as_request(frame);
  if (due.has_right_shape()) return due;
  Heard other = waits ? as_request(frame) : as_reply(frame, nullptr);
  if (other.has_right_shape()) return other;
  const Heard& request = waits ? other : due;
  const bool is_error = (request.request.function & 0x80U) != 0;
  const bool same_code =
      waits && request.unit() == asked->unit && request.request.function == asked->function;
  return (is_error || same_code) == waits ? due : other;
}

Heard Conversation::hear(ByteView frame) {
  Heard heard = as_likeliest(frame, pending_ ? &pending_->request : nullptr);
  heard.number = ++count_;
  if (heard.reply && pending_) heard.answers = pending_->number;
  pending_.reset();
  if (heard.reply) {
    learn(heard);
  } else if (spec::is_answered(codec_.drive(), heard.request)) {
    pending_ = {heard.number, heard.request};
  }
  return heard;
}

void Conversation::learn(const Heard& exchange) {
  if (scale_inputs_.empty() || !exchange.faults.empty() || exchange.reply->error) return;
  for (const auto* slots : {&exchange.request.slots, &exchange.reply->slots}) {
    for (const spec::Slot& slot : *slots) {
      const spec::Int* raw = spec::number_in(slot.value);
      if (raw == nullptr || slot.partial() || !scale_inputs_.contains(slot.reg)) continue;
      spec::Known& values = learnt_.try_emplace(exchange.unit(), given_).first->second;
      values[slot.reg->name] = slot.reg->real_of(*raw);
    }
  }
}

const spec::Known& Conversation::known(Unit unit) const {
  const auto found = learnt_.find(unit);
  return found == learnt_.end() ? given_ : found->second;
}

std::vector<spec::RegisterValue> Conversation::composites_in(const Heard& heard) const {
  std::vector<spec::RegisterValue> found;
  const std::vector<spec::Slot>& slots = heard.slots();
  if (slots.size() < 2 || composites_by_low_half_.empty()) return found;
  for (const spec::Slot& slot : slots) {
    const spec::Int* low = spec::number_in(slot.value);
    if (low == nullptr) continue;
    for (auto [entry, end] = composites_by_low_half_.equal_range(slot.reg); entry != end; ++entry) {
      const spec::Register* whole = entry->second.whole;
      const spec::Slot* other = find_in(slots, entry->second.high, &spec::Slot::reg);
      const spec::Int* high = other == nullptr ? nullptr : spec::number_in(other->value);
      if (high == nullptr) continue;
      found.reserve(slots.size() / 2);
      found.push_back({whole, whole->from_halves(*low, *high)});
    }
  }
  return found;
}

std::vector<Label> labels_of(const spec::Codec& codec, const Heard& heard) {
  return heard.reply ? codec.label_reply(heard.frame, heard.request)
                     : codec.label_request(heard.frame);
}

}  // namespace drivecheck::capture
