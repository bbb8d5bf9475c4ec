#pragma once

// What goes into an import and what comes out: its limits, its settings and its remarks.

#include <array>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "codecs/spec/vocabulary.hpp"
#include "codecs/support/error.hpp"

namespace drivecheck::importer {

inline constexpr std::size_t max_table_size = std::size_t{8} << 20U;
inline constexpr std::size_t max_table_rows = 200'000;
inline constexpr std::size_t max_table_columns = 256;
/// What the parts of a workbook that are read may unpack to, and the cells that they may hold.
inline constexpr std::size_t max_unpacked_size = std::size_t{64} << 20U;
inline constexpr std::size_t max_workbook_cells = 4'000'000;

/// How an address without 0x or h is read. `one_based` counts from 1, with 0x too.
enum class Addresses { hex, decimal, plc, one_based };
constexpr auto words_of(Addresses) { return std::array{"hex", "decimal", "plc", "one-based"}; }

/// Whether ranges and defaults are register contents or amounts in the unit. `mixed` has its
/// ranges in the unit and its defaults raw.
enum class Values { raw, scaled, mixed };
constexpr auto words_of(Values) { return std::array{"raw", "scaled", "mixed"}; }

enum class Decimal { point, comma };
constexpr auto words_of(Decimal) { return std::array{"point", "comma"}; }

using spec::Space;

/// What a column holds. `length` is in words, bytes or bits, whichever the rows bear out.
enum class Column {
  address,
  plc,
  name,
  type,
  length,
  words,
  bytes,
  bits,
  sign,
  order,
  space,
  function,
  access,
  writable,
  saved,
  initial,
  min,
  max,
  range,
  unit,
  scale,
  divisor,
  decimals,
  safety,
  note,
  ignore
};
constexpr auto words_of(Column) {
  return std::array{"address", "plc",      "name",       "type",  "length",   "words",  "bytes",
                    "bits",    "signed",   "word-order", "space", "function", "access", "writable",
                    "saved",   "default",  "min",        "max",   "range",    "unit",   "scale",
                    "divisor", "decimals", "class",      "note",  "ignore"};
}
inline constexpr std::size_t column_count = static_cast<std::size_t>(Column::ignore) + 1;

/// What is left out is worked out from the table, assumed and stated, or asked for.
struct Settings {
  std::string id = "imported";
  std::optional<std::string> encoding;
  std::optional<Addresses> addresses;
  std::optional<Values> values;
  std::optional<Decimal> decimal;
  std::optional<spec::Order> word_order;
  std::optional<spec::Addressing> addressing;
  bool skip_bad_rows = false;
  std::optional<Space> space;  ///< Of the rows that do not tell theirs.
  std::optional<std::string> sheet;
  std::vector<std::pair<std::string, Column>> columns;  ///< By their headings.
  /// Cells for a type, sign, order, space, function or access, and what to read in their place.
  std::vector<std::pair<std::string, std::string>> read_as;
};

/// Where a row stands. Line 0 is the whole table or sheet.
struct Origin {
  std::string sheet;  ///< Empty unless the table is a workbook.
  std::size_t line = 0;

  /// Prints as "table.csv:4" or "book.xlsx[Registers]:4".
  [[nodiscard]] Location in(const std::string& path) const {
    return {sheet.empty() ? path : path + "[" + sheet + "]", line};
  }
};

/// Something about one line that the user should know.
struct Remark {
  Origin origin;
  std::string text;
};

struct Imported {
  std::string xml;  ///< It loads and is lint-clean.
  std::size_t registers = 0;
  std::vector<std::string> assumptions;
  std::vector<Remark> remarks;  ///< Every row that is not blank is a register, a heading, or here.
};

}  // namespace drivecheck::importer
