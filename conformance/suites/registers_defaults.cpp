// Defaults: after a factory reset, or on a new drive if it has no such reset.

#include <fmt/format.h>

#include "codecs/support/lists.hpp"
#include "conformance/suites/planner.hpp"
#include "conformance/suites/values.hpp"

namespace drivecheck::suites {
namespace {

using namespace std::chrono_literals;

/// Whether a reset reaches the link's own settings is a matter for the firmware, unless the manual
/// states no other default for it to bring back.
void plan_link_default(Planner& planner, const spec::Register& reg, const spec::Request& reset) {
  const Pick change = planner.small_change(reg);
  if (!planner.can_write(reg) || change.candidates.empty()) return;
  Case& planned = planner.add("behaviour", reg, "default",
                              reg.name + " holds its default after a factory reset and a restart.");
  if (reset.command != nullptr) planned.subjects.push_back(reset.command->name);
  planned.steps = {Write{&reg, change}, Ask{reset}};
  saved_restart(planner).add_to(planned);
  planned.steps.emplace_back(HasDefault{&reg});
  planned.bench.add(Provision::link_reset);
}

}  // namespace

void plan_registers_defaults(Planner& planner) {
  const std::optional<spec::Request> reset = planner.request_with(spec::Effect::factory_reset);
  // A reset that restarts the drive would lose unsaved values even if it did nothing else.
  std::optional<spec::Request> save;
  if (reset && spec::action_of(planner.drive, *reset).effects.has(spec::Effect::restart)) {
    save = planner.request_with(spec::Effect::save);
  }
  std::shared_ptr<const Steps> event;
  if (reset) {
    event = std::make_shared<const Steps>(save ? Steps{Ask{*save}, Wait{1s}, Ask{*reset}, Wait{1s}}
                                               : Steps{Ask{*reset}, Wait{1s}});
  }
  std::vector<const spec::Register*> of_link;
  bool any_other = false;
  for (const spec::Register& reg : planner.drive.registers) {
    if (reg.kind != spec::Kind::setting || !planner.can_read(reg) || !factory_value(reg)) continue;
    if (steers_link(planner.drive.primary(reg))) {
      of_link.push_back(&reg);
      continue;
    }
    any_other = true;
    Case& planned = planner.add(
        "registers", reg, "default",
        fmt::format("{} holds its default {}.", reg.name,
                    event ? "after a factory reset" : "as the drive leaves the factory"));
    planned.steps = {HasDefault{&reg}};
    planned.event = event;
    if (!event) {
      planned.bench = {Provision::factory_fresh};
    } else if (planner.is_plain_setting(reg)) {
      planned.preparation = {Write{&reg, planner.small_change(reg)}};
      planner.hold_for(reg, planned.preparation);
      // The hold may not last through a save that restarts the drive.
      if (save && planner.worst_risk(reg) != Risk::none) planned.bench = {Provision::free_shaft};
    }
  }
  if (reset && !any_other && !of_link.empty()) plan_link_default(planner, *of_link.front(), *reset);
}

}  // namespace drivecheck::suites
