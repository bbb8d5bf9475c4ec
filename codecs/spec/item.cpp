#include "codecs/spec/item.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <charconv>
#include <cmath>
#include <limits>

#include "codecs/support/lists.hpp"
#include "codecs/support/text.hpp"
#include "codecs/wire/bits.hpp"

namespace drivecheck::spec {
namespace {

template <typename Named>
const Named* find_by_name(const std::vector<Named>& list, std::string_view name) {
  return first_that(list,
                    [name](const Named& entry) { return same_ignoring_case(entry.name, name); });
}

std::string outside_domain(const Domain& domain, Int number) {
  if (domain.range) return to_string(number) + " is outside " + to_string(*domain.range);
  const auto choice = [](const NamedValue& value) {
    return fmt::format("{} ({})", value.code, value.name);
  };
  return to_string(number) + " is not one of " + join(domain.values, ", ", choice);
}

Int raw_of_float(float number) { return flip_float(std::bit_cast<std::int32_t>(number)); }

float float_of(Int raw) { return std::bit_cast<float>(static_cast<std::int32_t>(flip_float(raw))); }

Int allowed_nearest_zero(const Domain& domain) {
  if (domain.allows(0)) return 0;
  if (!domain.range) return domain.values.front().code;
  return domain.range->min > 0 ? domain.range->min : domain.range->max;
}

}  // namespace

Action& Action::operator|=(const Action& other) {
  classes |= other.classes;
  effects |= other.effects;
  answered = answered && other.answered;
  if (limit.empty()) limit = other.limit;
  return *this;
}

bool Domain::allows(Int code) const {
  return range ? range->contains(code) || find(code) != nullptr
               : values.empty() || find(code) != nullptr;
}

const NamedValue* Domain::find(Int code) const { return find_in(values, code, &NamedValue::code); }

const NamedValue* Domain::find_name(std::string_view name) const {
  return find_by_name(values, name);
}

std::uint64_t Field::mask() const { return static_cast<std::uint64_t>(set(0, -1)); }

Int Field::get(Int raw) const {
  Int value = 0;
  for (std::size_t i = 0; i < bits.size(); ++i) value |= ((raw >> bits[i]) & 1) << i;
  return value;
}

Int Field::set(Int raw, Int value) const {
  for (std::size_t i = 0; i < bits.size(); ++i) {
    raw = (raw & ~(Int{1} << bits[i])) | (((value >> i) & 1) << bits[i]);
  }
  return raw;
}

std::size_t size_of(Type type) {
  switch (type) {
    case Type::boolean:
    case Type::u8: return 1;
    case Type::u16:
    case Type::i16: return 2;
    case Type::u24: return 3;
    case Type::float32:
    case Type::u32:
    case Type::i32: return 4;
    case Type::u64:
    case Type::i64: return 8;
    default: return 0;
  }
}

Int flip_float(Int number) { return number < 0 ? number ^ 0x7FFF'FFFF : number; }

std::optional<Int> parse_float(std::string_view text) {
  if (text.starts_with("0x")) {
    const std::optional<Int> bits = parse_int(text);
    if (!bits || !range_of(4, false).contains(*bits)) return std::nullopt;
    return flip_float(wrap(*bits, 4, true));
  }
  if (text.starts_with('+')) text.remove_prefix(1);
  float number = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  if (error != std::errc() || end != text.data() + text.size()) return std::nullopt;
  return raw_of_float(number);
}

std::string address_text(Space space, std::uint16_t address) {
  const std::string prefix = space == Space::holding ? "" : std::string(to_word(space)) + ":";
  return fmt::format("{}0x{:04X}", prefix, address);
}

Range range_of(std::size_t size, bool is_signed) {
  const Int count = Int{1} << (8 * size);
  return is_signed ? Range{-count / 2, count / 2 - 1} : Range{0, count - 1};
}

Int wrap(Int number, std::size_t size, bool is_signed) {
  if (size >= 1 && size <= sizeof(std::uint64_t)) {
    const std::size_t unused = 64 - 8 * size;
    const std::uint64_t at_top = static_cast<std::uint64_t>(number) << unused;
    return is_signed ? Int{static_cast<std::int64_t>(at_top) >> unused} : Int{at_top >> unused};
  }
  const Range range = range_of(size, is_signed);
  return ((number - range.min) & (range.max - range.min)) + range.min;
}

bool Item::is_signed() const {
  return type == Type::i16 || type == Type::i32 || type == Type::i64 || type == Type::float32;
}

Real Item::real_of(Int raw) const {
  return type == Type::float32 ? static_cast<Real>(float_of(raw)) : static_cast<Real>(raw);
}

Int Item::raw_of(Real number) const {
  if (type != Type::float32) return to_int(std::round(number));
  constexpr Real most = std::numeric_limits<float>::max();
  return number == 0 || std::isnan(number)
             ? 0
             : raw_of_float(static_cast<float>(std::clamp(number, -most, most)));
}

std::string Item::text_of(Int raw) const {
  if (type != Type::float32) return to_string(raw);
  // There are many kinds of NaN, and only the bits tell them apart.
  if (std::isnan(float_of(raw)))
    return fmt::format("0x{:08X}", static_cast<std::uint32_t>(flip_float(raw)));
  return fmt::format("{}", float_of(raw));
}

std::string Item::text_of(const Range& range) const {
  return type == Type::float32 ? text_of(range.min) + ".." + text_of(range.max) : to_string(range);
}

Int Item::fit(Int number) const {
  if (bits != 0) {
    if (!is_signed()) return number & Int{wire::low_bits(bits)};
    return wire::signed_from(wire::code_signed(static_cast<std::int64_t>(number), bits, sign), bits,
                             sign);
  }
  return type == Type::boolean ? Int{number != 0 ? 1 : 0} : wrap(number, size, is_signed());
}

Range Item::type_range() const {
  constexpr float most = std::numeric_limits<float>::max();
  if (type == Type::float32) return {raw_of_float(-most), raw_of_float(most)};
  if (bits != 0) {
    const Int top = wire::low_bits(is_signed() ? bits - 1 : bits);
    return {!is_signed() ? 0 : sign == wire::Sign::magnitude ? -top : -top - 1, top};
  }
  return type == Type::boolean ? Range{0, 1} : range_of(size_of(type), is_signed());
}

Range Item::bounds() const {
  if (!domain.closed()) return domain.range.value_or(type_range());
  const auto [least, greatest] = std::ranges::minmax_element(domain.values, {}, &NamedValue::code);
  return {least->code, greatest->code};
}

std::uint64_t Item::bits_in(FlagSet<FieldMode> modes) const {
  std::uint64_t mask = 0;
  for (const Field& field : fields) mask |= modes.has(field.mode) ? field.mask() : 0;
  return mask;
}

std::uint64_t Item::reserved_bits() const {
  if (fields.empty() || other_bits_unknown) return 0;
  auto reserved = static_cast<std::uint64_t>(range_of(size_of(type), false).max);
  for (const Field& field : fields) reserved &= ~field.mask();
  return reserved;
}

const Field* Item::find_field(std::string_view field_name) const {
  return find_by_name(fields, field_name);
}

std::optional<std::string> Item::objection(const Value& value) const {
  if (is_number() != std::holds_alternative<Int>(value)) {
    return fmt::format("{} takes a value of type {}", name, to_word(type));
  }
  if (const auto* bytes = std::get_if<Bytes>(&value)) {
    const std::size_t least = type == Type::bytes ? min_size : 0;
    if (bytes->size() >= least && bytes->size() <= size) return std::nullopt;
    return fmt::format("{} holds {} to {} bytes, not {}", name, least, size, bytes->size());
  }
  const Int number = std::get<Int>(value);
  if (!domain.allows(number)) {
    return name + ": " +
           (domain.range ? text_of(number) + " is outside " + text_of(*domain.range)
                         : outside_domain(domain, number));
  }
  if (!type_range().contains(number)) {
    return fmt::format("{}: {} is outside {} ({})", name, text_of(number), text_of(type_range()),
                       to_word(type));
  }
  for (const Field& field : fields) {
    if (!field.domain.allows(field.get(number))) {
      return name + "." + field.name + ": " + outside_domain(field.domain, field.get(number));
    }
  }
  if (const std::uint64_t stray = static_cast<std::uint64_t>(number) & reserved_bits()) {
    return fmt::format("{}: the bits 0x{:04X} are reserved and must be 0", name, stray);
  }
  return std::nullopt;
}

Action Item::action_of(const Value& value) const {
  Action action;
  const Int* number = std::get_if<Int>(&value);
  if (number == nullptr) return action;
  if (const NamedValue* named = domain.find(*number)) action |= named->action;
  for (const Field& field : fields) {
    const Int part = field.get(*number);
    if (part != 0) action |= field.action;
    if (const NamedValue* named = field.domain.find(part)) action |= named->action;
  }
  return action;
}

Action Item::action_of_any_value() const {
  Action action;
  for (const NamedValue& value : domain.values) action |= value.action;
  for (const Field& field : fields) {
    action |= field.action;
    for (const NamedValue& value : field.domain.values) action |= value.action;
  }
  return action;
}

Int Register::from_halves(Int low_half, Int high_half) const {
  return wrap((high_half & 0xFFFF) << 16 | (low_half & 0xFFFF), size, is_signed());
}

Value as_value_of(const Item& item, const Value& value) {
  const Int* number = std::get_if<Int>(&value);
  return number == nullptr ? value : Value{wrap(*number, item.size, item.is_signed())};
}

Value Item::typical() const {
  if (default_value) return *default_value;
  if (assumed) return *assumed;
  if (!is_number()) return Bytes(type == Type::bytes ? min_size : size);
  Int number = allowed_nearest_zero(domain);
  for (const Field& field : fields) {
    number = field.set(number, field.default_value.value_or(allowed_nearest_zero(field.domain)));
  }
  return wrap(number, size, is_signed());
}

}  // namespace drivecheck::spec
