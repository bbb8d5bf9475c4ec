#pragma once

// What a kind of fault is made of, and the pieces that the kinds share.

#include <span>
#include <string_view>

#include "conformance/sim/device.hpp"

namespace drivecheck::sim {

/// A place for a fault: a register or setting, a command, or neither for the drive as a whole.
struct Site {
  const spec::Codec& codec;
  const Register* reg = nullptr;
  const spec::Command* command = nullptr;

  [[nodiscard]] const spec::Drive& drive() const { return codec.drive(); }
  [[nodiscard]] spec::Framing framing() const { return codec.dialect().framing; }
  /// The register, or the command's last parameter of its own that is a number with a domain.
  [[nodiscard]] const spec::Item* item() const;
  /// Whether a request in this framing reads it or writes it.
  [[nodiscard]] bool readable() const;
  [[nodiscard]] bool writable() const;
  /// The manual promises that it reads as it was written.
  [[nodiscard]] bool keeps() const;
  /// The behaviour works out what it reads as, or has a rule that a write to it or the command
  /// fires.
  [[nodiscard]] bool is_shown() const;
  [[nodiscard]] bool fires_a_rule() const;
  /// Its value shows in something other than a read of it: in the behaviour, or on the link.
  [[nodiscard]] bool has_consequence() const;
  /// Whether the manual lets a request with this wrong with it pass, or go unanswered.
  [[nodiscard]] bool may_pass(spec::Condition condition) const;
  [[nodiscard]] bool may_ignore(spec::Condition condition) const;
  [[nodiscard]] Site at(const Register& other) const { return {codec, &other}; }
};

/// A fault's view of the transaction in hand.
struct Tamper : Site {
  Transaction& now;
  Device& device;
  std::vector<Int>& memory;  ///< The fault's own, from one transaction to the next.

  /// Whether the request reaches the site.
  [[nodiscard]] bool concerned() const;
  [[nodiscard]] bool is_read() const;
  /// The site's whole number in the request or in the reply, if it is there.
  [[nodiscard]] Int* sent() const;
  [[nodiscard]] Int* reported() const;

  /// At Stage::decoded: makes the drive see something wrong, or overlook it.
  void find(spec::Condition condition) const;
  void overlook(spec::Condition condition) const;
  /// At Stage::judged.
  void stay_silent() const;
  /// At Stage::encoded: changes the reply's body and seals it again, or replaces the reply.
  void rewrite(void (*change)(Bytes& body)) const;
  void send(ByteView body) const;
};

struct FaultKind {
  std::string_view name;
  std::string_view summary;
  bool (*fits)(const Site&);
  spec::FlagSet<Stage> stages;
  void (*act)(const Tamper&);
  /// Why the spec gives a master no way to show the fault at this site; empty if there is one.
  std::string_view (*hidden)(const Site&) = nullptr;
};

std::span<const FaultKind> frame_faults();
std::span<const FaultKind> request_faults();
std::span<const FaultKind> value_faults();
std::span<const FaultKind> memory_faults();
std::span<const FaultKind> rare_faults();
std::span<const FaultKind> motion_faults();
// What the manuals permit, in the same form.
std::span<const FaultKind> common_quirks();
std::span<const FaultKind> modbus_quirks();
// Those of one framing or protocol, in its folder under conformance/framings/ or protocols/.
std::span<const FaultKind> rtu_faults();
std::span<const FaultKind> modbus_faults();
std::span<const FaultKind> command_faults();
std::span<const FaultKind> declared_faults();

bool whole_drive(const Site& site);
/// The whole drive, if its frames have a check.
bool with_check(const Site& site);
/// The whole drive, if its frames have an address.
bool with_units(const Site& site);
/// The reason for a fault that consists in a missing reply.
std::string_view if_it_comes_anyway(const Site& site);
/// Whether a reply has a body that Tamper::rewrite() can change: a unit, a code and the data.
bool has_bodies(const Site& site);
bool answered_command(const Site& site);
/// The whole drive, if its spec has a motion suite.
bool with_motion(const Site& site);
/// A measurement, as against a state or a pulse count. Only an encoder makes a speed one.
bool is_measured(const Site& site);
/// Changes the habits of every axis.
void accustom(const Tamper& t, void (*change)(Habits& habits));
/// Whether the frame comes within `time` of the last save, reset or restart. It is to be called at
/// Stage::received and Stage::finished.
bool follows_a_save(const Tamper& t, Duration time);
/// At Stage::encoded: a normal reply is about to be sent.
bool reply_goes_out(const Tamper& t);

/// Allowed values of an item at its bounds, among its names and with single bits set.
std::vector<Int> allowed_samples(const spec::Item& item);
/// An allowed value that is not `number`, if there is one.
std::optional<Int> another_value(const spec::Item& item, Int number);

/// The reason for a fault that consists in letting `Wrong` pass.
template <spec::Condition Wrong>
std::string_view if_it_may_pass(const Site& site) {
  return site.may_pass(Wrong) ? "the manual lets such a request pass" : "";
}

/// The reason for a fault in what a register holds.
std::string_view unless_kept(const Site& site);

}  // namespace drivecheck::sim
