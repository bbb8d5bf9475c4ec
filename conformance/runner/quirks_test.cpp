// A drive that follows its manual passes, whatever else it does; and its faults are still found.

#include <gmock/gmock.h>

#include <filesystem>
#include <random>
#include <set>

#include "codecs/support/text.hpp"
#include "conformance/runner/runner.hpp"
#include "conformance/session/test_rig.hpp"
#include "conformance/sim/faults.hpp"

namespace drivecheck::runner {
namespace {

using results::Verdict;

results::Run run_with(const suites::Plan& plan, const std::vector<std::string>& quirks) {
  const auto session =
      simulated_session(plan.codec, quirks, {.allowed = spec::all_classes, .record = false});
  results::Run run;
  check(*session, plan, {}, run);
  return run;
}

/// Nothing fails, and all that passed without the quirks still does, unless an alarm blocks it.
void expect_conforms(const results::Run& plain, const results::Run& run, bool alarm) {
  ASSERT_EQ(run.aborted, "");
  ASSERT_EQ(run.cases.size(), plain.cases.size());
  std::size_t blocked = 0;
  for (std::size_t i = 0; i < run.cases.size(); ++i) {
    const results::Case& one = run.cases[i];
    if (alarm && one.verdict == Verdict::skipped && one.reason.starts_with("an alarm")) {
      ++blocked;
    } else if (one.verdict != Verdict::inconclusive || !one.id.starts_with("motion/")) {
      EXPECT_EQ(one.verdict, plain.cases[i].verdict)
          << one.id << ": " << one.expected << "; " << one.observed << one.reason;
    }
  }
  EXPECT_EQ(blocked > 0, alarm);
  EXPECT_LT(blocked, run.cases.size() / 4);
}

std::vector<std::string> mix_of(std::vector<std::string> quirks, std::mt19937& random) {
  std::erase_if(quirks, [&](const std::string&) { return random() % 2 == 0; });
  return quirks;
}

class Quirks : public testing::TestWithParam<std::string> {
 protected:
  spec::Codec codec{spec::load_drive(GetParam())};
  suites::Plan plan = plan_for(codec, codec.drive().line.unit);
  std::mt19937 random{static_cast<unsigned>(GTEST_FLAG_GET(random_seed))};
};

void expect_each_and_mixes_pass(const suites::Plan& plan, std::mt19937& random) {
  const results::Run plain = run_with(plan, {});
  const std::vector<std::string> all = sim::quirks_of(plan.codec);
  std::vector<std::vector<std::string>> sets{mix_of(all, random), mix_of(all, random)};
  for (const std::string& quirk : all) sets.push_back({quirk});
  for (const std::vector<std::string>& quirks : sets) {
    SCOPED_TRACE(join(quirks, " "));
    expect_conforms(plain, run_with(plan, quirks),
                    std::ranges::count(quirks, "latched-alarm") != 0);
  }
}

TEST_P(Quirks, EachOneAndMixesOfThemPass) { expect_each_and_mixes_pass(plan, random); }

TEST(DeclaredProtocols, PassWithEachQuirkAndWithMixes) {
  for (const auto& file :
       std::filesystem::directory_iterator(DRIVECHECK_SOURCE_DIR "/specs/examples")) {
    SCOPED_TRACE(file.path().string());
    const spec::Codec codec(spec::load_drive(file.path().string()));
    std::mt19937 random(static_cast<unsigned>(GTEST_FLAG_GET(random_seed)));
    expect_each_and_mixes_pass(plan_for(codec, codec.drive().line.unit), random);
  }
}

/// A quirk that leaves a kind of fault nothing to show: the bytes are then those of a correct
/// drive.
struct Masking {
  std::string_view quirk;
  std::set<std::string_view> kinds;  ///< Empty for any.
};

const std::vector<Masking> maskings{
    // The cases that it blocks are reported as skipped.
    {"latched-alarm", {}},
    // A read-only value that changes by itself does not show a write.
    {"noisy-feedback", {"read-only-written"}},
    {"restless-bits", {"read-only-written"}},
    // A drive that is found outside its printed range is not held to that range.
    {"odd-factory-values", {"minimum-refused", "maximum-refused", "above-range-accepted"}},
    // It takes no value with the top bit set; it refuses none.
    {"narrower-ranges", {"high-bit-stuck"}},
    {"clamped-values", {"refused-value-stored"}},
    // It turns the fault's answer into a permitted one.
    {"other-refusals", {"bad-address-read", "write-refused"}},
};

std::vector<std::string> without_masks(std::vector<std::string> quirks, const sim::Fault& fault) {
  for (const auto& [quirk, kinds] : maskings) {
    if (kinds.empty() || kinds.contains(fault.kind.name)) std::erase(quirks, quirk);
  }
  return quirks;
}

TEST_P(Quirks, EachFaultIsStillCaughtUnderAMix) {
  const std::vector<std::string> all = sim::quirks_of(codec);
  const std::array mixes{all, mix_of(all, random), mix_of(all, random)};
  std::set<std::vector<std::string>> tried;
  const auto caught = [&](std::vector<std::string> planted, const sim::Fault& fault) {
    // A false alarm would pass for a catch.
    if (tried.insert(planted).second) {
      EXPECT_FALSE(first_finding(plan, planted)) << join(planted, " ");
    }
    planted.push_back(fault.name());
    return first_finding(plan, planted, fault.target).has_value();
  };
  std::size_t count = 0;
  for (const sim::Fault& fault : sim::faults_of(codec)) {
    if (fault.kind.rare || !fault.unobservable.empty()) continue;
    // A trace suffers most from the quirks, so the few faults of the whole drive meet them all.
    const std::vector<std::string> mix =
        without_masks(fault.target.empty() ? all : mixes.at(random() % mixes.size()), fault);
    ++count;
    EXPECT_TRUE(caught(mix, fault) || !caught({}, fault))
        << fault.name() << " with " << join(mix, " ");
  }
  EXPECT_GT(count, 200U);
}

INSTANTIATE_TEST_SUITE_P(EveryDrive, Quirks, testing::ValuesIn(spec::built_in_ids()),
                         [](const auto& drive) { return replace_all(drive.param, "-", "_"); });

}  // namespace
}  // namespace drivecheck::runner
