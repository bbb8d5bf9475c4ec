#include "conformance/session/pace.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace drivecheck::runner {

std::string in_milliseconds(Duration time) {
  return fmt::format("{:g} ms", static_cast<double>(time.count()) / 1000);
}

Duration Pace::manuals_gap() const {
  const spec::Line& manual = codec_.drive().line;
  Duration silence = manual.gap.value_or(Duration{});
  if (link::in_packets(codec_.format())) return silence;
  // A rate that the manual does not list takes the gap of the next slower one.
  auto listed = manual.recommended_gaps.upper_bound(link_.line().baud);
  if (listed != manual.recommended_gaps.begin()) --listed;
  if (listed != manual.recommended_gaps.end()) silence = std::max(silence, listed->second);
  return std::max(silence, link_.line().frame_gap());
}

Duration Pace::gap() const {
  return std::max(given_gap_ ? *given_gap_ : manuals_gap(), needed_gap_.value_or(Duration{}));
}

Duration Pace::patience(Await await) const {
  constexpr Duration least = std::chrono::milliseconds(20);
  if (await == Await::reply || !slowest_) return timeout_;
  const Duration usual = std::max({4 * *slowest_, 2 * link_.line().frame_gap(), least});
  return std::min(timeout_, usual + (brisk_ ? Duration{} : link_.traits().slack));
}

Duration Pace::wait_for(const Transmission& transmission) const {
  return std::max({patience(transmission.await), transmission.least_wait, hold_});
}

Duration Pace::linger(Await await) const {
  return std::max(for_copies_, await == Await::all ? patience(await)
                                                   : std::min(gap(), link_.line().frame_gap()));
}

bool Pace::add_copy(Duration delay) {
  if (for_copies_ > delay) return false;
  const Duration before = for_copies_;
  for_copies_ = std::min(std::max(2 * delay, patience(Await::silence)), 2 * timeout_);
  return for_copies_ > before;
}

}  // namespace drivecheck::runner
