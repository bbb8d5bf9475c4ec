#include "codecs/protocols/declared/values.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "codecs/spec/meaning.hpp"
#include "codecs/support/lists.hpp"
#include "codecs/support/text.hpp"

namespace drivecheck::spec::declared {
namespace {

std::uint64_t coded(const Item& item, Int number) {
  if (item.type == Type::float32) number = flip_float(number);
  if (!item.is_signed()) return static_cast<std::uint64_t>(number);
  return wire::code_signed(static_cast<std::int64_t>(number), width_of(item), item.sign);
}

Int decoded(const Item& item, std::uint64_t bits) {
  if (!item.is_signed()) return bits;
  const Int number = wire::signed_from(bits, width_of(item), item.sign);
  return item.type == Type::float32 ? flip_float(number) : number;
}

std::optional<Value> value_of(const Parsed& parsed, const Param& param, std::size_t index) {
  const Layout& layout = parsed.layout();
  if (layout.block.param == index) {
    if (!parsed.whole()) return std::nullopt;
    return Bytes(parsed.block().begin(), parsed.block().end());
  }
  std::optional<std::uint64_t> bits;
  for (const Part& part : layout.parts) {
    if (part.kind != PartKind::param || part.param != index) continue;
    const std::optional<ByteView> bytes = parsed.bytes_of(part);
    if (!bytes) return std::nullopt;
    if (!param.is_number()) return Bytes(bytes->begin(), bytes->end());
    bits = bits.value_or(0) | *parsed.get(part) << part.slice;
  }
  return bits ? std::optional<Value>(decoded(param, *bits)) : std::nullopt;
}

const Value& value_at(const std::vector<Slot>& slots, std::size_t index) {
  if (index >= slots.size()) throw InputError("the frame needs more values");
  const Slot& slot = slots[index];
  if (!slot.value) throw InputError(slot.name() + " has no value");
  if (slot.param->is_number() != std::holds_alternative<Int>(*slot.value)) {
    throw InputError(slot.name() + " takes another type of value");
  }
  const auto* bytes = std::get_if<Bytes>(&*slot.value);
  if (bytes != nullptr && bytes->size() > slot.param->size) {
    throw InputError(*slot.param->objection(*slot.value));
  }
  return *slot.value;
}

std::uint64_t bits_at(const std::vector<Slot>& slots, std::size_t index, Overflow overflow) {
  const Int number = std::get<Int>(value_at(slots, index));
  const Param& param = *slots[index].param;
  const Range room = param.type == Type::float32 ? range_of(4, true) : param.type_range();
  if (overflow == Overflow::refused && !room.contains(number)) {
    throw InputError(*param.objection(number));
  }
  return coded(param, std::clamp(number, room.min, room.max));
}

/// What a label says of a part; nothing for one that says nothing.
std::string text_of(const Drive& drive, const Identified& found, const Part& part,
                    const std::vector<Slot>& slots) {
  const Parsed& parsed = *found.parsed;
  switch (part.kind) {
    case PartKind::unit: {
      const std::optional<Unit> unit = parsed.unit(drive.line);
      return unit ? std::to_string(to_byte(*unit)) : "";
    }
    case PartKind::code: return found.command != nullptr ? found.command->name : "";
    case PartKind::length: return std::to_string(parsed.get(part).value_or(0));
    case PartKind::status: {
      const std::optional<std::uint8_t> code = error_in(drive, parsed);
      const ErrorCode* error = code ? drive.error_with(*code) : nullptr;
      return !code ? "ok" : error != nullptr ? error->name : "error";
    }
    case PartKind::param:
      return part.param < slots.size() ? describe(drive, slots[part.param]) : "";
    default: return "";
  }
}

/// One label for the parts of a word, or of a CAN id.
void label_word(Scan& scan, const Identified& found, std::span<const Part> parts,
                const std::vector<Slot>& slots) {
  const Parsed& parsed = *found.parsed;
  if (!parsed.bytes_of(parts.front())) return;
  std::vector<std::string> names;
  std::vector<std::string> texts;
  for (const Part& part : parts) {
    const bool silent = part.kind == PartKind::unused || part.kind == PartKind::fixed;
    if ((silent && parts.size() > 1) || contains(names, part.name)) continue;
    names.push_back(part.name);
    texts.push_back(text_of(scan.drive(), found, part, slots));
  }
  const wire::BitField& field = parts.front().field;
  std::string name = names.empty() ? parts.front().name : join(names, ", ");
  if (parsed.layout().packet && field.offset == 0) name = names.empty() ? "id" : "id: " + name;
  const std::size_t start = parsed.offset_of(parts.front());
  const std::size_t end = parsed.end_of(parts.front());
  scan.label(start, end - start, name, join(texts, ", "));
}

}  // namespace

unsigned width_of(const Item& item) {
  return item.bits != 0 ? item.bits : static_cast<unsigned>(8 * size_of(item.type));
}

std::vector<Slot> read_slots(const Drive& drive, const Parsed& parsed,
                             const std::vector<Param>& params) {
  std::vector<Slot> slots = slots_of(drive, params);
  for (std::size_t i = 0; i < slots.size(); ++i) slots[i].value = value_of(parsed, params[i], i);
  return slots;
}

Draft draft_with(const std::vector<Layout>& layouts, const std::vector<Slot>& slots,
                 Overflow overflow) {
  const std::optional<std::size_t> in_block = layouts.front().block.param;
  const Bytes block =
      in_block ? std::get<Bytes>(value_at(slots, *in_block)) : Bytes(layouts.front().block.least);
  const auto layout = std::ranges::find_if(
      layouts, [&](const Layout& each) { return has_room(each, block.size()); });
  if (layout == layouts.end()) {
    throw InputError(fmt::format("no frame has room for {} bytes here", block.size()));
  }
  Draft draft(*layout, block);
  for (const Part& part : layout->parts) {
    if (part.kind != PartKind::param) continue;
    if (const auto* bytes = std::get_if<Bytes>(&value_at(slots, part.param))) {
      draft.put(part, *bytes);
    } else {
      draft.put(part, bits_at(slots, part.param, overflow) >> part.slice);
    }
  }
  return draft;
}

void label_parts(Scan& scan, const Identified& found, const std::vector<Slot>& slots) {
  if (!scan.labelling() || !found.parsed) return;
  const Parsed& parsed = *found.parsed;
  const Layout& layout = parsed.layout();
  bool block_done = false;
  const auto label_block = [&] {
    const std::optional<std::size_t> param = layout.block.param;
    if (std::exchange(block_done, true) || !param || *param >= slots.size()) return;
    const std::size_t start = parsed.offset_of(layout.block.offset);
    const std::size_t end = parsed.offset_of(layout.block.offset + parsed.block().size());
    scan.label(start, end - start, slots[*param].name(), describe(scan.drive(), slots[*param]));
  };
  for (auto first = layout.parts.begin(); first != layout.parts.end();) {
    const auto next = std::find_if(first, layout.parts.end(), [&](const Part& part) {
      return part.field.offset != first->field.offset;
    });
    if (first->after_block) label_block();
    label_word(scan, found, {first, next}, slots);
    first = next;
  }
  label_block();
}

}  // namespace drivecheck::spec::declared
