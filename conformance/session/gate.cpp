#include "conformance/session/gate.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "codecs/framings/frame_format.hpp"
#include "codecs/support/lists.hpp"
#include "conformance/session/restore_plan.hpp"
#include "conformance/session/step_frames.hpp"

namespace drivecheck::runner {
namespace {

constexpr Duration one_day = std::chrono::hours(24);
/// A frame leaves some time after it is counted: the count is written to the disk first.
constexpr Duration sending_margin = std::chrono::milliseconds(500);

std::optional<spec::Value> typical_value(const spec::Register& reg) {
  return lasting_part(reg, reg.typical());
}

spec::Action action_if_any(const spec::Drive& drive, const std::optional<spec::Request>& request) {
  return request ? spec::action_of(drive, *request) : spec::Action{};
}

}  // namespace

Gate::Gate(spec::Codec codec, Contact contact, link::Traits traits, const SessionOptions& options)
    : codec_(std::move(codec)),
      contact_(contact),
      traits_(std::move(traits)),
      allowed_(options.allowed),
      best_effort_(options.best_effort) {
  study_stop();
}

void Gate::aim(const spec::Codec& codec, const Contact& contact) {
  const bool reloaded = &codec.drive() != &codec_.drive();
  codec_ = codec;
  contact_ = contact;
  if (reloaded) study_stop();
}

void Gate::study_stop() {
  stop_ = hazard_of_steps(codec_, contact_.unit, codec_.drive().safety.stop);
  Hazard both = hazard_of_steps(codec_, contact_.unit, codec_.drive().safety.hold);
  guarding_ = (both |= stop_).targets;
}

bool Gate::is_blind(const spec::Register& reg) const {
  return is_own_setting(reg) && keeps_value(reg) && !request_to_read(codec_, contact_.unit, reg) &&
         !value_by_role(codec_.drive(), reg, contact_);
}

spec::Classes Gate::needs_of(const Hazard& hazard) const {
  spec::Classes needs = hazard.classes;
  bool blind = std::ranges::any_of(hazard.targets, [&](const auto* reg) { return is_blind(*reg); });
  if (!best_effort_ && hazard.effects.has(spec::Effect::factory_reset)) {
    for (const spec::Register& reg : codec_.drive().registers) {
      if (!is_own_setting(reg)) continue;
      blind = blind || is_blind(reg);
      needs |=
          action_if_any(codec_.drive(), request_to_write(codec_, contact_.unit, reg, typical_value))
              .classes;
    }
  }
  if (!best_effort_ && hazard.effects.has_any(spec::reaches_memory)) {
    needs |= action_if_any(codec_.drive(),
                           request_for(codec_, contact_.unit, spec::Effect::save, typical_value))
                 .classes;
  }
  if (needs.has_any(spec::may_move)) needs |= stop_.classes;
  if (blind && !best_effort_) needs.add(spec::SafetyClass::unclassified);
  return needs;
}

std::optional<Refused> Gate::refusal(const Hazard& hazard) const {
  if (!hazard.forbidden.empty()) return Refused("never sent: " + hazard.forbidden);
  if (hazard.classes.empty()) return std::nullopt;
  if (!allowed_.has_all(spec::all_classes)) {
    const spec::Classes needs = restoring() ? hazard.classes : needs_of(hazard);
    if (!allowed_.has_all(needs)) {
      const bool lasting = (needs - hazard.classes).has(spec::SafetyClass::unclassified);
      return Refused("needs --allow " + classes_text(needs) +
                         (lasting ? ": it may not be possible to undo it" : ""),
                     needs - allowed_);
    }
  }
  if (!blocked_.empty() && !restoring()) return Refused(blocked_);
  return std::nullopt;
}

std::optional<Refused> Gate::refusal(const Hazard& hazard, ByteView bytes, bool split) const {
  if (std::optional<Refused> refused = refusal(hazard)) return refused;
  const spec::FrameFormat& format = codec_.format();
  const bool too_long = link::in_packets(format) && bytes.size() > format.traits.longest;
  if (bytes.empty()) return Refused("there are no bytes to send");
  if ((traits_.whole_frames && split) || too_long) {
    return Refused("this link carries whole frames, one at a time");
  }
  if (!traits_.carries_damage && codec_.framing_fault(bytes)) {
    return Refused("a Modbus TCP gateway makes its own frames, so it cannot carry a damaged one");
  }
  return std::nullopt;
}

Hazard Gate::admit(const Transmission& transmission) const {
  Hazard hazard = classify(codec_, contact_.unit, transmission.bytes, transmission.split_at);
  // Nothing may delay the steps that stop and hold the motor.
  if (!stopping()) hazard |= leftover_.joined_to(codec_, contact_.unit, transmission.bytes);
  if (const auto refused = refusal(hazard, transmission.bytes, transmission.split_at > 0)) {
    throw Refused(*refused);
  }
  return hazard;
}

void Gate::answered(ByteView sent) {
  if (!codec_.framing_fault(sent)) leftover_.clear();
}

void Gate::keep_uses_in(const std::string& path) {
  if (!uses_path_.empty()) return;
  uses_ = read_rate_log(path);
  uses_path_ = path;
}

Time Gate::earliest(const Hazard& hazard, Time today, bool save_owed) {
  std::erase_if(uses_, [&](const auto& entry) { return entry.second <= today - one_day; });
  // One use is held back, so that the restored values can be saved.
  const bool reserve =
      !restoring() && !best_effort_ && (save_owed || hazard.effects.has_any(spec::reaches_memory));
  Time soonest{};
  for (const spec::RateLimit& limit : codec_.drive().rate_limits) {
    if (!contains(hazard.limits, limit.id)) continue;
    if (limit.per_day && uses_.count(limit.id) + (reserve ? 1 : 0) >= *limit.per_day) {
      throw Refused(fmt::format("the manual allows {} '{}' requests a day, and they are used up",
                                *limit.per_day, limit.id));
    }
    const auto [first, last] = uses_.equal_range(limit.id);
    if (first == last) continue;
    // The calendar clock may have been set back since.
    const Time latest = std::min(std::prev(last)->second, today + sending_margin);
    soonest = std::max(soonest, latest + limit.interval);
  }
  return soonest;
}

void Gate::count_use(const Hazard& hazard, Time today) {
  for (const std::string& id : hazard.limits) uses_.emplace(id, today + sending_margin);
  if (!hazard.limits.empty() && !uses_path_.empty()) write_rate_log(uses_path_, uses_);
}

}  // namespace drivecheck::runner
