#pragma once

// What the clauses share while they derive cases from a spec.

#include <set>

#include <array>
#include "codecs/support/lists.hpp"
#include "conformance/suites/case.hpp"
#include "conformance/suites/values.hpp"

namespace drivecheck::suites {

/// What a write or a command may do to the bench, from least to most.
enum class Risk {
  none,
  held,      ///< The motor stays still once the spec's <hold> is applied.
  moves,     ///< It may start the motor, whatever is held.
  disrupts,  ///< It saves, restarts, goes unanswered or is rate-limited.
};

/// One fault of the motor fails all of these cases, so they make one finding.
inline constexpr std::string_view motion_family = "motion procedure";

class Planner {
 public:
  Planner(const spec::Codec& its_codec, Unit its_unit, std::vector<std::uint8_t> its_unknown_codes);

  const spec::Codec& codec;
  const spec::Drive& drive;
  const Unit unit;
  const std::vector<std::uint8_t> unknown_codes;

  /// Adds a case. `name` is SUITE/REST; a framing other than the drive's first goes between them.
  /// The reference is good until the next call.
  Case& add(std::string_view name, std::string rule, std::string source);
  /// A case whose rule and source are those of its first stimulus. A probe follows each stimulus.
  Case& add(std::string_view name, std::vector<Send> stimuli);
  /// The case SUITE/NAME/CLAUSE about one register, cited where the manual describes it.
  Case& add(std::string_view suite, const spec::Register& reg, std::string_view clause,
            std::string rule);
  Case& add(std::string_view suite, const spec::Command& command, std::string_view clause,
            std::string rule);
  [[nodiscard]] std::vector<Case> take_cases() { return std::move(cases_); }

  /// A stimulus with the answers that the spec permits to it.
  [[nodiscard]] Send send(std::string what, Bytes frame) const;
  [[nodiscard]] Send send(std::string what, const spec::Request& request) const;

  /// The command with typical arguments.
  [[nodiscard]] spec::Request typical_use(const spec::Command& command) const {
    return codec.command(unit, command, typical_arguments(command));
  }

  [[nodiscard]] bool carries(const spec::Command& command) const { return codec.carries(command); }
  /// Whether this framing reaches every one of these registers and commands.
  [[nodiscard]] bool carries(const std::vector<std::string>& names) const;
  [[nodiscard]] bool can_read(const spec::Register& reg) const { return codec.can_read(reg); }
  [[nodiscard]] bool can_write(const spec::Register& reg) const { return codec.can_write(reg); }
  /// Whether a frame can go to this address, which is neither the drive's nor a broadcast.
  [[nodiscard]] bool is_other_unit(unsigned number) const;
  /// Two of those, where a device seldom is.
  [[nodiscard]] std::array<Unit, 2> far_units() const;
  /// The manual's section on its protocol, or the standard's for a Modbus drive.
  [[nodiscard]] std::string protocol_source(std::string_view serial_section) const;

  [[nodiscard]] spec::Action action(const spec::Register& reg, const spec::Value& value) const;
  [[nodiscard]] Risk risk(const spec::Register& reg, const spec::Value& value) const;
  [[nodiscard]] Risk risk(const spec::Request& request) const;
  /// Of any value at all, which is what an invalid one may be taken for.
  [[nodiscard]] spec::Action worst_action(const spec::Register& reg) const;
  [[nodiscard]] Risk worst_risk(const spec::Register& reg) const;
  [[nodiscard]] Risk worst_risk(const spec::Command& command) const;

  /// A small change that keeps the motor still; no candidates if there is none.
  [[nodiscard]] Pick small_change(const spec::Register& reg) const;
  /// Whether a setting can be changed and read back among many others, with the link unharmed.
  [[nodiscard]] bool is_plain_setting(const spec::Register& reg) const;
  /// Whether cases about this register may be Case::shares.
  [[nodiscard]] bool may_share(const spec::Register& reg) const;
  /// Adds a Hold if the register is of class `motion` and the steps have none yet.
  void hold_for(const spec::Register& reg, Steps& steps) const;
  /// A read of every register that keeps its value; and, for around a write to `reg`, the same if
  /// that takes few requests, or else a read of its neighbours.
  [[nodiscard]] ReadAll whole_map() const { return {steady_}; }
  [[nodiscard]] ReadAll surroundings(const spec::Register& reg) const;
  /// The first request with this effect, preferring one with no other.
  [[nodiscard]] std::optional<spec::Request> request_with(spec::Effect effect) const;

  /// Up to three valid reads, far apart in the table; empty if nothing can be read.
  [[nodiscard]] const std::vector<spec::Request>& probes() const { return probes_; }
  /// Up to three settings for protocol cases to write, the most harmless first.
  [[nodiscard]] const std::vector<const spec::Register*>& scratch() const { return scratch_; }

 private:
  [[nodiscard]] Risk risk_of(const spec::Action& action, const spec::Register* stored) const;
  void choose_probes();
  void choose_scratch();

  std::vector<Case> cases_;
  std::set<std::string> held_by_;  ///< What the spec's <hold> writes.
  std::vector<spec::Request> probes_;
  std::vector<const spec::Register*> scratch_;
  std::shared_ptr<const Registers> steady_;
  bool map_is_short_ = false;
};

/// The registers and commands that steps name, each once.
std::vector<std::string> names_in(const spec::Drive& drive, std::span<const spec::Step> steps);

/// Cuts `registers` into the runs that one read each can cover.
std::vector<std::span<const spec::Register* const>> blocks_of(
    const spec::Codec& codec, std::span<const spec::Register* const> registers);
spec::Request read_of(const spec::Codec& codec, Unit unit,
                      std::span<const spec::Register* const> block);

/// What --bench must have for this equipment.
Bench bench_for(spec::FlagSet<spec::Equipment> needs);

/// The register holds a setting that the link depends on.
bool steers_link(const spec::Register& reg);

struct Restart {
  Steps steps;
  Bench bench;

  void add_to(Case& planned) const {
    append(planned.steps, steps);
    planned.bench |= bench;
  }
};

/// Saves, if the drive needs telling, and restarts it or has it switched off and on.
Restart saved_restart(const Planner& planner);

// The clauses, each in the file of its name.
void plan_protocol_functions(Planner& planner);
void plan_protocol_limits(Planner& planner);
void plan_protocol_damage(Planner& planner);
void plan_protocol_units(Planner& planner);
void plan_protocol_commands(Planner& planner);
void plan_registers_reads(Planner& planner);
void plan_registers_values(Planner& planner);
void plan_registers_refusals(Planner& planner);
void plan_registers_layout(Planner& planner);
void plan_registers_isolation(Planner& planner);
void plan_registers_defaults(Planner& planner);
void plan_examples_live(Planner& planner);
void plan_behaviour_procedures(Planner& planner);
void plan_behaviour_commands(Planner& planner);
void plan_behaviour_persistence(Planner& planner);
void plan_behaviour_link(Planner& planner);
void plan_motion(Planner& planner);
void plan_timing(Planner& planner);

}  // namespace drivecheck::suites
