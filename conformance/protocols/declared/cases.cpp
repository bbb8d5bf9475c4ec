// Each message of a declared protocol may have a frame, a check and a handler of its own, so what
// one read shows does not hold for the others.

#include "conformance/protocols/commands/cases.hpp"
#include "codecs/framings/frame_format.hpp"
#include "codecs/protocols/protocol.hpp"

namespace drivecheck::suites {
namespace {

void plan_command_check(Planner& planner, const Attempt& attempt) {
  const std::vector<spec::Damaged> ways =
      planner.codec.format().with_bad_checks(planner.codec.encode(attempt.request));
  if (ways.empty() || attempt.request.command->check_ignored) return;
  Case& planned = add_attempt(planner, attempt, "check",
                              damaged(planner, ways.front().what, ways.front().bytes,
                                      attempt.request, {spec::Condition::check}));
  planned.link = {LinkNeed::damage};
  planned.relies_on = {"checks"};
}

void plan_command_for_another(Planner& planner, const Attempt& attempt) {
  const unsigned other = to_byte(planner.far_units().front());
  // Without a setting to read back, only a reply would show that it was obeyed.
  const bool shows = !attempt.before.empty() || attempt.request.command->action.answered;
  if (!shows || !planner.is_other_unit(other) || attempt.request.unit != planner.unit) return;
  Attempt patient = attempt;
  patient.after.insert(patient.after.begin(), other_units_turn);
  Case& planned = add_attempt(planner, patient, "other-unit",
                              sent_to(planner, "the command", attempt.request, other));
  planned.bench.add(Provision::alone);
  planned.relies_on = {"addressing"};
}

/// A save is tried by the settings that it keeps, but there may be none that can be read.
void plan_save(Planner& planner, const Attempt& attempt) {
  const spec::Command& command = *attempt.request.command;
  if (command.action.effects != spec::FlagSet{spec::Effect::save}) return;
  planner.add("behaviour", command, "accepts", command.name + " is accepted.").steps = {
      Ask{attempt.request}, Wait{std::chrono::seconds(1)}, Probe{}};
}

void plan_message(Planner& planner, const spec::Command& command) {
  if (const std::optional<Duration> period = planner.codec.protocol().cycle_of(command)) {
    planner
        .add("protocol", command, "cycle",
             command.name + " comes by itself, as often as the manual says.")
        .steps = {Overhear{&command, *period}};
  }
  if (!planner.carries(command) || command.relays || !command.action.limit.empty()) return;
  const Attempt attempt = attempt_at(planner, command);
  const Risk risk = planner.worst_risk(command);
  if (risk == Risk::disrupts) return plan_save(planner, attempt);
  if (command.action.classes.has_any({spec::SafetyClass::comms, spec::SafetyClass::unclassified}))
    return;
  plan_command_check(planner, attempt);
  if (risk != Risk::moves && !command.action.classes.empty())
    plan_command_for_another(planner, attempt);
}

}  // namespace

void plan_declared_cases(Planner& planner, Topic topic) {
  if (topic != Topic::commands) return;
  plan_each_command(planner);
  for (const spec::Command& command : planner.drive.commands) plan_message(planner, command);
}

}  // namespace drivecheck::suites
