#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "codecs/support/time.hpp"

namespace drivecheck::capture {

/// Where something starts in a capture.
struct Place {
  enum class Measure : std::uint8_t { line, byte, packet };

  Measure measure = Measure::line;
  std::uint64_t number = 0;  ///< Lines and packets count from 1, bytes from 0.
  std::optional<Time> time;  ///< Since the capture's first time stamp.

  /// The place of the byte that comes `count` later in the same line, packet or dump.
  [[nodiscard]] Place after(std::uint64_t count) const {
    return {measure, measure == Measure::byte ? number + count : number, time};
  }
  bool operator==(const Place&) const = default;
};

constexpr std::string_view to_word(Place::Measure measure) {
  if (measure == Place::Measure::line) return "line";
  return measure == Place::Measure::byte ? "byte" : "packet";
}

/// "line 12"
inline std::string to_string(const Place& place) {
  return std::string(to_word(place.measure)) + " " + std::to_string(place.number);
}

inline std::optional<Duration> time_between(const Place& from, const Place& to) {
  return from.time && to.time ? std::optional(*to.time - *from.time) : std::nullopt;
}

/// Which way bytes went, as the recorder saw it. `sent` is the master's side more often than not,
/// but a log may come from a slave or from a listener that only receives.
enum class Side : std::uint8_t { unmarked, sent, received };

}  // namespace drivecheck::capture
