// The parameters of commands that are not the plain setter of a setting.

#include <algorithm>

#include "codecs/spec/meaning.hpp"
#include "codecs/support/lists.hpp"
#include "conformance/suites/planner.hpp"
#include "conformance/suites/values.hpp"

namespace drivecheck::suites {
namespace {

/// A distance or a speed that does not fit a byte is sent only to a spare drive with a free shaft.
bool is_gentle(spec::Int number) { return spec::Range{-255, 255}.contains(number); }

std::vector<spec::Value> gentle_values(const spec::Param& param) {
  std::vector<spec::Value> values{param.typical()};
  for (const spec::Value& value : spec::boundary_values(param)) {
    const auto* number = std::get_if<spec::Int>(&value);
    if (number != nullptr && is_gentle(*number) && value != values.front()) values.push_back(value);
  }
  return values;
}

/// Sends the command with one argument changed, and reads back the settings that it stores.
void try_argument(const Planner& planner, const spec::Command& command, std::size_t index,
                  const spec::Value& value, std::string what, Steps& steps) {
  std::vector<spec::Value> arguments = typical_arguments(command);
  if (index < arguments.size()) arguments[index] = value;
  const spec::Request request = planner.codec.command(planner.unit, command, arguments);
  if (planner.risk(request) == Risk::disrupts) return;
  const Send stimulus = planner.send(std::move(what), request);
  Steps reads;
  for (const spec::Slot& slot : request.slots) {
    if (slot.reg != nullptr && planner.can_read(*slot.reg)) reads.emplace_back(Read{slot.reg});
  }
  if (!stimulus.valid) append(steps, reads);
  steps.emplace_back(stimulus);
  append(steps, reads);
  if (planner.worst_risk(command) == Risk::moves) steps.emplace_back(Stop{});
}

/// The bounds of a move's stated ranges and the numbers just past them, each stopped at once.
void plan_extreme_arguments(Planner& planner, const spec::Command& command) {
  if (planner.worst_risk(command) != Risk::moves || planner.drive.safety.stop.empty()) return;
  Steps steps;
  for (std::size_t i = 0; i < command.request.size(); ++i) {
    const spec::Param& param = command.request[i];
    if (!param.is_number() || !param.domain.range) continue;
    std::vector<Outsider> tries{{param.bounds().min, "the least"},
                                {param.bounds().max, "the most"}};
    std::ranges::move(outsiders(param.domain, param.type_range()), std::back_inserter(tries));
    for (const Outsider& one : tries) {
      if (is_gentle(one.number)) continue;
      try_argument(planner, command, i, one.number, param.name + ": " + one.what, steps);
    }
  }
  if (steps.empty()) return;
  Case& planned = planner.add("behaviour", command, "extremes",
                              command.name + " is accepted up to the ends of its ranges. " +
                                  spec::answers_to(planner.codec, spec::Condition::range).rule);
  planned.steps = std::move(steps);
  planned.separable = true;
  planned.bench = {Provision::free_shaft, Provision::spare};
}

void plan_arguments(Planner& planner, const spec::Command& command) {
  Steps accepted;
  Steps refused;
  bool steers = false;
  const bool moves = planner.worst_risk(command) == Risk::moves;
  if (command.request.empty() && !command.action.classes.empty()) {
    try_argument(planner, command, 0, {}, command.name, accepted);
  }
  for (std::size_t i = 0; i < command.request.size(); ++i) {
    const spec::Param& param = command.request[i];
    steers |= !param.setting.empty() && steers_link(*planner.drive.find_register(param.setting));
    std::vector<spec::Value> values;
    if (!param.domain.closed()) {
      values = moves ? gentle_values(param) : spec::boundary_values(param);
    }
    for (const spec::NamedValue& named : param.domain.values) values.emplace_back(named.code);
    for (const spec::Value& value : values) {
      try_argument(planner, command, i, value, param.name + "=" + spec::raw_text(param, value),
                   accepted);
    }
    if (!param.is_number()) continue;
    for (const Outsider& one : outsiders(param.domain, param.type_range())) {
      if (moves && !is_gentle(one.number)) continue;
      try_argument(planner, command, i, one.number, param.name + ": " + one.what, refused);
    }
  }
  const auto add = [&](std::string_view clause, Steps& steps, std::string rule) {
    if (steps.empty() || steers) return;
    Case& planned = planner.add("behaviour", command, clause, std::move(rule));
    planned.steps = std::move(steps);
    planned.separable = true;
    if (clause == "accepts") planned.proves = {command.name};
    if (moves) planned.bench = {Provision::free_shaft};
  };
  add("accepts", accepted,
      command.name +
          (moves ? " is accepted." : " is accepted, up to the bounds of its parameters."));
  add("out-of-range", refused, spec::answers_to(planner.codec, spec::Condition::range).rule);
}

}  // namespace

void plan_behaviour_commands(Planner& planner) {
  const spec::Drive& drive = planner.drive;
  for (const spec::Command& command : drive.commands) {
    if (!planner.carries(command) || command.relays) continue;
    const bool stores = command.request.size() == 1 && !command.request.front().setting.empty();
    if (stores && drive.setter(*drive.find_register(command.request.front().setting)) == &command) {
      continue;
    }
    plan_arguments(planner, command);
    plan_extreme_arguments(planner, command);
  }
}

}  // namespace drivecheck::suites
