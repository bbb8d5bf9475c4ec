#include "conformance/model/belief.hpp"

#include <algorithm>

#include "codecs/spec/behaviour.hpp"

namespace drivecheck::model {
namespace {

using spec::FieldMode;
using spec::Int;
using spec::Value;

Bytes without_padding(Bytes text) {
  while (!text.empty() && text.back() == 0) text.pop_back();
  return text;
}

/// No manual says what a string keeps of control characters and blanks.
bool is_plain_text(const Bytes& text) {
  return std::ranges::all_of(without_padding(text),
                             [](std::uint8_t byte) { return byte > ' ' && byte <= '~'; });
}

}  // namespace

bool Belief::agrees(const Value& seen) const {
  if (value.index() != seen.index()) return false;
  if (const Int* number = std::get_if<Int>(&value)) {
    return (static_cast<std::uint64_t>(*number ^ std::get<Int>(seen)) & mask) == 0;
  }
  return without_padding(std::get<Bytes>(value)) == without_padding(std::get<Bytes>(seen));
}

bool is_steady(const spec::Register& reg) {
  using enum spec::Kind;
  return spec::FlagSet{setting, constant, identity}.has(reg.kind) && !reg.derived &&
         !reg.reads_back;
}

std::uint64_t self_changing_bits(const spec::Drive& drive, const spec::Register& reg) {
  if (!drive.behaviour) return 0;
  std::uint64_t bits = 0;
  const auto add = [&](std::size_t position, const std::optional<spec::Field>& field) {
    const spec::Register& changed = drive.primary(spec::register_in(drive, position));
    if (&changed == &reg) bits |= field ? field->mask() : ~std::uint64_t{0};
    if (changed.low == reg.name || changed.high == reg.name) bits = ~std::uint64_t{0};
  };
  for (const spec::ShownRegister& shown : drive.behaviour->shown) add(shown.reg, shown.field);
  for (const spec::Rule& rule : drive.behaviour->rules) {
    for (const spec::Instruction& step : rule.program) {
      if (step.op != spec::Instruction::Op::set) continue;
      const spec::Binding& target = step.target;
      if (target.kind == spec::Binding::Kind::reg) add(target.index, target.field);
      for (const auto& [number, position] : target.elements) add(position, target.field);
    }
  }
  return bits;
}

std::optional<Belief> after_read(const spec::Register& reg, const Value& seen) {
  if (!is_steady(reg)) return std::nullopt;
  if (reg.fields.empty()) return Belief{seen};
  // No manual promises what the bits outside the fields read as.
  const std::uint64_t fixed =
      reg.kind == spec::Kind::setting ? 0 : reg.bits_in({FieldMode::read_only});
  return Belief{seen, reg.bits_in({FieldMode::plain}) | fixed};
}

std::optional<Belief> after_write(const spec::Register& reg, const Value& written) {
  if (reg.reads_back) return Belief{*reg.reads_back};
  const Int* number = std::get_if<Int>(&written);
  if (!reg.fields.empty() && number != nullptr) {
    // A one-clears flag is left out: its cause may still be there and set it again.
    const std::uint64_t kept = is_steady(reg) ? reg.bits_in({FieldMode::plain}) : 0;
    const std::uint64_t cleared = reg.bits_in({FieldMode::self_clearing});
    if ((kept | cleared) == 0) return std::nullopt;
    return Belief{*number & ~Int{cleared}, kept | cleared};
  }
  if (!is_steady(reg)) return std::nullopt;
  if (reg.type == spec::Type::string && !is_plain_text(std::get<Bytes>(written))) {
    return std::nullopt;
  }
  if (number != nullptr && reg.zero_below && *number < *reg.zero_below) return Belief{Int{0}};
  return Belief{written};
}

std::optional<Belief> factory_value(const spec::Register& reg) {
  if (!is_steady(reg)) return std::nullopt;
  if (reg.default_value) return after_read(reg, *reg.default_value);
  Int number = 0;
  std::uint64_t mask = 0;
  for (const spec::Field& field : reg.fields) {
    if (!field.default_value || field.mode != FieldMode::plain) continue;
    number = field.set(number, *field.default_value);
    mask |= field.mask();
  }
  if (mask == 0) return std::nullopt;
  return Belief{number, mask};
}

}  // namespace drivecheck::model
