#include "fuzz/drive/campaign.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "codecs/support/lists.hpp"
#include "codecs/support/text.hpp"
#include "conformance/runner/runner.hpp"
#include "fuzz/drive/generator.hpp"
#include "fuzz/drive/shrink.hpp"

namespace drivecheck::drive_fuzz {
namespace {

constexpr std::size_t most_findings = 50;
constexpr std::size_t most_trials_to_shrink = 200;
constexpr std::size_t least_cases_between_sweeps = 32;
/// A restart that does no other harm shows only against a marker.
constexpr std::uint64_t marked_case_interval = 8;

bool is_same_trouble(Symptom one, Symptom other) {
  return one == other ||
         (is_wrong_state(one) && is_wrong_state(other) && only_warns(one) == only_warns(other));
}

class Campaign {
 public:
  Campaign(Rig& rig, const Wear& wear, const FuzzOptions& options)
      : rig_(rig), wear_(wear), options_(options), generator_(rig.scope(), wear, options.seed) {}

  void run() {
    const std::size_t window = std::max(least_cases_between_sweeps, rig_.sweep_size());
    for (number_ = 1;
         number_ <= options_.cases && findings_.size() < most_findings && !out_of_time();
         ++number_) {
      recent_.push_back(generator_.make(number_));
      const bool marked = number_ % marked_case_interval == 0 && !wear_.any_worn();
      examine(rig_.run(recent_.back(), marked ? Marker::set : Marker::none));
      if (std::vector<Bytes> writes = rig_.watchlist().restoring_writes(recent_.back());
          !writes.empty())
        last_restoring_ = std::move(writes);
      if (recent_.size() == window) sweep();
      if (options_.on_case) options_.on_case(number_, findings_.size());
    }
    --number_;
    sweep();
  }

  void report(results::Run& run) const {
    std::set<Symptom> seen;
    for (const Finding& finding : findings_) {
      run.cases.push_back(case_of(codec(), finding));
      seen.insert(finding.trial.sighting->symptom);
    }
    const auto add = [&](results::Case record) {
      record.rerun = run.command;
      for (const std::string& needed : record.needs) record.rerun += " --allow " + needed;
      run.cases.push_back(std::move(record));
    };
    std::ranges::for_each(absent_symptoms(rig_.coverage(), seen), add);
    std::ranges::for_each(left_alone(rig_.scope(), wear_), add);
    if (number_ < options_.cases && !out_of_time()) {
      add({.id = "fuzz/remaining",
           .rule = "Every case is run.",
           .reason = fmt::format("the run ended at case {} of {}", number_, options_.cases)});
    }
    if (refusal_) {
      add({.id = "fuzz/refused", .rule = "Every case is run.", .reason = refusal_->reason});
    }
  }

 private:
  [[nodiscard]] bool out_of_time() const { return options_.time_is_up && options_.time_is_up(); }

  [[nodiscard]] const spec::Codec& codec() const { return rig_.scope().codec(); }

  [[nodiscard]] std::string id_of(Symptom symptom, const std::vector<Bytes>& frames) const {
    return fmt::format("fuzz/{}/{}", spec::to_word(symptom),
                       shape_of(codec(), rig_.scope().unit(), frames));
  }

  Finding* known(const std::string& id) { return find_in(findings_, id, &Finding::id); }

  /// A bug may have changed more than the session knows of, and the next trial must not meet that.
  void tidy_after(const Trial& trial) {
    if (!trial.fatal.empty()) throw LinkError(trial.fatal);
    if (!trial.sighting || is_wrong_answer(trial.sighting->symptom)) return;
    for (const Trial& swept : rig_.sweep()) {
      if (!swept.fatal.empty()) throw LinkError(swept.fatal);
    }
  }

  /// Sends a sequence again, and keeps the trial in `best` if it shows the same trouble.
  bool recurs(const Sequence& sequence, Trial& best, bool or_restart = false) {
    const Trial trial = rig_.run(sequence, Marker::careful);
    const bool same =
        trial.sighting && ((or_restart && trial.sighting->symptom == Symptom::restart) ||
                           is_same_trouble(trial.sighting->symptom, best.sighting->symptom));
    if (same || (trial.failed() && !trial.fatal.empty())) best = trial;
    tidy_after(trial);
    return same;
  }

