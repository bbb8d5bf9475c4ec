#include "codecs/support/text.hpp"

#include <algorithm>
#include <numeric>

#include "codecs/support/bytes.hpp"
#include "codecs/support/error.hpp"

namespace drivecheck {
namespace {

constexpr auto is_plain = [](char letter) { return letter >= ' ' && letter <= '~'; };

bool steers_terminal(std::string_view character) {
  if (character.size() == 1) return character < " " || character == "\x7F";
  const auto within = [&](std::string_view first, std::string_view last) {
    return character >= first && character <= last;
  };
  // C1 controls; direction overrides and isolates; the two characters that XML forbids.
  return within("\xC2\x80", "\xC2\x9F") ||
         (character.starts_with("\xE2\x80") && character[2] >= '\xAA' && character[2] <= '\xAE') ||
         (character.starts_with("\xE2\x81") && character[2] >= '\xA6' && character[2] <= '\xA9') ||
         within("\xEF\xBF\xBE", "\xEF\xBF\xBF");
}

std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), std::size_t{0});
  for (const char letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j < row.size(); ++j) {
      const std::size_t substituted = diagonal + (letter == b[j - 1] ? 0 : 1);
      diagonal = row[j];
      row[j] = std::min({substituted, row[j] + 1, row[j - 1] + 1});
    }
  }
  return row.back();
}

}  // namespace

std::string_view trim(std::string_view text) {
  constexpr std::string_view blank = " \t\r\n";
  const std::size_t first = text.find_first_not_of(blank);
  if (first == std::string_view::npos) return {};
  return text.substr(first, text.find_last_not_of(blank) - first + 1);
}

std::string lower(std::string_view text) {
  std::string result(text);
  for (char& letter : result) {
    if (letter >= 'A' && letter <= 'Z') letter = static_cast<char>(letter - 'A' + 'a');
  }
  return result;
}

bool same_ignoring_case(std::string_view a, std::string_view b) {
  return a.size() == b.size() && lower(a) == lower(b);
}

std::vector<std::string_view> split(std::string_view text, std::string_view separators) {
  std::vector<std::string_view> pieces;
  for (std::size_t start = text.find_first_not_of(separators); start != std::string_view::npos;) {
    const std::size_t end = text.find_first_of(separators, start);
    pieces.push_back(text.substr(start, end - start));
    start = text.find_first_not_of(separators, end);
  }
  return pieces;
}

std::string join(std::span<const std::string> pieces, std::string_view separator) {
  std::string text;
  for (const std::string& piece : pieces) {
    if (&piece != pieces.data()) text += separator;
    text += piece;
  }
  return text;
}

void add_clause(std::string& text, std::string_view separator, std::string_view more) {
  if (!more.empty()) text.append(text.empty() ? "" : separator).append(more);
}

std::string counted(std::size_t count, std::string_view noun) {
  return std::to_string(count).append(" ").append(noun).append(count == 1 ? "" : "s");
}

void read_lines(std::string_view text, const std::string& path,
                const std::function<void(std::string_view line, std::size_t number)>& take) {
  for (std::size_t number = 1; !text.empty(); ++number) {
    const std::string_view line = text.substr(0, text.find('\n'));
    text.remove_prefix(std::min(line.size() + 1, text.size()));
    try {
      if (!trim(line).empty()) take(trim(line), number);
    } catch (const InputError& error) {
      throw InputError(Location{path, number}, error.what());
    }
  }
}

std::string replace_all(std::string_view text, std::string_view from, std::string_view to) {
  std::string result;
  for (std::size_t at = text.find(from); !from.empty() && at != std::string_view::npos;
       at = text.find(from)) {
    result.append(text.substr(0, at)).append(to);
    text.remove_prefix(at + from.size());
  }
  return result.append(text);
}

std::size_t utf8_length(std::string_view text) {
  const ByteView bytes = as_bytes(text);
  if (bytes.empty()) return 0;
  const unsigned lead = bytes[0];
  if (lead < 0x80) return 1;
  if (lead < 0xC2 || lead > 0xF4) return 0;
  const std::size_t length = lead < 0xE0 ? 2 : (lead < 0xF0 ? 3 : 4);
  if (bytes.size() < length) return 0;
  for (std::size_t i = 1; i < length; ++i) {
    if ((bytes[i] & 0xC0U) != 0x80) return 0;
  }
  const bool overlong = (lead == 0xE0 && bytes[1] < 0xA0) || (lead == 0xF0 && bytes[1] < 0x90);
  const bool unassignable = (lead == 0xED && bytes[1] > 0x9F) || (lead == 0xF4 && bytes[1] > 0x8F);
  return overlong || unassignable ? 0 : length;
}

// A decoded capture is millions of lines. Compilers turn the inner loop into vector code.
bool is_plain_ascii(std::string_view text, char also) {
  constexpr std::size_t block = 32;
  const auto is_other = [also](char letter) { return !is_plain(letter) && letter != also; };
  for (; text.size() >= block; text.remove_prefix(block)) {
    std::uint8_t others = 0;
    for (std::size_t i = 0; i < block; ++i) others |= static_cast<std::uint8_t>(is_other(text[i]));
    if (others != 0) return false;
  }
  return std::ranges::none_of(text, is_other);
}

std::string printable(std::string_view text, std::string_view keep) {
  std::string result;
  result.reserve(text.size());
  while (!text.empty()) {
    const auto plain =
        static_cast<std::size_t>(std::ranges::find_if_not(text, is_plain) - text.begin());
    result += text.substr(0, plain);
    text.remove_prefix(plain);
    if (text.empty()) break;
    const std::size_t length = utf8_length(text);
    const std::string_view character = text.substr(0, std::max<std::size_t>(length, 1));
    const bool kept = length == 1 && keep.find(character) != std::string_view::npos;
    if (kept || (length != 0 && !steers_terminal(character))) {
      result += character;
    } else {
      result.append("\\x").append(replace_all(to_hex(as_bytes(character)), " ", "\\x"));
    }
    text.remove_prefix(character.size());
  }
  return result;
}

std::string quote(std::string_view text) {
  constexpr std::size_t longest = 80;
  std::size_t end = 0;
  while (end < std::min(text.size(), longest)) {
    end += std::max<std::size_t>(utf8_length(text.substr(end)), 1);
  }
  return "'" + printable(text.substr(0, end)) + (end < text.size() ? "...'" : "'");
}

std::string suggestion(std::string_view word, std::span<const std::string> candidates) {
  constexpr std::size_t longest = 128;
  if (word.empty() || word.size() > longest) return {};
  const std::string wanted = lower(word);
  const std::size_t tolerance = std::max<std::size_t>(2, wanted.size() / 3);
  const std::string* best = nullptr;
  std::size_t best_distance = tolerance + 1;
  for (const std::string& candidate : candidates) {
    const std::string name = lower(std::string_view(candidate).substr(0, longest));
    std::size_t distance = edit_distance(wanted, name);
    if (wanted.size() >= 3 && name.find(wanted) != std::string::npos) {
      distance = std::min(distance, tolerance);
    }
    if (distance < best_distance && distance < std::max(wanted.size(), name.size())) {
      best = &candidate;
      best_distance = distance;
    }
  }
  return best == nullptr ? "" : "; did you mean " + quote(*best) + "?";
}

}  // namespace drivecheck
