#include "conformance/sim/fault_kind.hpp"

#include <algorithm>

#include "codecs/framings/frame_format.hpp"
#include "codecs/protocols/protocol.hpp"
#include "codecs/spec/answers.hpp"
#include "codecs/spec/motion.hpp"
#include "codecs/support/lists.hpp"

namespace drivecheck::sim {
namespace {

bool any_command_has(const Site& site, std::vector<spec::Param> spec::Command::* params) {
  return std::ranges::any_of(site.drive().commands, [&](const spec::Command& command) {
    // A reply that repeats what the request has just set is no reading.
    const bool echo = params == &spec::Command::reply && !command.request.empty();
    return command.framings.has(site.framing()) && !echo &&
           contains(command.*params, site.reg->name, &spec::Param::setting);
  });
}

Int* whole_number(std::vector<spec::Slot>& slots, const Site& site) {
  for (spec::Slot& slot : slots) {
    const bool here = site.reg != nullptr ? slot.reg == site.reg : slot.param == site.item();
    if (here && slot.value && !slot.partial()) return std::get_if<Int>(&*slot.value);
  }
  return nullptr;
}

/// Whether `position` is `reg`, a mirror of it, or the composite that it is half of.
bool same_place(const spec::Drive& drive, std::size_t position, const Register& reg) {
  const Register& other = spec::register_in(drive, position);
  return &drive.primary(other) == &drive.primary(reg) || other.low == reg.name ||
         other.high == reg.name;
}

std::vector<const spec::BoundFormula*> formulas_in(const spec::Behaviour& behaviour) {
  std::vector<const spec::BoundFormula*> all;
  const auto add = [&](const auto&... formula) {
    ((formula ? all.push_back(&*formula) : void()), ...);
  };
  for (const spec::AxisSpec& axis : behaviour.axes) {
    add(axis.enabled, axis.paused, axis.stops_at_limits);
  }
  for (const auto* list : {&behaviour.variables, &behaviour.defines, &behaviour.watchdogs}) {
    for (const spec::NamedFormula& named : *list) add(named.value);
  }
  for (const spec::ShownRegister& shown : behaviour.shown) all.push_back(&shown.value);
  for (const spec::ShownParam& shown : behaviour.shown_params) all.push_back(&shown.value);
  for (const spec::Rule& rule : behaviour.rules) {
    add(rule.watched, rule.condition);
    for (const spec::Instruction& step : rule.program) {
      add(step.value, step.time, step.speed, step.accel, step.decel, step.start_speed);
    }
  }
  return all;
}

/// The simulated link has no bit rate, character format or CAN id, so those settings do not show.
bool shows_on_link(const Site& site) {
  if (!site.reg->role) return false;
  switch (*site.reg->role) {
    case spec::Role::crc_off:
      return site.codec.format().traits.optional_check && site.codec.heeds(*site.reg->role);
    case spec::Role::unit:
    case spec::Role::fixed_length:
    case spec::Role::plc_base: return site.codec.heeds(*site.reg->role);
    default: return false;
  }
}

}  // namespace

const spec::Item* Site::item() const {
  if (command == nullptr) return reg;
  const spec::Item* last = nullptr;
  for (const spec::Param& param : command->request) {
    const bool limited = param.domain.range || param.domain.closed();
    if (param.setting.empty() && param.is_number() && limited) last = &param;
  }
  return last;
}

bool Site::readable() const {
  if (reg == nullptr) return false;
  return reg->addressed ? reg->readable() : any_command_has(*this, &spec::Command::reply);
}

bool Site::writable() const {
  if (reg == nullptr) return false;
  return reg->addressed ? reg->writable() : any_command_has(*this, &spec::Command::request);
}

bool Site::keeps() const {
  return readable() && writable() && reg->kind == spec::Kind::setting && !reg->reads_back;
}

bool Site::is_shown() const {
  return drive().behaviour && reg != nullptr &&
         std::ranges::any_of(drive().behaviour->shown, [this](const spec::ShownRegister& shown) {
           return same_place(drive(), shown.reg, *reg);
         });
}

bool Site::fires_a_rule() const {
  const auto listens = [this](const spec::Rule& rule) {
    if (command != nullptr) return contains(rule.commands, command->name);
    return std::ranges::any_of(rule.registers, [this](const spec::Binding& listened) {
      return same_place(drive(), listened.index, *reg);
    });
  };
  return drive().behaviour && std::ranges::any_of(drive().behaviour->rules, listens);
}

bool Site::has_consequence() const {
  if (shows_on_link(*this)) return true;
  if (!drive().behaviour) return false;
  const auto names_it = [this](const spec::Binding& name) {
    if (name.kind == spec::Binding::Kind::reg) return same_place(drive(), name.index, *reg);
    return std::ranges::any_of(name.elements, [this](const auto& element) {
      return same_place(drive(), element.second, *reg);
    });
  };
  return std::ranges::any_of(formulas_in(*drive().behaviour), [&](const auto* formula) {
    return std::ranges::any_of(formula->names, names_it);
  });
}

bool Site::may_pass(spec::Condition condition) const {
  return spec::answers_to(codec, condition).normal;
}

bool Site::may_ignore(spec::Condition condition) const {
  return spec::answers_to(codec, condition).silence;
}

bool Tamper::concerned() const {
  const spec::Request& request = now.request.message;
  if (command != nullptr) return request.command == command;
  return reg == nullptr || contains(request.slots, reg, &spec::Slot::reg);
}

bool Tamper::is_read() const { return now.request.message.operation == spec::Operation::read; }

Int* Tamper::sent() const { return whole_number(now.request.message.slots, *this); }

Int* Tamper::reported() const {
  return now.reply ? whole_number(now.reply->slots, *this) : nullptr;
}

void Tamper::find(spec::Condition condition) const {
  now.request.violations.push_back({.condition = condition});
}

void Tamper::overlook(spec::Condition condition) const {
  std::erase_if(now.request.violations, [condition](const spec::Violation& violation) {
    return violation.condition == condition;
  });
}

void Tamper::stay_silent() const {
  now.answered = false;
  now.error.reset();
}

void Tamper::rewrite(void (*change)(Bytes& body)) const {
  for (Output& output : now.outputs) {
    Bytes body = codec.body_of(output.bytes);
    change(body);
    output.bytes = codec.seal(body);
  }
}

void Tamper::send(ByteView body) const {
  now.outputs = {{now.frame.end + response_time, codec.seal(body)}};
}

std::string_view unless_kept(const Site& site) {
  const bool acts = site.reg->kind == spec::Kind::setting && site.has_consequence();
  if (site.keeps() || acts) return "";
  return site.reg->role ? "it cannot be read, and the simulated link does not show it"
                        : "the manual does not say that it reads as written";
}

bool whole_drive(const Site& site) { return site.reg == nullptr && site.command == nullptr; }

bool with_motion(const Site& site) { return whole_drive(site) && site.drive().motion != nullptr; }

bool is_measured(const Site& site) {
  const Register* reg = site.reg;
  if (reg == nullptr || reg->kind != spec::Kind::live || !site.readable() || !reg->is_number() ||
      !reg->fields.empty() || !reg->domain.values.empty() || reg->derived ||
      holds_bits(reg->space)) {
    return false;
  }
  if (!site.is_shown()) return !site.writable() && !reg->scales.empty() && !site.has_consequence();
  return site.drive().motion &&
         std::ranges::any_of(site.drive().motion->axes, [&](const spec::MotionAxis& axis) {
           return axis.accuracy && (axis.speed == reg->name || axis.position == reg->name);
         });
}

void accustom(const Tamper& t, void (*change)(Habits& habits)) {
  for (Axis& axis : t.device.state().axes) change(axis.habits);
}

bool follows_a_save(const Tamper& t, Duration time) {
  using enum spec::Effect;
  const Int now = t.now.frame.end.count();
  if (t.now.stage != Stage::finished) return !t.memory.empty() && now < t.memory[0] + time.count();
  if (t.now.accepted && t.now.effects.has_any({save, restart, factory_reset})) t.memory = {now};
  return false;
}

bool with_check(const Site& site) {
  return whole_drive(site) && site.codec.format().traits.check_size > 0;
}

bool with_units(const Site& site) {
  const Unit next{static_cast<std::uint8_t>(to_byte(site.drive().line.unit) + 1)};
  return whole_drive(site) && site.codec.protocol().reaches(site.drive(), next);
}

std::string_view if_it_comes_anyway(const Site& site) {
  const auto comes = [&](const spec::Command& command) {
    return site.codec.protocol().cycle_of(command).value_or(Duration::max()) <
           site.drive().line.timeout;
  };
  return site.command != nullptr && comes(*site.command) ? "the same message also comes by itself"
                                                         : "";
}

bool has_bodies(const Site& site) { return !site.codec.format().traits.whole_bodies; }

bool answered_command(const Site& site) {
  return site.command != nullptr && site.codec.carries(*site.command) &&
         site.command->action.answered && !site.command->relays;
}

bool reply_goes_out(const Tamper& t) { return !t.now.error && !t.now.outputs.empty(); }

std::vector<Int> allowed_samples(const spec::Item& item) {
  if (!item.is_number()) return {};
  const spec::Range bounds = item.bounds();
  std::vector<Int> samples{bounds.min, bounds.max, bounds.min + 1, bounds.max - 1};
  for (const spec::NamedValue& value : item.domain.values) samples.push_back(value.code);
  for (std::size_t bit = 0; bit < item.size * 8; ++bit) samples.push_back(Int{1} << bit);
  std::erase_if(samples, [&](Int number) {
    const auto stray = [number](const spec::Field& field) {
      return !field.domain.allows(field.get(number));
    };
    return !bounds.contains(number) || !item.domain.allows(number) ||
           (number & item.reserved_bits()) != 0 || std::ranges::any_of(item.fields, stray);
  });
  return samples;
}

std::optional<Int> another_value(const spec::Item& item, Int number) {
  for (const Int near : {number + 1, number - 1}) {
    if (item.fields.empty() && !item.objection(near)) return near;
  }
  for (const Int sample : allowed_samples(item)) {
    if (sample != number) return sample;
  }
  return std::nullopt;
}

}  // namespace drivecheck::sim
