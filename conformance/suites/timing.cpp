// Response times, requests in quick succession, and pauses inside a frame.

#include "codecs/framings/frame_format.hpp"
#include "conformance/suites/own_cases.hpp"

namespace drivecheck::suites {
namespace {

using namespace std::chrono_literals;
using Quantity = Measure::Quantity;

void plan_measurements(Planner& planner) {
  const std::vector<spec::Request> one{planner.probes().front()};
  Case& response = planner.add("timing/response-time",
                               "Every request is answered. The time is measured, not judged.",
                               planner.protocol_source("2.4.1"));
  response.steps = {Measure{Quantity::response_time, one, 40}};
  response.proves = {"steady replies"};

  Case& quick = planner.add("timing/back-to-back",
                            "Different requests that follow each other as closely as the manual "
                            "allows each get their own reply.",
                            planner.protocol_source("2.5.1.1"));
  quick.steps = {Measure{Quantity::none, planner.probes(), 10}};
  quick.relies_on = {"steady replies"};
  plan_own(planner, Topic::replies);
}

void plan_after_other_unit(Planner& planner) {
  spec::Request other = planner.probes().front();
  other.unit = planner.far_units().front();
  if (!planner.is_other_unit(to_byte(other.unit))) return;
  Send unheard = planner.send("a read for another unit", other);
  unheard.otherwise = results::Verdict::inconclusive;
  Case& planned = planner.add("timing/after-other-unit",
                              "A request is answered even if it closely follows one for a unit "
                              "that stayed silent.",
                              planner.protocol_source("2.4.2"));
  planned.steps = {unheard, Probe{}};
  planned.relies_on = {"addressing", "steady replies"};
}

}  // namespace

void add_pause(Planner& planner, std::string_view name, Send read, std::string rule,
               LinkNeed need) {
  Case& planned = planner.add(name, {std::move(read)});
  planned.rule = std::move(rule);
  planned.source = planner.protocol_source(planner.codec.format().traits.pause_section);
  planned.link = {LinkNeed::damage, LinkNeed::byte_stream, need};
  planned.relies_on = {"framing", "steady replies"};
}

Send dropped_read(const Planner& planner) {
  Send read = paused_read(planner, "a read with a long pause in it", 10, 50ms);
  read.valid = false;
  read.answers = spec::answers_to(planner.codec, spec::Condition::truncated);
  read.answers |= spec::answers_to(planner.codec, spec::Condition::check);
  read.answers.silence = true;
  read.replies = 2;
  return read;
}

Send paused_read(const Planner& planner, std::string what, double characters, Duration pause) {
  Send read = planner.send(std::move(what), planner.probes().front());
  read.split_at = read.bytes.size() / 2;
  read.pause_characters = characters;
  read.pause = pause;
  return read;
}

void plan_timing(Planner& planner) {
  if (planner.probes().empty()) return;
  plan_measurements(planner);
  plan_after_other_unit(planner);
  planner
      .add("timing/lost-replies",
           "Replies are not lost often: twice in a run at most, or one in a hundred.",
           planner.protocol_source("2.4.1"))
      .steps = {Probe{}, FewLosses{}};
  if (planner.codec.format().traits.ending != spec::Ending::packet)
    plan_own(planner, Topic::pauses);
}

}  // namespace drivecheck::suites
