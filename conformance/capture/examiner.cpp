#include "conformance/capture/examiner.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <random>

#include "codecs/protocols/protocol.hpp"
#include "codecs/support/text.hpp"
#include "conformance/capture/ruling.hpp"
#include "conformance/capture/tally.hpp"
#include "conformance/capture/transcript.hpp"
#include "conformance/model/drive_model.hpp"

namespace drivecheck::capture {
namespace {

using results::Verdict;

/// A drive cannot restart unnoticed between two frames that are this close.
constexpr Duration longest_watch = std::chrono::seconds(1);
constexpr std::size_t most_latencies = 10'000;
constexpr std::size_t most_devices_named = 8;
constexpr std::size_t most_hurried_requests = 64;

std::string name_of_subject(const spec::Request& request) {
  if (request.command != nullptr) return request.command->name;
  const auto listed = std::ranges::find_if(
      request.slots, [](const spec::Slot& slot) { return slot.reg != nullptr; });
  return listed == request.slots.end() ? "" : listed->reg->name;
}

std::string case_id(const spec::Drive& drive, Unit own,
                    const spec::Decoded<spec::Request>& request) {
  const std::string subject = name_of_subject(request.message);
  const std::string tail = subject.empty() ? "" : "/" + subject;
  if (drive.line.is_broadcast(request.message.unit)) return "capture/broadcast" + tail;
  if (request.message.unit != own && !request.has(spec::Condition::check))
    return "capture/other-unit";
  if (!request.violations.empty()) {
    const spec::Condition condition = request.violations.front().condition;
    const bool damaged =
        condition == spec::Condition::check || condition == spec::Condition::truncated;
    return fmt::format("capture/refuse/{}{}", to_word(condition), damaged ? "" : tail);
  }
  if (request.message.command != nullptr) return "capture/command" + tail;
  return (request.message.operation == spec::Operation::read ? "capture/read" : "capture/write") +
         tail;
}

results::Frame frame_of(const Conversation& conversation, const Heard& heard, const Place& place) {
  const ByteView bytes = heard.recorded();
  return {heard.reply ? results::Direction::received : results::Direction::sent,
          std::max(place.time.value_or(Time{}), Time{}), Bytes(bytes.begin(), bytes.end()),
          labels_of(conversation.codec(), heard), meaning_of(conversation, heard)};
}

results::Frame frame_of(const Conversation& conversation, const Asked& asked) {
  const Heard heard{.frame = asked.frame, .request = asked.request};
  return frame_of(conversation, heard, asked.place);
}

std::vector<results::Frame> frames_of(const Entry& reply) {
  return {frame_of(reply.conversation, *reply.asked),
          frame_of(reply.conversation, reply.heard, reply.place)};
}

/// Whether a read can show a value that is not allowed.
bool is_constrained(const spec::Item& item) {
  const auto narrows = [](const spec::Field& field) {
    return field.domain.range || field.domain.closed();
  };
  return item.is_number() &&
         (item.bounds().min > item.type_range().min || item.bounds().max < item.type_range().max ||
          item.domain.closed() || std::ranges::any_of(item.fields, narrows));
}

class Examiner : public Listener {
 public:
  Examiner(const spec::Drive& drive, Unit unit, results::Run& run, Company company)
      : drive_(drive), unit_(unit), run_(run), alone_(company == Company::alone) {}

  void route(const Route& route, const Place& /*place*/) override {
    protocols_.insert(route.protocol());
  }

  void frame(const Entry& entry) override {
    const Heard& heard = entry.heard;
    const std::optional<Duration> gap = time_between(last_frame_, entry.place);
    const bool is_first = heard.number == 1 || entry.route.number > last_route_;
    last_frame_ = entry.place;
    last_route_ = std::max(last_route_, entry.route.number);
    run_.duration = std::max(run_.duration, entry.place.time.value_or(Time{}));
    unanswered_.clear();
    if (!heard.reply) return note_request(entry, gap);

    const bool sound = heard.faults.empty() && !is_gateway_error(entry);
    if (sound) answering_units_.insert(to_byte(heard.unit()));
    const bool from_drive = alone_ || heard.unit() == unit_;
    const bool to_drive =
        entry.asked != nullptr && (alone_ || heard.request.unit == unit_ ||
                                   (from_drive && drive_.line.is_broadcast(heard.request.unit)));
    if (to_drive) {
      judge_reply(entry);
    } else if (from_drive && !is_first && !after_damage_ && (sound || entry.asked != nullptr)) {
      judge_unasked(entry);
    }
    after_damage_ = false;
  }

