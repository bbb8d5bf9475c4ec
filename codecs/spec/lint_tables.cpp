// Lint passes over the register and command tables.

#include <fmt/format.h>

#include <algorithm>

#include "codecs/protocols/protocol.hpp"
#include "codecs/spec/all_items.hpp"
#include "codecs/spec/lint_passes.hpp"

namespace drivecheck::spec {
namespace {

// An array's registers share one line, and should share one finding.
std::string name_in_file(const Drive& drive, const Item& item) {
  const Register* reg = drive.find_register(item.name);
  return reg == &item && !reg->array_name.empty() ? reg->array_name : item.name;
}

void check_domain_fits(const Domain& domain, Range capacity, const std::string& owner,
                       const std::string& holder, std::size_t line, Diagnostics& found) {
  if (domain.range &&
      !(capacity.contains(domain.range->min) && capacity.contains(domain.range->max))) {
    found.push_back(
        {line, fmt::format("the range {} of {} does not fit {} ({})", to_string(*domain.range),
                           owner, holder, to_string(capacity))});
  }
  for (const NamedValue& value : domain.values) {
    if (capacity.contains(value.code)) continue;
    found.push_back({line, fmt::format("the value {} ({}) of {} does not fit {} ({})", value.code,
                                       value.name, owner, holder, to_string(capacity))});
  }
}

void check_default(const Domain& domain, Range capacity, std::optional<Int> value,
                   const std::string& owner, std::size_t line, Diagnostics& found,
                   const Item& like = {}) {
  if (!value || (domain.allows(*value) && capacity.contains(*value))) return;
  const Range range = domain.range && !domain.allows(*value) ? *domain.range : capacity;
  found.push_back({line, fmt::format("the default {} of {} is {}", like.text_of(*value), owner,
                                     domain.closed() ? "not one of its values"
                                                     : "outside " + like.text_of(range))});
}

void check_register_reach(const Codec& codec, const Register& reg, Diagnostics& found) {
  const auto check = [&](Operation operation, std::string_view done) {
    const std::vector<Form> forms = codec.protocol().forms(codec, reg, operation);
    // Functions 0x16 and 0x17 are never the usual ones.
    if (std::ranges::any_of(forms, [](const Form& form) { return form.function <= 0x10; })) return;
    found.push_back(
        {reg.origin.line, fmt::format("{} cannot be {} whole with the drive's functions",
                                      reg.array_name.empty() ? reg.name : reg.array_name, done)});
  };
  if (reg.readable()) check(Operation::read, "read");
  if (reg.writable()) check(Operation::write, "written");
}

void check_together(const Drive& drive, Diagnostics& found) {
  std::map<std::string, std::vector<const Register*>> groups;
  for (const Register& reg : drive.registers) {
    if (!reg.together.empty()) groups[reg.together].push_back(&reg);
  }
  for (const auto& [id, members] : groups) {
    if (members.size() == 1) {
      found.push_back(
          {members[0]->origin.line, fmt::format("no other register has together=\"{}\"", id)});
    }
    for (std::size_t i = 1; i < members.size(); ++i) {
      if (drive.follows(*members[i - 1], *members[i])) continue;
      found.push_back({members[i]->origin.line,
                       fmt::format("{} must be written with {}, but does not follow it",
                                   members[i]->name, members[i - 1]->name)});
    }
  }
}

std::size_t least_data_size(const std::vector<Param>& params) {
  std::size_t size = 0;
  for (const Param& param : params) size += param.min_size;
  return size;
}

void check_command_reach(const Command& command, Diagnostics& found) {
  constexpr std::size_t can_data_bytes = 5;
  const auto report = [&](const std::string& what) {
    found.push_back({command.origin.line, command.name + what});
  };
  const std::size_t request = least_data_size(command.request);
  const std::size_t reply = least_data_size(command.reply);
  if (command.framings.empty() && !command.messages)
    report(" is carried by none of the line's framings");
  if (command.framings.has(Framing::can) && std::max(request, reply) > can_data_bytes) {
    report(fmt::format(" has more than the {} data bytes that fit a CAN frame", can_data_bytes));
  }
  if (!command.framings.has(Framing::plc)) return;
  const std::size_t carried = command.plc->function == 0x03 ? reply : request;
  if (carried > command.plc->words * std::size_t{2}) {
    report(
        fmt::format(" has {} data bytes, but its <plc> has {} words", carried, command.plc->words));
  }
  if (command.plc->function == 0x03 && request > 0)
    report(" has parameters that 0x03 cannot carry");
}

}  // namespace

void lint_overlaps(const DrivePtr& drive, Diagnostics& found) {
  const auto end_of = [&](const Register& reg) { return reg.address + drive->addresses_of(reg); };
  const Register* furthest = nullptr;
  for (const Register& reg : drive->registers) {
    if (furthest != nullptr && furthest->space != reg.space) furthest = nullptr;
    if (reg.addressed && furthest != nullptr && reg.address < end_of(*furthest)) {
      found.push_back(
          {reg.origin.line,
           fmt::format("{} at 0x{:04X} overlaps {} at 0x{:04X} (line {})", reg.name, reg.address,
                       furthest->name, furthest->address, furthest->origin.line)});
    }
    if (furthest == nullptr || end_of(reg) > end_of(*furthest)) furthest = &reg;
  }
  for (const Item* item : all_items(*drive)) {
    for (auto field = item->fields.begin(); field != item->fields.end(); ++field) {
      const auto other = std::find_if(item->fields.begin(), field, [&](const Field& earlier) {
        return (earlier.mask() & field->mask()) != 0;
      });
      if (other == field) continue;
      found.push_back(
          {field->origin.line, fmt::format("the field {} overlaps {} (line {})", field->name,
                                           other->name, other->origin.line)});
    }
  }
}

void lint_types(const DrivePtr& drive, Diagnostics& found) {
  for (const Item* item : all_items(*drive)) {
    if (!item->is_number()) continue;
    check_domain_fits(item->domain, item->type_range(), name_in_file(*drive, *item),
                      std::string(to_word(item->type)), item->origin.line, found);
    for (const Field& field : item->fields) {
      check_domain_fits(field.domain, field.capacity(), field.name, "its bits", field.origin.line,
                        found);
    }
  }
}

void lint_defaults(const DrivePtr& drive, Diagnostics& found) {
  for (const Item* item : all_items(*drive)) {
    if (!item->is_number()) continue;
    const std::string name = name_in_file(*drive, *item);
    check_default(item->domain, item->type_range(), item->default_value, name, item->origin.line,
                  found, *item);
    for (const Field& field : item->fields) {
      check_default(field.domain, field.capacity(), field.default_value, field.name,
                    field.origin.line, found);
      if (!item->default_value || !field.default_value) continue;
      if (field.get(*item->default_value) == *field.default_value) continue;
      found.push_back(
          {field.origin.line,
           fmt::format("the default of {} is {}, but that of {} makes it {}", field.name,
                       *field.default_value, name, field.get(*item->default_value))});
    }
  }
  const Line& line = drive->line;
  if (!line.units.contains(to_byte(line.unit))) {
    found.push_back({line.origin.line, fmt::format("the default unit {} is outside {}",
                                                   to_byte(line.unit), to_string(line.units))});
  }
}

void lint_reach(const DrivePtr& drive, Diagnostics& found) {
  for (const Command& command : drive->commands) check_command_reach(command, found);
  if (!drive->modbus) return;
  const Codec codec(drive);
  for (const Register& reg : drive->registers) check_register_reach(codec, reg, found);
  check_together(*drive, found);
  for (const Register& whole : drive->composites) {
    const int apart =
        drive->find_register(whole.low)->address - drive->find_register(whole.high)->address;
    if (apart == 1 || apart == -1) continue;
    found.push_back({whole.origin.line, fmt::format("the halves of {}, {} and {}, are not adjacent",
                                                    whole.name, whole.low, whole.high)});
  }
}

}  // namespace drivecheck::spec
