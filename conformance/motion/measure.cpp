#include "conformance/motion/measure.hpp"

#include <cmath>

#include "conformance/motion/margins.hpp"

namespace drivecheck::motion {
namespace {

using spec::Unstated;

/// A ramp's soft end is kept out of the stretch that gives the speed.
constexpr double ramp_clearance = 0.1;
constexpr double shortest_cruise = 0.3;
/// A speed says nothing of where the axis is this long after its last sample.
constexpr double longest_extrapolation = 0.7;

double sign_of(double number) { return number < 0 ? -1 : 1; }

/// From the last sample before `time` on.
Samples since(Samples samples, double time) {
  std::size_t first = samples.size();
  while (first > 0 && samples[first - 1].time.high > time) --first;
  return samples.subspan(first > 0 ? first - 1 : 0);
}

/// The samples from 30% to 70% of the way.
Samples middle_of(Samples samples, double from, double to) {
  const auto share = [&](std::size_t i) { return (samples[i].value - from) / (to - from); };
  std::size_t first = 0;
  while (first < samples.size() && share(first) < 0.3) ++first;
  std::size_t end = first;
  while (end < samples.size() && share(end) <= 0.7) ++end;
  return samples.subspan(first, end - first);
}

std::optional<Interval> duration_of(const std::optional<Ramp>& ramp) {
  return ramp ? std::optional(ramp->duration) : std::nullopt;
}

/// When half of a ramp of this length is over.
Interval half_of(double seconds) {
  return {seconds / 2 * (1 - margin::ramp) - margin::lead,
          seconds / 2 * (1 + margin::ramp) + margin::lag};
}

double drawn(std::optional<double> promised, const std::optional<Ramp>& fitted) {
  return promised.value_or(fitted ? fitted->duration.middle() : 0);
}

}  // namespace

void Measurer::stand(double position) {
  steady_ = Line::still(position, fit_noise());
  steady_known_ = true;
  rpm_ = 0;
}

double Measurer::fit_noise() const {
  return 0.5 + (scale_.accuracy > 0 ? std::max(scale_.noise, 1.0) : 0);
}

Interval Measurer::at_rest(double counts) const {
  return Interval::around(counts, scale_.accuracy / 2 + scale_.noise);
}

std::optional<double> Measurer::ramp_time(const Expectation& expected, double rpm) const {
  const bool slows = std::fabs(rpm) < std::fabs(rpm_) && rpm * rpm_ >= 0;
  const std::optional<double>& rate = slows ? expected.decel : expected.accel;
  if (!rate || *rate <= 0) return std::nullopt;
  return std::fabs(rpm - rpm_) / *rate;
}

std::optional<double> Measurer::move_time(const Expectation& expected) const {
  if (!expected.speed || !expected.accel || !expected.decel) return std::nullopt;
  const double rpm = *expected.speed;
  if (rpm <= 0 || *expected.accel <= 0 || *expected.decel <= 0) return std::nullopt;
  return std::fabs(expected.to - steady_.position) / scale_.counts_a_second(rpm) +
         (rpm / *expected.accel + rpm / *expected.decel) / 2;
}

Measurer::Trapezoid Measurer::fit_move(Samples samples, double rest, bool cruise_promised) const {
  if (rest == steady_.position) return {};
  const auto fit = [&](Samples stretch) {
    Trapezoid fitted{.cruise = fit_line(stretch, fit_noise())};
    if (!fitted.cruise) return fitted;
    fitted.up = fit_ramp(steady_, *fitted.cruise, samples, fit_noise());
    fitted.down = fit_ramp(*fitted.cruise, Line::still(rest, fit_noise()), samples, fit_noise());
    return fitted;
  };
  const Trapezoid rough = fit(middle_of(samples, steady_.position, rest));
  if (rough.up && rough.down) {
    const auto clearance = [](const Ramp& ramp) {
      return 0.55 * ramp.duration.middle() + ramp_clearance;
    };
    const Interval cruise{rough.up->middle.middle() + clearance(*rough.up),
                          rough.down->middle.middle() - clearance(*rough.down)};
    if (cruise.high - cruise.low >= shortest_cruise) {
      const Trapezoid fine = fit(within(samples, cruise));
      if (fine.up && fine.down) return fine;
    }
  }
  // The move may be all ramps, unless its promise says that the middle is not.
  return cruise_promised ? rough : Trapezoid{};
}

Interval Measurer::end_of(const std::optional<Ramp>& ramp, Samples samples, double rest) const {
  const Interval arrived =
      arrival(samples, rest, scale_.slack()).hull(arrival(samples, rest, scale_.accuracy));
  return ramp ? arrived.hull(ramp->end()) : arrived;
}

void Measurer::add_path(Samples samples, double rest) {
  const double direction = sign_of(rest - steady_.position);
  const auto short_by = [&](std::size_t i) { return (rest - samples[i].value) * direction; };
  const double near = std::fabs(rest - steady_.position) / 20;
  double beyond = 0;
  double back = 0;
  bool approaching = true;
  for (std::size_t i = 1; i < samples.size(); ++i) {
    if (approaching) back = std::max(back, short_by(i) - short_by(i - 1));
    approaching = approaching && !(short_by(i) <= near && short_by(i - 1) <= near);
    beyond = std::max(beyond, -short_by(i));
  }
  figures_.add("largest step back", "counts", at_rest(back) + at_rest(0), {.high = scale_.slack()});
  // A servo may overshoot. A pulse counter that does has sent pulses that nobody asked for.
  figures_.add("overshoot", "counts", at_rest(beyond) + Interval::around(0, beyond / 3),
               scale_.accuracy > 0 ? Limits{} : Limits{.high = 0});
}

void Measurer::add_speed(const std::optional<Line>& line, std::optional<double> rpm,
                         double direction) {
  const double factor = scale_.in_rpm() ? 60 / scale_.turn : 1;
  Limits limits;
  if (rpm && states(Unstated::turn)) {
    const double wanted = scale_.counts_a_second(*rpm) * factor;
    const double rounding = std::max(1.0, fit_noise()) * factor;
    limits = Limits::of(Interval::around(wanted, std::fabs(wanted) * margin::speed + rounding),
                        states(Unstated::speed));
  } else if (direction > 0) {
    limits.low = 4 * fit_noise() * factor;
  } else if (direction < 0) {
    limits.high = -4 * fit_noise() * factor;
  }
  figures_.add("speed", scale_.in_rpm() ? "rpm" : "counts/s",
               line ? std::optional(line->slope() * factor) : std::nullopt, limits);
  if (!line) return;
  // The speed is read between the positions, so half a step beyond them is steady too.
  const std::optional<Interval> reported = mean_of(
      within(trace_.speed, line->span + Interval::around(0, ramp_clearance)), scale_.speed_step);
  if (!reported) return;
  const double shown = states(Unstated::speed) ? 1 : scale_.turn / 60;
  limits = {};
  if (rpm) {
    const double half =
        std::fabs(*rpm) * margin::reported_speed + margin::reported_rpm + scale_.speed_step;
    limits =
        Limits::of(Interval::around(scale_.speed_signed ? *rpm : std::fabs(*rpm), half) * shown);
  }
  figures_.add("reported speed", states(Unstated::speed) ? "rpm" : "counts/s", *reported * shown,
               limits);
}

void Measurer::add_ramp(const std::string& name, const std::optional<Ramp>& ramp,
                        std::optional<double> seconds) {
  Limits limits;
  if (seconds) {
    limits = {*seconds * margin::shortest_ramp, *seconds * margin::longest_ramp + margin::smoothing,
              states(Unstated::ramps)};
  }
  figures_.add(name, "s", duration_of(ramp), limits);
}

void Measurer::add_half_speed(const std::optional<Ramp>& ramp, Interval start, bool commanded,
                              std::optional<double> seconds) {
  Limits limits;
  if (seconds) {
    limits = Limits::of(half_of(*seconds) - Interval{0, commanded ? 0 : margin::lag},
                        states(Unstated::ramps));
  }
  figures_.add("time to half speed", "s", ramp ? std::optional(ramp->middle - start) : std::nullopt,
               limits);
}

void Measurer::add_gentler(const Trapezoid& fitted) {
  const auto add = [&](const std::string& name, const std::optional<Ramp>& now,
                       const std::optional<Ramp>& before) {
    figures_.add(name + " beyond that of the move before", "s",
                 now && before ? std::optional(now->duration - before->duration) : std::nullopt,
                 {.low = 2 * margin::smoothing, .stated = states(Unstated::ramps)});
  };
  add("acceleration time", fitted.up, last_move_.up);
  add("deceleration time", fitted.down, last_move_.down);
}

void Measurer::add_flag(const std::string& name, const std::vector<Sample>& flag, bool state,
                        double from, Interval event, Interval allowed) {
  if (flag.empty()) return;
  figures_.add(name, "s", edge(flag, state, from) - event,
               Limits::of(allowed, states(Unstated::flags)));
}

void Measurer::add_end_flags(double from, Interval end, const std::optional<Ramp>& ramp,
                             bool reached) {
  // A closed loop says so once it is within a window, whose size is the user's choice.
  const double window = scale_.accuracy > 0 && ramp ? ramp->duration.middle() / 3 : 0;
  const Interval allowed{-std::max(margin::flag_early, window), margin::flag_late};
  add_flag("moving flag off, after the end", trace_.moving, false, from, end, allowed);
  if (!reached) return;
  add_flag("reached flag on, after the end", trace_.reached, true, from, end, allowed);
}

void Measurer::move(const Expectation& expected, double rest) {
  const Sharpened sharp = sharpen(since(trace_.position, expected.start.low - margin::lag));
  const Interval start = expected.start + Interval::around(0, sharp.shift);
  const double direction = sign_of(expected.to - steady_.position);
  figures_.add("distance error", "counts", at_rest((rest - expected.to) * direction),
               Limits::of(Interval::around(0, scale_.slack())));
  clear_run_ = std::fabs(rest - expected.to) <= scale_.slack();
  add_path(sharp.samples, rest);

  const Trapezoid fitted = fit_move(sharp.samples, rest, move_time(expected).has_value());
  std::optional<double> up;
  std::optional<double> down;
  if (expected.speed && expected.accel > 0.0) up = *expected.speed / *expected.accel;
  if (expected.speed && expected.decel > 0.0) down = *expected.speed / *expected.decel;
  add_speed(fitted.cruise,
            expected.speed ? std::optional(*expected.speed * direction) : std::nullopt, 0);
  add_ramp("acceleration time", fitted.up, up);
  add_half_speed(fitted.up, start, expected.commanded, up);
  add_ramp("deceleration time", fitted.down, down);
  if (expected.gentler) add_gentler(fitted);

  const Interval end = end_of(fitted.down, sharp.samples, rest);
  if (fitted.down) figures_.add("settling time", "s", end - fitted.down->end());
  if (expected.time) figures_.add("duration", "s", end - start, Limits::of(*expected.time));
  if (expected.flags) {
    add_flag("moving flag on, after the start", trace_.moving, true, expected.start.low,
             expected.start, {0, margin::lag + margin::flag_late});
    add_end_flags(expected.start.high + margin::lag + margin::flag_late, end, fitted.down, true);
  }

  landmark_ = end;
  if (fitted.down) landmark_ = fitted.down->middle.shifted(drawn(down, fitted.down) / 2);
  if (fitted.cruise) {
    const bool exact = expected.speed && states(Unstated::turn);
    profiles_.push_back({.span = {start.middle(), trace_.position.back().time.middle()},
                         .position = steady_.position,
                         .speed = exact ? scale_.counts_a_second(*expected.speed) * direction
                                        : fitted.cruise->speed,
                         .ramp = drawn(up, fitted.up),
                         .to = expected.to,
                         .last_ramp = drawn(down, fitted.down)});
  }
  last_move_ = fitted;
  stand(rest);
}

void Measurer::timed_move(const Expectation& expected) {
  const double seconds = move_time(expected).value_or(0);
  const Interval allowed = Interval::around(seconds, seconds * margin::speed) +
                           Interval{-margin::flag_early, margin::flag_late};
  const Interval end = edge(trace_.moving, false, expected.start.high + margin::flag_late);
  figures_.add("duration by the moving flag", "s", end - expected.start, Limits::of(allowed));
  landmark_ = end;
}

void Measurer::run(const Expectation& expected, Interval window) {
  const Sharpened sharp = sharpen(since(trace_.position, expected.start.low - margin::lag));
  const Interval start = expected.start + Interval::around(0, sharp.shift);
  std::optional<Line> line = fit_line(within(sharp.samples, window), fit_noise());
  const bool changes = !expected.speed || *expected.speed != rpm_;
  const std::optional<double> seconds =
      expected.speed && changes ? ramp_time(expected, *expected.speed) : std::nullopt;
  std::optional<Ramp> ramp;
  if (line && changes && steady_known_) ramp = fit_ramp(steady_, *line, sharp.samples, fit_noise());
  // A ramp of unknown length may not be over yet.
  if (ramp && !seconds && ramp->end().low > window.low + margin::smoothing) {
    line.reset();
    ramp.reset();
  }

  add_speed(line, expected.speed, expected.speed.value_or(expected.direction));
  if (changes) {
    add_ramp("ramp time", ramp, seconds);
    add_half_speed(ramp, start, expected.commanded, seconds);
  }
  if (expected.flags && rpm_ == 0) {
    add_flag("moving flag on, after the start", trace_.moving, true, expected.start.low,
             expected.start, {0, margin::lag + margin::flag_late});
  }
  if (expected.flags && ramp) {
    // No manual gives the width of the window in which a speed counts as reached.
    add_flag("at-speed flag on, after the ramp", trace_.at_speed, true,
             expected.start.high + margin::lag, ramp->end(),
             {-drawn(seconds, ramp) / 2, margin::flag_late + drawn(seconds, ramp) / 4});
  }

  if (rpm_ == 0) turning_since_ = expected.start.high + margin::lag + margin::flag_late;
  landmark_ = expected.start;
  if (ramp && seconds) landmark_ = ramp->middle.shifted(-*seconds / 2);
  if (line && steady_known_) {
    const bool exact = expected.speed && states(Unstated::turn);
    profiles_.push_back({.span = {start.middle(), trace_.position.back().time.middle()},
                         .position = steady_.at(start.middle()).middle(),
                         .speed_before = steady_.speed,
                         .speed = exact ? scale_.counts_a_second(*expected.speed) : line->speed,
                         .ramp = drawn(seconds, ramp)});
  }
  steady_known_ = line.has_value();
  if (line) steady_ = *line;
  rpm_ = expected.speed.value_or(steady_.speed * 60 / scale_.turn);
}

void Measurer::stop(const Expectation& expected, double rest) {
  const Sharpened sharp = sharpen(since(trace_.position, expected.start.low - margin::lag));
  const Interval start = expected.start + Interval::around(0, sharp.shift);
  const bool known =
      steady_known_ && steady_.speed != 0 &&
      (!expected.commanded || start.high - steady_.span.high < longest_extrapolation);
  const bool at_once = expected.braking == spec::Braking::at_once;
  const std::optional<double> seconds = at_once ? std::nullopt : ramp_time(expected, 0);
  const double pace = std::fabs(steady_.speed);

  std::optional<Interval> distance;
  std::optional<Ramp> ramp;
  if (known) {
    distance = (at_rest(rest) - steady_.at(start.low).hull(steady_.at(start.high))) *
               sign_of(steady_.speed);
    if (!at_once)
      ramp = fit_ramp(steady_, Line::still(rest, fit_noise()), sharp.samples, fit_noise());
  }
  Limits limits;
  if (at_once) limits = Limits::of(Interval::around(0, margin::at_once * pace));
  if (seconds) {
    const Interval early{0, expected.commanded ? 0 : margin::lag};
    limits = Limits::of((half_of(*seconds) - early) * pace, states(Unstated::ramps));
  }
  figures_.add("stopping distance", "counts", distance, limits);
  clear_run_ = distance && distance->high >= std::max(limits.low.value_or(0), 0.0);
  if (!at_once) add_ramp("deceleration time", ramp, seconds);
  const Interval end = end_of(ramp, sharp.samples, rest);
  figures_.add("time to rest", "s", end - start);
  if (expected.flags) add_end_flags(turning_since_, end, ramp, false);

  landmark_ = end;
  if (known) {
    profiles_.push_back({.span = {start.middle(), trace_.position.back().time.middle()},
                         .position = steady_.at(start.middle()).middle(),
                         .speed_before = steady_.speed,
                         .ramp = drawn(seconds, ramp)});
  }
  stand(rest);
}

void Measurer::rest(double from) {
  double farthest = 0;
  for (const Sample& sample : within(trace_.position, {from, trace_.position.back().time.high})) {
    farthest = std::max(farthest, std::fabs(sample.value - steady_.position));
  }
  figures_.add("drift", "counts", at_rest(farthest), {.high = scale_.slack()});
  profiles_.push_back(
      {.span = {from, trace_.position.back().time.middle()}, .position = steady_.position});
}

}  // namespace drivecheck::motion
