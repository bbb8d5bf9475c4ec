#include "codecs/spec/formula.hpp"

#include <algorithm>
#include <cmath>

#include "codecs/spec/formula_tree.hpp"
#include "codecs/support/error.hpp"
#include "codecs/support/text.hpp"

namespace drivecheck::spec {
namespace {

using FormulaOp = Formula::Tree::Op;

Real truth(bool holds) { return holds ? 1 : 0; }

Real bit_of(Real number, Real position) {
  const Int shift = to_int(position);
  return shift < 0 || shift > 63 ? 0 : static_cast<Real>((to_int(number) >> shift) & 1);
}

Real apply_operator(FormulaOp op, Real a, Real b, Real c) {
  switch (op) {
    case FormulaOp::negate: return -a;
    case FormulaOp::logical_not: return truth(a == 0);
    case FormulaOp::add: return a + b;
    case FormulaOp::subtract: return a - b;
    case FormulaOp::multiply: return a * b;
    case FormulaOp::divide: return b == 0 ? 0 : a / b;
    case FormulaOp::remainder: return b == 0 ? 0 : std::fmod(a, b);
    case FormulaOp::equal: return truth(a == b);
    case FormulaOp::unequal: return truth(a != b);
    case FormulaOp::less: return truth(a < b);
    case FormulaOp::at_most: return truth(a <= b);
    case FormulaOp::greater: return truth(a > b);
    case FormulaOp::at_least: return truth(a >= b);
    case FormulaOp::abs: return std::fabs(a);
    case FormulaOp::min: return std::min(a, b);
    case FormulaOp::max: return std::max(a, b);
    case FormulaOp::pow: return std::pow(a, b);
    case FormulaOp::trunc: return std::trunc(a);
    case FormulaOp::round: return std::round(a);
    case FormulaOp::bit: return bit_of(a, b);
    default: return truth(std::fabs(a - b) <= c);
  }
}

// Operands are evaluated only if they matter, because resolving a name may read a drive.
Real evaluate_node(const Formula::Tree& tree, std::size_t at, const Formula::Resolver& resolve) {
  const Formula::Tree::Node& node = tree.nodes[at];
  const auto operand = [&](std::size_t i) {
    return i < node.arity ? evaluate_node(tree, node.operands.at(i), resolve) : 0;
  };
  switch (node.op) {
    case FormulaOp::number: return node.number;
    case FormulaOp::name: return resolve(node.reference, 0);
    case FormulaOp::element: return resolve(node.reference, to_int(operand(0)));
    case FormulaOp::logical_and: return truth(operand(0) != 0 && operand(1) != 0);
    case FormulaOp::logical_or: return truth(operand(0) != 0 || operand(1) != 0);
    case FormulaOp::choose: return operand(operand(0) != 0 ? 1 : 2);
    default: break;
  }
  const Real first = operand(0);
  const Real second = operand(1);
  return apply_operator(node.op, first, second, operand(2));
}

}  // namespace

std::string Reference::element(Int index) const {
  return indexed ? replace_all(name, "{n}", to_string(index)) : name;
}

Formula::Formula(std::string_view text) {
  const auto tree = std::make_shared<Tree>(parse_formula(text));
  tree_ = tree;
  if (tree->references.empty()) tree->constant = evaluate({});
}

std::string fill_formulas(std::string_view text,
                          const std::function<std::string(const Formula&)>& text_of) {
  std::string filled;
  for (std::size_t open = text.find('{'); open != std::string_view::npos; open = text.find('{')) {
    const std::size_t close = text.find('}', open);
    if (close == std::string_view::npos) throw InputError("a { is not closed");
    filled.append(text.substr(0, open))
        .append(text_of(Formula(text.substr(open + 1, close - open - 1))));
    text.remove_prefix(close + 1);
  }
  return filled += text;
}

const std::optional<Real>& Formula::constant() const { return tree_->constant; }

const std::string& Formula::text() const { return tree_->text; }

std::span<const Reference> Formula::references() const { return tree_->references; }

Real Formula::evaluate(const Resolver& resolve) const {
  const Real result = evaluate_node(*tree_, tree_->nodes.size() - 1, resolve);
  return std::isfinite(result) ? result : 0;
}

}  // namespace drivecheck::spec
