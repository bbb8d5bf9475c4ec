#include "fuzz/drive/scope.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "codecs/support/lists.hpp"
#include "codecs/support/text.hpp"
#include "conformance/session/restore_plan.hpp"
#include "conformance/session/step_frames.hpp"

namespace drivecheck::drive_fuzz {
namespace {

using spec::Effect;
using spec::SafetyClass;

Bar never(std::string_view what) { return {"fuzzing never " + std::string(what), {}}; }

spec::Action any_write(const spec::Drive& drive, const spec::Register& reg) {
  spec::Action action;
  for (const spec::Register* each : {&reg, &drive.primary(reg)}) {
    (action |= each->action) |= each->action_of_any_value();
  }
  if (const spec::Command* setter = drive.setter(reg)) action |= setter->action;
  return action;
}

std::optional<Bar> effect_bar(spec::Classes classes, spec::FlagSet<Effect> effects, bool limited) {
  if (effects.has_any(spec::starts_motor)) return never("starts or enables the motor");
  if (classes.has(SafetyClass::comms)) return never("changes how the drive is reached");
  if (classes.has(SafetyClass::persist) || limited ||
      effects.has_any({Effect::save, Effect::restart, Effect::factory_reset})) {
    return never("saves, restarts or resets");
  }
  if (effects.has(Effect::clear)) return never("changes what it cannot put back");
  return std::nullopt;
}

std::optional<Bar> action_bar(const spec::Action& action) {
  if (action.classes.has(SafetyClass::unclassified)) {
    return Bar{"it has no safety class in the spec, so a random value could do anything", {}};
  }
  return effect_bar(action.classes, action.effects, !action.limit.empty());
}

/// Its lengths agree, so any drive takes the same addresses and values from it.
bool is_unmistakable(const spec::Codec& codec, ByteView frame,
                     const spec::Decoded<spec::Request>& request) {
  using enum spec::Condition;
  return codec.format().inner_frames(codec, frame).empty() &&
         std::ranges::all_of(request.violations, [](const spec::Violation& violation) {
           return spec::FlagSet{check, broadcast, read_only, range}.has(violation.condition);
         });
}

/// A read-only register that does no harm if faulty firmware lets it be written.
bool is_plain_read_only(const spec::Drive& drive, const spec::Register* reg) {
  return reg != nullptr && !reg->writable() && !reg->role && reg->kind == spec::Kind::live &&
         !drive.primary(*reg).writable();
}

}  // namespace

bool is_delicate(const spec::Drive& drive, const spec::Register& reg) {
  return any_write(drive, reg).classes.has(SafetyClass::power) ||
         drive.primary(reg).other_bits_unknown;
}

Scope::Scope(runner::Session& session, Values found) : session_(session), found_(std::move(found)) {
  const spec::Safety& safety = session.drive().safety;
  for (const std::vector<spec::Step>* steps : {&safety.stop, &safety.hold}) {
    append(guards_, runner::hazard_of_steps(codec(), unit(), *steps).targets);
    holding_ |= session.classes_of(*steps);
  }
  for (const auto& [reg, value] : found_) {
    if (reg->is_number() && reg->writable() && !session.allowed().empty())
      permitted_[reg] = session.value_range(*reg);
  }
}

const spec::Value* Scope::found(const spec::Register& reg) const {
  const auto entry = found_.find(&session_.drive().primary(reg));
  return entry == found_.end() ? nullptr : &entry->second;
}

spec::Range Scope::leeway(const spec::Register& reg) const {
  const spec::Drive& drive = session_.drive();
  const auto number_of = [&](const spec::Register* other) {
    return std::get_if<spec::Int>(other == nullptr ? nullptr : found(*other));
  };
  spec::Range range = reg.bounds();
  if (const spec::Int* least = number_of(drive.find_register(reg.at_least))) {
    range.min = std::clamp(*least, range.min, range.max);
  }
  if (const spec::Int* most = number_of(drive.find_register(reg.at_most))) {
    range.max = std::clamp(*most, range.min, range.max);
  }
  const auto permitted = permitted_.find(&drive.primary(reg));
  if (permitted == permitted_.end()) return range;
  const spec::Range narrowed{std::max(range.min, permitted->second.min),
                             std::min(range.max, permitted->second.max)};
  const spec::Int* present = number_of(&reg);
  return narrowed.min <= narrowed.max || present == nullptr ? narrowed
                                                            : spec::Range{*present, *present};
}

std::optional<Bar> Scope::class_bar(spec::Classes classes) const {
  if (needs_hold(classes)) {
    if (session_.drive().safety.stop.empty()) {
      return Bar{"the spec has no <stop> to keep the motor still with", {}};
    }
    classes |= holding_;
  }
  if (session_.allowed().has_all(classes)) return std::nullopt;
  return Bar{"needs --allow " + runner::classes_text(classes), classes - session_.allowed()};
}

std::optional<Bar> Scope::own_bar(const spec::Register& reg) const {
  const spec::Drive& drive = session_.drive();
  const spec::Register& primary = drive.primary(reg);
  if (primary.role) return never("changes how the drive is reached");
  const spec::Action action = any_write(drive, reg);
  if (std::optional<Bar> barred = action_bar(action)) return barred;
  if (contains(guards_, &primary)) {
    return never("writes what keeps the motor still");
  }
  const bool acts = std::ranges::any_of(primary.fields, [](const spec::Field& field) {
    return field.mode != spec::FieldMode::plain && field.mode != spec::FieldMode::read_only;
  });
  const spec::Value* value = found(primary);
  if (value == nullptr || primary.kind != spec::Kind::setting || primary.derived || acts ||
      primary.reads_back ||
      (primary.objection(*value) && !(primary.zero_below && *value == spec::Value{0}))) {
    return never("changes what it cannot put back");
  }
  if (!action.classes.has(SafetyClass::power)) return std::nullopt;
  if (!primary.is_number() || !primary.fields.empty() || !primary.domain.values.empty()) {
    return never("switches a mode, a brake or a protection of class power");
  }
  return std::nullopt;
}

std::optional<Bar> Scope::bar(const spec::Register& reg) const {
  if (is_plain_read_only(session_.drive(), &reg)) return class_bar(spec::all_classes);
  spec::Classes classes;
  for (const spec::Register* member : runner::written_with(codec(), reg)) {
    if (std::optional<Bar> barred = own_bar(*member)) return barred;
    classes |= any_write(session_.drive(), *member).classes;
  }
  return class_bar(classes);
}

std::optional<Bar> Scope::bar(const spec::Command& command) const {
  spec::Action action = command.action;
  for (const spec::Param& param : command.request) action |= param.action_of_any_value();
  if (action.classes.empty()) return std::nullopt;
  if (std::optional<Bar> barred = action_bar(action)) return barred;
  if (command.request.empty() && !action.effects.has(Effect::stop)) {
    return never("changes what it cannot put back");
  }
  for (const spec::Slot& slot : spec::slots_of(session_.drive(), command.request)) {
    if (slot.reg == nullptr) return never("changes what it cannot put back");
    if (std::optional<Bar> barred = own_bar(*slot.reg)) return barred;
  }
  return class_bar(action.classes);
}

std::optional<Bar> Scope::value_bar(const spec::Slot& slot) const {
  if (slot.reg == nullptr || !is_delicate(session_.drive(), *slot.reg)) return std::nullopt;
  const spec::Register& reg = session_.drive().primary(*slot.reg);
  const spec::Int* number = spec::number_in(slot.value);
  const spec::Int* present = std::get_if<spec::Int>(found(reg));
  if (number == nullptr || present == nullptr || slot.partial() || !leeway(reg).contains(*number)) {
    return Bar{fmt::format("fuzzing keeps {} within {}", reg.name, reg.text_of(leeway(reg))), {}};
  }
  spec::Int changed = *number ^ *present;
  for (const spec::Field& field : reg.fields) changed = field.set(changed, 0);
  if (reg.other_bits_unknown && changed != 0) return never("changes bits of unknown meaning");
  return std::nullopt;
}

std::optional<Bar> Scope::change_bar(ByteView frame, const runner::Hazard& hazard) const {
  const spec::Drive& drive = session_.drive();
  const spec::Decoded<spec::Request> request = codec().decode_request(frame);
  const spec::Request& message = request.message;
  const bool plain = is_unmistakable(codec(), frame, request);
  // Nothing holds the motors of other drives, or puts their values back.
  if (hazard.classes.has(SafetyClass::broadcast) &&
      (!plain || !drive.line.is_broadcast(message.unit) ||
       (!hazard.targets.empty() &&
        hazard.classes != spec::Classes{SafetyClass::write, SafetyClass::broadcast}))) {
    return never("sends other drives more than a broadcast stop or a broadcast of class write");
  }
  if (hazard.classes.has(SafetyClass::unclassified)) {
    const bool known = plain && message.operation == spec::Operation::write &&
                       message.slots.size() == 1 && is_plain_read_only(drive, message.slots[0].reg);
    if (!known) return never("sends what has no safety class in the spec");
    return hazard.targets.size() == 1 ? bar(*message.slots[0].reg) : never("hides a write in one");
  }
  if (message.command != nullptr) {
    if (std::optional<Bar> barred = bar(*message.command)) return barred;
  }
  if (hazard.targets.empty() && !hazard.effects.has(Effect::stop)) {
    return never("changes what it cannot put back");
  }
  for (const spec::Register* target : hazard.targets) {
    if (std::optional<Bar> barred = bar(*target)) return barred;
    if (!plain && is_delicate(drive, *target)) {
      return never("sends a misshapen frame that could reach " + target->name);
    }
  }
  for (const spec::Slot& slot : message.slots) {
    if (std::optional<Bar> barred = slot.value ? value_bar(slot) : std::nullopt) return barred;
  }
  return class_bar(hazard.classes);
}

std::optional<Bar> Scope::bar(ByteView frame) const {
  const runner::Hazard risk = hazard(frame);
  if (std::optional<Bar> barred = effect_bar(risk.classes, risk.effects, !risk.limits.empty())) {
    return barred;
  }
  if (std::optional<Bar> barred = risk.acts() ? change_bar(frame, risk) : std::nullopt)
    return barred;
  const std::optional<runner::Refused> refused = session_.refusal(frame);
  if (refused) return Bar{refused->what(), refused->needs};
  if (const std::optional<policy::Objection> held = session_.objection(frame))
    return Bar{held->text(), held->needs};
  return std::nullopt;
}

}  // namespace drivecheck::drive_fuzz
