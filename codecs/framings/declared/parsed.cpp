#include "codecs/framings/declared/parsed.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace drivecheck::spec::declared {
namespace {

std::size_t tail_of(const Layout& layout) { return layout.size - layout.block.offset; }

/// The size of the block. It wraps around for a frame with too little data, and so still gives the
/// right offsets.
std::size_t block_in(const Layout& layout, ByteView bytes) { return bytes.size() - layout.size; }

Bytes restuffed(const Layout& layout, ByteView bytes, bool undo) {
  const Stuffing& stuffing = *layout.stuffing;
  const std::size_t head = std::min(stuffing.over.from.offset, bytes.size());
  const std::size_t tail = std::min(layout.size - stuffing.over.to.offset, bytes.size() - head);
  Bytes out(bytes.begin(), bytes.begin() + static_cast<std::ptrdiff_t>(head));
  wire::stuff(bytes.subspan(head, bytes.size() - head - tail), stuffing.escapes, undo, out);
  out.insert(out.end(), bytes.end() - static_cast<std::ptrdiff_t>(tail), bytes.end());
  return out;
}

bool is_stuffed_last(const Layout& layout) { return layout.stuffing && layout.stuffing->last; }

std::uint32_t check_for(const Layout& layout, const Part& part, ByteView bytes, ByteView request) {
  const std::size_t block = block_in(layout, bytes);
  const std::size_t start = part.over.from.with(block);
  std::uint32_t state = wire::check_start(part.rule);
  if (part.with_request) state = wire::check_add(part.rule, state, request);
  state = wire::check_add(part.rule, state, bytes.subspan(start, part.over.to.with(block) - start));
  return wire::check_end(part.rule, state);
}

/// What a length holds for an empty block.
Int least_length(const Part& length) {
  return Int{length.over.to.offset} - Int{length.over.from.offset} + length.plus;
}

/// Where the plain byte at `wanted` is among stuffed ones, or past their end if they stop short.
std::size_t stuffed_offset(const Stuffing& stuffing, ByteView frame, std::size_t wanted) {
  std::size_t at = std::min(stuffing.over.from.offset, wanted);
  for (std::size_t count = at; count < wanted;) {
    if (at >= frame.size()) return at + wanted - count;
    const ByteView rest = frame.subspan(at);
    const auto escape = std::ranges::find_if(stuffing.escapes, [rest](const wire::Escape& each) {
      return wire::starts_with(rest, each.sent.view());
    });
    const bool escaped = escape != stuffing.escapes.end();
    if (escaped && count + escape->plain.size() > wanted) return at + wanted - count;
    at += escaped ? escape->sent.size() : 1;
    count += escaped ? escape->plain.size() : 1;
  }
  return at;
}

}  // namespace

Parsed::Parsed(const Layout& layout, ByteView frame, ByteView request)
    : layout_(&layout), frame_(frame), request_(request) {
  if (layout.stuffing) unstuffed_ = restuffed(layout, frame, true);
}

ByteView Parsed::checked() const { return is_stuffed_last(*layout_) ? plain() : frame_; }

std::size_t Parsed::data_end() const { return plain().size() - (whole() ? tail_of(*layout_) : 0); }

ByteView Parsed::from(std::size_t offset) const {
  return offset < data_end() ? plain().subspan(offset, data_end() - offset) : ByteView{};
}

std::optional<ByteView> Parsed::bytes_of(const Part& part) const {
  const wire::BitField field = part.field_with(block_in(*layout_, plain()));
  // Most keys lie well before the end, and need no look at the checks.
  const bool inside = !part.after_block && field.end() + tail_of(*layout_) <= plain().size();
  if (!inside && (part.after_block ? !whole() : field.end() > data_end())) return std::nullopt;
  return plain().subspan(field.offset, field.size);
}

std::optional<std::uint64_t> Parsed::get(const Part& part) const {
  const std::optional<ByteView> bytes = bytes_of(part);
  if (!bytes || part.field.bits == 0) return std::nullopt;
  wire::BitField field = part.field;
  field.offset = 0;
  return wire::get_bits(*bytes, field);
}

