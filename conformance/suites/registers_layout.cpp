// Registers that share a value, or are worked out from others.

#include <fmt/format.h>

#include "conformance/suites/own_cases.hpp"
#include "conformance/suites/values.hpp"

namespace drivecheck::suites {
namespace {

void plan_mirror(Planner& planner, const spec::Register& reg) {
  const spec::Register& primary = planner.drive.primary(reg);
  if (&primary == &reg || !is_steady(primary) || steers_link(primary)) return;
  Steps steps;
  for (const auto& [written, read] : {std::pair{&primary, &reg}, std::pair{&reg, &primary}}) {
    if (!planner.can_write(*written) || !planner.can_read(*read)) continue;
    const Pick change = planner.small_change(*written);
    if (change.candidates.empty()) continue;
    steps.insert(steps.end(), {Write{written, change}, Read{read}});
    planner.hold_for(*written, steps);
  }
  if (steps.empty() && planner.can_read(reg) && planner.can_read(primary)) {
    steps = {Read{&primary}, Read{&reg}};
  }
  if (steps.empty()) return;
  Case& planned = planner.add("registers", reg, "mirror",
                              fmt::format("{} shares its value with {}.", reg.name, primary.name));
  planned.steps = std::move(steps);
  planned.proves = {reg.name};
}

void plan_derived(Planner& planner, const spec::Register& reg) {
  if (!reg.derived || !planner.can_read(reg)) return;
  planner.add("registers", reg, "derived", fmt::format("{} is {}.", reg.name, reg.derived->text()))
      .steps = {IsDerived{&reg}};
}

}  // namespace

void plan_registers_layout(Planner& planner) {
  for (const spec::Register& reg : planner.drive.registers) {
    plan_mirror(planner, reg);
    plan_derived(planner, reg);
  }
  plan_own(planner, Topic::registers);
}

}  // namespace drivecheck::suites
