#include "codecs/spec/number.hpp"

#include <gtest/gtest.h>

#include <array>
#include <cstdio>
#include <limits>

#include "codecs/spec/codec_samples.hpp"

namespace drivecheck::spec {
namespace {

std::string as_printf(Real number) {
  std::array<char, 48> text{};
  std::snprintf(text.data(), text.size(), "%.10Lg", number);
  return text.data();
}

TEST(Number, PrintsScaledValuesAsPrintfDoes) {
  for (const Real factor : {0.01L, 0.001L, 1 / 3.0L, 0.3125L, 60 / 65536.0L, 1e-9L, 1e-400L}) {
    for (int raw = -70'000; raw <= 70'000; raw += 37) {
      if (raw != 0) {
        ASSERT_EQ(to_string(raw * factor), as_printf(raw * factor)) << raw;
      }
    }
  }
}

TEST(Number, PrintsWholeNumbersInFull) {
  EXPECT_EQ(to_string(Real{123'456'789'012'345}), "123456789012345");
  EXPECT_EQ(to_string(Real{-0.0L}), "0");
  EXPECT_EQ(to_string(1e400L), "1e+400");
  TextBuffer text;
  EXPECT_EQ(add_number(text, Int{1} << 64).view(), "18446744073709551616");
}

TEST(Number, WrapsAsTheMachinesTypesDo) {
  const auto expect_as = []<typename Narrow>(Narrow) {
    using Limits = std::numeric_limits<Narrow>;
    for (const Int edge : {Int{Limits::min()}, Int{0}, Int{Limits::max()}, Int{1} << 70}) {
      for (const Int number : {edge - 1, edge, edge + 1, -edge}) {
        EXPECT_EQ(to_string(wrap(number, sizeof(Narrow), Limits::is_signed)),
                  std::to_string(static_cast<Narrow>(number)));
      }
    }
  };
  expect_as(std::uint8_t{});
  expect_as(std::int16_t{});
  expect_as(std::uint16_t{});
  expect_as(std::int32_t{});
  expect_as(std::uint32_t{});
  expect_as(std::int64_t{});
  expect_as(std::uint64_t{});
  EXPECT_EQ(to_string(wrap(0x80'0000, 3, true)), "-8388608");
}

}  // namespace
}  // namespace drivecheck::spec
