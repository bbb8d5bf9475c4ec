// Damaged, truncated, lengthened and joined frames, and recovery after each.

#include <fmt/format.h>

#include "codecs/framings/frame_format.hpp"
#include "codecs/support/lists.hpp"
#include "conformance/suites/own_cases.hpp"

namespace drivecheck::suites {
namespace {

using spec::Condition;

Bytes with_bad_check(const Planner& planner, const Bytes& frame) {
  const std::vector<spec::Damaged> ways = planner.codec.format().with_bad_checks(frame);
  return ways.empty() ? frame : ways.front().bytes;
}

void plan_checks(Planner& planner, const spec::Request& probe, const Bytes& frame) {
  std::vector<Send> stimuli;
  for (spec::Damaged& bad : planner.codec.format().with_bad_checks(frame)) {
    stimuli.push_back(damaged(planner, bad.what, std::move(bad.bytes), probe, {Condition::check}));
  }
  if (stimuli.empty()) return;
  add_damage(planner, "protocol/check/read", std::move(stimuli)).proves = {"checks"};

  if (planner.scratch().empty()) return;
  const spec::Register& reg = *planner.scratch().front();
  const Pick change = planner.small_change(reg);
  const spec::Request write = planner.codec.write(planner.unit, reg, change.candidates[0]);
  Case& planned = add_damage(
      planner, "protocol/check/write",
      {damaged(planner, "a write with a bad check",
               with_bad_check(planner, planner.codec.encode(write)), write, {Condition::check})});
  planned.rule += " It changes nothing.";
  planned.steps.insert(planned.steps.begin(), Write{&reg, {.candidates = {change.candidates[1]}}});
  planned.steps.emplace_back(Read{&reg});
}

void plan_truncation(Planner& planner, const spec::Request& probe, const Bytes& frame) {
  const spec::FrameFormat& format = planner.codec.format();
  std::vector<Send> stimuli;
  for (const std::size_t size :
       {frame.size() - 1, frame.size() - 2, std::size_t{3}, std::size_t{1}}) {
    if (size == 0 || size >= (stimuli.empty() ? frame : stimuli.back().bytes).size()) continue;
    const Bytes start(frame.begin(), frame.begin() + static_cast<std::ptrdiff_t>(size));
    stimuli.push_back(damaged(planner, fmt::format("the first {} bytes of a read", size), start,
                              probe, {Condition::truncated, Condition::check}));
    if (size < format.offset_of(wire::min_body)) stimuli.back().request = {.unit = probe.unit};
    // Too little may have come for the drive to know that it is addressed, or it waits for the end.
    stimuli.back().answers.silence |= size <= 3 || format.traits.ending == spec::Ending::mark;
  }
  if (stimuli.empty()) return;
  add_damage(planner, "protocol/frame/truncated", std::move(stimuli)).proves = {"framing"};
}

/// The check is right, so only the length tells.
void plan_lengths(Planner& planner, const spec::Request& probe, const Bytes& frame) {
  const Bytes body = planner.codec.body_of(frame);
  const auto add = [&](std::string_view name, std::string what, const Bytes& bytes) {
    Send stimulus = planner.send(std::move(what), planner.codec.seal(bytes));
    stimulus.request = probe;
    Case& planned = add_damage(planner, name, {stimulus});
    planned.relies_on = {"checks", "framing", "quantity errors"};
    planned.proves = {"lengths"};
  };
  add("protocol/frame/too-short", "a read that lacks its last byte, with a good check",
      Bytes(body.begin(), body.end() - 1));
  Bytes longer = body;
  longer.push_back(0);
  add("protocol/frame/too-long", "a read with a byte too many, with a good check", longer);
}

void plan_runs_of_bytes(Planner& planner, const spec::Request& probe, const Bytes& frame) {
  const auto add = [&](std::string_view name, Send stimulus, std::string rule) {
    stimulus.answers.silence = true;
    Case& planned = add_damage(planner, name, {std::move(stimulus)});
    planned.rule = std::move(rule);
    planned.source = planner.protocol_source(planner.codec.format().traits.section);
    planned.relies_on = {"checks", "framing", "addressing"};
  };
  const auto garbled = [&](const std::string& what, Bytes bytes) {
    return damaged(planner, what, std::move(bytes), probe,
                   {Condition::check, Condition::truncated, Condition::format});
  };
  Bytes twice = frame;
  append(twice, frame);
  Send joined = garbled("two reads with no gap", twice);
  joined.answers.normal = true;
  joined.replies = 2;
  add("protocol/frame/joined", joined,
      "Two requests with no gap may be dropped or answered; the next request is answered.");

  Bytes oversize = planner.codec.body_of(frame);
  oversize.resize(300);
  oversize = with_bad_check(planner, planner.codec.seal(oversize));
  add("protocol/frame/oversize", garbled("a frame of 300 bytes", oversize),
      "A frame over the size limit is not carried out; the next request is answered.");

  add("protocol/frame/noise", garbled("noise", Bytes(5, 0xFF)),
      "Noise between frames is dropped; the next request is answered.");
}

}  // namespace

Case& add_damage(Planner& planner, std::string_view name, std::vector<Send> stimuli) {
  Case& planned = planner.add(name, std::move(stimuli));
  planned.link = {LinkNeed::damage};
  planned.relies_on = {"checks"};
  return planned;
}

Send damaged(const Planner& planner, const std::string& what, Bytes bytes,
             const spec::Request& request, std::initializer_list<Condition> conditions) {
  Send stimulus{.what = what, .bytes = std::move(bytes), .request = request, .records = what};
  for (const Condition condition : conditions) {
    stimulus.answers |= spec::answers_to(planner.codec, condition);
  }
  return stimulus;
}

void plan_protocol_damage(Planner& planner) {
  // A CAN controller drops damaged frames before the firmware sees them.
  if (planner.probes().empty() || planner.codec.format().traits.ending == spec::Ending::packet)
    return;
  const spec::Request& probe = planner.probes().front();
  const Bytes frame = planner.codec.encode(probe);
  if (!planner.codec.dialect().crc_off) plan_checks(planner, probe, frame);
  plan_truncation(planner, probe, frame);
  plan_lengths(planner, probe, frame);
  plan_runs_of_bytes(planner, probe, frame);
  plan_own(planner, Topic::damage);
}

}  // namespace drivecheck::suites
