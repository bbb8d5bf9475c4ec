#pragma once

// What a heading says of its column. columns.hpp weighs that against the cells below it.

#include "conformance/import/settings.hpp"

namespace drivecheck::importer {

struct Heading {
  /// Some words head different things in different tables.
  enum class Doubt { none, register_or_name, parameter_or_name, any_type, function_or_name };

  std::optional<Column> column;
  Doubt doubt = Doubt::none;
  bool given = false;             ///< By --column.
  std::optional<Addresses> base;  ///< As in "Address (hex)".
  /// It speaks of an address, width, sign or space, so its column cannot just be left out.
  bool matters = false;
};

Heading read_heading(std::string_view text, const Settings& settings);

/// How many of the cells are known headings; 0 unless they name an address column and another.
std::size_t count_headings(const std::vector<std::string>& cells, const Settings& settings);

}  // namespace drivecheck::importer
