#include "codecs/spec/behaviour.hpp"

#include <algorithm>

#include "codecs/support/lists.hpp"
#include "codecs/support/text.hpp"

namespace drivecheck::spec {
namespace {

template <typename Named>
std::optional<std::size_t> place_of_name(const std::vector<Named>& list, std::string_view name) {
  for (std::size_t i = 0; i < list.size(); ++i) {
    if (same_ignoring_case(list[i].name, name)) return i;
  }
  return std::nullopt;
}

/// The field that `reference` names in the first of `items` to have it.
std::optional<Field> member_field(const std::vector<const Item*>& items,
                                  const Reference& reference) {
  if (reference.member.empty()) return std::nullopt;
  std::vector<std::string> names;
  for (const Item* item : items) {
    if (const Field* field = item->find_field(reference.member)) return *field;
    for (const Field& field : item->fields) names.push_back(field.name);
  }
  throw InputError(quote(reference.name) + " has no field " + quote(reference.member) +
                   suggestion(reference.member, names));
}

std::optional<Binding> bind_argument(const Drive& drive, const Rule& rule,
                                     const Reference& reference) {
  const auto found = std::ranges::find_if(rule.arguments, [&](const std::string& name) {
    return same_ignoring_case(name, reference.name);
  });
  if (found == rule.arguments.end()) return std::nullopt;
  std::vector<const Item*> items = mapped(
      rule.registers,
      [&](const Binding& written) -> const Item* { return &register_in(drive, written.index); });
  for (const std::string& command : rule.commands) {
    const std::vector<Param>& params = drive.find_command(command)->request;
    if (const auto at = place_of_name(params, reference.name)) items.push_back(&params[*at]);
  }
  return Binding{.kind = Binding::Kind::argument,
                 .index = static_cast<std::size_t>(found - rule.arguments.begin()),
                 .field = member_field(items, reference)};
}

Binding bind_axis_member(std::size_t axis, const Reference& reference) {
  const std::vector<std::string> words = all_words<AxisMember>();
  for (const std::string& word : words) {
    if (same_ignoring_case(word, reference.member)) {
      return {.kind = Binding::Kind::axis, .index = axis, .member = *from_word<AxisMember>(word)};
    }
  }
  throw InputError("the axis " + quote(reference.name) + " has no member " +
                   quote(reference.member) + "; it has " + join(words, ", "));
}

std::optional<Binding> bind_array(const Drive& drive, const Reference& reference) {
  Binding binding{.kind = Binding::Kind::element};
  for (const Register& reg : drive.registers) {
    if (!same_ignoring_case(reg.array_name, reference.name)) continue;
    if (binding.elements.empty()) binding.field = member_field({&reg}, reference);
    binding.elements.emplace(reg.array_index, position_of(drive, reg));
  }
  if (binding.elements.empty()) return std::nullopt;
  return binding;
}

std::optional<Binding> bind_number(const Drive& drive, const Behaviour& behaviour,
                                   const std::string& name) {
  for (const auto& [kind, list] : {std::pair{Binding::Kind::variable, &behaviour.variables},
                                   std::pair{Binding::Kind::define, &behaviour.defines},
                                   std::pair{Binding::Kind::watchdog, &behaviour.watchdogs}}) {
    if (const auto at = place_of_name(*list, name)) return Binding{.kind = kind, .index = *at};
  }
  for (const auto& [constant, value] : drive.constants) {
    if (same_ignoring_case(constant, name)) return Binding{.constant = value};
  }
  return std::nullopt;
}

std::vector<std::string> names_in_scope(const Drive& drive, const Behaviour& behaviour) {
  std::vector<std::string> names;
  const auto add = [&names](const auto&... lists) {
    (std::ranges::for_each(lists, [&](const auto& entry) { names.push_back(entry.name); }), ...);
  };
  add(drive.registers, drive.composites, behaviour.axes, behaviour.variables, behaviour.defines,
      behaviour.watchdogs);
  return names;
}

}  // namespace

std::size_t position_of(const Drive& drive, const Register& reg) {
  return reg.is_composite()
             ? drive.registers.size() + static_cast<std::size_t>(&reg - drive.composites.data())
             : static_cast<std::size_t>(&reg - drive.registers.data());
}

const Register& register_in(const Drive& drive, std::size_t position) {
  const std::size_t plain = drive.registers.size();
  return position < plain ? drive.registers[position] : drive.composites.at(position - plain);
}

Binding bind_name(const Drive& drive, const Behaviour& behaviour, const Rule* rule,
                  const Reference& reference) {
  std::optional<Binding> found;
  if (reference.indexed) found = bind_array(drive, reference);
  if (!found && rule != nullptr) found = bind_argument(drive, *rule, reference);
  if (!found && reference.member.empty()) found = bind_number(drive, behaviour, reference.name);
  if (found) return *found;
  if (const auto axis = place_of_name(behaviour.axes, reference.name)) {
    return bind_axis_member(*axis, reference);
  }
  if (const Register* reg = drive.find_register(reference.name)) {
    return {.kind = Binding::Kind::reg,
            .index = position_of(drive, *reg),
            .field = member_field({reg}, reference)};
  }
  throw InputError("nothing is named " + quote(reference.name) +
                   suggestion(reference.name, names_in_scope(drive, behaviour)));
}

BoundFormula bind_formula(const Drive& drive, const Behaviour& behaviour, const Rule* rule,
                          const Formula& formula) {
  BoundFormula bound{formula};
  for (const Reference& reference : formula.references()) {
    bound.names.push_back(bind_name(drive, behaviour, rule, reference));
  }
  return bound;
}

}  // namespace drivecheck::spec
