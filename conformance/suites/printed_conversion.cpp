#include "conformance/suites/printed_conversion.hpp"

#include <fmt/format.h>

#include "codecs/spec/meaning.hpp"
#include "conformance/suites/printed_frame.hpp"

namespace drivecheck::suites {
namespace {

struct ConversionOutcome {
  std::string problem;
  std::optional<results::Comparison> comparison;
};

Bytes high_byte_first(spec::Int raw, std::size_t size) {
  Bytes bytes;
  for (std::size_t i = size; i-- > 0;) bytes.push_back(static_cast<std::uint8_t>(raw >> (8 * i)));
  return bytes;
}

spec::Int raw_by_spec(const spec::Drive& drive, const spec::Register& reg,
                      const std::optional<std::string>& value, const spec::Known& given) {
  if (!value && !reg.derived) {
    throw InputError("without 'value', " + reg.name + " needs a 'derived' formula");
  }
  if (!value) return spec::to_int(spec::evaluate(drive, *reg.derived, given));
  return std::get<spec::Int>(spec::parse_value(drive, reg, *value, given));
}

ConversionOutcome convert(const spec::Drive& drive, const spec::Register& reg, spec::Int raw,
                          const std::optional<std::string>& value, const spec::Known& given) {
  const std::string printed = spec::describe(drive, reg, raw, given);
  const Bytes printed_bytes = high_byte_first(raw, reg.size);
  spec::Int computed = 0;
  try {
    computed = raw_by_spec(drive, reg, value, given);
  } catch (const InputError& error) {
    return {fmt::format("{}; the manual's bytes {} mean {}", error.what(), to_hex(printed_bytes),
                        printed)};
  }
  if (computed == raw) return {reg.objection(raw).value_or("")};
  const results::Comparison comparison{
      .title = "raw value, high byte first",
      .expected = printed_bytes,
      .expected_labels = {{0, reg.size, reg.name, printed}},
      .observed = high_byte_first(computed, reg.size),
      .observed_labels = {{0, reg.size, reg.name, spec::describe(drive, reg, computed, given)}}};
  return {fmt::format("{} is raw {}, not {}: {}", value.value_or(reg.name), computed, raw,
                      name_differences(comparison)),
          comparison};
}

}  // namespace

results::Case replay_conversion(const spec::Drive& drive, const spec::Conversion& conversion) {
  results::Case result{
      .id = "examples/" + conversion.id,
      .verdict = results::Verdict::fail,
      .rule = "The manual's worked conversion gives the raw value that it states",
      .source = drive.cite(conversion.origin),
      .expected = fmt::format("{}{} is raw {}", conversion.register_name,
                              conversion.value ? " = " + *conversion.value : "", conversion.raw)};
  for (const auto& [name, value] : conversion.given) {
    result.expected += fmt::format(", with {} = {}", name, spec::to_string(value));
  }
  const spec::Register* reg = drive.find_register(conversion.register_name);
  if (reg == nullptr || !reg->is_number()) {
    result.observed = "there is no numeric register " + conversion.register_name;
    return result;
  }
  result.subjects = {reg->name};

  spec::Int raw = conversion.raw;
  ConversionOutcome outcome = convert(drive, *reg, raw, conversion.value, conversion.given);
  if (const auto& erratum = conversion.erratum) {
    if (outcome.problem.empty()) {
      result.observed = "the erratum is not needed: the conversion is right as printed";
      return result;
    }
    result.reason = erratum->reason;
    raw = erratum->raw.value_or(raw);
    outcome = convert(drive, *reg, raw, erratum->value ? erratum->value : conversion.value,
                      conversion.given);
  }
  if (outcome.comparison) result.comparisons = {*outcome.comparison};
  result.observed = outcome.problem;
  if (!outcome.problem.empty()) return result;
  result.observed = name_and_value(drive, *reg, raw, conversion.given);
  result.verdict = conversion.erratum ? results::Verdict::erratum : results::Verdict::pass;
  return result;
}

}  // namespace drivecheck::suites
