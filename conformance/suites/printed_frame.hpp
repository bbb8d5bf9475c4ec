#pragma once

// One printed frame against its meaning, in both directions.

#include <optional>
#include <string>
#include <vector>

#include "conformance/results/results.hpp"
#include "conformance/suites/replay_codec.hpp"

namespace drivecheck::suites {

/// What is claimed of a frame: as printed, or with some of an erratum's corrections.
struct FrameClaim {
  std::optional<spec::Pattern> bytes;
  std::string means;
  spec::Form form;
  bool out_of_range = false;
};

struct FrameOutcome {
  std::string problem;  ///< Empty if the claim holds.
  /// For a request: what it means, once for each way of filling its holes.
  std::vector<spec::Request> requests;
  std::vector<results::Frame> frames;
  std::optional<results::Comparison> comparison;
};

struct FrameReplay {
  const spec::Codec& codec;
  const ReplayCodec& through;

  /// `refused` says that the manual answers with an error, so the request may break the spec.
  [[nodiscard]] FrameOutcome request(const FrameClaim& claim, Unit unit, bool refused) const;
  [[nodiscard]] FrameOutcome reply(const FrameClaim& claim,
                                   const std::vector<spec::Request>& requests) const;
};

/// "byte 3 (address): the manual prints 44, the spec gives 45", or empty if they agree.
std::string name_differences(const results::Comparison& comparison);

}  // namespace drivecheck::suites
