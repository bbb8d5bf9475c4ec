#pragma once

// The parsed form of a Formula, shared by its parser and its evaluator.

#include <array>
#include <string>
#include <vector>

#include "codecs/spec/formula.hpp"

namespace drivecheck::spec {

struct Formula::Tree {
  enum class Op {
    number,
    name,
    element,
    negate,
    logical_not,
    logical_and,
    logical_or,
    choose,
    add,
    subtract,
    multiply,
    divide,
    remainder,
    equal,
    unequal,
    less,
    at_most,
    greater,
    at_least,
    abs,
    min,
    max,
    pow,
    trunc,
    round,
    bit,
    near
  };

  struct Node {
    Op op = Op::number;
    std::size_t arity = 0;
    std::array<std::size_t, 3> operands{};  ///< Positions in `nodes`.
    Real number = 0;
    std::size_t reference = 0;
  };

  std::string text;
  std::vector<Reference> references;
  std::vector<Node> nodes;  ///< The root is the last.
  std::optional<Real> constant;
};

/// Throws InputError naming the column and the cause.
Formula::Tree parse_formula(std::string_view text);

}  // namespace drivecheck::spec
