#include "conformance/policy/rule.hpp"

#include <algorithm>

#include "codecs/support/lists.hpp"
#include "codecs/support/text.hpp"

namespace drivecheck::policy {
namespace {

using spec::Effect;
using spec::SafetyClass;
using Words = std::initializer_list<std::string_view>;

Rule stated_rule(spec::Affects affects) {
  switch (affects) {
    case spec::Affects::current: return Rule::current;
    case spec::Affects::gain: return Rule::gain;
    case spec::Affects::upper_limit: return Rule::upper_limit;
    case spec::Affects::lower_limit: return Rule::lower_limit;
    case spec::Affects::braking_voltage: return Rule::braking_voltage;
    case spec::Affects::protection: return Rule::protection;
    case spec::Affects::speed: return Rule::speed;
    case spec::Affects::distance: return Rule::distance;
    case spec::Affects::position:
    case spec::Affects::output:
    case spec::Affects::alarm: return Rule::position;
    case spec::Affects::record: return Rule::record;
    case spec::Affects::nothing: break;
  }
  return Rule::any;
}

bool has_unit(const spec::Item& item, Words units) {
  return std::ranges::any_of(
      item.scales, [&](const spec::Scale& scale) { return contains(units, lower(scale.measure)); });
}

/// Whether one of the words in a name such as "MotorDate" is among `words`.
bool is_named(const spec::Item& item, Words words) {
  const std::string_view name = item.name;
  return std::ranges::any_of(words, [&](std::string_view word) {
    const std::size_t at = name.find(word);
    if (at == std::string_view::npos) return false;
    const std::size_t end = at + word.size();
    return end == name.size() || name[end] < 'a' || name[end] > 'z';
  });
}

bool is_plain_number(const spec::Item& item) {
  return item.is_number() && item.fields.empty() && item.domain.values.empty();
}

bool is_current(const spec::Item& item) {
  return is_plain_number(item) && has_unit(item, {"a", "ma"}) &&
         !is_named(item, {"Over", "Overcurrent", "Overload", "Trip", "Threshold", "Alarm"});
}

Rule cautious_rule(const spec::Item& item, const spec::Action& action) {
  if (!item.is_number() || is_named(item, {"Name", "SerialNumber", "SN", "Date", "Licence",
                                           "License", "Calibration", "Password"})) {
    return Rule::record;
  }
  if (is_current(item)) return Rule::current;
  if (action.classes.has(SafetyClass::power)) {
    return has_unit(item, {"v", "mv"}) ? Rule::unknown_voltage : Rule::unknown_power;
  }
  if (!action.classes.has_any({SafetyClass::write, SafetyClass::motion})) return Rule::any;
  const bool motion = action.classes.has(SafetyClass::motion);
  if (!motion && is_named(item, {"Origin", "HomePosition", "HomeOffset", "Output", "Outputs"})) {
    return Rule::position;
  }
  if (!is_plain_number(item)) return Rule::any;
  if (has_unit(item, {"rpm", "r/min", "rps", "rev/s", "pulse/s", "pulses/s", "pps", "step/s"}) ||
      (item.scales.empty() && is_named(item, {"Speed", "Velocity"}))) {
    return Rule::speed;
  }
  if (has_unit(item, {"rev", "pulse", "pulses", "count", "counts", "step", "steps"})) {
    return Rule::distance;
  }
  return motion ? Rule::unknown_motion : Rule::any;
}

/// A write changes state that the drive keeps by itself, such as a counter or a latched flag.
bool changes_kept_state(const spec::Register& reg) {
  return reg.kind == spec::Kind::live || reg.action.effects.has(Effect::clear) ||
         reg.action_of_any_value().effects.has(Effect::clear) ||
         std::ranges::any_of(reg.fields, [](const spec::Field& field) {
           return field.mode == spec::FieldMode::one_clears;
         });
}

}  // namespace

Rule rule_of(const spec::Register& reg) {
  // The firmware writes over a measurement by itself, but a constant or a reserved word may stay.
  if (!reg.writable()) return reg.kind == spec::Kind::live ? Rule::any : Rule::read_only;
  if (reg.affects) return stated_rule(*reg.affects);
  if (reg.action.classes.has(SafetyClass::unclassified)) return Rule::no_class;
  if (reg.role) return Rule::any;
  const Rule rule = cautious_rule(reg, reg.action);
  return rule == Rule::any && changes_kept_state(reg) ? Rule::position : rule;
}

Rule rule_of(const spec::Param& param, const spec::Command& command) {
  if (param.affects) return stated_rule(*param.affects);
  return command.action.classes.empty() ? Rule::any : cautious_rule(param, command.action);
}

Rule rule_of(const spec::Field& field) {
  if (field.affects) return stated_rule(*field.affects);
  const bool resets = field.action.effects.has(Effect::factory_reset);
  return field.action.classes.has(SafetyClass::power) && !resets ? Rule::unknown_power : Rule::any;
}

const spec::Register& whole_of(const spec::Drive& drive, const spec::Register& reg) {
  const spec::Register& primary = drive.primary(reg);
  if (primary.affects || !primary.writable()) return primary;
  const auto whole = std::ranges::find_if(drive.composites, [&](const spec::Register& each) {
    return each.low == primary.name || each.high == primary.name;
  });
  return whole == drive.composites.end() ? primary : *whole;
}

bool takes_any_value(const spec::Drive& drive, const spec::Register& reg) {
  const spec::Register& whole = whole_of(drive, reg);
  const auto plain_field = [](const spec::Field& field) { return rule_of(field) == Rule::any; };
  return rule_of(whole) == Rule::any && !whole.action.classes.has(SafetyClass::unclassified) &&
         std::ranges::all_of(whole.fields, plain_field) &&
         std::ranges::none_of(whole.domain.values, &spec::NamedValue::overrides_protection);
}

bool has_save(const spec::Drive& drive) {
  return std::ranges::any_of(drive.registers,
                             [](const spec::Register& reg) {
                               return reg.action.effects.has(Effect::save) ||
                                      reg.action_of_any_value().effects.has(Effect::save);
                             }) ||
         std::ranges::any_of(drive.commands, [](const spec::Command& command) {
           return command.action.effects.has(Effect::save);
         });
}

bool may_wear(const spec::Register& reg, bool saves) {
  if (reg.stored_at_each_write) return true;
  return !saves && !reg.set_point && reg.kind == spec::Kind::setting && reg.saved.value_or(true);
}

}  // namespace drivecheck::policy
