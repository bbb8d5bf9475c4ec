// The manual's requests, sent to the drive. Replies are compared by shape: their values depend on
// the drive's state, so they need only be possible and agree with what the case wrote.

#include <algorithm>

#include "codecs/spec/meaning.hpp"
#include "codecs/support/lists.hpp"
#include "conformance/suites/planner.hpp"
#include "conformance/suites/values.hpp"

namespace drivecheck::suites {
namespace {

const std::string& meant_by(const spec::PrintedFrame& frame) {
  return frame.erratum && frame.erratum->means ? *frame.erratum->means : frame.means;
}

bool holds_for(const spec::Drive& drive, const spec::Assumptions& assumed) {
  return std::ranges::all_of(drive.questions, [&](const auto& question) {
    const auto found = assumed.find(question.id);
    return found == assumed.end() || found->second == question.reading;
  });
}

/// At the drive's own address, and with typical values in the holes: not boundaries, on a motor.
spec::Request live_request(const Planner& planner, const spec::Example& example) {
  const Unit unit = planner.drive.line.is_broadcast(example.unit) ? example.unit : planner.unit;
  spec::Request request =
      spec::parse_request(planner.codec, unit, meant_by(example.request),
                          {.form = example.request.form, .holes = spec::Holes::allowed});
  for (spec::Slot& slot : request.slots) {
    if (slot.value || request.operation == spec::Operation::read) continue;
    const bool address = slot.reg != nullptr && slot.reg->role == spec::Role::unit;
    slot.value = slot.item() == nullptr ? spec::Value{spec::Int{0}}
                 : address              ? spec::Value{spec::Int{to_byte(planner.unit)}}
                                        : slot.part_of(slot.item()->typical());
  }
  return request;
}

void add_example_steps(const Planner& planner, const spec::Example& example, Case& planned) {
  const spec::Request request = live_request(planner, example);
  if (request.command != nullptr) planned.subjects.push_back(request.command->name);
  if (request.command != nullptr && request.command->relays) {
    planned.skip = "the drive would pass the frame on to another bus";
    return;
  }
  const bool writes = request.operation != spec::Operation::read;
  bool steers = false;
  Steps reads;
  for (const spec::Slot& slot : request.slots) {
    if (slot.reg == nullptr) continue;
    planned.subjects.push_back(slot.reg->name);
    steers |= writes && steers_link(planner.drive.primary(*slot.reg));
    if (writes && is_steady(*slot.reg) && planner.can_read(*slot.reg)) {
      reads.emplace_back(Read{slot.reg});
    }
  }
  Send stimulus = planner.send(spec::describe(planner.drive, request), request);
  if (example.reply) {
    const spec::Reply printed = spec::parse_reply(planner.codec, request, meant_by(*example.reply),
                                                  {.holes = spec::Holes::allowed});
    if (printed.error) stimulus.answers.errors.set(*printed.error);
  }
  if (steers && !stimulus.valid) planned.bench.add(Provision::link_reset);
  if (stimulus.valid && (steers || planner.risk(request) == Risk::disrupts)) {
    planned.steps = {Ask{request}};
    return;
  }
  planned.steps = {stimulus};
  append(planned.steps, reads);
  if (reads.empty() && stimulus.answers.silence) planned.steps.emplace_back(Probe{});
  if (!writes) return;
  // A printed set-point is an illustration, and may be a full-speed run on this bench.
  bool moves = request.command != nullptr && planner.risk(request) == Risk::moves;
  for (const spec::Slot& slot : request.slots) {
    if (slot.reg == nullptr || !slot.value || !planner.can_write(*slot.reg)) continue;
    const Risk risk = planner.risk(*slot.reg, slot.written_to(slot.reg->typical()));
    moves |= risk == Risk::moves;
    if (risk == Risk::held) planner.hold_for(*slot.reg, planned.steps);
  }
  if (moves) planned.bench.add(Provision::free_shaft);
}

}  // namespace

void plan_examples_live(Planner& planner) {
  for (const spec::Example& example : planner.drive.examples) {
    if (!example.request.printed || example.framing != planner.codec.dialect().framing) continue;
    if (!holds_for(planner.drive, example.assume)) continue;
    Case& planned = planner.add("examples/live/" + example.id,
                                "The drive answers the manual's request as the manual shows.",
                                planner.drive.cite(example.origin));
    try {
      add_example_steps(planner, example, planned);
    } catch (const InputError&) {
      planned.skip = "the spec cannot encode this example; its printed case says why";
    }
  }
}

}  // namespace drivecheck::suites
