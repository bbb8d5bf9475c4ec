#include <gmock/gmock.h>
#include <unistd.h>

#include <filesystem>

#include "codecs/support/bytes.hpp"
#include "codecs/support/encoding.hpp"
#include "codecs/support/error.hpp"
#include "codecs/support/file.hpp"
#include "codecs/support/text.hpp"

namespace drivecheck {
namespace {

using namespace std::string_view_literals;
using testing::HasSubstr;
using testing::StrEq;
using testing::ThrowsMessage;

TEST(Text, FindsAByteThatIsNotPlainAtEveryPlace) {
  for (std::size_t size = 1; size <= 70; ++size) {
    for (std::size_t at = 0; at < size; ++at) {
      for (int code = 0; code < 256; ++code) {
        std::string text(size, 'a');
        text[at] = static_cast<char>(code);
        const bool plain = code >= 0x20 && code <= 0x7E;
        ASSERT_EQ(is_plain_ascii(text), plain) << size << " " << at << " " << code;
        ASSERT_EQ(is_plain_ascii(text, '\n'), plain || code == '\n');
      }
    }
  }
}

TEST(Hex, ReadsEveryPastedForm) {
  for (const char* text :
       {"01 0a FF", "010AFF", "0x01, 0X0a, 0xFF", "01H 0AH FFH", "[01][0A][FF]", "<01><0A><FF>",
        R"(\x01\x0a\xff)", "01:0A-FF", "0x010x0A0xFF", "1 a ff", "01，0A　FF\r\n", "010A FF"}) {
    EXPECT_EQ(parse_hex(text), (Bytes{0x01, 0x0A, 0xFF})) << text;
  }
  EXPECT_EQ(to_hex(Bytes{0x01, 0x0A, 0xFF}), "01 0A FF");
}

TEST(Hex, NamesThePieceThatIsWrong) {
  EXPECT_THAT([] { parse_hex("01 0g"); }, ThrowsMessage<InputError>(StrEq("'0g' is not hex")));
  EXPECT_THAT([] { parse_hex("01030"); }, ThrowsMessage<InputError>(HasSubstr("odd number")));
}

TEST(Text, PrintableDisarmsTerminalControls) {
  EXPECT_EQ(printable("电流\x1B[2J\xFF\n"), R"(电流\x1B[2J\xFF\x0A)");
  EXPECT_EQ(printable("a\xC2\x9B\n", "\n"), "a\\xC2\\x9B\n");
  EXPECT_EQ(printable(as_text(Bytes{0xE2, 0x80, 0xAE})), R"(\xE2\x80\xAE)");
  EXPECT_EQ(printable("\xED\xA0\x80"), R"(\xED\xA0\x80)");
}

TEST(Text, SuggestsOnlyWhatIsNear) {
  const std::vector<std::string> names{"CurrentSet", "VelSet"};
  EXPECT_EQ(suggestion("curentset", names), "; did you mean 'CurrentSet'?");
  EXPECT_EQ(suggestion("Temperature", names), "");
}

TEST(Encoding, EveryEncodingGivesTheSameText) {
  for (const std::string_view bytes :
       {"a电\n"sv, "\uFEFFa电\r\n"sv, "a\xB5\xE7\r"sv, "\xFF\xFE\x61\0\x35\x75\n\0"sv,
        "\xFE\xFF\0\x61\x75\x35\0\n"sv, "\x61\0\x35\x75\n\0"sv}) {
    EXPECT_EQ(decode_text(bytes, "t.csv"), "a电\n") << to_hex(as_bytes(bytes));
  }
}

TEST(Encoding, TellsGbkThatIsAlsoUtf8FromRealUtf8) {
  const std::string status_in_gbk = "\xD7\xB4\xCC\xAC";
  EXPECT_EQ(decode_text(status_in_gbk, "f"), "状态");
  EXPECT_EQ(decode_text("\xEF\xBB\xBF" + status_in_gbk, "f"), status_in_gbk);
  for (const char* text : {"5 Ω, 3 µs, 40 °C", "Ток", "Größe", "Viteză țintă", "מהירות"}) {
    EXPECT_EQ(decode_text(text, "f"), text);
  }
}

TEST(Encoding, NamesTheLineThatDoesNotDecode) {
  EXPECT_THAT([] { decode_text("a\r\nb\xFF\n", "t.csv"); },
              ThrowsMessage<InputError>(HasSubstr("t.csv:2: this line is not valid")));
}

TEST(File, ReplacesWholeAndEnforcesTheLimit) {
  const std::string folder = testing::TempDir() + "drivecheck-" + std::to_string(::getpid());
  const std::string path = folder + "/new/file";
  write_file(path, "first");
  write_file(path, "second", Durability::synced);
  EXPECT_EQ(read_file(path, 6), "second");
  EXPECT_THAT([&] { read_file(path, 5); }, ThrowsMessage<InputError>(HasSubstr("limit of 5")));
  EXPECT_THROW(write_file(folder + "/new", "a folder is in the way"), InputError);
  EXPECT_EQ(std::filesystem::remove_all(folder), 3U);
}

}  // namespace
}  // namespace drivecheck
