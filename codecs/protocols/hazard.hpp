#pragma once

// What bytes could make a drive do, if its firmware is as faulty as firmware can be.

#include <string>
#include <vector>

#include "codecs/spec/codec.hpp"

namespace drivecheck::spec {

struct Hazard {
  /// Empty for a read. `broadcast` also covers a frame that would change another unit.
  Classes classes;
  FlagSet<Effect> effects;
  std::vector<std::string> limits;       ///< Ids of the rate limits that it counts against.
  std::vector<const Register*> targets;  ///< Registers and settings that it may change.
  std::string forbidden;                 ///< If set, why no --allow lets it be sent.

  Hazard& operator|=(const Hazard& other);
  /// It is more than a read, of this drive or of all.
  [[nodiscard]] bool acts() const { return !(classes - Classes{SafetyClass::broadcast}).empty(); }
};

/// A protocol's judgement of one frame.
struct Assessment {
  Hazard hazard;
  bool acts = false;         ///< Its code is one that is known to change something.
  bool well_shaped = false;  ///< Its lengths agree, so its addresses and values are certain.
};

/// Its lengths agree, so any drive takes the same addresses and values from it.
bool is_well_shaped(const Decoded<Request>& decoded);

/// Of something that the spec does not describe.
Hazard unknown_hazard();
/// Of a write to a register, or of a command, whatever the values.
Hazard hazard_of_any_write(const Drive& drive, const Register& reg);
Hazard hazard_of_any_use(const Drive& drive, const Command& command);
/// Of a request whose addresses and values are certain.
Hazard hazard_of_request(const Drive& drive, const Request& request);

/// A function or command code that neither the standard nor any model of the drive knows.
bool is_unknown_code(const Drive& drive, std::uint8_t code);
/// All of those, rising. A frame with one of them and only zeros for data has no class.
std::vector<std::uint8_t> unknown_codes(const Drive& drive);

/// For any model, under any reading.
bool is_any_broadcast(const Drive& drive, Unit unit);

}  // namespace drivecheck::spec
