#pragma once

#include <span>
#include <vector>

#include "conformance/sim/axis.hpp"

namespace drivecheck::sim {

using spec::Register;
using spec::Value;

/// All that a drive holds: its registers in RAM and in flash, its axes and its rules' variables.
class State {
 public:
  explicit State(const spec::Drive& drive);

  [[nodiscard]] const spec::Drive& drive() const { return *drive_; }
  [[nodiscard]] const spec::Behaviour& behaviour() const;

  /// What a read gives: through mirrors and composites, derived and shown.
  [[nodiscard]] Value read(const Register& reg) const;
  /// The same as a number; 0 for text.
  [[nodiscard]] Int number(const Register& reg) const;
  /// The value that the drive goes by, which for some registers is the one that it started with.
  [[nodiscard]] Int in_force(const Register& reg) const;
  /// What is in RAM, whatever a read would show.
  [[nodiscard]] Value stored(const Register& reg) const;

  /// Stores a value as it is.
  void store(const Register& reg, const Value& value);
  /// Stores what a master's write leaves there.
  void write(const Register& reg, const Value& value);
  /// Stores a value in flash as well.
  void store_for_good(const Register& reg, const Value& value);
  [[nodiscard]] const Value& in_flash(const Register& reg) const;
  void store_in_flash(const Register& reg, const Value& value);
  /// Clears the until-done fields; false if none was set.
  bool finish_actions();

  void save();
  void factory_reset();
  /// Loads RAM from flash and stops the axes. Shown registers read as stored until end_start().
  void begin_start();
  void end_start() { starting_ = false; }

  [[nodiscard]] Real evaluate(const spec::BoundFormula& formula,
                              std::span<const Real> arguments = {}) const;
  [[nodiscard]] Real evaluate_or(const std::optional<spec::BoundFormula>& formula, Real absent,
                                 std::span<const Real> arguments = {}) const;

  /// How many formulas have been worked out.
  [[nodiscard]] std::uint64_t effort() const { return effort_; }

  std::vector<Axis> axes;
  std::vector<Real> variables;
  std::vector<bool> timed_out;  ///< For each watchdog.

 private:
  struct Cell {
    std::size_t primary = 0;
    std::optional<std::pair<std::size_t, std::size_t>> halves;  ///< A composite's low and high.
    Value ram;
    Value flash;
    Int at_start = 0;
    std::optional<spec::BoundFormula> derived;
    std::vector<const spec::ShownRegister*> shown;
    /// While its own formulas are worked out, a register's name means its stored value.
    mutable bool computing = false;
  };

  void connect(std::size_t position);
  [[nodiscard]] const Cell& cell_of(const Register& reg) const;
  [[nodiscard]] Cell& cell_of(const Register& reg);
  [[nodiscard]] Int stored_number(std::size_t position) const;
  [[nodiscard]] Int number_at(std::size_t position) const;
  [[nodiscard]] Int computed(std::size_t position, Int number) const;
  [[nodiscard]] Real resolve(const spec::Binding& name, Int index,
                             std::span<const Real> arguments) const;

  const spec::Drive* drive_;
  std::vector<Cell> cells_;
  std::vector<const Register*> unfinished_;
  bool saves_at_once_;
  bool starting_ = false;
  mutable unsigned depth_ = 0;
  mutable std::uint64_t effort_ = 0;
  mutable std::uint64_t effort_limit_ = 0;
};

/// Whether any register, value, field or command of the drive has the effect.
bool has_effect(const spec::Drive& drive, spec::Effect effect);
bool has_effect(const Register& reg, spec::Effect effect);

}  // namespace drivecheck::sim
