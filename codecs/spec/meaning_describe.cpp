// Values and messages as a person reads them.

#include "codecs/protocols/modbus/identification.hpp"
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
  if (item.type == Type::float32) {
    out.add(item.text_of(raw));
  } else {
    add_number(out, raw);
  }
  if (item.scales.empty()) return;
  const Scale& scale = item.scales.front();
  const Real factor = evaluate(drive, scale.factor, known);
  const bool scaled = factor != 1 && raw != 0;
  if (scaled) add_number(out.add(" ("), item.real_of(raw) * factor);
  if (!scale.measure.empty()) out.add(' ').add(scale.measure);
  if (scaled) out.add(')');
}

void describe_slots(TextBuffer& out, const Drive& drive, const std::vector<Slot>& slots,
                    const Known& known) {
  // A long run of unlisted words says nothing that the frame does not.
  const std::size_t most_unlisted = drive.open_map ? slots.size() : 8;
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
    out.add(", ")
        .add_decimal(unlisted - most_unlisted)
        .add(" more unlisted ")
        .add(holds_bits(slots.back().space) ? "bits" : "words");
  }
}

void describe_identification(TextBuffer& out, const Identification& identification) {
  if (identification.objects.empty()) out.add("no objects");
  for (const IdentityObject& object : identification.objects) {
    out.add(&object == identification.objects.data() ? "" : ", ")
        .add(modbus::object_name(object.id));
    add_escaped(out.add(" = \""), as_bytes(object.text), "\"\\");
    out.add('"');
  }
  if (identification.next) out.add("; more from ").add(modbus::object_name(*identification.next));
}

void describe_reach(TextBuffer& out, const Drive& drive, Space space, std::uint16_t address,
                    std::uint16_t words, const std::vector<Slot>& slots, const Known& known) {
  const bool nameless = drive.registers.empty() && slots.size() > 1 && !slots.front().value;
  if (!slots.empty() && !nameless) return describe_slots(out, drive, slots, known);
  out.add_decimal(words)
      .add(holds_bits(space) ? " bits at " : " words at ")
      .add(address_text(space, address));
}

template <typename... Described>
std::string description_of(const Described&... described) {
  TextBuffer out;
  describe_to(out, described...);
  return out.str();
}

}  // namespace

std::string raw_text(const Item& item, const Value& value) {
  if (const Int* number = std::get_if<Int>(&value)) return item.text_of(*number);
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
  if (item != nullptr && (number == nullptr || !slot.partial() || slot.is_short())) {
    return describe_to(out, drive, *item, *slot.value, known);
  }
  if (number == nullptr) return;
  if (holds_bits(slot.space)) return static_cast<void>(add_number(out, *number));
  out.add("0x").add_hex(static_cast<std::uint64_t>(*number), 4);
  if (slot.kept != 0) out.add(" keeping bits 0x").add_hex(slot.kept, 4);
  if (item == nullptr || slot.words == item->words()) return;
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
  } else if (modbus::identifies(request)) {
    const bool one = request.words == static_cast<std::uint8_t>(modbus::Category::one_object);
    out.add(one ? "identify " : "identify from ")
        .add(modbus::object_name(static_cast<std::uint8_t>(request.address)));
  } else {
    out.add(request.operation == Operation::read ? "read " : "write ");
    describe_reach(out, drive, request.space, request.address, request.words, request.slots, known);
    const Reach& read = request.also_read;
    if (read == Reach{}) return;
    describe_reach(out.add(", then read "), drive, request.space, read.address, read.words,
                   read.slots, known);
  }
}

void describe_to(TextBuffer& out, const Drive& drive, const Reply& reply, const Known& known) {
  if (reply.error) {
    out.add("error 0x").add_hex(*reply.error, 2);
    if (const ErrorCode* error = drive.error_with(*reply.error))
      out.add(" (").add(error->name).add(')');
  } else if (reply.identification) {
    describe_identification(out, *reply.identification);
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
