#include "conformance/suites/printed.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <functional>

#include "codecs/spec/load.hpp"
#include "codecs/spec/pattern.hpp"
#include "codecs/support/lists.hpp"
#include "codecs/support/text.hpp"
#include "conformance/suites/printed_conversion.hpp"
#include "conformance/suites/printed_frame.hpp"

namespace drivecheck::suites {
namespace {

using FrameAttempt = std::function<FrameOutcome(const FrameClaim&)>;

struct ReplayedCase {
  results::Case result;
  std::vector<spec::Diagnostic> faults;
};

FrameClaim corrected_claim(const spec::PrintedFrame& frame) {
  FrameClaim claim{frame.printed, frame.means, frame.form};
  if (!frame.erratum) return claim;
  if (frame.erratum->bytes) claim.bytes = frame.erratum->bytes;
  claim.means = frame.erratum->means.value_or(frame.means);
  claim.out_of_range = frame.erratum->out_of_range;
  return claim;
}

// Each correction must earn its place: the frame has to fail without it.
std::string needless_correction(const spec::PrintedFrame& frame, const FrameAttempt& attempt) {
  const auto holds = [&](const FrameClaim& claim) { return attempt(claim).problem.empty(); };
  if (holds({frame.printed, frame.means, frame.form})) return "the frame is right as printed";
  const FrameClaim all = corrected_claim(frame);
  if (frame.erratum->bytes && holds({frame.printed, all.means, all.form, all.out_of_range})) {
    return "the printed bytes are right";
  }
  if (frame.erratum->means && holds({all.bytes, frame.means, all.form, all.out_of_range})) {
    return "the printed meaning is right";
  }
  if (all.out_of_range && holds({all.bytes, all.means, all.form})) return "the value is in range";
  return "";
}

FrameOutcome replay_side(const spec::PrintedFrame& frame, results::Direction direction,
                         const FrameAttempt& attempt, ReplayedCase& replayed) {
  const std::string side = direction == results::Direction::sent ? "request" : "reply";
  const FrameClaim claim = corrected_claim(frame);
  FrameOutcome outcome = attempt(claim);
  results::Case& result = replayed.result;
  if (frame.erratum) {
    if (result.reason != frame.erratum->reason) {
      add_clause(result.reason, " ", frame.erratum->reason);
    }
    if (result.verdict == results::Verdict::pass) result.verdict = results::Verdict::erratum;
    if (const std::string why = needless_correction(frame, attempt); !why.empty()) {
      outcome.problem = "the erratum is not needed: " + why;
    } else if (!outcome.problem.empty()) {
      outcome.problem = "even as corrected, " + outcome.problem;
    } else if (auto misprint = attempt({frame.printed, frame.means, frame.form}).comparison) {
      outcome.comparison = std::move(misprint);
    }
  }
  if (!outcome.problem.empty()) {
    result.verdict = results::Verdict::fail;
    replayed.faults.push_back({frame.origin.line, side + ": " + outcome.problem});
  }
  for (const results::Frame& made : outcome.frames) result.frames.push_back(made);
  if (outcome.comparison && (frame.erratum || !outcome.problem.empty())) {
    result.comparisons.push_back(*outcome.comparison);
  }
  if (!frame.printed) return outcome;
  const bool new_bytes = frame.erratum && frame.erratum->bytes;
  result.printed.push_back({direction, spec::pattern_hex(*frame.printed),
                            new_bytes ? spec::pattern_hex(*claim.bytes) : "", frame.times});
  result.from_template = result.from_template || spec::has_holes(*frame.printed);
  add_clause(
      result.expected, "; ",
      fmt::format("the {} {} means '{}'", side, spec::pattern_hex(*claim.bytes), claim.means));
  return outcome;
}

std::vector<std::string> subjects_in(const spec::Request& request) {
  if (request.command != nullptr) return {request.command->name};
  std::vector<std::string> names;
  for (const spec::Slot& slot : request.slots) {
    if (slot.reg != nullptr) names.push_back(slot.reg->name);
  }
  return names;
}

ReplayedCase replay_example(const spec::DrivePtr& drive, const spec::Example& example,
                            const ReplayCodec& through) {
  const spec::Codec codec(drive, {.framing = example.framing});
  const FrameReplay replay{codec, through};
  ReplayedCase replayed{{.id = "examples/" + example.id,
                         .verdict = results::Verdict::pass,
                         .source = drive->cite(example.origin)}};
  std::vector<spec::Request> requests;
  if (example.request.means.empty()) {
    requests = {codec.implied_request(spec::fill_holes(*corrected_claim(*example.reply).bytes))};
  } else {
    const bool refused =
        example.reply && corrected_claim(*example.reply).means.starts_with("error");
    const FrameAttempt attempt = [&](const auto& claim) {
      return replay.request(claim, example.unit, refused);
    };
    requests = replay_side(example.request, results::Direction::sent, attempt, replayed).requests;
  }
  if (example.reply && !requests.empty()) {
    const FrameAttempt attempt = [&](const auto& claim) { return replay.reply(claim, requests); };
    replay_side(*example.reply, results::Direction::received, attempt, replayed);
  }

  results::Case& result = replayed.result;
  const bool covered = !requests.empty() && through.covers(codec, requests.front());
  result.rule = fmt::format(
      "{}{}The printed meaning encodes to the printed bytes and back, through {}", example.title,
      example.title.empty() ? "" : ". ", covered ? through.name() : ReplayCodec().name());
  for (const auto& [question, reading] : example.assume) {
    result.rule += fmt::format(", with {}={}", question, reading);
  }
  if (!requests.empty()) result.subjects = subjects_in(requests.front());
  for (const spec::Diagnostic& fault : replayed.faults)
    add_clause(result.observed, "; ", fault.message);
  if (!replayed.faults.empty()) return replayed;
  result.observed =
      result.verdict == results::Verdict::erratum ? "wrong as printed; right as corrected"
      : result.from_template ? "every printed byte holds, with boundary values in the holes"
                             : "both directions agree";
  // Rounds of a request and of its reply often give the same frame again.
  std::vector<results::Frame> distinct;
  for (results::Frame& frame : result.frames.unpack()) {
    const auto same = [&](const results::Frame& other) {
      return other.direction == frame.direction && other.bytes == frame.bytes;
    };
    if (std::ranges::none_of(distinct, same)) distinct.push_back(std::move(frame));
  }
  result.frames = distinct;
  return replayed;
}

/// The drive under each set of readings that its examples need, loaded once.
class PrintedReadings {
 public:
  explicit PrintedReadings(const spec::DrivePtr& drive) {
    for (const spec::Question& question : drive->questions) {
      if (question.reading != question.default_reading) switched_[question.id] = question.reading;
    }
    drives_[switched_] = drive;
  }

