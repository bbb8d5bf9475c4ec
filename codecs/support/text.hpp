#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "codecs/support/lists.hpp"

namespace drivecheck {

std::string_view trim(std::string_view text);

/// ASCII lower case; other bytes are kept.
std::string lower(std::string_view text);

bool same_ignoring_case(std::string_view a, std::string_view b);

/// The non-empty pieces of `text` between any of the `separators`.
std::vector<std::string_view> split(std::string_view text, std::string_view separators = " \t\r\n");

std::string join(std::span<const std::string> pieces, std::string_view separator);

/// The same with the text that a member or a function gives for each entry.
std::string join(const auto& list, std::string_view separator, const auto& text_of) {
  return join(
      mapped(list, [&](const auto& entry) { return std::string(std::invoke(text_of, entry)); }),
      separator);
}

/// Adds `more` unless it is empty, after `separator` unless `text` is.
void add_clause(std::string& text, std::string_view separator, std::string_view more);

/// "1 value", "2 values"
std::string counted(std::size_t count, std::string_view noun);

/// Hands over each line that is not blank, trimmed, with its number. An InputError from `take` gets
/// the path and that number.
void read_lines(std::string_view text, const std::string& path,
                const std::function<void(std::string_view line, std::size_t number)>& take);

std::string replace_all(std::string_view text, std::string_view from, std::string_view to);

/// The length of the well-formed UTF-8 character at the start of `text`, or 0.
std::size_t utf8_length(std::string_view text);

/// Whether every byte is from the blank to the tilde, or is `also`.
bool is_plain_ascii(std::string_view text, char also = ' ');

/// `text` as valid UTF-8 that cannot steer a terminal: control characters, direction overrides
/// and stray bytes become \xNN. `keep` lists control characters to leave, such as "\n".
std::string printable(std::string_view text, std::string_view keep = "");

/// `text` for a message: printable, in single quotes, and cut short if it is long.
std::string quote(std::string_view text);

/// "; did you mean 'X'?" for the candidate nearest to `word`, or "" if none is near.
std::string suggestion(std::string_view word, std::span<const std::string> candidates);

}  // namespace drivecheck
