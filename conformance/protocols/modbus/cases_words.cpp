// How values lie in the words of the table: word order, short forms and pairs.

#include <fmt/format.h>

#include "codecs/spec/meaning.hpp"
#include "conformance/protocols/modbus/cases.hpp"
#include "conformance/suites/values.hpp"

namespace drivecheck::suites {
namespace {

/// A write of a value whose words differ, if that is possible with the motor still.
Steps telling_write(const Planner& planner, const spec::Register& reg) {
  if (!planner.can_write(reg) || !is_steady(reg) || !reg.fields.empty()) return {};
  const spec::Value value = spec::boundary_values(reg).back();
  if (planner.risk(reg, value) > Risk::held || steers_link(reg)) return {};
  Steps steps{Write{&reg, {.candidates = {value}}}};
  planner.hold_for(reg, steps);
  return steps;
}

void plan_parts(Planner& planner, const spec::Register& reg) {
  const std::uint8_t function = reg.space == spec::Space::input ? 0x04 : 0x03;
  if (!reg.readable() || reg.words() < 2 || !has_function(planner, function)) return;
  const std::uint16_t words = reg.short_words.value_or(1);
  const Send part =
      planner.send(fmt::format("a read of {} of its {} words", words, reg.words()),
                   planner.codec.read(planner.unit, reg, {.function = function, .words = words}));
  Case& read = planner.add("registers", reg, "part",
                           part.answers.rule + " A part that is read agrees with the whole.");
  read.steps = {Read{&reg}, part};
  Steps steps = telling_write(planner, reg);
  if (steps.empty() || !part.answers.normal) return;
  steps.emplace_back(part);
  Case& order = planner.add("registers", reg, "word-order",
                            fmt::format("The words of {} lie {}.", reg.name, to_word(reg.order)));
  order.steps = std::move(steps);
  order.shares = planner.may_share(reg);
}

void plan_composite(Planner& planner, const spec::Register& whole) {
  const spec::Register& low = *planner.drive.find_register(whole.low);
  const spec::Register& high = *planner.drive.find_register(whole.high);
  if (!low.readable() || !high.readable()) return;
  const Send both = planner.send("a read of both halves", planner.codec.read(planner.unit, whole));
  planner.add("registers", whole, "read", whole.name + " can be read in one request.").steps = {
      Read{&low}, Read{&high}, both};

  if (!has_function(planner, 0x10)) return;
  std::vector<spec::RegisterValue> halves;
  Steps steps;
  for (const spec::Register* half : {&low, &high}) {
    if (!half->writable() || !is_steady(*half) || planner.worst_risk(*half) > Risk::held) return;
    planner.hold_for(*half, steps);
    halves.push_back({half, half == &low ? spec::boundary_values(low).back()
                                         : values_near_typical(high).front()});
  }
  steps.insert(steps.end(),
               {planner.send("a write of both halves", planner.codec.write(planner.unit, halves)),
                Read{&low}, Read{&high}});
  planner
      .add("registers", whole, "word-order",
           fmt::format("One write of {} puts each half in its own register.", whole.name))
      .steps = std::move(steps);
}

/// A write that the manual allows only with another function, or only with its partners.
void plan_wrong_form(Planner& planner, const spec::Register& reg) {
  if (holds_bits(reg.space)) return;
  if (!reg.writable() || (reg.together.empty() && !reg.write_function && reg.words() == 1)) return;
  if (!is_steady(reg) || steers_link(reg) || planner.worst_risk(reg) > Risk::held) return;
  const std::uint8_t function = reg.write_function == 0x06 ? 0x10 : 0x06;
  if (!has_function(planner, function)) return;
  const Send write =
      planner.send(fmt::format("a write of one word with 0x{:02X}", function),
                   planner.codec.write_words(planner.unit, reg.address, Bytes{0, 1}, function));
  if (write.valid) return;
  Case& planned = planner.add("registers", reg, "one-word",
                              write.answers.rule + " A write that is refused changes nothing.");
  planned.steps = {write};
  if (reg.readable()) planned.steps = {Read{.reg = &reg, .unless_known = true}, write, Read{&reg}};
  planner.hold_for(reg, planned.steps);
  planned.shares = planner.may_share(reg);
}

}  // namespace

void plan_modbus_words(Planner& planner) {
  for (const spec::Register& reg : planner.drive.registers) {
    plan_parts(planner, reg);
    plan_wrong_form(planner, reg);
  }
  for (const spec::Register& whole : planner.drive.composites) plan_composite(planner, whole);
}

}  // namespace drivecheck::suites
