// Reads that are spared must not cost a restored value, or let the motor start too fast.

#include <gmock/gmock.h>

#include "conformance/session/test_rig.hpp"

namespace drivecheck::runner {
namespace {

/// Changes the drive behind the session's back.
void meddle(TestRig& rig, std::string_view means) {
  rig.drive.send(rig.codec.encode(spec::parse_request(rig.codec, Unit{1}, means)));
  while (rig.drive.receive(rig.drive.now() + std::chrono::milliseconds(20))) continue;
}

TEST(LastReads, AReadOfTheOriginalDoesNotOutliveALaterWrite) {
  TestRig rig("bus-stepper");
  const std::int64_t found = rig.peek("FilterTime");
  const auto session = rig.connect("all");
  session->read(rig.reg("FilterTime"));
  session->write(rig.reg("FilterTime"), spec::Int{5});
  session->note_put_back(rig.reg("FilterTime"));
  EXPECT_TRUE(session->restore(Trust::reads).complete);
  EXPECT_EQ(rig.peek("FilterTime"), found);
}

TEST(LastReads, AValueThatWasPutBackIsReadAgainAfterAFindingAndAtTheEnd) {
  for (const bool at_end : {false, true}) {
    TestRig rig("bus-stepper");
    const spec::Register& reg = rig.reg("FilterTime");
    const std::int64_t found = rig.peek("FilterTime");
    const auto session = rig.connect("all");
    session->write(reg, spec::Int{found});
    session->read(reg);
    session->note_put_back(reg);
    meddle(rig, "write FilterTime=5");
    if (at_end) {
      const std::size_t sent = rig.sent.size();
      session->restore(Trust::reads);
      EXPECT_EQ(rig.sent.size(), sent);
    }
    EXPECT_TRUE((at_end ? session->finish() : session->restore(Trust::none)).complete);
    EXPECT_EQ(rig.peek("FilterTime"), found);
  }
}

TEST(LastReads, TheSpeedIsReadAnewBeforeTheMotorStarts) {
  TestRig rig("bus-stepper");
  rig.real = true;
  rig.set_up({"write SpeedLow=100"});
  const auto session = rig.connect("all");
  const Bytes start =
      rig.codec.encode(spec::parse_request(rig.codec, Unit{1}, "write MotionCommand=1"));
  ASSERT_FALSE(session->objection(start)) << session->objection(start)->text();
  meddle(rig, "write SpeedLow=60000");
  session->read(rig.reg("PeakCurrent"));
  EXPECT_TRUE(session->objection(start));
}

}  // namespace
}  // namespace drivecheck::runner
