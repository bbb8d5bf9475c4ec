// What firmware may do and still follow its manual (docs/simulator.md, "Quirks").

#include <algorithm>

#include "codecs/spec/answers.hpp"
#include "codecs/spec/motion.hpp"
#include "codecs/support/lists.hpp"
#include "conformance/sim/fault_kind.hpp"

namespace drivecheck::sim {
namespace {

using namespace std::chrono_literals;
using spec::Condition;

/// Differs from one frame to the next, and is the same on every run.
Int scatter(const Tamper& t, Int count) {
  std::uint64_t bits = static_cast<std::uint64_t>(t.now.frame.end.count()) * 0x9E3779B97F4A7C15;
  if (t.reg != nullptr) bits += t.reg->address * std::uint64_t{0xBF58476D1CE4E5B9};
  return static_cast<Int>(bits >> 40U) % count;
}

void add_noise(const Tamper& t) {
  Int* number = t.is_read() ? t.reported() : nullptr;
  if (number == nullptr) return;
  const Int noisy = *number + scatter(t, 3) - 1;
  if (t.reg->bounds().contains(noisy)) *number = noisy;
}

bool has_unexplained_bits(const Site& site) {
  const Register* reg = site.reg;
  return reg != nullptr && site.readable() && reg->is_number() &&
         (reg->kind == spec::Kind::reserved ||
          (reg->kind == spec::Kind::live && !reg->writable() && reg->other_bits_unknown));
}

void stir_unexplained_bits(const Tamper& t) {
  Int* number = t.is_read() ? t.reported() : nullptr;
  if (number == nullptr) return;
  Int stirred = scatter(t, 0x100) * 0x101;
  for (const spec::Field& field : t.reg->fields) stirred = field.set(stirred, field.get(*number));
  *number = t.reg->fit(stirred);
}

void read_back_late(const Tamper& t) {
  constexpr Duration delay = 80ms;
  const Int now = t.now.frame.end.count();
  if (t.now.stage == Stage::judged && t.now.accepted && t.sent() != nullptr) {
    t.memory = {now + delay.count(), t.device.state().number(*t.reg)};
  } else if (t.now.stage == Stage::acted && t.is_read() && !t.memory.empty() && now < t.memory[0]) {
    if (Int* number = t.reported()) *number = t.memory[1];
  }
}

bool is_plain(const Site& site) {
  return site.keeps() && site.writable() && site.reg->is_number() && site.reg->fields.empty() &&
         !site.reg->role && site.reg->mirrors.empty() && !site.has_consequence() &&
         !contains(site.drive().registers, site.reg->name, &Register::mirrors);
}

/// With a default in the manual, another value would be a fault.
bool has_room_above(const Site& site) {
  return is_plain(site) && site.reg->domain.range && !site.reg->default_value &&
         site.reg->at_most.empty() && !site.reg->domain.allows(site.reg->bounds().max + 1) &&
         site.reg->bounds().max < site.reg->type_range().max;
}

void hold_odd_value(const Tamper& t) {
  const Int odd = t.reg->bounds().max + 1;
  const bool reset = t.now.stage == Stage::finished && t.now.accepted &&
                     t.now.effects.has(spec::Effect::factory_reset);
  if (t.now.stage == Stage::planted || reset) t.device.state().store_for_good(*t.reg, odd);
  const Int* number = t.now.stage == Stage::decoded ? t.sent() : nullptr;
  if (number != nullptr && *number == odd && t.now.request.message.slots.size() == 1)
    t.overlook(Condition::range);
}

bool has_own_range(const Site& site) {
  return is_plain(site) && site.reg->domain.values.empty() &&
         site.reg->type != spec::Type::boolean && !has_room_above(site) &&
         (site.reg->range_varies || !site.reg->domain.range);
}

void narrow_range(const Tamper& t) {
  const Int* number = t.sent();
  const Int typical = std::get<Int>(t.reg->typical());
  if (number != nullptr && *number > typical + 8 + (t.reg->bounds().max - typical) / 2)
    t.find(Condition::range);
}

bool is_clampable(const Site& site) {
  return is_plain(site) && site.reg->domain.range && site.may_pass(Condition::range) &&
         !has_room_above(site);
}

void clamp_value(const Tamper& t) {
  Int* number = t.sent();
  if (number == nullptr || t.now.request.message.slots.size() != 1 || t.reg->domain.allows(*number))
    return;
  if (t.now.stage == Stage::decoded) return t.overlook(Condition::range);
  t.device.state().store(*t.reg, std::clamp(*number, t.reg->bounds().min, t.reg->bounds().max));
}

void refuse_otherwise(const Tamper& t) {
  if (!t.now.error || t.now.request.message.unit != t.device.unit()) return;
  const spec::Answers answers = spec::answers_to(t.codec, t.device.unit(), t.now.request);
  if (answers.silence) return t.stay_silent();
  // Higher codes have meanings of their own: busy, and a gateway's troubles.
  for (std::uint8_t code = 1; code <= 4; ++code) {
    const spec::Reply refusal{.unit = t.device.unit(), .error = code};
    if (answers.errors.test(code) && !t.codec.encode(t.now.request.message, refusal).empty())
      t.now.error = code;
  }
}

/// The first register of the alarm formula, with a value that makes the formula true.
void latch_alarm(const Tamper& t) {
  const spec::Formula& alarm = *t.drive().safety.alarm;
  const spec::Reference& name = alarm.references().front();
  const Register& reg = *t.drive().find_register(name.name);
  accustom(t, [](Habits& habits) { habits.jammed = true; });
  Int* number = t.now.stage == Stage::acted
                    ? Tamper{t.at(reg), t.now, t.device, t.memory}.reported()
                    : nullptr;
  if (number == nullptr) return;
  const auto named = std::ranges::find_if(
      reg.domain.values, [](const spec::NamedValue& one) { return one.code != 0; });
  const spec::Field* field = name.member.empty() && !reg.fields.empty()
                                 ? &reg.fields.front()
                                 : reg.find_field(name.member);
  *number = field != nullptr                   ? field->set(*number, 1)
            : named != reg.domain.values.end() ? named->code
                                               : 1;
}

/// Sets what the spec's `ramp-time` depends on, for the longest ramp of up to two minutes.
void slow_ramps(const Tamper& t) {
  State& state = t.device.state();
  const spec::BoundFormula time =
      spec::bind_formula(t.drive(), state.behaviour(), nullptr, *t.drive().safety.ramp_time);
  for (const spec::Reference& name : time.formula.references()) {
    const Register* reg = t.drive().find_register(name.name);
    if (reg == nullptr || !reg->writable() || reg->affects == spec::Affects::speed ||
        reg->kind != spec::Kind::setting)
      continue;
    const Value found = state.stored(*reg);
    std::pair<Real, Value> longest{0, found};
    for (const Int number : allowed_samples(*reg)) {
      state.store(*reg, number);
      const Real seconds = state.evaluate(time);
      if (seconds <= 120 && seconds >= longest.first) longest = {seconds, number};
      state.store(*reg, found);
    }
    state.store_for_good(*reg, longest.second);
  }
}

void lose_one_reply(const Tamper& t) {
  constexpr Int lost = 150;
  if (t.memory.empty()) t.memory = {0};
  if (!t.now.outputs.empty() && ++t.memory[0] == lost) t.now.outputs.clear();
}

constexpr auto common_quirk_kinds = std::to_array<FaultKind>({
    {"noisy-feedback",
     "Measured values vary by a step from read to read, also at rest",
     is_measured,
     {Stage::acted},
     add_noise},
    {"restless-bits",
     "Reserved registers and unexplained status bits change by themselves",
     has_unexplained_bits,
     {Stage::acted},
     stir_unexplained_bits},
    {"deaf-after-save",
     "It hears nothing for 3 s after a save, a reset or a restart",
     whole_drive,
     {Stage::received, Stage::finished},
     [](const Tamper& t) { t.now.frame.interrupted |= follows_a_save(t, 3s); }},
    {"late-read-back",
     "A write shows in reads only after 80 ms",
     [](const Site& site) { return site.keeps() && site.writable() && site.reg->is_number(); },
     {Stage::judged, Stage::acted},
     read_back_late},
    {"slow-replies",
     "Each reply takes 60 ms",
     whole_drive,
     {Stage::encoded},
     [](const Tamper& t) {
       for (Output& output : t.now.outputs) output.time += 60ms;
     }},
    {"one-lost-reply", "The 150th reply is lost", whole_drive, {Stage::encoded}, lose_one_reply},
    {"latched-alarm",
     "An alarm is latched, and the motor does not start",
     [](const Site& site) { return whole_drive(site) && site.drive().safety.alarm; },
     {Stage::planted, Stage::acted},
     latch_alarm},
    {"slow-ramps",
     "The user has set ramps of up to two minutes",
     [](const Site& site) { return whole_drive(site) && site.drive().safety.ramp_time; },
     {Stage::planted},
     slow_ramps},
    {"odd-factory-values",
     "Settings with no stated default start one above their range",
     has_room_above,
     {Stage::planted, Stage::decoded, Stage::finished},
     hold_odd_value},
    {"narrower-ranges",
     "Where a range depends on the model or is not given, its upper half is refused",
     has_own_range,
     {Stage::decoded},
     narrow_range},
    {"clamped-values",
     "A value out of range is clamped, where the manual does not say",
     is_clampable,
     {Stage::decoded, Stage::stored},
     clamp_value},
    {"other-refusals",
     "Of several permitted refusals it gives another",
     whole_drive,
     {Stage::judged},
     refuse_otherwise},
    {"s-curves",
     "Its ramps are S-shaped",
     with_motion,
     {Stage::planted},
     [](const Tamper& t) { accustom(t, [](Habits& habits) { habits.s_curves = true; }); }},
    {"following-lag",
     "The shaft trails the command by 30 ms",
     with_motion,
     {Stage::planted},
     [](const Tamper& t) { accustom(t, [](Habits& habits) { habits.lag = 0.03L; }); }},
});

}  // namespace

std::span<const FaultKind> common_quirks() { return common_quirk_kinds; }

}  // namespace drivecheck::sim
