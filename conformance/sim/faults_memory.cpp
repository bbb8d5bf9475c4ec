// Faults in what a write or a command brings about: storing, saving, resetting and moving.

#include <algorithm>

#include "codecs/support/lists.hpp"
#include "conformance/sim/fault_kind.hpp"

namespace drivecheck::sim {
namespace {

using spec::Effect;

bool can_vary(const Site& site) {
  return site.writable() && site.reg->is_number() && site.reg->mirrors.empty() &&
         site.reg->kind == spec::Kind::setting && !site.reg->derived &&
         another_value(*site.reg, std::get<Int>(site.reg->typical()));
}

bool has_stated_default(const Site& site) {
  return site.reg != nullptr && site.reg->default_value && site.reg->mirrors.empty() &&
         (site.reg->kind == spec::Kind::setting || site.reg->kind == spec::Kind::constant) &&
         !site.reg->role && another_value(*site.reg, *site.reg->default_value);
}

bool has_side_effect(const Site& site) {
  return std::ranges::any_of(
      std::array{Effect::save, Effect::restart, Effect::factory_reset}, [&](Effect effect) {
        return site.command != nullptr ? site.command->action.effects.has(effect)
                                       : has_effect(*site.reg, effect);
      });
}

bool does_something(const Site& site) {
  if (site.command == nullptr) return site.writable() && site.reg->addressed;
  return !site.command->action.classes.empty() && !site.command->relays;
}

std::string_view unless_its_effect_shows(const Site& site) {
  const auto stores_readably = [&](const spec::Param& param) {
    const Register* setting = site.drive().find_register(param.setting);
    return setting != nullptr && unless_kept(site.at(*setting)).empty();
  };
  const bool clears_flags =
      site.readable() &&
      contains(site.reg->fields, spec::FieldMode::one_clears, &spec::Field::mode);
  const bool shows =
      site.keeps() || clears_flags || site.fires_a_rule() || has_side_effect(site) ||
      (site.command != nullptr && std::ranges::any_of(site.command->request, stores_readably));
  return shows ? "" : "the spec gives it no effect that can be read";
}

void acknowledge_only(const Tamper& t) {
  if (!t.concerned() || t.is_read() || !t.now.accepted) return;
  t.now.accepted = false;
  t.now.effects = {};
}

template <Effect Wanted>
std::string_view unless_framing_causes(const Site& site) {
  const bool carried = std::ranges::any_of(site.drive().commands, [&](const spec::Command& one) {
    return one.action.effects.has(Wanted) && one.framings.has(site.framing());
  });
  return carried || site.drive().commands.empty() ? ""
                                                  : "this framing has no request that causes it";
}

template <Effect Lost>
constexpr FaultKind effect_lost(std::string_view name, std::string_view summary) {
  return {name,
          summary,
          [](const Site& s) { return whole_drive(s) && has_effect(s.drive(), Lost); },
          {Stage::judged},
          [](const Tamper& t) { t.now.effects.remove(Lost); },
          unless_framing_causes<Lost>};
}

void use_wrong_default(const Tamper& t) {
  const Int wrong = *another_value(*t.reg, *t.reg->default_value);
  const bool lost = t.now.stage == Stage::started && t.reg->saved == false;
  if (t.now.stage == Stage::planted || t.now.effects.has(Effect::factory_reset) || lost) {
    t.device.state().store_for_good(*t.reg, wrong);
  }
}

/// Puts back after `due` what the register held before it.
void carry_over(const Tamper& t, bool due) {
  if (due && !t.memory.empty()) t.device.state().store_for_good(*t.reg, t.memory.front());
  t.memory = {std::get<Int>(t.device.state().stored(*t.reg))};
}

bool with_motor(const Site& site) {
  return whole_drive(site) && site.drive().behaviour && !site.drive().behaviour->axes.empty();
}

/// As if the motor or its encoder were wired or set up wrongly.
void gear_axes(const Tamper& t, Real ratio) {
  for (Axis& axis : t.device.state().axes) axis.gear(ratio);
}

constexpr auto memory_kinds = std::to_array<FaultKind>({
    {"ignored",
     "A write or a command is acknowledged but not carried out",
     does_something,
     {Stage::judged},
     acknowledge_only,
     unless_its_effect_shows},
    {"default-wrong",
     "The default is not the manual's",
     has_stated_default,
     {Stage::planted, Stage::finished, Stage::started},
     use_wrong_default,
     [](const Site& s) -> std::string_view {
       if (!s.readable()) return "it cannot be read";
       const bool returns =
           s.reg->kind == spec::Kind::constant || has_effect(s.drive(), Effect::factory_reset);
       return returns ? "" : "the drive has no factory reset";
     }},
    {"reset-skips",
     "A factory reset leaves the value as it is",
     [](const Site& s) { return can_vary(s) && has_effect(s.drive(), Effect::factory_reset); },
     {Stage::stored, Stage::finished},
     [](const Tamper& t) {
       if (t.now.effects.has(Effect::factory_reset)) carry_over(t, t.now.stage == Stage::finished);
     },
     [](const Site& s) -> std::string_view {
       const bool stated =
           s.reg->default_value || std::ranges::any_of(s.reg->fields, [](const spec::Field& field) {
             return field.default_value.has_value();
           });
       if (!stated) return "the manual states no default";
       return s.keeps() ? unless_framing_causes<Effect::factory_reset>(s) : unless_kept(s);
     }},
    {"not-saved",
     "A saved value is lost at a restart",
     [](const Site& s) { return can_vary(s) && s.reg->saved == true; },
     {Stage::finished, Stage::started},
     [](const Tamper& t) {
       t.device.state().store_in_flash(*t.reg, t.reg->typical());
       if (t.now.stage == Stage::started) t.device.state().store(*t.reg, t.reg->typical());
     },
     unless_kept},
    {"volatile-saved",
     "A value that should be lost at a restart is kept",
     [](const Site& s) { return can_vary(s) && s.reg->saved == false; },
     {Stage::stored, Stage::started},
     [](const Tamper& t) { carry_over(t, t.now.stage == Stage::started); },
     unless_kept},
    effect_lost<Effect::save>("save-ignored", "The save command stores nothing"),
    effect_lost<Effect::factory_reset>("reset-ignored", "The factory reset does nothing"),
    effect_lost<Effect::restart>("restart-ignored", "The restart command does nothing"),
    {"address-early",
     "A new address applies before the restart",
     [](const Site& s) {
       return s.writable() && s.reg->role == spec::Role::unit && s.reg->effective_after_restart;
     },
     {Stage::decoded},
     [](const Tamper& t) {
       const Unit unit = t.now.request.message.unit;
       t.now.addressed =
           to_byte(unit) == t.device.state().number(*t.reg) || t.drive().line.is_broadcast(unit);
     }},
    {"watchdog-dead",
     "The bus watchdog never times out",
     [](const Site& s) { return with_motor(s) && !s.drive().behaviour->watchdogs.empty(); },
     {Stage::finished},
     [](const Tamper& t) { t.device.rules().disarm_watchdogs(); }},
    {"motor-stalled",
     "The position and the speed stay at 0",
     with_motor,
     {Stage::planted},
     [](const Tamper& t) { gear_axes(t, 0); }},
    {"motor-reversed",
     "The motor turns the wrong way",
     with_motor,
     {Stage::planted},
     [](const Tamper& t) { gear_axes(t, -1); }},
    {"motor-scale-wrong",
     "The motor moves a quarter too far and too fast",
     with_motor,
     {Stage::planted},
     [](const Tamper& t) { gear_axes(t, 1.25L); }},
});

}  // namespace

std::span<const FaultKind> memory_faults() { return memory_kinds; }

}  // namespace drivecheck::sim
