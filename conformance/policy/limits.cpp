#include "conformance/policy/limits.hpp"

#include <algorithm>
#include <cmath>

#include "codecs/support/text.hpp"

namespace drivecheck::policy {
namespace {

using spec::Int;
using spec::Real;

constexpr Int part_of_found = 8;
constexpr Real turns_a_second = 1;
constexpr Real turns_a_move = 2;
/// A common stepper in full steps. No motor that a drive counts in pulses has much fewer.
constexpr Real coarsest_turn = 200;

std::optional<Real> value_now(const spec::Drive& drive, const spec::Formula& formula,
                              DriveValues& values) {
  spec::Known known;
  for (const spec::Reference& reference : formula.references()) {
    if (drive.constants.contains(reference.name)) continue;
    const spec::Register* reg = drive.find_register(reference.name);
    const std::optional<spec::Value> value = reg != nullptr ? values.present(*reg) : std::nullopt;
    if (!value || !reg->is_number()) return std::nullopt;
    known[reg->name] = reg->real_of(std::get<Int>(*value));
  }
  return spec::evaluate(drive, formula, known);
}

/// How many of `unit` make a turn, or a turn a second; 0 if that cannot be told from the unit.
Real turn_in(const std::string& unit) {
  if (unit == "rpm" || unit == "r/min") return 60;
  return unit == "rev" || unit == "rps" || unit == "rev/s" ? 1 : 0;
}

std::optional<Real> raw_turn(const spec::Drive& drive, const spec::Item& item,
                             DriveValues& values) {
  if (item.turn) return value_now(drive, *item.turn, values);
  for (const spec::Scale& scale : item.scales) {
    const Real turn = turn_in(lower(scale.measure));
    if (turn == 0) continue;
    const std::optional<Real> step = value_now(drive, scale.factor, values);
    return step && *step != 0 ? std::optional(turn / *step) : std::nullopt;
  }
  return coarsest_turn;
}

/// The magnitudes that a rule permits around a magnitude that is not 0.
spec::Range magnitudes(Rule rule, Bench bench, const spec::Item& item, Int found) {
  // Raw floats count on evenly from one power of two to the next, so the smaller step is taken.
  const Real part = item.real_of(found) / part_of_found;
  const Int eighth = item.type != spec::Type::float32
                         ? found / part_of_found
                         : std::min(found - item.raw_of(item.real_of(found) - part),
                                    item.raw_of(item.real_of(found) + part) - found);
  const Int greatest = item.type_range().max;
  const Int step = std::max<Int>(eighth, 1);
  const Int least = std::max<Int>(found - step, 1);
  switch (rule) {
    case Rule::current: return {found - eighth, found};
    case Rule::gain:
    case Rule::unknown_motion: return {least, found + step};
    // A threshold only moves away from what it watches, so that it cannot trip.
    case Rule::upper_limit:
    case Rule::braking_voltage: return {found, found + step};
    case Rule::lower_limit: return {least, found};
    case Rule::unknown_voltage: return {found, bench.has(Provision::no_motor) ? greatest : found};
    default: return {found, found};
  }
}

}  // namespace

Objection objection_of(Rule rule) {
  const Bench no_motor{Provision::no_motor};
  const Bench free_shaft{Provision::free_shaft};
  const Bench spare{Provision::spare};
  switch (rule) {
    case Rule::current: return {"only lowers a current, by an eighth at most", no_motor};
    case Rule::gain: return {"keeps a gain within an eighth of the value found", no_motor};
    case Rule::upper_limit:
    case Rule::lower_limit:
      return {"moves a protection threshold by an eighth at most, and away from tripping",
              no_motor};
    case Rule::braking_voltage:
      return {"only raises a braking resistor's threshold, by an eighth at most"};
    case Rule::protection: return {"leaves a protection or a brake as it was found", no_motor};
    case Rule::speed: return {"keeps speeds within 60 rpm", free_shaft};
    case Rule::distance: return {"keeps distances within two turns", free_shaft};
    case Rule::record:
      return {"does not write names, licences, calibration or what cannot be put back", spare};
    case Rule::no_class: return {"gives a register with no class only its own value", spare};
    case Rule::read_only:
      return {"gives a read-only constant only its own value, in case it is stored", spare};
    case Rule::unknown_power:
    case Rule::unknown_voltage:
      return {"leaves a value of class power as it was found unless the spec says what it affects",
              no_motor};
    case Rule::unknown_motion:
      return {
          "keeps a value of class motion near the one found unless the spec says what it affects",
          free_shaft};
    case Rule::any:
    case Rule::position: break;
  }
  return {};
}

bool binds(Rule rule, Bench bench) {
  if (rule == Rule::any || rule == Rule::position) return false;
  // A braking resistor stays wired when the motor is taken off.
  if (rule == Rule::braking_voltage || rule == Rule::unknown_voltage) return true;
  return !lacking(bench, objection_of(rule).bench).empty();
}

spec::Range near_found(Rule rule, Bench bench, const spec::Item& item, Int found) {
  // A list of modes has no values that are near each other.
  if (item.domain.closed() || !item.fields.empty() || !std::isfinite(item.real_of(found)))
    return {found, found};
  if (found == 0) {
    // 0 may mean that a protection is off, and 1 would then trip it at once.
    const bool steps = rule == Rule::gain || rule == Rule::unknown_motion;
    return {0, steps ? 1 : 0};
  }
  const spec::Range range = magnitudes(rule, bench, item, found < 0 ? -found : found);
  return found < 0 ? spec::Range{-range.max, -range.min} : range;
}

std::optional<spec::Range> slow_and_short(Rule rule, const spec::Drive& drive,
                                          const spec::Item& item, DriveValues& values) {
  const std::optional<Real> turn = raw_turn(drive, item, values);
  const std::optional<Real> from = item.from ? value_now(drive, *item.from, values) : Real{0};
  if (!turn || !from) return std::nullopt;
  // Scales such as 1/3200 are not exact, and must not cost the last step.
  constexpr Real rounding = 1e-6L;
  const Real turns = rule == Rule::speed ? turns_a_second : turns_a_move;
  if (item.type == spec::Type::float32) {
    const Real span = std::abs(*turn) * turns;
    return spec::Range{item.raw_of(*from - span), item.raw_of(*from + span)};
  }
  const Int reach = spec::to_int(std::abs(*turn) * turns + rounding);
  return spec::Range{spec::to_int(*from) - reach, spec::to_int(*from) + reach};
}

}  // namespace drivecheck::policy
