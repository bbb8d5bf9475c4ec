#pragma once

#include <utility>

#include "conformance/session/journal.hpp"
#include "conformance/session/options.hpp"
#include "conformance/session/transmission.hpp"

namespace drivecheck::runner {

/// Says whether bytes may leave: only if they are allowed, and undoing them is allowed too. It has
/// no link and no clock, and does not know why they are sent.
class Gate {
 public:
  Gate(spec::Codec codec, Contact contact, link::Traits traits, const SessionOptions& options);

  /// Where the drive is now, and how it speaks.
  void aim(const spec::Codec& codec, const Contact& contact);

  /// What the bytes could do, joined to what the drive may still hold. Throws Refused.
  [[nodiscard]] Hazard admit(const Transmission& transmission) const;
  /// Until the drive has answered a sound frame, it may hold what was sent.
  void sent(ByteView bytes) { leftover_.add(bytes); }
  void answered(ByteView sent);

  /// What it takes to send something, and to undo it.
  [[nodiscard]] spec::Classes needs_of(const Hazard& hazard) const;
  [[nodiscard]] std::optional<Refused> refusal(const Hazard& hazard) const;
  /// Also refuses what the link cannot carry.
  [[nodiscard]] std::optional<Refused> refusal(const Hazard& hazard, ByteView bytes,
                                               bool split) const;
  /// From now on only reads and restoring pass.
  void block(std::string reason) { blocked_ = std::move(reason); }
  [[nodiscard]] bool blocked() const { return !blocked_.empty(); }

  // A manual's rate limits. `today` is the calendar time at which the frame would leave.
  /// Counts in this file, so that the limits hold across runs. Only the first call counts.
  void keep_uses_in(const std::string& path);
  /// When the frame may leave. Throws Refused if a daily limit is used up.
  Time earliest(const Hazard& hazard, Time today, bool save_owed);
  void count_use(const Hazard& hazard, Time today);

  /// Restoring need not be undone, and the stop goes out even if no reply has been coming back.
  enum class Phase { testing, restoring, stopping };
  class InPhase {
   public:
    InPhase(Gate& gate, Phase phase) : gate_(gate), before_(std::exchange(gate.phase_, phase)) {}
    ~InPhase() { gate_.phase_ = before_; }
    InPhase(const InPhase&) = delete;
    InPhase& operator=(const InPhase&) = delete;

   private:
    Gate& gate_;
    Phase before_;
  };
  [[nodiscard]] bool restoring() const { return phase_ != Phase::testing; }
  [[nodiscard]] bool stopping() const { return phase_ == Phase::stopping; }

  [[nodiscard]] spec::Classes allowed() const { return allowed_; }
  [[nodiscard]] spec::Classes stop_classes() const { return stop_.classes; }
  /// Those that <stop> and <hold> write.
  [[nodiscard]] const std::vector<const spec::Register*>& guarding_registers() const {
    return guarding_;
  }

 private:
  void study_stop();
  /// Whether nothing tells what `reg` holds before it is written.
  [[nodiscard]] bool is_blind(const spec::Register& reg) const;

  spec::Codec codec_;
  Contact contact_;
  link::Traits traits_;
  spec::Classes allowed_;
  bool best_effort_;
  Phase phase_ = Phase::testing;
  std::string blocked_;
  Hazard stop_;
  std::vector<const spec::Register*> guarding_;
  Leftover leftover_;
  RateLog uses_;
  std::string uses_path_;
};

}  // namespace drivecheck::runner
