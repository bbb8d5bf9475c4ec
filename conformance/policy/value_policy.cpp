#include "conformance/policy/value_policy.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "codecs/spec/all_items.hpp"

namespace drivecheck::policy {
namespace {

using spec::Effect;
using spec::Int;
using spec::SafetyClass;
using spec::Value;

constexpr spec::Range no_numbers{1, 0};
/// The original has to be written back afterwards, and that may take more than one try.
constexpr unsigned kept_for_restoring = 3;

bool is_pace(Rule rule) { return rule == Rule::speed || rule == Rule::distance; }

Objection about(const spec::Item& item, Objection objection) {
  objection.subject = item.name;
  return objection;
}

Objection worn_out() {
  return {fmt::format("allows {} writes a run to what the drive may store at each write",
                      most_stored_writes),
          {Provision::spare}};
}

/// Whether writing this value of a list switches a protection off, or may.
bool overrides_protection(const spec::NamedValue& named) {
  return named.overrides_protection || (named.action.classes.has(SafetyClass::power) &&
                                        !named.action.effects.has(Effect::factory_reset));
}

/// Firmware may clamp or mask a number that is not listed, and so reach any that is.
bool may_override_protection(const spec::Domain& domain, std::optional<Int> number) {
  const spec::NamedValue* named = number ? domain.find(*number) : nullptr;
  if (named != nullptr) return overrides_protection(*named);
  return std::ranges::any_of(domain.values, overrides_protection);
}

std::optional<Int> number_in(const std::optional<Value>& value) {
  const Int* number = value ? std::get_if<Int>(&*value) : nullptr;
  return number != nullptr ? std::optional(*number) : std::nullopt;
}

std::optional<Value> factory_setting(const spec::Register& reg) {
  const bool by_fields = !reg.fields.empty() && !reg.other_bits_unknown &&
                         std::ranges::all_of(reg.fields, [](const spec::Field& field) {
                           return field.default_value.has_value();
                         });
  return reg.default_value || by_fields ? std::optional(reg.typical()) : std::nullopt;
}

}  // namespace

ValuePolicy::ValuePolicy(spec::DrivePtr drive, Bench bench, spec::Classes allowed,
                         DriveValues& values)
    : bench_(bench), allowed_(allowed), values_(values) {
  use_drive(std::move(drive));
}

void ValuePolicy::use_drive(spec::DrivePtr drive) {
  if (drive == drive_) return;
  drive_ = std::move(drive);
  saves_ = has_save(*drive_);
  states_speed_ = std::ranges::any_of(spec::all_items(*drive_), [](const spec::Item* item) {
    return item->affects == spec::Affects::speed;
  });
  paces_.clear();
  for (const auto* list : {&drive_->registers, &drive_->composites}) {
    for (const spec::Register& reg : *list) {
      if (reg.kind == spec::Kind::setting && is_pace(rule_of(reg)) &&
          &whole_of(*drive_, reg) == &reg) {
        paces_.push_back(&reg);
      }
    }
  }
}

bool ValuePolicy::lacks(Provision provision) const { return !lacking(bench_, {provision}).empty(); }

/// What writing changes nothing. A speed that was found may be too fast to return to in mid-run.
std::optional<Value> ValuePolicy::own_value(Rule rule, const spec::Register* reg) const {
  if (reg == nullptr || rule == Rule::record) return std::nullopt;
  return is_pace(rule) ? values_.present(*reg) : values_.found(*reg);
}

/// Nothing if the rule does not bind.
std::optional<spec::Range> ValuePolicy::range_under(Rule rule, const spec::Item& item,
                                                    const spec::Register* reg) const {
  if (!binds(rule, bench_)) return std::nullopt;
  if (is_pace(rule)) return slow_and_short(rule, *drive_, item, values_).value_or(no_numbers);
  const std::optional<Int> found = number_in(own_value(rule, reg));
  if (!found) return no_numbers;
  spec::Range range = near_found(rule, bench_, item, *found);
  // A smaller value would read back as 0, which switches a threshold off.
  if (reg->zero_below && *found >= *reg->zero_below)
    range.min = std::max(range.min, *reg->zero_below);
  return range;
}

spec::Range ValuePolicy::range(const spec::Register& reg) const {
  const spec::Register& whole = whole_of(*drive_, reg);
  const bool no_class = whole.writable() && whole.action.classes.has(SafetyClass::unclassified);
  const Rule rule = no_class && lacks(Provision::spare) ? Rule::no_class : rule_of(whole);
  std::optional<spec::Range> range = range_under(rule, whole, &whole);
  const spec::Register& primary = drive_->primary(reg);
  if (!range) return reg.type_range();
  if (&whole == &primary) return *range;
  // A half goes as far as the other half lets it.
  const std::optional<Int> now = number_in(values_.present(whole));
  if (!now) return no_numbers;
  const Int low = *now & 0xFFFF;
  if (primary.name == whole.low) return {range->min - (*now - low), range->max - (*now - low)};
  return {(range->min - low + 0xFFFF) >> 16, (range->max - low) >> 16};
}

spec::Range ValuePolicy::range(const spec::Param& param, const spec::Command& command) const {
  if (!param.setting.empty()) return range(*drive_->find_register(param.setting));
  return range_under(rule_of(param, command), param, nullptr).value_or(param.type_range());
}

/// What `whole` would hold if the drive stored all of `change`; nothing if that could be anything.
std::optional<Value> ValuePolicy::value_after(const spec::Register& whole,
                                              const Change& change) const {
  if (whole.is_composite()) {
    const std::optional<Int> low =
        number_in(value_after(*drive_->find_register(whole.low), change));
    const std::optional<Int> high =
        number_in(value_after(*drive_->find_register(whole.high), change));
    if (!low || !high) return std::nullopt;
    return whole.from_halves(*low, *high);
  }
  std::optional<Value> after;
  for (const spec::Slot& slot : change.slots) {
    if (slot.reg == nullptr || &drive_->primary(*slot.reg) != &whole) continue;
    const std::optional<Value> before = slot.partial() ? values_.present(whole) : slot.value;
    if (!slot.value || !before) return std::nullopt;
    const Value value = as_value_of(whole, slot.written_to(*before));
    // One request may reach a register and its mirror, and either may win.
    if (after && after != value) return std::nullopt;
    after = value;
  }
  return after ? after : values_.present(whole);
}

std::optional<Objection> ValuePolicy::to_value(Rule rule, const spec::Item& item,
                                               const spec::Register* reg,
                                               const std::optional<Value>& value) const {
  if (!binds(rule, bench_)) return std::nullopt;
  const std::optional<Int> number = number_in(value);
  if (number && range_under(rule, item, reg)->contains(*number)) return std::nullopt;
  if (value && value == own_value(rule, reg)) return std::nullopt;
  if (rule == Rule::unknown_voltage && !lacks(Provision::no_motor)) {
    return about(item, {"never lowers a voltage that may be a braking resistor's threshold"});
  }
  return about(item, objection_of(rule));
}

/// For the fields and named values that have rules of their own.
std::optional<Objection> ValuePolicy::to_parts(const spec::Item& item, const spec::Register* reg,
                                               const std::optional<Value>& value) const {
  const std::optional<Int> number = number_in(value);
  if (may_override_protection(item.domain, number)) {
    if (auto objection = to_value(Rule::protection, item, reg, value)) return objection;
  }
  for (const spec::Field& field : item.fields) {
    const std::optional<Int> part = number ? std::optional(field.get(*number)) : std::nullopt;
    const Rule rule =
        may_override_protection(field.domain, part) ? Rule::protection : rule_of(field);
    // An emergency stop may be engaged; it is letting one go that needs care.
    const bool stops = field.action.effects.has(Effect::stop) && part.value_or(0) != 0;
    if (stops || !binds(rule, bench_)) continue;
    const std::optional<Int> found = number_in(own_value(Rule::protection, reg));
    spec::Item alone{.type = spec::Type::u64, .domain = field.domain};
    if (!part || !found || !near_found(rule, bench_, alone, field.get(*found)).contains(*part)) {
      return about(item, objection_of(rule));
    }
  }
  return std::nullopt;
}

std::optional<Objection> ValuePolicy::to_write(const spec::Register& reg,
                                               const Change& change) const {
  if (auto objection = objection_to_writes(reg, 1)) return objection;
  const spec::Register& whole = whole_of(*drive_, reg);
  const Rule rule = rule_of(whole);
  // A distance of class write in a spec that says no more may be an origin.
  const bool origin = rule == Rule::position || (rule == Rule::distance && !whole.affects);
  if (origin && !allowed_.has(SafetyClass::motion)) {
    return about(whole, {"treats origins, position counters, outputs and alarms as motion",
                         {},
                         {SafetyClass::motion}});
  }
  if (whole.kind == spec::Kind::setting && !whole.role && lacks(Provision::spare) &&
      !values_.found(whole)) {
    return about(whole, objection_of(Rule::record));
  }
  if (takes_any_value(*drive_, whole)) return std::nullopt;
  const std::optional<Value> value = value_after(whole, change);
  if (whole.writable() && whole.action.classes.has(SafetyClass::unclassified)) {
    if (auto objection = to_value(Rule::no_class, whole, &whole, value)) return objection;
  }
  if (auto objection = to_value(rule, whole, &whole, value)) return objection;
  return to_parts(whole, &whole, value);
}

std::optional<Objection> ValuePolicy::to_slot(const spec::Slot& slot, const Change& change) const {
  if (slot.reg != nullptr) return to_write(*slot.reg, change);
  if (slot.param == nullptr || change.command == nullptr) {
    if (!lacks(Provision::spare)) return std::nullopt;
    return Objection{"sends nothing that may change what the spec does not describe",
                     {Provision::spare}};
  }
  const Rule rule = rule_of(*slot.param, *change.command);
  if (auto objection = to_value(rule, *slot.param, nullptr, slot.value)) return objection;
  return to_parts(*slot.param, nullptr, slot.value);
}

std::vector<spec::RegisterValue> ValuePolicy::too_fast_or_far(const Change& change) const {
  std::vector<spec::RegisterValue> slowed;
  if (!change.effects.has_any(spec::starts_motor) || !lacks(Provision::free_shaft)) return slowed;
  for (const spec::Register* reg : paces_) {
    const Rule rule = rule_of(*reg);
    const spec::Range range = *range_under(rule, *reg, reg);
    const std::optional<Int> now = number_in(value_after(*reg, change));
    if (now && range.contains(*now)) continue;
    // The fastest that is still slow, or no travel at all.
    const Int slow = now.value_or(0) < 0 ? range.min : range.max;
    const Int still = reg->raw_of((reg->real_of(range.min) + reg->real_of(range.max)) / 2);
    const Int wanted = rule == Rule::speed ? slow : still;
    slowed.push_back({reg, std::clamp(wanted, reg->bounds().min, reg->bounds().max)});
  }
  return slowed;
}

std::optional<Objection> ValuePolicy::to_motion(const Change& change) const {
  const bool starts = change.effects.has_any(spec::starts_motor);
  if ((starts || change.classes.has(SafetyClass::motion)) && drive_->safety.stop.empty() &&
      lacks(Provision::no_motor)) {
    return Objection{"sends no motion to a drive whose spec has no <stop>", {Provision::no_motor}};
  }
  if (change.effects.has(Effect::clear) && !allowed_.has(SafetyClass::motion)) {
    return Objection{"treats origins, position counters, outputs and alarms as motion",
                     {},
                     {SafetyClass::motion}};
  }
  if (starts && lacks(Provision::free_shaft) && !states_speed_) {
    return Objection{"starts no motor unless the spec says which values are its speeds",
                     {Provision::free_shaft}};
  }
  return std::nullopt;
}

/// A reset writes every setting, with a value that the manual may not even give.
std::optional<Objection> ValuePolicy::to_factory_reset() const {
  Bench wanted;
  for (const spec::Register& reg : drive_->registers) {
    if (reg.kind != spec::Kind::setting || !reg.writable() || !reg.mirrors.empty()) continue;
    const Rule rule = rule_of(reg);
    if (is_pace(rule) || rule == Rule::unknown_motion) continue;  // It moves nothing.
    if (reg.optional && !values_.found(reg)) continue;
    const std::optional<Value> value = factory_setting(reg);
    for (const std::optional<Objection>& objection :
         {to_value(rule, reg, &reg, value), to_parts(reg, &reg, value)}) {
      if (!objection) continue;
      // What the maker chose suits the drive, though perhaps not the machine that it is in.
      wanted |= objection->bench.empty() ? Bench{Provision::no_motor, Provision::spare}
                                         : objection->bench;
    }
  }
  if (lacking(bench_, wanted).empty()) return std::nullopt;
  return Objection{
      "sends no factory reset that may raise a current, change a protection or lose a "
      "licence",
      lacking(bench_, wanted)};
}

std::optional<Objection> ValuePolicy::to_all_but_pace(const Change& change) const {
  for (const spec::Slot& slot : change.slots) {
    if (auto objection = to_slot(slot, change)) return objection;
  }
  if (change.effects.has(Effect::factory_reset)) {
    if (auto objection = to_factory_reset()) return objection;
  }
  if (change.effects.has_any(spec::reaches_memory) && lacks(Provision::spare) &&
      saves_sent_ + kept_for_restoring >= most_stored_writes) {
    return worn_out();
  }
  return to_motion(change);
}

std::optional<Objection> ValuePolicy::objection(const Change& change) const {
  if (auto objection = to_all_but_pace(change)) return objection;
  const std::vector<spec::RegisterValue> too_far = too_fast_or_far(change);
  if (too_far.empty()) return std::nullopt;
  return about(*too_far.front().reg,
               {"starts the motor only while every speed is slow and every distance short",
                {Provision::free_shaft}});
}

std::vector<spec::RegisterValue> ValuePolicy::slowing_for(const Change& change) const {
  if (!change.effects.has_any(spec::starts_motor) || to_all_but_pace(change)) return {};
  return too_fast_or_far(change);
}

void ValuePolicy::count(std::span<const spec::Register* const> targets,
                        spec::FlagSet<Effect> effects) {
  for (const spec::Register* target : targets) ++writes_[drive_->primary(*target).name];
  if (effects.has_any(spec::reaches_memory)) ++saves_sent_;
}

std::optional<Objection> ValuePolicy::objection_to_writes(const spec::Register& reg,
                                                          unsigned more) const {
  const spec::Register& primary = drive_->primary(reg);
  if (!lacks(Provision::spare) || !may_wear(primary, saves_)) return std::nullopt;
  const auto counted = writes_.find(primary.name);
  const unsigned sent = counted == writes_.end() ? 0 : counted->second;
  if (sent + more + kept_for_restoring <= most_stored_writes) return std::nullopt;
  return about(primary, worn_out());
}

}  // namespace drivecheck::policy
