#pragma once

// How to read a capture, and the counts that reading it gives.

#include "codecs/spec/meaning.hpp"
#include "conformance/capture/packet.hpp"

namespace drivecheck::capture {

enum class Format : std::uint8_t { log, raw, candump, pcap, asc, trc, savvycan, saleae, sigrok };
constexpr auto words_of(Format) {
  return std::array{"log", "raw", "candump", "pcap", "asc", "trc", "savvycan", "saleae", "sigrok"};
}

struct ReadOptions {
  spec::DrivePtr drive;
  spec::Dialect dialect;
  /// If not, each route has whichever of the drive's framings its first sound frame is in.
  bool framing_is_given = false;
  spec::Known given;
  std::optional<Format> format;           ///< If not, the first block tells.
  std::optional<EndpointFilter> gateway;  ///< The only connections of a pcap to read.
};

struct Summary {
  Format format = Format::log;
  std::uint64_t requests = 0;
  std::uint64_t replies = 0;
  std::uint64_t bad_frames = 0;  ///< Among those.
  std::uint64_t unanswered = 0;
  std::uint64_t damage = 0;
  // What was left out.
  std::uint64_t echoes = 0;
  std::uint64_t retransmissions = 0;
  std::uint64_t other_lines = 0;
  std::uint64_t other_can_frames = 0;
  std::uint64_t other_connections = 0;
  std::uint64_t unlogged_checks = 0;  ///< By the log itself.

  [[nodiscard]] std::uint64_t frames() const { return requests + replies; }
};

}  // namespace drivecheck::capture
