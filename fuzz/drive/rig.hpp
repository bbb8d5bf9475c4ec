#pragma once

// Tries sequences on a drive, each from the settings that the run found.

#include <set>

#include "fuzz/drive/baseline.hpp"
#include "fuzz/drive/oracle.hpp"
#include "fuzz/drive/watchlist.hpp"

namespace drivecheck::drive_fuzz {

struct Traffic {
  Time sent{};
  Bytes frame;
  Time answered{};
  std::vector<Bytes> replies;
};

/// One sending of a sequence.
struct Trial {
  Sequence sequence;  ///< As far as it was sent.
  /// The first failure, which ends the sequence; or else the first warning.
  std::optional<Sighting> sighting;
  /// The sequence, and the reads before and after it. Holding and restoring are left out.
  std::vector<Traffic> traffic;
  std::optional<Bar> refusal;
  bool brisk = false;  ///< Its waits for silence were short.
  std::string fatal;   ///< Why the run cannot go on, if it cannot.

  [[nodiscard]] bool failed() const { return sighting && !only_warns(sighting->symptom); }
};

/// How often each symptom was looked for, and where.
struct Coverage {
  struct Looks {
    std::uint64_t count = 0;
    std::set<std::string> subjects;
  };
  std::map<Symptom, Looks> looks;

  void add(Symptom symptom, const std::string& subject = {});
};

/// Whether a trial also changes a setting that its frames leave alone. If that falls back, the
/// drive has restarted. A `careful` trial is for making sure: it has a marker, reads what it
/// watches beforehand and one at a time, and is never brisk.
enum class Marker { none, set, careful };

class Rig {
 public:
  /// Takes the baseline of a connected drive.
  explicit Rig(runner::Session& session);

  [[nodiscard]] const Scope& scope() const { return baseline_.scope(); }
  [[nodiscard]] const Watchlist& watchlist() const { return watchlist_; }
  [[nodiscard]] const Coverage& coverage() const { return coverage_; }
  /// How many reads a sweep takes.
  [[nodiscard]] std::size_t sweep_size() const { return blocks_.size(); }
  [[nodiscard]] std::string unmended() const { return baseline_.unmended(); }
  [[nodiscard]] runner::Session& session() const { return session_; }

  /// Sends nothing unless the scope has every frame, and restores what the frames changed.
  Trial run(const Sequence& sequence, Marker marker);

  /// From now on no trial is brisk.
  void slow_down() { brisk_ = false; }
  /// Reads every steady register, and puts back those that have changed. Gives a trial without
  /// frames for each of them, and one for a read that went unanswered.
  std::vector<Trial> sweep();

 private:
  /// One trial under way.
  struct Attempt {
    Oracle oracle;
    Trial trial;
    bool writes = false;
    bool holds = false;
    Registers status;  ///< Read with the watched registers, after the last frame.
    std::optional<spec::RegisterValue> marker;
  };

  [[nodiscard]] Attempt begin() const;
  void play(Attempt& attempt, const Sequence& sequence, Marker marker);
  [[nodiscard]] bool needs_probe_before(const Attempt& attempt, const Expectation& next) const;
  /// False if the trial has failed.
  bool send(Attempt& attempt, ByteView frame);
  /// The same for a read, which is sent again while a write may yet show.
  bool read(Attempt& attempt, const Registers& block);
  void await_drive(Attempt& attempt, Sighting& silence);
  std::optional<spec::Value> peek(Attempt& attempt, const spec::Register& reg);
  void set_marker(Attempt& attempt, const Registers& watched);
  void check_marker(Attempt& attempt);
  void check_standstill(Attempt& attempt);
  void restore(Attempt& attempt);
  void blame_crash(Trial& trial);
  void sweep(const Registers& block, std::vector<Trial>& trials);

  runner::Session& session_;
  Baseline baseline_;
  Watchlist watchlist_{session_, baseline_};
  std::vector<Registers> blocks_;  ///< The baseline's registers, by the reads that cover them.
  model::DriveModel blank_;
  Bytes probe_;
  bool line_open_ = false;  ///< The drive may be waiting for the rest of the last frame.
  bool brisk_ = true;
  Coverage coverage_;
};

}  // namespace drivecheck::drive_fuzz
