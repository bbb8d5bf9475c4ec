#include "fuzz/drive/rig.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "codecs/support/lists.hpp"
#include "conformance/link/firmware.hpp"
#include "conformance/session/client.hpp"
#include "conformance/session/restore_plan.hpp"

namespace drivecheck::drive_fuzz {
namespace {

constexpr Duration longest_hang = std::chrono::seconds(15);
constexpr Duration hang_poll = std::chrono::milliseconds(100);

void note_sighting(Trial& trial, Sighting sighting) {
  if (trial.sighting && (trial.failed() || only_warns(sighting.symptom))) return;
  trial.sighting = std::move(sighting);
}

/// Whether a drive may take the bytes that follow for the rest of these.
bool may_stay_open(const spec::Codec& codec, const Expectation& sent) {
  const spec::FrameFormat& format = codec.format();
  if (format.traits.ending == spec::Ending::packet) return false;
  if (format.traits.ending == spec::Ending::mark) return !format.has_end_mark(sent.frame);
  return sent.clarity != Expectation::Clarity::certain ||
         codec.frame_size(sent.frame, spec::Direction::request) != sent.frame.size();
}

}  // namespace

void Coverage::add(Symptom symptom, const std::string& subject) {
  Looks& entry = looks[symptom];
  ++entry.count;
  if (!subject.empty()) entry.subjects.insert(subject);
}

Rig::Rig(runner::Session& session)
    : session_(session),
      baseline_(session),
      blank_(session.drive(),
             {.alone = session.traits().no_machine, .still = !session.allowed().empty()}),
      probe_(session.codec().encode(session.probe_request())) {
  Registers all;
  for (const auto& [reg, value] : baseline_.values()) all.push_back(reg);
  blocks_ = watchlist_.in_blocks(all);
}

Rig::Attempt Rig::begin() const { return {.oracle = {session_.codec(), session_.unit(), blank_}}; }

bool Rig::needs_probe_before(const Attempt& attempt, const Expectation& next) const {
  // A short pause ends no ASCII frame, nor an RTU one in firmware that counts bytes. Harmless
  // pieces could so make a frame that the gate never saw.
  const bool starts_afresh =
      session_.codec().format().traits.ending == spec::Ending::mark
          ? session_.codec().format().has_start_mark(next.frame)
          : !may_stay_open(session_.codec(), next) && next.request.message.unit == session_.unit();
  if (line_open_ && !starts_afresh) return true;
  // After a silence, a reply to a frame within these bytes would pass for a late one.
  const std::vector<Traffic>& before = attempt.trial.traffic;
  return next.clarity == Expectation::Clarity::ambiguous && !before.empty() &&
         before.back().replies.empty();
}

bool Rig::send(Attempt& attempt, ByteView frame) {
  const Expectation expected = attempt.oracle.expect(frame);
  if (needs_probe_before(attempt, expected) && !send(attempt, probe_)) return false;
  line_open_ = may_stay_open(session_.codec(), expected);
  const Time start = session_.now();
  const runner::Response exchange =
      session_.exchange({.bytes = expected.frame, .await = expected.await()});
  attempt.trial.traffic.push_back({start, expected.frame, session_.now(), exchange.replies});
  coverage_.add(Symptom::wrong_reply, subject_of(expected.request.message));
  if (!expected.answers.silence) coverage_.add(Symptom::missing_reply);
  if (expected.answers.normal_warns) coverage_.add(Symptom::undocumented);

  std::optional<Sighting> sighting =
      attempt.oracle.observe(expected, exchange.replies, {start, session_.now()});
  if (!sighting) return !attempt.trial.failed();
  if (exchange.late) sighting->observed = "a reply after the timeout";
  if (exchange.silent()) await_drive(attempt, *sighting);
  note_sighting(attempt.trial, std::move(*sighting));
  return !attempt.trial.failed();
}

bool Rig::read(Attempt& attempt, const Registers& block) {
  const Bytes frame = watchlist_.read_frame(block);
  if (!send(attempt, frame)) return false;
  if (!attempt.oracle.pending()) return true;
  session_.wait(model::settling_time);
  return send(attempt, frame);
}

// Only a drive that ignores the next probe too has hung.
void Rig::await_drive(Attempt& attempt, Sighting& silence) {
  const Time start = attempt.trial.traffic.back().sent;
  bool alive = session_.alive();
  if (alive) return;
  for (const Time end = session_.now() + longest_hang; !alive && session_.now() < end;) {
    session_.wait(hang_poll);
    alive = session_.alive();
  }
  const double seconds = seconds_in(session_.now() - start);
  silence = {.symptom = Symptom::hang,
             .expected = "an answer to each request",
             .observed = fmt::format("silence for {:.1f} s, {}", seconds,
                                     alive ? "then answers again" : "with no end"),
             .frame = silence.frame};
  if (!alive) {
    attempt.trial.fatal = "the drive has stopped answering; switch it off and on if it hangs";
  }
}

std::optional<spec::Value> Rig::peek(Attempt& attempt, const spec::Register& reg) {
  const Time start = session_.now();
  const runner::Outcome outcome =
      session_.ask(*runner::request_to_read(session_.codec(), session_.unit(), reg));
  attempt.trial.traffic.push_back(
      {start, watchlist_.read_frame({&reg}), session_.now(), outcome.exchange.replies});
  return runner::lasting_value_in(session_.drive(), outcome, reg);
}

void Rig::set_marker(Attempt& attempt, const Registers& watched) {
  const std::optional<spec::RegisterValue> marker = watchlist_.marker_for(watched);
  if (!marker) return;
  const spec::Codec& codec = session_.codec();
  const spec::Request request =
      *runner::request_to_write(codec, session_.unit(), *marker->reg,
                                [&](const spec::Register& /*reg*/) { return marker->value; });
  const Time start = session_.now();
  const runner::Outcome outcome = session_.ask(request);
  attempt.trial.traffic.push_back(
      {start, codec.encode(request), session_.now(), outcome.exchange.replies});
  if (peek(attempt, *marker->reg) == marker->value) attempt.marker = marker;
}

void Rig::check_marker(Attempt& attempt) {
  const spec::Register& reg = *attempt.marker->reg;
  const std::optional<spec::Value> value = peek(attempt, reg);
  coverage_.add(Symptom::restart);
  if (value != baseline_.values().at(&reg) && value != reg.typical()) return;
  if (value == attempt.marker->value) return;
  const std::optional<Sighting>& before = attempt.trial.sighting;
  const bool hung = before && before->symptom == Symptom::hang;
  const spec::Drive& drive = session_.drive();
  attempt.trial.sighting =
      Sighting{.symptom = Symptom::restart,
               .expected = fmt::format("{} = {}, as it was set beforehand", reg.name,
                                       spec::describe(drive, reg, attempt.marker->value)),
               .observed = fmt::format("{}{} is back at {}", hung ? before->observed + "; " : "",
                                       reg.name, spec::describe(drive, reg, *value))};
}

void Rig::check_standstill(Attempt& attempt) {
  const std::optional<spec::Formula>& moving = session_.drive().safety.moving;
  if (!moving) return;
  coverage_.add(Symptom::motion);
  spec::Known known;
  for (const spec::Register* reg : attempt.status) {
    const std::optional<spec::Value> value = attempt.oracle.last_seen(*reg);
    if (value) known[reg->name] = reg->real_of(std::get<spec::Int>(*value));
  }
  const bool shown = !known.empty() && known.size() == attempt.status.size();
  if (shown && spec::evaluate(session_.drive(), *moving, known) == 0) return;
  if (session_.evaluate(*moving).value_or(0) == 0) return;
  const bool stopped = !session_.drive().safety.stop.empty() &&
                       session_.stop().status == runner::StepsResult::Status::passed;
  attempt.trial.sighting = Sighting{.symptom = Symptom::motion,
                                    .expected = "a standstill",
                                    .observed = "the drive reports " + moving->text()};
  attempt.trial.fatal = stopped ? "the motor turned unasked, and was told to stop"
                                : "THE MOTOR TURNS UNASKED, and no stop could be sent: stop it";
}

void Rig::play(Attempt& attempt, const Sequence& sequence, Marker marker) {
  Registers reached = watchlist_.watched_by(sequence);
  if (marker != Marker::careful && attempt.writes)
    attempt.status = watchlist_.status_beside(reached);
  for (const spec::Register* reg : attempt.status) {
    add_once(reached, reg);
  }
  const Registers watched =
      marker == Marker::careful ? reached : watchlist_.with_gaps_filled(reached);
  std::vector<Registers> blocks = watchlist_.in_blocks(watched);
  if (marker == Marker::careful) {
    blocks.clear();
    for (const spec::Register* reg : watched) blocks.push_back({reg});
  }
  const auto read_watched = [&] {
    return std::ranges::all_of(blocks,
                               [&](const Registers& block) { return read(attempt, block); });
  };
  if (attempt.holds) hold_still(session_);
  bool sound = true;
  if (marker != Marker::none) set_marker(attempt, watched);
  if (marker == Marker::careful) {
    sound = read_watched();
  } else {
    // The trial before left them so.
    for (const spec::Register* reg : watched) {
      const auto found = baseline_.values().find(reg);
      if (found != baseline_.values().end()) attempt.oracle.assume(*reg, found->second);
    }
  }
  // If a read beforehand fails, that read is all that there is to the finding.
  if (!sound) attempt.trial.sequence.frames = {attempt.trial.traffic.back().frame};
  for (auto frame = sequence.frames.begin(); sound && frame != sequence.frames.end(); ++frame) {
    attempt.trial.sequence.frames.push_back(*frame);
    sound = send(attempt, *frame);
  }
  if (sound) {
    coverage_.add(Symptom::hang);
    if (watched.empty()) send(attempt, probe_);
    sound = read_watched();
  }
  if (!sound) attempt.status.clear();
  if (!attempt.trial.fatal.empty()) return;
  if (attempt.marker) check_marker(attempt);
  if (attempt.writes) check_standstill(attempt);
}

void Rig::restore(Attempt& attempt) {
  const runner::Restoration restoration =
      session_.restore(attempt.trial.sighting ? runner::Trust::none : runner::Trust::reads);
  if (attempt.writes) coverage_.add(Symptom::not_restored);
  if (restoration.complete) return;
  note_sighting(attempt.trial, {.symptom = Symptom::not_restored,
                                .expected = "the values that the run found",
                                .observed = restoration.text});
  attempt.trial.fatal = "the drive's settings could not be put back: " + restoration.text;
}

// Whatever else was seen only follows from it.
void Rig::blame_crash(Trial& trial) {
  if (session_.traits().no_machine && !session_.traits().follows_spec)
    coverage_.add(Symptom::crash);
  const std::vector<link::Crash> crashes = session_.take_crashes();
  if (crashes.empty()) return;
  const link::Crash& first = crashes.front();
  trial.sighting = Sighting{
      .symptom = Symptom::crash,
      .expected = "the firmware keeps running",
      .observed = link::describe(first) + (first.report.empty() ? "" : "\n" + first.report),
      .frame = first.frame};
}

Trial Rig::run(const Sequence& sequence, Marker marker) {
  Attempt attempt = begin();
  attempt.trial.sequence.watched = sequence.watched;
  for (const Bytes& frame : sequence.frames) {
    attempt.trial.refusal = scope().bar(frame);
    if (attempt.trial.refusal) return std::move(attempt.trial);
    const runner::Hazard hazard = scope().hazard(frame);
    attempt.writes |= hazard.acts();
    attempt.holds |= needs_hold(hazard.classes);
  }
  try {
    try {
      attempt.trial.brisk = session_.set_brisk(brisk_ && marker != Marker::careful);
      play(attempt, sequence, marker);
    } catch (const runner::Refused& refused) {
      attempt.trial.refusal = {refused.what(), refused.needs};
    }
    session_.set_brisk(false);
    if (attempt.trial.fatal.empty()) restore(attempt);
  } catch (const LinkError& error) {
    session_.set_brisk(false);
    attempt.trial.fatal = error.what();
  }
  blame_crash(attempt.trial);
  for (const auto& [symptom, subject] : attempt.oracle.compared) coverage_.add(symptom, subject);
  return std::move(attempt.trial);
}

void Rig::sweep(const Registers& block, std::vector<Trial>& trials) {
  const spec::Drive& drive = session_.drive();
  Attempt attempt = begin();
  const Bytes frame = watchlist_.read_frame(block);
  send(attempt, frame);
  Trial& trial = attempt.trial;
  const std::vector<Bytes>& replies = trial.traffic.back().replies;
  const spec::Codec& codec = session_.codec();
  runner::Outcome outcome;
  if (!replies.empty()) {
    auto reply = codec.decode_reply(replies[0], codec.decode_request(frame).message);
    if (reply.ok()) outcome.reply = std::move(reply.message);
  }
  for (const spec::Register* reg : block) {
    const spec::Value expected = baseline_.values().at(reg);
    const std::optional<spec::Value> value = runner::lasting_value_in(drive, outcome, *reg);
    if (value) coverage_.add(Symptom::stray_change, reg->name);
    if (value && agree(drive, *reg, *value, expected)) continue;
    // It may be the long read that is at fault, which the cases will find.
    if (block.size() > 1 && trial.fatal.empty()) {
      sweep({reg}, trials);
      if (!trials.empty() && !trials.back().fatal.empty()) return;
    } else if (replies.empty()) {
      trial.sequence.frames = {frame};
      return trials.push_back(std::move(trial));
    } else if (value) {
      trial.sequence.watched = {reg};
      trial.sighting = Sighting{.symptom = Symptom::stray_change,
                                .source = drive.cite(reg->origin),
                                .expected = name_and_value(drive, *reg, expected),
                                .observed = name_and_value(drive, *reg, *value),
                                .subject = reg->name};
      trials.push_back(std::move(trial));
      return baseline_.mend(*reg, *value);
    }
  }
}

std::vector<Trial> Rig::sweep() {
  std::vector<Trial> trials;
  for (const Registers& block : blocks_) {
    if (trials.empty() || trials.back().fatal.empty()) sweep(block, trials);
  }
  return trials;
}

}  // namespace drivecheck::drive_fuzz
