// Each register can be read if the manual says so, and holds a value that it may hold.

#include <fmt/format.h>

#include "codecs/protocols/protocol.hpp"
#include "conformance/suites/own_cases.hpp"
#include "conformance/suites/values.hpp"

namespace drivecheck::suites {
namespace {

void plan_read(Planner& planner, const spec::Register& reg) {
  const bool fixed = reg.kind == spec::Kind::constant && factory_value(reg);
  Case& planned = planner.add("registers", reg, "read",
                              fmt::format("{} can be read, and holds {}.", reg.name,
                                          fixed ? "the value that the manual gives"
                                                : "a value that its type and range allow"));
  planned.proves = planned.subjects;
  planned.steps = {Read{&reg}};
  // Where several functions reach a register, they must agree.
  const std::uint8_t usual = planner.codec.read(planner.unit, reg).function;
  for (const spec::Form form :
       planner.codec.protocol().forms(planner.codec, reg, spec::Operation::read)) {
    if (form.function != usual) planned.steps.emplace_back(Read{&reg, form});
  }
  if (fixed) planned.steps.emplace_back(HasDefault{&reg});
}

void plan_write_only(Planner& planner, const spec::Register& reg) {
  Send read = planner.send("a read", planner.codec.read(planner.unit, reg));
  planner.add("registers", reg, "write-only", read.answers.rule).steps = {read};
}

void plan_query(Planner& planner, const spec::Command& command) {
  Case& planned = planner.add("registers", command, "read",
                              command.name + " is answered, with values that their ranges allow.");
  planned.proves = {command.name};
  planned.steps = {planner.send(command.name, planner.typical_use(command))};
}

}  // namespace

void plan_registers_reads(Planner& planner) {
  std::set<const spec::Command*> getters;
  for (const spec::Register& reg : planner.drive.registers) {
    if (planner.can_read(reg)) {
      plan_read(planner, reg);
      getters.insert(planner.drive.getter(reg));
    } else if (reg.addressed) {
      plan_write_only(planner, reg);
    }
  }
  for (const spec::Command& command : planner.drive.commands) {
    if (planner.carries(command) && command.action.classes.empty() && !getters.contains(&command)) {
      plan_query(planner, command);
    }
  }
  plan_own(planner, Topic::blocks);
}

}  // namespace drivecheck::suites
