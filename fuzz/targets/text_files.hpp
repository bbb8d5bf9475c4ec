#pragma once

// What the targets for people's files share.

#include <optional>

#include "codecs/support/error.hpp"
#include "fuzz/harness/target.hpp"

namespace drivecheck::fuzzing {

inline const std::string fuzzed_file = "fuzzed-file";

/// Mutates plainly, or by whole lines, values and numbers, so that most mutants are well formed.
void mutate_text(Input& input, Random& random);

/// Fails unless the message names `fuzzed_file` and cannot steer a terminal.
void require_clear(const InputError& error);

/// What `read` gives, or nothing if it refuses its input clearly.
template <typename Read>
auto unless_refused(const Read& read) -> std::optional<decltype(read())> {
  try {
    return read();
  } catch (const InputError& error) {
    require_clear(error);
    return std::nullopt;
  }
}

/// The same text with a byte-order mark and CR LF, if it is surely UTF-8, with plain line ends.
std::optional<std::string> as_saved_on_windows(std::string_view text);

/// Takes off the first line, which holds a target's options.
std::string_view take_line(std::string_view& text);

}  // namespace drivecheck::fuzzing
