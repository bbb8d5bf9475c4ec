// `check`, `fuzz` and a capture judge with one model, so the same bytes get the same verdict.

#include <fmt/format.h>
#include <gmock/gmock.h>

#include "conformance/capture/examiner.hpp"
#include "conformance/runner/fault_sweep.hpp"
#include "conformance/runner/runner.hpp"
#include "fuzz/drive/oracle.hpp"
#include "fuzz/drive/test_bench.hpp"

namespace drivecheck::drive_fuzz {
namespace {

using results::Verdict;

Verdict worst_of(const std::vector<results::Case>& cases,
                 std::initializer_list<Verdict> order = {Verdict::fail, Verdict::warn}) {
  for (const Verdict verdict : order) {
    if (std::ranges::count(cases, verdict, &results::Case::verdict) != 0) return verdict;
  }
  return Verdict::pass;
}

/// Whether a case saw the fault in something besides its bytes: the clock, or what only its plan
/// knows, such as that the drive was reset before or how far the motor was to turn.
bool needs_the_plan(const std::string& kind, const results::Case& found) {
  return kind == "reply-late" || found.id.starts_with("motion/") ||
         found.id.starts_with("behaviour/") || found.id.ends_with("/default") ||
         found.observed.ends_with("could not be restored") ||
         // Only a case knows that the motor stands, so that a silent broadcast must be obeyed.
         found.id.starts_with("protocol/broadcast/write");
}

Verdict as_capture(const spec::Codec& codec, const std::vector<results::Frame>& frames) {
  std::string log;
  for (const results::Frame& frame : frames) {
    log +=
        fmt::format("[{:.6f}] {}: {}\n", std::chrono::duration<double>(frame.time).count(),
                    frame.direction == results::Direction::sent ? "Tx" : "Rx", to_hex(frame.bytes));
  }
  capture::Input input(as_bytes(log), "log");
  results::Run run;
  capture::examine(
      input, {.drive = codec.shared_drive(), .dialect = codec.dialect(), .framing_is_given = true},
      Unit{1}, run, capture::Company::alone);
  return worst_of(run.cases, {Verdict::fail, Verdict::warn, Verdict::inconclusive});
}

/// The requests of `frames`, judged by the fuzzer's oracle with the replies that they got.
Verdict as_fuzzed(const spec::Codec& codec, const std::vector<results::Frame>& frames) {
  Oracle oracle(codec, Unit{1}, model::DriveModel(codec.drive(), {.alone = true, .still = true}));
  Verdict worst = Verdict::pass;
  for (auto sent = frames.begin(); sent != frames.end();) {
    auto next = sent + 1;
    std::vector<Bytes> replies;
    for (; next != frames.end() && next->direction != results::Direction::sent; ++next)
      replies.push_back(next->bytes);
    const std::optional<Sighting> seen =
        oracle.observe(oracle.expect(sent->bytes), replies, {sent->time, (next - 1)->time});
    if (seen && !only_warns(seen->symptom)) return Verdict::fail;
    if (seen) worst = Verdict::warn;
    sent = next;
  }
  return worst;
}

class Judges : public testing::TestWithParam<std::string> {};

TEST_P(Judges, AgreeOnTheBytesOfEachFault) {
  const spec::Codec codec = codec_for(GetParam());
  const suites::Plan plan = runner::plan_for(codec, Unit{1});
  std::set<std::string> kinds;
  int agreed = 0;
  for (const sim::Fault& fault : runner::faults_matching(codec, {})) {
    const std::string kind = fault.name().substr(0, fault.name().find(':'));
    if (!kinds.insert(kind).second) continue;
    const auto session =
        runner::simulated_session(codec, {fault.name()}, {.allowed = spec::all_classes});
    results::Run run;
    runner::check(*session, plan, {.stop_at_first_finding = true}, run);
    const Verdict verdict = worst_of(run.cases);
    if (verdict == Verdict::pass) continue;
    const results::Case& found = *std::ranges::find(run.cases, verdict, &results::Case::verdict);
    const std::vector<results::Frame> frames = found.frames.unpack();

    if (needs_the_plan(kind, found)) continue;
    SCOPED_TRACE(fault.name() + " in " + found.id);
    EXPECT_EQ(as_fuzzed(codec, frames), verdict);
    const Verdict captured = as_capture(codec, frames);
    // A recording that ends in a silence does not show how long that was.
    const bool open_ended =
        captured == Verdict::inconclusive && frames.back().direction == results::Direction::sent;
    // Nor does it show that the motor stood, which some registers need.
    const spec::Register* reg = codec.drive().find_register(fault.target);
    const bool may_turn =
        kind.ends_with("-refused") && reg != nullptr && reg->writable_only_stopped;
    if (open_ended || may_turn) continue;

    EXPECT_EQ(captured, verdict);
    ++agreed;
  }
  EXPECT_GE(agreed, 25);
}

TEST_P(Judges, FindNothingInTheBytesOfACaseThatPasses) {
  const spec::Codec codec = codec_for(GetParam());
  const auto session = runner::simulated_session(codec, {}, {.allowed = spec::all_classes});
  results::Run run;
  runner::check(*session, runner::plan_for(codec, Unit{1}),
                {.selection = {.prefixes = {"registers/"}}}, run);
  for (const results::Case& one : run.cases) {
    const std::vector<results::Frame> frames = one.frames.unpack();
    if (one.verdict != Verdict::pass || frames.empty()) continue;
    EXPECT_NE(as_capture(codec, frames), Verdict::fail) << one.id;
  }
}

INSTANTIATE_TEST_SUITE_P(Drives, Judges, testing::Values("bus-stepper", "iss-r", "shuoke-m4505"));

}  // namespace
}  // namespace drivecheck::drive_fuzz