  /// An earlier case may have prepared the ground, or may itself have changed the register.
  bool recurs_after_earlier_case(Trial& best) {
    const Sequence own = best.sequence;
    // Restoring is made of writes too, and the last may be many cases back.
    for (const Bytes& write : last_restoring_) {
      Sequence restored = own;
      restored.frames.insert(restored.frames.begin(), write);
      if (recurs(restored, best, true)) return true;
    }
    if (recent_.size() < 2) return false;
    Sequence both = recent_[recent_.size() - 2];
    append(both.frames, own.frames);
    if (recurs(both, best, true)) return true;
    if (!is_wrong_state(best.sighting->symptom)) return false;
    const Registers watched{codec().drive().find_register(best.sighting->subject)};
    return std::ranges::any_of(recent_, [&](const Sequence& suspect) {
      return recurs({suspect.frames, watched}, best, true);
    });
  }

  void shrink(Finding& finding) {
    Trial& best = finding.trial;
    // With the marker set, a lost value or a hang may turn out to be a restart.
    if (!recurs(Sequence(best.sequence), best, true) && !recurs_after_earlier_case(best)) {
      finding.status = Finding::Status::intermittent;
      return;
    }
    // The register stays in view even when the frames that reach it are left out.
    if (is_wrong_state(best.sighting->symptom)) {
      best.sequence.watched = {codec().drive().find_register(best.sighting->subject)};
    }
    std::size_t trials = 0;
    const auto still_fails = [&](const Sequence& candidate) {
      return ++trials <= most_trials_to_shrink && recurs(candidate, best);
    };
    const Sequence shortest = shortened(codec(), rig_.scope().unit(), best.sequence, still_fails);
    finding.status = Finding::Status::shrunk;
    if (known(id_of(best.sighting->symptom, best.sequence.frames)) != nullptr) return;
    Sequence plainest = with_plain_values(codec(), shortest, still_fails);
    if (best.sighting->symptom != Symptom::stray_change) plainest.watched.clear();
    if (!recurs(plainest, best)) finding.status = Finding::Status::intermittent;
  }

  void keep(Finding finding) {
    const Trial& trial = finding.trial;
    finding.id = finding.status == Finding::Status::intermittent
                     ? fmt::format("fuzz/{}/intermittent", spec::to_word(trial.sighting->symptom))
                     : id_of(trial.sighting->symptom, trial.sequence.frames);
    finding.subjects = subjects_of(codec(), trial);
    if (Finding* group = known(finding.id)) {
      ++group->count;
      group->subjects.merge(finding.subjects);
      return;
    }
    findings_.push_back(std::move(finding));
    Finding& kept = findings_.back();
    if (!options_.save) return;
    const results::Case record = case_of(codec(), kept);
    kept.rerun = options_.save(to_replay_file(
        codec(), rig_.scope().unit(), kept.id, kept.trial.sequence,
        {fmt::format("Found in case {} of seed {}.", kept.first_case, options_.seed),
         "Expected: " + record.expected, "Observed: " + kept.trial.sighting->observed}));
  }

  void examine(Trial trial) {
    if (trial.refusal) refusal_ = trial.refusal;
    if (!trial.sighting) return tidy_after(trial);
    Finding finding{.trial = std::move(trial), .first_case = number_};
    const Sighting& seen = *finding.trial.sighting;
    const bool lost =
        seen.symptom == Symptom::missing_reply || seen.observed.starts_with("a malformed reply");
    // Bench time is not spent on an answer that one such frame is known to get.
    if (finding.trial.fatal.empty() && is_wrong_answer(seen.symptom) &&
        known(id_of(seen.symptom, {seen.frame})) != nullptr) {
      finding.trial.sequence.frames = {seen.frame};
      return keep(std::move(finding));
    }
    try {
      tidy_after(finding.trial);
      shrink(finding);
    } catch (const LinkError&) {
      keep(std::move(finding));
      throw;
    }
    if (finding.status == Finding::Status::intermittent && finding.trial.brisk)
      return slow_down(*finding.trial.sighting);
    if (finding.status == Finding::Status::intermittent && lost && is_rare_loss()) return;
    keep(std::move(finding));
  }

