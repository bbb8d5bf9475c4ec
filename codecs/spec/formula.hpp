#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "codecs/spec/number.hpp"

namespace drivecheck::spec {

/// A name in a formula. `Status.Done` has the member "Done". `Segment[i]Speed` has the name
/// "Segment{n}Speed" and is indexed.
struct Reference {
  std::string name;
  std::string member;
  bool indexed = false;

  /// The name with `index` in place of {n}.
  [[nodiscard]] std::string element(Int index) const;
  bool operator==(const Reference&) const = default;
};

/// An expression from a spec (docs/spec-format.md, "Formulas"). Copies are cheap.
class Formula {
 public:
  /// Gives the value of references()[reference]; `index` is 0 unless it is indexed. The position
  /// lets a caller look each name up once instead of on every evaluation.
  using Resolver = std::function<Real(std::size_t reference, Int index)>;

  /// Throws InputError naming the column and the cause.
  explicit Formula(std::string_view text);

  [[nodiscard]] const std::string& text() const;
  /// Each name once.
  [[nodiscard]] std::span<const Reference> references() const;
  /// True is 1 and false 0. Dividing by zero gives 0, so that a drive's zero is never fatal.
  [[nodiscard]] Real evaluate(const Resolver& resolve) const;

  /// Its value, if it names nothing.
  [[nodiscard]] const std::optional<Real>& constant() const;

  struct Tree;

 private:
  std::shared_ptr<const Tree> tree_;
};

/// `text` with each {FORMULA} replaced by what `text_of` gives for it. Throws InputError.
std::string fill_formulas(std::string_view text,
                          const std::function<std::string(const Formula&)>& text_of);

}  // namespace drivecheck::spec
