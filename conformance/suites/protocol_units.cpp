// Frames for other units, and broadcasts.

#include <fmt/format.h>

#include "conformance/suites/own_cases.hpp"

namespace drivecheck::suites {
namespace {

Steps reads_for(const Planner& planner, std::initializer_list<unsigned> units) {
  Steps steps;
  for (const unsigned unit : units) {
    if (!planner.is_other_unit(unit)) continue;
    steps.insert(steps.end(), {sent_to(planner, "a read", planner.probes().front(), unit),
                               other_units_turn, Probe{}});
  }
  return steps;
}

void plan_other_units(Planner& planner) {
  const std::string source = planner.protocol_source("2.4.2");
  Case& far = planner.add("protocol/unit/other", "A frame for another unit gets no reply.", source);
  far.proves = {"addressing"};
  // Another device may really be at one address, but hardly at both.
  far.steps = reads_for(planner, {to_byte(planner.far_units().front())});
  far.alternatives = {reads_for(planner, {to_byte(planner.far_units().back())})};

  const unsigned own = to_byte(planner.unit);
  const auto last = static_cast<unsigned>(planner.drive.line.units.max);
  Case& near = planner.add("protocol/unit/near",
                           "The drive ignores the units next to its own, and the one that differs "
                           "from it in the top bit.",
                           source);
  near.steps = reads_for(planner, {own + 1, own - 1, own ^ 0x80U});
  near.bench = {Provision::alone};
  near.relies_on = {"addressing"};

  if (Steps steps = reads_for(planner, {last + 1, 255}); !steps.empty()) {
    Case& reserved = planner.add("protocol/unit/reserved", "A reserved address gets no reply.",
                                 planner.protocol_source("2.2"));
    reserved.steps = std::move(steps);
    reserved.relies_on = {"addressing"};
  }
}

}  // namespace

Steps write_for(const Planner& planner, unsigned unit) {
  const spec::Register& reg = *planner.scratch().front();
  const Pick change = planner.small_change(reg);
  const spec::Request write = planner.codec.write(planner.unit, reg, change.candidates[0]);
  return {Write{&reg, {.candidates = {change.candidates[1]}}},
          sent_to(planner, "a write", write, unit), Read{&reg}};
}

Send sent_to(const Planner& planner, std::string_view what, spec::Request request, unsigned unit) {
  request.unit = Unit{static_cast<std::uint8_t>(unit)};
  return planner.send(fmt::format("{} for unit {}", what, unit), request);
}

void plan_protocol_units(Planner& planner) {
  if (planner.probes().empty() || !planner.is_other_unit(to_byte(planner.far_units().front())))
    return;
  plan_other_units(planner);
  if (!planner.scratch().empty()) {
    Case& planned = planner.add("protocol/unit/other-write",
                                "A write for another unit gets no reply and changes nothing.",
                                planner.protocol_source("2.4.2"));
    planned.steps = write_for(planner, to_byte(planner.far_units().front()));
    planned.steps.insert(planned.steps.end() - 1, other_units_turn);
    planned.bench = {Provision::alone};
    planned.relies_on = {"addressing"};
  }
  plan_own(planner, Topic::broadcasts);
}

}  // namespace drivecheck::suites
