#include "conformance/runner/value_choice.hpp"

#include <algorithm>

#include "conformance/session/restore_plan.hpp"
#include "conformance/suites/values.hpp"

namespace drivecheck::runner {

std::optional<spec::Value> ValueChoice::present(const spec::Register& reg) {
  if (const auto& known = judged_.memory_of(reg).last_seen()) return spec::as_value_of(reg, *known);
  if (judged_.can_read(reg)) return judged_.read(reg);
  const spec::Register& primary = judged_.session().drive().primary(reg);
  if (!judged_.can_read(primary)) return reg.typical();
  const std::optional<spec::Value> value = judged_.read(primary);
  return value ? std::optional(spec::as_value_of(reg, *value)) : std::nullopt;
}

std::optional<spec::Range> ValueChoice::bounds_now(const spec::Register& reg) {
  spec::Range bounds = reg.bounds();
  for (const std::string* name : {&reg.at_least, &reg.at_most}) {
    if (name->empty()) continue;
    const spec::Register& limit = *judged_.session().drive().find_register(*name);
    if (judged_.is_faulty(limit)) throw Refused("a register that bounds it is faulty");
    const std::optional<spec::Value> value = present(limit);
    if (!value) return std::nullopt;
    const spec::Int number = std::get<spec::Int>(*value);
    if (name == &reg.at_least) bounds.min = std::max(bounds.min, number);
    if (name == &reg.at_most) bounds.max = std::min(bounds.max, number);
  }
  return bounds;
}

spec::Value ValueChoice::within_policy(const spec::Register& reg, const spec::Value& value,
                                       const spec::Value& now, std::optional<spec::Range> bounds) {
  Session& session = judged_.session();
  const auto* number = std::get_if<spec::Int>(&now);
  if (!session.has_policy() || number == nullptr) return value;
  const spec::Range permitted = session.value_range(reg);
  if (permitted.contains(std::get<spec::Int>(value))) return value;
  const auto effects_of = [&](const spec::Value& one) {
    return spec::action_of(session.drive(), session.codec().write(session.unit(), reg, one))
        .effects;
  };
  // A speed that was found fast is tried at the fastest that is still slow.
  for (const spec::Int near : {*number - 1, *number + 1, permitted.max, permitted.min}) {
    if (near != *number && permitted.contains(near) && bounds.value_or(permitted).contains(near) &&
        near >= reg.zero_below.value_or(near) && !reg.objection(near) &&
        effects_of(value).has_all(effects_of(near))) {
      return near;
    }
  }
  return value;
}

std::optional<spec::Value> ValueChoice::choose(const spec::Register& reg, const suites::Pick& pick,
                                               bool allowed) {
  using Kind = suites::Pick::Kind;
  std::optional<spec::Range> bounds;
  if (pick.kind == Kind::lowest || pick.kind == Kind::highest) {
    bounds = bounds_now(reg);
    if (!bounds) return std::nullopt;
    const spec::Int number = (pick.kind == Kind::lowest ? bounds->min : bounds->max) +
                             std::get<spec::Int>(pick.candidates.front());
    return reg.type_range().contains(number) ? std::optional<spec::Value>(number) : std::nullopt;
  }
  if (allowed && reg.is_bounded()) bounds = bounds_now(reg);
  std::optional<spec::Value> now;
  if (pick.kind == Kind::another || pick.field != nullptr) now = present(reg);
  if (log_.ended()) return std::nullopt;
  const bool narrowed = allowed && pick.field == nullptr;
  for (const spec::Value& candidate : pick.candidates) {
    spec::Value value = candidate;
    bool same = now == candidate;
    if (pick.field != nullptr) {
      value = suites::with_field(reg, now.value(), *pick.field, candidate);
      same = spec::Value{pick.field->get(std::get<spec::Int>(*now))} == candidate;
    }
    if (bounds && !bounds->contains(std::get<spec::Int>(value))) continue;
    if (pick.kind == Kind::exactly) return value;
    if (same) continue;
    return narrowed ? within_policy(reg, value, now.value_or(value), bounds) : value;
  }
  if (pick.kind == Kind::exactly || !bounds || bounds->min >= bounds->max) return std::nullopt;
  return now == spec::Value{bounds->min} ? bounds->min + 1 : bounds->min;
}

std::optional<spec::Request> ValueChoice::writing(const spec::Register& reg,
                                                  const spec::Value& value, spec::Form form) {
  const spec::Codec& codec = judged_.session().codec();
  if (reg.together.empty()) return codec.write(judged_.session().unit(), reg, value, form);
  std::vector<spec::RegisterValue> values;
  for (const spec::Register* member : written_with(codec, reg)) {
    const std::optional<spec::Value> its = member == &reg ? value : present(*member);
    if (!its) return std::nullopt;
    values.push_back({member, *its});
  }
  return codec.write(judged_.session().unit(), values, form);
}

}  // namespace drivecheck::runner
