// The codec of a drive with registers.

#include <fmt/format.h>

#include <algorithm>

#include "codecs/generator/cpp_text.hpp"
#include "codecs/generator/header.hpp"
#include "codecs/generator/item_code.hpp"
#include "codecs/support/lists.hpp"
#include "codecs/support/text.hpp"

namespace drivecheck::generator {
namespace {

std::string register_drive_info(const spec::Drive& drive) {
  const spec::Modbus& modbus = *drive.modbus;
  std::vector<std::string> functions = mapped(
      modbus.functions, [&](const std::uint8_t code) { return fmt::format("0x{:02X}", code); });
  std::vector<std::string> members = line_members(drive);
  members.push_back(".functions = {" + join(functions, ", ") + "}");
  if (modbus.addressing == spec::Addressing::parameter)
    members.emplace_back(".one_address_each = true");
  if (modbus.span == spec::Span::one) members.emplace_back(".one_per_request = true");
  members.push_back(fmt::format(".max_read = {}", modbus.max_read));
  members.push_back(fmt::format(".max_input_read = {}", modbus.max_input_read));
  members.push_back(fmt::format(".max_write = {}", modbus.max_write));
  if (drive.has_input_space()) members.emplace_back(".input_space = true");
  return join(members, ",\n      ");
}

/// The addresses of the run of neighbours that go together with `reg`.
spec::Range together_with(const spec::Drive& drive, const spec::Register& reg) {
  const auto member_at = [&](spec::Int address) {
    const spec::Register* other = drive.register_at(static_cast<std::uint32_t>(address));
    return other != nullptr && other->together == reg.together;
  };
  spec::Range run{reg.address, reg.address};
  while (member_at(run.min - 1)) --run.min;
  while (member_at(run.max + 1)) ++run.max;
  return run;
}

std::string quirks_of(const spec::Drive& drive, const spec::Register& reg) {
  const spec::Register& stated = reg.is_composite() ? *drive.find_register(reg.low) : reg;
  std::vector<std::string> members;
  if (reg.short_words) members.push_back(fmt::format(".short_words = {}", *reg.short_words));
  if (stated.write_function && reg.writable()) {
    members.push_back(fmt::format(".write_function = 0x{:02X}", *stated.write_function));
  }
  if (!stated.together.empty() && reg.writable()) {
    const spec::Range run = together_with(drive, stated);
    members.push_back(fmt::format(".together = {{0x{:04X}, 0x{:04X}}}", run.min, run.max));
  }
  if (reg.space == spec::Space::input) return ", {" + join(members, ", ") + "}, true";
  return members.empty() ? "" : ",\n      " + braced(members);
}

const char* access_of(const spec::Register& reg) {
  if (!reg.writable()) return "read";
  return reg.readable() ? "read_write" : "write";
}

std::string bit_struct(const spec::Register& bit) {
  return fmt::format(
      "{}struct {} : wire::registers::Bit<Drive, 0x{:04X}, wire::Access::{}, {}> {{}};\n",
      doc_comment(bit.label, bit.origin, bit.writable() ? bit.action : spec::Action{}),
      identifier(bit.name), bit.address, access_of(bit), bit.space == spec::Space::discrete);
}

std::string register_struct(const spec::Drive& drive, const spec::Register& reg,
                            ItemWriter& writer) {
  ItemUse use{.name = identifier(reg.name), .written = reg.writable()};
  if (reg.is_composite() && reg.writable()) {
    const auto half = [&](const std::string& name) {
      return identifier(drive.find_register(name)->name);
    };
    use.conditions = {half(reg.low) + "::info.allows_half(raw)",
                      half(reg.high) + "::info.allows_half(raw >> 16)"};
  }
  const ItemCode code = writer.write(reg, use);
  return render("register.in",
                {{"comment",
                  doc_comment(reg.label, reg.origin, reg.writable() ? reg.action : spec::Action{})},
                 {"name", use.name},
                 {"value", code.value_type},
                 {"bases", code.bases.empty() ? "" : ", " + code.bases},
                 {"members", indented(code.members)},
                 {"address", fmt::format("0x{:04X}", reg.address)},
                 {"access", access_of(reg)},
                 {"item", code.info},
                 {"quirks", quirks_of(drive, reg)}});
}

}  // namespace

std::string register_namespace(const spec::Drive& drive, const std::string& name) {
  ItemWriter writer(drive);
  std::string structs;
  std::vector<std::string> names;
  std::vector<std::string> inputs;
  for (const spec::Register& reg : drive.registers) {
    const bool bit = holds_bits(reg.space);
    structs += (bit ? bit_struct(reg) : register_struct(drive, reg, writer)) + "\n";
    if (!bit) (reg.space == spec::Space::input ? inputs : names).push_back(identifier(reg.name));
  }
  for (const spec::Register& reg : drive.composites)
    structs += register_struct(drive, reg, writer) + "\n";
  return render("registers.in", {{"namespace", name},
                                 {"drive", register_drive_info(drive)},
                                 {"dialects", dialect_constants(drive)},
                                 {"errors", error_enumerators(drive)},
                                 {"shared", writer.shared()},
                                 {"registers", structs},
                                 {"count", std::to_string(names.size())},
                                 {"table", table_entries(names)},
                                 {"input_count", std::to_string(inputs.size())},
                                 {"inputs", table_entries(inputs)}});
}

}  // namespace drivecheck::generator
