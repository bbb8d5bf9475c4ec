#include "codecs/spec/message.hpp"

#include "codecs/spec/registry.hpp"
#include "codecs/support/lists.hpp"

namespace drivecheck::spec {
namespace {

const Action unclassified_action{.classes = {SafetyClass::unclassified}};

/// The bits of a raw value, or the other way round.
Int bits_of(const Register& reg, Int number) {
  return reg.type == Type::float32 ? flip_float(number) : number;
}

Action action_of_write(const Drive& drive, const Slot& slot) {
  if (slot.reg == nullptr || !slot.reg->writable()) return unclassified_action;
  Action action;
  for (const Register* reg : {slot.reg, &drive.primary(*slot.reg)}) {
    action |= reg->action;
    if (slot.value && reg->is_number()) action |= reg->action_of(slot.written_to(Int{0}));
  }
  return action;
}

}  // namespace

const Item* Slot::item() const { return param != nullptr ? static_cast<const Item*>(param) : reg; }

bool Slot::partial() const {
  return param == nullptr && reg != nullptr && (words < reg->words() || kept != 0);
}

bool Slot::is_short() const { return reg != nullptr && reg->short_words == words && kept == 0; }

bool Slot::is_signed() const {
  const Item* whole = item();
  return whole != nullptr && whole->is_signed() && (!partial() || is_short());
}

std::string Slot::name() const {
  return item() != nullptr ? item()->name : "@" + address_text(space, address);
}

Value Slot::part_of(const Value& whole) const {
  if (!partial()) return whole;
  const std::size_t size = words * std::size_t{2};
  if (const Int* number = std::get_if<Int>(&whole))
    return wrap(bits_of(*reg, *number) >> shift, size, is_signed());
  Bytes text = std::get<Bytes>(whole);
  text.resize(reg->size);
  const ByteView part = ByteView(text).subspan(shift / 8, size);
  return Bytes(part.begin(), part.end());
}

Value Slot::written_to(const Value& whole) const {
  if (!value) return whole;
  if (!partial()) return *value;
  if (const Int* number = std::get_if<Int>(&whole)) {
    const Int mask = range_of(words * std::size_t{2}, false).max & ~Int{kept};
    const Int merged =
        (bits_of(*reg, *number) & ~(mask << shift)) | ((std::get<Int>(*value) & mask) << shift);
    return bits_of(*reg, wrap(merged, reg->size, reg->is_signed()));
  }
  Bytes text = std::get<Bytes>(whole);
  text.resize(reg->size);
  std::size_t at = shift / 8;
  for (const std::uint8_t character : std::get<Bytes>(*value)) text.at(at++) = character;
  return text;
}

Action action_of(const Drive& drive, const Request& request) {
  if (request.operation == Operation::unknown) return unclassified_action;
  Action action;
  if (request.command != nullptr) {
    action = request.command->action;
    for (const Slot& slot : request.slots) {
      if (slot.value) action |= slot.param->action_of(*slot.value);
    }
  } else if (request.operation == Operation::write) {
    if (request.slots.empty()) return unclassified_action;
    for (const Slot& slot : request.slots) action |= action_of_write(drive, slot);
  }
  return action;
}

std::vector<Slot> slots_of(const Drive& drive, const std::vector<Param>& params) {
  return mapped(params, [&](const Param& param) {
    return Slot{.reg = param.setting.empty() ? nullptr : drive.find_register(param.setting),
                .param = &param};
  });
}

Reply normal_reply(const Drive& drive, const Request& request) {
  Reply reply{.unit = drive.line.is_broadcast(request.unit) ? drive.line.unit : request.unit};
  reply.slots = request.operation == Operation::read ? request.slots : request.also_read.slots;
  protocol_of(drive).complete_reply(drive, request, reply);
  if (request.command == nullptr) return reply;

  // In the PLC mapping a write is answered as Modbus answers it, without the command's data.
  const bool plc_write = request.mapped && request.function != 0x03;
  if (!plc_write) reply.slots = slots_of(drive, request.command->reply);
  if (request.command->reply_from_new_unit && !request.mapped && !request.slots.empty()) {
    const std::optional<Value>& value = request.slots.front().value;
    const Int* address = number_in(value);
    if (address != nullptr) reply.unit = Unit{static_cast<std::uint8_t>(*address)};
  }
  return reply;
}

bool is_answered(const Drive& drive, const Request& request) {
  const Command* command = request.command;
  if (command != nullptr && command->relays) return false;
  if (drive.line.is_broadcast(request.unit)) {
    return command != nullptr && command->broadcast == Broadcast::answered;
  }
  const bool register_read = command == nullptr && request.operation == Operation::read;
  return register_read || action_of(drive, request).answered;
}

}  // namespace drivecheck::spec
