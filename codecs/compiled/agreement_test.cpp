// The generated codecs and the loaded specs are two implementations of one description.

#include <gtest/gtest.h>

#include <random>

#include "codecs/compiled/codec.hpp"
#include "codecs/spec/load.hpp"
#include "codecs/spec/meaning.hpp"

namespace drivecheck::compiled {
namespace {

using spec::Request;

std::vector<spec::Dialect> dialects_of(const spec::Drive& drive) {
  std::vector<spec::Dialect> dialects;
  for (const spec::Framing framing : drive.line.framings) {
    dialects.push_back({.framing = framing});
    if (framing == spec::Framing::plc) dialects.push_back({.framing = framing, .plc_base = 0x1234});
    if (drive.command_protocol && drive.command_protocol->fixed_length) {
      dialects.push_back({.framing = framing,
                          .fixed_length = true,
                          .crc_off = drive.find_role(spec::Role::crc_off) != nullptr});
    }
  }
  return dialects;
}

std::vector<Request> requests_of(const spec::Codec& codec) {
  const spec::Drive& drive = codec.drive();
  std::vector<Request> requests;
  for (const spec::Command& command : drive.commands) {
    if (!command.framings.has(codec.dialect().framing)) continue;
    requests.push_back(codec.command(Unit{1}, command, boundary_arguments(command)));
  }
  if (!drive.modbus) return requests;
  for (const spec::Register& reg : drive.registers) {
    requests.push_back(codec.read(Unit{1}, reg));
    if (reg.short_words) requests.push_back(codec.read(Unit{1}, reg, {.words = reg.short_words}));
    if (!reg.writable()) continue;
    for (const spec::Value& value : boundary_values(reg))
      requests.push_back(codec.write(Unit{1}, reg, value));
  }
  return requests;
}

spec::Reply reply_to(const spec::Codec& codec, const Request& request) {
  spec::Reply reply = normal_reply(codec.drive(), request);
  for (spec::Slot& slot : reply.slots)
    slot.value = slot.part_of(boundary_values(*slot.item()).back());
  return reply;
}

/// Mostly a nudge to one byte of the body, under a good check, so that the deeper rules are met.
Bytes mutated(const spec::Codec& codec, const Bytes& frame, std::mt19937& random) {
  Bytes body = codec.body_of(frame);
  std::uint8_t& byte = body[random() % body.size()];
  switch (random() % 8) {
    case 0: body.pop_back(); break;
    case 1: body.resize(body.size() + 1 + random() % 4); break;
    case 2: byte = static_cast<std::uint8_t>(random()); break;
    case 3: byte ^= static_cast<std::uint8_t>(1U << random() % 8); break;
    case 4: --byte; break;
    default: ++byte;
  }
  Bytes changed = codec.seal(body);
  if (random() % 16 == 0) ++changed[random() % changed.size()];
  return changed;
}

void expect_agreement(const spec::Codec& loaded, const Request& request, std::mt19937& random) {
  const Codec generated = Codec::of(loaded).value();
  const spec::Reply reply = reply_to(loaded, request);
  const Bytes sent = loaded.encode(request);
  const Bytes answer = loaded.encode(request, reply);
  const Bytes refusal = loaded.encode(request, {.unit = request.unit, .error = 2});
  ASSERT_EQ(generated.encode(request), sent);
  ASSERT_EQ(generated.decode_request(sent).message, request) << to_hex(sent);
  ASSERT_EQ(generated.encode(request, reply), answer);
  ASSERT_EQ(generated.decode_reply(answer, request).message, reply) << to_hex(answer);
  const int rounds = request.command == nullptr ? 6 : 40;
  for (int round = 0; round < rounds; ++round) {
    const Bytes other = round == 0 ? sent : mutated(loaded, sent, random);
    ASSERT_EQ(generated.request_disagreement(other).value_or(""), "") << to_hex(other);
    const Bytes other_answer =
        round == 0 ? refusal : mutated(loaded, round % 4 == 1 ? refusal : answer, random);
    ASSERT_EQ(generated.reply_disagreement(other_answer, request).value_or(""), "")
        << to_hex(other_answer) << " to " << to_hex(sent);
  }
}

class Agreement : public testing::TestWithParam<std::string> {};

TEST_P(Agreement, OnEveryRegisterAndCommandInEveryDialect) {
  const spec::DrivePtr drive = spec::load_drive(GetParam());
  std::mt19937 random(7);
  for (const spec::Dialect& dialect : dialects_of(*drive)) {
    const spec::Codec loaded(drive, dialect);
    SCOPED_TRACE(std::string(to_word(dialect.framing)) +
                 (dialect.fixed_length ? ", fixed length" : ""));
    for (const Request& request : requests_of(loaded)) {
      ASSERT_NO_FATAL_FAILURE(expect_agreement(loaded, request, random));
    }
  }
}

INSTANTIATE_TEST_SUITE_P(BuiltIn, Agreement, testing::ValuesIn(spec::built_in_ids()));

TEST(CompiledCodec, IsOnlyForTheSpecThatItWasGeneratedFrom) {
  const spec::DrivePtr drive = spec::load_drive("shuoke-m4505");
  const spec::Question& question = drive->questions.front();
  const std::string& other =
      question.readings[question.readings[0].id == question.reading ? 1 : 0].id;
  EXPECT_FALSE(Codec::of(spec::Codec(reload(*drive, {{question.id, other}}))));
  EXPECT_FALSE(Codec::of(spec::Codec(spec::load_text(drive->source->text, "copy.xml", drive->id))));
}

TEST(CompiledCodec, NoticesALoadedSpecThatHasChanged) {
  const spec::DrivePtr original = spec::load_drive("bus-stepper");
  const auto changed = std::make_shared<spec::Drive>(*original);
  changed->registers.front().domain.range = spec::Range{1, 100};
  changed->registers.back().address = 0x7000;
  changed->index();
  const spec::Codec loaded(changed);
  const Codec generated = Codec::of(loaded).value();
  EXPECT_TRUE(generated.request_disagreement(
      loaded.encode(loaded.write(Unit{1}, changed->registers.front(), spec::Int{101}))));
  const Request moved = loaded.read(Unit{1}, changed->registers.back());
  EXPECT_NE(generated.encode(moved), loaded.encode(moved));
}

}  // namespace
}  // namespace drivecheck::compiled
