#include "conformance/results/json.hpp"

#include <gmock/gmock.h>

#include "codecs/support/error.hpp"
#include "conformance/results/verdicts.hpp"

namespace drivecheck::results {
namespace {

using testing::HasSubstr;

Run sample_run() {
  Run run{.drive = "demo", .target = Target::hardware, .latencies = {Duration(1500)}};
  run.identity["Model"] = "步进";
  run.cases.push_back(
      {.id = "protocol/a",
       .verdict = Verdict::waived,
       .behaviour = {{"exception", "02"}},
       .frames = {{Direction::received, Time(7), {0x01, 0xFF}, {{0, 1, "unit", "1"}}}},
       .comparisons = {{.expected = {1, 2}, .observed = {1}, .any = {1}}},
       .printed = {{.hex = "01 nn", .times = 2}},
       .waived_from = Verdict::warn});
  return run;
}

std::string results_error(std::string_view text) {
  try {
    parse_results(text, "r.json");
  } catch (const InputError& error) {
    return error.what();
  }
  return "accepted";
}

std::string with_cases(const std::string& cases) {
  return R"({"format": 1, "drive": "d", "target": "manual", "cases": [)" + cases + "]}";
}

TEST(ResultsJson, WritesTheDocumentedKeysAndReadsThemBack) {
  const std::string text = to_json(sample_run());
  EXPECT_THAT(text, testing::StartsWith("{\n\"format\": 1,\n\"outcome\": \"conforms\""));
  EXPECT_THAT(text,
              HasSubstr(R"({"id": "protocol/a", "verdict": "waived", "waived_from": "warn")"));
  EXPECT_THAT(text, HasSubstr(R"({"direction": "received", "time_us": 7, "hex": "01 FF", )"
                              R"("labels": [[0,1,"unit","1"]]})"));
  EXPECT_EQ(to_json(parse_results(text, "r.json")), text);
}

TEST(ResultsJson, OfVeryManyPassesOnlyTheFirstKeepTheirLabels) {
  results::Run run = sample_run();
  const Case failed{.id = "failed",
                    .verdict = Verdict::fail,
                    .frames = {Frame{.bytes = {1}, .labels = {{0, 1, "unit", "1"}}}}};
  run.cases.assign(20'002, failed);
  for (std::size_t i = 0; i + 1 < run.cases.size(); ++i) {
    run.cases[i].id = std::to_string(i);
    run.cases[i].verdict = Verdict::pass;
  }
  const std::vector<Case> read = parse_results(to_json(run), "r.json").cases;
  EXPECT_EQ(read.at(19'999).frames.unpack().at(0).labels.size(), 1U);
  EXPECT_EQ(read.at(20'000).frames.unpack().at(0).labels.size(), 0U);
  EXPECT_EQ(read.at(20'000).frames.unpack().at(0).bytes, Bytes{1});
  EXPECT_EQ(read.at(20'001).frames.unpack().at(0).labels.size(), 1U);
}

TEST(Frames, UnpackAsTheyWerePacked) {
  const Frame large{Direction::received, Time(-1), Bytes(300, 0x80), {{128, 16384, "", "x"}}, "é"};
  const Frames frames{Frame{.bytes = {1}}, large, Frame{.time = Time::max()}};
  const std::vector<Frame> last = frames.unpack(2);
  ASSERT_EQ(last.size(), 2U);
  EXPECT_EQ(
      std::tie(last[0].direction, last[0].time, last[0].bytes, last[0].labels, last[0].meaning),
      std::tie(large.direction, large.time, large.bytes, large.labels, large.meaning));
  EXPECT_EQ(last[1].time, Time::max());
  EXPECT_EQ(frames.unpack().at(0).bytes, Bytes{1});
}

TEST(ResultsJson, EveryByteOfADeviceStringSurvives) {
  for (unsigned byte = 0; byte < 256; ++byte) {
    results::Run run = sample_run();
    run.label = std::string("步") + static_cast<char>(byte) + "z";
    const std::string escaped = "步\\x" + to_hex(Bytes{static_cast<std::uint8_t>(byte)}) + "z";
    EXPECT_EQ(parse_results(to_json(run), "r.json").label, byte < 0x80 ? run.label : escaped);
  }
}

TEST(ResultsJson, EveryTruncationIsCalledOne) {
  const std::string text = to_json(sample_run());
  for (std::size_t size = 1; size < text.rfind('}'); ++size) {
    ASSERT_THAT(results_error(text.substr(0, size)), HasSubstr("r.json: truncated")) << size;
  }
}

TEST(ResultsJson, SaysWhatIsWrongAndWhere) {
  EXPECT_EQ(results_error(" \n"), "r.json: not a results file: it is empty");
  EXPECT_EQ(results_error("<html>"), "r.json: not a results file: it is not JSON");
  EXPECT_EQ(results_error("[1]"), "r.json: not a results file: it has no \"format\"");
  EXPECT_EQ(results_error("{\n\"format\" 1, \"a\": 2}"),
            "r.json:2: damaged: not valid JSON at byte 12");
  EXPECT_EQ(results_error(R"({"format": 1, "drive": "d", "target": "manual"})"),
            "r.json: cases is missing or not a list");
  EXPECT_EQ(results_error(with_cases(R"({"id": "a"})")), "r.json: cases[0].verdict is missing");
  EXPECT_EQ(results_error(with_cases("7")), "r.json: cases[0] should be an object");
  EXPECT_EQ(
      results_error(with_cases(
          R"({"id": "a", "verdict": "pass", "frames": [{"direction": "sent", "hex": "1"}]})")),
      "r.json: cases[0].frames[0].hex should be spaced hex");
  EXPECT_THAT(results_error(with_cases(R"({"id": "a", "verdict": "ok"})")),
              HasSubstr("cases[0].verdict is 'ok', not one of pass, fail"));
  EXPECT_THAT(results_error(std::string(100'000, '[')), HasSubstr("nested deeper"));
}

TEST(ResultsJson, ANewerFormatIsNamedBeforeItsContentIsJudged) {
  EXPECT_EQ(results_error(R"({"cases": [7], "format": 2})"),
            "r.json: results format 2 is newer than this drivecheck reads (1); upgrade it");
}

TEST(ResultsJson, UnknownKeysAndAByteOrderMarkDoNoHarm) {
  const std::string text = with_cases(R"({"id": "a", "verdict": "fail", "later": [{"x": 1}]})");
  EXPECT_EQ(outcome(parse_results("\xEF\xBB\xBF" + text, "r.json")), Outcome::does_not_conform);
}

TEST(RerunCommand, QuotesForTheShellAndAddsWhatWasDenied) {
  const results::Run run{.command = "drivecheck check d", .allowed = {"write"}};
  EXPECT_EQ(rerun_command(run, {.id = "a/it's[0]", .needs = {"write", "motion"}}),
            R"(drivecheck check d --allow motion --only 'a/it'\''s[0]')");
}

}  // namespace
}  // namespace drivecheck::results
