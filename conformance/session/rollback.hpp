#pragma once

#include "conformance/session/changes.hpp"
#include "conformance/session/client.hpp"

namespace drivecheck::runner {

/// One pass that stops the motor and undoes what is due, in the order that docs/safety.md gives.
class Rollback {
 public:
  /// The `last` pass confirms all that it reads. It checks again what the others took on trust.
  Rollback(Client& client, const Originals& originals, Changes& changes, bool last)
      : client_(client),
        bus_(client.bus()),
        safety_(bus_.drive().safety),
        originals_(originals),
        changes_(changes),
        last_(last) {}

  Restoration run();

 private:
  using Registers = std::vector<const spec::Register*>;

  [[nodiscard]] bool misplaced() const;
  /// Nothing if the drive does not say.
  std::optional<bool> is_moving();
  bool run_each(const std::vector<spec::Step>& steps);
  void stop();
  void hold();
  void stop_others();
  [[nodiscard]] bool guards(const spec::Register* reg) const;
  [[nodiscard]] spec::Action action_for(const spec::Register& reg) const;
  /// Outside the last pass, by an earlier read if that tells as much as a new one.
  std::optional<spec::Value> present(const spec::Register& reg);
  bool reads_back(const spec::Register& reg);
  /// Those of the registers that are due and differ, the last one journalled first.
  Registers differing(bool guarding);
  bool could_start(const spec::Register& reg);
  void put_back(Registers pending);
  bool put_back(const spec::Register& reg, std::string& problem);
  /// Returns whether any differed.
  bool put_back_all();
  /// Returns whether the drive restarted, and so lost what is not saved.
  bool cause(spec::Effect effect);

  Client& client_;
  Bus& bus_;
  const spec::Safety& safety_;
  const Originals& originals_;
  Changes& changes_;
  bool last_;
  std::vector<std::string> failures_;
  bool touched_motion_ = false;
  bool motion_differs_ = false;
  bool saved_ = false;
  bool stop_failed_ = false;
};

/// Whether sending `steps` would only wear the drive's memory: they are the stop, which is in
/// force.
bool is_needless(Client& client, const Changes& changes, std::span<const spec::Step> steps);

/// Whether `steps` send just what the spec's <stop> does.
bool is_the_stop(const spec::Drive& drive, std::span<const spec::Step> steps);

}  // namespace drivecheck::runner
