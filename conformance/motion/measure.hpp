#pragma once

// Turns the samples of one leg into figures, with the limits that its promise sets.

#include <utility>
#include "codecs/spec/motion.hpp"
#include "conformance/motion/figures.hpp"
#include "conformance/motion/profile.hpp"

namespace drivecheck::motion {

/// An axis as it is set up now.
struct Scale {
  double turn = 1;      ///< Counts.
  double accuracy = 0;  ///< Counts; 0 for a pulse counter.
  double noise = 0;     ///< Counts, as seen at rest.
  double speed_step = 0;
  bool speed_signed = true;
  spec::FlagSet<spec::Unstated> unstated;

  [[nodiscard]] double counts_a_second(double rpm) const { return rpm * turn / 60; }
  /// How far from where it should be the axis may stand: a relative move has an error at each end.
  [[nodiscard]] double slack() const { return 2 * accuracy; }
  /// Whether a speed by the host's clock can be given in rpm.
  [[nodiscard]] bool in_rpm() const {
    return !unstated.has(spec::Unstated::turn) && !unstated.has(spec::Unstated::speed);
  }
};

/// Positions in counts, speeds in rpm, flags as 0 and 1.
struct Trace {
  std::vector<Sample> position;
  std::vector<Sample> speed;
  std::vector<Sample> moving;
  std::vector<Sample> reached;
  std::vector<Sample> at_speed;
};

/// A leg with its formulas worked out.
struct Expectation {
  Interval start;         ///< When the drive got the command.
  bool commanded = true;  ///< False if it starts the leg by itself, at about `start`.
  std::optional<double> speed;
  std::optional<double> accel;
  std::optional<double> decel;
  spec::Braking braking = spec::Braking::ramp;
  double to = 0;
  double direction = 0;
  std::optional<Interval> time;
  bool flags = false;
  bool gentler = false;
};

class Measurer {
 public:
  Measurer(const Scale& scale, const Trace& trace, Figures& figures)
      : scale_(scale), trace_(trace), figures_(figures) {}

  /// The axis stands here: before the first leg, and after its position is set.
  void stand(double position);

  /// Each of these ends with the last sample. `rest` is where the axis came to stand.
  void move(const Expectation& expected, double rest);
  /// For an axis whose position does not follow: only the `moving` flag times the move.
  void timed_move(const Expectation& expected);
  /// The speed should be steady within `window`.
  void run(const Expectation& expected, Interval window);
  void stop(const Expectation& expected, double rest);
  void rest(double since);

  /// Seconds, by the promise. Nothing where it leaves the speed or the ramp open.
  [[nodiscard]] std::optional<double> move_time(const Expectation& expected) const;
  [[nodiscard]] std::optional<double> ramp_time(const Expectation& expected, double rpm) const;

  /// What the axis does now.
  [[nodiscard]] const Line& steady() const { return steady_; }
  [[nodiscard]] double rpm() const { return rpm_; }
  /// When the last move ended, or the last run began.
  [[nodiscard]] Interval landmark() const { return landmark_; }
  /// Whether the last leg went as far as it should, so that no switch was in its way. It answers
  /// once.
  bool take_clear_run() { return std::exchange(clear_run_, false); }
  [[nodiscard]] const std::vector<Profile>& profiles() const { return profiles_; }

 private:
  struct Trapezoid {
    std::optional<Line> cruise;
    std::optional<Ramp> up;
    std::optional<Ramp> down;
  };

  [[nodiscard]] double fit_noise() const;
  [[nodiscard]] Interval at_rest(double counts) const;
  [[nodiscard]] bool states(spec::Unstated what) const { return !scale_.unstated.has(what); }
  [[nodiscard]] Trapezoid fit_move(Samples samples, double rest, bool cruise_promised) const;
  [[nodiscard]] Interval end_of(const std::optional<Ramp>& ramp, Samples samples,
                                double rest) const;

  void add_path(Samples samples, double rest);
  void add_speed(const std::optional<Line>& line, std::optional<double> rpm, double direction);
  void add_ramp(const std::string& name, const std::optional<Ramp>& ramp,
                std::optional<double> seconds);
  void add_half_speed(const std::optional<Ramp>& ramp, Interval start, bool commanded,
                      std::optional<double> seconds);
  void add_gentler(const Trapezoid& fitted);
  void add_flag(const std::string& name, const std::vector<Sample>& flag, bool state, double from,
                Interval event, Interval allowed);
  void add_end_flags(double from, Interval end, const std::optional<Ramp>& ramp, bool reached);

  const Scale& scale_;
  const Trace& trace_;
  Figures& figures_;
  Line steady_;
  bool steady_known_ = true;
  bool clear_run_ = false;
  double rpm_ = 0;
  Interval landmark_;
  double turning_since_ = 0;
  Trapezoid last_move_;
  std::vector<Profile> profiles_;
};

}  // namespace drivecheck::motion
