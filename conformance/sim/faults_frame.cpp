// Faults of the drive as a whole: how it takes frames and refuses requests.

#include <utility>

#include "codecs/framings/frame_format.hpp"
#include "codecs/protocols/protocol.hpp"
#include "conformance/sim/fault_refusals.hpp"

namespace drivecheck::sim {
namespace {

using spec::Condition;

bool only_wrong_in(const Tamper& t, Condition condition) {
  return t.now.request.violations.size() == 1 && t.now.request.has(condition);
}

void execute_unanswered(const Tamper& t) {
  t.now.accepted = true;
  t.now.effects = spec::action_of(t.drive(), t.now.request.message).effects;
}

void need_a_long_gap(const Tamper& t) {
  const Duration rest = t.drive().line.gap.value_or(Duration{}) + std::chrono::milliseconds(150);
  const Int now = t.now.frame.end.count();
  if (!t.memory.empty() && now - t.memory.front() < rest.count()) t.now.frame.interrupted = true;
  t.memory = {now};
}

constexpr auto frame_kinds = std::to_array<FaultKind>({
    {"check-unverified",
     "A request with a bad check is served",
     with_check,
     {Stage::decoded},
     [](const Tamper& t) { t.overlook(Condition::check); },
     if_it_may_pass<Condition::check>},
    {"damaged-write-executed",
     "A write with a bad check is refused, but carried out",
     with_check,
     {Stage::judged},
     [](const Tamper& t) {
       if (only_wrong_in(t, Condition::check)) execute_unanswered(t);
     }},
    {"error-check-stale",
     "Error replies have a bad check",
     [](const Site& s) { return with_check(s) && has_error_replies(s); },
     {Stage::encoded},
     [](const Tamper& t) {
       if (!t.now.error || t.now.outputs.empty()) return;
       Bytes& frame = t.now.outputs.front().bytes;
       const std::vector<spec::Damaged> spoilt = t.codec.format().with_bad_checks(frame);
       if (!spoilt.empty()) frame = spoilt.front().bytes;
     }},
    {"error-unflagged",
     "Error replies lack the top bit of the code",
     [](const Site& s) { return whole_drive(s) && has_bodies(s); },
     {Stage::encoded},
     [](const Tamper& t) {
       if (t.now.error) t.rewrite([](Bytes& body) { body.at(1) &= 0x7FU; });
     }},
    {"reply-repeated",
     "Every reply is sent twice",
     whole_drive,
     {Stage::encoded},
     [](const Tamper& t) {
       if (!t.now.outputs.empty()) t.now.outputs.push_back(Output(t.now.outputs.front()));
     }},
    {"reply-from-wrong-unit",
     "Replies carry another address",
     [](const Site& s) { return whole_drive(s) && has_bodies(s); },
     {Stage::encoded},
     [](const Tamper& t) { t.rewrite([](Bytes& body) { ++body.at(0); }); }},
    {"other-unit-answered",
     "Requests for any unit are served",
     with_units,
     {Stage::decoded},
     [](const Tamper& t) { t.now.addressed = true; }},
    {"other-unit-obeyed",
     "Writes for another unit are carried out in silence",
     with_units,
     {Stage::decoded, Stage::judged},
     [](const Tamper& t) {
       t.now.addressed = true;
       if (t.now.request.message.unit != t.device.unit() && !is_broadcast_now(t)) t.stay_silent();
     }},
    {"next-unit-answered",
     "Requests for the next unit are served too",
     with_units,
     {Stage::decoded},
     [](const Tamper& t) {
       t.now.addressed |= to_byte(t.now.request.message.unit) == to_byte(t.device.unit()) + 1;
     }},
    {"unit-top-bit-ignored",
     "The address is compared in seven bits",
     [](const Site& s) {
       const Unit twin{static_cast<std::uint8_t>(to_byte(s.drive().line.unit) ^ 0x80U)};
       return whole_drive(s) && s.codec.protocol().reaches(s.drive(), twin);
     },
     {Stage::decoded},
     [](const Tamper& t) {
       t.now.addressed |= (to_byte(t.now.request.message.unit) ^ to_byte(t.device.unit())) == 0x80;
     }},
    unanswered_refusal<Condition::function>("unknown-code-unanswered",
                                            "An unknown function or command gets no reply"),
    unanswered_refusal<Condition::check>("bad-check-unanswered",
                                         "A bad check gets no reply where the manual gives one"),
    wrong_error<Condition::function>("unknown-code-wrong-error",
                                     "An unknown function or command gets the wrong error"),
    wrong_error<Condition::check>("bad-check-wrong-error",
                                  "A bad check gets an error that the manual does not give"),
    wrong_error<Condition::range>("bad-value-wrong-error",
                                  "A value out of range gets the wrong error"),
    {"deaf-after-other-unit",
     "The request after one for another unit is missed",
     with_units,
     {Stage::decoded},
     [](const Tamper& t) {
       const bool missed = !std::exchange(t.memory, {}).empty();
       if (!t.now.addressed) t.memory = {1};
       t.now.addressed &= !missed;
     }},
    {"deaf-after-error",
     "The request after an error reply is missed",
     [](const Site& s) { return whole_drive(s) && has_error_replies(s); },
     {Stage::decoded, Stage::finished},
     [](const Tamper& t) {
       if (t.now.stage == Stage::decoded) t.now.addressed &= std::exchange(t.memory, {}).empty();
       if (t.now.error) t.memory = {1};
     }},
    {"long-gap-needed",
     "A request that follows closely is missed",
     whole_drive,
     {Stage::received},
     need_a_long_gap,
     [](const Site& /*site*/) -> std::string_view {
       return "the run finds the gap, uses it and notes it, as the line may be the cause";
     }},
});

}  // namespace

std::span<const FaultKind> frame_faults() { return frame_kinds; }

}  // namespace drivecheck::sim