std::optional<Unit> Parsed::unit(const Line& line) const {
  const Part* part = layout_->find(PartKind::unit);
  const std::optional<std::uint64_t> held = part != nullptr ? get(*part) : std::nullopt;
  if (!held) return std::nullopt;
  if (held == part->broadcast && !line.broadcast.empty()) return line.broadcast.front();
  const Int number = Int{*held} - part->plus;
  if (!Range{0, 0xFF}.contains(number)) return std::nullopt;
  const Unit found{static_cast<std::uint8_t>(number)};
  // The numbers beside a block of CAN ids belong to other frames.
  const bool listed = line.units.contains(number) || (line.is_broadcast(found) && !part->broadcast);
  return part->plus == 0 || listed ? std::optional(found) : std::nullopt;
}

std::optional<std::uint8_t> Parsed::code() const {
  const Part* part = layout_->find(PartKind::code);
  const std::optional<std::uint64_t> held = part != nullptr ? get(*part) : std::nullopt;
  if (!held || !Range{0, 0xFF}.contains(Int{*held} - part->plus)) return std::nullopt;
  return static_cast<std::uint8_t>(Int{*held} - part->plus);
}

Keys Parsed::keys(const Line& line, std::optional<std::uint8_t> asked) const {
  Keys found;
  for (const Part& part : layout_->parts) {
    const bool open = part.kind == PartKind::code && !layout_->of_command;
    const bool stated = part.kind == PartKind::fixed || (part.kind == PartKind::code && !open);
    if (part.after_block || !(stated || open || part.kind == PartKind::unit)) continue;
    const std::optional<std::uint64_t> held = get(part);
    found.complete = found.complete && held;
    if (stated || (open && asked)) found.bits += part.field.bits;
    if (!held) continue;
    const bool agrees = stated ? *held == part.value
                        : open ? code() && (!asked || code() == asked)
                               : unit(line).has_value();
    if (agrees) continue;
    found.differing = &part;
    break;
  }
  return found;
}

std::optional<Int> Parsed::stated_block() const {
  const Part* length = layout_->find(PartKind::length);
  if (length == nullptr || length->field.end() > plain().size()) return std::nullopt;
  return Int{wire::get_bits(plain(), length->field)} - least_length(*length);
}

bool Parsed::whole() const {
  if (whole_) return *whole_;
  const Int block = Int{checked().size()} - Int{layout_->size};
  if (plain().size() < layout_->data_offset + tail_of(*layout_)) {
    whole_ = false;
  } else if (layout_->packet || block >= stated_block().value_or(layout_->block.least)) {
    whole_ = true;
  } else {
    // It is short, but a good check shows that it was sent so.
    whole_ = layout_->find(PartKind::check) != nullptr && !check_fault();
  }
  return *whole_;
}

bool Parsed::fits() const {
  const std::optional<Int> block =
      whole() ? Int{plain().size()} - Int{layout_->size} : stated_block();
  return block && Range{layout_->block.least, layout_->block.most}.contains(*block);
}

std::optional<Violation> Parsed::check_fault() const {
  const ByteView bytes = checked();
  for (const Part& part : layout_->parts) {
    const bool trailer = part.kind == PartKind::fixed && part.after_block;
    if (part.kind != PartKind::check && !trailer) continue;
    const wire::BitField field = part.field_with(block_in(*layout_, bytes));
    const std::uint64_t wanted = trailer ? part.value : check_for(*layout_, part, bytes, request_);
    if (wire::get_bits(bytes, field) == wanted) continue;
    Bytes good(bytes.begin(), bytes.end());
    wire::put_bits(good, field, wanted);
    return Violation{Condition::check, offset_of(part),
                     fmt::format("the {} is {}, but should be {}", part.name,
                                 to_hex(bytes.subspan(field.offset, field.size)),
                                 to_hex(ByteView(good).subspan(field.offset, field.size)))};
  }
  return std::nullopt;
}

