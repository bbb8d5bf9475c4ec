// What a register must not take: values outside its range, and any value if it is read-only.

#include <fmt/format.h>

#include "codecs/protocols/protocol.hpp"
#include "conformance/suites/planner.hpp"
#include "conformance/suites/values.hpp"

namespace drivecheck::suites {
namespace {

using spec::Condition;
using spec::Int;

Steps refused_values(const spec::Register& reg) {
  Steps steps;
  const auto refuse = [&](Pick pick, std::string what) {
    steps.emplace_back(Refuse{&reg, std::move(pick), Condition::range, std::move(what)});
  };
  const std::vector<Outsider> outside = outsiders(reg.domain, reg.type_range());
  for (const Outsider& one : outside) refuse({.candidates = {one.number}}, one.what);
  if (!outside.empty()) {
    // These two get past a comparison of the wrong sign or width.
    const spec::Range possible = reg.type_range();
    const Int far = reg.is_signed() ? possible.min : possible.max;
    const Int next_word = reg.bounds().min + 0x10000;
    if (!reg.domain.allows(far) && far != outside.front().number && far != outside.back().number) {
      refuse({.candidates = {far}}, "the end of the type");
    }
    if (possible.contains(next_word) && next_word > outside.front().number &&
        !reg.domain.allows(next_word)) {
      refuse({.candidates = {next_word}}, "an allowed low word under a high word");
    }
  }
  if (!reg.at_most.empty()) {
    refuse({.kind = Pick::Kind::highest, .candidates = {Int{1}}}, "one above " + reg.at_most);
  }
  if (!reg.at_least.empty()) {
    refuse({.kind = Pick::Kind::lowest, .candidates = {Int{-1}}}, "one below " + reg.at_least);
  }
  for (const spec::Field& field : reg.fields) {
    if (field.mode == spec::FieldMode::read_only) continue;
    for (const Outsider& one : outsiders(field.domain, field.capacity())) {
      refuse({.candidates = {one.number}, .field = &field}, field.name + ": " + one.what);
    }
  }
  return steps;
}

void plan_out_of_range(Planner& planner, const spec::Register& reg) {
  const spec::Action worst = planner.worst_action(reg);
  // Faulty firmware could take an invalid value for a valid one, and use up a rate limit.
  if (!reg.is_number() || !worst.limit.empty() || !worst.answered) return;
  Steps steps = refused_values(reg);
  if (steps.empty()) return;
  const Risk risk = planner.worst_risk(reg);
  const bool may_move = risk == Risk::moves;
  const spec::Answers answers = spec::answers_to(planner.codec, Condition::range);
  Case& planned = planner.add(may_move ? "behaviour" : "registers", reg, "out-of-range",
                              fmt::format("{} {} does not keep it.", answers.rule, reg.name));
  planner.hold_for(reg, steps);
  planned.steps = std::move(steps);
  planned.separable = true;
  planned.shares = planner.may_share(reg);
  if (may_move) planned.bench.add(Provision::free_shaft);
  if (steers_link(planner.drive.primary(reg)) || worst.effects.has(spec::Effect::factory_reset)) {
    planned.bench.add(Provision::link_reset);
  }
}

void plan_read_only(Planner& planner, const spec::Register& reg) {
  if (planner.codec.protocol().forms(planner.codec, reg, spec::Operation::write).empty()) return;
  Pick pick{.kind = Pick::Kind::another, .candidates = values_near_typical(reg)};
  // A live value could come to a nearby number by itself.
  if (!is_steady(reg) && reg.is_number() && !reg.domain.closed() && reg.fields.empty()) {
    const std::vector<spec::Value> patterns = bit_patterns(reg);
    pick.candidates.insert(pick.candidates.begin(), patterns.begin(), patterns.end());
  }
  const spec::Answers answers = spec::answers_to(planner.codec, Condition::read_only);
  Case& planned = planner.add("registers", reg, "read-only",
                              fmt::format("{} {} does not change.", answers.rule, reg.name));
  planned.steps = {Refuse{&reg, std::move(pick), Condition::read_only, "a write"}};
}

}  // namespace

void plan_registers_refusals(Planner& planner) {
  for (const spec::Register& reg : planner.drive.registers) {
    if (planner.can_write(reg)) {
      plan_out_of_range(planner, reg);
    } else if (reg.addressed) {
      plan_read_only(planner, reg);
    }
  }
}

}  // namespace drivecheck::suites
