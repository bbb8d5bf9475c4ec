#pragma once

// What the fuzzer may send. The session's gate asks whether the user allowed a frame. Nobody has
// reviewed a random frame, so this also asks whether it can be undone for certain
// (docs/drive-fuzzing.md, "Safety").

#include <map>

#include "conformance/session/session.hpp"
#include "fuzz/drive/sequence.hpp"

namespace drivecheck::drive_fuzz {

/// By the register that mirrors share.
using Values = std::map<const spec::Register*, spec::Value>;

/// Why something is not sent.
struct Bar {
  std::string reason;
  spec::Classes needs;  ///< What --allow lacks; empty if nothing would lift it.
};

class Scope {
 public:
  /// `found` has the settings and constants as the run found them.
  Scope(runner::Session& session, Values found);

  [[nodiscard]] const spec::Codec& codec() const { return session_.codec(); }
  [[nodiscard]] Unit unit() const { return session_.unit(); }
  [[nodiscard]] const spec::Value* found(const spec::Register& reg) const;

  /// For a write of any value, a use of the command, and exactly these bytes.
  [[nodiscard]] std::optional<Bar> bar(const spec::Register& reg) const;
  [[nodiscard]] std::optional<Bar> bar(const spec::Command& command) const;
  [[nodiscard]] std::optional<Bar> bar(ByteView frame) const;
  [[nodiscard]] runner::Hazard hazard(ByteView frame) const { return session_.classify(frame); }

  /// The numbers that a register accepts, given the bounds that others set, as far as the value
  /// policy goes.
  [[nodiscard]] spec::Range leeway(const spec::Register& reg) const;
  /// Those that <stop> and <hold> write.
  [[nodiscard]] const Registers& guards() const { return guards_; }

 private:
  [[nodiscard]] std::optional<Bar> own_bar(const spec::Register& reg) const;
  [[nodiscard]] std::optional<Bar> class_bar(spec::Classes classes) const;
  [[nodiscard]] std::optional<Bar> value_bar(const spec::Slot& slot) const;
  [[nodiscard]] std::optional<Bar> change_bar(ByteView frame, const runner::Hazard& hazard) const;

  runner::Session& session_;
  Values found_;
  std::map<const spec::Register*, spec::Range> permitted_;  ///< By the value policy.
  Registers guards_;
  spec::Classes holding_;  ///< What <stop> and <hold> need.
};

/// Whether the motor must be stopped and held before a frame of these classes.
inline bool needs_hold(spec::Classes classes) { return classes.has_any(spec::may_move); }

/// Whether a register may only be given values that the manual allows, in well-shaped frames.
bool is_delicate(const spec::Drive& drive, const spec::Register& reg);

}  // namespace drivecheck::drive_fuzz
