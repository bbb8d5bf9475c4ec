#include "conformance/suites/plan.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "codecs/spec/load.hpp"
#include "codecs/support/lists.hpp"
#include "conformance/suites/planner.hpp"

namespace drivecheck::suites {
namespace {

constexpr std::array clauses{plan_protocol_functions,   plan_registers_reads,
                             plan_registers_values,     plan_registers_layout,
                             plan_registers_refusals,   plan_registers_isolation,
                             plan_protocol_limits,      plan_protocol_damage,
                             plan_protocol_units,       plan_protocol_commands,
                             plan_registers_defaults,   plan_behaviour_commands,
                             plan_behaviour_procedures, plan_motion,
                             plan_examples_live,        plan_behaviour_persistence,
                             plan_behaviour_link,       plan_timing};

/// Collects the registers, commands and functions that a case takes to work.
struct Reliance {
  const Planner& planner;
  std::vector<std::string>& names;

  void on(const spec::Register& reg) const {
    names.push_back(reg.name);
    if (!reg.mirrors.empty()) names.push_back(planner.drive.primary(reg).name);
  }
  void on(const spec::Request& request) const {
    if (request.command != nullptr) names.push_back(request.command->name);
    if (request.command == nullptr) names.push_back(fmt::format("function {}", request.function));
    for (const spec::Slot& slot : request.slots) {
      if (slot.reg != nullptr) on(*slot.reg);
    }
  }
  void on(const std::vector<spec::Step>& steps) const {
    for (std::string& name : names_in(planner.drive, steps)) names.push_back(std::move(name));
  }
  void on_write(const spec::Register& reg, spec::Form form) const {
    on(planner.codec.write(planner.unit, reg, reg.typical(), form));
  }

  void operator()(const Send& step) const { on(step.request); }
  void operator()(const Ask& step) const { on(step.request); }
  void operator()(const Read& step) const {
    if (!step.incidental) on(planner.codec.read(planner.unit, *step.reg, step.form));
  }
  void operator()(const Write& step) const {
    if (!step.incidental) on_write(*step.reg, step.form);
  }
  void operator()(const Refuse& step) const {
    if (!step.incidental) on_write(*step.reg, step.form);
  }
  void operator()(const Measure& step) const {
    for (const spec::Request& request : step.requests) on(request);
  }
  void operator()(const Hold& /*step*/) const { on(planner.drive.safety.hold); }
  void operator()(const Stop& /*step*/) const { on(planner.drive.safety.stop); }
  void operator()(const auto& /*other*/) const {}
};

void add_reliance(const Planner& planner, Case& planned) {
  std::vector<std::string>& names = planned.relies_on;
  names.emplace_back("replies");
  append(names, planned.subjects);
  if (planned.event) {
    for (const Step& step : *planned.event) step.visit(Reliance{planner, names});
  }
  for (const Step& step : planned.preparation) step.visit(Reliance{planner, names});
  for (const Step& step : planned.steps) {
    if (planned.alternatives.empty()) step.visit(Reliance{planner, names});
  }
  std::sort(names.begin(), names.end());
  names.erase(std::unique(names.begin(), names.end()), names.end());
}

/// Whether a step may change a setting that the journal cannot hold, because nothing reports it.
struct Unrestorable {
  const Planner& planner;

