#include "codecs/support/text_buffer.hpp"

#include <algorithm>
#include <bit>

namespace drivecheck {
namespace {

/// The eight decimal digits of a number below 10^8, one to a byte and the first lowest. It
/// halves all parts at once: by 10,000, by 100 and by 10. Branches would be mispredicted.
std::uint64_t digit_group(std::uint32_t number) {
  const std::uint64_t fours = number / 10'000 | std::uint64_t{number % 10'000} << 32U;
  const std::uint64_t hundreds = (fours * 10'486 >> 20U) & 0x0000'007F'0000'007F;
  const std::uint64_t twos = hundreds | (fours - 100 * hundreds) << 16U;
  const std::uint64_t tens = (twos * 103 >> 10U) & 0x000F'000F'000F'000F;
  return tens | (twos - 10 * tens) << 8U;
}

}  // namespace

TextBuffer& TextBuffer::add_groups(std::uint64_t number, std::size_t least) {
  add_digits(number / group_limit, least - std::min(least, digits_per_group));
  return add_group(static_cast<std::uint32_t>(number % group_limit), digits_per_group);
}

TextBuffer& TextBuffer::add_group(std::uint32_t number, std::size_t least) {
  const std::uint64_t digits = digit_group(number);
  const std::size_t zeros = std::min(static_cast<std::size_t>(std::countr_zero(digits)) / 8,
                                     digits_per_group - std::max<std::size_t>(least, 1));
  std::uint64_t letters = (digits | 0x3030'3030'3030'3030) >> (8 * zeros);
  if constexpr (std::endian::native == std::endian::big) letters = __builtin_bswap64(letters);
  std::memcpy(reserve(sizeof letters), &letters, sizeof letters);
  size_ += digits_per_group - zeros;
  return *this;
}

TextBuffer& TextBuffer::add_hex(std::uint64_t number, std::size_t least) {
  const auto bits = static_cast<std::size_t>(std::bit_width(number | 1U));
  const std::size_t count = std::max(least, (bits + 3) / 4);
  char* const start = extend(count);
  for (std::size_t i = count; i-- > 0; number >>= 4U) start[i] = "0123456789ABCDEF"[number & 0x0FU];
  return *this;
}

void TextBuffer::grow(std::size_t count) {
  constexpr std::size_t least_room = 127;
  room_.resize(std::max({size_ + count, 2 * room_.size(), least_room}));
}

}  // namespace drivecheck
