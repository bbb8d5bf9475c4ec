#include <gmock/gmock.h>

#include <cstdlib>
#include <iostream>
#include <random>

#include "conformance/results/verdicts.hpp"
#include "conformance/runner/runner.hpp"
#include "conformance/session/test_rig.hpp"
#include "conformance/suites/planner.hpp"

namespace drivecheck::runner {
namespace {

using testing::HasSubstr;

results::Run whole_check(TestRig& rig, Session& session) {
  results::Run run = describe_run(rig.codec.drive());
  check(session, plan_for(rig.codec, session.unit()), {}, run);
  return run;
}

/// The settings that differ, and that `told` does not name.
std::string untold_changes(TestRig& rig, const std::map<std::string, spec::Value>& before,
                           const std::string& told) {
  std::string names;
  for (const auto& [name, value] : rig.settings()) {
    const std::string& own = rig.codec.drive().primary(rig.reg(name)).name;
    if (value != before.at(name) && told.find(own) == std::string::npos) names += name + " ";
  }
  return names;
}

TEST(Check, WithoutMotionTheMotorNeverMovesAndAllIsRestored) {
  for (const spec::Codec& codec : every_codec()) {
    SCOPED_TRACE(name_of(codec));
    TestRig rig(codec);
    // Enabled, so that one stray set-point would be enough.
    if (codec.drive().id.starts_with("fdk")) rig.set_up({"write StartMode=Run"});
    const auto before = rig.settings();
    const auto session = rig.open("write,power,persist,comms,broadcast");
    EXPECT_EQ(whole_check(rig, *session).aborted, "");
    EXPECT_THAT(session->finish().text, HasSubstr("Restored and verified"));
    EXPECT_FALSE(rig.drive.simulator().has_moved());
    EXPECT_EQ(untold_changes(rig, before, ""), "");
  }
}

TEST(Check, AWholeRunOnAMachineLeavesAllAsFound) {
  for (const std::string& id : spec::built_in_ids()) {
    SCOPED_TRACE(id);
    TestRig rig(id);
    rig.real = true;
    rig.bench = policy::full_bench() - policy::Bench{policy::Provision::spare};
    rig.use_disk();
    const auto before = rig.settings();
    const auto session = rig.open("all");
    results::Run run = describe_run(rig.codec.drive());
    check(*session, plan_for(rig.codec, session->unit()), {.bench = rig.bench}, run);
    EXPECT_EQ(results::outcome(run), results::Outcome::conforms);
    EXPECT_TRUE(rig.drive.simulator().has_moved());
    EXPECT_TRUE(session->finish().complete) << session->finish().text;
    EXPECT_EQ(untold_changes(rig, before, session->finish().text), "");
  }
}

enum class Mishap {
  kill_before,
  kill_after,
  lost_request,
  lost_reply,
  damaged_reply,
  doubled_reply,
  late_reply,
  stale_reply,
  outage,
  disconnection
};
constexpr unsigned mishaps = 10;

/// Makes the mishap happen at the frame with this number.
void arrange(TestRig& rig, Mishap mishap, std::size_t frame) {
  rig.reaches = [&rig, mishap, frame](ByteView) {
    if (mishap == Mishap::outage) return rig.sent.size() < frame || rig.sent.size() > frame + 3;
    if (rig.sent.size() != frame) return true;
    rig.unplugged = mishap == Mishap::kill_before || mishap == Mishap::kill_after;
    rig.disconnected = mishap == Mishap::disconnection;
    return mishap != Mishap::kill_before && mishap != Mishap::lost_request;
  };
  rig.alter = [&rig, mishap, frame, last = Bytes()](link::Chunk reply) mutable {
    const Bytes before = std::exchange(last, reply.bytes);
    if (rig.sent.size() != frame) return std::vector{reply};
    if (mishap == Mishap::damaged_reply && !link::in_packets(rig.codec.format()))
      reply.bytes[reply.bytes.size() / 2] ^= 0x04U;
    if (mishap == Mishap::late_reply) reply.time += rig.codec.drive().line.timeout * 5 / 2;
    if (mishap == Mishap::stale_reply && !before.empty()) reply.bytes = before;
    if (mishap == Mishap::doubled_reply)
      return std::vector<link::Chunk>{reply,
                                      {reply.time + std::chrono::milliseconds(30), reply.bytes}};
    return mishap == Mishap::lost_reply ? std::vector<link::Chunk>{} : std::vector{reply};
  };
}

/// A drive whose user has changed its settings, so that a factory value is never the right one.
struct UsedRig : TestRig {
  explicit UsedRig(const spec::Codec& its_codec) : TestRig(its_codec) {
    const suites::Planner planner(codec, codec.drive().line.unit, {});
    for (const spec::Register* setting : planner.scratch()) {
      set_up({"write " + setting->name + "=" +
              spec::raw_text(*setting, planner.small_change(*setting).candidates[0])});
    }
    real = true;
    bench = {policy::Provision::free_shaft, policy::Provision::alone, policy::Provision::no_motor};
    use_disk();
  }
};

void try_mishap(const suites::Plan& whole, std::mt19937& random) {
  // A stretch of the plan from a case on, which keeps each run short. Each family is as likely.
  std::map<std::string, std::vector<std::size_t>> families;
  for (std::size_t i = 0; i < whole.cases.size(); ++i) families[whole.cases[i].family].push_back(i);
  const auto& family =
      std::next(families.begin(), static_cast<std::ptrdiff_t>(random() % families.size()))->second;
  const auto first =
      whole.cases.begin() + static_cast<std::ptrdiff_t>(family[random() % family.size()]);
  const suites::Plan plan{whole.codec,
                          whole.unit,
                          {first, first + std::min<std::ptrdiff_t>(3, whole.cases.end() - first)}};
  const bool motor = random() % 2 == 0;
  const auto run_on = [&](TestRig& rig, std::size_t& first_frame) {
    if (motor) rig.bench.remove(policy::Provision::no_motor);
    const auto session = rig.open("all");
    results::Run run;
    const auto note = [&](const suites::Case&, std::size_t done, std::size_t) {
      if (done == 0) first_frame = rig.sent.size();
    };
    check(*session, plan, {.bench = rig.bench, .on_case = note}, run);
    return session->finish();
  };
  UsedRig counted(plan.codec);
  std::size_t first_frame = 0;
  run_on(counted, first_frame);

  // Mostly among the cases, where things are changed; else anywhere.
  const std::size_t ending =
      2 * (counted.sent.size() - first_frame > first_frame ? first_frame / 2 : 0);
  const std::size_t frame =
      random() % 4 == 0
          ? 1 + random() % counted.sent.size()
          : first_frame + 1 +
                random() % std::max<std::size_t>(counted.sent.size() - first_frame - ending, 1);
  const auto mishap = static_cast<Mishap>(random() % mishaps);
  SCOPED_TRACE(name_of(plan.codec) + " from " + first->id + ": mishap " +
               std::to_string(static_cast<int>(mishap)) + " at frame " + std::to_string(frame));
  UsedRig rig(plan.codec);
  const auto before = rig.settings();
  arrange(rig, mishap, frame);
  Restoration result = run_on(rig, first_frame);
  if (rig.unplugged) {
    // A new process finds nothing of the last reply.
    while (rig.drive.receive(rig.drive.now() + std::chrono::milliseconds(100))) continue;
    result = rig.open("all")->connect();
    if (result.text.find("until it is switched off and on") != std::string::npos) {
      rig.drive.power_cycle();
      result = rig.open("all")->connect();
    }
  }
  const auto requests = [&] {
    std::string text = "\nFrom shortly before the mishap on, it sent:";
    for (std::size_t at = frame - std::min<std::size_t>(frame, 4); at < rig.sent.size(); ++at)
      text += "\n" +
              spec::describe(plan.codec.drive(),
                             plan.codec.decode_request(rig.sent[at].bytes).message) +
              " (" + to_hex(rig.sent[at].bytes) + ")";
    return text;
  };
  EXPECT_TRUE(result.complete) << result.text << requests();
  EXPECT_FALSE(rig.moving());
  EXPECT_EQ(untold_changes(rig, before, result.text), "") << result.text;
}

// DRIVECHECK_POINTS=N tries N points for each drive and framing; --gtest_random_seed=N tries
// others.
TEST(Check, AfterAnyMishapAtAnyFrameTheMotorRestsAndAllIsAsFound) {
  const char* const wanted = std::getenv("DRIVECHECK_POINTS");
  const int points = wanted != nullptr ? std::atoi(wanted) : 12;
  std::mt19937 random(static_cast<unsigned>(GTEST_FLAG_GET(random_seed)));
  int tried = 0;
  for (const spec::Codec& codec : every_codec()) {
    const suites::Plan plan = plan_for(codec, codec.drive().line.unit);
    for (int point = 0; point < points; ++point, ++tried) try_mishap(plan, random);
  }
  std::cout << "Tried " << tried << " points.\n";
}

}  // namespace
}  // namespace drivecheck::runner
