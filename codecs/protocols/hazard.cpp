#include "codecs/protocols/hazard.hpp"

#include <algorithm>

#include "codecs/protocols/modbus/functions.hpp"
#include "codecs/protocols/protocol.hpp"
#include "codecs/support/lists.hpp"

namespace drivecheck::spec {
namespace {

Hazard hazard_of(const Action& action) {
  Hazard hazard{.classes = action.classes, .effects = action.effects};
  if (!action.limit.empty()) hazard.limits.push_back(action.limit);
  return hazard;
}

Hazard of_any_code(const Domain& domain) {
  Hazard hazard;
  for (const NamedValue& value : domain.values) hazard |= hazard_of(value.action);
  return hazard;
}

// Values may count against different rate limits, and an Action holds only one.
Hazard of_any_value(const Item& item) {
  Hazard hazard = of_any_code(item.domain);
  for (const Field& field : item.fields)
    (hazard |= hazard_of(field.action)) |= of_any_code(field.domain);
  return hazard;
}

// Firmware may clamp or mask a number that it should refuse, and so reach any listed one.
Hazard of_stray_value(const Item& item, const Slot& slot) {
  if (!slot.value || slot.partial()) return of_any_value(item);
  const Int* number = std::get_if<Int>(&*slot.value);
  Hazard hazard;
  if (number == nullptr) return hazard;
  if (!item.domain.allows(*number)) hazard |= of_any_code(item.domain);
  for (const Field& field : item.fields) {
    if (!field.domain.allows(field.get(*number))) hazard |= of_any_code(field.domain);
  }
  return hazard;
}

bool has_only_zeros(const Candidate& candidate, std::size_t header) {
  if (candidate.bytes.size() <= header + candidate.check_size) return true;
  const ByteView data = candidate.bytes.first(candidate.bytes.size() - candidate.check_size);
  return std::ranges::all_of(data.subspan(header), [](std::uint8_t byte) { return byte == 0; });
}

}  // namespace

Hazard& Hazard::operator|=(const Hazard& other) {
  classes |= other.classes;
  effects |= other.effects;
  for (const std::string& limit : other.limits) add_once(limits, limit);
  for (const Register* target : other.targets) add_once(targets, target);
  if (forbidden.empty()) forbidden = other.forbidden;
  return *this;
}

bool is_well_shaped(const Decoded<Request>& decoded) {
  using enum Condition;
  return decoded.message.operation != Operation::unknown &&
         std::ranges::none_of(decoded.violations, [](const Violation& violation) {
           return FlagSet{truncated, function, format, quantity}.has(violation.condition);
         });
}

Hazard unknown_hazard() { return {.classes = {SafetyClass::unclassified}}; }

Hazard hazard_of_any_write(const Drive& drive, const Register& reg) {
  Hazard hazard = reg.writable() ? Hazard{} : unknown_hazard();
  hazard.targets = {&drive.primary(reg)};
  for (const Register* each : {&reg, &drive.primary(reg)}) {
    hazard |= hazard_of(each->action);
    hazard |= of_any_value(*each);
  }
  return hazard;
}

Hazard hazard_of_any_use(const Drive& drive, const Command& command) {
  Hazard hazard = hazard_of(command.action);
  for (const Slot& slot : slots_of(drive, command.request)) {
    hazard |= of_any_value(*slot.param);
    if (slot.reg != nullptr && !command.action.classes.empty()) hazard.targets.push_back(slot.reg);
  }
  return hazard;
}

Hazard hazard_of_request(const Drive& drive, const Request& request) {
  Hazard hazard = hazard_of(action_of(drive, request));
  if (hazard.classes.empty()) return hazard;
  for (const Slot& slot : request.slots) {
    if (slot.item() != nullptr) hazard |= of_stray_value(*slot.item(), slot);
    if (slot.reg != nullptr) hazard |= Hazard{.targets = {&drive.primary(*slot.reg)}};
  }
  return hazard;
}

bool is_unknown_code(const Drive& drive, std::uint8_t code) {
  return !modbus::is_assigned(code) && !drive.family.codes.contains(code) &&
         drive.command_with(code) == nullptr;
}

std::vector<std::uint8_t> unknown_codes(const Drive& drive) {
  std::vector<std::uint8_t> codes;
  for (std::uint8_t code = 1; code < 0x80; ++code) {
    if (is_unknown_code(drive, code)) codes.push_back(code);
  }
  return codes;
}

bool is_any_broadcast(const Drive& drive, Unit unit) {
  return (unit == Unit{0} && !drive.frames) || drive.line.is_broadcast(unit) ||
         drive.family.broadcast.contains(unit);
}

Assessment Protocol::assess(const Codec& codec, Unit own, const Candidate& candidate) const {
  const Drive& drive = codec.drive();
  // A CAN frame's missing bytes are whatever the drive's buffer last held.
  if (candidate.bytes.size() < 2) return {.hazard = unknown_hazard()};
  // Firmware may ignore the top bit, which marks an error reply.
  const std::uint8_t code = drive.command_with(candidate.bytes[1]) != nullptr
                                ? candidate.bytes[1]
                                : static_cast<std::uint8_t>(candidate.bytes[1] & 0x7FU);
  Assessment found;
  const bool unknown = is_unknown_code(drive, code);
  if (unknown) {
    if (!has_only_zeros(candidate, header_size())) found.hazard = unknown_hazard();
  } else {
    const auto decoded = codec.decode_request(candidate.frame);
    found.well_shaped = is_well_shaped(decoded);
    const bool certain = found.well_shaped && decoded.message.operation != Operation::read;
    found.hazard = certain ? hazard_of_request(drive, decoded.message)
                           : hazard_of_code(codec, candidate, code);
    found.acts = !found.hazard.classes.empty();
  }
  const Unit unit{candidate.bytes[0]};
  const bool changes_another = unit != own && (unknown || found.acts);
  const Command* command = drive.command_with(code);
  const bool relayed = command != nullptr && command->relays;
  if (changes_another || relayed || is_any_broadcast(drive, unit)) {
    found.hazard.classes.add(SafetyClass::broadcast);
  }
  return found;
}

}  // namespace drivecheck::spec