  void silence(const Silence& silence) override {
    const Asked& asked = silence.asked;
    if (!concerns(asked.request.unit)) return;
    const spec::Codec& codec = silence.conversation.codec();
    const model::Stimulus stimulus = model_.expect(codec, unit_, codec.decode_request(asked.frame));
    const model::Assessment assessment =
        model_.observe(codec, stimulus, std::span<const Bytes>(), timing_of(asked, asked.place));
    if (results::Case* shown =
            count(stimulus.request, stimulus.answers,
                  rule_on(silence, assessment.answer, excuse_for(asked)), asked.place)) {
      shown->frames = {frame_of(silence.conversation, asked)};
    }
    note_unsettling(asked.request);
  }

  void damage(const Damage& damage) override {
    const std::string_view hint =
        damage.kind == Damage::Kind::stray ? "; check the bus's bias resistors" : "";
    note(spec::to_word(damage.kind), true, [&] {
      return fmt::format("At {}, {}{}.", to_string(damage.place), damage.message, hint);
    });
    if (damage.kind == Damage::Kind::stray) return;
    if (alone_ && damage.kind == Damage::Kind::noise) judge_garbled(damage);
    after_damage_ = true;
    model_.forget();
  }

  void finish(const Summary& summary) {
    for (const auto& [id, tally] : tallies_) {
      results::Case& one = run_.cases.emplace_back(tally.to_case(id));
      if (recognised_ || (one.verdict == Verdict::fail && one.frames.size() > 1 && spoke_))
        continue;
      one.verdict = Verdict::inconclusive;
      one.reason = "The capture holds no traffic of this drive.";
    }
    if (!recognised_)
      run_.line_notes.push_back({.text = why_not_recognised(summary), .warning = true});
    if (devices_.size() > 1) {
      run_.line_notes.push_back({.text = "The drives behind " +
                                         join(std::vector(devices_.begin(), devices_.end()), ", ") +
                                         " were judged as one; --gateway picks one of a pcap's."});
    }
    for (const auto& [kind, line_note] : notes_) run_.line_notes.push_back(line_note);
    if (const std::vector<std::string> skipped = left_out(summary); !skipped.empty()) {
      run_.line_notes.push_back({.text = "Left out: " + join(skipped, ", ") + "."});
    }
    run_.link["format"] = spec::to_word(summary.format);
    if (!protocols_.empty())
      run_.link["framing"] = join(std::vector(protocols_.begin(), protocols_.end()), ", ");
    run_.link["unit"] = std::to_string(to_byte(unit_));
  }

 private:
  template <typename Text>
  void note(std::string_view kind, bool warning, const Text& text) {
    const auto [found, is_new] = notes_.try_emplace(kind);
    if (is_new) {
      found->second = {.text = text(), .warning = warning};
    } else if (found->second.count != std::numeric_limits<unsigned>::max()) {
      ++found->second.count;
    }
  }

  [[nodiscard]] bool concerns(Unit unit) const {
    return alone_ || unit == unit_ || drive_.line.is_broadcast(unit);
  }

  void note_request(const Entry& entry, std::optional<Duration> gap) {
    const spec::Request& request = entry.heard.request;
    after_damage_ = false;
    if (!concerns(request.unit)) return;
    if (alone_) unanswered_.assign(entry.heard.frame.begin(), entry.heard.frame.end());
    if (!drive_.line.gap || !gap || *gap <= Duration{} || *gap >= *drive_.line.gap) return;
    hurried_.insert(entry.heard.number);
    if (hurried_.size() > most_hurried_requests) hurried_.erase(hurried_.begin());
    note("gap", false, [&] {
      return fmt::format("At {}, the master did not keep the manual's gap of {} ms between frames.",
                         to_string(entry.place), drive_.line.gap->count() / 1000);
    });
  }

