#pragma once

// The offline part of the `examples` suite: what the manual prints against what the spec gives.
// No drive takes part.

#include <string_view>
#include <vector>

#include "codecs/spec/codec.hpp"
#include "codecs/spec/diagnostic.hpp"
#include "conformance/results/results.hpp"
#include "conformance/suites/replay_codec.hpp"

namespace drivecheck::suites {

/// A case `examples/ID` for each example, in every framing, and for each conversion. An example is
/// replayed under the readings that it was printed under, whichever `drive` was loaded with.
std::vector<results::Case> replay_printed(const spec::DrivePtr& drive,
                                          const ReplayCodec& through = ReplayCodec());

/// The same failures by line: a lint pass.
void lint_printed(const spec::DrivePtr& drive, std::vector<spec::Diagnostic>& found);

}  // namespace drivecheck::suites
