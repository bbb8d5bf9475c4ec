#include <gtest/gtest.h>

#include <random>

#include "codecs/spec/codec_samples.hpp"
#include "codecs/support/text.hpp"

namespace drivecheck::spec::samples {
namespace {

template <typename Message>
std::string conditions_in(const Decoded<Message>& decoded) {
  std::vector<std::string> words;
  words.reserve(decoded.violations.size());
  for (const Violation& violation : decoded.violations) {
    words.push_back(std::string(to_word(violation.condition)) + (violation.doubtful ? "?" : ""));
  }
  return join(words, " ");
}

std::string labelled(const std::vector<Label>& labels) {
  std::string text;
  for (const Label& label : labels) text += label.name + ":" + std::to_string(label.size) + " ";
  return std::string(trim(text));
}

TEST(Codec, MatchesTheBusSteppersPrintedExchange) {
  const Codec codec(register_drive());
  const Request request = request_of(codec, "read Current");
  EXPECT_EQ(to_hex(codec.encode(request)), "01 03 00 00 00 01 84 0A");
  const Reply reply = parse_reply(codec, request, "Current=2.7A");
  EXPECT_EQ(to_hex(codec.encode(request, reply)), "01 03 02 0A 8C BF 41");
  EXPECT_EQ(codec.decode_reply(parse_hex("01 03 02 0A 8C BF 41"), request).message, reply);
}

TEST(Codec, LaysOutRegisters) {
  const Codec high(register_drive());
  EXPECT_EQ(body_for(high, "write Distance=0x11223344"), "01 10 00 02 00 02 04 11 22 33 44");
  EXPECT_EQ(body_for(high, "write Distance=-2", {.words = 1}), "01 06 00 02 FF FE");
  EXPECT_EQ(body_for(high, "write Goal=-2"), "01 10 00 08 00 02 04 FF FE FF FF");
  EXPECT_EQ(body_for(high, "write Model=abc"), "01 10 00 0A 00 02 04 00 63 62 61");
  EXPECT_EQ(body_for(high, "write Direction=Reverse Current=1"),
            "01 10 00 00 00 02 04 00 01 00 03");
  EXPECT_EQ(body_for(high, "write @0x100:u32=5"), "01 10 01 00 00 02 04 00 00 00 05");
  const Codec low(register_drive(R"(word-order="low-first" functions="0x03 0x04 0x10")"));
  EXPECT_EQ(body_for(low, "write Total=0x1122334455667788"),
            "01 10 00 10 00 04 08 77 88 55 66 33 44 11 22");
  EXPECT_EQ(body_for(low, "write Current=1"), "01 10 00 00 00 01 02 00 01");
  EXPECT_EQ(body_for(low, "read Current"), "01 04 00 00 00 01");
  EXPECT_EQ(body_for(low, "read Distance"), "01 03 00 02 00 02");
}

TEST(Codec, AParameterTakesOneAddress) {
  const Codec codec(register_drive(R"(addressing="parameter")"));
  EXPECT_EQ(describe(codec.drive(), decode_body(codec, "01 03 00 02 00 04").message),
            "read Distance, @0x0003, Status");
}

TEST(Codec, NamesWhatIsWrongWithAModbusRequest) {
  const Codec codec(register_drive());
  const std::vector<std::pair<std::string, std::string>> table{
      {"01 03 00 00 00 05", ""},
      {"01 41", "function"},
      {"00 03 00 00 00 01", "broadcast"},
      {"01 03 00 00 00 00", "quantity"},
      {"01 03 00 00 00 7E", "quantity address"},
      {"01 03 00 0C 00 01", "address"},
      {"01 03 00 03 00 01", "quantity?"},
      {"01 03 00 00 00 01 00", "format"},
      {"01 10 00 00 00 01 04 00 01 00 00", "format"},
      {"01 06 00 04 00 00", "read-only"},
      {"01 06 00 00 15 E1", "range"},
      {"01 06 00 01 00 01", "range"},
      {"01 06 00 08 00 01", "quantity"},
      {"01 06 00 09 00 01", "quantity"}};
  for (const auto& [body, conditions] : table)
    EXPECT_EQ(conditions_in(decode_body(codec, body)), conditions) << body;
  const Codec one(register_drive(R"(span="one")"));
  EXPECT_EQ(conditions_in(decode_body(one, "01 03 00 00 00 02")), "quantity");
  EXPECT_EQ(conditions_in(decode_body(one, "01 03 00 02 00 01")), "");
}

TEST(Codec, TellsDamageApart) {
  const Codec codec(register_drive());
  const auto first = [&](std::string_view hex) {
    return codec.decode_request(parse_hex(hex)).violations.at(0).message;
  };
  EXPECT_EQ(first("01 03 00 00 00 01 0A 84"),
            "the CRC is 0A 84, but should be 84 0A: its bytes are swapped");
  EXPECT_EQ(first("01 03 00 00 00 01 84"), "the frame stops after 7 of 8 bytes");
  EXPECT_EQ(first("01 03 00 00 00 01 84 0A 00"), "it has 7 bytes before its check, not 6");
  // The gate must still see what a damaged write would do.
  EXPECT_EQ(describe(codec.drive(), codec.decode_request(parse_hex("01 06 00 01 00 03")).message),
            "write Direction = 3 (Reverse)");
}

TEST(Codec, NamesWhatIsWrongWithAReply) {
  const Codec codec(register_drive());
  const auto wrong = [&](std::string_view request, std::string_view body) {
    return conditions_in(
        codec.decode_reply(codec.seal(parse_hex(body)), request_of(codec, request)));
  };
  EXPECT_EQ(wrong("read Current", "02 03 02 00 01"), "address");
  EXPECT_EQ(wrong("read Current", "01 04 02 00 01"), "function");
  EXPECT_EQ(wrong("read Current", "01 03 04 00 01 00 02"), "format");
  EXPECT_EQ(wrong("read Current", "01 83 02"), "");
  EXPECT_EQ(wrong("write Current=5", "01 06 00 00 00 06"), "format");
  EXPECT_EQ(wrong("write Current=5", "01 06 00 01 00 05"), "address");
  EXPECT_EQ(wrong("write Distance=5", "01 10 00 02 00 01"), "quantity");
}

TEST(Codec, RefusesRatherThanTruncates) {
  const Codec codec(register_drive());
  const auto why = [&](std::string_view text) {
    return refusal([&] { codec.check(request_of(codec, text)); });
  };
  EXPECT_EQ(why("write Current=5601"), "Current: 5601 is outside 1..5600");
  EXPECT_EQ(why("write Current=99999"), "Current: 99999 is outside 1..5600");
  EXPECT_EQ(why("write Current=-1"), "Current: -1 is outside 1..5600");
  EXPECT_EQ(why("write Steps=65536"), "Steps: 65536 is outside 0..65535");
  EXPECT_EQ(why("write Status=1"), "Status is read-only");
  EXPECT_EQ(why("write GoalLow=1"), "GoalLow must be written together with GoalHigh");
  EXPECT_EQ(why("write Control=1"), "Control: the bits 0x0001 are reserved and must be 0");
  EXPECT_EQ(why("read Current Status"),
            "Status does not follow Current, so one request cannot reach both");
}

TEST(Codec, CarriesOneCommandInFourFramings) {
  const DrivePtr drive = command_drive();
  const auto frame = [&](Dialect dialect) {
    const Codec codec(drive, dialect);
    return codec.encode(request_of(codec, "write Speed=0x010203"));
  };
  EXPECT_EQ(to_hex(frame({Framing::rtu})).substr(0, 20), "01 25 04 00 01 02 03");
  EXPECT_EQ(as_text(frame({Framing::ascii})), ":0125040001020330\r\n");
  EXPECT_EQ(to_hex(frame({Framing::can})), "01 25 04 00 01 02 03 00");
  EXPECT_EQ(to_hex(frame({.framing = Framing::plc, .plc_base = 0x100})).substr(0, 32),
            "01 10 01 25 00 02 04 00 01 02 03");
  EXPECT_EQ(frame({.fixed_length = true}).size(), 10U);
  const Codec other(command_drive(R"(length="with-check" byte-order="low-first")"));
  EXPECT_EQ(body_for(other, "command Move Steps=0x010203 Forward=1"), "01 32 06 01 03 02 01");
}

TEST(Codec, NamesWhatIsWrongWithACommand) {
  const Codec codec(command_drive());
  const std::vector<std::pair<std::string, std::string>> table{
      {"01 59 00", ""},          {"01 59 04 00 00 00 01", ""},      {"01 26 00 00 00 00 00 00", ""},
      {"01 59 01 00", "format"}, {"01 26 00 00", "format format"},  {"01 7F 00", "function"},
      {"00 26 00", "broadcast"}, {"01 25 04 00 01 86 A1", "range"}, {"01 25 00", "format"}};
  for (const auto& [body, conditions] : table)
    EXPECT_EQ(conditions_in(decode_body(codec, body)), conditions) << body;
  EXPECT_EQ(conditions_in(codec.decode_request(parse_hex("01 20 00 00 00"))), "");
  EXPECT_EQ(conditions_in(codec.decode_request(parse_hex("01 26 00 00 00"))), "check");
  EXPECT_EQ(codec.implied_request(codec.seal(parse_hex("01 41 04 00 00 00 01"))).command->name,
            "GetSpeed");
}

TEST(Codec, AWriteToAMappedQueryIsNotARead) {
  const Codec codec(command_drive(), {Framing::plc});
  const Request request = decode_body(codec, "01 10 00 26 00 02 04 00 00 00 01").message;
  EXPECT_TRUE(action_of(codec.drive(), request).classes.has(SafetyClass::unclassified));
}

TEST(Codec, LabelsFields) {
  const Codec rtu(register_drive());
  EXPECT_EQ(labelled(rtu.label_request(rtu.encode(request_of(rtu, "write Distance=1")))),
            "unit:1 function:1 address:2 quantity:2 byte count:1 Distance:4 CRC:2");
  const Codec ascii(command_drive(), {Framing::ascii});
  EXPECT_EQ(labelled(ascii.label_request(ascii.encode(request_of(ascii, "command Move 1 2")))),
            "start:1 unit:2 command:2 length:2 Forward:2 Steps:6 check:2 end:2");
}

void expect_tiled(const std::vector<Label>& labels, const Bytes& frame) {
  std::size_t at = 0;
  for (const Label& label : labels) {
    ASSERT_EQ(label.offset, at) << to_hex(frame);
    at += label.size;
  }
  ASSERT_EQ(at, frame.size()) << to_hex(frame);
}

TEST(Codec, AnyBytesAreLabelledWholeAndCleanOnesEncodeBack) {
  const DrivePtr commands = command_drive();
  std::mt19937 random(1);
  const Bytes likely{0, 0, 0, 1, 1, 2, 3, 4, 6, 0x10, 0x25, 0x26, 0x59, 0x83};
  std::size_t clean = 0;
  for (const Codec& codec :
       {Codec(register_drive()), Codec(register_drive(), {Framing::ascii}), Codec(commands),
        Codec(commands, {Framing::can}), Codec(commands, {Framing::plc})}) {
    for (int round = 0; round < 4000; ++round) {
      Bytes body(random() % 12);
      for (std::uint8_t& byte : body) byte = likely[random() % likely.size()];
      Bytes frame = codec.seal(body);
      if (random() % 4 == 0) frame.resize(random() % (frame.size() + 2));
      expect_tiled(codec.label_request(frame), frame);
      expect_tiled(codec.label_reply(frame, codec.implied_request(frame)), frame);
      const Decoded<Request> decoded = codec.decode_request(frame);
      if (!decoded.violations.empty()) continue;
      ++clean;
      ASSERT_EQ(codec.decode_request(codec.encode(decoded.message)).message, decoded.message)
          << to_hex(frame);
    }
  }
  EXPECT_GT(clean, 10U);
}

}  // namespace
}  // namespace drivecheck::spec::samples