  bool operator()(const spec::Register& reg) const {
    const spec::Register& primary = planner.drive.primary(reg);
    // The way that the drive is reached tells the setting's value, so it needs no reading.
    const bool shows_on_link = primary.role && planner.codec.heeds(*primary.role);
    return primary.kind == spec::Kind::setting && !shows_on_link && !planner.can_read(primary) &&
           !planner.can_read(reg);
  }
  bool operator()(const spec::Request& request) const {
    if (spec::action_of(planner.drive, request).effects.has(spec::Effect::factory_reset)) {
      return std::ranges::any_of(planner.drive.registers, [&](const spec::Register& reg) {
        return reg.writable() && (*this)(reg);
      });
    }
    // Nothing says how to undo it.
    if (request.command != nullptr &&
        request.command->action.classes.has(spec::SafetyClass::unclassified))
      return true;
    return request.operation != spec::Operation::read &&
           std::ranges::any_of(request.slots, [&](const spec::Slot& slot) {
             return slot.reg != nullptr && (*this)(*slot.reg);
           });
  }
  bool operator()(const Send& step) const { return (*this)(step.request); }
  bool operator()(const Ask& step) const { return (*this)(step.request); }
  bool operator()(const Write& step) const { return (*this)(*step.reg); }
  bool operator()(const Refuse& step) const { return (*this)(*step.reg); }
  bool operator()(const Perform& step) const {
    return std::ranges::any_of(
        names_in(planner.drive, step.procedure->steps), [&](const auto& name) {
          const spec::Command* command = planner.drive.find_command(name);
          if (command == nullptr) {
            const spec::Register& reg = *planner.drive.find_register(name);
            return reg.addressed && (*this)(reg);
          }
          return (*this)(spec::Request{.operation = spec::Operation::command,
                                       .command = command,
                                       .slots = spec::slots_of(planner.drive, command->request)});
        });
  }
  bool operator()(const auto& /*other*/) const { return false; }
};

/// Moves the cases that share a subject to the place of the first of them.
void gather_sharing(std::vector<Case>& cases) {
  std::map<std::string, std::size_t> first;
  std::vector<std::pair<std::size_t, std::size_t>> order;
  order.reserve(cases.size());
  for (std::size_t i = 0; i < cases.size(); ++i) {
    order.emplace_back(
        cases[i].shares ? first.try_emplace(cases[i].subjects.front(), i).first->second : i, i);
  }
  std::ranges::sort(order);
  std::vector<Case> gathered;
  gathered.reserve(cases.size());
  for (const auto& [place, index] : order) gathered.push_back(std::move(cases[index]));
  cases = std::move(gathered);
  // A step is large, so spare room for more is most of a large plan.
  for (Case& planned : cases) {
    planned.steps.shrink_to_fit();
    planned.preparation.shrink_to_fit();
  }
}

}  // namespace

spec::DrivePtr under_reading(const spec::DrivePtr& drive, const std::string& question,
                             const std::string& reading) {
  spec::Assumptions assumed;
  for (const spec::Question& each : drive->questions) assumed[each.id] = each.reading;
  if (assumed[question] == reading) return drive;
  assumed[question] = reading;
  return spec::reload(*drive, assumed);
}

Plan make_plan(const spec::Codec& codec, Unit unit, std::vector<std::uint8_t> unknown_codes) {
  Planner planner(codec, unit, std::move(unknown_codes));
  for (const auto clause : clauses) clause(planner);
  Plan plan{codec, unit, planner.take_cases()};
  gather_sharing(plan.cases);
  std::set<std::string> lasting;
  for (Case& planned : plan.cases) {
    add_reliance(planner, planned);
    for (const Step& step : planned.steps) {
      if (!step.visit(Unrestorable{planner})) continue;
      planned.bench.add(Provision::spare);
      // A procedure may turn the motor, so it keeps its place.
      if (!step.is<Perform>()) lasting.insert(planned.id);
    }
    const auto unrestorable = [&](const Step& step) { return step.visit(Unrestorable{planner}); };
    if (planned.event && std::ranges::any_of(*planned.event, unrestorable))
      planned.bench.add(Provision::spare);
  }
  // Damaged frames come late, since they are what may hang a drive. Changes that stay come last,
  // so that no motion follows a change of, say, the encoder's direction.
  const auto rank = [&](const Case& one) {
    const bool sums_up = !one.steps.empty() && one.steps.back().is<FewLosses>();
    return std::tuple(sums_up, one.bench.has(Provision::spare) && lasting.contains(one.id),
                      one.link.has(LinkNeed::damage));
  };
  std::ranges::stable_sort(plan.cases, {}, rank);
  return plan;
}

}  // namespace drivecheck::suites
