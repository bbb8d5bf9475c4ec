#include "conformance/sim/state.hpp"
#include "codecs/support/lists.hpp"

#include <algorithm>
#include <cmath>

namespace drivecheck::sim {
namespace {

// Formulas that name each other must not run away: past these limits a formula is 0.
constexpr unsigned max_formula_depth = 16;
constexpr unsigned max_formulas_at_once = 256;

Int fitted(const spec::Item& item, Int number) {
  return item.is_number() ? spec::wrap(number, item.size, item.is_signed()) : 0;
}

Int number_in(const Value& value) {
  const Int* number = std::get_if<Int>(&value);
  return number == nullptr ? 0 : *number;
}

bool survives_restart(const Register& reg) {
  return reg.saved.value_or(reg.kind != spec::Kind::live && reg.kind != spec::Kind::trigger);
}

Int field_after_write(const spec::Field& field, Int before, Int written) {
  switch (field.mode) {
    case spec::FieldMode::read_only: return before;
    case spec::FieldMode::self_clearing: return 0;
    case spec::FieldMode::one_clears: return before & ~written;
    default: return written;
  }
}

}  // namespace

bool has_effect(const Register& reg, spec::Effect effect) {
  const auto acts = [effect](const auto& part) { return part.action.effects.has(effect); };
  return acts(reg) || std::ranges::any_of(reg.domain.values, acts) ||
         std::ranges::any_of(reg.fields, [&](const spec::Field& field) {
           return acts(field) || std::ranges::any_of(field.domain.values, acts);
         });
}

bool has_effect(const spec::Drive& drive, spec::Effect effect) {
  return std::ranges::any_of(drive.registers,
                             [effect](const Register& reg) { return has_effect(reg, effect); }) ||
         std::ranges::any_of(drive.commands, [effect](const spec::Command& command) {
           return command.action.effects.has(effect);
         });
}

State::State(const spec::Drive& drive)
    : drive_(&drive),
      cells_(drive.registers.size() + drive.composites.size()),
      saves_at_once_(!has_effect(drive, spec::Effect::save)) {
  for (std::size_t position = 0; position < cells_.size(); ++position) connect(position);
  for (const spec::ShownRegister& shown : behaviour().shown) {
    cells_[cells_[shown.reg].primary].shown.push_back(&shown);
    if (const auto& halves = cells_[shown.reg].halves) {
      cells_[halves->first].shown.push_back(&shown);
      cells_[halves->second].shown.push_back(&shown);
    }
  }
  for (const spec::AxisSpec& bench : behaviour().axes) axes.emplace_back(bench);
}

void State::connect(std::size_t position) {
  const Register& reg = spec::register_in(*drive_, position);
  Cell& cell = cells_[position];
  const Register& primary = drive_->primary(reg);
  const bool shares = primary.is_number() && reg.is_number();
  cell.primary = shares ? spec::position_of(*drive_, primary) : position;
  cell.flash = cell.ram = reg.typical();
  if (reg.is_composite()) {
    const Register* low = drive_->find_register(reg.low);
    const Register* high = drive_->find_register(reg.high);
    if (low != nullptr && high != nullptr && !low->is_composite() && !high->is_composite()) {
      cell.halves = {spec::position_of(*drive_, *low), spec::position_of(*drive_, *high)};
    }
  }
  if (reg.derived) cell.derived = spec::bind_formula(*drive_, behaviour(), nullptr, *reg.derived);
}

const spec::Behaviour& State::behaviour() const {
  static const spec::Behaviour none;
  return drive_->behaviour ? *drive_->behaviour : none;
}

const State::Cell& State::cell_of(const Register& reg) const {
  return cells_[cells_.at(spec::position_of(*drive_, reg)).primary];
}

State::Cell& State::cell_of(const Register& reg) {
  return cells_[cells_.at(spec::position_of(*drive_, reg)).primary];
}

Int State::stored_number(std::size_t position) const {
  const Cell& cell = cells_[cells_[position].primary];
  if (!cell.halves) return number_in(cell.ram);
  return (number_in(cells_[cell.halves->first].ram) & 0xFFFF) |
         (number_in(cells_[cell.halves->second].ram) & 0xFFFF) << 16;
}

Int State::computed(std::size_t position, Int number) const {
  const Cell& cell = cells_[position];
  cell.computing = true;
  const Register& reg = spec::register_in(*drive_, position);
  if (cell.derived) {
    const Real derived = evaluate(*cell.derived);
    number = reg.raw_of(reg.type == spec::Type::float32 ? derived : std::trunc(derived));
  }
  for (const spec::ShownRegister* shown : cell.shown) {
    const Int value = reg.raw_of(evaluate(shown->value));
    const auto& halves = cells_[shown->reg].halves;
    if (shown->field) {
      number = shown->field->set(number, value);
    } else {
      number = halves && halves->second == position ? value >> 16 : value;
    }
  }
  cell.computing = false;
  return number;
}

Int State::number_at(std::size_t position) const {
  const std::size_t primary = cells_[position].primary;
  const Cell& cell = cells_[primary];
  Int number = stored_number(position);
  if ((cell.derived || !cell.shown.empty()) && !cell.computing && !starting_) {
    number = computed(primary, number);
  }
  return fitted(spec::register_in(*drive_, position), number);
}

Int State::number(const Register& reg) const { return number_at(spec::position_of(*drive_, reg)); }

Value State::read(const Register& reg) const {
  return reg.is_number() ? Value(number(reg)) : cell_of(reg).ram;
}

Value State::stored(const Register& reg) const {
  if (!reg.is_number()) return cell_of(reg).ram;
  return fitted(reg, stored_number(spec::position_of(*drive_, reg)));
}

Int State::in_force(const Register& reg) const {
  return reg.effective_after_restart ? cell_of(reg).at_start : number(reg);
}

void State::store(const Register& reg, const Value& value) {
  Cell& cell = cell_of(reg);
  if (cell.halves) {
    cells_[cell.halves->first].ram = number_in(value) & 0xFFFF;
    cells_[cell.halves->second].ram = (number_in(value) >> 16) & 0xFFFF;
  } else {
    cell.ram = value;
    if (auto* text = std::get_if<Bytes>(&cell.ram); text && reg.type == spec::Type::string) {
      text->resize(reg.size);
    }
    if (saves_at_once_) cell.flash = cell.ram;
  }
}

void State::write(const Register& reg, const Value& value) {
  if (!reg.is_number()) return store(reg, value);
  const Register& primary = drive_->primary(reg);
  const Int before = number_in(stored(reg));
  Int number = number_in(value);
  const Register& layout = reg.fields.empty() ? primary : reg;
  for (const spec::Field& field : layout.fields) {
    const Int after = field_after_write(field, field.get(before), field.get(number));
    number = field.set(number, after);
    if (field.mode == spec::FieldMode::until_done && after != 0 &&
        !contains(unfinished_, &layout)) {
      unfinished_.push_back(&layout);
    }
  }
  for (const Register* rules : {&primary, &reg}) {
    if (rules->zero_below && number < *rules->zero_below) number = 0;
    number = rules->reads_back.value_or(number);
  }
  store(reg, number);
}

bool State::finish_actions() {
  for (const Register* reg : unfinished_) {
    Int number = number_in(stored(*reg));
    for (const spec::Field& field : reg->fields) {
      if (field.mode == spec::FieldMode::until_done) number = field.set(number, 0);
    }
    store(*reg, number);
  }
  const bool any = !unfinished_.empty();
  unfinished_.clear();
  return any;
}

const Value& State::in_flash(const Register& reg) const { return cell_of(reg).flash; }

void State::store_in_flash(const Register& reg, const Value& value) { cell_of(reg).flash = value; }

void State::store_for_good(const Register& reg, const Value& value) {
  store(reg, value);
  store_in_flash(reg, value);
}

void State::save() {
  for (const Register& reg : drive_->registers) {
    if (reg.mirrors.empty()) store_in_flash(reg, read(reg));
  }
}

void State::factory_reset() {
  for (const Register& reg : drive_->registers) {
    // Where the manual gives no default for a link setting, the drive stays where it is found.
    const bool keeps_link = reg.role && (!reg.default_value || !reg.writable());
    if (!reg.mirrors.empty() || keeps_link) continue;
    if (reg.kind == spec::Kind::setting) store(reg, reg.typical());
    store_in_flash(reg, reg.typical());
  }
}

void State::begin_start() {
  for (std::size_t position = 0; position < drive_->registers.size(); ++position) {
    const Register& reg = drive_->registers[position];
    Cell& cell = cells_[position];
    cell.ram = survives_restart(reg) || (reg.role && !reg.writable()) ? cell.flash : reg.typical();
    cell.at_start = number_in(cell.ram);
  }
  starting_ = true;
  unfinished_.clear();
  for (Axis& axis : axes) {
    axis.stop();
    axis.place(0);
  }
  timed_out.assign(behaviour().watchdogs.size(), false);
  variables.assign(behaviour().variables.size(), 0);
  for (std::size_t i = 0; i < variables.size(); ++i) {
    variables[i] = evaluate_or(behaviour().variables[i].value, 0);
  }
}

Real State::resolve(const spec::Binding& name, Int index, std::span<const Real> arguments) const {
  using enum spec::Binding::Kind;
  const auto held = [this](std::size_t position) {
    const Register& named = spec::register_in(*drive_, position);
    return named.real_of(in_force(named));
  };
  Real value = 0;
  switch (name.kind) {
    case constant: return name.constant;
    case variable: return variables[name.index];
    case define: return evaluate_or(behaviour().defines[name.index].value, 0);
    case watchdog: return timed_out[name.index] ? 1 : 0;
    case axis: return axes[name.index].get(name.member);
    case argument: value = arguments[name.index]; break;
    case reg: value = held(name.index); break;
    case element:
      if (const auto found = name.elements.find(index); found != name.elements.end()) {
        value = held(found->second);
      }
      break;
  }
  return name.field ? static_cast<Real>(name.field->get(spec::to_int(value))) : value;
}

Real State::evaluate(const spec::BoundFormula& formula, std::span<const Real> arguments) const {
  if (depth_ == 0) effort_limit_ = effort_ + max_formulas_at_once;
  if (depth_ == max_formula_depth || effort_ == effort_limit_) return 0;
  ++effort_;
  ++depth_;
  const auto lookup = [&](std::size_t reference, Int index) {
    return resolve(formula.names[reference], index, arguments);
  };
  const Real value = formula.formula.evaluate(std::cref(lookup));
  --depth_;
  return value;
}

Real State::evaluate_or(const std::optional<spec::BoundFormula>& formula, Real absent,
                        std::span<const Real> arguments) const {
  return formula ? evaluate(*formula, arguments) : absent;
}

}  // namespace drivecheck::sim
