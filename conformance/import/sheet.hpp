#pragma once

// A file as rows of cells, before anything is known of their meaning.

#include "conformance/import/settings.hpp"

namespace drivecheck::importer {

struct Record {
  std::size_t line = 0;
  std::vector<std::string> cells;
  std::vector<std::size_t> merged;  ///< The cells that are one with the cell above, and repeat it.
  bool prose = false;               ///< Text outside a Markdown table, as one cell.
  std::size_t level = 0;            ///< Of a Markdown title.
  bool starts_table = false;        ///< The headings of a Markdown table, known or not.

  [[nodiscard]] std::string_view cell(std::size_t position) const {
    return position < cells.size() ? std::string_view(cells[position]) : std::string_view();
  }
};

struct Sheet {
  std::string name;
  std::vector<Record> records;
  bool by_spaces = false;  ///< Single spaces part the cells, so the last may be several.
};

/// These throw InputError. A text has one sheet, which is empty if no headings were found.
std::vector<Sheet> read_sheets(std::string_view bytes, const std::string& path,
                               const Settings& settings, Imported& result);
Sheet read_text_sheet(std::string_view bytes, const std::string& path, const Settings& settings,
                      Imported& result);
std::vector<Sheet> read_workbook(std::string_view bytes, const std::string& path,
                                 const Settings& settings, Imported& result);

/// Trimmed, with full-width ASCII, typographic minus signs and odd spaces as plain ASCII.
std::string plain_cell(std::string_view cell);

}  // namespace drivecheck::importer
