#include "conformance/session/hazard.hpp"

#include <gtest/gtest.h>

#include <random>

#include "conformance/session/test_rig.hpp"
#include "conformance/sim/faults.hpp"

namespace drivecheck::runner {
namespace {

/// Frames by the hex of their body, and the gate's word on them.
class Judge {
 public:
  explicit Judge(std::string_view id, spec::Framing framing = spec::Framing::rtu)
      : codec(spec::load_drive(id), {.framing = framing}) {}

  [[nodiscard]] Bytes frame(std::string_view body) const { return codec.seal(parse_hex(body)); }
  [[nodiscard]] std::string of(ByteView bytes, std::size_t split_at = 0) const {
    const Hazard hazard = classify(codec, Unit{1}, bytes, split_at);
    return hazard.forbidden.empty() ? classes_text(hazard.classes) : "never";
  }
  [[nodiscard]] std::string sealed(std::string_view body) const { return of(frame(body)); }
  [[nodiscard]] std::string text(std::string_view characters) const {
    return of(as_bytes(characters));
  }

  spec::Codec codec;
};

Bytes then(Bytes first, const Bytes& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

TEST(Gate, GivesAWriteTheClassesOfItsRegisterAndValue) {
  const Judge stepper("bus-stepper");
  EXPECT_EQ(stepper.sealed("01 03 00 46 00 01"), "read");
  EXPECT_EQ(stepper.sealed("01 06 00 0A 00 64"), "write");
  EXPECT_EQ(stepper.sealed("01 06 00 00 03 E8"), "power");
  EXPECT_EQ(stepper.sealed("01 06 00 46 00 03"), "motion");
  EXPECT_EQ(stepper.sealed("01 06 00 5A 00 01"), "persist");
  EXPECT_EQ(stepper.sealed("01 06 00 12 00 C0"), "comms");
  EXPECT_EQ(stepper.sealed("01 10 00 45 00 02 04 00 00 00 03"), "write,motion");
  EXPECT_EQ(Judge("agemotion").sealed("01 06 00 00 00 01"), "motion,persist");
}

TEST(Gate, TakesAnUnlistedValueForAnyListedOne) {
  const Judge fdk("fdk-single");
  EXPECT_EQ(fdk.sealed("01 06 10 12 00 01"), "motion");
  EXPECT_EQ(fdk.sealed("01 06 10 12 01 03"), "motion,comms");
  const Judge iss("iss-r");
  EXPECT_TRUE(classify(iss.codec, Unit{1}, iss.frame("01 06 20 0A 00 05"))
                  .effects.has(spec::Effect::factory_reset));
}

TEST(Gate, NeedsAllForWhatTheSpecDoesNotClassify) {
  const Judge stepper("bus-stepper");
  EXPECT_EQ(stepper.sealed("01 03 40 00 00 01"), "read");
  EXPECT_EQ(stepper.sealed("01 06 40 00 00 00"), "all");
  EXPECT_EQ(stepper.sealed("01 06 00 30 00 00"), "all") << "a read-only register";
  EXPECT_EQ(stepper.sealed("01 10 00 0A 00 02 04 00 64 00 00"), "all") << "it runs past the table";
  const spec::Codec bare(spec::load_text(
      R"(<spec format="1"><manual title="T"/><drive id="t" name="T"/><line/><modbus/>)"
      R"(<registers><register name="A" address="0" access="rw"/></registers></spec>)",
      "t.xml"));
  EXPECT_EQ(classes_text(classify(bare, Unit{1}, stepper.frame("01 06 00 00 00 01")).classes),
            "all");
}

TEST(Gate, JudgesAMalformedWriteAsIfItWereExecuted) {
  const Judge stepper("bus-stepper");
  EXPECT_EQ(stepper.of(parse_hex("01 06 00 46 00 03 00 00")), "motion") << "bad CRC";
  EXPECT_EQ(stepper.of(parse_hex("01 06 00 46")), "motion") << "cut short";
  EXPECT_EQ(stepper.of(parse_hex("01 06 00")), "all") << "cut inside the address";
  EXPECT_EQ(stepper.sealed("01 86 00 46 00 03"), "motion") << "error flag";
  EXPECT_EQ(stepper.sealed("01 10 00 46 00 00 00"), "motion") << "no words";
  // Register 69 is an ordinary one, and 70 starts the motor.
  EXPECT_EQ(stepper.sealed("01 10 00 45 00 01 02 00 00"), "write");
  EXPECT_EQ(stepper.sealed("01 10 00 45 00 02 02 00 00"), "write,motion") << "by the quantity";
  EXPECT_EQ(stepper.sealed("01 10 00 45 00 01 04 00 00"), "write,motion") << "by the byte count";
  EXPECT_EQ(stepper.sealed("01 10 00 45 00 01 02 00 00 00 03"), "write,motion") << "by the length";
}

TEST(Gate, FindsAWriteWhereverItStarts) {
  const Judge stepper("bus-stepper");
  const Bytes read = stepper.frame("01 03 00 00 00 01");
  const Bytes run = stepper.frame("01 06 00 46 00 03");
  const auto moves = [&](const Bytes& bytes, std::size_t split_at = 0) {
    return classify(stepper.codec, Unit{1}, bytes, split_at).classes.has(spec::SafetyClass::motion);
  };
  EXPECT_EQ(stepper.of(then(read, read)), "read");
  EXPECT_EQ(stepper.of(then(read, run)), "motion");
  EXPECT_TRUE(moves(then(read, parse_hex("01 06 00 46 00 03 00 00"))));
  EXPECT_TRUE(moves(then(parse_hex("01 03 00 00 00 01 00 00"), run)));
  EXPECT_TRUE(moves(then(parse_hex("01 03 00"), run)));
  EXPECT_TRUE(moves(then(parse_hex("FF"), run)));
  // The end of this read is the start of a write, once a pause makes it a frame.
  const Bytes hiding = stepper.frame("01 03 01 06 00 46");
  EXPECT_FALSE(moves(hiding));
  EXPECT_TRUE(moves(hiding, 2));
}

TEST(Gate, JoinsALoneByteToTheNextFrame) {
  TestRig rig("bus-stepper");
  const auto session = rig.connect();
  session->exchange({.bytes = {0x01}, .await = Await::silence});
  // By itself this would be a read for unit 6.
  const Bytes write = rig.codec.seal(parse_hex("01 06 03 00 00 01"));
  EXPECT_THROW(session->exchange({.bytes = Bytes(write.begin() + 1, write.end())}), Refused);
}

TEST(Gate, NoCutLetsAWriteThroughInTwoTransmissions) {
  for (const spec::Framing framing : {spec::Framing::rtu, spec::Framing::ascii}) {
    const Judge fdk("fdk-single", framing);
    const Bytes stream = then(parse_hex("FF FF"), fdk.frame("01 06 12 B0 00 64"));
    for (std::size_t cut = 3; cut + 2 < stream.size(); ++cut) {
      Leftover leftover;
      leftover.add(ByteView(stream).first(cut));
      const Hazard hazard = leftover.joined_to(fdk.codec, Unit{1}, ByteView(stream).subspan(cut));
      EXPECT_EQ(classes_text(hazard.classes), "motion") << cut;
      EXPECT_TRUE(
          leftover.joined_to(fdk.codec, Unit{1}, fdk.frame("01 03 12 B0 00 01")).classes.empty())
          << cut;
    }
  }
}

TEST(Gate, RemembersAnUnfinishedFrameUntilTheDriveAnswersASoundOne) {
  TestRig rig(Judge("fdk-single", spec::Framing::ascii).codec);
  const auto session = rig.connect();
  const auto send = [&](std::string_view text) {
    const ByteView bytes = as_bytes(text);
    session->exchange({.bytes = Bytes(bytes.begin(), bytes.end()), .await = Await::silence});
  };
  send(":01");
  send("0");
  EXPECT_THROW(send("613000001E5\r\n"), Refused);
  EXPECT_TRUE(session->alive());
  EXPECT_NO_THROW(send("613000001E5\r\n"));
}

TEST(Gate, FindsAWriteInDamagedText) {
  const Judge fdk("fdk-single", spec::Framing::ascii);
  EXPECT_EQ(fdk.text(":010312B0000139\r\n"), "read");
  EXPECT_EQ(fdk.text("010312B0000139\r\n"), "read");
  for (const char* write : {":010612B00064D3\r\n", ":010612b00064d3\r\n", ":010612B0006400\r\n",
                            ":010612B00064", "010612B00064D3\r\n", ";010612B00064D3\r\n",
                            ":0103:010612B00064D3\r\n", ":010312B0000139\r\n010612B00064D3\r\n"}) {
    EXPECT_EQ(fdk.text(write), "motion") << write;
  }
  EXPECT_EQ(fdk.text("8010612B00064D3\r\n"), "all")
      << "a digit for the colon, or one digit too many";
  EXPECT_EQ(fdk.text(":01G612B00064D3\r\n"), "all");
  // The drive may listen for both framings.
  EXPECT_EQ(fdk.of(parse_hex("01 06 12 B0 00 64 8C BE")), "motion");
  EXPECT_TRUE(classify(Judge("fdk-single").codec, Unit{1}, as_bytes(":010612B00064D3\r\n"))
                  .classes.has(spec::SafetyClass::motion));
}

TEST(Gate, CallsACodeUnknownOnlyIfNobodyKnowsIt) {
  const Judge stepper("bus-stepper");
  for (const char* body :
       {"01 05 00 00 FF 00", "01 0F 00 00 00 01 01 01", "01 16 00 00 00 00 00 00", "01 17 00 00",
        "01 08 00 01 00 00", "01 41 00 00", "01 64 00 00", "01 7D 00 00", "01 30 00 46 00 03"}) {
    EXPECT_EQ(stepper.sealed(body), "all") << body;
  }
  EXPECT_EQ(stepper.sealed("01 30 00 00 00 00"), "read");
  EXPECT_EQ(stepper.sealed("01 08 00 04 00 00"), "never");

  // The M4505 lacks 0x4E, which is homing on one model and a move on another.
  const Judge shuoke("shuoke-m4505");
  EXPECT_EQ(shuoke.sealed("01 4E 00"), "all");
  const std::vector<std::uint8_t> codes = spec::unknown_codes(shuoke.codec.drive());
  ASSERT_FALSE(codes.empty());
  for (const spec::Codec& codec : every_codec()) {
    for (const std::uint8_t code : codes) EXPECT_EQ(codec.drive().command_with(code), nullptr);
  }
}

TEST(Gate, KnowsWhatOtherDrivesWouldActOn) {
  const Judge fdk("fdk-single");
  EXPECT_EQ(fdk.sealed("00 06 12 B0 00 64"), "motion,broadcast");
  EXPECT_EQ(fdk.sealed("FF 06 12 B0 00 64"), "motion,broadcast");
  EXPECT_EQ(fdk.sealed("02 06 12 B0 00 64"), "motion,broadcast");
  EXPECT_EQ(fdk.sealed("02 30 00 00"), "broadcast");
  EXPECT_EQ(fdk.sealed("00 03 12 B0 00 01"), "broadcast");
  EXPECT_EQ(fdk.sealed("02 03 12 B0 00 01"), "read");
  const Judge shuoke("shuoke-m4505s");
  EXPECT_EQ(shuoke.sealed("FF 3C 00"), "motion,broadcast") << "under the other reading";
  EXPECT_EQ(shuoke.sealed("01 4C 05 01 02 03 04 05"), "comms,broadcast") << "relayed to CAN";
}

TEST(Gate, KnowsCommandsInEveryFraming) {
  for (const auto framing : {spec::Framing::rtu, spec::Framing::ascii, spec::Framing::can}) {
    const Judge shuoke("shuoke-m4505s", framing);
    SCOPED_TRACE(to_word(framing));
    EXPECT_EQ(shuoke.sealed("01 26 00"), "read");
    EXPECT_EQ(shuoke.sealed("01 25 04 00 00 00 64"), "write");
    EXPECT_EQ(shuoke.sealed("01 33 04 00 00 00 64"), "motion");
    EXPECT_EQ(shuoke.sealed("01 33 00"), "motion");
    EXPECT_EQ(shuoke.sealed("01 B3 04 00 00 00 64"), "motion");
    EXPECT_EQ(shuoke.sealed("01 22 01 02"), "comms");
  }
  const Judge can("shuoke-m4505s", spec::Framing::can);
  EXPECT_EQ(can.of(parse_hex("01 33")), "motion");
  EXPECT_EQ(can.of(parse_hex("01")), "all");

  const Judge plc("shuoke-m4505s", spec::Framing::plc);
  EXPECT_EQ(plc.sealed("01 03 00 26 00 02"), "read");
  EXPECT_EQ(plc.sealed("01 10 00 33 00 02 04 00 00 00 64"), "motion");
  EXPECT_EQ(plc.sealed("01 03 00 33 00 02"), "motion") << "a read of a command's address";
  EXPECT_EQ(plc.sealed("01 03 01 33 00 02"), "motion") << "by the low byte";
  EXPECT_EQ(plc.sealed("01 10 00 26 00 02 04 00 00 00 64"), "write");
  EXPECT_EQ(plc.sealed("01 10 40 00 00 02 04 00 00 00 00"), "all");
  EXPECT_EQ(plc.sealed("01 33 04 00 00 00 64"), "motion") << "the drive takes RTU commands as well";
}

Bytes mutated(const spec::Codec& codec, const std::vector<Bytes>& seeds, std::mt19937& random) {
  Bytes bytes = seeds[random() % seeds.size()];
  const bool reseal = random() % 2 == 0;
  if (reseal) bytes = codec.body_of(bytes);
  for (auto edits = random() % 3; edits > 0; --edits) {
    const auto at = bytes.begin() + static_cast<std::ptrdiff_t>(random() % bytes.size());
    switch (random() % 4) {
      case 0: *at ^= static_cast<std::uint8_t>(1U << random() % 8); break;
      case 1: bytes.insert(at, static_cast<std::uint8_t>(random())); break;
      case 2: bytes.erase(at + 1, bytes.end()); break;
      default: bytes = then(bytes, seeds[random() % seeds.size()]);
    }
  }
  return reseal ? codec.seal(bytes) : bytes;
}

std::vector<Bytes> seeds_of(const spec::Codec& codec) {
  std::vector<Bytes> seeds;
  for (const spec::Register& reg : codec.drive().registers) {
    if (!codec.drive().modbus || reg.kind == spec::Kind::reserved) continue;
    seeds.push_back(codec.encode(codec.read(Unit{1}, reg)));
    if (reg.writable())
      seeds.push_back(codec.encode(codec.write(Unit{1}, reg, spec::boundary_values(reg).back())));
  }
  for (const spec::Command& command : codec.drive().commands) {
    if (!command.framings.has(codec.dialect().framing)) continue;
    seeds.push_back(
        codec.encode(codec.command(Unit{1}, command, spec::boundary_arguments(command))));
  }
  return seeds;
}

// The simulator is the judge here: it runs firmware that checks neither CRC, length nor address.
TEST(Gate, LetsNothingPassAsAReadThatCarelessFirmwareWouldActOn) {
  for (const spec::Codec& codec : every_codec()) {
    std::vector<std::string> faults;
    for (const sim::Fault& fault : sim::faults_of(codec)) {
      for (const char* kind : {"check-unverified", "other-unit-obeyed", "byte-count-unverified",
                               "length-unverified"}) {
        if (fault.kind.name == kind) faults.push_back(fault.name());
      }
    }
    ASSERT_FALSE(faults.empty());
    const sim::Config config{
        .dialect = codec.dialect(), .faults = faults, .character_timing = false};
    sim::Simulator careless(codec.shared_drive(), config);
    const sim::Simulator untouched(codec.shared_drive(), config);
    const std::vector<Bytes> seeds = seeds_of(codec);
    std::mt19937 random(1);
    Time now{};
    int passed = 0;
    for (int i = 0; i < 2000; ++i) {
      const Bytes bytes = mutated(codec, seeds, random);
      if (!classify(codec, Unit{1}, bytes).classes.empty()) continue;
      ++passed;
      careless.receive(bytes, now += std::chrono::seconds(2));
      careless.advance(now += std::chrono::seconds(1));
    }
    EXPECT_GT(passed, 200) << name_of(codec);
    EXPECT_FALSE(careless.has_moved()) << name_of(codec);
    for (const spec::Register& reg : codec.drive().registers) {
      EXPECT_TRUE(careless.peek(reg) == untouched.peek(reg)) << name_of(codec) << " " << reg.name;
    }
  }
}

TEST(Gate, SendsNothingThatItRefuses) {
  TestRig rig("bus-stepper");
  const auto session = rig.connect("write,power");
  rig.sent.clear();
  for (const char* means :
       {"write MotionCommand=3", "write Save=1", "write BaudRate=192", "write @0x4000=0"}) {
    EXPECT_THROW(TestRig::ask(*session, means), Refused) << means;
  }
  EXPECT_TRUE(rig.sent.empty());
  EXPECT_THROW(
      rig.connect("all")->exchange({.bytes = rig.codec.seal(parse_hex("01 08 00 04 00 00"))}),
      Refused);
  EXPECT_EQ(rig.times_sent("01 08"), 0);
}

TEST(Gate, NeedsAllForWhatCannotBeUndone) {
  const char* const named = "write,motion,power,persist,comms,broadcast";
  TestRig shuoke("shuoke-m4505s");
  EXPECT_THROW(TestRig::ask(*shuoke.connect(named), "command SetSpeedStep 5"), Refused);
  EXPECT_THROW(TestRig::ask(*shuoke.connect(named), "command FactoryReset"), Refused);
  EXPECT_TRUE(TestRig::ask(*shuoke.connect("all"), "command SetSpeedStep 5").ok());

  // With this base, 0x61 is the last address, and its getter 0x62 has none.
  TestRig mapped(spec::Codec(spec::load_drive("shuoke-m6505"),
                             {.framing = spec::Framing::plc, .plc_base = 0xFF9E}));
  EXPECT_THROW(TestRig::ask(*mapped.open(named), "command SetGearDenominator 5"), Refused);

  TestRig age("agemotion");
  EXPECT_THROW(TestRig::ask(*age.connect(named), "write BusAddress=0"), Refused);
  EXPECT_THROW(age.connect(named)->exchange({.bytes = parse_hex("01 06 00 61")}), Refused);
  EXPECT_EQ(age.times_sent("01 06"), 0);
}

// AgeMotion 4.4.1: one reset in 20 s, and ten a day.
TEST(Gate, KeepsRateLimitsAcrossRuns) {
  TestRig rig("agemotion");
  rig.use_disk();
  const Bytes reset = rig.codec.seal(parse_hex("01 06 00 00 00 01"));
  EXPECT_THROW(rig.connect("all")->exchange({.bytes = then(reset, reset)}), Refused);
  const auto run = [&] { rig.connect("all")->exchange({.bytes = reset, .await = Await::silence}); };
  for (int i = 0; i < 9; ++i) run();
  EXPECT_THROW(run(), Refused);
  std::erase_if(rig.sent, [&](const link::Chunk& each) { return each.bytes != reset; });
  ASSERT_EQ(rig.sent.size(), 9U) << "one is held back for saving the restored values";
  for (std::size_t i = 1; i < rig.sent.size(); ++i) {
    EXPECT_GE(rig.sent[i].time - rig.sent[i - 1].time, std::chrono::seconds(20));
  }
}

}  // namespace
}  // namespace drivecheck::runner
