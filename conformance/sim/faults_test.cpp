#include "conformance/sim/faults.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <set>

#include "conformance/sim/test_bench.hpp"

namespace drivecheck::sim {
namespace {

std::string why_unobservable(const std::string& drive, const std::string& name) {
  const std::vector<Fault> faults = faults_of(spec::Codec(spec::load_drive(drive)));
  const auto found = std::ranges::find(faults, name, &Fault::name);
  return found == faults.end() ? "no such fault" : found->unobservable;
}

TEST(Faults, EveryKindHasItsOwnNameAndFitsADrive) {
  std::set<std::string_view> fitting;
  std::vector<std::string> drives = spec::built_in_ids();
  drives.emplace_back(DRIVECHECK_SOURCE_DIR "/specs/examples/feetech.xml");
  drives.emplace_back(DRIVECHECK_SOURCE_DIR "/specs/examples/odrive-can.xml");
  for (const std::string& id : drives) {
    for (const Fault& fault : faults_of(spec::Codec(spec::load_drive(id))))
      fitting.insert(fault.kind.name);
  }
  for (const FaultSummary& kind : fault_kinds())
    EXPECT_EQ(fitting.erase(kind.name), 1U) << kind.name;
  EXPECT_GE(std::ranges::count(fault_kinds(), false, &FaultSummary::rare), 30);
}

TEST(Faults, ATargetedFaultLeavesOtherRegistersAlone) {
  const spec::DrivePtr drive = spec::load_drive("iss-r");
  TestBench one(drive, {.faults = {"high-word-lost:Segment2Distance"}});
  TestBench all(drive, {.faults = {"high-word-lost"}});
  for (TestBench* bench : {&one, &all}) {
    bench->ask("write Segment1Distance=0x12345");
    bench->ask("write Segment2Distance=0x12345");
    EXPECT_EQ(bench->read("Segment2Distance"), 0x2345);
  }
  EXPECT_EQ(one.read("Segment1Distance"), 0x12345);
  EXPECT_EQ(all.read("Segment1Distance"), 0x2345);
}

TEST(Faults, ObservabilityFollowsFromTheSpec) {
  // ISS-R's manual promises an error for a value out of range, and AgeMotion's does not.
  EXPECT_EQ(why_unobservable("iss-r", "above-range-accepted:PositionSegmentCount"), "");
  EXPECT_EQ(why_unobservable("agemotion", "above-range-accepted:VelSet"),
            "the manual lets such a request pass");
}

TEST(Faults, ARareFaultNeedsItsValueOrSequence) {
  TestBench bench(spec::load_drive("bus-stepper"), {.faults = {"value-corrupted", "rewrite-lost"}});
  bench.ask("write PeakCurrent=0x17C");
  EXPECT_EQ(bench.read("PeakCurrent"), 0x17C);
  bench.ask("write PeakCurrent=0x17D");
  EXPECT_EQ(bench.read("PeakCurrent"), 0x15D);
  bench.ask("write PeakCurrent=1000");
  bench.ask("write HomingSpeed=1");
  bench.ask("write PeakCurrent=2000");
  EXPECT_EQ(bench.read("PeakCurrent"), 1000);
}

TEST(Faults, AnUnknownOrUnfitFaultIsRefused) {
  const spec::DrivePtr drive = spec::load_drive("bus-stepper");
  for (const char* fault : {"high-word-lots", "missing:Nothing", "high-word-lost:PeakCurrent",
                            "crc-swapped:PeakCurrent"}) {
    EXPECT_THROW(Simulator(drive, {.faults = {fault}}), InputError) << fault;
  }
}

}  // namespace
}  // namespace drivecheck::sim
