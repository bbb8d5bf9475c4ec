#include <fmt/format.h>

#include <algorithm>

#include "codecs/spec/load_parts.hpp"
#include "codecs/spec/pattern.hpp"
#include "codecs/support/lists.hpp"
#include "codecs/support/text.hpp"

namespace drivecheck::spec {
namespace {

constexpr std::size_t longest_printed_frame = 600;

std::optional<std::string> text_if_any(const Element& element, Element::Name name) {
  return element.has(name) ? std::optional(element.text(name)) : std::nullopt;
}

std::optional<Pattern> read_pattern(const Element& element, Element::Name name, Framing framing) {
  if (!element.has(name)) return std::nullopt;
  try {
    Pattern pattern = parse_pattern(element.text(name), framing);
    if (pattern.size() <= longest_printed_frame) return pattern;
    element.fault(name, fmt::format("'{}' has more than {} bytes", name, longest_printed_frame));
  } catch (const InputError& error) {
    element.fault(name, fmt::format("'{}': {}", name, error.what()));
  }
  return std::nullopt;
}

Form read_form(const Element& element) {
  return {element.integer<std::uint8_t>("function"), element.integer<std::uint16_t>("words")};
}

PrintedFrame read_printed_frame(const Element& element, Framing framing) {
  element.require({"means"});
  PrintedFrame frame{.printed = read_pattern(element, "printed", framing),
                     .means = element.text("means"),
                     .times = element.integer<unsigned>("times", 1, 10'000).value_or(1),
                     .form = element.tag() == "request" ? read_form(element) : Form{},
                     .origin = element.origin()};
  const std::optional<Element> erratum = element.child("erratum");
  if (!erratum) return frame;
  erratum->require({"reason"});
  frame.erratum = {.bytes = read_pattern(*erratum, "bytes", framing),
                   .means = text_if_any(*erratum, "means"),
                   .out_of_range = erratum->boolean("out-of-range").value_or(false),
                   .reason = erratum->text("reason")};
  if (!element.has("printed")) erratum->fault("an erratum needs a 'printed' frame to correct");
  if (!erratum->has("bytes") && !frame.erratum->means && !frame.erratum->out_of_range) {
    erratum->fault("<erratum> needs 'bytes', 'means' or 'out-of-range'");
  }
  return frame;
}

Assumptions read_example_readings(const Drive& drive, const Element& element) {
  Assumptions readings;
  for (const std::string& term : element.list("assume")) {
    const std::size_t equals = term.find('=');
    const Question* question = find_in(drive.questions, term.substr(0, equals), &Question::id);
    const std::string reading = term.substr(equals + 1);
    if (question == nullptr || !contains(question->readings, reading, &Reading::id)) {
      element.fault("assume", quote(term) + " is not QUESTION=READING for any <question>");
    } else {
      readings[question->id] = reading;
    }
  }
  return readings;
}

Example read_example(const Drive& drive, const Element& element) {
  Example example{
      .id = element.own().id("id"),
      .title = element.own().text("title"),
      .framing = element.word<Framing>("framing").value_or(drive.line.framings.front()),
      .unit = Unit{element.integer<std::uint8_t>("unit").value_or(to_byte(drive.line.unit))},
      .assume = read_example_readings(drive, element),
      .origin = element.origin()};
  if (!drive.line.has(example.framing)) {
    element.fault("framing", fmt::format("<line> has no framing {}", to_word(example.framing)));
  }
  const std::optional<Element> request = element.child("request");
  const std::optional<Element> reply = element.child("reply");
  if (request) example.request = read_printed_frame(*request, example.framing);
  if (reply) example.reply = read_printed_frame(*reply, example.framing);
  if (!(request && request->has("printed")) && !(reply && reply->has("printed"))) {
    element.fault("an example needs a <request> or a <reply> that is 'printed'");
  }
  return example;
}

Conversion read_conversion(const Element& element) {
  element.require({"register", "raw"});
  Conversion conversion{.id = element.id("id"),
                        .register_name = element.text("register"),
                        .raw = element.number("raw").value_or(0),
                        .value = text_if_any(element, "value"),
                        .origin = element.origin()};
  for (const std::string& term : element.list("given")) {
    const std::size_t equals = term.find('=');
    const std::optional<Real> value = constant_value(std::string_view(term).substr(equals + 1));
    if (!value) element.fault("given", quote(term) + " is not NAME=NUMBER");
    conversion.given[term.substr(0, equals)] = value.value_or(0);
  }
  if (const std::optional<Element> erratum = element.child("erratum")) {
    erratum->require({"reason"});
    conversion.erratum = {erratum->number("raw"), text_if_any(*erratum, "value"),
                          erratum->text("reason")};
    if (!erratum->has("raw") && !erratum->has("value")) {
      erratum->fault("<erratum> needs 'raw' or 'value'");
    }
  }
  return conversion;
}

Formula required_formula(const Element& element, Element::Name name) {
  element.require({name});
  return element.formula(name).value_or(Formula("0"));
}

decltype(Step::what) read_step_kind(const Element& step) {
  if (step.tag() == "send") {
    step.require({"means"});
    return SendStep{step.text("means"), text_if_any(step, "reply"), read_form(step),
                    step.is("unit", "broadcast")};
  }
  if (step.tag() == "wait") {
    step.require({"time"});
    return WaitStep{step.time("time").value_or(Duration{})};
  }
  if (step.tag() == "remember") {
    step.require({"name"});
    return RememberStep{step.identifier("name"), required_formula(step, "value")};
  }
  if (step.tag() == "require") {
    return RequireStep{required_formula(step, "that"), step.text("reason")};
  }
  return ExpectStep{required_formula(step, "that"), step.time("within").value_or(Duration{})};
}

std::vector<Step> read_steps(const std::optional<Element>& list) {
  std::vector<Step> steps;
  if (!list) return steps;
  for (const Element& step : list->children({"send", "wait", "remember", "require", "expect"})) {
    steps.push_back(read_step(step));
  }
  return steps;
}

}  // namespace

Step read_step(const Element& element) { return {read_step_kind(element), element.origin()}; }

void read_examples(Loading& loading) {
  Drive& drive = loading.drive;
  UniqueNames ids;
  for (const Element& top : loading.root.children({"examples", "conversion"})) {
    const bool is_group = top.tag() == "examples";
    for (const Element& element :
         is_group ? top.members({"example", "conversion"}) : std::vector{top}) {
      element.own().require({"id"});
      ids.add(element, "id", element.own().id("id"));
      if (element.tag() == "example") {
        drive.examples.push_back(read_example(drive, element));
      } else {
        drive.conversions.push_back(read_conversion(element.own()));
      }
    }
  }
}

void read_procedures(Loading& loading) {
  Drive& drive = loading.drive;
  UniqueNames ids;
  for (const Element& element : loading.root.children("procedure")) {
    element.require({"id"});
    Procedure procedure{.id = element.id("id"),
                        .title = element.text("title"),
                        .needs = element.flags<Equipment>("needs"),
                        .settles = element.id("settles"),
                        .steps = read_steps(element),
                        .origin = element.origin()};
    ids.add(element, "id", procedure.id);
    if (!procedure.settles.empty() &&
        find_in(drive.questions, procedure.settles, &Question::id) == nullptr) {
      element.fault("settles", "there is no <question> with the id " + quote(procedure.settles));
    }
    drive.procedures.push_back(std::move(procedure));
  }
  if (const std::optional<Element> safety = loading.root.child("safety")) {
    drive.safety = {.moving = safety->formula("moving"),
                    .alarm = safety->formula("alarm"),
                    .ramp_time = safety->formula("ramp-time"),
                    .stop = read_steps(safety->child("stop")),
                    .hold = read_steps(safety->child("hold")),
                    .origin = safety->origin()};
  }
}

}  // namespace drivecheck::spec
