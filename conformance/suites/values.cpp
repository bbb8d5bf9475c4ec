#include "conformance/suites/values.hpp"

#include <algorithm>

#include "codecs/spec/meaning.hpp"
#include "codecs/support/lists.hpp"

namespace drivecheck::suites {
namespace {

using spec::FieldMode;
using spec::Int;
using spec::Value;

/// Numbers in `bounds` that show each bit in each state that `shown` does not.
std::vector<Int> covering_numbers(const spec::Range& bounds, std::size_t bits,
                                  const std::vector<Int>& shown) {
  const Int all = (Int{1} << bits) - 1;
  Int ones = 0;
  Int zeros = 0;
  const auto show = [&](Int number) {
    const bool is_new = (number & ~ones & all) != 0 || (~number & ~zeros & all) != 0;
    ones |= number;
    zeros |= ~number;
    return is_new;
  };
  for (const Int number : shown) show(number);
  std::vector<Int> numbers;
  for (std::size_t width = bits; width > 0; --width) {
    const Int power = Int{1} << (width - 1);
    for (const Int number : {2 * power - 1, power, -power, -power - 1, bounds.min | (power - 1),
                             bounds.max & -power}) {
      if (bounds.contains(number) && show(number)) numbers.push_back(number);
    }
  }
  return numbers;
}

}  // namespace

std::vector<Value> values_near_typical(const spec::Register& reg) {
  const Value typical = reg.typical();
  std::vector<Value> values;
  if (const Int* middle = std::get_if<Int>(&typical)) {
    const Int from = std::max(*middle, reg.zero_below.value_or(*middle));
    for (const Int number : {from + 1, from - 1, from + 2, from - 2}) {
      const bool kept = number >= reg.zero_below.value_or(number);
      if (kept && !reg.objection(number)) add_once(values, number);
    }
    for (const spec::NamedValue& named : reg.domain.values) {
      if (values.size() < 4 && named.code != *middle) add_once(values, named.code);
    }
  }
  if (values.empty()) values = spec::boundary_values(reg);
  std::erase(values, typical);
  if (!reg.objection(typical)) values.push_back(typical);
  return values;
}

std::vector<Value> bit_patterns(const spec::Item& item) {
  const spec::Range bounds = item.bounds();
  std::vector<Int> shown{bounds.min, bounds.max};
  std::vector<Value> values;
  for (const Value& value : spec::boundary_values(item)) {
    const Int number = std::get<Int>(value);
    if (number == bounds.min || number == bounds.max) continue;
    values.emplace_back(number);
    shown.push_back(number);
  }
  for (const Int number : covering_numbers(bounds, 8 * item.size, shown)) add_once(values, number);
  // The least number of a type is its own negative, so it cannot show a lost sign.
  if (bounds.min < -1 && bounds.max >= -1) add_once(values, Int{-1});
  return values;
}

std::vector<Value> field_values(const spec::Field& field) {
  std::vector<Value> values;
  if (!field.domain.closed()) {
    const spec::Range bounds = field.domain.range.value_or(field.capacity());
    add_once(values, bounds.max);
    for (const Int number : covering_numbers(bounds, field.bits.size(), {bounds.min, bounds.max})) {
      add_once(values, number);
    }
    add_once(values, bounds.min);
  }
  for (const spec::NamedValue& named : field.domain.values) add_once(values, named.code);
  return values;
}

Value with_field(const spec::Register& reg, const Value& whole, const spec::Field& field,
                 const Value& part) {
  const std::uint64_t dropped =
      reg.reserved_bits() | reg.bits_in({FieldMode::read_only, FieldMode::self_clearing,
                                         FieldMode::until_done, FieldMode::one_clears});
  const Int kept = std::get<Int>(whole) & ~Int{dropped};
  return spec::wrap(field.set(kept, std::get<Int>(part)), reg.size, reg.is_signed());
}

std::vector<Value> trigger_values(const spec::Register& reg) {
  std::vector<Value> values;
  for (const spec::NamedValue& named : reg.domain.values) add_once(values, named.code);
  for (const spec::Field& field : reg.fields) {
    for (const Value& part : field_values(field)) {
      if (part != Value{Int{0}}) add_once(values, with_field(reg, reg.typical(), field, part));
    }
  }
  if (values.empty()) values.push_back(reg.objection(Int{1}) ? reg.typical() : Value{Int{1}});
  return values;
}

std::vector<Outsider> outsiders(const spec::Domain& domain, const spec::Range& possible) {
  if (!domain.range && domain.values.empty()) return {};
  spec::Range bounds = domain.range.value_or(spec::Range{possible.max, possible.min});
  for (const spec::NamedValue& named : domain.values) {
    if (domain.closed())
      bounds = {std::min(bounds.min, named.code), std::max(bounds.max, named.code)};
  }
  const auto first_refused = [&](Int from, Int step) {
    while (domain.allows(from)) from += step;
    return from;
  };
  std::vector<Outsider> found{{first_refused(bounds.max + 1, 1), "one above the range"},
                              {first_refused(bounds.min - 1, -1), "one below the range"}};
  if (domain.closed() && first_refused(bounds.min, 1) < bounds.max) {
    found.push_back({first_refused(bounds.min, 1), "a gap in the list of values"});
  }
  std::erase_if(found, [&](const Outsider& one) { return !possible.contains(one.number); });
  return found;
}

std::vector<Value> typical_arguments(const spec::Command& command) {
  return mapped(command.request, &spec::Param::typical);
}

}  // namespace drivecheck::suites
