#pragma once

// Which values can be put back, and with which requests. Nothing here sends anything.

#include <functional>

#include "codecs/spec/codec.hpp"

namespace drivecheck::runner {

using ValueOf = std::function<std::optional<spec::Value>(const spec::Register&)>;

/// Whether a write may leave something in `reg` that should be undone.
bool keeps_value(const spec::Register& reg);

/// `value` without the bits that act or change by themselves.
spec::Value lasting_part(const spec::Register& reg, const spec::Value& value);

/// A read of `reg` or of a mirror of it, if the framing has one.
std::optional<spec::Request> request_to_read(const spec::Codec& codec, Unit unit,
                                             const spec::Register& reg);

/// What a value that was read with `from` is under the readings of `to`, such as another byte
/// order.
spec::Value reinterpreted(const spec::Codec& from, const spec::Codec& to, std::string_view name,
                          const spec::Value& value);

/// Whether `reg` is a setting with a value of its own.
bool is_own_setting(const spec::Register& reg);

/// `reg`, and what must be written in one request with it.
std::vector<const spec::Register*> written_with(const spec::Codec& codec,
                                                const spec::Register& reg);

/// The request that gives these their values; nothing if there is none, or a value is missing.
std::optional<spec::Request> request_to_write(const spec::Codec& codec, Unit unit,
                                              const spec::Register& reg, const ValueOf& value_of);

/// The least dangerous request that has `effect` and neither moves nor resets. The other bits of
/// its register are as `value_of` gives them.
std::optional<spec::Request> request_for(const spec::Codec& codec, Unit unit, spec::Effect effect,
                                         const ValueOf& value_of);

}  // namespace drivecheck::runner
