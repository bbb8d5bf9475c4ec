// Frames into messages, violations and labels.

#include <algorithm>

#include "codecs/protocols/protocol.hpp"

namespace drivecheck::spec {
namespace {

template <typename Message, typename Decode>
Decoded<Message> decode_frame(const Codec& codec, ByteView frame, Direction direction,
                              std::vector<Label>* labels, const Decode& decode) {
  Bytes room;
  const FrameFormat& format = codec.format();
  Opened opened = format.open(codec, frame, direction, room);
  Decoded<Message> decoded;
  Scan scan(codec, opened.body, labels);
  if (opened.body.size() >= wire::min_body || format.traits.whole_bodies) {
    decoded.message = decode(scan);
  } else {
    decoded.message.unit = Unit{scan.byte(0, "unit").value_or(0)};
    if (!opened.fault) opened.fault = {Condition::truncated, frame.size(), "the frame has no code"};
  }
  decoded.violations = std::move(scan.violations());
  for (Violation& violation : decoded.violations)
    violation.offset = format.offset_of(violation.offset);
  if (opened.fault && opened.fault->condition == Condition::truncated) {
    std::erase_if(decoded.violations,
                  [](const Violation& other) { return other.condition == Condition::format; });
  }
  if (opened.fault) decoded.violations.insert(decoded.violations.begin(), std::move(*opened.fault));
  if (decoded.violations.size() > 1) {
    std::stable_sort(
        decoded.violations.begin(), decoded.violations.end(),
        [](const Violation& a, const Violation& b) { return a.condition < b.condition; });
  }
  if (labels != nullptr) *labels = format.label(frame, opened.body.size(), std::move(*labels));
  return decoded;
}

Decoded<Request> decode_request_frame(const Codec& codec, ByteView frame,
                                      std::vector<Label>* labels) {
  return decode_frame<Request>(codec, frame, Direction::request, labels,
                               [&](Scan& scan) { return codec.protocol().decode_request(scan); });
}

Decoded<Reply> decode_reply_frame(const Codec& codec, ByteView frame, const Request& request,
                                  std::vector<Label>* labels) {
  return decode_frame<Reply>(codec, frame, Direction::reply, labels, [&](Scan& scan) {
    return codec.protocol().decode_reply(scan, request);
  });
}

}  // namespace

Decoded<Request> Codec::decode_request(ByteView frame) const {
  Decoded<Request> decoded = decode_request_frame(*this, frame, nullptr);
  const Command* command = decoded.message.command;
  if (format_->traits.optional_check &&
      (dialect_.crc_off || (command != nullptr && command->check_ignored))) {
    std::erase_if(decoded.violations, [](const Violation& violation) {
      return violation.condition == Condition::check;
    });
  }
  return decoded;
}

Decoded<Reply> Codec::decode_reply(ByteView frame, const Request& request) const {
  return decode_reply_frame(*this, frame, request, nullptr);
}

Request Codec::implied_request(ByteView reply_frame) const {
  Bytes room;
  const ByteView body = format_->open(*this, reply_frame, Direction::reply, room).body;
  if (body.size() < wire::min_body && !format_->traits.whole_bodies) return {};
  return protocol_->implied_request(*this, body);
}

std::vector<Label> Codec::label_request(ByteView frame) const {
  std::vector<Label> labels;
  decode_request_frame(*this, frame, &labels);
  return labels;
}

std::vector<Label> Codec::label_reply(ByteView frame, const Request& request) const {
  std::vector<Label> labels;
  decode_reply_frame(*this, frame, request, &labels);
  return labels;
}

std::optional<Value> value_in(const Drive& drive, std::span<const Slot> slots,
                              const Register& reg) {
  if (!reg.is_composite()) {
    const auto found = std::ranges::find(slots, &reg, &Slot::reg);
    return found == slots.end() ? std::nullopt : found->value;
  }
  Int whole = 0;
  for (const std::string* name : {&reg.high, &reg.low}) {
    const Register* half = drive.find_register(*name);
    const std::optional<Value> value =
        half == nullptr || half->is_composite() ? std::nullopt : value_in(drive, slots, *half);
    if (!value || !std::holds_alternative<Int>(*value)) return std::nullopt;
    whole = whole << 16 | wrap(std::get<Int>(*value), 2, false);
  }
  return wrap(whole, reg.size, reg.is_signed());
}

std::optional<std::string> implausible(const Slot& slot) {
  const Item* item = slot.item();
  const Int* number = number_in(slot.value);
  if (item == nullptr || number == nullptr || slot.partial()) return std::nullopt;
  if (item->fields.empty() && item->domain.allows(*number)) return std::nullopt;
  // A drive may well report minus zero.
  if (item->type == Type::float32 && item->real_of(*number) == 0 && item->domain.allows(0))
    return std::nullopt;
  if (const Register* reg = slot.reg) {
    if (reg->reads_back == *number || reg->default_value == *number) return std::nullopt;
    if (reg->zero_below && *number == 0) return std::nullopt;
    // The values of a writable register that is no setting say what may be written, not read.
    const bool commands =
        reg->writable() && (reg->kind == Kind::trigger || reg->kind == Kind::live);
    if (reg->kind == Kind::reserved ||
        (commands && (reg->kind == Kind::trigger || reg->domain.closed()))) {
      return std::nullopt;
    }
  }
  // No manual promises what reserved bits read as.
  const Int defined = wrap(*number & ~Int{item->reserved_bits()}, item->size, item->is_signed());
  return item->objection(defined);
}

}  // namespace drivecheck::spec
