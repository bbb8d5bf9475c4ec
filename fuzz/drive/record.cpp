#include "fuzz/drive/record.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "codecs/support/text.hpp"

namespace drivecheck::drive_fuzz {
namespace {

using results::Verdict;

struct Promise {
  std::string_view rule;
  std::string_view looks;  ///< What Coverage counts.
};

/// In the order of Symptom.
constexpr std::array<Promise, words_of(Symptom{}).size()> promises{{
    {"Every reply is one that the manual or the standard permits.", "exchanges"},
    {"A request that must be answered is answered.", "requests"},
    {"A request for an unlisted address is refused.", "requests"},
    {"A value that the drive reports is one that the manual lists.", "values"},
    {"A setting reads back as it was written.", "read-backs"},
    {"A frame that is refused or damaged changes nothing.", "reads after such a frame"},
    {"A refused write of several registers changes each to its new value, or not at all.",
     "reads after such a write"},
    {"A setting or a constant changes only when it is written.", "repeated reads"},
    {"The drive goes on answering, whatever it is sent.", "probes"},
    {"The drive restarts only when it is told to.", "marked sequences"},
    {"The motor turns only when it is told to.", "sequences with writes"},
    {"A setting can be given its old value again.", "sequences with writes"},
    {"Hosted firmware keeps running, whatever it is sent.", "sequences"},
}};

const Promise& promise_for(Symptom symptom) {
  return promises.at(static_cast<std::size_t>(symptom));
}

std::vector<results::Frame> frames_of(const spec::Codec& codec, const Trial& trial) {
  std::vector<results::Frame> frames;
  for (const Traffic& traffic : trial.traffic) {
    frames.push_back({results::Direction::sent, traffic.sent, traffic.frame,
                      codec.label_request(traffic.frame), meaning_of(codec, traffic.frame)});
    const spec::Request request = codec.decode_request(traffic.frame).message;
    for (const Bytes& bytes : traffic.replies) {
      const spec::Decoded<spec::Reply> reply = codec.decode_reply(bytes, request);
      frames.push_back({results::Direction::received, traffic.answered, bytes,
                        codec.label_reply(bytes, request),
                        reply.ok() ? spec::describe(codec.drive(), reply.message)
                                   : reply.violations[0].message});
    }
  }
  return frames;
}

std::string frame_text(const spec::Codec& codec, ByteView frame) {
  constexpr std::size_t most_shown = 32;
  const ByteView shown = frame.first(std::min(frame.size(), most_shown));
  const std::string text = codec.format().traits.text ? printable(as_text(shown)) : to_hex(shown);
  return frame.size() > most_shown ? fmt::format("{} ..., {} bytes", text, frame.size()) : text;
}

std::string sequence_text(const spec::Codec& codec, const Sequence& sequence) {
  return join(sequence.frames, ", then ", [&](const Bytes& frame) {
    return fmt::format("{} [{}]", meaning_of(codec, frame), frame_text(codec, frame));
  });
}

results::Case skipped_write(const std::string& name, const Bar& bar) {
  return {.id = "fuzz/write/" + name,
          .rule = "Random and malformed writes get the answers and effects that the manual gives.",
          .reason = bar.reason,
          .needs = spec::to_words(bar.needs),
          .subjects = {name}};
}

}  // namespace

std::set<std::string> subjects_of(const spec::Codec& codec, const Trial& trial) {
  std::set<std::string> subjects;
  if (trial.sighting && !trial.sighting->subject.empty()) subjects.insert(trial.sighting->subject);
  if (trial.sequence.frames.empty()) return subjects;
  const spec::Request last = codec.decode_request(trial.sequence.frames.back()).message;
  // The map of a drive with commands shows those, not its settings.
  if (!subject_of(last).empty() && (subjects.empty() || last.command != nullptr)) {
    subjects.insert(subject_of(last));
  }
  return subjects;
}

results::Case case_of(const spec::Codec& codec, const std::string& id, const Trial& trial) {
  const std::set<std::string> subjects = subjects_of(codec, trial);
  results::Case record{.id = id,
                       .rule = "The drive takes the saved sequence as its manual says.",
                       .subjects = {subjects.begin(), subjects.end()},
                       .frames = frames_of(codec, trial)};
  if (!trial.traffic.empty()) {
    record.duration = trial.traffic.back().answered - trial.traffic.front().sent;
  }
  const std::string sent = sequence_text(codec, trial.sequence);
  if (const std::optional<Sighting>& seen = trial.sighting) {
    record.verdict = only_warns(seen->symptom) ? Verdict::warn : Verdict::fail;
    record.rule = seen->rule.empty() ? promise_for(seen->symptom).rule : seen->rule;
    record.source = seen->source.empty() ? codec.drive().cite({}) : seen->source;
    record.expected = seen->expected;
    record.observed = seen->observed;
    const std::vector<Bytes>& frames = trial.sequence.frames;
    const bool later = !frames.empty() && seen->frame != frames.back();
    if (later && is_wrong_answer(seen->symptom)) {
      record.observed += " for " + meaning_of(codec, seen->frame);
    }
    if (!sent.empty()) record.observed += ", after " + sent;
  } else if (trial.refusal) {
    record.reason = trial.refusal->reason;
    record.needs = spec::to_words(trial.refusal->needs);
  } else if (!trial.fatal.empty()) {
    record.reason = trial.fatal;
  } else {
    record.verdict = Verdict::pass;
    record.observed = "nothing wrong after " + sent;
  }
  return record;
}

results::Case case_of(const spec::Codec& codec, const Finding& finding) {
  constexpr std::array endings{"This is the shortest sequence that shows it.",
                               "It did not recur reliably, so the sequence may not be its cause.",
                               "The run ended before it could be shrunk."};
  results::Case record = case_of(codec, finding.id, finding.trial);
  record.subjects.assign(finding.subjects.begin(), finding.subjects.end());
  record.reason =
      fmt::format("Seen {}, first in case {}. {}", counted(finding.count, "time"),
                  finding.first_case, endings.at(static_cast<std::size_t>(finding.status)));
  // As in `check`, a failure counts once it has come twice.
  if (finding.status == Finding::Status::intermittent && finding.count == 1 &&
      is_wrong_answer(finding.trial.sighting->symptom)) {
    record.verdict = Verdict::warn;
  }
  record.rerun = finding.rerun;
  return record;
}

std::vector<results::Case> absent_symptoms(const Coverage& coverage,
                                           const std::set<Symptom>& seen) {
  std::vector<results::Case> cases;
  for (const auto& [symptom, looks] : coverage.looks) {
    if (seen.contains(symptom)) continue;
    const Promise& promise = promise_for(symptom);
    cases.push_back({.id = "fuzz/" + std::string(spec::to_word(symptom)),
                     .verdict = Verdict::pass,
                     .rule = std::string(promise.rule),
                     .observed = fmt::format("held in {} {}", looks.count, promise.looks),
                     .subjects = {looks.subjects.begin(), looks.subjects.end()}});
  }
  return cases;
}

std::vector<results::Case> left_alone(const Scope& scope, const Wear& wear) {
  const spec::Drive& drive = scope.codec().drive();
  const Bar worn_out{"--write-limit was reached, so later cases left it alone", {}};
  std::vector<results::Case> cases;
  for (const spec::Register& reg : drive.registers) {
    const std::optional<Bar> bar = reg.addressed && reg.writable() ? scope.bar(reg) : std::nullopt;
    if (wear.worn(&reg) || bar) cases.push_back(skipped_write(reg.name, bar.value_or(worn_out)));
  }
  for (const spec::Command& command : drive.commands) {
    if (!scope.codec().carries(command)) continue;
    if (const std::optional<Bar> bar = scope.bar(command)) {
      cases.push_back(skipped_write(command.name, *bar));
    }
  }
  return cases;
}

}  // namespace drivecheck::drive_fuzz
