#include "conformance/session/restore_plan.hpp"

#include <algorithm>

#include "codecs/spec/packing.hpp"
#include "codecs/support/lists.hpp"

namespace drivecheck::runner {
namespace {

const spec::Register* alias_of(const spec::Drive& drive, const spec::Register& reg,
                               bool (spec::Register::*usable)() const) {
  if ((reg.*usable)()) return &reg;
  return first_that(drive.registers, [&](const spec::Register& other) {
    return other.mirrors == reg.name && (other.*usable)();
  });
}

/// The command that stores `setting`, and nothing but settings, with the fewest side effects.
const spec::Command* storing_command(const spec::Codec& codec, const spec::Register& setting) {
  const spec::Command* best = nullptr;
  for (const spec::Command& command : codec.drive().commands) {
    const auto stores = [&](std::string_view name) {
      return contains(command.request, name, &spec::Param::setting);
    };
    if (!codec.carries(command) || !stores(setting.name) || stores("")) continue;
    if (best == nullptr || (command.action.effects.empty() && !best->action.effects.empty())) {
      best = &command;
    }
  }
  return best;
}

/// The values of `item` that have `effect`, on top of `rest`.
std::vector<spec::Int> values_with(const spec::Item& item, const spec::Action& action,
                                   spec::Effect effect, spec::Int rest) {
  std::vector<spec::Int> values;
  for (const spec::NamedValue& named : item.domain.values) {
    if (named.action.effects.has(effect)) values.push_back(named.code);
  }
  for (const spec::Field& field : item.fields) {
    if (field.action.effects.has(effect)) values.push_back(field.set(rest, 1));
    for (const spec::NamedValue& named : field.domain.values) {
      if (named.action.effects.has(effect)) values.push_back(field.set(rest, named.code));
    }
  }
  // Where 0 is allowed it tends to mean "do nothing".
  if (action.effects.has(effect)) values.push_back(item.domain.allows(1) ? 1 : item.bounds().max);
  return values;
}

std::vector<spec::Request> requests_with(const spec::Codec& codec, Unit unit, spec::Effect effect,
                                         const ValueOf& value_of) {
  std::vector<spec::Request> requests;
  for (const spec::Command& command : codec.drive().commands) {
    if (!codec.carries(command)) continue;
    if (command.request.empty() && command.action.effects.has(effect)) {
      requests.push_back(codec.command(unit, command));
    }
    if (command.request.size() != 1 || !command.request[0].is_number()) continue;
    for (const spec::Value value : values_with(command.request[0], command.action, effect, 0)) {
      requests.push_back(codec.command(unit, command, {&value, 1}));
    }
  }
  for (const spec::Register& reg : codec.drive().registers) {
    if (!reg.addressed || !reg.writable() || !reg.is_number()) continue;
    if (values_with(reg, reg.action, effect, 0).empty()) continue;
    const spec::Int rest = std::get<spec::Int>(value_of(reg).value_or(spec::Int{0}));
    for (const spec::Int value : values_with(reg, reg.action, effect, rest)) {
      requests.push_back(codec.write(unit, reg, value));
    }
  }
  return requests;
}

}  // namespace

bool keeps_value(const spec::Register& reg) {
  // A reserved word that cannot be written may hold anything from one read to the next.
  if (reg.kind == spec::Kind::reserved && !reg.writable()) return false;
  return reg.kind != spec::Kind::live && reg.kind != spec::Kind::trigger && !reg.reads_back;
}

spec::Value lasting_part(const spec::Register& reg, const spec::Value& value) {
  if (!std::holds_alternative<spec::Int>(value)) return value;
  spec::Int number = std::get<spec::Int>(value);
  for (const spec::Field& field : reg.fields) {
    if (field.mode != spec::FieldMode::plain) number = field.set(number, 0);
  }
  return spec::wrap(number, reg.size, reg.is_signed());
}

std::optional<spec::Request> request_to_read(const spec::Codec& codec, Unit unit,
                                             const spec::Register& reg) {
  const spec::Drive& drive = codec.drive();
  if (reg.addressed) {
    const spec::Register* source = alias_of(drive, reg, &spec::Register::readable);
    return source != nullptr ? std::optional(codec.read(unit, *source)) : std::nullopt;
  }
  if (!codec.can_read(reg)) return std::nullopt;
  spec::Request request = codec.read(unit, reg);
  // The PLC mapping reads no words for some commands, and so carries none of their data.
  if (request.mapped && request.words == 0) return std::nullopt;
  return request;
}

spec::Value reinterpreted(const spec::Codec& from, const spec::Codec& to, std::string_view name,
                          const spec::Value& value) {
  const auto slot_in = [name](const spec::Codec& codec) -> std::optional<spec::Slot> {
    const spec::Register* reg = codec.drive().find_register(name);
    const auto request = reg != nullptr ? request_to_read(codec, Unit{1}, *reg) : std::nullopt;
    if (!request) return std::nullopt;
    for (const spec::Slot& slot : spec::normal_reply(codec.drive(), *request).slots) {
      if (slot.reg == reg) return slot;
    }
    return std::nullopt;
  };
  std::optional<spec::Slot> before = slot_in(from);
  const std::optional<spec::Slot> after = slot_in(to);
  if (!before || !after || spec::size_of(*before) != spec::size_of(*after)) return value;
  before->value = value;
  Bytes bytes;
  spec::pack_slot(*before, bytes);
  return spec::unpack_slot(*after, bytes);
}

bool is_own_setting(const spec::Register& reg) {
  return reg.kind == spec::Kind::setting && reg.writable() && reg.mirrors.empty() && !reg.derived;
}

std::vector<const spec::Register*> written_with(const spec::Codec& codec,
                                                const spec::Register& reg) {
  const spec::Drive& drive = codec.drive();
  std::vector<const spec::Register*> group;
  if (const spec::Command* command = storing_command(codec, reg)) {
    for (const spec::Param& param : command->request)
      group.push_back(drive.find_register(param.setting));
  } else if (!reg.together.empty()) {
    for (const spec::Register& other : drive.registers) {
      if (other.together == reg.together) group.push_back(&other);
    }
  } else {
    group.push_back(&reg);
  }
  return group;
}

std::optional<spec::Request> request_to_write(const spec::Codec& codec, Unit unit,
                                              const spec::Register& reg, const ValueOf& value_of) {
  const spec::Drive& drive = codec.drive();
  const spec::Register* alias =
      reg.addressed ? alias_of(drive, reg, &spec::Register::writable) : nullptr;
  std::vector<spec::RegisterValue> pairs;
  std::vector<spec::Value> values;
  for (const spec::Register* member : written_with(codec, alias != nullptr ? *alias : reg)) {
    std::optional<spec::Value> value = value_of(drive.primary(*member));
    if (!value) return std::nullopt;
    // A mirror may show the same bits with another sign.
    if (const auto* number = std::get_if<spec::Int>(&*value);
        number != nullptr && !member->mirrors.empty())
      value = spec::wrap(*number, member->size, member->is_signed());
    pairs.push_back({member, *value});
    values.push_back(*value);
  }
  if (reg.addressed) {
    return pairs.size() == 1 ? codec.write(unit, *pairs[0].reg, values[0])
                             : codec.write(unit, pairs);
  }
  const spec::Command* command = storing_command(codec, reg);
  return command != nullptr ? std::optional(codec.command(unit, *command, values)) : std::nullopt;
}

std::optional<spec::Request> request_for(const spec::Codec& codec, Unit unit, spec::Effect effect,
                                         const ValueOf& value_of) {
  std::optional<spec::Request> best;
  std::size_t least = 0;
  for (spec::Request& request : requests_with(codec, unit, effect, value_of)) {
    const spec::Action action = spec::action_of(codec.drive(), request);
    if (action.effects.has_any(spec::starts_motor) ||
        action.effects.has(spec::Effect::factory_reset))
      continue;
    const std::size_t danger = to_words(action.effects).size() + to_words(action.classes).size();
    if (best && danger >= least) continue;
    best = std::move(request);
    least = danger;
  }
  return best;
}

}  // namespace drivecheck::runner
