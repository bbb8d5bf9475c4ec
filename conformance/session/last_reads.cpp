#include "conformance/session/last_reads.hpp"

#include <algorithm>

#include "conformance/session/gate.hpp"
#include "conformance/session/restore_plan.hpp"

namespace drivecheck::runner {

void LastReads::note(const spec::Drive& drive, const spec::Reply& reply, Time now) {
  for (const spec::Slot& slot : reply.slots) {
    if (slot.reg == nullptr || !slot.value || slot.partial() || !slot.reg->mirrors.empty())
      continue;
    const spec::Register& reg = drive.primary(*slot.reg);
    const bool follows_others = reg.derived || reg.is_bounded();
    if ((keeps_value(reg) || motor_untouched_) && !follows_others)
      entries_[&reg] = {lasting_part(reg, *slot.value), now, changes_};
  }
}

void LastReads::note(const spec::Drive& drive, const Hazard& hazard) {
  ++changes_;
  const bool reaches_others =
      hazard.effects.has_any({spec::Effect::restart, spec::Effect::factory_reset}) ||
      hazard.classes.has(spec::SafetyClass::unclassified) ||
      std::ranges::any_of(hazard.targets,
                          [](const spec::Register* reg) { return reg->derived.has_value(); });
  if (motor_untouched_ && (!hazard.effects.empty() || hazard.classes.has_any(spec::may_move))) {
    motor_untouched_ = false;
    std::erase_if(entries_, [](const auto& entry) { return !keeps_value(*entry.first); });
  }
  if (reaches_others) return clear();
  for (const spec::Register* target : hazard.targets) entries_.erase(&drive.primary(*target));
}

const LastReads::Entry* LastReads::find(const spec::Register& reg) const {
  const auto found = entries_.find(&reg);
  return found == entries_.end() ? nullptr : &found->second;
}

}  // namespace drivecheck::runner