  void note_unsettling(const spec::Request& request) {
    const spec::Action action = spec::action_of(drive_, request);
    unsettled_ = unsettled_ ||
                 action.classes.has_any({spec::SafetyClass::comms, spec::SafetyClass::persist});
    for (const spec::Slot& slot : request.slots) {
      if (!slot.value || slot.reg == nullptr || !slot.reg->role) continue;
      const spec::Role role = *slot.reg->role;
      if (role == spec::Role::crc_off || role == spec::Role::fixed_length ||
          role == spec::Role::plc_base) {
        mode_changed_ = true;
      } else if (role != spec::Role::watchdog) {
        moved_ = true;
      }
    }
  }

  [[nodiscard]] std::string_view excuse_for(const Asked& asked) const {
    if (unsettled_)
      return "The drive has not spoken since it was told to save, restart or change how it "
             "communicates.";
    if (moved_)
      return "The drive was given another address or line setting, which a restart may have "
             "applied.";
    return hurried_.contains(asked.number) ? "The request came sooner than the manual allows." : "";
  }

  results::Case* count(const spec::Decoded<spec::Request>& request, const spec::Answers& answers,
                       Ruling ruling, const Place& place) {
    if (mode_changed_ && ruling.verdict != Verdict::pass) {
      ruling.verdict = Verdict::inconclusive;
      ruling.reason =
          "The drive's framing mode was changed earlier in the capture. Cut the capture there, and "
          "give the mode as an option.";
    }
    Tally& tally = tallies_[case_id(drive_, unit_, request)];
    if (request.message.command != nullptr) tally.add_subject(request.message.command->name);
    for (const spec::Slot& slot : request.message.slots) {
      if (slot.reg != nullptr && slot.param == nullptr) tally.add_subject(slot.reg->name);
    }
    if (ruling.verdict == Verdict::pass && !request.violations.empty())
      tally.add_choice(ruling.observed);
    results::Case* shown = tally.count(ruling.verdict);
    if (shown == nullptr) return nullptr;
    shown->rule = answers.rule;
    shown->source = answers.source;
    shown->expected = answers.text();
    if (!request.violations.empty())
      shown->expected += ", as " + request.violations.front().message;
    shown->observed = fmt::format("at {}, {}", to_string(place), ruling.observed);
    shown->reason = ruling.reason;
    return shown;
  }

  void judge_reply(const Entry& entry) {
    const spec::Codec& codec = entry.conversation.codec();
    // What is known holds for one drive, and only while its exchanges come one at a time.
    const bool unsure = entry.asked->disturbed || entry.asked->next;
    if (unsure || entry.route.device != device_) model_.forget();
    const model::Stimulus stimulus =
        model_.expect(codec, unit_, codec.decode_request(entry.asked->frame));
    const spec::Decoded<spec::Request>& request = stimulus.request;
    const std::optional<ByteView> heard =
        is_gateway_error(entry) ? std::nullopt : std::optional<ByteView>(entry.heard.frame);
    const model::Assessment assessment = model_.observe(
        codec, stimulus, spec::judge(codec, request.message, stimulus.answers, heard),
        timing_of(*entry.asked, entry.place));
    if (unsure) model_.forget();
    const Ruling ruling = rule_on(entry, request, assessment.answer, excuse_for(*entry.asked));
    if (results::Case* shown = count(request, stimulus.answers, ruling, entry.place))
      shown->frames = frames_of(entry);
    if (is_gateway_error(entry)) return;

    spoke_ = true;
    unsettled_ = false;
    if (!entry.heard.reply->error) note_unsettling(request.message);
    if (entry.late) {
      note("late", true, [&] {
        return "At " + to_string(entry.place) + ", a reply came after the next request.";
      });
    }
    if (!entry.heard.faults.empty()) return;
    if (const auto latency = time_between(entry.asked->place, entry.place))
      sample_latency(*latency);
    if (request.ok()) {
      recognised_ = true;
      device_ = entry.route.device;
      if (devices_.size() < most_devices_named) devices_.insert(device_);
    }
    if (entry.asked->disturbed) return;
    for (const model::Appraisal& appraisal : assessment.values) {
      const spec::Slot& slot = assessment.answer.reply->slots[appraisal.slot];
      if ((request.ok() && !slot.partial()) ||
          (appraisal.status == model::Appraisal::Status::broken &&
           appraisal.promise != model::Promise::listed)) {
        judge_value(entry, slot, appraisal);
      }
    }
  }

