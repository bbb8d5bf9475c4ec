#include "fuzz/drive/rig.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "conformance/link/firmware.hpp"
#include "conformance/session/client.hpp"
#include "conformance/session/restore_plan.hpp"
#include "conformance/suites/planner.hpp"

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

void add_once(Registers& list, const spec::Register* reg) {
  if (std::ranges::find(list, reg) == list.end()) list.push_back(reg);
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
  blocks_ = in_blocks(all);
}

Rig::Attempt Rig::begin() const { return {.oracle = {session_.codec(), session_.unit(), blank_}}; }

std::vector<Registers> Rig::in_blocks(Registers registers) const {
  std::ranges::sort(registers);
  std::vector<Registers> blocks;
  // A register that is read through its mirror is read alone.
  std::erase_if(registers, [&](const spec::Register* reg) {
    if (session_.codec().can_read(*reg)) return false;
    blocks.push_back({reg});
    return true;
  });
  for (const auto block : suites::blocks_of(session_.codec(), registers))
    blocks.emplace_back(block.begin(), block.end());
  return blocks;
}

Registers Rig::with_gaps_filled(Registers registers) const {
  // So many words take less time on the wire than one more request and its reply.
  constexpr std::ptrdiff_t widest_gap = 8;
  std::ranges::sort(registers);
  Registers filled;
  for (const spec::Register* reg : registers) {
    Registers span;
    if (!filled.empty() && reg - filled.back() <= widest_gap + 1) {
      for (const spec::Register* next = filled.back(); next <= reg; ++next) span.push_back(next);
    }
    const bool in_one = !span.empty() && std::ranges::all_of(span, [&](const spec::Register* each) {
      return session_.codec().can_read(*each) && each->mirrors.empty();
    }) && suites::blocks_of(session_.codec(), span).size() == 1;
    if (in_one) filled.insert(filled.end(), span.begin() + 1, span.end() - 1);
    filled.push_back(reg);
  }
  return filled;
}

Registers Rig::status_beside(const Registers& watched) const {
  const spec::Drive& drive = session_.drive();
  if (!drive.safety.moving) return {};
  Registers status;
  Registers both = watched;
  for (const spec::Reference& name : drive.safety.moving->references()) {
    const spec::Register* reg = drive.find_register(name.name);
    if (reg == nullptr || reg->is_composite() || !reg->mirrors.empty()) return {};
    add_once(status, reg);
    add_once(both, reg);
  }
  const bool free =
      in_blocks(with_gaps_filled(both)).size() == in_blocks(with_gaps_filled(watched)).size();
  return free ? status : Registers{};
}

Bytes Rig::read_frame(const Registers& block) const {
  const spec::Codec& codec = session_.codec();
  return codec.encode(block.size() == 1
                          ? *runner::request_to_read(codec, session_.unit(), *block[0])
                          : suites::read_of(codec, session_.unit(), block));
}

Registers Rig::watched_by(const Sequence& sequence) const {
  const spec::Drive& drive = session_.drive();
  Registers watched;
  const auto watch = [&](const spec::Register* reg) {
    if (reg != nullptr && baseline_.values().contains(&drive.primary(*reg))) {
      add_once(watched, &drive.primary(*reg));
    }
  };
  for (const spec::Register* reg : sequence.watched) watch(reg);
  for (const Bytes& frame : sequence.frames) {
    for (const spec::Register* target : scope().hazard(frame).targets) {
      watch(target);
      // If writes spill into the next register, so does restoring, and a sweep may see nothing.
      if (target != &drive.registers.back()) watch(target + 1);
      watch(drive.find_register(target->at_least));
      watch(drive.find_register(target->at_most));
    }
    // A block that is read wrongly shows against its last register, read alone.
    const spec::Decoded<spec::Request> request = session_.codec().decode_request(frame);
    if (request.violations.empty() && request.message.slots.size() > 1) {
      watch(request.message.slots.back().reg);
    }
  }
  return watched;
}

std::vector<Bytes> Rig::restoring_writes(const Sequence& sequence) const {
  std::vector<Bytes> writes;
  for (const Bytes& frame : sequence.frames) {
    for (const spec::Register* target : scope().hazard(frame).targets) {
      const auto request =
          target->writable() ? runner::request_to_write(session_.codec(), session_.unit(), *target,
                                                        [&](const spec::Register& member) {
                                                          return session_.original(member);
                                                        })
                             : std::nullopt;
      if (!request) continue;
      Bytes write = session_.codec().encode(*request);
      if (std::ranges::count(writes, write) == 0) writes.push_back(std::move(write));
    }
  }
  return writes;
}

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
  const Bytes frame = read_frame(block);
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
  const double seconds = std::chrono::duration<double>(session_.now() - start).count();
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
      {start, read_frame({&reg}), session_.now(), outcome.exchange.replies});
  return runner::lasting_value_in(session_.drive(), outcome, reg);
}

std::optional<spec::RegisterValue> Rig::marker_for(const Registers& watched) const {
  std::optional<spec::RegisterValue> best;
  std::ptrdiff_t furthest = 0;
  for (const auto& [reg, value] : baseline_.values()) {
    const spec::Int* number = std::get_if<spec::Int>(&value);
    if (number == nullptr || !reg->writable() || !reg->fields.empty() || reg->zero_below ||
        !reg->together.empty() || !reg->domain.values.empty() || scope().bar(*reg)) {
      continue;
    }
    // A write that spills into its neighbour must not pass for a restart.
    std::ptrdiff_t distance = std::ssize(session_.drive().registers);
    for (const spec::Register* other : watched)
      distance = std::min(distance, std::abs(reg - other));
    for (const spec::Int next : {*number + 1, *number - 1}) {
      if (distance <= furthest || next == 0 || reg->default_value == next ||
          !scope().leeway(*reg).contains(next)) {
        continue;
      }
      const auto request = runner::request_to_write(
          session_.codec(), session_.unit(), *reg, [&](const spec::Register& member) {
            return &member == reg ? std::optional<spec::Value>(next) : session_.original(member);
          });
      if (!request || request->slots.size() != 1 ||
          spec::action_of(session_.drive(), *request).classes !=
              spec::Classes{spec::SafetyClass::write}) {
        continue;
      }
      best = {reg, next};
      furthest = distance;
    }
  }
  return best;
}

void Rig::set_marker(Attempt& attempt, const Registers& watched) {
  const std::optional<spec::RegisterValue> marker = marker_for(watched);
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
  Registers reached = watched_by(sequence);
  if (marker != Marker::careful && attempt.writes) attempt.status = status_beside(reached);
  for (const spec::Register* reg : attempt.status) add_once(reached, reg);
  const Registers watched = marker == Marker::careful ? reached : with_gaps_filled(reached);
  std::vector<Registers> blocks = in_blocks(watched);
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
    const spec::Classes classes = scope().hazard(frame).classes;
    attempt.writes |= !(classes - spec::Classes{spec::SafetyClass::broadcast}).empty();
    attempt.holds |= needs_hold(classes);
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
  const Bytes frame = read_frame(block);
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
      trial.sighting =
          Sighting{.symptom = Symptom::stray_change,
                   .source = drive.cite(reg->origin),
                   .expected = reg->name + " = " + spec::describe(drive, *reg, expected),
                   .observed = reg->name + " = " + spec::describe(drive, *reg, *value),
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
