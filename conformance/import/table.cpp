#include "conformance/import/table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "codecs/support/lists.hpp"
#include "codecs/support/text.hpp"
#include "conformance/import/addresses.hpp"
#include "conformance/import/words.hpp"

namespace drivecheck::importer {
namespace {

std::vector<std::string> filled_cells(const Record& record) {
  std::vector<std::string> filled = record.cells;
  std::erase(filled, "");
  return filled;
}

/// Joins a second row of headings, as "Hex" and "Dec" below "Address", to the first.
bool take_subheadings(std::vector<std::string>& headings, const Record& below,
                      const Settings& settings) {
  std::vector<std::string> joined = headings;
  joined.resize(std::max(joined.size(), below.cells.size()));
  bool splits = false;
  for (std::size_t i = 0; i < below.cells.size(); ++i) {
    if (below.cells[i].empty()) continue;
    if (!read_heading(below.cells[i], settings).column) return false;
    splits = splits || joined[i].empty();
    joined[i] = below.cells[i];
  }
  if (!splits || count_headings(joined, settings) == 0) return false;
  headings = std::move(joined);
  return true;
}

void compare_addresses(const Record& record, Row& row) {
  const std::optional<WrittenAddress> first = address_in(row[Column::address]);
  for (const OtherAddress& other : row.columns->other_addresses) {
    const std::string_view cell = record.cell(other.position);
    const std::optional<WrittenAddress> second = address_in(cell);
    if (!first || !second) continue;
    const std::optional<Address> a = first->read(other.base_of_first, true);
    const std::optional<Address> b = second->read(other.base, true);
    if (!a || !b || a->word != b->word) {
      row.fault =
          fmt::format("its addresses {} and {} disagree; mend one, or leave a column out as in {}",
                      quote(row[Column::address]), quote(cell),
                      column_option(row.columns->headings[other.position], "ignore"));
    }
    if (b && b->space) row[Column::plc] = spec::to_word(*b->space);
    if (a && b && a->span == 0 && b->span != 0 && row[Column::words].empty())
      row[Column::words] = std::to_string(b->span);
  }
}

class SheetReader {
 public:
  SheetReader(const std::string& path, const Settings& settings, Imported& result,
              std::vector<Row>& rows)
      : path_(path), settings_(settings), result_(result), rows_(rows) {}

  /// False if it has no headings.
  bool read(const Sheet& sheet) {
    std::vector<std::size_t> starts;
    bool found = false;
    for (std::size_t i = 0; i < sheet.records.size(); ++i) {
      const Record& record = sheet.records[i];
      if (record.cells.size() > max_table_columns) {
        throw InputError(Origin{sheet.name, record.line}.in(path_),
                         fmt::format("a row may have at most {} cells", max_table_columns));
      }
      const bool heads = count_headings(record.cells, settings_) > 0;
      const bool subheadings = heads && !starts.empty() && starts.back() + 1 == i && [&] {
        std::vector<std::string> above = sheet.records[i - 1].cells;
        return count_headings(above, settings_) > 0 && take_subheadings(above, record, settings_);
      }();
      if ((heads && !subheadings) || record.starts_table) starts.push_back(i);
      found = found || heads;
    }
    if (!found) return false;
    sheet_ = &sheet;
    section_ = {};
    in_other_table_ = false;
    section_.read(sheet.name, 1, 0);
    pass_over(0, starts.front(), "above the headings, so not a register: ");
    starts.push_back(sheet.records.size());
    for (std::size_t i = 0; i + 1 < starts.size(); ++i) read_table(starts[i], starts[i + 1]);
    return true;
  }

  [[nodiscard]] bool has_heading(std::string_view heading) const {
    return seen_.contains(lower(heading));
  }

 private:
  void pass_over(std::size_t from, std::size_t to, const std::string& why) {
    for (std::size_t i = from; i < to; ++i) {
      const Record& record = sheet_->records[i];
      const std::string text = join(filled_cells(record), " | ");
      if (text.empty()) continue;
      if (record.prose || !in_other_table_) section_.read(text, record.line, record.level);
      result_.remarks.push_back({{sheet_->name, record.line}, why + quote(text)});
    }
  }