std::vector<Violation> Parsed::faults() const {
  const std::optional<Int> stated = stated_block();
  if (!whole()) {
    const bool known = stated || (layout_->find(PartKind::length) == nullptr &&
                                  layout_->block.least == layout_->block.most);
    const Int size = Int{layout_->size} + stated.value_or(layout_->block.least);
    return {{Condition::truncated, frame_.size(),
             known && size > Int{frame_.size()}
                 ? fmt::format("the frame stops after {} of {} bytes", frame_.size(), size)
                 : fmt::format("the frame stops after {} bytes", frame_.size())}};
  }
  std::vector<Violation> found;
  if (std::optional<Violation> bad = check_fault()) found.push_back(std::move(*bad));
  const Int block = Int{checked().size()} - Int{layout_->size};
  if (stated && *stated != block) {
    const Part& length = *layout_->find(PartKind::length);
    found.push_back(
        {.condition = Condition::format,
         .offset = offset_of(length),
         .message = fmt::format("the {} is {}, but should be {}", length.name,
                                *stated + least_length(length), block + least_length(length)),
         .misaligned = true});
  }
  if (layout_->stuffing && !wire::same_bytes(restuffed(*layout_, plain(), false), frame_)) {
    found.push_back({Condition::format, layout_->stuffing->over.from.offset,
                     "it has bytes that should have been stuffed"});
  }
  return found;
}

std::size_t Parsed::offset_of(const Part& part) const {
  return offset_of(part.field_with(block_in(*layout_, plain())).offset);
}

std::size_t Parsed::end_of(const Part& part) const {
  return offset_of(part.field_with(block_in(*layout_, plain())).end());
}

std::size_t Parsed::offset_of(std::size_t plain_offset) const {
  if (!layout_->stuffing) return plain_offset;
  const std::size_t to_end = plain().size() - std::min(plain_offset, plain().size());
  if (to_end <= layout_->size - layout_->stuffing->over.to.offset) return frame_.size() - to_end;
  return std::min(stuffed_offset(*layout_->stuffing, frame_, plain_offset), frame_.size());
}

Bytes Parsed::with_flipped(const Part& check, std::uint64_t bits) const {
  Bytes bytes(checked().begin(), checked().end());
  const wire::BitField field = check.field_with(block_in(*layout_, bytes));
  wire::put_bits(bytes, field, wire::get_bits(bytes, field) ^ bits);
  return is_stuffed_last(*layout_) ? restuffed(*layout_, bytes, false) : bytes;
}

Draft::Draft(const Layout& layout, ByteView block)
    : layout_(&layout), plain_(layout.size + block.size()) {
  std::ranges::copy(block, plain_.begin() + static_cast<std::ptrdiff_t>(layout.block.offset));
  for (const Part& part : layout.parts) {
    if (part.kind == PartKind::fixed || part.kind == PartKind::code) put(part, part.value);
    if (part.kind == PartKind::status && !part.ok.empty()) put(part, part.ok.front());
  }
}

Draft::Draft(const Parsed& parsed)
    : layout_(parsed.layout_), plain_(parsed.plain().begin(), parsed.plain().end()) {}

void Draft::put(const Part& part, std::uint64_t value) {
  wire::put_bits(plain_, part.field_with(block_in(*layout_, plain_)), value);
}

void Draft::put(const Part& part, ByteView bytes) {
  const wire::BitField field = part.field_with(block_in(*layout_, plain_));
  std::ranges::copy(bytes.first(std::min(bytes.size(), field.size)),
                    plain_.begin() + static_cast<std::ptrdiff_t>(field.offset));
}

bool Draft::put_unit(const Line& line, Unit unit) {
  bool fits = true;
  for (const Part& part : layout_->parts) {
    if (part.kind != PartKind::unit) continue;
    const bool to_all = line.is_broadcast(unit);
    const Int number = to_all && part.broadcast ? Int{*part.broadcast} : to_byte(unit) + part.plus;
    fits = fits && Range{0, wire::low_bits(part.field.bits)}.contains(number) &&
           (part.plus == 0 || to_all || line.units.contains(to_byte(unit)));
    put(part, static_cast<std::uint64_t>(number));
  }
  return fits;
}

