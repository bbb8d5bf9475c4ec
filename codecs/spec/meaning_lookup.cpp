// Names in text and in formulas.

#include <fmt/format.h>

#include <algorithm>

#include "codecs/spec/meaning.hpp"
#include "codecs/support/lists.hpp"
#include "codecs/support/text.hpp"

namespace drivecheck::spec {
namespace {

/// Bounds the work on registers that are derived from each other in a circle.
constexpr int evaluation_budget = 256;

class Evaluator {
 public:
  Evaluator(const Drive& drive, const Known& known) : drive_(drive), known_(known) {}

  Real of(const Formula& formula) {
    return formula.evaluate([&](std::size_t position, Int index) {
      const Reference& reference = formula.references()[position];
      return named(reference.indexed ? reference.element(index) : reference.name, reference.member);
    });
  }

 private:
  Real named(const std::string& name, const std::string& member) {
    const auto given = known_.find(member.empty() ? name : name + "." + member);
    if (given != known_.end()) return given->second;
    const Register* reg = drive_.find_register(name);
    if (reg == nullptr) {
      const auto constant = drive_.constants.find(name);
      return constant == drive_.constants.end() ? 0 : constant->second;
    }
    const Real whole = of(*reg);
    const Field* field = member.empty() ? nullptr : reg->find_field(member);
    return field == nullptr ? whole : static_cast<Real>(field->get(to_int(whole)));
  }

  Real of(const Register& reg) {
    if (const auto given = known_.find(reg.name); given != known_.end()) return given->second;
    if (--budget_ < 0 || !reg.is_number()) return 0;
    if (!reg.mirrors.empty()) return named(reg.mirrors, "");
    if (reg.derived) {
      const Real value = of(*reg.derived);
      return reg.type == Type::float32 ? value : static_cast<Real>(to_int(value));
    }
    if (!reg.is_composite()) return reg.real_of(std::get<Int>(reg.typical()));
    const Int high = to_int(named(reg.high, ""));
    return static_cast<Real>(reg.from_halves(to_int(named(reg.low, "")), high));
  }

  const Drive& drive_;
  const Known& known_;
  int budget_ = evaluation_budget;
};

/// Throws if several entries have the label, since picking one could write the wrong register.
template <typename Entry>
const Entry* with_label(const std::vector<Entry>& list, std::string_view label) {
  const Entry* found = nullptr;
  for (const Entry& entry : list) {
    if (label.empty() || !same_ignoring_case(entry.label, label)) continue;
    if (found != nullptr) {
      throw InputError(fmt::format("{} is the label of both {} and {}; use the name", quote(label),
                                   found->name, entry.name));
    }
    found = &entry;
  }
  return found;
}

}  // namespace

Real evaluate(const Drive& drive, const Formula& formula, const Known& known) {
  const std::optional<Real>& constant = formula.constant();
  return constant ? *constant : Evaluator(drive, known).of(formula);
}

std::vector<const Register*> scale_inputs(const Drive& drive, const Item& item) {
  std::vector<const Register*> inputs;
  for (const Scale& scale : item.scales) {
    for (const Reference& reference : scale.factor.references()) {
      const Register* reg = drive.find_register(reference.name);
      if (reg == nullptr || !reg->readable()) continue;
      add_once(inputs, reg);
    }
  }
  return inputs;
}

std::optional<Space> take_space(std::string_view& text) {
  const std::size_t colon = text.find(':');
  if (colon == std::string_view::npos) return std::nullopt;
  const std::optional<Space> space = from_word<Space>(lower(text.substr(0, colon)));
  if (space) text.remove_prefix(colon + 1);
  return space;
}

const Register& lookup_register(const Drive& drive, std::string_view text) {
  if (const Register* reg = drive.find_register(text)) return *reg;
  std::string_view number = text;
  const Space space = take_space(number).value_or(Space::holding);
  if (const std::optional<Int> address = parse_int(number); address && drive.modbus) {
    const bool possible = Range{0, 0xFFFF}.contains(*address);
    const Register* reg =
        possible ? drive.register_at(static_cast<std::uint32_t>(*address), space) : nullptr;
    if (reg == nullptr) {
      throw InputError(
          fmt::format("{} has no {} at address {}", drive.id, noun_of(space), quote(number)));
    }
    if (reg->address == *address) return *reg;
    throw InputError(fmt::format("address {} is inside {}, which starts at 0x{:04X}", quote(text),
                                 reg->name, reg->address));
  }
  if (const Register* reg = with_label(drive.registers, text)) return *reg;
  if (const Register* reg = with_label(drive.composites, text)) return *reg;
  std::vector<std::string> names = mapped(drive.registers, &Register::name);
  append(names, mapped(drive.composites, &Register::name));
  throw InputError(fmt::format("{} has no {} {}{}", drive.id, drive.modbus ? "register" : "setting",
                               quote(text), suggestion(text, names)));
}

const Command& lookup_command(const Drive& drive, std::string_view text) {
  if (drive.commands.empty()) {
    throw InputError(drive.id + " has registers, not commands; use read or write");
  }
  if (const Command* command = drive.find_command(text)) return *command;
  if (const std::optional<Int> code = parse_int(text); code && Range{0, 0xFF}.contains(*code)) {
    if (const Command* command = drive.command_with(static_cast<std::uint8_t>(*code)))
      return *command;
  }
  if (const Command* command = with_label(drive.commands, text)) return *command;
  const std::vector<std::string> names = mapped(drive.commands, &Command::name);
  throw InputError(
      fmt::format("{} has no command {}{}", drive.id, quote(text), suggestion(text, names)));
}

}  // namespace drivecheck::spec
