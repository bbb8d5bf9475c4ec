#pragma once

#include "conformance/link/link.hpp"
#include "conformance/session/options.hpp"
#include "conformance/session/transmission.hpp"

namespace drivecheck::runner {

/// A write may take effect this long after it is acknowledged.
inline constexpr Duration longest_read_back = std::chrono::milliseconds(250);

/// How long to keep silent and how long to listen: as the manual says, and as the line has shown.
class Pace {
 public:
  /// `codec` and `link` may change, and must outlive it.
  Pace(const spec::Codec& codec, const link::Link& link, const SessionOptions& options)
      : codec_(codec),
        link_(link),
        timeout_(options.timeout.value_or(codec.drive().line.timeout)),
        given_gap_(options.gap) {}

  /// The silence before a request.
  [[nodiscard]] Duration gap() const;
  [[nodiscard]] Duration timeout() const { return timeout_; }
  /// How long a reply may take to begin, going by the drive alone.
  [[nodiscard]] Duration patience(Await await) const;
  /// The same with a gateway's retries.
  [[nodiscard]] Duration wait_for(const Transmission& transmission) const;
  /// How long to listen on after a reply.
  [[nodiscard]] Duration linger(Await await) const;

  void add_latency(Duration latency) { slowest_ = std::max(slowest_.value_or(latency), latency); }
  /// A reply came again after `delay`. Returns whether linger() had to grow for it.
  bool add_copy(Duration delay);
  [[nodiscard]] bool has_copies() const { return for_copies_ > Duration{}; }
  void need_gap(Duration silence) { needed_gap_ = silence; }
  /// Some firmware shows a write in its reads only a little later. Reads then wait for that.
  void expect_late_writes() { late_writes_ = true; }
  [[nodiscard]] bool has_late_writes() const { return late_writes_; }
  /// While it is brisk, a wait for silence leaves no room for a host that stalls.
  void set_brisk(bool brisk) { brisk_ = brisk; }
  /// A gateway takes this long to give up on a request.
  void need_hold(Duration time) { hold_ = time; }

 private:
  [[nodiscard]] Duration manuals_gap() const;

  const spec::Codec& codec_;
  const link::Link& link_;
  Duration timeout_;
  std::optional<Duration> given_gap_;
  std::optional<Duration> needed_gap_;
  std::optional<Duration> slowest_;
  Duration for_copies_{};
  Duration hold_{};
  bool late_writes_ = false;
  bool brisk_ = false;
};

/// "12.5 ms"
std::string in_milliseconds(Duration time);

}  // namespace drivecheck::runner
