#pragma once

// A heard frame for programs (docs/commands.md, "decode"). These write the members of an object on
// one line, so that a caller can put its own between them.

#include "conformance/capture/conversation.hpp"

namespace drivecheck::capture {

/// The opening brace and the format's version.
TextBuffer& open_json_line(TextBuffer& out);

/// What a frame is, and then what it means. Each member comes after a comma.
void add_json_heading(TextBuffer& out, const Heard& heard);
void add_json_meaning(TextBuffer& out, const Conversation& conversation, const Heard& heard);

/// The whole line of a frame.
void add_json_line(TextBuffer& out, const Conversation& conversation, const Heard& heard);

/// As JSON strings: `text` made printable, and spaced hex.
TextBuffer& add_json_string(TextBuffer& out, std::string_view text);
TextBuffer& add_json_hex(TextBuffer& out, ByteView bytes);

}  // namespace drivecheck::capture
