#pragma once

#include "conformance/import/settings.hpp"

namespace drivecheck::importer {

/// What the titles and sentences above a row say of its space.
class Section {
 public:
  /// `level` is that of a Markdown title, else 0.
  void read(std::string_view text, std::size_t line, std::size_t level);
  /// A sentence speaks of the next table only.
  void end_table();

  /// From a title such as "3.2 Input registers".
  [[nodiscard]] std::optional<Space> space() const { return space_; }
  /// The line that hints at another space than holding registers without settling it, or 0.
  [[nodiscard]] std::size_t doubt() const { return doubt_; }
  /// The line that gives a base address other than 0, or 0.
  [[nodiscard]] std::size_t base() const { return base_; }

 private:
  std::optional<Space> space_;
  std::size_t level_ = 0;
  std::size_t doubt_ = 0;
  std::size_t base_ = 0;
};

}  // namespace drivecheck::importer
