#include "conformance/motion/follower.hpp"

#include <fmt/format.h>

#include <cmath>

#include "conformance/motion/margins.hpp"

namespace drivecheck::motion {
namespace {

// Seconds.
constexpr double standstill_time = 0.25;
constexpr double longest_settling = 1.5;
constexpr double longest_stop = 5;
/// A stop that has had no effect by now is not waited for: the motor is stopped another way.
constexpr double stop_takes_hold = 1.2;
constexpr Interval steady_time{0.6, 1.0};
constexpr std::size_t steady_samples = 5;

[[noreturn]] void fail_leg(std::string expected, std::string observed) {
  throw CaseEnd{{results::Verdict::fail, std::move(expected), std::move(observed)}};
}

[[noreturn]] void cannot_tell(std::string reason) {
  throw CaseEnd{{results::Verdict::inconclusive, "", std::move(reason)}};
}

[[noreturn]] void no_position() {
  cannot_tell("the position does not follow the motor, and the manual does not say that it must");
}

}  // namespace

Samples Follower::positions_since(double time) const {
  const Samples all = sampler_.trace.position;
  std::size_t first = all.size();
  while (first > 0 && all[first - 1].time.low >= time) --first;
  return all.subspan(first);
}

std::optional<Standstill> Follower::standstill(double since, double seconds) const {
  return find_standstill(positions_since(since), scale_.slack(), seconds);
}

bool Follower::has_left(Interval range) const {
  const Samples all = sampler_.trace.position;
  const Interval wide = range + Interval::around(0, std::max(scale_.turn / 4, 20 * scale_.slack()));
  if (all.size() < 2) return false;
  const auto [low, high] = std::minmax(all[all.size() - 2].value, all.back().value);
  return high < wide.low || low > wide.high;
}

bool Follower::position_is_dead(double time) const {
  return !has_moved_ && scale_.unstated.has(spec::Unstated::position) &&
         !sampler_.trace.moving.empty() && sampler_.trace.moving.back().value != 0 &&
         standstill(time, 2 * standstill_time) &&
         sampler_.trace.position.back().value == measurer_.steady().position;
}

void Follower::stand() {
  const double start = sampler_.now();
  std::optional<Standstill> still;
  while (!still) {
    if (sampler_.now() > start + longest_stop) {
      // A load can turn an encoder, but not a count of pulses.
      const std::vector<Sample>& moving = sampler_.trace.moving;
      if (scale_.accuracy == 0 && !moving.empty() && moving.back().value == 0) {
        fail_leg("a steady position while the motor is at rest", "it keeps changing");
      }
      cannot_tell("the position does not stand still before the move");
    }
    sample();
    still = standstill(start, standstill_time / 2);
  }
  scale_.noise = still->noise;
  measurer_.stand(still->position);
}

double Follower::deadline_of(const Expectation& expected) const {
  const double distance = std::fabs(expected.to - measurer_.steady().position);
  // With a unit that is only assumed, time is all that bounds the travel.
  double seconds = free_shaft_ ? 30 : 4;
  if (expected.speed > 0.0 && scale_.in_rpm()) {
    seconds = 2 * measurer_.move_time(expected).value_or(
                      distance / scale_.counts_a_second(*expected.speed) + 1);
  }
  return expected.start.high + seconds + longest_settling;
}

void Follower::await_flags(bool reached) {
  const Trace& trace = sampler_.trace;
  const double end = sampler_.now() + 3 * margin::flag_late;
  while (sampler_.now() < end &&
         ((!trace.moving.empty() && trace.moving.back().value != 0) ||
          (reached && !trace.reached.empty() && trace.reached.back().value == 0))) {
    sample();
  }
}

void Follower::follow_by_flag(const Expectation& expected) {
  if (!measurer_.move_time(expected) || !expected.commanded) no_position();
  const double deadline = deadline_of(expected);
  while (sampler_.trace.moving.back().value != 0 && sampler_.now() < deadline) sample();
  measurer_.timed_move(expected);
}

void Follower::move(const Expectation& expected, const std::function<void()>& midway) {
  const double from = measurer_.steady().position;
  const Interval path = Interval{from, from}.hull({expected.to, expected.to});
  const double deadline = deadline_of(expected);
  bool before_midway = true;
  std::optional<Standstill> still;
  while (!still) {
    sample();
    const double position = sampler_.trace.position.back().value;
    if (before_midway && std::fabs(position - from) > 0.6 * path.half()) {
      before_midway = false;
      midway();
    }
    if (has_left(path)) {
      fail_leg(fmt::format("a move of {:.0f} counts", expected.to - from),
               fmt::format("{:.0f} counts, where it was stopped", position - from));
    }
    if (position_is_dead(expected.start.high)) return follow_by_flag(expected);
    const bool there = std::fabs(position - expected.to) <= scale_.slack();
    still =
        standstill(expected.start.high + margin::lag, there ? standstill_time : longest_settling);
    if (still || sampler_.now() < deadline) continue;
    const std::string state = fmt::format("the motor still turns after {:.1f} s, at {:.0f} counts",
                                          sampler_.now() - expected.start.high, position - from);
    if (!expected.speed || !scale_.in_rpm()) {
      cannot_tell(state + ", and the manual does not say how long it may take");
    }
    fail_leg(fmt::format("a move of {:.0f} counts, and then a standstill", expected.to - from),
             state);
  }
  // A short move can be over before the flag says that the position is not going to follow.
  if (!has_moved_ && still->position == from && scale_.unstated.has(spec::Unstated::position) &&
      edge(sampler_.trace.moving, true, expected.start.low).high < expected.start.high + 1) {
    no_position();
  }
  has_moved_ = true;
  if (expected.flags) await_flags(true);
  scale_.noise = std::max(scale_.noise, still->noise);
  measurer_.move(expected, still->position);
}

void Follower::run(const Expectation& expected, double ramp) {
  const std::optional<double> promised =
      expected.speed ? measurer_.ramp_time(expected, *expected.speed) : std::nullopt;
  const double steady = expected.start.high + promised.value_or(ramp) + margin::lag;
  const auto enough = [&] {
    const double held = sampler_.now() - steady;
    return held >= steady_time.high ||
           (held >= steady_time.low && positions_since(steady).size() >= steady_samples);
  };
  do {
    sample();
    if (position_is_dead(expected.start.high)) no_position();
  } while (!enough());
  has_moved_ = true;
  measurer_.run(expected, {steady, steady + steady_time.high + margin::lag});
}

void Follower::stop(const Expectation& expected) {
  const double start = expected.start.high;
  const double pace = std::fabs(measurer_.steady().speed);
  std::optional<Standstill> still;
  while (!still) {
    sample();
    still = standstill(start, standstill_time);
    const double waited = sampler_.now() - start;
    if (still || waited < stop_takes_hold) continue;
    const std::optional<Line> lately =
        fit_line(positions_since(sampler_.now() - 2 * standstill_time), scale_.noise + 1);
    const bool coasts = expected.braking == spec::Braking::coast;
    if (!coasts && lately && pace > 0 &&
        std::fabs(lately->speed) - lately->slope().half() > 0.85 * pace) {
      fail_leg("the motor stops", fmt::format("it keeps its speed {:.1f} s later", waited));
    }
    if (waited < longest_stop) continue;
    const std::string state = fmt::format("the motor still turns {:.0f} s after the stop", waited);
    if (expected.decel || expected.braking == spec::Braking::at_once) {
      fail_leg("the motor stops", state);
    }
    // Friction slows whatever coasts, however heavy its load.
    const std::optional<Line> since =
        fit_line(positions_since(start + longest_stop / 2), scale_.noise + 1);
    if (since && pace > 0 &&
        std::fabs(since->speed) - since->slope().half() > (1 - margin::coasting) * pace) {
      fail_leg("the motor stops", fmt::format("it keeps its speed {:.1f} s later", waited));
    }
    cannot_tell(state + ", and the manual does not say how long it may take");
  }
  if (expected.flags) await_flags(false);
  scale_.noise = std::max(scale_.noise, still->noise);
  measurer_.stop(expected, still->position);
}

void Follower::rest(double seconds) {
  const double start = sampler_.now();
  const double here = measurer_.steady().position;
  do {
    sample();
  } while (sampler_.now() < start + seconds && !has_left({here, here}));
  measurer_.rest(start);
}

}  // namespace drivecheck::motion
