// A whole check, around the cases: what the spec says, who the drive is, and what the link did.

#include <fmt/format.h>

#include <algorithm>

#include <utility>
#include "codecs/support/lists.hpp"
#include "codecs/support/text.hpp"
#include "conformance/results/rounds.hpp"
#include "conformance/runner/findings.hpp"
#include "conformance/runner/readings.hpp"
#include "conformance/runner/runner.hpp"

namespace drivecheck::runner {
namespace {

/// FNV-1a. It tells two specs apart; it is no defence against a forger.
std::string hash_of_spec(std::string_view text) {
  std::uint64_t hash = 0xCBF29CE484222325;
  for (const std::uint8_t byte : as_bytes(text)) hash = (hash ^ byte) * 0x100000001B3;
  return fmt::format("{:016x}", hash);
}

void note_identity(Session& session, results::Run& run) {
  const spec::Drive& drive = session.drive();
  for (const spec::Register& reg : drive.registers) {
    if (reg.kind != spec::Kind::identity || !session.codec().can_read(reg) ||
        run.identity.contains(reg.name))
      continue;
    const Outcome outcome = session.read(reg);
    if (outcome.value) run.identity[reg.name] = spec::raw_text(reg, *outcome.value);
  }
}

void note_link(const Session& session, results::Run& run) {
  run.duration += session.now();
  run.floor += session.transcript().floor();
  append(run.line_notes, session.transcript().notes());
  run.allowed = session.allowed().has_all(spec::all_classes) ? std::vector<std::string>{"all"}
                                                             : spec::to_words(session.allowed());
  if (run.link.empty()) {
    run.link = session.link_settings();
    run.latencies = session.transcript().latencies();
  } else {
    run.link["framing"] += ", " + session.link_settings().at("framing");
  }
}

void run_rounds(Session& session, const suites::Plan& plan, const RunOptions& options,
                results::Run& run) {
  std::vector<results::Case> earlier = std::exchange(run.cases, {});
  std::vector<results::Case> kept;
  const auto gather = [&] {
    results::add_round(kept, std::exchange(run.cases, {}));
    std::ranges::move(kept, std::back_inserter(earlier));
    run.cases = std::move(earlier);
  };
  // A round may adopt another reading, and the next starts from the plan's again.
  try {
    for (unsigned round = 0; round < options.rounds; ++round) {
      session.use_codec(plan.codec);
      run_cases(session, plan, options, run);
      results::add_round(kept, std::exchange(run.cases, {}));
    }
  } catch (const LinkError&) {
    gather();
    throw;
  }
  gather();
}

std::optional<results::Case> find_first(const suites::Plan& plan,
                                        const std::vector<std::string>& faults,
                                        const std::string& subject) {
  const auto session = simulated_session(
      plan.codec, faults, {.unit = plan.unit, .allowed = spec::all_classes, .record = false});
  results::Run run;
  std::optional<results::Case> finding;
  try {
    session->connect();
    run_cases(*session, plan, {.selection = {.subject = subject}, .stop_at_first_finding = true},
              run);
  } catch (const LinkError& error) {
    finding = {.id = "link", .verdict = results::Verdict::fail, .observed = error.what()};
  }
  const auto found = std::find_if(run.cases.begin(), run.cases.end(),
                                  [](const results::Case& one) { return is_finding(one.verdict); });
  return found == run.cases.end() ? finding : *found;
}

}  // namespace

results::Run describe_run(const spec::Drive& drive) {
  results::Run run{.drive = drive.id, .drive_name = drive.name, .manual = drive.cite({})};
  if (drive.source) run.spec_hash = hash_of_spec(drive.source->text);
  for (const spec::Register& reg : drive.registers) {
    if (!reg.addressed) continue;
    run.subjects.push_back({reg.name, reg.label, reg.address, std::string(to_word(reg.type)),
                            std::string(to_word(reg.access))});
  }
  for (const spec::Command& command : drive.commands) {
    run.subjects.push_back({command.name, command.label, command.code, "command",
                            command.action.classes.empty() ? "r" : "w"});
  }
  for (const spec::Erratum& erratum : drive.errata) {
    run.errata.push_back(
        {erratum.origin.section, erratum.printed, erratum.correction, erratum.reason});
  }
  for (const spec::Question& question : drive.questions) {
    results::Question noted{.id = question.id,
                            .title = question.title,
                            .default_reading = question.default_reading,
                            .used = question.reading};
    for (const spec::Reading& reading : question.readings)
      noted.readings[reading.id] = reading.title;
    run.questions.push_back(std::move(noted));
  }
  for (const spec::Statement& statement :
       drive.statements ? *drive.statements : std::vector<spec::Statement>{}) {
    run.statements.push_back({statement.origin.section, statement.text, statement.cases,
                              statement.reason, statement.unobservable});
  }
  run.departures = suites::departures(drive);
  return run;
}

void begin_run(Session& session, results::Run& run) {
  add_clause(run.restoration, " ", session.connect().text);
  note_identity(session, run);
  session.transcript().take_frames();
}

void check(Session& session, const suites::Plan& plan, const RunOptions& options,
           results::Run& run) {
  try {
    begin_run(session, run);
    if (options.rounds > 1)
      run_rounds(session, plan, options, run);
    else
      run_cases(session, plan, options, run);
    // The simulator follows the readings in use, so it is no evidence for them.
    if (!session.traits().follows_spec) infer_readings(session, options, run);
  } catch (const LinkError& error) {
    run.aborted = error.what();
  }
  end_run(session, run);
}

void end_run(Session& session, results::Run& run) {
  const Restoration restoration = session.finish();
  // Nothing of the simulator outlives the run.
  if (!session.traits().virtual_time) {
    add_clause(run.restoration, " ", restoration.text);
    if (!restoration.complete && run.aborted.empty()) run.aborted = restoration.text;
  }
  note_link(session, run);
}

std::optional<results::Case> first_finding(const suites::Plan& plan,
                                           const std::vector<std::string>& faults,
                                           const std::string& subject) {
  std::optional<results::Case> finding = find_first(plan, faults, subject);
  return finding || subject.empty() ? finding : find_first(plan, faults, {});
}

}  // namespace drivecheck::runner
