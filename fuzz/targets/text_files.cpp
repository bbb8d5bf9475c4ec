#include "fuzz/targets/text_files.hpp"

#include <algorithm>
#include <array>

#include "codecs/support/text.hpp"

namespace drivecheck::fuzzing {
namespace {

struct Stretch {
  std::size_t start = 0;
  std::size_t size = 0;
};

/// The stretch between any of `ends` around a random place.
Stretch stretch_between(std::string_view text, std::string_view ends, Random& random) {
  const std::size_t at = random.below(text.size());
  const std::size_t start = at == 0 ? 0 : text.find_last_of(ends, at - 1) + 1;
  return {start, std::min(text.find_first_of(ends, at), text.size()) - start};
}

Stretch random_line(std::string_view text, Random& random) {
  const Stretch line = stretch_between(text, "\n", random);
  return {line.start, std::min(line.size + 1, text.size() - line.start)};
}

/// The value of an XML attribute, if there is one further on, or else a cell or a JSON value.
Stretch random_value(std::string_view text, Random& random) {
  const std::size_t equals = text.find("=\"", random.below(text.size()));
  if (equals == std::string_view::npos) return stretch_between(text, "\",;\t\n", random);
  return {equals + 2, std::min(text.find('"', equals + 2), text.size()) - equals - 2};
}

/// ` name="value"` around a value.
Stretch attribute_of(std::string_view text, Stretch value) {
  const std::size_t start = value.start == 0 ? 0 : text.find_last_of(" \n", value.start - 1);
  if (start == std::string_view::npos) return value;
  return {start, std::min(value.start + value.size + 1, text.size()) - start};
}

Stretch random_number(std::string_view text, Random& random) {
  const std::size_t start =
      std::min(text.find_first_of("0123456789", random.below(text.size())), text.size());
  return {start, std::min(text.find_first_not_of("0123456789ABCDEFx", start), text.size()) - start};
}

/// UTF-8 beyond the Latin letters whose bytes are also common Chinese. A mark settles which it is,
/// and so may change the result.
bool may_be_gbk(std::string_view utf8) {
  const auto within = [](unsigned least, unsigned most) {
    return [=](std::uint8_t byte) { return byte >= least && byte <= most; };
  };
  const ByteView bytes = as_bytes(utf8);
  return std::ranges::any_of(bytes, within(0xC6, 0xDF)) &&
         std::ranges::none_of(bytes, within(0x80, 0xA0)) &&
         std::ranges::none_of(bytes, within(0xE0, 0xFF));
}

constexpr std::array<std::string_view, 20> edge_numbers{"0",
                                                        "1",
                                                        "2",
                                                        "3",
                                                        "-1",
                                                        "16",
                                                        "64",
                                                        "127",
                                                        "255",
                                                        "256",
                                                        "32768",
                                                        "65535",
                                                        "65536",
                                                        "0xFFFFFFFF",
                                                        "4294967296",
                                                        "9223372036854775807",
                                                        "18446744073709551616",
                                                        "0.5",
                                                        "1e308",
                                                        ""};

}  // namespace

void mutate_text(Input& input, Random& random) {
  const std::string text(as_text(input.view()));
  const auto put = [&](Stretch place, std::string_view with) {
    input.replace(place.start, place.size, as_bytes(with));
  };
  const auto cut = [&](Stretch from) {
    return std::string_view(text).substr(from.start, from.size);
  };
  const Stretch value = random_value(text, random);
  const Stretch other = random_value(text, random);
  const Stretch line = random_line(text, random);
  switch (random.below(12)) {
    case 0: return put(line, "");
    case 1: return put({random_line(text, random).start, 0}, cut(line));
    case 2: return put(value, cut(other));
    case 3: return put(attribute_of(text, value), "");
    case 4: return put({attribute_of(text, value).start, 0}, cut(attribute_of(text, other)));
    case 5:
    case 6: return put(random_number(text, random), random.pick(edge_numbers));
    case 7:
    case 8: {
      const ByteView old = as_bytes(cut(value));
      Bytes changed(old.begin(), old.end());
      mutate_plainly(changed, 32);
      return put(value, as_text(changed));
    }
    default: input.mutate_plainly();
  }
}

void require_clear(const InputError& error) {
  const std::string message = error.what();
  if (message.find(fuzzed_file) == std::string::npos)
    fail("an error does not name the file: " + printable(message));
  if (printable(message, "\n") != message) fail("an error is not printable: " + printable(message));
}

std::optional<std::string> as_saved_on_windows(std::string_view text) {
  if (printable(text, "\n\t") != text || text.starts_with("\xEF\xBB\xBF")) return std::nullopt;
  if (may_be_gbk(text)) return std::nullopt;
  return "\xEF\xBB\xBF" + replace_all(text, "\n", "\r\n");
}

std::string_view take_line(std::string_view& text) {
  const std::string_view line = text.substr(0, text.find('\n'));
  text.remove_prefix(std::min(line.size() + 1, text.size()));
  return line;
}

}  // namespace drivecheck::fuzzing