  void slow_down(const Sighting& seen) {
    rig_.slow_down();
    rig_.session().transcript().note(
        fmt::format("With short waits for silence, case {} saw {}. With longer ones it did not, so "
                    "the run went on with those.",
                    number_, seen.observed));
  }

  /// Counts a reply that came when its request was sent again. A few of those are the line's.
  bool is_rare_loss() {
    runner::Transcript& transcript = rig_.session().transcript();
    transcript.note_lost_reply();
    return !transcript.loses_often();
  }

  /// Finds the recent case that changed a register which none of its frames reach.
  void trace(Trial change) {
    change.sequence.frames = recent_.back().frames;
    Finding finding{.trial = std::move(change), .first_case = number_};
    try {
      for (const Sequence& suspect : recent_) {
        if (recurs({suspect.frames, finding.trial.sequence.watched}, finding.trial, true)) break;
      }
    } catch (const LinkError&) {
      keep(std::move(finding));
      throw;
    }
    examine(std::move(finding.trial));
  }

  void sweep() {
    if (recent_.empty()) return;
    bool traced = false;
    for (Trial& trial : rig_.sweep()) {
      if (trial.sequence.watched.empty()) {
        examine(std::move(trial));
      } else if (!std::exchange(traced, true)) {
        // One restart changes many registers, so one of them stands for all.
        trace(std::move(trial));
      }
    }
    recent_.clear();
  }

  Rig& rig_;
  const Wear& wear_;
  const FuzzOptions& options_;
  Generator generator_;
  std::uint64_t number_ = 0;
  std::vector<Sequence> recent_;  ///< The cases since the last sweep.
  std::vector<Bytes> last_restoring_;
  std::vector<Finding> findings_;
  std::optional<Bar> refusal_;
};

void with_rig(runner::Session& session, results::Run& run, const std::function<void(Rig&)>& work) {
  std::optional<Rig> rig;
  try {
    runner::begin_run(session, run);
    work(rig.emplace(session));
  } catch (const std::runtime_error& error) {
    run.aborted = error.what();
  }
  runner::end_run(session, run);
  if (rig) add_clause(run.restoration, " ", rig->unmended());
}

}  // namespace

void fuzz(runner::Session& session, const Wear& wear, const FuzzOptions& options,
          results::Run& run) {
  with_rig(session, run, [&](Rig& rig) {
    Campaign campaign(rig, wear, options);
    try {
      campaign.run();
    } catch (const std::runtime_error& error) {
      run.aborted = error.what();
    }
    campaign.report(run);
  });
}

void replay(runner::Session& session, std::span<const ReplayFile> files, results::Run& run) {
  std::vector<Sequence> sequences = mapped(files, [&](const ReplayFile& file) {
    return sequence_in(file, session.codec(), session.unit());
  });
  with_rig(session, run, [&](Rig& rig) {
    for (std::size_t at = 0; at < files.size(); ++at) {
      Trial trial = rig.run(sequences[at], Marker::careful);
      for (Trial& swept : trial.fatal.empty() ? rig.sweep() : std::vector<Trial>{}) {
        if (!trial.failed() && swept.failed()) trial.sighting = std::move(swept.sighting);
        if (trial.fatal.empty()) trial.fatal = swept.fatal;
      }
      std::string id = files[at].id;
      for (int copy = 2; contains(run.cases, id, &results::Case::id); ++copy) {
        id = fmt::format("{}/{}", files[at].id, copy);
      }
      run.cases.push_back(case_of(session.codec(), id, trial));
      if (!trial.fatal.empty()) throw LinkError(trial.fatal);
    }
  });
}

}  // namespace drivecheck::drive_fuzz
