#include "codecs/generator/scale_code.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "codecs/generator/cpp_text.hpp"
#include "codecs/spec/formula_tree.hpp"
#include "codecs/spec/meaning.hpp"

namespace drivecheck::generator {
namespace {

using Tree = spec::Formula::Tree;

std::string_view pattern_of(Tree::Op op) {
  using enum Tree::Op;
  switch (op) {
    case negate: return "(-{0})";
    case logical_not: return "truth({0} == 0)";
    case logical_and: return "truth({0} != 0 && {1} != 0)";
    case logical_or: return "truth({0} != 0 || {1} != 0)";
    case choose: return "({0} != 0 ? {1} : {2})";
    case add: return "({0} + {1})";
    case subtract: return "({0} - {1})";
    case multiply: return "({0} * {1})";
    case divide: return "divide({0}, {1})";
    case remainder: return "remainder({0}, {1})";
    case equal: return "truth({0} == {1})";
    case unequal: return "truth({0} != {1})";
    case less: return "truth({0} < {1})";
    case at_most: return "truth({0} <= {1})";
    case greater: return "truth({0} > {1})";
    case at_least: return "truth({0} >= {1})";
    case abs: return "abs({0})";
    case min: return "min({0}, {1})";
    case max: return "max({0}, {1})";
    case pow: return "pow({0}, {1})";
    case trunc: return "trunc({0})";
    case round: return "round({0})";
    case bit: return "bit({0}, {1})";
    default: return "near({0}, {1}, {2})";
  }
}

std::string expression(const spec::Drive& drive, const Tree& tree, std::size_t at) {
  const Tree::Node& node = tree.nodes[at];
  if (node.op == Tree::Op::number) return double_literal(node.number);
  if (node.op == Tree::Op::name)
    return "given." + given_member(drive, tree.references[node.reference]);
  const auto operand = [&](std::size_t i) {
    return i < node.arity ? expression(drive, tree, node.operands.at(i)) : "";
  };
  const std::string code =
      fmt::format(fmt::runtime(pattern_of(node.op)), operand(0), operand(1), operand(2));
  return code.starts_with('(') ? code : "formula::" + code;
}

}  // namespace

std::string scale_function(const spec::Item& item, std::size_t index) {
  if (index == 0) return "scale";
  const std::string unit = snake_case(item.scales[index].measure);
  const bool telling =
      !unit.empty() && !unit.starts_with('_') && unit.find("__") == std::string::npos &&
      std::ranges::count(item.scales, unit,
                         [](const spec::Scale& s) { return snake_case(s.measure); }) == 1;
  return telling ? "scale_" + unit : fmt::format("scale{}", index + 1);
}

std::string given_member(const spec::Drive& drive, const spec::Reference& reference) {
  const spec::Register* reg = drive.find_register(reference.name);
  const std::string& name = reg != nullptr ? reg->name : reference.name;
  const spec::Field* field = reg != nullptr ? reg->find_field(reference.member) : nullptr;
  return field != nullptr ? name + "_" + field->name : identifier(name);
}

std::string ScaleCode::members(const spec::Item& item) {
  std::string code;
  for (std::size_t i = 0; i < item.scales.size(); ++i) {
    const spec::Formula& factor = item.scales[i].factor;
    const std::string start = "static constexpr wire::Scale " + scale_function(item, i);
    const std::string unit = string_literal(item.scales[i].measure);
    // Given has no arrays, so a scale that indexes one is fixed at its typical value.
    if (factor.references().empty() ||
        std::ranges::any_of(factor.references(), &spec::Reference::indexed)) {
      code += fmt::format("{}() {{ return {{{}, {}}}; }}\n", start, unit,
                          double_literal(spec::evaluate(drive_, factor)));
      continue;
    }
    for (const spec::Reference& reference : factor.references()) {
      const spec::Formula alone(reference.name +
                                (reference.member.empty() ? "" : "." + reference.member));
      given_[given_member(drive_, reference)] = spec::evaluate(drive_, alone);
    }
    const Tree tree = spec::parse_formula(factor.text());
    code += fmt::format("{}(const Given& given = {{}}) {{\n  return {{{}, {}}};\n}}\n", start, unit,
                        expression(drive_, tree, tree.nodes.size() - 1));
  }
  return code;
}

std::string ScaleCode::given() const {
  std::string code;
  for (const auto& [name, value] : given_) {
    code += fmt::format("  double {} = {};\n", name, double_literal(value));
  }
  return code;
}

}  // namespace drivecheck::generator
