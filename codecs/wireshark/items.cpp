#include "codecs/wireshark/items.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "codecs/spec/formula_tree.hpp"
#include "codecs/spec/meaning.hpp"
#include "codecs/wire/bits.hpp"

namespace drivecheck::wireshark {
namespace {

using Tree = spec::Formula::Tree;

/// In the order of Tree::Op; values.lua has a function for each but the first three.
constexpr std::array operation_names{
    "",        "",     "",         "negate",   "not",      "and",       "or",
    "choose",  "add",  "subtract", "multiply", "divide",   "remainder", "equal",
    "unequal", "less", "at_most",  "greater",  "at_least", "abs",       "min",
    "max",     "pow",  "trunc",    "round",    "bit",      "near"};
static_assert(operation_names.size() == static_cast<std::size_t>(Tree::Op::near) + 1);

std::string positions(const spec::Field& field) {
  Table bits;
  for (const unsigned bit : field.bits) bits.add(std::to_string(bit));
  return bits.line();
}

Table named_step(const spec::Drive& drive, const spec::Reference& reference) {
  const spec::Formula alone(reference.name +
                            (reference.member.empty() ? "" : "." + reference.member));
  Table step;
  step.set("value", lua_number(spec::evaluate(drive, alone)));
  if (const spec::Register* reg = drive.find_register(reference.name)) {
    step.set("register", lua_bytes(reg->name));
    if (const spec::Field* field = reg->find_field(reference.member))
      step.set("bits", positions(*field));
  }
  return step;
}

std::string steps_of(const spec::Drive& drive, const spec::Formula& factor) {
  Table steps;
  // A scale that indexes an array is fixed at its typical value.
  if (factor.references().empty() ||
      std::ranges::any_of(factor.references(), &spec::Reference::indexed)) {
    return steps.add(Table().set("value", lua_number(spec::evaluate(drive, factor))).line()).line();
  }
  const Tree tree = spec::parse_formula(factor.text());
  for (const Tree::Node& node : tree.nodes) {
    Table step;
    if (node.op == Tree::Op::number) {
      step.set("value", lua_number(node.number));
    } else if (node.op == Tree::Op::name) {
      step = named_step(drive, tree.references[node.reference]);
    } else {
      step.set("op", lua_bytes(operation_names.at(static_cast<std::size_t>(node.op))));
      for (std::size_t i = 0; i < node.arity; ++i)
        step.add(std::to_string(node.operands.at(i) + 1));
    }
    steps.add(step.line());
  }
  return steps.line();
}

void add_words(Table& entry, const std::string& label, const spec::Domain& domain) {
  if (!label.empty()) entry.set("label", lua_text(label));
  Table names;
  for (const spec::NamedValue& value : domain.values)
    names.set_at(value.code, lua_text(value.name));
  if (!names.empty()) entry.set("names", names.line());
}

std::string_view kind_of(const spec::Item& item) {
  if (!item.is_number()) return to_word(item.type);
  if (item.type == spec::Type::float32) return "float";
  return item.is_signed() ? "signed" : "unsigned";
}

}  // namespace

std::string Items::add(const spec::Item& item, const std::string& filter, const char* low_first) {
  Table entry;
  entry.set("name", lua_bytes(item.name))
      .set("filter", lua_bytes(filter))
      .set("kind", lua_bytes(kind_of(item)))
      .set("size", item.size)
      .set("bits", item.is_number() ? (item.bits != 0 ? item.bits : 8 * item.size) : 0)
      .flag("reversed", item.reversed);
  if (item.sign != wire::Sign::twos_complement) {
    entry.set("sign", lua_bytes(item.sign == wire::Sign::offset ? "offset" : "magnitude"));
  }
  if (item.min_size != item.size && !item.is_number()) entry.set("least", item.min_size);
  if (item.order == spec::Order::low_first) entry.set("order", lua_bytes(low_first));
  add_words(entry, item.label, item.domain);
  if (!item.scales.empty()) {
    entry.set("unit", lua_text(item.scales.front().measure))
        .set("scale", steps_of(drive_, item.scales.front().factor));
  }
  Table fields;
  for (const spec::Field& field : item.fields) {
    Table part;
    part.set("name", lua_bytes(field.name)).set("bits", positions(field));
    add_words(part, field.label, field.domain);
    fields.add(part.line());
  }
  if (!fields.empty()) entry.set("fields", fields.line());

  const auto [found, is_new] = by_code_.try_emplace(entry.line(), table_.size() + 1);
  if (is_new) table_.add(found->first);
  return fmt::format("items[{}]", found->second);
}

std::string Items::of(const spec::Register& reg) { return add(reg, reg.name, "words"); }

std::string Items::params(const spec::Command& command, bool in_reply) {
  Table list;
  for (const spec::Param& param : in_reply ? command.reply : command.request) {
    // One filter name must not stand for two types.
    const auto clashes = [&](const spec::Param& other) {
      return in_reply && other.name == param.name && other.type != param.type;
    };
    const std::string own = command.name + "." + param.name +
                            (std::ranges::any_of(command.request, clashes) ? "_Reply" : "");
    list.add(add(param, param.setting.empty() ? own : param.setting, "bytes"));
    if (param.optional) list.set("optional", list.size());
  }
  return list.line();
}

}  // namespace drivecheck::wireshark