  /// The defaults, unless the entry exists only because of a reading that was switched.
  template <typename Entry>
  std::pair<spec::DrivePtr, const Entry*> find(std::vector<Entry> spec::Drive::* list,
                                               const Entry& entry, spec::Assumptions readings) {
    if (switched_.empty() && readings.empty()) return {drives_.at(switched_), &entry};
    for (int attempt = 0; attempt < 2; ++attempt) {
      spec::DrivePtr& drive = drives_[readings];
      if (!drive) drive = spec::reload(*drives_.at(switched_), readings);
      const std::vector<Entry>& entries = (*drive).*list;
      const auto found = std::ranges::find(entries, entry.id, &Entry::id);
      if (found != entries.end()) return {drive, &*found};
      readings.insert(switched_.begin(), switched_.end());
    }
    return {drives_.at(switched_), &entry};
  }

 private:
  spec::Assumptions switched_;
  std::map<spec::Assumptions, spec::DrivePtr> drives_;
};

std::vector<ReplayedCase> replay_all(const spec::DrivePtr& drive, const ReplayCodec& through) {
  std::vector<ReplayedCase> all;
  PrintedReadings readings(drive);
  for (const spec::Example& listed : drive->examples) {
    const auto [printed_for, example] =
        readings.find(&spec::Drive::examples, listed, listed.assume);
    all.push_back(replay_example(printed_for, *example, through));
  }
  for (const spec::Conversion& listed : drive->conversions) {
    const auto [printed_for, conversion] = readings.find(&spec::Drive::conversions, listed, {});
    ReplayedCase& replayed = all.emplace_back();
    replayed.result = replay_conversion(*printed_for, *conversion);
    if (replayed.result.verdict != results::Verdict::fail) continue;
    replayed.faults.push_back({conversion->origin.line, replayed.result.observed});
  }
  return all;
}

}  // namespace

std::vector<results::Case> replay_printed(const spec::DrivePtr& drive, const ReplayCodec& through) {
  std::vector<results::Case> cases;
  for (ReplayedCase& replayed : replay_all(drive, through)) {
    cases.push_back(std::move(replayed.result));
  }
  return cases;
}

void lint_printed(const spec::DrivePtr& drive, std::vector<spec::Diagnostic>& found) {
  for (const ReplayedCase& replayed : replay_all(drive, ReplayCodec())) {
    append(found, replayed.faults);
  }
}

}  // namespace drivecheck::suites