  void read_table(std::size_t at, std::size_t end) {
    const std::vector<Record>& records = sheet_->records;
    std::vector<std::string> headings = records[at].cells;
    in_other_table_ = count_headings(headings, settings_) == 0;
    if (in_other_table_) return pass_over(at, end, "not in a table with a known address heading: ");
    const Origin origin{sheet_->name, records[at].line};
    ++at;
    if (at < end && take_subheadings(headings, records[at], settings_)) ++at;
    std::vector<const Record*> body;
    for (std::size_t i = at; i < end; ++i) {
      if (filled_cells(records[i]).size() > 1) body.push_back(&records[i]);
    }
    const auto columns =
        std::make_shared<const Columns>(settle_columns(origin, headings, body, path_, settings_));
    for (std::size_t i = 0; i < columns->headings.size(); ++i) {
      const std::string& heading = columns->headings[i];
      if (seen_.insert(lower(heading)).second && !heading.empty() && !columns->holds[i])
        result_.remarks.push_back({origin, "the column " + quote(heading) + " is not used"});
    }
    Section above = section_;
    section_.end_table();
    for (; at < end; ++at) read_record(records[at], columns, above);
  }

  /// `own` is the section of this table's rows; section_ is that of the next table.
  void read_record(const Record& record, const std::shared_ptr<const Columns>& columns,
                   Section& own) {
    const std::vector<std::string> filled = filled_cells(record);
    if (filled.empty()) return;
    const Origin origin{sheet_->name, record.line};
    if (record.prose || (filled.size() == 1 && !address_in(filled[0]))) {
      own.read(filled[0], record.line, record.level);
      section_.read(filled[0], record.line, record.level);
      result_.remarks.push_back({origin, "not a register: " + quote(filled[0])});
      return;
    }
    Row row{.origin = origin, .columns = columns, .text = join(filled, " | "), .section = own};
    fill(record, row);
    compare_addresses(record, row);
    // Where a space is written once for a group of rows, the cells below it are empty.
    if (!rows_.empty() && rows_.back().columns == columns && row[Column::space].empty())
      row[Column::space] = rows_.back()[Column::space];
    rows_.push_back(std::move(row));
  }

  void fill(const Record& record, Row& row) const {
    const std::vector<std::optional<Column>>& holds = row.columns->holds;
    const auto is_merged = [&](std::size_t i) { return contains(record.merged, i); };
    // Below a merged address, a row only says more of the register above.
    const bool goes_on = is_merged(*row.columns->position_of(Column::address));
    for (std::size_t i = 0; i < record.cells.size(); ++i) {
      const std::string& cell = record.cells[i];
      if (cell.empty() || (goes_on && is_merged(i))) continue;
      // Where single spaces separate, the last column is a sentence.
      if (i >= holds.size() && !sheet_->by_spaces) {
        row.fault =
            "it has more cells than there are headings; a cell with the separator in it needs "
            "quotes";
        return;
      }
      const std::optional<Column> column = holds[std::min(i, holds.size() - 1)];
      if (!column) continue;
      row[*column] += (row[*column].empty() ? "" : " ") + respelled(*column, cell);
    }
  }

  [[nodiscard]] std::string respelled(Column column, const std::string& cell) const {
    if (column != Column::type && (column < Column::sign || column > Column::writable)) return cell;
    for (const auto& [written, meant] : settings_.read_as) {
      if (same_ignoring_case(written, cell)) return meant;
    }
    return cell;
  }

  const std::string& path_;
  const Settings& settings_;
  Imported& result_;
  std::vector<Row>& rows_;
  const Sheet* sheet_ = nullptr;
  Section section_;
  bool in_other_table_ = false;
  std::set<std::string> seen_;
};

}  // namespace

std::vector<Row> read_rows(std::string_view bytes, const std::string& path,
                           const Settings& settings, Imported& result) {
  std::vector<Row> rows;
  SheetReader reader(path, settings, result, rows);
  std::vector<std::string> used;
  for (const Sheet& sheet : read_sheets(bytes, path, settings, result)) {
    if (reader.read(sheet)) {
      used.push_back(quote(sheet.name));
    } else {
      result.remarks.push_back({{sheet.name}, "the sheet has no register table"});
    }
  }
  if (used.empty()) {
    throw InputError({path},
                     "no row of headings was found; one must name the address column and others, "
                     "as in 'Address,Name,Type,Access' or '地址,名称,类型,属性'. For another "
                     "heading, give --column 'HEADING=address'");
  }
  if (used.size() > 1)
    result.assumptions.push_back("The sheets " + join(used, ", ") +
                                 " describe one drive (--sheet).");
  for (const auto& [heading, column] : settings.columns) {
    if (!reader.has_heading(heading))
      throw InputError({path}, "--column names " + quote(heading) + ", which heads no column");
  }
  return rows;
}

}  // namespace drivecheck::importer
