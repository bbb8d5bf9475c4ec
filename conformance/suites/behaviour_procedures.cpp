// The spec's procedures, its open questions, and writes that need a standstill.

#include <fmt/format.h>

#include <algorithm>

#include "codecs/spec/meaning.hpp"
#include "codecs/support/lists.hpp"
#include "conformance/suites/plan.hpp"
#include "conformance/suites/planner.hpp"
#include "conformance/suites/values.hpp"

namespace drivecheck::suites {
namespace {

bool may_move(const Planner& planner, const std::vector<std::string>& names) {
  return std::ranges::any_of(names, [&](const std::string& name) {
    if (const spec::Command* command = planner.drive.find_command(name)) {
      return planner.worst_risk(*command) == Risk::moves;
    }
    const spec::Register& reg = *planner.drive.find_register(name);
    return planner.can_write(reg) && planner.worst_action(reg).effects.has(spec::Effect::move);
  });
}

bool may_start(const Planner& planner, std::span<const spec::Step> sent) {
  return std::ranges::any_of(sent, [&](const spec::Step& step) {
    try {
      const std::string& means = std::get<spec::SendStep>(step.what).means;
      const spec::Request request = spec::parse_request(planner.codec, planner.unit, means);
      return spec::action_of(planner.drive, request).effects.has_any(spec::starts_motor);
    } catch (const InputError&) {
      return may_move(planner, names_in(planner.drive, {&step, 1}));  // It has a formula in it.
    }
  });
}

/// It says so, or it starts the motor and then looks at what came of that.
bool needs_motor(const Planner& planner, const spec::Procedure& procedure) {
  if (procedure.needs.has_any({spec::Equipment::motor, spec::Equipment::encoder})) return true;
  std::vector<spec::Step> sent;
  for (const spec::Step& step : procedure.steps) {
    if (std::holds_alternative<spec::SendStep>(step.what)) sent.push_back(step);
    if (std::holds_alternative<spec::ExpectStep>(step.what) && may_start(planner, sent))
      return true;
  }
  return false;
}

void plan_procedure(Planner& planner, const spec::Procedure& procedure) {
  std::vector<std::string> names = names_in(planner.drive, procedure.steps);
  if (!planner.carries(names)) return;
  Case& planned = planner.add("behaviour/procedure/" + procedure.id, procedure.title,
                              planner.drive.cite(procedure.origin));
  if (may_move(planner, names)) planned.family = motion_family;
  planned.subjects = std::move(names);
  planned.steps = {Perform{&procedure}};
  planned.bench = bench_for(procedure.needs);
  planned.needs_motor = needs_motor(planner, procedure);
}

void plan_question(Planner& planner, const spec::Question& question) {
  Bench bench;
  bool has_probe = false;
  bool moves = false;
  bool turns = false;
  std::vector<std::string> used;
  for (const spec::Procedure& procedure : planner.drive.procedures) {
    if (procedure.settles != question.id) continue;
    const std::vector<std::string> names = names_in(planner.drive, procedure.steps);
    if (!planner.carries(names)) return;
    moves |= may_move(planner, names);
    append(used, names);
    has_probe = true;
    turns |= needs_motor(planner, procedure);
    bench |= bench_for(procedure.needs);
  }
  if (!has_probe) return;
  Case& planned = planner.add("behaviour/question/" + question.id,
                              question.title + " The drive follows one of the readings.",
                              planner.drive.cite(question.origin));
  Settle settle{&question};
  for (const spec::Reading& reading : question.readings) {
    settle.drives.push_back(under_reading(planner.codec.shared_drive(), question.id, reading.id));
  }
  planned.steps = {settle};
  planned.relies_on = std::move(used);
  if (moves) planned.family = motion_family;
  planned.bench = bench;
  planned.needs_motor = turns;
}

/// A procedure's steps up to where it expects the motor to turn; none if it never does.
std::span<const spec::Step> opening_of(const Planner& planner, const spec::Procedure& procedure) {
  const std::span<const spec::Step> steps = procedure.steps;
  for (std::size_t i = 0; i < steps.size(); ++i) {
    const auto* expected = std::get_if<spec::ExpectStep>(&steps[i].what);
    if (expected != nullptr && expected->that.text() == planner.drive.safety.moving->text()) {
      return steps.first(i + 1);
    }
  }
  return {};
}

Spin ways_to_spin(const Planner& planner) {
  Spin spin;
  for (const spec::Procedure& procedure : planner.drive.procedures) {
    const std::span<const spec::Step> opening = opening_of(planner, procedure);
    if (opening.empty() || !procedure.needs.empty() || !procedure.settles.empty()) continue;
    // A motor that the procedure goes on to stop would keep turning, which is best.
    const bool endless =
        opening.size() < procedure.steps.size() &&
        std::holds_alternative<spec::SendStep>(procedure.steps[opening.size()].what);
    spin.openings.insert(endless ? spin.openings.begin() : spin.openings.end(), opening);
  }
  if (spin.openings.size() > 3) spin.openings.resize(3);
  return spin;
}

void plan_standstill(Planner& planner) {
  if (!planner.drive.safety.moving) return;
  const Spin spin = ways_to_spin(planner);
  // As one group, the cases share one run of the motor.
  const auto together = std::make_shared<const Steps>();
  const spec::Answers answers = spec::answers_to(planner.codec, spec::Condition::busy);
  for (const spec::Register& reg : planner.drive.registers) {
    if (!reg.writable_only_stopped || !planner.is_plain_setting(reg)) continue;
    Case& planned = planner.add("behaviour", reg, "while-moving",
                                fmt::format("{} {} does not change.", answers.rule, reg.name));
    planned.steps = {spin, Refuse{&reg, planner.small_change(reg), spec::Condition::busy,
                                  "a write while the motor turns"}};
    planned.bench = {Provision::free_shaft};
    planned.needs_motor = true;
    planned.event = together;
    if (spin.openings.empty()) planned.skip = "no procedure of the spec expects the motor to turn";
  }
}

}  // namespace

void plan_behaviour_procedures(Planner& planner) {
  for (const spec::Procedure& procedure : planner.drive.procedures) {
    if (procedure.settles.empty()) plan_procedure(planner, procedure);
  }
  for (const spec::Question& question : planner.drive.questions) plan_question(planner, question);
  plan_standstill(planner);
}

}  // namespace drivecheck::suites
