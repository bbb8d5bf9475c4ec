// The value policy, seen from the drive: what its registers hold after each frame of a whole run.

#include <gmock/gmock.h>

#include "conformance/runner/runner.hpp"
#include "conformance/session/test_rig.hpp"

namespace drivecheck::runner {
namespace {

using policy::Provision;
using spec::Affects;
using testing::HasSubstr;

/// The least and the greatest number that each register has held.
struct WatchedRun {
  WatchedRun(const std::string& id, std::string_view allow, policy::Bench bench,
             const Selection& selection = {}, const std::vector<std::string>& faults = {})
      : rig(id, faults), found(rig.settings()) {
    rig.real = true;
    rig.bench = bench;
    rig.alter = [this](link::Chunk reply) {
      for (const spec::Slot& slot : rig.codec.decode_request(rig.sent.back().bytes).message.slots) {
        if (slot.reg == nullptr || !slot.value || !slot.reg->is_number()) continue;
        const spec::Register& reg = rig.codec.drive().primary(*slot.reg);
        const spec::Int now = rig.peek(reg.name);
        spec::Range& range = held.try_emplace(&reg, spec::Range{now, now}).first->second;
        range = {std::min(range.min, now), std::max(range.max, now)};
        ++writes[&reg];
      }
      return std::vector{std::move(reply)};
    };
    const auto session = rig.open(allow);
    check(*session, plan_for(rig.codec, session->unit()), {.selection = selection, .bench = bench},
          run);
  }

  [[nodiscard]] const results::Case& result(const std::string& id) const {
    return *std::ranges::find(run.cases, id, &results::Case::id);
  }

  TestRig rig;
  std::map<std::string, spec::Value> found;
  std::map<const spec::Register*, spec::Range> held;
  std::map<const spec::Register*, unsigned> writes;
  results::Run run;
};

void expect_within_policy(const spec::Register& reg, spec::Range held, spec::Int found) {
  const spec::Int size = found < 0 ? -found : found;
  const spec::Int step = std::max<spec::Int>(size / 8, 1);
  spec::Range allowed{found - step, found + step};
  switch (reg.affects.value_or(Affects::nothing)) {
    case Affects::current: allowed = {found - size / 8, found}; break;
    case Affects::braking_voltage: allowed.min = found; break;
    case Affects::protection:
    case Affects::record: allowed = {found, found}; break;
    case Affects::gain:
    case Affects::upper_limit:
    case Affects::lower_limit: break;
    default: return;
  }
  // A set-point of current that is found at 0 stays there.
  EXPECT_TRUE(allowed.contains(held.min) && allowed.contains(held.max))
      << reg.name << " held " << to_string(held);
}

TEST(Policy, HoldsOnEveryDriveWithEverythingAllowed) {
  for (const std::string& id : spec::built_in_ids()) {
    SCOPED_TRACE(id);
    const WatchedRun watched(id, "all", {Provision::alone});
    EXPECT_EQ(watched.run.aborted, "");
    std::size_t changed = 0;
    for (const auto& [reg, held] : watched.held) {
      if (reg->stored_at_each_write) {
        EXPECT_LE(watched.writes.at(reg), 50U) << reg->name;
      }
      if (reg->kind != spec::Kind::setting) continue;
      expect_within_policy(*reg, held, std::get<spec::Int>(watched.found.at(reg->name)));
      changed += held.min != held.max ? 1 : 0;
    }
    EXPECT_GT(changed, 5U) << "settings are still tested";
    for (const results::Case& one : watched.run.cases)
      EXPECT_NE(one.verdict, results::Verdict::fail) << one.id << ": " << one.observed;
  }
}

TEST(Policy, ACurrentIsTestedBelowTheValueFoundAndItsBoundsNeedNoMotor) {
  const Selection current{.prefixes = {"registers/PeakCurrent/"}};
  const WatchedRun with_motor("bus-stepper", "power", {}, current);
  EXPECT_EQ(with_motor.result("registers/PeakCurrent/write").verdict, results::Verdict::pass);
  EXPECT_EQ(with_motor.held.begin()->second.max, 2700);
  EXPECT_EQ(with_motor.result("registers/PeakCurrent/bounds").verdict, results::Verdict::skipped);
  EXPECT_THAT(with_motor.result("registers/PeakCurrent/bounds").reason,
              HasSubstr("--bench no-motor"));

  const WatchedRun without("bus-stepper", "power", {Provision::no_motor}, current);
  EXPECT_EQ(without.result("registers/PeakCurrent/bounds").verdict, results::Verdict::pass);
  EXPECT_EQ(to_string(without.held.begin()->second), "1..5600");
}

TEST(Policy, ACaseThatLostSomeValuesSaysSo) {
  const WatchedRun watched("bus-stepper", "write", {}, {.ids = {"registers/HomingSpeed/bounds"}});
  const results::Case& bounds = watched.run.cases.at(0);
  EXPECT_EQ(bounds.verdict, results::Verdict::pass);
  EXPECT_THAT(bounds.reason, HasSubstr("narrowed; the rest needs --bench free-shaft"));
  EXPECT_LE(watched.held.begin()->second.max, 1600) << "a turn a second";
}

}  // namespace
}  // namespace drivecheck::runner
