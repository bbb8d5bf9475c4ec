#pragma once

// Samples an axis through one leg at a time, until the leg is over or has clearly gone wrong.

#include "conformance/motion/sampler.hpp"

namespace drivecheck::motion {

class Follower {
 public:
  Follower(Sampler& sampler, Scale& scale, Measurer& measurer, bool free_shaft)
      : sampler_(sampler), scale_(scale), measurer_(measurer), free_shaft_(free_shaft) {}

  /// For one step of the speed; nothing if the speed is not to be read.
  void read_speed(std::optional<double> rpm) { rpm_ = rpm; }
  void sample() { sampler_.sample(rpm_); }

  /// Waits for a standstill, from which the next leg is measured.
  void stand();

  /// `midway` is called once, when the move is well under way.
  void move(const Expectation& expected, const std::function<void()>& midway);
  /// `ramp` is the time to allow for a ramp that the promise leaves open.
  void run(const Expectation& expected, double ramp);
  void stop(const Expectation& expected);
  void rest(double seconds);

 private:
  [[nodiscard]] Samples positions_since(double time) const;
  [[nodiscard]] std::optional<Standstill> standstill(double since, double seconds) const;
  /// Whether the last two samples are both well outside `range`, on one side.
  [[nodiscard]] bool has_left(Interval range) const;
  /// True where the manual does not promise a position and none has come since `time`.
  [[nodiscard]] bool position_is_dead(double time) const;
  [[nodiscard]] double deadline_of(const Expectation& expected) const;
  void follow_by_flag(const Expectation& expected);
  void await_flags(bool reached);

  Sampler& sampler_;
  Scale& scale_;
  Measurer& measurer_;
  bool free_shaft_;
  std::optional<double> rpm_;
  bool has_moved_ = false;
};

}  // namespace drivecheck::motion
