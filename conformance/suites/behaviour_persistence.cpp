// What a save keeps across a restart, and what a restart loses.

#include <fmt/format.h>

#include "conformance/suites/planner.hpp"
#include "conformance/suites/values.hpp"

namespace drivecheck::suites {
namespace {

/// A setting that is not plain only because others bound it, or because the link depends on it.
bool is_bounded_or_link_setting(const Planner& planner, const spec::Register& reg) {
  // The `address-change` case shows that an address which waits for a restart is saved.
  if (reg.role == spec::Role::unit && reg.effective_after_restart) return false;
  return (reg.role || reg.is_bounded()) && is_steady(reg) && planner.can_read(reg) &&
         planner.can_write(reg) && !planner.small_change(reg).candidates.empty();
}

}  // namespace

void plan_behaviour_persistence(Planner& planner) {
  const Restart restart = saved_restart(planner);
  const auto event = std::make_shared<const Steps>(restart.steps);
  for (const spec::Register& reg : planner.drive.registers) {
    if (!reg.saved || !reg.mirrors.empty()) continue;
    if (!planner.is_plain_setting(reg) && !is_bounded_or_link_setting(planner, reg)) continue;
    Case& planned = planner.add("behaviour", reg, *reg.saved ? "saved" : "volatile",
                                fmt::format("A new value of {} {} a save and a restart.", reg.name,
                                            *reg.saved ? "survives" : "is gone after"));
    planned.preparation = {Write{&reg, planner.small_change(reg)}};
    planner.hold_for(reg, planned.preparation);
    planned.event = event;
    planned.steps = {*reg.saved ? Step{Read{&reg}} : Step{HasLost{&reg}}};
    planned.bench = restart.bench;
    if (steers_link(reg)) planned.bench.add(Provision::link_reset);
    // The hold may not last through the restart.
    if (planner.worst_risk(reg) != Risk::none) planned.bench.add(Provision::free_shaft);
  }
}

Restart saved_restart(const Planner& planner) {
  using namespace std::chrono_literals;
  Restart restart;
  const std::optional<spec::Request> save = planner.request_with(spec::Effect::save);
  if (save) restart.steps = {Ask{*save}};
  if (save && spec::action_of(planner.drive, *save).effects.has(spec::Effect::restart)) {
    return restart;
  }
  // No manual says how long its memory takes to write.
  restart.steps.emplace_back(Wait{1s});
  if (const std::optional<spec::Request> request = planner.request_with(spec::Effect::restart)) {
    restart.steps.emplace_back(Ask{*request});
  } else {
    restart.steps.emplace_back(PowerCycle{});
    restart.bench = {Provision::power_cycle};
  }
  return restart;
}

}  // namespace drivecheck::suites
