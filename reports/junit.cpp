#include "reports/junit.hpp"
#include "codecs/support/file_writer.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <ctime>

#include "codecs/support/text.hpp"
#include "reports/markup.hpp"
#include "reports/text_report.hpp"

namespace drivecheck::reports {
namespace {

struct JunitSuite {
  std::vector<const Case*> cases;
  Markup other_tests;
  std::size_t tests = 0;
  std::size_t failures = 0;
  std::size_t errors = 0;
  std::size_t skipped = 0;
  Duration time{};
};

std::string junit_seconds(Duration time) {
  return fmt::format("{:.3f}", std::max(0.0, seconds_in(time)));
}

// Ant's schema wants a valid time with no zone.
std::string junit_timestamp(const std::string& started) {
  constexpr const char* format = "%Y-%m-%dT%H:%M:%S";
  std::tm parts{};
  const char* end = ::strptime(started.c_str(), format, &parts);
  return end == started.c_str() + 19 ? started.substr(0, 19) : "1970-01-01T00:00:00";
}

std::string frames_text(const Case& one) {
  constexpr std::size_t most = 40;
  const std::size_t omitted = one.frames.size() - std::min(most, one.frames.size());
  std::string text = omitted == 0 ? "" : "  (" + counted(omitted, "earlier frame") + ")\n";
  for (const results::Frame& frame : one.frames.unpack(most)) {
    text += fmt::format("  {:<9} {}\n", to_word(frame.direction), to_hex(frame.bytes));
  }
  return text;
}

enum class JunitStanding { passed, failed, skipped };

JunitStanding junit_standing(const Run& run, const Case& one) {
  if (one.verdict == Verdict::fail || (one.verdict == Verdict::warn && run.strict)) {
    return JunitStanding::failed;
  }
  return !judged(one.verdict) || one.verdict == Verdict::waived ? JunitStanding::skipped
                                                                : JunitStanding::passed;
}

void add_case(JunitSuite& suite, const Run& run, const Case& one) {
  constexpr Duration longest = std::chrono::hours(24 * 365);
  suite.cases.push_back(&one);
  ++suite.tests;
  suite.time += std::clamp(one.duration, Duration{}, longest);
  if (junit_standing(run, one) == JunitStanding::failed) ++suite.failures;
  if (junit_standing(run, one) == JunitStanding::skipped) ++suite.skipped;
}

Markup testcase(const Run& run, const Case& one, const std::string& suite) {
  Markup xml(R"(    <testcase name="{}" classname="{}" time="{}")", one.id, suite,
             junit_seconds(one.duration));
  const std::string_view verdict = to_word(one.verdict);
  switch (junit_standing(run, one)) {
    case JunitStanding::failed:
      xml.add("><failure type=\"{}\" message=\"{}\">{}{}</failure></testcase>\n", verdict,
              finding_text(one), case_text(run, one), frames_text(one));
      break;
    case JunitStanding::skipped:
      xml.add("><skipped message=\"{}: {}\"/></testcase>\n", verdict, one.reason);
      break;
    case JunitStanding::passed: xml.add("/>\n");
  }
  return xml;
}

Markup case_note(const Run& run, const Case& one) {
  if (one.verdict == Verdict::pass || junit_standing(run, one) != JunitStanding::passed) return {};
  return Markup("{} {}: {}\n", to_word(one.verdict), one.id,
                one.reason.empty() ? finding_text(one) : one.reason);
}

// What fails the run without being a case must fail on the CI server too.
JunitSuite whole_run_suite(const Run& run, const std::string& name) {
  JunitSuite suite;
  const auto add = [&](std::string_view id, std::string_view element, const std::string& message) {
    ++suite.tests;
    ++(element == "error" ? suite.errors : suite.failures);
    suite.other_tests.add(R"(    <testcase name="run/{}" classname="{}" time="0.000">)", id, name);
    suite.other_tests.add("<{} type=\"run\" message=\"{}\"/></testcase>\n", element, message);
  };
  const results::Outcome result = outcome(run);
  if (result == results::Outcome::aborted || result == results::Outcome::nothing_tested) {
    add(to_word(result), "error", explanation(run));
  }
  if (!run.strict) return suite;
  for (const results::LineNote& note : run.line_notes) {
    if (note.warning) add(fmt::format("line-warning/{}", suite.tests), "failure", note.text);
  }
  for (const results::StaleWaiver& waiver : run.stale_waivers) {
    add("stale-waiver/" + waiver.id, "failure", waiver.where + ": " + waiver.why);
  }
  return suite;
}

Markup junit_properties(const Run& run) {
  Markup properties;
  const auto add = [&](const std::string& name, std::string_view value) {
    if (!value.empty()) properties.add("      <property name=\"{}\" value=\"{}\"/>\n", name, value);
  };
  add("target", to_word(run.target));
  add("label", run.label);
  add("spec_hash", run.spec_hash);
  add("allowed", allowed_text(run));
  for (const auto& [key, value] : run.link) add("link." + key, value);
  for (const auto& [key, value] : run.identity) add("identity." + key, value);
  return properties;
}

}  // namespace

void write_junit(const std::string& path, const Run& run) {
  std::map<std::string, JunitSuite> suites;
  for (const Case& one : run.cases) {
    add_case(suites[fmt::format("{}.{}", run.drive, results::suite_of(one.id))], run, one);
  }
  const std::string own_name = run.drive + ".whole-run";
  if (JunitSuite own = whole_run_suite(run, own_name); own.tests != 0) {
    suites[own_name] = std::move(own);
  }
  const Markup properties = junit_properties(run);
  FileWriter file(path);
  const auto write = [&file](Markup xml) { file.write(std::move(xml).take()); };
  write(Markup("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites>\n"));
  std::size_t id = 0;
  for (const auto& [name, suite] : suites) {
    write(
        Markup(R"(  <testsuite id="{}" package="{}" name="{}" timestamp="{}" hostname="localhost")",
               id++, run.drive, name, junit_timestamp(run.started)));
    write(Markup(" tests=\"{}\" failures=\"{}\" errors=\"{}\" skipped=\"{}\" time=\"{}\">\n",
                 suite.tests, suite.failures, suite.errors, suite.skipped,
                 junit_seconds(suite.time)));
    write(Markup("    <properties>\n{}    </properties>\n{}", properties, suite.other_tests));
    for (const Case* one : suite.cases) write(testcase(run, *one, name));
    write(Markup("    <system-out>"));
    for (const Case* one : suite.cases) write(case_note(run, *one));
    write(Markup("</system-out>\n    <system-err/>\n  </testsuite>\n"));
  }
  write(Markup("</testsuites>\n"));
  file.commit();
}

}  // namespace drivecheck::reports
