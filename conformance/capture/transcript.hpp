#pragma once

// A heard frame for people (docs/commands.md, "decode").

#include <string>

#include "conformance/capture/conversation.hpp"

namespace drivecheck::capture {

/// "write VelSet = 192 (60 rpm)"
void add_meaning(TextBuffer& out, const Conversation& conversation, const Heard& heard);
std::string meaning_of(const Conversation& conversation, const Heard& heard);

/// One line with its meaning, and one more for each fault and objection.
void add_text(TextBuffer& out, const Conversation& conversation, const Heard& heard);

/// One line for each field of the frame: its offset, bytes, name and value.
void add_field_lines(TextBuffer& out, const Conversation& conversation, const Heard& heard);

}  // namespace drivecheck::capture