bool Draft::put_code(std::uint8_t code) {
  bool fits = true;
  for (const Part& part : layout_->parts) {
    if (part.kind != PartKind::code) continue;
    fits = fits && Range{0, wire::low_bits(part.field.bits)}.contains(code + part.plus);
    put(part, static_cast<std::uint64_t>(code + part.plus));
  }
  return fits;
}

Bytes Draft::finish(ByteView request, int length_error) const {
  const bool first = layout_->stuffing && !layout_->stuffing->last;
  Bytes bytes = first ? restuffed(*layout_, plain_, false) : plain_;
  const std::size_t block = block_in(*layout_, bytes);
  for (const Part& part : layout_->parts) {
    if (part.kind != PartKind::length) continue;
    wire::put_bits(bytes, part.field,
                   static_cast<std::uint64_t>(least_length(part) + length_error) + block);
  }
  for (const Part& part : layout_->parts) {
    if (part.kind != PartKind::check) continue;
    wire::put_bits(bytes, part.field_with(block), check_for(*layout_, part, bytes, request));
  }
  return is_stuffed_last(*layout_) ? restuffed(*layout_, bytes, false) : bytes;
}

bool has_room(const Layout& layout, std::size_t block) {
  const Part* length = layout.find(PartKind::length);
  return block >= layout.block.least && block <= layout.block.most &&
         (length == nullptr ||
          least_length(*length) + Int{block} <= Int{wire::low_bits(length->field.bits)});
}

Extent extent_of(const Layout& layout, const Line& line, ByteView start) {
  // Only the bytes up to the block are looked at, as a frame that goes on behind them.
  Bytes room;
  ByteView head = start;
  if (layout.stuffing && start.size() > layout.stuffing->over.from.offset) {
    const std::size_t kept = layout.stuffing->over.from.offset;
    const ByteView rest = start.subspan(kept);
    room.assign(start.begin(), start.begin() + static_cast<std::ptrdiff_t>(kept));
    wire::stuff(rest.first(std::min(rest.size(), 8 * layout.block.offset)),
                layout.stuffing->escapes, true, room);
    // The last byte may be the start of an escape.
    if (layout.stuffing->last) room.pop_back();
    head = room;
  }
  Int block = layout.block.least;
  bool shows_size = layout.block.least == layout.block.most;
  for (const Part& part : layout.parts) {
    const bool stated =
        part.kind == PartKind::fixed || (part.kind == PartKind::code && layout.of_command);
    const bool telling = stated || part.kind == PartKind::length || part.kind == PartKind::unit;
    if (part.after_block || !telling) continue;
    if (part.field.end() > head.size()) return {.undecided = true};
    const std::uint64_t held = wire::get_bits(head, part.field);
    if (stated && held != part.value) return {};
    if (part.kind == PartKind::length) {
      block = Int{held} - least_length(part);
      shows_size = true;
    }
    // With no check, the address is most of what tells a frame from noise.
    if (part.kind == PartKind::unit && layout.find(PartKind::check) == nullptr &&
        held != part.broadcast && !line.units.contains(Int{held} - part.plus) &&
        !line.is_broadcast(static_cast<Unit>(Int{held} - part.plus))) {
      return {};
    }
  }
  const bool grows = layout.stuffing && !layout.stuffing->last;
  const Int most = grows ? Int{longest_stuffed_frame} - Int{layout.size} : Int{layout.block.most};
  if (!shows_size || !Range{layout.block.least, most}.contains(block)) return {};
  const std::size_t size = layout.size + static_cast<std::size_t>(block);
  if (!is_stuffed_last(layout)) return {.size = size};
  const std::size_t tail = layout.size - layout.stuffing->over.to.offset;
  const std::size_t sent = stuffed_offset(*layout.stuffing, start, size - tail) + tail;
  if (sent > longest_stuffed_frame) return {};
  // Each further byte may lengthen it.
  return sent > start.size() ? Extent{.undecided = true} : Extent{.size = sent};
}

}  // namespace drivecheck::spec::declared
