// Values and messages as a person reads them.

#include "codecs/spec/meaning.hpp"

namespace drivecheck::spec {
namespace {

void add_escaped(TextBuffer& out, ByteView bytes, std::string_view also_escaped) {
  const std::string_view text = as_text(bytes);
  for (const char character : text.substr(0, text.find_last_not_of('\0') + 1)) {
    if (character >= ' ' && character <= '~' &&
        also_escaped.find(character) == std::string_view::npos) {
      out.add(character);
    } else {
      out.add("\\x").add_hex(static_cast<std::uint8_t>(character), 2);
    }
  }
}

void describe_bytes(TextBuffer& out, const Item& item, const Bytes& bytes) {
  if (item.type == Type::string) {
    add_escaped(out.add('"'), bytes, "\"\\");
    out.add('"');
  } else {
    out.add(bytes.empty() ? "no bytes" : to_hex(bytes));
  }
}

void describe_fields(TextBuffer& out, const Item& item, Int raw) {
  out.add("0x").add_hex(static_cast<std::uint64_t>(wrap(raw, item.size, false)), item.size * 2);
  bool listing = false;
  for (const Field& field : item.fields) {
    const Int part = field.get(raw);
    if (part == 0) continue;
    out.add(listing ? ", " : " (").add(field.name);
    listing = true;
    if (const NamedValue* named = field.domain.find(part)) {
      out.add(':').add(named->name);
    } else if (field.bits.size() > 1) {
      add_number(out.add(':'), part);
    }
  }
  if (listing) out.add(')');
}

void describe_number(TextBuffer& out, const Drive& drive, const Item& item, Int raw,
                     const Known& known) {
  if (const NamedValue* named = item.domain.find(raw)) {
    add_number(out, raw).add(" (").add(named->name).add(')');
    return;
  }
  if (!item.fields.empty()) return describe_fields(out, item, raw);
  add_number(out, raw);
  if (item.scales.empty()) return;
  const Scale& scale = item.scales.front();
  const Real factor = evaluate(drive, scale.factor, known);
  const bool scaled = factor != 1 && raw != 0;
  if (scaled) add_number(out.add(" ("), static_cast<Real>(raw) * factor);
  if (!scale.unit.empty()) out.add(' ').add(scale.unit);
  if (scaled) out.add(')');
}

void describe_slots(TextBuffer& out, const Drive& drive, const std::vector<Slot>& slots,
                    const Known& known) {
  // A long run of unlisted words says nothing that the frame does not.
  constexpr std::size_t most_unlisted = 8;
  std::size_t unlisted = 0;
  for (const Slot& slot : slots) {
    const Item* item = slot.item();
    if (item == nullptr && ++unlisted > most_unlisted) continue;
    if (&slot != slots.data()) out.add(", ");
    if (item != nullptr) {
      out.add(item->name);
    } else {
      out.add(slot.name());
    }
    if (slot.value) describe_to(out.add(" = "), drive, slot, known);
  }
  if (unlisted > most_unlisted) {
    out.add(", ").add_decimal(unlisted - most_unlisted).add(" more unlisted words");
  }
}

template <typename... Described>
std::string description_of(const Described&... described) {
  TextBuffer out;
  describe_to(out, described...);
  return out.str();
}

}  // namespace

std::string raw_text(const Item& item, const Value& value) {
  if (const Int* number = std::get_if<Int>(&value)) return to_string(*number);
  TextBuffer out;
  if (item.type == Type::string) {
    add_escaped(out, std::get<Bytes>(value), " \"\\*{}");
  } else {
    for (const std::uint8_t byte : std::get<Bytes>(value)) out.add_hex(byte, 2);
  }
  return out.size() == 0 ? "\"\"" : out.str();
}

void describe_to(TextBuffer& out, const Drive& drive, const Item& item, const Value& value,
                 const Known& known) {
  if (const Int* raw = std::get_if<Int>(&value)) {
    describe_number(out, drive, item, *raw, known);
  } else {
    describe_bytes(out, item, std::get<Bytes>(value));
  }
}

void describe_to(TextBuffer& out, const Drive& drive, const Slot& slot, const Known& known) {
  if (!slot.value) return;
  const Int* number = std::get_if<Int>(&*slot.value);
  const Item* item = slot.item();
  if (item != nullptr &&
      (number == nullptr || !slot.partial() || slot.reg->short_words == slot.words)) {
    return describe_to(out, drive, *item, *slot.value, known);
  }
  if (number == nullptr) return;
  out.add("0x").add_hex(static_cast<std::uint64_t>(*number), 4);
  if (item == nullptr) return;
  out.add(" (bits ").add_decimal(slot.shift).add("..");
  out.add_decimal(slot.shift + slot.words * 16U - 1).add(')');
}

void describe_to(TextBuffer& out, const Drive& drive, const Request& request, const Known& known) {
  if (request.command != nullptr) {
    out.add("command ").add(request.command->name);
    if (!request.slots.empty()) describe_slots(out.add(": "), drive, request.slots, known);
  } else if (request.operation == Operation::unknown) {
    out.add(drive.modbus || request.mapped ? "unknown request with function" : "unknown command");
    out.add(" 0x").add_hex(request.function, 2);
  } else {
    out.add(request.operation == Operation::read ? "read " : "write ");
    if (!request.slots.empty()) return describe_slots(out, drive, request.slots, known);
    out.add_decimal(request.words).add(" words at 0x").add_hex(request.address, 4);
  }
}

void describe_to(TextBuffer& out, const Drive& drive, const Reply& reply, const Known& known) {
  if (reply.error) {
    out.add("error 0x").add_hex(*reply.error, 2);
    if (const ErrorCode* error = drive.error_with(*reply.error))
      out.add(" (").add(error->name).add(')');
  } else if (reply.slots.empty()) {
    out.add("ok");
  } else {
    describe_slots(out, drive, reply.slots, known);
  }
}

std::string describe(const Drive& drive, const Item& item, const Value& value, const Known& known) {
  return description_of(drive, item, value, known);
}

std::string describe(const Drive& drive, const Slot& slot, const Known& known) {
  return description_of(drive, slot, known);
}

std::string describe(const Drive& drive, const Request& request, const Known& known) {
  return description_of(drive, request, known);
}

std::string describe(const Drive& drive, const Reply& reply, const Known& known) {
  return description_of(drive, reply, known);
}

}  // namespace drivecheck::spec
