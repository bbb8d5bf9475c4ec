#pragma once

// Reads recorded traffic in constant memory (docs/captures.md). Bytes flow through
//
//   a reader of the file's format -> a Bus for each route -> its Framers -> its Pairing -> a
//   Listener

#include "conformance/capture/input.hpp"
#include "conformance/capture/listener.hpp"
#include "conformance/capture/options.hpp"

namespace drivecheck::capture {

/// Damage goes to the listener. Throws InputError only for a file that cannot be read at all, or
/// that cannot hold this drive's traffic.
Summary read_capture(Input& input, const ReadOptions& options, Listener& listener);

/// "2 echoes of requests", and so on for each thing that was left out.
std::vector<std::string> left_out(const Summary& summary);

}  // namespace drivecheck::capture
