// For each command of a command drive: its length, its check and its broadcast rule.

#include <algorithm>

#include "codecs/framings/frame_format.hpp"
#include "codecs/support/lists.hpp"
#include "conformance/protocols/commands/cases.hpp"
#include "conformance/suites/values.hpp"

namespace drivecheck::suites {
namespace {

bool changes_link(const spec::Drive& drive, const spec::Command& command) {
  return std::ranges::any_of(command.request, [&](const spec::Param& param) {
    return !param.setting.empty() && steers_link(*drive.find_register(param.setting));
  });
}

void plan_wrong_length(Planner& planner, const Attempt& attempt) {
  const spec::Command& command = *attempt.request.command;
  if (attempt.request.mapped) return;
  Bytes body = planner.codec.body_of(planner.codec.encode(attempt.request));
  const bool shorten = !command.request.empty();
  const spec::FrameTraits& traits = planner.codec.format().traits;
  // A declared frame gets its length when it is sealed.
  if (!traits.whole_bodies)
    body[2] = static_cast<std::uint8_t>(shorten ? body[2] - 1 : body[2] + 1);
  if (traits.padded_body == 0) body.resize(shorten ? body.size() - 1 : body.size() + 1);
  const Send stimulus = planner.send(shorten ? "a data byte too few" : "a data byte too many",
                                     planner.codec.seal(body));
  // With no length in the frame, this is a frame cut short, or a sound one and a stray byte.
  const bool framed =
      !traits.whole_bodies ||
      planner.codec.format().stated_size(planner.codec, stimulus.bytes, spec::Direction::request) ==
          stimulus.bytes.size() ||
      traits.id_size != 0;
  if (!stimulus.valid && framed) add_attempt(planner, attempt, "length", stimulus);
}

void plan_ignored_check(Planner& planner, const Attempt& attempt) {
  if (!planner.codec.format().traits.optional_check) return;
  Send stimulus = planner.send("a bad check", attempt.request);
  stimulus.bytes.back() ^= 0xFFU;
  stimulus.answers.rule = "The drive does not verify this command's check.";
  add_attempt(planner, attempt, "check-ignored", stimulus).link = {LinkNeed::damage};
}

void plan_command_broadcast(Planner& planner, const Attempt& attempt) {
  if (planner.drive.line.broadcast.empty()) return;
  spec::Request request = attempt.request;
  request.unit = planner.drive.line.broadcast.front();
  Case& planned = add_attempt(planner, attempt, "broadcast", planner.send("a broadcast", request));
  planned.relies_on = {"addressing"};
}

}  // namespace

Attempt attempt_at(const Planner& planner, const spec::Command& command) {
  Attempt attempt{planner.typical_use(command)};
  const spec::Register* reg = command.request.size() == 1 ? attempt.request.slots[0].reg : nullptr;
  if (reg == nullptr || !planner.is_plain_setting(*reg)) return attempt;
  const Pick change = planner.small_change(*reg);
  if (change.candidates.size() < 2 || change.field != nullptr) return attempt;
  attempt.request.slots[0].value = change.candidates[0];
  attempt.before = {Write{reg, {.candidates = {change.candidates[1]}}}};
  planner.hold_for(*reg, attempt.before);
  attempt.after = {Read{reg}};
  return attempt;
}

Case& add_attempt(Planner& planner, const Attempt& attempt, std::string_view clause,
                  const Send& stimulus) {
  const spec::Command& command = *attempt.request.command;
  Case& planned = planner.add("protocol", command, clause, stimulus.answers.rule);
  planned.steps = attempt.before;
  planned.steps.emplace_back(stimulus);
  append(planned.steps, attempt.after);
  if (planner.worst_risk(command) == Risk::moves) planned.bench.add(Provision::free_shaft);
  if (changes_link(planner.drive, command) || planner.worst_risk(command) == Risk::disrupts) {
    planned.bench.add(Provision::link_reset);
  }
  return planned;
}

void plan_each_command(Planner& planner) {
  for (const spec::Command& command : planner.drive.commands) {
    // Faulty firmware could take a malformed request for a valid one, and use up a rate limit.
    const spec::Action& action = command.action;
    if (!planner.carries(command) || command.relays || !action.limit.empty()) {
      continue;
    }
    const bool disrupts = planner.worst_risk(command) == Risk::disrupts;
    if (disrupts && !command.request.empty()) continue;
    const Attempt attempt = attempt_at(planner, command);
    plan_wrong_length(planner, attempt);
    if (disrupts) continue;
    if (command.check_ignored) plan_ignored_check(planner, attempt);
    const bool refused = command.broadcast == spec::Broadcast::no;
    if (refused || !changes_link(planner.drive, command)) plan_command_broadcast(planner, attempt);
  }
}

void plan_command_cases(Planner& planner, Topic topic) {
  if (topic == Topic::commands) plan_each_command(planner);
  if (topic != Topic::pauses) return;
  Send long_pause = dropped_read(planner);
  long_pause.answers.normal = true;
  add_pause(planner, "timing/long-pause", long_pause,
            "A request with a long pause in it may be dropped; the next one is answered.",
            LinkNeed::byte_stream);
}

std::vector<results::Departure> command_departures(const spec::Drive& drive) {
  return {{"A frame carries a Modbus function and its data.",
           "Frames carry the drive's own command codes, a length byte and its own errors.",
           drive.cite(drive.command_protocol->origin)}};
}

}  // namespace drivecheck::suites
