#include "conformance/import/import.hpp"

#include <fmt/format.h>

#include <filesystem>

#include "cli/command.hpp"
#include "cli/spec_output.hpp"
#include "codecs/support/file.hpp"
#include "codecs/support/text.hpp"

namespace drivecheck::cli {
namespace {

template <spec::Vocabulary Enum>
std::optional<Enum> import_choice(const std::optional<std::string>& word, std::string_view option) {
  return word ? std::optional(choice_of<Enum>(option, *word)) : std::nullopt;
}

/// The two sides of "HEADING=KIND". A heading may have an equals sign of its own.
std::pair<std::string, std::string> import_pair(const std::string& text, std::string_view option,
                                                std::string_view example) {
  const std::size_t sign = text.rfind('=');
  if (sign == std::string::npos || sign == 0)
    throw InputError(
        fmt::format("{} takes a pair such as '{}', not {}", option, example, quote(text)));
  return {std::string(trim(text.substr(0, sign))), std::string(trim(text.substr(sign + 1)))};
}

class Import : public Command {
 public:
  void declare(Options& options) override {
    options.add("TABLE", table_,
                "A register table: CSV, xlsx, Markdown, or text pasted from a manual");
    options.add("--out SPEC", out_,
                "The spec to write; one that is there is kept as SPEC.1, SPEC.2 and so on");
    options.require();
    options.add("--id ID", id_, "The drive's id (default: the name of SPEC)");
    options.add("--addresses BASE", addresses_,
                "How addresses without 0x or h are read: hex, decimal, plc or one-based");
    options.add("--addressing KIND", addressing_,
                "word (default), or parameter if a 32-bit register takes one address");
    options.add("--word-order ORDER", word_order_, "high-first (default) or low-first");
    options.add(
        "--values KIND", values_,
        "Ranges and defaults are raw, scaled (amounts in the unit), or mixed (only defaults raw)");
    options.add("--space SPACE", space_,
                "holding, input, coil or discrete, for the rows that do not tell");
    options.add("--column HEADING=KIND", columns_,
                "What a column holds, such as address, type, words, bytes, signed or ignore");
    options.add("--read-as CELL=MEANING", read_as_,
                "What a type, sign, space or access means, as in 'INT=int32'");
    options.add("--sheet NAME", sheet_, "The one sheet of a workbook to read (default: all)");
    options.add("--decimal MARK", decimal_, "point or comma, where the table does not show it");
    options.add("--encoding NAME", encoding_,
                "The iconv name of a code page other than GBK or Windows-1252");
    options.flag("--skip-bad-rows", skip_bad_rows_,
                 "Import the rest, and keep rows that cannot be read as comments");
  }

  Exit run() override {
    if (id_ && id_from(*id_) != *id_)
      throw InputError("--id takes lower-case letters, digits and hyphens, not " + quote(*id_));
    importer::Settings settings{
        .id = id_.value_or(id_for_file(out_)),
        .encoding = encoding_,
        .addresses = import_choice<importer::Addresses>(addresses_, "--addresses"),
        .values = import_choice<importer::Values>(values_, "--values"),
        .decimal = import_choice<importer::Decimal>(decimal_, "--decimal"),
        .word_order = import_choice<spec::Order>(word_order_, "--word-order"),
        .addressing = import_choice<spec::Addressing>(addressing_, "--addressing"),
        .skip_bad_rows = skip_bad_rows_,
        .space = import_choice<importer::Space>(space_, "--space"),
        .sheet = sheet_};
    for (const std::string& column : columns_) {
      const auto [heading, kind] = import_pair(column, "--column", "Size=bytes");
      settings.columns.emplace_back(heading, *import_choice<importer::Column>(kind, "--column"));
    }
    for (const std::string& cell : read_as_)
      settings.read_as.push_back(import_pair(cell, "--read-as", "INT=int32"));
    const importer::Imported imported =
        importer::import_table(read_file(table_, importer::max_table_size), table_, settings);
    std::error_code ignored;
    if (std::filesystem::equivalent(table_, out_, ignored))
      throw InputError({out_}, "--out is the table itself");
    write_spec_file(out_, imported.xml);

    for (const importer::Remark& remark : imported.remarks) {
      print(fmt::format("{}: {}\n", to_string(remark.origin.in(table_)), remark.text));
    }
    print(
        fmt::format("Wrote {} with {}. Assumed:\n", out_, counted(imported.registers, "register")));
    for (const std::string& assumption : imported.assumptions) print("  " + assumption + "\n");
    return Exit::conforms;
  }

 private:
  std::string table_;
  std::string out_;
  std::optional<std::string> id_;
  std::optional<std::string> addresses_;
  std::optional<std::string> addressing_;
  std::optional<std::string> word_order_;
  std::optional<std::string> values_;
  std::optional<std::string> decimal_;
  std::optional<std::string> encoding_;
  std::optional<std::string> space_;
  std::optional<std::string> sheet_;
  std::vector<std::string> columns_;
  std::vector<std::string> read_as_;
  bool skip_bad_rows_ = false;
};

const Registration<Import> import_registration({
    .name = "import",
    .group = "Specs",
    .summary = "Make a spec from a register table",
    .examples =
        "drivecheck import registers.csv --out my-drive.xml\n"
        "drivecheck import pasted.txt --addresses hex --word-order low-first --out my-drive.xml\n"
        "drivecheck import map.xlsx --sheet Registers --column Size=bytes --out my-drive.xml",
});

}  // namespace
}  // namespace drivecheck::cli
