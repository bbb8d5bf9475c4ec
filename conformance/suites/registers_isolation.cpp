// A write changes no other register, however far away.
//
// Reading the table after each write would take time in the square of its size. Instead each
// register gets a new value in turn. A victim that comes later is caught by the read before its own
// write, and any other by one sweep at the end, which the cases of all classes share. Only then is
// the culprit looked for.

#include <map>

#include "codecs/support/text.hpp"
#include "conformance/policy/rule.hpp"
#include "conformance/suites/planner.hpp"
#include "conformance/suites/values.hpp"

namespace drivecheck::suites {

namespace {

/// A value that strays to a register which was given the same one would not show.
Pick own_change(const Planner& planner, const spec::Register& reg) {
  constexpr spec::Int different_values = 61;
  Pick pick = planner.small_change(reg);
  if (!reg.is_number() || !reg.fields.empty() || !reg.domain.values.empty() || reg.zero_below)
    return pick;
  const spec::Int offset = 1 + (&reg - planner.drive.registers.data()) % different_values;
  const spec::Int typical = std::get<spec::Int>(reg.typical());
  for (const spec::Int number : {typical - offset, typical + offset}) {
    if (!reg.objection(number)) pick.candidates.insert(pick.candidates.begin(), number);
  }
  return pick;
}

}  // namespace

void plan_registers_isolation(Planner& planner) {
  std::map<std::string, std::vector<const spec::Register*>> by_class;
  for (const spec::Register& reg : planner.drive.registers) {
    if (!planner.is_plain_setting(reg)) continue;
    const spec::Classes classes = planner.action(reg, reg.typical()).classes;
    by_class[join(spec::to_words(classes), "-")].push_back(&reg);
  }
  const ReadAll map = planner.whole_map();
  const auto sweep = std::make_shared<const Steps>(Steps{map});
  for (const auto& [classes, registers] : by_class) {
    Case& planned = planner.add("registers/isolation/" + classes,
                                "A write, accepted or refused, changes no other register.",
                                planner.drive.cite(registers.front()->origin));
    Steps& steps = planned.preparation;
    for (const spec::Register* reg : registers) {
      if (steps.empty()) planner.hold_for(*reg, steps);
    }
    steps.emplace_back(Watch{map.registers});
    for (const spec::Register* reg : registers) {
      steps.emplace_back(Read{.reg = reg, .incidental = true});
      const std::vector<Outsider> outside = outsiders(reg->domain, reg->type_range());
      if (!outside.empty() && planner.worst_risk(*reg) <= Risk::held &&
          policy::takes_any_value(planner.drive, *reg)) {
        steps.emplace_back(Refuse{.reg = reg,
                                  .pick = {.candidates = {outside.front().number}},
                                  .what = outside.front().what + " of " + reg->name,
                                  .incidental = true});
      }
      steps.emplace_back(Write{.reg = reg, .pick = own_change(planner, *reg), .incidental = true});
      // Many small changes to numbers are harmless together; many changes of mode may not be.
      const bool is_mode = !reg->domain.values.empty() || !reg->fields.empty();
      if (is_mode && classes != "write") steps.emplace_back(PutBack{reg});
    }
    planned.event = sweep;
    planned.steps = {Trace{}};
    planned.separable = true;
    planned.family = "isolation";
  }
}

}  // namespace drivecheck::suites
