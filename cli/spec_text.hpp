#pragma once

// Parts of a spec as text for the terminal.

#include <string>

#include "codecs/spec/model.hpp"
#include "codecs/support/text.hpp"

namespace drivecheck::cli {

/// "9600 8E1" and "rtu ascii".
std::string serial_text(const spec::Line& line);
inline std::string framings_text(const spec::Line& line) {
  return join(line.framings, " ", spec::to_word<spec::Framing>);
}

/// The line, the protocol, and a row for each register, command, error, question and erratum.
std::string overview_text(const spec::Drive& drive);

/// All that the spec says of one thing.
std::string detail_text(const spec::Drive& drive, const spec::Register& reg);
std::string detail_text(const spec::Drive& drive, const spec::Command& command);

}  // namespace drivecheck::cli
