#pragma once

#include <vector>

#include "conformance/link/link.hpp"
#include "conformance/session/sift.hpp"

namespace drivecheck::runner {

/// Whether a gateway has a serial line of its own between the link and the drive.
inline bool is_gateway(const link::Traits& traits) {
  return !traits.configurable && !traits.wire_time;
}

/// What arrives in one stretch of listening, sifted as it comes.
class Hearing {
 public:
  /// All three must outlive it.
  Hearing(const spec::Codec& codec, const link::Link& link, ByteView sent, Echo echo)
      : codec_(codec), link_(link), sent_(sent), echo_(echo) {}

  void add(link::Chunk chunk);

  [[nodiscard]] const Sifted& sifted() const { return sifted_; }
  [[nodiscard]] const std::vector<Bytes>& frames() const { return sifted_.scanned.frames; }
  [[nodiscard]] ByteView bytes() const { return bytes_; }
  [[nodiscard]] bool clean() const { return sifted_.scanned.clean; }
  /// The UART saw errors, and what came is no sound frame.
  [[nodiscard]] bool spoilt() const;

  struct Timing {
    Time began{};
    Duration longest_pause{};
  };
  /// One for each frame.
  [[nodiscard]] std::vector<Timing> timings() const;
  /// What came in a stream and had a right to, though nobody asked. It is not among frames().
  [[nodiscard]] const std::vector<Bytes>& unasked() const { return unasked_; }

 private:
  [[nodiscard]] Timing timing_of(std::size_t start, std::size_t size) const;

  const spec::Codec& codec_;
  const link::Link& link_;
  ByteView sent_;
  Echo echo_;
  std::vector<link::Chunk> chunks_;
  Bytes bytes_;  ///< The chunks, end to end.
  Sifted sifted_;
  std::vector<Bytes> unasked_;
};

/// How long `size` bytes occupy this end of the link.
Duration time_on_wire(const spec::Codec& codec, const link::Link& link, std::size_t size);

}  // namespace drivecheck::runner
