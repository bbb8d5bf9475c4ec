#pragma once

// The frames that a spec's steps stand for. Nothing here sends anything.

#include <functional>
#include <span>

#include "conformance/session/hazard.hpp"

namespace drivecheck::runner {

Unit addressee(const spec::Drive& drive, Unit own, const spec::SendStep& step);

/// With every formula at its typical value.
Hazard hazard_of_steps(const spec::Codec& codec, Unit own, std::span<const spec::Step> steps);

}  // namespace drivecheck::runner
