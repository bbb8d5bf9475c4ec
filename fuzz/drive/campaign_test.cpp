#include <gmock/gmock.h>

#include <algorithm>

#include "conformance/runner/runner.hpp"
#include "fuzz/drive/test_bench.hpp"
#include "fuzz/mutator/random.hpp"

namespace drivecheck::drive_fuzz {
namespace {

using results::Verdict;
using spec::Framing;
using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

TEST(Fuzz, OneSeedGivesOneRun) {
  const auto traffic = [](std::uint64_t seed) {
    Bench bench(codec_for("bus-stepper"), {"rewrite-lost"});
    bench.fuzz(100, seed);
    return bench.link->sent;
  };
  EXPECT_EQ(traffic(7), traffic(7));
  EXPECT_NE(traffic(7), traffic(8));
}

TEST(Fuzz, RandomNumbersAreThoseOfSplitMix64) {
  // Seed 0 and stream 0 leave the state at 0, for which these are the published outputs.
  fuzzing::Random random(0, 0);
  EXPECT_EQ(random.next(), 0xE220A8397B1DCDAF);
  EXPECT_EQ(random.next(), 0x6E789E6AA1B965F4);
}

TEST(Fuzz, FindsNothingInACleanDriveAndLeavesItAsItWas) {
  for (const std::string& id : spec::built_in_ids()) {
    const spec::DrivePtr drive = spec::load_drive(id);
    for (const Framing framing : drive->line.framings) {
      SCOPED_TRACE(id + " " + std::string(to_word(framing)));
      Bench bench({drive, {.framing = framing}});
      const Bench untouched(bench.codec);
      bench.fuzz(100);
      EXPECT_THAT(bench.findings(), IsEmpty());
      EXPECT_EQ(bench.run.aborted, "");
      EXPECT_THAT(bench.run.cases, Contains(testing::Field(&results::Case::id, "fuzz/read-back")));
      EXPECT_FALSE(bench.link->simulator().has_moved());
      for (const spec::Register& reg : drive->registers) {
        // Setting FDK's StartMode back would enable the motor.
        if (reg.kind != spec::Kind::setting || reg.name == "StartMode") continue;
        EXPECT_EQ(bench.peek(reg.name), untouched.peek(reg.name)) << reg.name;
      }
    }
  }
}

struct RareBug {
  std::string drive;
  Framing framing;
  std::string fault;
  std::string finding;
  std::size_t frames;  ///< The fewest that can show it, by the fault's own description.
  std::uint64_t cases;
};

void PrintTo(const RareBug& bug, std::ostream* out) { *out << bug.fault << " in " << bug.drive; }

class RareBugs : public testing::TestWithParam<RareBug> {};

TEST_P(RareBugs, AreFoundShrunkGroupedAndReplayed) {
  const RareBug& bug = GetParam();
  const spec::Codec codec = codec_for(bug.drive, bug.framing);
  const auto checked = runner::first_finding(runner::plan_for(codec, Unit{1}), {bug.fault});
  EXPECT_FALSE(checked) << "the fixed suites find it too, in " << checked->id;

  Bench bench(codec, {bug.fault});
  bench.fuzz(bug.cases);
  EXPECT_EQ(bench.run.aborted, "");
  ASSERT_THAT(bench.findings(), ElementsAre(bug.finding));
  EXPECT_THAT(bench.run.cases[0].reason, testing::Not(HasSubstr("Seen 1 time,")));
  const ReplayFile& file = bench.saved.at(bug.finding);
  EXPECT_EQ(file.sends.size(), bug.frames);
  EXPECT_EQ(Bench(codec, {bug.fault}).replay(file).verdict, Verdict::fail);
  EXPECT_EQ(Bench(codec).replay(file).verdict, Verdict::pass);
  EXPECT_EQ(Bench(codec, {bug.fault}, spec::all_classes, Unit{9}).replay(file).verdict,
            Verdict::fail);
}

INSTANTIATE_TEST_SUITE_P(
    Fuzz, RareBugs,
    testing::Values(
        RareBug{"bus-stepper", Framing::rtu, "value-corrupted", "fuzz/read-back/write", 1, 2000},
        RareBug{"iss-r", Framing::rtu, "value-hangs", "fuzz/hang/write", 1, 1500},
        RareBug{"shuoke-m4505", Framing::plc, "value-restarts", "fuzz/restart/write", 1, 2000},
        RareBug{"shuoke-m4505", Framing::can, "rewrite-lost", "fuzz/read-back/write+write+write", 3,
                300},
        RareBug{"agemotion", Framing::rtu, "write-after-error-lost",
                "fuzz/read-back/write+invalid+write", 3, 300},
        RareBug{"shuoke-m4505", Framing::ascii, "damaged-rewrite-stored",
                "fuzz/rejected-write/write+invalid", 2, 1000},
        RareBug{"bus-stepper", Framing::rtu, "errors-restart",
                "fuzz/restart/invalid+invalid+invalid+invalid", 4, 2500}));

TEST(Fuzz, ShrinksAValueToTheByteThatMatters) {
  Bench bench(codec_for("shuoke-m4505"), {"value-corrupted"});
  bench.fuzz(1500);
  const Bytes& frame = bench.saved.at("fuzz/read-back/write").sends.at(0).frame;
  EXPECT_EQ(bench.codec.decode_request(frame).message.slots.at(0).value, spec::Value{0x7D});
}

TEST(Fuzz, EachSymptomHasAFaultThatShowsIt) {
  const std::vector<std::array<std::string, 3>> table{
      {"bus-stepper", "check-unverified", "fuzz/wrong-reply/bad-check"},
      {"bus-stepper", "reply-repeated", "fuzz/wrong-reply/read"},
      {"bus-stepper", "other-unit-answered", "fuzz/wrong-reply/other-unit"},
      {"bus-stepper", "write-unanswered:HomingSpeed", "fuzz/missing-reply/write"},
      {"bus-stepper", "bad-address-read", "fuzz/undocumented/bad-address"},
      {"bus-stepper", "broadcast-ignored", "fuzz/read-back/broadcast"},
      {"bus-stepper", "damaged-write-executed", "fuzz/rejected-write/bad-check"},
      {"bus-stepper", "neighbour-overwritten:SpeedHigh", "fuzz/stray-change/write"},
      {"iss-r", "refused-value-stored", "fuzz/rejected-write/bad-range"}};
  for (const auto& [drive, fault, finding] : table) {
    Bench bench(codec_for(drive), {fault});
    bench.fuzz(200);
    EXPECT_THAT(bench.findings(), Contains(finding)) << fault;
  }
}

TEST(Fuzz, TracesAChangeElsewhereToItsWriteAndPutsItBack) {
  Bench bench(codec_for("bus-stepper"));
  bench.link->tamper = [&](ByteView frame) {
    const spec::Decoded<spec::Request> request = bench.codec.decode_request(frame);
    const auto value = spec::value_in(bench.codec.drive(), request.message.slots,
                                      *bench.codec.drive().find_register("HomingSpeed"));
    if (request.ok() && value > spec::Value{0x8000}) bench.meddle("write FilterTime=777");
    return true;
  };
  bench.fuzz(200);
  ASSERT_THAT(bench.findings(), ElementsAre("fuzz/stray-change/write"));
  EXPECT_THAT(bench.run.cases[0].observed, HasSubstr("FilterTime = 777"));
  EXPECT_THAT(bench.run.cases[0].observed, HasSubstr("after write HomingSpeed"));
  EXPECT_EQ(bench.saved.at("fuzz/stray-change/write").watched.at(0).name, "FilterTime");
  EXPECT_EQ(bench.peek("FilterTime"), spec::Value{4000});
}

TEST(Fuzz, NamesTheLaterRequestThatAFrameSpoils) {
  Bench bench(codec_for("bus-stepper"), {"deaf-after-other-unit"}, {});
  bench.fuzz(200);
  ASSERT_THAT(bench.findings(), Contains("fuzz/missing-reply/other-unit"));
  EXPECT_THAT(bench.run.cases[0].observed, testing::StartsWith("silence for read "));
}

TEST(Fuzz, ReadsAloneFindAHang) {
  Bench bench(codec_for("bus-stepper"), {"long-frame-hangs"}, {});
  bench.fuzz(1000);
  ASSERT_THAT(bench.findings(), Contains(testing::StartsWith("fuzz/hang/")));
  EXPECT_THAT(bench.run.cases[0].observed, HasSubstr("then answers again"));
}

TEST(Fuzz, ADriveThatNeverAnswersAgainEndsTheRunWithItsFinding) {
  Bench bench(codec_for("bus-stepper"), {}, {});
  bool dead = false;
  bench.link->tamper = [&](ByteView frame) { return !(dead = dead || frame.size() > 200); };
  bench.fuzz(1000);
  ASSERT_THAT(bench.findings(), ElementsAre(testing::StartsWith("fuzz/hang/")));
  EXPECT_THAT(bench.run.aborted, HasSubstr("stopped answering"));
  EXPECT_THAT(
      bench.saved.begin()->second.sends,
      Contains(testing::Field(&ReplayFile::Send::frame, testing::SizeIs(testing::Gt(200)))));
}

TEST(Fuzz, AReplyThatIsLostOnceIsNotedAndIsNoFinding) {
  Bench bench(codec_for("bus-stepper"), {}, {});
  bool lost = false;
  bench.link->tamper = [&](ByteView frame) {
    const bool valid = bench.codec.decode_request(frame).violations.empty() && frame[0] == 1;
    return bench.link->sent.size() < 100 || !valid || std::exchange(lost, true);
  };
  bench.fuzz(100);
  EXPECT_THAT(bench.findings(), testing::IsEmpty());
  EXPECT_THAT(bench.run.line_notes.at(0).text, HasSubstr("was lost"));
}

TEST(Fuzz, ShortWaitsSaveTimeAndAreGivenUpForADriveThatNeedsLonger) {
  using namespace std::chrono_literals;
  const auto time_with = [](Duration deafness) {
    Bench bench(codec_for("bus-stepper"));
    link::Traits traits = bench.link->traits();
    traits.slack = 50ms;
    bench.link->other_traits = traits;
    Time deaf_until{};
    bench.link->tamper = [&](ByteView frame) {
      const bool deaf = bench.link->now() < deaf_until;
      if (bench.codec.framing_fault(frame))
        deaf_until = bench.link->now() +
                     bench.link->line().time_of(static_cast<double>(frame.size())) + deafness;
      return !deaf;
    };
    bench.fuzz(200);
    EXPECT_THAT(bench.findings(), IsEmpty());
    EXPECT_EQ(std::ranges::count_if(bench.run.line_notes,
                                    [](const results::LineNote& note) {
                                      return note.text.starts_with("With short waits");
                                    }),
              deafness > 0ms ? 1 : 0);
    return bench.link->now();
  };
  EXPECT_LT(time_with(0ms) + 2s, time_with(60ms));
}

TEST(Fuzz, RepliesThatAreOftenLostAreAFinding) {
  Bench bench(codec_for("bus-stepper"), {}, {});
  bench.link->tamper = [&](ByteView) {
    return bench.link->sent.size() < 300 || bench.link->sent.size() % 41 != 0;
  };
  bench.fuzz(200);
  EXPECT_THAT(bench.findings(), Contains("fuzz/missing-reply/intermittent"));
}

}  // namespace
}  // namespace drivecheck::drive_fuzz
