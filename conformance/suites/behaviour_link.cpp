// Settings that change how the drive is reached: its address and its check.

#include <fmt/format.h>

#include "codecs/framings/frame_format.hpp"
#include "codecs/support/lists.hpp"
#include "conformance/suites/planner.hpp"
#include "conformance/suites/values.hpp"

namespace drivecheck::suites {
namespace {

Send probe_at(const Planner& planner, Unit unit, bool answered, std::string what) {
  Send read = planner.send(std::move(what), planner.probes().front());
  read.request.unit = unit;
  read.bytes = planner.codec.encode(read.request);
  read.answers = {.normal = answered, .silence = !answered};
  return read;
}

void plan_address_change(Planner& planner, const spec::Register& reg) {
  const spec::Range bounds = reg.bounds();
  const spec::Int highest = std::min(bounds.max, planner.drive.line.units.max);
  spec::Int number = std::min(spec::Int{109}, highest);
  if (number == to_byte(planner.unit)) --number;
  const Unit other{static_cast<std::uint8_t>(number)};
  if (reg.objection(number) || planner.drive.line.is_broadcast(other)) return;

  Case& planned =
      planner.add("behaviour", reg, "address-change",
                  fmt::format("The drive answers at a new address only, {}.",
                              reg.effective_after_restart ? "once it has restarted"
                                                          : "as soon as it is written"));
  planned.steps = {Write{&reg, {.candidates = {number}}}};
  if (reg.effective_after_restart) {
    planned.steps.emplace_back(probe_at(planner, planner.unit, true, "a read at the old address"));
    saved_restart(planner).add_to(planned);
  }
  planned.steps.insert(planned.steps.end(),
                       {probe_at(planner, other, true, "a read at the new address"),
                        probe_at(planner, planner.unit, false, "a read at the old address"),
                        Wait{.timeouts = 1.25}, Probe{}});
  planned.relies_on = {"addressing"};
  planned.proves = planned.subjects;
}

void plan_highest_address(Planner& planner, const spec::Register& reg) {
  const spec::Int highest = std::min(reg.bounds().max, planner.drive.line.units.max);
  const Unit unit{static_cast<std::uint8_t>(highest)};
  if (unit == planner.unit || reg.objection(highest) || planner.drive.line.is_broadcast(unit)) {
    return;
  }
  Case& planned =
      planner.add("behaviour", reg, "address-highest", "The drive answers at its highest address.");
  planned.steps = {Write{&reg, {.candidates = {highest}}}};
  if (reg.effective_after_restart) saved_restart(planner).add_to(planned);
  planned.steps.emplace_back(probe_at(planner, unit, true, "a read at the new address"));
  planned.bench.add(Provision::link_reset);
  planned.relies_on = {"addressing"};
}

/// An address that cannot be read back shows only at a restart whether a refused one was kept.
void plan_refused_address(Planner& planner, const spec::Register& reg) {
  const std::vector<Outsider> outside = outsiders(reg.domain, reg.type_range());
  const spec::Answers answers = spec::answers_to(planner.codec, spec::Condition::range);
  if (planner.can_read(reg) || !reg.effective_after_restart || outside.empty() || answers.normal) {
    return;
  }
  Case& planned = planner.add("behaviour", reg, "address-refused",
                              "An address that was refused does not apply after a restart.");
  planned.steps = {Refuse{&reg,
                          {.candidates = {outside.front().number}},
                          spec::Condition::range,
                          outside.front().what}};
  saved_restart(planner).add_to(planned);
  planned.steps.emplace_back(probe_at(planner, planner.unit, true, "a read at the old address"));
  planned.bench.add(Provision::link_reset);
}

void plan_check_off(Planner& planner, const spec::Register& reg) {
  if (!planner.codec.format().traits.optional_check || !planner.codec.heeds(*reg.role) ||
      reg.effective_after_restart)
    return;
  for (const spec::NamedValue& named : reg.domain.values) {
    if (named.number.value_or(named.code) == 0) continue;
    Send read = planner.send("a read with a bad CRC", planner.probes().front());
    read.bytes.back() ^= 0xFFU;
    Case& planned = planner.add("behaviour", reg, "check-off",
                                "While the check is off, a request with a bad CRC is answered.");
    planned.steps = {Write{&reg, {.candidates = {named.code}}}, read};
    planned.link = {LinkNeed::damage};
    return;
  }
}

}  // namespace

void plan_behaviour_link(Planner& planner) {
  if (planner.probes().empty()) return;
  const spec::Register* address = planner.drive.find_role(spec::Role::unit);
  if (address != nullptr && planner.can_write(*address)) {
    plan_address_change(planner, *address);
    plan_highest_address(planner, *address);
    plan_refused_address(planner, *address);
  }
  const spec::Register* check_off = planner.drive.find_role(spec::Role::crc_off);
  if (check_off != nullptr && planner.can_write(*check_off)) plan_check_off(planner, *check_off);
}

}  // namespace drivecheck::suites
