#include "conformance/import/entry.hpp"

#include <fmt/format.h>

#include <cmath>

#include "codecs/support/text.hpp"
#include "conformance/import/names.hpp"
#include "conformance/import/words.hpp"

namespace drivecheck::importer {
namespace {

void read_access(const Row& row, Entry& entry) {
  using spec::Access;
  const std::string& cell = row[Column::access];
  const std::optional<SpelledFunctions> functions = functions_in(row[Column::function]);
  const bool writes = functions && (functions->writes_one || functions->writes_many);
  if (const std::optional<SpelledAccess> access = access_in(cell)) {
    entry.access = *access;
  } else if (!is_blank(cell)) {
    throw unknown_cell(cell, "access, such as R, W, RW or 读写", "RW");
  } else if (const std::optional<bool> writable = yes_or_no(row[Column::writable])) {
    entry.access.access = *writable ? Access::read_write : Access::read;
  } else if (const std::optional<SpelledAccess> spelled = access_in(row[Column::writable])) {
    entry.access = *spelled;
  } else if (writes) {
    entry.access.access = functions->reads ? Access::read_write : Access::write;
  } else if (!functions && (entry.space == Space::holding || entry.space == Space::coil)) {
    entry.remarks.emplace_back("has no access, so it is taken as read-only");
  }
  if (writes && entry.writable() && functions->writes_one != functions->writes_many) {
    entry.write_function = write_functions(entry.space).at(functions->writes_one ? 0 : 1);
  }
  const std::string& saved = row[Column::saved];
  entry.access.saved |= yes_or_no(saved).value_or(lower(saved) == "s");
  entry.access.saved &= entry.writable();
}

void read_classes(const Row& row, Entry& entry) {
  if (is_blank(row[Column::safety]) || !entry.writable()) return;
  const std::string classes = lower(row[Column::safety]);
  for (const std::string_view word : split(classes, " ,;+/")) {
    if (!is_one_of(word, "write motion power persist comms")) {
      throw InputError(fmt::format(
          "{} is not a safety class: write, motion, power, persist or comms; for a column of "
          "something else, give {}",
          quote(word), column_option(row.columns->heading_of(Column::safety), "ignore")));
    }
    add_clause(entry.classes, " ", word);
  }
}

/// Sets the unit and the scale, and gives the range that stands in brackets after the unit.
std::string read_scale(const Row& row, const Conventions& conventions, Entry& entry) {
  const ScaledUnit unit = read_unit(row[Column::unit], conventions.decimal);
  ScaledUnit factor = read_unit(row[Column::scale], conventions.decimal);
  if (const auto divisor = read_amount(row[Column::divisor], conventions.decimal))
    factor.scale = divisor->value > 0 ? factor.scale / divisor->value : 0;
  if (const auto decimals = read_amount(row[Column::decimals], conventions.decimal))
    factor.scale = factor.scale == 1 ? std::pow(10.0L, -decimals->value) : factor.scale;
  entry.unit = unit.unit.empty() ? factor.unit : unit.unit;
  entry.scale = factor.scale == 1 ? unit.scale : factor.scale;
  if (factor.scale != 1 && unit.scale != 1 && std::fabs(factor.scale / unit.scale - 1) > 1e-9L) {
    throw InputError(fmt::format("the unit {} and the scale {} disagree", quote(row[Column::unit]),
                                 spec::to_string(factor.scale)));
  }
  if (!(entry.scale >= 1e-9L && entry.scale <= 1e9L))
    throw InputError("its scale is not between 1e-9 and 1e9");
  return unit.range;
}

}  // namespace

InputError unknown_cell(std::string_view cell, std::string_view what, std::string_view example) {
  constexpr std::size_t longest_shown = 64;
  return InputError(fmt::format("{} is not a known {}; say what it means, as in --read-as '{}={}'",
                                quote(cell), what, printable(cell.substr(0, longest_shown)),
                                example));
}

bool describes_register(const Row& row) {
  return type_in(row[Column::type]) || access_in(row[Column::access]) ||
         functions_in(row[Column::function]);
}

Entry read_entry(const Row& row, const Conventions& conventions) {
  if (!row.fault.empty()) throw InputError(row.fault);
  Entry entry{.origin = row.origin, .label = row[Column::name], .note = row[Column::note]};
  if (entry.label.empty()) std::swap(entry.label, entry.note);
  entry.name = name_from(entry.label);
  read_layout(row, conventions, entry);
  read_access(row, entry);
  read_classes(row, entry);
  if (entry.type == spec::Type::string || holds_bits(entry.space)) return entry;
  if (entry.real && entry.type != spec::Type::float32) {
    entry.remarks.emplace_back(
        "is a 64-bit float, so it is imported as its raw bits, without range, default or unit");
    return entry;
  }
  Row stated = row;
  for (std::string& cell : stated.cells) {
    if (is_blank(cell)) cell.clear();
  }
  const std::string after_unit = read_scale(stated, conventions, entry);
  read_limits(stated, stated[Column::range].empty() ? after_unit : stated[Column::range],
              conventions, entry);
  return entry;
}

}  // namespace drivecheck::importer
