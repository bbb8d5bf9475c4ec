#include "conformance/session/value_guard.hpp"
#include "conformance/policy/rule.hpp"

#include <algorithm>

namespace drivecheck::runner {
namespace {

/// A case holds the motor once, and restoring stops and holds it up to three times.
constexpr unsigned stops_in_a_case = 2;
constexpr Duration reading_stays_fresh = std::chrono::milliseconds(10);
constexpr Duration reading_stays_recent = std::chrono::seconds(10);

std::optional<spec::Value> joined_halves(const spec::Register& whole,
                                         const std::optional<spec::Value>& low,
                                         const std::optional<spec::Value>& high) {
  if (!low || !high) return std::nullopt;
  return whole.from_halves(std::get<spec::Int>(*low), std::get<spec::Int>(*high));
}

}  // namespace

ValueGuard::ValueGuard(Client& client, Restorer& restorer, const SessionOptions& options)
    : client_(client),
      bus_(client.bus()),
      restorer_(restorer),
      policy_(bus_.codec().shared_drive(), options.bench, options.allowed, *this) {}

policy::ValuePolicy& ValueGuard::fresh_policy() {
  if (bus_.frames_sent() != frames_at_last_read_ || bus_.now() > last_read_ + reading_stays_fresh ||
      read_of_ != &bus_.drive()) {
    read_.clear();
  }
  policy_.use_drive(bus_.codec().shared_drive());
  return policy_;
}

std::optional<spec::Value> ValueGuard::found(const spec::Register& reg) {
  const spec::Drive& drive = bus_.drive();
  if (reg.is_composite()) {
    return joined_halves(reg, found(*drive.find_register(reg.low)),
                         found(*drive.find_register(reg.high)));
  }
  if (reg.kind != spec::Kind::setting || !keeps_value(reg)) return present(reg);
  client_.locator().mark_home();
  restorer_.remember(std::array{&reg});
  return restorer_.original(drive.primary(reg));
}

void ValueGuard::count(const Hazard& hazard) {
  fresh_policy().count(hazard.targets, hazard.effects);
  may_turn_ = hazard.effects.has_any(spec::starts_motor) || (may_turn_ && !bus_.gate().stopping());
}

std::optional<spec::Value> ValueGuard::recent(const spec::Register& reg) const {
  using enum policy::Rule;
  const policy::Rule rule = policy::rule_of(policy::whole_of(bus_.drive(), reg));
  const LastReads::Entry* seen = client_.last_reads().find(reg);
  if (may_turn_ || seen == nullptr || bus_.now() > seen->time + reading_stays_recent ||
      (rule != any && rule != speed && rule != distance && rule != position))
    return std::nullopt;
  return seen->value;
}

std::optional<spec::Value> ValueGuard::present(const spec::Register& reg) {
  const spec::Drive& drive = bus_.drive();
  if (reg.is_composite()) {
    return joined_halves(reg, present(*drive.find_register(reg.low)),
                         present(*drive.find_register(reg.high)));
  }
  if (const auto known = read_.find(reg.name); known != read_.end()) return known->second;
  if (std::optional<spec::Value> value = recent(reg)) return value;
  const std::optional<spec::Value> value = client_.read_lasting(reg);
  // A read that failed is tried again for the next question.
  frames_at_last_read_ = value ? bus_.frames_sent() : 0;
  last_read_ = bus_.now();
  read_of_ = &drive;
  return read_[reg.name] = value;
}

policy::Change ValueGuard::change_by(ByteView bytes, const Hazard& hazard) const {
  const spec::Drive& drive = bus_.drive();
  const spec::Decoded<spec::Request> decoded = bus_.codec().decode_request(bytes);
  const spec::Request& request = decoded.message;
  const bool certain = spec::is_well_shaped(decoded) && request.operation != spec::Operation::read;
  policy::Change change{
      .command = request.command, .classes = hazard.classes, .effects = hazard.effects};
  if (certain) change.slots = request.slots;
  if (request.command != nullptr && !request.command->action.classes.empty()) {
    std::vector<spec::Slot> params = spec::slots_of(drive, request.command->request);
    for (std::size_t i = change.slots.size(); i < params.size(); ++i) {
      // A parameter that is left out counts as 0.
      if (certain && params[i].param->is_number()) params[i].value = spec::Int{0};
      change.slots.push_back(std::move(params[i]));
    }
  }
  // The gate also finds frames inside others. What those reach may be given anything.
  for (const spec::Register* target : hazard.targets) {
    const bool listed = std::ranges::any_of(change.slots, [&](const spec::Slot& slot) {
      return slot.reg != nullptr && &drive.primary(*slot.reg) == target;
    });
    if (!listed) change.slots.push_back({.reg = target, .words = target->words()});
  }
  const spec::Action meant = certain ? spec::action_of(drive, request) : spec::Action{};
  const bool explained =
      meant.classes.has(spec::SafetyClass::unclassified) && request.command == nullptr;
  const bool unknown_move = !certain && hazard.effects.has_any(spec::starts_motor) &&
                            request.command == nullptr && hazard.targets.empty();
  if ((hazard.classes.has(spec::SafetyClass::unclassified) && !explained) || unknown_move) {
    change.slots.emplace_back();
  }
  return change;
}

std::optional<policy::Objection> ValueGuard::objection(ByteView bytes, const Hazard& hazard) {
  const bool before =
      std::exchange(may_turn_, may_turn_ || hazard.effects.has_any(spec::starts_motor));
  std::optional<policy::Objection> found = fresh_policy().objection(change_by(bytes, hazard));
  may_turn_ = before;
  if (found) return found;
  return hazard.classes.has_any(spec::may_move) ? objection_to_holding() : std::nullopt;
}

std::optional<policy::Objection> ValueGuard::objection_to_holding() {
  for (const spec::Register* reg : bus_.gate().guarding_registers()) {
    if (auto objection = fresh_policy().objection_to_writes(*reg, stops_in_a_case))
      return objection;
  }
  return std::nullopt;
}

spec::Range ValueGuard::range(const spec::Register& reg) { return fresh_policy().range(reg); }

spec::Range ValueGuard::range(const spec::Param& param, const spec::Command& command) {
  return fresh_policy().range(param, command);
}

void ValueGuard::slow_down_for(ByteView bytes, const Hazard& hazard) {
  may_turn_ = may_turn_ || hazard.effects.has_any(spec::starts_motor);
  for (const spec::RegisterValue& slow : fresh_policy().slowing_for(change_by(bytes, hazard))) {
    const auto value_of = [&](const spec::Register& reg) {
      const bool same = &bus_.drive().primary(reg) == slow.reg;
      return same ? std::optional(slow.value) : client_.read_lasting(reg);
    };
    const std::optional<spec::Request> request =
        slow.reg->is_composite() ? bus_.codec().write(bus_.unit(), *slow.reg, slow.value)
                                 : request_to_write(bus_.codec(), bus_.unit(), *slow.reg, value_of);
    // If the drive does not take it, the policy sees that when it reads the value again.
    if (request) client_.ask(*request);
  }
}

}  // namespace drivecheck::runner
