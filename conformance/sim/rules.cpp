#include "conformance/sim/rules.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "codecs/support/lists.hpp"
#include "codecs/support/text.hpp"

namespace drivecheck::sim {
namespace {

// A behaviour can loop for ever, so the work that one request or one wait causes is limited.
constexpr unsigned max_passes_in_no_time = 64;
constexpr unsigned max_settling_rounds = 32;
constexpr unsigned max_events_at_once = 2000;
constexpr std::uint64_t max_effort_at_once = 50000;

using Op = spec::Instruction::Op;
using Trigger = spec::Rule::Trigger;

/// `new` and `old`, if the request wrote what the rule listens to.
std::optional<std::vector<Real>> write_arguments(const State& state, const spec::Rule& rule,
                                                 std::span<const Written> written) {
  const spec::Drive& drive = state.drive();
  for (const spec::Binding& listened : rule.registers) {
    const Register& reg = spec::register_in(drive, listened.index);
    for (Written write : written) {
      if (reg.is_composite() && (write.reg->name == reg.low || write.reg->name == reg.high)) {
        write.value = std::get<Int>(state.stored(reg));
      } else if (&drive.primary(*write.reg) != &drive.primary(reg)) {
        continue;
      }
      if (listened.field && listened.field->get(write.value) == 0) continue;
      return std::vector{reg.real_of(write.value), reg.real_of(write.before)};
    }
  }
  return std::nullopt;
}

std::optional<std::vector<Real>> command_arguments(const spec::Rule& rule,
                                                   const spec::Request& request) {
  if (request.command == nullptr || !contains(rule.commands, request.command->name)) {
    return std::nullopt;
  }
  std::vector<Real> arguments(rule.arguments.size());
  for (const spec::Slot& slot : request.slots) {
    const Int* number = slot.value ? std::get_if<Int>(&*slot.value) : nullptr;
    for (std::size_t i = 0; number != nullptr && i < arguments.size(); ++i) {
      if (same_ignoring_case(rule.arguments[i], slot.name())) {
        arguments[i] = slot.item()->real_of(*number);
      }
    }
  }
  return arguments;
}

}  // namespace

void Rules::start() {
  const spec::Behaviour& behaviour = state_->behaviour();
  tasks_.assign(behaviour.rules.size(), {});
  drivers_.assign(behaviour.axes.size(), {});
  watchdog_left_.assign(behaviour.watchdogs.size(), never);
  state_->begin_start();
  for (std::size_t i = 0; i < tasks_.size(); ++i) {
    if (behaviour.rules[i].trigger == Trigger::start) launch(i, {});
  }
  state_->end_start();
  for (std::size_t i = 0; i < tasks_.size(); ++i) {
    if (behaviour.rules[i].trigger != Trigger::change) continue;
    tasks_[i].watched = state_->evaluate(*behaviour.rules[i].watched);
  }
  settle();
  heard();
}

void Rules::heard() {
  bool woken = false;
  for (std::size_t i = 0; i < watchdog_left_.size(); ++i) {
    const Real time = state_->evaluate_or(state_->behaviour().watchdogs[i].value, 0);
    watchdog_left_[i] = time > 0 ? time : never;
    woken = woken || state_->timed_out[i];
    state_->timed_out[i] = false;
  }
  if (woken) settle();
}

void Rules::fire(std::span<const Written> written, const spec::Request& request) {
  for (Task& task : tasks_) task.passes = 0;
  for (std::size_t i = 0; i < tasks_.size(); ++i) {
    const spec::Rule& rule = state_->behaviour().rules[i];
    auto arguments = rule.trigger == Trigger::write ? write_arguments(*state_, rule, written)
                                                    : command_arguments(rule, request);
    if (arguments) launch(i, std::move(*arguments));
  }
  settle();
  heard();
}

void Rules::launch(std::size_t rule, std::vector<Real> arguments) {
  if (state_->evaluate_or(state_->behaviour().rules[rule].condition, 1, arguments) == 0) return;
  Task& task = tasks_[rule];
  task = {.running = true, .arguments = std::move(arguments), .watched = task.watched};
  resume(rule);
}

bool Rules::resume(std::size_t rule) {
  const std::vector<spec::Instruction>& program = state_->behaviour().rules[rule].program;
  Task& task = tasks_[rule];
  bool stepped = false;
  while (task.running) {
    if (task.at >= program.size()) {
      task.running = false;
    } else if (step(rule, program[task.at])) {
      stepped = true;
    } else {
      break;
    }
  }
  return stepped;
}

bool Rules::step(std::size_t rule, const spec::Instruction& instruction) {
  Task& task = tasks_[rule];
  const auto value = [&] { return state_->evaluate_or(instruction.value, 0, task.arguments); };
  std::size_t next = task.at + 1;
  switch (instruction.op) {
    case Op::wait:
      if (!task.wait_left) {
        task.wait_left = state_->evaluate_or(instruction.time, never, task.arguments);
      }
      if (*task.wait_left > 0 && value() == 0) return false;
      task.wait_left.reset();
      break;
    case Op::jump:
      if (instruction.next <= task.at) {
        if (task.passes == max_passes_in_no_time) return false;
        ++task.passes;
      }
      next = instruction.next;
      break;
    case Op::jump_unless:
      if (value() == 0) next = instruction.next;
      break;
    case Op::set: assign(instruction.target, value()); break;
    case Op::place: state_->axes[instruction.axis].place(value()); break;
    default: command_axis(rule, instruction);
  }
  task.at = next;
  return true;
}

void Rules::assign(const spec::Binding& target, Real value) {
  if (target.kind == spec::Binding::Kind::variable) {
    state_->variables[target.index] = value;
    return;
  }
  const Register& reg = spec::register_in(state_->drive(), target.index);
  const Int number = reg.raw_of(value);
  state_->store(reg, target.field ? target.field->set(std::get<Int>(state_->stored(reg)), number)
                                  : spec::wrap(number, reg.size, reg.is_signed()));
}

Order Rules::order_of(const spec::Instruction& instruction, std::span<const Real> arguments) const {
  const auto get = [&](const std::optional<spec::BoundFormula>& formula, Real absent = 0) {
    return state_->evaluate_or(formula, absent, arguments);
  };
  const Axis& axis = state_->axes[instruction.axis];
  const Real accel = std::fabs(get(instruction.accel));
  const Habits& habits = axis.habits;
  Order order{
      .speed = get(instruction.speed) * habits.speed,
      .ramps = {accel * habits.accel, std::fabs(get(instruction.decel, accel)) * habits.decel,
                std::fabs(get(instruction.start_speed))}};
  if (instruction.op == Op::run) return order;
  order.speed = std::fabs(order.speed);
  order.target =
      instruction.op == Op::move_to
          ? axis.travel_at(get(instruction.value) * habits.distance)
          : axis.get(spec::AxisMember::travel) + get(instruction.value) * habits.distance;
  return order;
}

void Rules::command_axis(std::size_t rule, const spec::Instruction& instruction) {
  const std::vector<Real>& arguments = tasks_[rule].arguments;
  Axis& axis = state_->axes[instruction.axis];
  Driver& driver = drivers_[instruction.axis];
  if (driver.rule && *driver.rule != rule) tasks_[*driver.rule].running = false;
  driver = {.rule = rule};
  if (instruction.op == Op::stop) {
    const Real decel = std::fabs(state_->evaluate_or(instruction.decel, 0, arguments));
    if (!axis.habits.ignores_stops) axis.stop(decel * axis.habits.decel);
    return;
  }
  const spec::AxisSpec& bench = state_->behaviour().axes[instruction.axis];
  axis.pause(state_->evaluate_or(bench.paused, 0) != 0);
  axis.give(order_of(instruction, arguments));
  if (instruction.live) driver = {rule, &instruction, arguments};
  update_axis(instruction.axis);
}

bool Rules::update_axis(std::size_t index) {
  const spec::AxisSpec& bench = state_->behaviour().axes[index];
  Axis& axis = state_->axes[index];
  Driver& driver = drivers_[index];
  if (!driver.rule && !axis.busy()) return false;
  const bool was_busy = axis.busy();
  const bool was_moving = axis.moving();
  if (state_->evaluate_or(bench.enabled, 1) == 0) {
    if (driver.rule) tasks_[*driver.rule].running = false;
    driver = {};
    axis.stop();
    return was_busy;
  }
  axis.pause(state_->evaluate_or(bench.paused, 0) != 0);
  // A move by a distance is over when it arrives; the other live orders go on following.
  const bool relative = driver.live != nullptr && driver.live->op == Op::move_by;
  if (driver.live != nullptr && (axis.order() || !relative)) {
    Order order = order_of(*driver.live, driver.arguments);
    if (relative) order.target = axis.order()->target;
    axis.give(order);
  }
  if (axis.runs_into_limit() && state_->evaluate_or(bench.stops_at_limits, 1) != 0) {
    driver.live = nullptr;
    axis.stop();
  }
  has_moved_ = has_moved_ || axis.moving();
  return axis.busy() != was_busy || axis.moving() != was_moving;
}

bool Rules::watch(std::size_t index) {
  const spec::Rule& rule = state_->behaviour().rules[index];
  if (!rule.watched) return false;
  const Real now = state_->evaluate(*rule.watched);
  const Real before = std::exchange(tasks_[index].watched, now);
  const bool fires = rule.trigger == Trigger::rise ? before == 0 && now != 0 : before != now;
  if (fires) launch(index, {});
  return fires;
}

void Rules::settle() {
  for (unsigned round = 0; round < max_settling_rounds; ++round) {
    bool changed = false;
    for (std::size_t axis = 0; axis < drivers_.size(); ++axis) changed |= update_axis(axis);
    for (std::size_t rule = 0; rule < tasks_.size(); ++rule) {
      changed |= watch(rule);
      changed |= resume(rule);
    }
    if (changed) continue;
    if (std::ranges::any_of(state_->axes, &Axis::busy) || !state_->finish_actions()) return;
  }
}

Real Rules::until_event() const {
  Real soonest = never;
  for (const Axis& axis : state_->axes) soonest = std::min(soonest, axis.until_event());
  for (const Task& task : tasks_) {
    if (task.running && task.wait_left) soonest = std::min(soonest, *task.wait_left);
  }
  for (const Real left : watchdog_left_) soonest = std::min(soonest, left);
  return std::max<Real>(soonest, 0);
}

void Rules::elapse(Real seconds) {
  for (Axis& axis : state_->axes) axis.advance(seconds);
  for (Task& task : tasks_) {
    if (!task.running) continue;
    if (task.wait_left) *task.wait_left -= seconds;
    if (seconds > 0) task.passes = 0;
  }
  for (std::size_t i = 0; i < watchdog_left_.size(); ++i) {
    watchdog_left_[i] -= seconds;
    if (watchdog_left_[i] > 0) continue;
    watchdog_left_[i] = never;
    state_->timed_out[i] = true;
  }
}

void Rules::advance(Real seconds) {
  const std::uint64_t effort_limit = state_->effort() + max_effort_at_once;
  for (unsigned events = 0; events < max_events_at_once && state_->effort() < effort_limit;
       ++events) {
    const Real event = until_event();
    elapse(std::min(event, seconds));
    if (event > seconds) return;
    seconds -= event;
    settle();
  }
}

}  // namespace drivecheck::sim
