#include "codecs/generator/header.hpp"

#include <fmt/format.h>

#include "codecs/generator/cpp_text.hpp"
#include "codecs/generator/item_code.hpp"
#include "codecs/support/lists.hpp"
#include "codecs/support/text.hpp"

namespace drivecheck::generator {

namespace {

struct CodecKind {
  const char* header;  ///< In the wire layer, before "_codec.hpp".
  std::string (*write)(const spec::Drive&, const std::string&);
};

CodecKind kind_of(const spec::Drive& drive) {
  if (drive.modbus) return {"service", register_namespace};
  return drive.frames ? CodecKind{"declared", declared_namespace}
                      : CodecKind{"command", command_namespace};
}

}  // namespace

std::string codec_namespace(const spec::Drive& drive, const std::string& name) {
  return kind_of(drive).write(drive, name);
}

std::string codec_header(const spec::Drive& drive) {
  std::string readings;
  for (const spec::Question& question : drive.questions) {
    readings += "// Assumes " + comment_text(question.id + "=" + question.reading) + "\n";
  }
  return render("header.in",
                {{"drive", comment_text(drive.name.empty() ? drive.id : drive.name)},
                 {"manual", comment_text(drive.manual.title + " " + drive.manual.version)},
                 {"readings", readings},
                 {"kind", kind_of(drive).header},
                 {"codec", codec_namespace(drive, namespace_name(drive.id))}});
}

std::string framing_list(const spec::Drive& drive, spec::FlagSet<spec::Framing> framings) {
  std::vector<std::string> names;
  for (const spec::Framing framing : drive.line.framings) {
    if (framings.has(framing)) names.push_back(fmt::format("wire::Framing::{}", to_word(framing)));
  }
  return names.empty() ? "wire::Framings({})" : braced(names);
}

std::vector<std::string> line_members(const spec::Drive& drive) {
  using enum spec::Framing;
  std::vector<std::string> units =
      mapped(drive.line.broadcast, [&](const Unit unit) { return std::to_string(to_byte(unit)); });
  return {".framings = " + framing_list(drive, {rtu, ascii, can, plc}),
          ".broadcast = {" + join(units, ", ") + "}"};
}

std::string dialect_constants(const spec::Drive& drive) {
  std::string code;
  for (const spec::Framing framing : drive.line.framings) {
    code += fmt::format("inline constexpr Dialect {0}{{wire::Framing::{0}}};\n", to_word(framing));
  }
  return code;
}

std::string error_enumerators(const spec::Drive& drive) {
  std::string code;
  for (const spec::ErrorCode& error : drive.errors) {
    code += fmt::format("  {} = 0x{:02X},{}\n", identifier(error.name), error.code,
                        error.label.empty() ? "" : "  ///< " + comment_text(error.label));
  }
  return code;
}

std::string table_entries(const std::vector<std::string>& names) {
  constexpr std::size_t width = 100;
  std::string code;
  std::string line;
  for (const std::string& name : names) {
    const std::string entry = " &" + name + "::info,";
    if (!line.empty() && line.size() + entry.size() > width) code += std::exchange(line, "") + "\n";
    line += (line.empty() ? "   " : "") + entry;
  }
  return code + line;
}

}  // namespace drivecheck::generator
