#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "conformance/sim/config.hpp"

namespace drivecheck::sim {

/// A drive as a function of bytes and time. It does no I/O and reads no clock; times never go back.
class Simulator {
 public:
  /// Throws InputError for an unknown fault.
  Simulator(spec::DrivePtr drive, const Config& config);
  ~Simulator();
  Simulator(Simulator&& other) noexcept;
  Simulator& operator=(Simulator&& other) noexcept;

  /// Bytes whose last one arrived at `now`: any chunk of the stream, or one CAN frame.
  void receive(ByteView bytes, Time now);
  /// Runs on to `now` and hands over what the drive has begun to send by then.
  std::vector<Output> advance(Time now);
  /// When advance() may next have output, if no more bytes arrive.
  [[nodiscard]] std::optional<Time> next_output() const;
  void power_cycle(Time now);

  /// What a read of the register or setting would give.
  [[nodiscard]] spec::Value peek(const spec::Register& reg) const;
  /// Whether an axis turns now, and whether one ever has.
  [[nodiscard]] bool moving() const;
  [[nodiscard]] bool has_moved() const;

 private:
  class Engine;
  std::unique_ptr<Engine> engine_;
};

}  // namespace drivecheck::sim
