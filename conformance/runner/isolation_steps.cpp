// Steps that look for a write which changes another register, and then name that write.

#include <fmt/format.h>

#include <algorithm>

#include "codecs/spec/meaning.hpp"
#include "conformance/runner/step_context.hpp"
#include "conformance/suites/values.hpp"

namespace drivecheck::runner {
namespace {

/// A restart changes them all, and a few then stand for the rest.
constexpr std::size_t most_strays_traced = 4;

/// A stray write that always leaves one value would not show a second time.
void set_back(StepContext& run, const Stray& stray) {
  const spec::Register& reg = *stray.reg;
  if (reg.kind != spec::Kind::setting || !run.session.codec().can_write(reg) || reg.role ||
      reg.objection(stray.wanted))
    return;
  const spec::Request write = run.session.codec().write(run.session.unit(), reg, stray.wanted);
  const spec::Action action = spec::action_of(run.session.drive(), write);
  if (!action.effects.empty()) return;
  try {
    if (action.classes.has(spec::SafetyClass::motion)) perform(run, suites::Hold{});
    if (!run.log.ended()) perform(run, suites::Write{&reg, {.candidates = {stray.wanted}}});
  } catch (const Refused&) {
    // It is watched as it is.
    return;
  }
}

const spec::Register* written_by(const suites::Step& step) {
  if (step.is<suites::Write>()) return step.as<suites::Write>().reg;
  if (step.is<suites::PutBack>()) return step.as<suites::PutBack>().reg;
  return step.is<suites::Refuse>() ? step.as<suites::Refuse>().reg : nullptr;
}

void trace(StepContext& run, std::span<Stray> strays) {
  const spec::Drive& drive = run.session.drive();
  for (Stray& stray : strays) {
    if (run.log.ended()) return;
    run.judged.memory_of(*stray.reg).forget();
    const bool changed = run.judged.read(*stray.reg).value_or(stray.wanted) != stray.wanted;
    stray.lasting |= changed;
    if (changed) set_back(run, stray);
    if (!run.log.ended()) run.judged.read(*stray.reg);
  }
  for (const suites::Step& step : run.planned->preparation) {
    const spec::Register* culprit = written_by(step);
    // Of several, one may be the cause of another.
    if (culprit == nullptr || (strays.size() == 1 && culprit == strays.front().reg)) continue;
    if (!run.perform_all({step})) return;
    for (const Stray& stray : strays) {
      if (run.judged.read(*stray.reg) || !run.log.failed()) continue;
      if (&drive.primary(*culprit) != &drive.primary(*stray.reg)) {
        run.log.finding()->expected += " still, after a write to " + culprit->name;
      }
      return;
    }
  }
}

}  // namespace

void perform(StepContext& run, const suites::Watch& step) {
  run.judged.strays = &run.group.strays;
  suites::Registers unknown;
  for (const spec::Register* reg : *step.registers) {
    model::Memory& memory = run.judged.memory_of(*reg);
    if (memory.belief()) continue;
    const std::optional<spec::Value> earlier = run.session.last_read(*reg);
    if (earlier && !memory.is_settling()) {
      memory.expect(model::after_read(*reg, *earlier));
    } else {
      unknown.push_back(reg);
    }
  }
  perform(run, suites::ReadAll{std::make_shared<const suites::Registers>(std::move(unknown))});
}

void perform(StepContext& run, const suites::Trace& /*step*/) {
  GroupState& group = run.group;
  run.judged.strays = nullptr;
  if (group.strays.size() > most_strays_traced) {
    std::ranges::stable_partition(group.strays, [](const Stray& stray) { return !stray.assumed; });
    group.strays.resize(most_strays_traced);
  }
  if (!group.strays.empty()) trace(run, group.strays);
  if (run.log.failed()) {
    group.traced = true;
    return;
  }
  run.log.passed("no other register changes", "none did");
  if (group.traced || !run.last_of_group) return;
  const spec::Drive& drive = run.session.drive();
  for (const Stray& stray : group.strays) {
    const std::string seen = name_and_value(drive, *stray.reg, stray.seen);
    // What an earlier case did to it on purpose is not this rule's concern.
    if (stray.assumed) {
      run.log.remark(stray.reg->name + " has changed since an earlier case read it");
      continue;
    }
    run.log.report({stray.lasting ? results::Verdict::fail : results::Verdict::warn,
                    name_and_value(drive, *stray.reg, stray.wanted),
                    seen + "; no single write did that again", "wrong value",
                    Finding::Evidence::lasting});
  }
}

}  // namespace drivecheck::runner
