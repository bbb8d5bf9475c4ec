#include "codecs/spec/pattern.hpp"

#include <algorithm>

#include "codecs/spec/registry.hpp"
#include "codecs/support/error.hpp"
#include "codecs/support/lists.hpp"
#include "codecs/support/text.hpp"

namespace drivecheck::spec {
namespace {

Pattern ascii_text_pattern(std::string_view text) {
  std::string characters(text);
  // How terminals and manuals write the end of the line.
  for (const char* ending : {"\\r", "\\n", "<CR>", "<LF>", "CR", "LF", " "}) {
    characters = replace_all(characters, ending, "");
  }
  Pattern pattern;
  for (const std::uint8_t character : as_bytes(characters += "\r\n")) {
    pattern.push_back(character == 'n' ? std::nullopt : std::optional(character));
  }
  return pattern;
}

}  // namespace

Pattern parse_pattern(std::string_view text, Framing framing) {
  text = trim(text);
  const FrameFormat& format = carriage_of(framing).format();
  if (format.has_start_mark(as_bytes(text))) return ascii_text_pattern(text);
  const std::string plain = replace_all(lower(format.as_hex(text)), "0xnn", "nn");
  Pattern pattern;
  for (std::size_t start = 0;;) {
    const std::size_t hole = plain.find("nn", start);
    for (const std::uint8_t byte : parse_hex(std::string_view(plain).substr(start, hole - start))) {
      pattern.emplace_back(byte);
    }
    if (hole == std::string::npos) break;
    pattern.emplace_back();
    start = hole + 2;
  }
  if (pattern.empty()) throw InputError(quote(text) + " has no bytes");
  return pattern;
}

Bytes parse_frame(std::string_view text, Framing framing) {
  const Pattern pattern = parse_pattern(text, framing);
  if (has_holes(pattern)) throw InputError(quote(text) + " has holes; put hex digits for each nn");
  return fill_holes(pattern);
}

bool has_holes(const Pattern& pattern) {
  return std::ranges::any_of(pattern, [](const auto& byte) { return !byte; });
}

Bytes fill_holes(const Pattern& pattern, std::uint8_t filler) {
  return mapped(pattern, [&](const auto& byte) { return byte.value_or(filler); });
}

std::string pattern_hex(const Pattern& pattern) {
  std::string text = to_hex(fill_holes(pattern));
  for (std::size_t i = 0; i < pattern.size(); ++i) {
    if (!pattern[i]) text.replace(3 * i, 2, "nn");
  }
  return text;
}

}  // namespace drivecheck::spec