  /// Counts a finding about one value of a reply, and gives the case if that is to be shown.
  results::Case* count_value(const std::string& family, const Entry& entry, const spec::Slot& slot,
                             Verdict verdict) {
    const spec::Command* command = entry.heard.request.command;
    Tally& tally = tallies_[family + (command != nullptr ? command->name + "/" : "") + slot.name()];
    tally.add_subject(command != nullptr ? command->name : slot.name());
    results::Case* shown = tally.count(verdict);
    if (shown == nullptr) return nullptr;
    shown->source = drive_.cite(slot.item()->origin);
    shown->observed = fmt::format("at {}, {}", to_string(entry.place),
                                  spec::describe(drive_, slot, entry.conversation.known(unit_)));
    shown->frames = frames_of(entry);
    return shown;
  }

  void judge_value(const Entry& entry, const spec::Slot& slot, const model::Appraisal& appraisal) {
    using model::Promise;
    if (slot.reg != nullptr && slot.reg->kind == spec::Kind::identity) {
      run_.identity[slot.reg->name] = spec::raw_text(*slot.reg, *slot.value);
    }
    if (appraisal.status == model::Appraisal::Status::pending) return;
    const bool broken = appraisal.status == model::Appraisal::Status::broken;
    const bool unlisted = broken && appraisal.promise == Promise::listed;
    if (results::Case* shown = is_constrained(*slot.item())
                                   ? count_value("capture/value/", entry, slot,
                                                 unlisted ? Verdict::fail : Verdict::pass)
                                   : nullptr) {
      shown->rule = "A value that the drive reports is one that the manual lists.";
      shown->expected = "an allowed value of " + slot.name();
      if (unlisted)
        shown->observed = fmt::format("at {}, {}", to_string(entry.place), appraisal.objection);
      else if (!appraisal.objection.empty())
        shown->reason =
            "It is " + (appraisal.choice.empty() ? "as it was written" : appraisal.choice) + ".";
    }
    if (appraisal.promise == Promise::listed ||
        (appraisal.promise == Promise::unchanged && !broken))
      return;
    // A restart, a keypad or another port would explain a change that no frame does.
    const bool explicable = !entry.place.time ||
                            (appraisal.promise == Promise::unchanged && !alone_) ||
                            clock_ - appraisal.since > longest_watch;
    const Verdict verdict = !broken ? Verdict::pass : explicable ? Verdict::warn : Verdict::fail;
    if (results::Case* shown = count_value("capture/read-back/", entry, slot, verdict)) {
      spec::Slot wanted = slot;
      if (appraisal.wanted) wanted.value = appraisal.wanted;
      shown->rule = appraisal.promise == Promise::read_back
                        ? "A setting reads back as it was written."
                        : "A setting changes only when a write to it is accepted.";
      shown->expected = spec::describe(drive_, wanted, entry.conversation.known(unit_));
      if (verdict == Verdict::warn)
        shown->reason = "A restart or another master that was not recorded would explain this too.";
    }
    if (broken && slot.reg != nullptr) model_.memory_of(*slot.reg).forget();
  }

  /// Without time stamps, each exchange is taken to come long after the one before.
  model::Timing timing_of(const Asked& asked, const Place& end) {
    const Time sent = asked.place.time.value_or(clock_ + model::settling_time);
    clock_ = end.time.value_or(sent);
    return {sent, clock_};
  }

