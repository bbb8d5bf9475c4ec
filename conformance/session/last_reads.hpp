#pragma once

#include <unordered_map>

#include "conformance/session/hazard.hpp"

namespace drivecheck::runner {

/// What each setting last read as, until something is sent that may write it; and each live value,
/// until the run sends anything that acts on the motor. It spares reads. Each user says how old a
/// value it can bear.
class LastReads {
 public:
  struct Entry {
    spec::Value value;  ///< Without the bits that change by themselves.
    Time time{};
    std::uint64_t changes = 0;  ///< How many frames that change something had been sent by then.
  };

  /// For the normal reply to a read.
  void note(const spec::Drive& drive, const spec::Reply& reply, Time now);
  /// For every frame that changes something.
  void note(const spec::Drive& drive, const Hazard& hazard);
  void clear() { entries_.clear(); }

  /// `reg` mirrors no other. Null if there is no entry.
  [[nodiscard]] const Entry* find(const spec::Register& reg) const;
  /// Whether nothing at all has been changed since, so that a new read would tell no more.
  [[nodiscard]] bool is_current(const Entry& entry) const { return entry.changes == changes_; }

 private:
  std::unordered_map<const spec::Register*, Entry> entries_;
  std::uint64_t changes_ = 0;
  bool motor_untouched_ = true;
};

}  // namespace drivecheck::runner
