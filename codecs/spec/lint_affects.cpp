// The lint pass over the words of the value policy: `affects`, `turn` and `from`.

#include <fmt/format.h>

#include "codecs/spec/all_items.hpp"
#include "codecs/spec/lint_passes.hpp"

namespace drivecheck::spec {
namespace {

/// The class without which a lesser --allow would reach what this affects.
std::optional<SafetyClass> class_for(Affects affects) {
  using enum Affects;
  if (FlagSet{current, gain, braking_voltage}.has(affects)) return SafetyClass::power;
  if (FlagSet{position, output, alarm}.has(affects)) return SafetyClass::motion;
  return std::nullopt;
}

void check_affects_class(const Register& reg, Diagnostics& found) {
  const std::optional<SafetyClass> wanted = reg.affects ? class_for(*reg.affects) : std::nullopt;
  if (!wanted || !reg.writable()) return;
  if (reg.action.classes.has_any({*wanted, SafetyClass::unclassified})) return;
  found.push_back({reg.origin.line, fmt::format("affects=\"{}\" needs the class {}",
                                                to_word(*reg.affects), to_word(*wanted))});
}

}  // namespace

void lint_affects(const DrivePtr& drive, Diagnostics& found) {
  for (const Item* item : all_items(*drive)) {
    const std::size_t line = item->origin.line;
    if (item->turn && item->affects != Affects::speed && item->affects != Affects::distance) {
      found.push_back({line, "'turn' goes with affects=\"speed\" or affects=\"distance\""});
    }
    if (item->from && item->affects != Affects::distance) {
      found.push_back({line, "'from' goes with affects=\"distance\""});
    }
    if (!item->is_number() && item->affects && item->affects != Affects::record &&
        item->affects != Affects::nothing) {
      found.push_back({line, "text and bytes take affects=\"record\" or affects=\"nothing\""});
    }
  }
  for (const Register& reg : drive->registers) {
    check_affects_class(reg, found);
    const Register& primary = drive->primary(reg);
    if (reg.affects && reg.affects != primary.affects) {
      found.push_back({reg.origin.line, "a mirror affects what its original does; say it there"});
    }
  }
}

}  // namespace drivecheck::spec
