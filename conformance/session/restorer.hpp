#pragma once

#include <memory>
#include <span>

#include "conformance/session/changes.hpp"
#include "conformance/session/client.hpp"

namespace drivecheck::runner {

/// Keeps the original values and the journal, stops the motor and puts the values back. It knows
/// nothing of cases.
class Restorer {
 public:
  Restorer(Client& client, const SessionOptions& options)
      : client_(client), bus_(client.bus()), options_(options) {}

  /// Reads and confirms these now, rather than one at a time as each is written.
  void remember(std::span<const spec::Register* const> registers);
  /// Reads every setting, if this run may write to a real drive.
  void remember_all();
  /// Before a frame that changes something: reads what it takes to undo it, or throws Refused.
  void prepare(const Hazard& hazard);
  /// Brings the journal on disk up to date.
  void store();

  /// Runs <stop> or <hold> with `run`, unless that would only wear the drive's memory.
  StepsResult guard(std::span<const spec::Step> steps, const std::function<StepsResult()>& run);
  /// For every frame that changes something, also while restoring.
  void note_sent(const Hazard& hazard);

  /// Undoes what has changed since the last call.
  Restoration restore(Trust trust);
  void note_put_back(const spec::Register& reg);
  /// Undoes all, and removes the journal if that works. It waits for a link that has gone away,
  /// ignores signals and never throws.
  Restoration finish();
  /// Lets the changes stay.
  void forget();

  /// Throws LinkError if the journal at `path` belongs to a run that is still going.
  void lock(const std::string& path);
  /// As finish(), for an earlier run whose journal is locked.
  Restoration resume(Journal found, const std::string& path);
  std::map<std::string, spec::Value> read_identity();

  [[nodiscard]] std::optional<spec::Value> original(const spec::Register& reg) const {
    return originals_.values()(reg);
  }
  void reinterpret(const spec::Codec& to) { originals_.reinterpret(bus_.codec(), to); }
  [[nodiscard]] bool owes_save() const { return changes_.due.save || changes_.due.reset; }

 private:
  void insist_on(const spec::Register& reg) const;
  void prove_restorable(const std::vector<std::string>& names);
  Restoration roll_back(bool last);
  Restoration roll_back_persistently();
  std::vector<std::string> remember_settings(bool resets, spec::Classes& needs);
  /// The classes of the write that restores `reg`.
  [[nodiscard]] spec::Classes undoing(const spec::Register& reg, bool must) const;

  Client& client_;
  Bus& bus_;
  const SessionOptions& options_;
  Originals originals_;
  Changes changes_;
  /// Originals outside their range, and whether the drive takes them.
  std::map<std::string, bool> odd_originals_;

  std::string path_;  ///< Set once the journal is on disk.
  std::unique_ptr<JournalLock> lock_;
  Journal stored_;  ///< As it is on disk, but for the originals, which only ever grow in number.
  std::size_t stored_originals_ = 0;
};

}  // namespace drivecheck::runner
