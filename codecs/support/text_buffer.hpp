#pragma once

#include <algorithm>
#include <concepts>
#include <cstdint>
#include <cstring>
#include <string>
#include <string_view>

namespace drivecheck {

/// Text that is put together from many short pieces. A decoded capture is millions of such lines,
/// for which std::string and format strings take several times as long.
class TextBuffer {
 public:
  TextBuffer() = default;
  TextBuffer(const TextBuffer&) = delete;
  TextBuffer& operator=(const TextBuffer&) = delete;

  /// `text` must not be a part of this buffer. Inlined, a literal is copied without a call.
  [[gnu::always_inline]] TextBuffer& add(std::string_view text) {
    if (!text.empty()) std::memcpy(extend(text.size()), text.data(), text.size());
    return *this;
  }

  TextBuffer& add(char letter) {
    *extend(1) = letter;
    return *this;
  }

  template <std::integral Number>
  TextBuffer& add_decimal(Number number) {
    // NOLINTNEXTLINE(bugprone-signed-char-misuse): the sign is meant to be extended.
    const auto bits = static_cast<std::uint64_t>(number);
    if constexpr (std::signed_integral<Number>) {
      if (number < 0) return add('-').add_digits(0 - bits, 1);
    }
    return bits < 10 ? add(static_cast<char>('0' + bits)) : add_digits(bits, 1);
  }

  /// These two put zeros in front, to make at least `least` digits. Hex is upper case.
  TextBuffer& add_digits(std::uint64_t number, std::size_t least) {
    const bool one_group = number < group_limit && least <= digits_per_group;
    return one_group ? add_group(static_cast<std::uint32_t>(number), least)
                     : add_groups(number, least);
  }
  TextBuffer& add_hex(std::uint64_t number, std::size_t least);

  /// Ends a column that began when size() was `start`, with at least one blank.
  TextBuffer& pad(std::size_t start, std::size_t width) {
    const std::size_t end = std::max(start + width, size_ + 1);
    std::memset(reserve(width + 1), ' ', width + 1);
    size_ = end;
    return *this;
  }

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] std::string_view view() const { return {room_.data(), size_}; }
  [[nodiscard]] std::string str() const { return std::string(view()); }
  /// The memory is kept.
  void clear() { size_ = 0; }

 private:
  static constexpr std::size_t digits_per_group = 8;
  static constexpr std::uint64_t group_limit = 100'000'000;

  /// Where the next `count` letters may go. They are not yet part of the text.
  [[gnu::always_inline]] char* reserve(std::size_t count) {
    if (count > room_.size() - size_) [[unlikely]]
      grow(count);
    return room_.data() + size_;
  }

  [[gnu::always_inline]] char* extend(std::size_t count) {
    char* const start = reserve(count);
    size_ += count;
    return start;
  }

  TextBuffer& add_groups(std::uint64_t number, std::size_t least);
  TextBuffer& add_group(std::uint32_t number, std::size_t least);
  [[gnu::noinline]] void grow(std::size_t count);

  std::string room_;
  std::size_t size_ = 0;
};

}  // namespace drivecheck
