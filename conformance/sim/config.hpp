#pragma once

// What a simulator is set up with, and what comes out of it.

#include "codecs/spec/codec.hpp"
#include "codecs/support/time.hpp"

namespace drivecheck::sim {

struct Config {
  spec::Dialect dialect;
  std::optional<Unit> unit;           ///< The spec's, if absent.
  std::optional<std::uint32_t> baud;  ///< Sets the silence that ends a frame.
  std::vector<std::string> faults;    ///< Faults and quirks: KIND or KIND:REGISTER_OR_COMMAND.
  /// False on a pseudo-terminal or a socket, where pauses are not the sender's: frames that have
  /// run together are then taken apart.
  bool character_timing = true;
};

/// Bytes that the drive starts to send at `time`.
struct Output {
  Time time{};
  Bytes bytes;
};

}  // namespace drivecheck::sim
