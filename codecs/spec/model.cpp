#include "codecs/spec/model.hpp"

#include <algorithm>

#include "codecs/support/lists.hpp"
#include "codecs/support/text.hpp"

namespace drivecheck::spec {
namespace {

std::uint64_t place_at(Space space, std::uint32_t address) {
  return std::uint64_t{static_cast<std::uint8_t>(space)} << 32U | address;
}

std::uint64_t place_of(const Register& reg) { return place_at(reg.space, reg.address); }

bool carries_setting(const std::vector<Param>& params, const Register& setting) {
  return contains(params, setting.name, &Param::setting);
}

}  // namespace

bool Line::is_broadcast(Unit address) const { return contains(broadcast, address); }

bool Line::has(Framing framing) const { return contains(framings, framing); }

void Drive::index() {
  if (modbus) std::ranges::stable_sort(registers, {}, place_of);
  has_input_space_ =
      open_map || registers.empty() || contains(registers, Space::input, &Register::space);
  by_name_.clear();
  std::size_t position = 0;
  for (const Register& reg : registers) by_name_.emplace(lower(reg.name), position++);
  for (const Register& reg : composites) by_name_.emplace(lower(reg.name), position++);
}

const Register* Drive::find_register(std::string_view register_name) const {
  const auto found = by_name_.find(lower(register_name));
  if (found == by_name_.end()) return nullptr;
  const std::size_t position = found->second;
  return position < registers.size() ? &registers[position]
                                     : &composites[position - registers.size()];
}

const Register* Drive::register_at(std::uint32_t address, Space space) const {
  if (!modbus) return nullptr;
  const auto after = std::upper_bound(
      registers.begin(), registers.end(), place_at(space, address),
      [](std::uint64_t place, const Register& reg) { return place < place_of(reg); });
  if (after == registers.begin()) return nullptr;
  const Register& reg = *(after - 1);
  return reg.space == space && address - reg.address < addresses_of(reg) ? &reg : nullptr;
}

const Register* Drive::register_after(const Register& reg) const {
  return register_at(std::uint32_t{reg.address} + addresses_of(reg), reg.space);
}

bool Drive::follows(const Register& reg, const Register& next) const {
  return reg.space == next.space && reg.address + addresses_of(reg) == next.address;
}

const Register* Drive::find_role(Role role) const {
  return first_that(registers, [role](const Register& reg) { return reg.role == role; });
}

const Command* Drive::find_command(std::string_view command_name) const {
  return first_that(commands, [command_name](const Command& command) {
    return same_ignoring_case(command.name, command_name);
  });
}

const Command* Drive::command_with(std::uint8_t code) const {
  return first_that(commands, [code](const Command& command) { return command.code == code; });
}

const Command* Drive::getter(const Register& setting) const {
  return first_that(commands, [&](const Command& command) {
    return command.action.classes.empty() && command.request.empty() &&
           carries_setting(command.reply, setting);
  });
}

const Command* Drive::setter(const Register& setting) const {
  return first_that(commands, [&](const Command& command) {
    return command.request.size() == 1 && carries_setting(command.request, setting);
  });
}

const ErrorCode* Drive::error_with(std::uint8_t code) const {
  return first_that(errors, [code](const ErrorCode& error) { return error.code == code; });
}

std::uint16_t Drive::addresses_of(const Register& reg) const {
  const bool one = modbus && modbus->addressing == Addressing::parameter && !reg.is_composite();
  return one ? std::uint16_t{1} : reg.words();
}

const Register& Drive::primary(const Register& reg) const {
  const Register* mirrored = reg.mirrors.empty() ? nullptr : find_register(reg.mirrors);
  return mirrored == nullptr ? reg : *mirrored;
}

std::string Drive::cite(const Origin& origin) const {
  std::string text = manual.title.empty() ? "the spec of " + id : manual.title;
  if (!manual.version.empty()) text += " " + manual.version;
  return origin.section.empty() ? text : text + ", section " + origin.section;
}

Location Drive::locate(const Origin& origin) const {
  return {source ? source->path : id, origin.line};
}

}  // namespace drivecheck::spec
