// Allowed values are accepted and read back: a small change, both bounds, every bit, every name.
// Those that may start the motor go to the `behaviour` suite.

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "conformance/suites/planner.hpp"
#include "conformance/suites/values.hpp"

namespace drivecheck::suites {
namespace {

using spec::Int;
using spec::Value;

class ValueCases {
 public:
  ValueCases(Planner& planner, const spec::Register& reg) : planner_(planner), reg_(reg) {}

  void plan() {
    const spec::Register& primary = planner_.drive.primary(reg_);
    // A new address applies to the bus as a whole: see behaviour_link.cpp.
    if (primary.role == spec::Role::unit && !primary.effective_after_restart) return;
    if (reg_.kind == spec::Kind::setting || reg_.reads_back) plan_small_change();
    if (!reg_.is_number()) return;
    if (!reg_.fields.empty()) {
      plan_fields();
    } else if (reg_.kind == spec::Kind::setting && !reg_.domain.closed()) {
      plan_bits();
      plan_bounds();
    }
    plan_named_values();
    plan_motion();
    plan_extremes();
  }

 private:
  void plan_small_change() {
    Pick change = planner_.small_change(reg_);
    if (change.candidates.empty()) return;
    // Near 0, it is the one that shows both a lost high word and words in the wrong order.
    std::ranges::stable_partition(change.candidates,
                                  [](const Value& value) { return value == Value{Int{-2}}; });
    const ReadAll others = planner_.surroundings(reg_);
    steps_ = {ReadAll{others.registers, true}};
    steps_.emplace_back(Write{.reg = &reg_, .pick = change, .neighbours = others.registers});
    finish("write", "takes a new value, reads it back, and leaves its neighbours as they were");
  }

  void plan_bounds() {
    const spec::Range bounds = reg_.bounds();
    write({.kind = Pick::Kind::lowest, .candidates = {Int{0}}}, bounds.min);
    write({.kind = Pick::Kind::highest, .candidates = {Int{0}}}, bounds.max);
    // A case that ends on the usual value mostly leaves nothing to put back.
    if (reg_.typical() == Value{bounds.min}) std::ranges::reverse(steps_);
    if (reg_.zero_below) {
      for (const Int number : {*reg_.zero_below, *reg_.zero_below - 1}) write(number);
    }
    finish("bounds", reg_.is_bounded()
                         ? "takes both of the bounds that its range and other registers set"
                         : "takes both ends of " + reg_.text_of(bounds));
  }

  void plan_bits() {
    for (const Value& value : bit_patterns(reg_)) write(value);
    finish("bits", "keeps every bit, and its bytes in order");
  }

  void plan_fields() {
    for (const spec::Field& field : reg_.fields) {
      if (field.mode == spec::FieldMode::read_only) continue;
      for (const Value& part : field_values(field)) {
        if (field.mode != spec::FieldMode::plain && part == Value{Int{0}}) continue;
        write({.candidates = {part}, .field = &field},
              with_field(reg_, reg_.typical(), field, part));
      }
    }
    finish("fields", "takes each value of each field, and keeps the other fields as they were");
  }

  void plan_named_values() {
    for (const spec::NamedValue& named : reg_.domain.values) write(named.code);
    if (planner_.may_share(reg_)) {
      // From where the `write` case mostly ends, to where the register mostly was.
      const std::vector<Value> near = values_near_typical(reg_);
      std::ranges::stable_sort(steps_, {}, [&](const Step& step) {
        const Value& value = step.as<Write>().pick.candidates.front();
        return std::pair(value == reg_.typical(), near.empty() || value != near.front());
      });
    }
    const bool untried = reg_.kind != spec::Kind::setting && reg_.fields.empty();
    if (untried && reg_.domain.values.empty()) {
      // A live value, such as a position, cannot be restored from the journal.
      if (reg_.kind == spec::Kind::live && planner_.can_read(reg_)) steps_ = {Read{&reg_}};
      write(trigger_values(reg_).front());
      if (steps_.size() == 2) steps_.emplace_back(PutBack{&reg_});
      if (steps_.size() == 1 && steps_.front().is<Read>()) steps_.clear();
    }
    finish("values", "accepts each value that the manual lists");
  }

  void plan_motion() {
    if (moving_.empty()) return;
    Case& planned = planner_.add("behaviour", reg_, "accepts",
                                 reg_.name + " accepts the values that may start the motor.");
    planned.steps = std::move(moving_);
    planned.separable = true;
    planned.bench = {Provision::free_shaft};
    planned.proves = planned.subjects;
  }

  /// The bounds of a position or a target, which is no setting: nothing can be sure to restore it.
  void plan_extremes() {
    const bool plain = reg_.domain.range && reg_.domain.values.empty() && reg_.fields.empty();
    const Risk risk = planner_.worst_risk(reg_);
    if (reg_.kind == spec::Kind::setting || !plain || risk == Risk::disrupts) return;
    const bool moves = risk == Risk::moves;
    if (moves && planner_.drive.safety.stop.empty()) return;
    const bool holds = !planner_.drive.safety.hold.empty();
    Steps steps;
    if (reg_.kind == spec::Kind::live && planner_.can_read(reg_)) steps = {Read{&reg_}};
    for (const Pick::Kind end : {Pick::Kind::lowest, Pick::Kind::highest}) {
      steps.emplace_back(Write{&reg_, {.kind = end, .candidates = {Int{0}}}});
      if (moves && !holds) steps.emplace_back(Stop{});
    }
    steps.emplace_back(PutBack{&reg_});
    if (moves) steps.emplace_back(Stop{});
    planner_.hold_for(reg_, steps);
    Case& planned = planner_.add(
        "behaviour", reg_, "extremes",
        fmt::format("{} accepts both ends of {}.", reg_.name, reg_.text_of(reg_.bounds())));
    planned.steps = std::move(steps);
    planned.separable = true;
    planned.bench = {Provision::spare};
    if (moves) planned.bench.add(Provision::free_shaft);
  }

  void write(const Value& value) {
    if (!reg_.objection(value)) write({.candidates = {value}}, value);
  }

  void write(const Pick& pick, const Value& like) {
    const Risk risk = planner_.risk(reg_, like);
    if (risk <= Risk::held) steps_.emplace_back(Write{&reg_, pick});
    if (risk != Risk::moves) return;
    const ReadAll others = planner_.surroundings(reg_);
    moving_.insert(moving_.end(), {others, Write{&reg_, pick}, others, Stop{}});
  }

  void finish(std::string_view clause, const std::string& does) {
    if (steps_.empty()) return;
    Case& planned = planner_.add("registers", reg_, clause, fmt::format("{} {}.", reg_.name, does));
    planner_.hold_for(reg_, steps_);
    planned.steps = std::exchange(steps_, {});
    planned.proves = planned.subjects;
    const spec::Register& primary = planner_.drive.primary(reg_);
    planned.separable = true;
    planned.shares = planner_.may_share(reg_);
    // The session follows one change of rate or mode, but can only search for a new format.
    const bool followed = clause == "write" && primary.role != spec::Role::format;
    if (steers_link(primary) && !primary.effective_after_restart && !followed) {
      planned.bench = {Provision::link_reset};
    }
  }

  Planner& planner_;
  const spec::Register& reg_;
  Steps steps_;
  Steps moving_;
};

}  // namespace

void plan_registers_values(Planner& planner) {
  for (const spec::Register& reg : planner.drive.registers) {
    if (planner.can_write(reg) && reg.kind != spec::Kind::reserved) ValueCases(planner, reg).plan();
  }
}

}  // namespace drivecheck::suites
