#include "codecs/generator/example_tests.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstdlib>
#include <map>

#include "codecs/generator/cpp_text.hpp"
#include "codecs/generator/header.hpp"
#include "codecs/generator/scale_code.hpp"
#include "codecs/spec/load.hpp"
#include "codecs/support/text.hpp"

namespace drivecheck::generator {
namespace {

/// In a function of its own, because GoogleTest's members would hide a command called Run.
std::string test_case(const spec::Drive& drive, std::string_view id, const std::string& body) {
  return fmt::format(
      "void example_{1}() {{\n{2}}}\nTEST({0}, example_{1}) {{ example_{1}(); }}\n\n",
      namespace_name(drive.id), snake_case(id), indented(body));
}

/// Nothing unless the conversion is in one of the register's own units.
std::optional<std::string> conversion_body(const spec::Drive& drive,
                                           const spec::Conversion& conversion) {
  const auto& erratum = conversion.erratum;
  const spec::Int raw = erratum && erratum->raw ? *erratum->raw : conversion.raw;
  const auto& value = erratum && erratum->value ? erratum->value : conversion.value;
  const spec::Register* reg = drive.find_register(conversion.register_name);
  if (!value || reg == nullptr || !reg->addressed || reg->type == spec::Type::float32)
    return std::nullopt;
  const std::string digits = value->substr(0, value->find_first_not_of("+-.0123456789"));
  const auto scale = std::ranges::find(
      reg->scales, trim(std::string_view(*value).substr(digits.size())), &spec::Scale::measure);
  if (scale == reg->scales.end()) return std::nullopt;

  std::string given;
  for (const auto& [name, number] : conversion.given) {
    const auto references = scale->factor.references();
    const auto used = std::ranges::find(references, name, [](const spec::Reference& reference) {
      return reference.member.empty() ? reference.name : reference.name + "." + reference.member;
    });
    if (used == references.end() || std::ranges::any_of(references, &spec::Reference::indexed))
      return std::nullopt;
    given += fmt::format("given.{} = {};\n", given_member(drive, *used), double_literal(number));
  }
  return fmt::format(
      "{}EXPECT_SHOWS(\"{}\", {}::{}({}).to_raw({}));\n",
      given.empty() ? "" : "Given given;\n" + given, spec::to_string(raw), identifier(reg->name),
      scale_function(*reg, static_cast<std::size_t>(scale - reg->scales.begin())),
      given.empty() ? "" : "given", double_literal(std::strtold(digits.c_str(), nullptr)));
}

std::string example_case(const spec::DrivePtr& drive, const spec::Example& example) {
  try {
    const std::string body = example_body(drive, example);
    return body.empty() ? "" : test_case(*drive, example.id, body);
  } catch (const InputError& error) {
    return test_case(*drive, example.id, "FAIL() << " + string_literal(error.what()) + ";\n");
  }
}

std::string in_test_namespace(const std::string& name, const std::string& cases) {
  return fmt::format(
      "namespace drivecheck::{0} {{\nnamespace {{\n\n{1}}}  // namespace\n}}  // namespace "
      "drivecheck::{0}\n",
      name, cases);
}

}  // namespace

std::string example_tests(const spec::DrivePtr& drive, const std::string& header) {
  spec::Assumptions own;
  for (const spec::Question& question : drive->questions) own[question.id] = question.reading;
  std::map<spec::Assumptions, std::vector<const spec::Example*>> by_readings{{own, {}}};
  for (const spec::Example& example : drive->examples) {
    spec::Assumptions readings = example.assume;
    for (const spec::Question& question : drive->questions)
      readings.try_emplace(question.id, question.default_reading);
    by_readings[readings].push_back(&example);
  }

  // An example that was printed under other readings gets a codec of its own.
  std::string tests;
  int others = 0;
  for (const auto& [readings, examples] : by_readings) {
    const bool other = readings != own;
    const spec::DrivePtr model = other ? spec::reload(*drive, readings) : drive;
    const std::string name =
        namespace_name(drive->id) + (other ? fmt::format("_reading_{}", ++others) : "");
    std::string cases;
    for (const spec::Example* example : examples) cases += example_case(model, *example);
    for (const spec::Conversion& conversion : drive->conversions) {
      const std::optional<std::string> body =
          other ? std::nullopt : conversion_body(*drive, conversion);
      if (body) cases += test_case(*drive, conversion.id, *body);
    }
    tests += (tests.empty() ? "" : "\n") + (other ? codec_namespace(*model, name) + "\n" : "") +
             in_test_namespace(name, cases);
  }
  return render("tests.in",
                {{"id", comment_text(drive->id)}, {"header", header}, {"tests", tests}});
}

}  // namespace drivecheck::generator
