#include "conformance/import/spellings.hpp"

#include <algorithm>

#include "codecs/spec/number.hpp"
#include "codecs/support/lists.hpp"
#include "codecs/support/text.hpp"
#include "conformance/import/words.hpp"

namespace drivecheck::importer {
namespace {

using TypeKind = SpelledType::Kind;

constexpr std::string_view high_first_spellings =
    "abcd abcdefgh 1234 be big bigendian msbfirst mswfirst highlow hilo highfirst highwordfirst "
    "大端 "
    "高字在前 高位在前";
/// "Little-endian" is not among them: it means swapped words to some and swapped bytes to others.
constexpr std::string_view low_first_spellings =
    "cdab ghefcdab 3412 lswfirst lowhigh lohi lowfirst lowwordfirst wordswap wordswapped 低字在前 "
    "低位在前";

/// A type's name is made of these, as "u", "int", "32" and "t" make uint32_t.
struct TypePiece {
  enum class Says { nothing, noun, int_noun, real, bit, width, is_signed, is_unsigned, order };

  std::string_view words;
  Says says = Says::nothing;
  std::size_t bits = 0;
};
using Says = TypePiece::Says;

constexpr std::array<TypePiece, 22> type_pieces{{
    {"t type value number data 型 数 数据"},
    {"u unsigned 无符号", Says::is_unsigned},
    {"s i signed bitsigned 2scomplement twoscomplement 有符号 带符号", Says::is_signed},
    {"int integer 整型 整形 整数", Says::int_noun},
    {"short 短整型", Says::int_noun, 16},
    {"long dint 长整型", Says::int_noun, 32},
    {"longlong lint", Says::int_noun, 64},
    {"bits bitfield bitmap bitmask flags enum enumeration hex bcd 枚举", Says::noun},
    {"byte usint uchar", Says::noun, 8},
    {"word 字", Says::noun, 16},
    {"dword doubleword 双字", Says::noun, 32},
    {"qword lword", Says::noun, 64},
    {"f float floatingpoint real single ieee754 浮点 单精度", Says::real, 32},
    {"double lreal 双精度", Says::real, 64},
    {"bit bool boolean 位 布尔", Says::bit},
    {"1", Says::width, 1},
    {"8", Says::width, 8},
    {"16", Says::width, 16},
    {"32", Says::width, 32},
    {"64", Says::width, 64},
    {high_first_spellings, Says::order},
    {low_first_spellings, Says::order},
}};

/// Takes the longest piece off the start of `text`.
const TypePiece* take_piece(std::string_view& text) {
  constexpr std::size_t longest_piece = 14;
  for (std::size_t size = std::min(text.size(), longest_piece); size > 0; --size) {
    for (const TypePiece& piece : type_pieces) {
      if (!is_one_of(text.substr(0, size), piece.words)) continue;
      text.remove_prefix(size);
      return &piece;
    }
  }
  return nullptr;
}

std::optional<SpelledType> number_type_in(std::string_view word) {
  SpelledType type;
  std::size_t width = 0;
  bool bit = false;
  bool noun = false;
  if (word.size() < 2) return std::nullopt;
  while (!word.empty()) {
    const TypePiece* piece = take_piece(word);
    if (piece == nullptr) return std::nullopt;
    const Says says = piece->says;
    const bool sign = says == Says::is_signed || says == Says::is_unsigned;
    // "int16/int32" and "us" are no type.
    if ((says == Says::width && width != 0) || (sign && type.is_signed)) return std::nullopt;
    if (sign) type.is_signed = says == Says::is_signed;
    if (says == Says::real) type.kind = TypeKind::real;
    if (says == Says::order) type.order = order_in(split(piece->words).front());
    std::size_t& bits = says == Says::width ? width : type.bits;
    bits = std::max(bits, piece->bits);
    type.usually_signed |= says == Says::int_noun;
    bit |= says == Says::bit;
    noun |= sign || says == Says::noun || says == Says::int_noun || says == Says::real;
  }
  if (bit && !noun && width <= 1) return SpelledType{.kind = TypeKind::bit, .bits = 1};
  if (width != 0) type.bits = width;
  const bool too_narrow = type.bits == 1 || (type.kind == TypeKind::real && type.bits < 32);
  return (noun || bit) && !too_narrow ? std::optional(type) : std::nullopt;
}

/// "string(8)" has 8 characters, and "ASCII (8 words)" 16.
std::optional<SpelledType> text_type_in(std::string_view word) {
  const std::size_t start = std::min(word.find_first_of("0123456789"), word.size());
  const std::size_t end = std::min(word.find_first_not_of("0123456789", start), word.size());
  if (!is_one_of(word.substr(0, start), "string str ascii asciistring char text 字符串"))
    return std::nullopt;
  const bool in_words = is_one_of(word.substr(end), "reg regs registers word words");
  if (end != word.size() && !in_words &&
      !is_one_of(word.substr(end), "byte bytes char chars characters 字节"))
    return std::nullopt;
  const auto size = static_cast<std::size_t>(std::clamp<spec::Int>(
      spec::parse_int(word.substr(start, end - start)).value_or(0), 0, 0xFFFF));
  return SpelledType{.kind = TypeKind::text, .bits = size * (in_words ? 16 : 8)};
}

/// Tables write 0x10 as 16 or 10, and 0x17 as 23 or 17. No two of these mean different things.
std::optional<int> function_code(std::string_view word) {
  if (word.starts_with("fc")) word.remove_prefix(2);
  const bool hex = word.starts_with("0x") || word.ends_with('h');
  if (!hex && is_one_of(word, "10 17 0f f"))
    return word == "10" ? 0x10 : word == "17" ? 0x17 : 0x0F;
  const spec::Int code = spec::parse_int(word).value_or(0);
  const bool known =
      (code >= 1 && code <= 6) || code == 0x0F || code == 0x10 || code == 0x16 || code == 0x17;
  return known ? std::optional(static_cast<int>(code)) : std::nullopt;
}

Space space_reached_by(int code) {
  if (code == 0x01 || code == 0x05 || code == 0x0F) return Space::coil;
  if (code == 0x02) return Space::discrete;
  return code == 0x04 ? Space::input : Space::holding;
}

}  // namespace

std::optional<SpelledType> type_in(std::string_view cell) {
  constexpr std::size_t longest_type = 48;
  if (cell.size() > longest_type) return std::nullopt;
  if (std::optional<SpelledType> text = text_type_in(squeezed(cell))) return text;
  const std::size_t open = cell.ends_with(']') ? cell.find('[') : std::string_view::npos;
  std::optional<SpelledType> type = number_type_in(squeezed(cell.substr(0, open)));
  if (!type || open == std::string_view::npos) return type;
  const spec::Int count =
      spec::parse_int(cell.substr(open + 1, cell.size() - open - 2)).value_or(0);
  if (count < 1 || count > 0xFFFF) return std::nullopt;
  type->count = static_cast<std::size_t>(count);
  return type;
}

std::optional<spec::Order> order_in(std::string_view cell) {
  if (is_one_of(squeezed(cell), high_first_spellings)) return spec::Order::high_first;
  if (is_one_of(squeezed(cell), low_first_spellings)) return spec::Order::low_first;
  return std::nullopt;
}

std::optional<bool> sign_in(std::string_view cell) {
  if (is_one_of(lower(cell), "signed s ± +/- 有符号")) return true;
  return is_one_of(lower(cell), "unsigned u + 无符号") ? std::optional(false) : yes_or_no(cell);
}

std::optional<SpelledAccess> access_in(std::string_view cell) {
  using spec::Access;
  const std::string word = squeezed(cell);
  if (is_one_of(word, "r ro rd read readonly 读 只读 可读")) return SpelledAccess{Access::read};
  if (is_one_of(word, "w wo write writeonly 写 只写 可写")) return SpelledAccess{Access::write};
  if (replace_all(lower(cell), " ", "") == "r/ws" || is_one_of(word, "停机设定 停机更改 停机修改"))
    return SpelledAccess{.access = Access::read_write, .only_stopped = true};
  if (is_one_of(word, "rw wr rws readwrite readandwrite 读写 可读写 可读可写 运行设定 运行更改"))
    return SpelledAccess{.access = Access::read_write, .saved = word == "rws"};
  // "DW/DW" and "W/无" give the width of a read and of a write, or none.
  const std::size_t slash = cell.rfind('/');
  if (slash == std::string_view::npos) return std::nullopt;
  const auto width = [](std::string_view side) {
    return squeezed(side).ends_with('w') || squeezed(side) == "s";
  };
  const std::string_view read = trim(cell.substr(0, slash));
  const std::string_view write = trim(cell.substr(slash + 1));
  if (width(read) && width(write)) return SpelledAccess{Access::read_write};
  if (width(read) && is_blank(write)) return SpelledAccess{Access::read};
  return is_blank(read) && width(write) ? std::optional(SpelledAccess{Access::write})
                                        : std::nullopt;
}

std::optional<Space> space_in(std::string_view cell) {
  std::string word = squeezed(cell.substr(0, cell.find('(')));
  for (const std::string_view ending :
       {"s", "register", "reg", "statu", "contact", "寄存器", "状态"}) {
    if (word.ends_with(ending)) word.resize(word.size() - ending.size());
  }
  if (is_one_of(word, "holding hold hr 4x 4xxxx outputholding analogoutputholding 保持"))
    return Space::holding;
  // "Input status" is the old name of a discrete input.
  if (is_one_of(word, "discrete discreteinput di 1x 1xxxx 离散输入 离散量输入") ||
      is_one_of(squeezed(cell), "inputstatus 输入状态"))
    return Space::discrete;
  if (is_one_of(word, "input ir 3x 3xxxx 输入") || squeezed(cell).starts_with("analoginputreg"))
    return Space::input;
  if (is_one_of(word, "coil 0x 0xxxx outputcoil discreteoutputcoil 线圈")) return Space::coil;
  return std::nullopt;
}

std::optional<SpelledFunctions> functions_in(std::string_view cell) {
  std::vector<int> codes;
  for (const std::string& word : words_in(lower(cell))) {
    if (word.find_first_of("0123456789") == std::string::npos) {
      if (is_plain_ascii(word) &&
          !is_one_of(word,
                     "fc function code and or r w read write single multiple "
                     "holding input inputs discrete register registers coil coils"))
        return std::nullopt;
      continue;
    }
    const std::optional<int> code = function_code(word);
    if (!code) return std::nullopt;
    codes.push_back(*code);
  }
  // Many drives serve the same registers to 0x03 and 0x04.
  if (contains(codes, 0x03)) std::erase(codes, 0x04);
  if (codes.empty()) return std::nullopt;
  SpelledFunctions functions{space_reached_by(codes.front())};
  for (const int code : codes) {
    if (space_reached_by(code) != functions.space) return std::nullopt;
    functions.reads |= code <= 0x04;
    functions.writes_one |= code == 0x05 || code == 0x06;
    functions.writes_many |= code == 0x0F || code == 0x10;
  }
  return functions;
}

std::string_view one_of_space(Space space) {
  constexpr std::array<std::string_view, 4> names{"a holding register", "an input register",
                                                  "a coil", "a discrete input"};
  return names.at(static_cast<std::size_t>(space));
}

}  // namespace drivecheck::importer
