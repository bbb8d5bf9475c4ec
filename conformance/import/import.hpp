#pragma once

// A register table, as a spreadsheet saves it or as it is pasted from a manual, to a spec.

#include <string>
#include <string_view>

#include "conformance/import/settings.hpp"

namespace drivecheck::importer {

/// Throws InputError with the file, line and cause of each row that cannot be read, or with the
/// option that settles an ambiguity.
Imported import_table(std::string_view bytes, const std::string& path,
                      const Settings& settings = {});

}  // namespace drivecheck::importer
