// A write that changes a register far from it is found, and named.

#include <gmock/gmock.h>

#include "conformance/runner/runner.hpp"
#include "conformance/session/test_rig.hpp"

namespace drivecheck::runner {
namespace {

using results::Verdict;
using testing::ElementsAre;
using testing::HasSubstr;

struct Spill {
  std::string culprit;
  std::string victim;
  bool copies = false;  ///< Otherwise the victim always gets 7.
  std::string found_by;
};

void PrintTo(const Spill& spill, std::ostream* out) {
  *out << spill.culprit << " to " << spill.victim;
}

std::vector<results::Case> findings_with(const Spill& spill, const std::string& only) {
  TestRig rig("iss-r");
  rig.reaches = [&](ByteView frame) {
    const spec::Request request = rig.codec.decode_request(frame).message;
    if (request.operation != spec::Operation::write ||
        request.slots.at(0).reg != &rig.reg(spill.culprit))
      return true;
    const spec::Value value =
        spill.copies ? request.slots[0].value.value() : spec::Value{spec::Int{7}};
    rig.drive.send(rig.codec.encode(rig.codec.write(Unit{1}, rig.reg(spill.victim), value)));
    while (rig.drive.receive(rig.drive.now() + std::chrono::milliseconds(20))) continue;
    return true;
  };
  const auto session = rig.open("write,motion,power");
  results::Run run;
  check(*session, plan_for(rig.codec, Unit{1}), {.selection = {.prefixes = {only}}}, run);
  EXPECT_EQ(run.aborted, "");
  std::erase_if(run.cases, [](const results::Case& one) {
    return one.verdict != Verdict::fail && one.verdict != Verdict::warn;
  });
  return run.cases;
}

class Isolation : public testing::TestWithParam<Spill> {};

TEST_P(Isolation, NamesTheWriteInTheCaseOfItsClass) {
  const Spill& spill = GetParam();
  for (const std::string& only :
       {std::string("registers/"), std::string("registers/isolation/"), spill.found_by}) {
    SCOPED_TRACE(only);
    const std::vector<results::Case> findings = findings_with(spill, only);
    ASSERT_THAT(findings, ElementsAre(testing::Field(&results::Case::id, spill.found_by)));
    EXPECT_EQ(findings[0].verdict, Verdict::fail);
    EXPECT_THAT(findings[0].expected, HasSubstr("after a write to " + spill.culprit));
    EXPECT_THAT(findings[0].observed, HasSubstr(spill.victim));
  }
}

INSTANTIATE_TEST_SUITE_P(
    FarWrites, Isolation,
    testing::Values(Spill{"Segment2Pause", "Segment9Pause", true, "registers/isolation/write"},
                    Spill{"Segment9Pause", "Segment2Pause", true, "registers/isolation/write"},
                    Spill{"Segment9Pause", "Segment2Pause", false, "registers/isolation/write"},
                    Spill{"Segment2Pause", "Segment9Speed", false, "registers/isolation/write"},
                    Spill{"Segment9Speed", "Segment2Pause", true, "registers/isolation/motion"},
                    Spill{"IdleSpeedKp", "Segment9Speed", true, "registers/isolation/power"}));

}  // namespace
}  // namespace drivecheck::runner
