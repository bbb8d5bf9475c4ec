#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "codecs/support/text_buffer.hpp"

namespace drivecheck::spec {

/// Holds any i64 or u64, and one past either end.
__extension__ using Int = __int128;

/// Holds any 64-bit integer exactly on x86-64 and AArch64.
using Real = long double;

/// Decimal, 0x1F, 1Fh or 0b101, with an optional sign. Nothing if it is not one, or is over 2^96.
std::optional<Int> parse_int(std::string_view text);

std::string to_string(Int number);

/// Up to ten significant digits and no trailing zeros; whole numbers in full.
std::string to_string(Real number);

/// Each to_string(), added to text that is being built.
TextBuffer& add_number(TextBuffer& out, Int number);
TextBuffer& add_number(TextBuffer& out, Real number);

/// Rounds towards zero. NaN gives 0, and anything beyond 2^96 is held there.
Int to_int(Real number);

struct Range {
  Int min = 0;
  Int max = 0;

  [[nodiscard]] bool contains(Int value) const { return min <= value && value <= max; }
  bool operator==(const Range&) const = default;
};

/// "1..5600"
std::string to_string(const Range& range);

}  // namespace drivecheck::spec