  void judge_unasked(const Entry& entry) {
    // A recorder that marks directions is a party to the exchange, and misses no request.
    const bool certain = alone_ && entry.side != Side::unmarked;
    results::Case* shown =
        tallies_["capture/unasked"].count(certain ? Verdict::fail : Verdict::warn);
    if (shown == nullptr) return;
    shown->rule = "A drive speaks only when it is asked.";
    shown->source = entry.conversation.codec().protocol().source(drive_, "2.1");
    shown->expected = "silence";
    shown->observed = "at " + to_string(entry.place) + ", a reply to no request for this unit";
    if (!certain) shown->reason = "The recorder may have missed the request.";
    shown->frames = {frame_of(entry.conversation, entry.heard, entry.place)};
  }

  /// Noise does not spoil the answer to one request twice in the same way.
  void judge_garbled(const Damage& damage) {
    if (unanswered_.empty()) return;
    std::pair exchange(std::exchange(unanswered_, {}),
                       Bytes(damage.bytes.begin(), damage.bytes.end()));
    if (std::exchange(garbled_, exchange) != exchange) return;
    results::Case* shown = tallies_["capture/garbled"].count(Verdict::fail);
    if (shown == nullptr) return;
    shown->rule = "A reply is a sound frame.";
    shown->expected = "a sound reply to " + to_hex(exchange.first);
    shown->observed = fmt::format("at {}, {} for the second time", to_string(damage.place),
                                  to_hex(exchange.second));
  }

  /// Reservoir sampling, with a fixed seed so that one capture gives one report.
  void sample_latency(Duration latency) {
    if (latency < Duration{}) return;
    if (++timed_replies_ <= most_latencies) return run_.latencies.push_back(latency);
    const std::uint64_t at = random_() % timed_replies_;
    if (at < most_latencies) run_.latencies.at(at) = latency;
  }

  [[nodiscard]] std::string why_not_recognised(const Summary& summary) const {
    if (summary.frames() == 0) return fmt::format("The capture holds no frame of {}.", drive_.id);
    std::vector<std::string> others;
    for (const unsigned unit : answering_units_) {
      if (unit != to_byte(unit_)) others.push_back(std::to_string(unit));
    }
    return fmt::format(
        "Unit {} gives no sound reply to any request that {} knows.{}", to_byte(unit_), drive_.id,
        others.empty()
            ? ""
            : " Choose among those that answer with --unit: " + join(others, ", ") + ".");
  }

  const spec::Drive& drive_;
  Unit unit_;
  results::Run& run_;
  bool alone_;
  std::map<std::string, Tally> tallies_;
  std::map<std::string_view, results::LineNote> notes_;
  model::DriveModel model_{drive_, {.alone = alone_}};
  Time clock_{};
  std::set<std::string> protocols_;
  std::set<std::string> devices_;
  std::set<unsigned> answering_units_;
  std::set<std::size_t> hurried_;  ///< Numbers of requests that came too soon.
  std::string device_;
  Bytes unanswered_;                 ///< The last frame, if it was a request.
  std::pair<Bytes, Bytes> garbled_;  ///< The last request that noise followed, and the noise.
  Place last_frame_;
  std::size_t last_route_ = 0;
  std::uint64_t timed_replies_ = 0;
  std::mt19937_64 random_;
  bool spoke_ = false;       ///< Something answered at the drive's address.
  bool recognised_ = false;  ///< It answered a request that the spec knows.
  bool unsettled_ = false;
  bool moved_ = false;
  bool mode_changed_ = false;
  bool after_damage_ = false;
};

}  // namespace

void examine(Input& input, const ReadOptions& options, Unit unit, results::Run& run,
             Company company) {
  run.target = results::Target::capture;
  run.link["capture"] = input.name();
  Examiner examiner(*options.drive, unit, run, company);
  examiner.finish(read_capture(input, options, examiner));
}

}  // namespace drivecheck::capture
