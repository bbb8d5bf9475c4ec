// Values from text.

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdlib>

#include "codecs/spec/meaning.hpp"
#include "codecs/support/lists.hpp"
#include "codecs/support/text.hpp"

namespace drivecheck::spec {
namespace {

/// A unit as a multiple of one without a prefix: "mA" is 0.001 "a".
struct BaseUnit {
  std::string name;
  Real factor = 1;
};

BaseUnit base_unit(std::string_view unit) {
  constexpr std::array<std::string_view, 8> bases{"a", "v", "s", "hz", "w", "nm", "ohm", "pps"};
  constexpr std::array<std::pair<std::string_view, Real>, 5> prefixes{
      {{"m", 1e-3L}, {"u", 1e-6L}, {"µ", 1e-6L}, {"k", 1e3L}, {"K", 1e3L}}};
  const std::string name = lower(unit);
  if (name == "r/min") return {"rpm"};
  for (const auto& [prefix, factor] : prefixes) {
    if (!unit.starts_with(prefix)) continue;
    const std::string rest = name.substr(prefix.size());
    if (contains(bases, rest)) return {rest, factor};
  }
  return {name};
}

Int to_steps(const Item& item, std::string_view text, Real amount, Real step, const Scale& scale) {
  if (step == 0 || !std::isfinite(step)) {
    throw InputError(fmt::format("{} cannot be converted: the scale of {}, {}, has no value",
                                 quote(text), item.name, quote(scale.factor.text())));
  }
  const Real steps = amount / step;
  if (item.type == Type::float32) return item.raw_of(steps);
  // Forgives the rounding of the ten digits that describe() prints, and nothing that matters.
  const Real slack = std::min(1e-9L * std::max(1.0L, std::fabs(steps)), 1e-3L);
  if (std::fabs(steps - std::round(steps)) <= slack) return to_int(std::round(steps));
  throw InputError(fmt::format(
      "{} is no whole number of steps of {}; the nearest raw values are {} ({} {}) and {} ({} {})",
      quote(text), item.name, to_int(std::floor(steps)), to_string(std::floor(steps) * step),
      scale.measure, to_int(std::ceil(steps)), to_string(std::ceil(steps) * step), scale.measure));
}

/// Nothing if the text does not start with a decimal number.
std::optional<Int> parse_quantity(const Drive& drive, const Item& item, std::string_view text,
                                  const Known& known) {
  const std::string digits(text.substr(0, text.find_first_not_of("+-.0123456789")));
  char* end = nullptr;
  const Real amount = std::strtold(digits.c_str(), &end);
  if (digits.empty() || *end != '\0') return std::nullopt;
  const std::string_view unit = trim(text.substr(digits.size()));
  const BaseUnit given = base_unit(unit);
  for (const bool exact : {true, false}) {
    for (const Scale& scale : item.scales) {
      const BaseUnit own = base_unit(scale.measure);
      if (unit.empty() || (exact ? scale.measure != unit : own.name != given.name)) continue;
      return to_steps(item, text, amount * given.factor / own.factor,
                      evaluate(drive, scale.factor, known), scale);
    }
  }
  throw InputError(fmt::format(
      "{} takes a {}raw number{}, not {}", item.name, item.type == Type::float32 ? "" : "whole ",
      item.scales.empty() ? "" : " or a value in " + join(item.scales, " or ", &Scale::measure),
      quote(text)));
}

std::optional<Int> parse_named(const Domain& domain, std::string_view text) {
  if (const NamedValue* named = domain.find_name(text)) return named->code;
  const auto labelled = std::ranges::find(domain.values, text, &NamedValue::label);
  if (text.empty() || labelled == domain.values.end()) return std::nullopt;
  return labelled->code;
}

[[noreturn]] void refuse_name(std::string_view owner, const Domain& domain,
                              const std::vector<Field>& fields, std::string_view text) {
  std::vector<std::string> names = mapped(domain.values, &NamedValue::name);
  append(names, mapped(fields, &Field::name));
  throw InputError(
      fmt::format("{} is not a value of {}{}", quote(text), owner, suggestion(text, names)));
}

Int parse_fields(const Item& item, std::string_view text) {
  Int raw = 0;
  const std::vector<std::string_view> pieces = split(text, "+");
  if (pieces.empty()) refuse_name(item.name, item.domain, item.fields, text);
  for (const std::string_view piece : pieces) {
    const std::size_t colon = piece.find(':');
    const std::string_view name = trim(piece.substr(0, colon));
    const Field* field = item.find_field(name);
    if (field == nullptr) refuse_name(item.name, item.domain, item.fields, name);
    if (colon == std::string_view::npos && field->bits.size() > 1) {
      throw InputError(fmt::format("{0} has several bits; write {0}:VALUE", field->name));
    }
    const std::string_view given =
        colon == std::string_view::npos ? "1" : trim(piece.substr(colon + 1));
    std::optional<Int> part = parse_int(given);
    if (!part) part = parse_named(field->domain, given);
    if (!part) refuse_name(field->name, field->domain, {}, given);
    if (*part < 0 || *part >> field->bits.size() != 0) {
      throw InputError(
          fmt::format("{} does not fit the {} bits of {}", *part, field->bits.size(), field->name));
    }
    raw = field->set(raw, *part);
  }
  return wrap(raw, item.size, item.is_signed());
}

Bytes parse_string(const Item& item, std::string_view text) {
  if (text.size() >= 2 && text.front() == '"' && text.back() == '"') {
    text = text.substr(1, text.size() - 2);
  }
  Bytes bytes;
  while (!text.empty()) {
    const bool escape = text.starts_with("\\x") && text.size() >= 4;
    bytes.push_back(escape ? parse_hex(text.substr(2, 2)).at(0) : as_bytes(text).front());
    text.remove_prefix(escape ? 4 : 1);
  }
  if (bytes.size() > item.size) {
    throw InputError(
        fmt::format("{} holds {} characters, not {}", item.name, item.size, bytes.size()));
  }
  bytes.resize(item.size);
  return bytes;
}

}  // namespace

Value parse_value(const Drive& drive, const Item& item, std::string_view text, const Known& known) {
  if (item.type == Type::string) return parse_string(item, text);
  text = trim(text);
  if (item.type == Type::bytes) return text.empty() || text == "\"\"" ? Bytes{} : parse_hex(text);

  const bool hours = text.ends_with('h') && contains(item.scales, "h", &Scale::measure);
  const std::optional<Int> plain = item.type == Type::float32 ? parse_float(text) : parse_int(text);
  if (plain && !hours) return *plain;
  if (const std::optional<Int> code = parse_named(item.domain, text)) return *code;
  if (item.type == Type::boolean) {
    const std::string word = lower(text);
    if (word == "on" || word == "true") return Int{1};
    if (word == "off" || word == "false") return Int{0};
  }
  if (const std::optional<Int> raw = parse_quantity(drive, item, text, known)) return *raw;
  return parse_fields(item, text);
}

std::optional<Real> in_unit(const Drive& drive, const Item& item, Int raw, const Known& known) {
  if (item.scales.empty()) return std::nullopt;
  return item.real_of(raw) * evaluate(drive, item.scales.front().factor, known);
}

}  // namespace drivecheck::spec
