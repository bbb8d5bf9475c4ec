#pragma once

#include "conformance/policy/value_policy.hpp"
#include "conformance/session/restorer.hpp"

namespace drivecheck::runner {

/// Puts frames to the value policy: works out what faulty firmware could store of some bytes, and
/// reads the values that the policy asks for.
class ValueGuard final : private policy::DriveValues {
 public:
  ValueGuard(Client& client, Restorer& restorer, const SessionOptions& options);

  /// These may read the drive.
  std::optional<policy::Objection> objection(ByteView bytes, const Hazard& hazard);
  spec::Range range(const spec::Register& reg);
  spec::Range range(const spec::Param& param, const spec::Command& command);
  /// Lowers the speeds and distances that alone keep these bytes from starting the motor.
  void slow_down_for(ByteView bytes, const Hazard& hazard);

  /// Why the spec's <hold> may not be sent again. It sends nothing.
  std::optional<policy::Objection> objection_to_holding();
  void count(const Hazard& hazard);

 private:
  std::optional<spec::Value> found(const spec::Register& reg) override;
  std::optional<spec::Value> present(const spec::Register& reg) override;

  /// A recent read will do for a value that only matters once the motor turns, until it may.
  [[nodiscard]] std::optional<spec::Value> recent(const spec::Register& reg) const;
  /// For the drive as it is now. Earlier reads count only if they are the last frames, and recent.
  policy::ValuePolicy& fresh_policy();
  [[nodiscard]] policy::Change change_by(ByteView bytes, const Hazard& hazard) const;

  Client& client_;
  Bus& bus_;
  Restorer& restorer_;
  policy::ValuePolicy policy_;
  std::map<std::string, std::optional<spec::Value>> read_;
  std::uint64_t frames_at_last_read_ = 0;
  Time last_read_{};
  const spec::Drive* read_of_ = nullptr;
  bool may_turn_ =
      false;  ///< The frame in question could start the motor, or one since the last stop.
};

}  // namespace drivecheck::runner
