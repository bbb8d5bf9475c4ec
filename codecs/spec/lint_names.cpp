// Lint passes over the names in formulas and steps.

#include <fmt/format.h>

#include <algorithm>

#include "codecs/spec/all_items.hpp"
#include "codecs/spec/lint_passes.hpp"
#include "codecs/spec/load_parts.hpp"
#include "codecs/spec/meaning.hpp"
#include "codecs/spec/motion.hpp"
#include "codecs/support/lists.hpp"
#include "codecs/support/text.hpp"

namespace drivecheck::spec {
namespace {

/// A suggestion looks at every name, so only the first few findings get one.
constexpr std::size_t most_suggestions = 20;

class NameCheck {
 public:
  NameCheck(const Drive& drive, Diagnostics& found) : drive_(drive), found_(found) {
    for (const Register& reg : drive.registers) {
      if (!reg.array_name.empty()) arrays_.emplace(lower(reg.array_name), &reg);
    }
  }

  /// The names that a procedure has remembered so far.
  std::set<std::string> remembered;

  void reference(const Reference& name, std::size_t line, bool reads_drive = false) {
    const bool plain = remembered.contains(name.name) || drive_.constants.contains(name.name);
    if (plain && name.member.empty()) return;
    const auto array = arrays_.find(lower(name.name));
    const Register* reg = array != arrays_.end() ? array->second : drive_.find_register(name.name);
    if (reg == nullptr) {
      report(line,
             "there is no register, setting or constant " + quote(name.name) + nearest(name.name));
    } else if (!reg->is_number()) {
      report(line, reg->name + " is not a number");
    } else if (!name.member.empty() && reg->find_field(name.member) == nullptr) {
      report(line, fmt::format("{} has no field {}{}", reg->name, quote(name.member),
                               suggestion(name.member, names_in(reg->fields))));
    } else if (reads_drive &&
               (reg->addressed ? !reg->readable() : drive_.getter(*reg) == nullptr)) {
      report(line, reg->name + " cannot be read from the drive");
    }
  }

  void formula(const Formula& source, std::size_t line, bool reads_drive = false) {
    for (const Reference& name : source.references()) reference(name, line, reads_drive);
  }

  void report(std::size_t line, std::string message) {
    found_.push_back({line, std::move(message)});
  }

 private:
  [[nodiscard]] std::string nearest(const std::string& name) const {
    if (found_.size() >= most_suggestions) return "";
    std::vector<std::string> names = names_in(drive_.registers);
    for (const Register& whole : drive_.composites) names.push_back(whole.name);
    for (const auto& constant : drive_.constants) names.push_back(constant.first);
    append(names, remembered);
    return suggestion(name, names);
  }

  const Drive& drive_;
  Diagnostics& found_;
  std::map<std::string, const Register*> arrays_;
};

// Checks each {FORMULA} and leaves a hole for the value that holds it, which only a run can know.
std::string with_formulas_as_holes(std::string_view text, std::size_t line, NameCheck& check) {
  const std::string marked = fill_formulas(text, [&](const Formula& formula) {
    check.formula(formula, line, true);
    return "}";
  });
  return join(split(marked), " ", [](std::string_view word) {
    const bool computed = word.find('}') != std::string_view::npos;
    return computed ? std::string(word.substr(0, word.find('=') + 1)) + "*" : std::string(word);
  });
}

void check_send(const Codec& codec, const SendStep& send, std::size_t line, NameCheck& check) {
  const Line& bus = codec.drive().line;
  try {
    if (send.broadcast && bus.broadcast.empty())
      throw InputError("the line has no broadcast address");
    const Request request =
        parse_request(codec, bus.unit, with_formulas_as_holes(send.means, line, check),
                      {.form = send.form, .holes = Holes::allowed});
    if (!send.reply || *send.reply == "none") return;
    parse_reply(codec, request, with_formulas_as_holes(*send.reply, line, check),
                {.holes = Holes::allowed});
  } catch (const InputError& error) {
    check.report(line, error.what());
  }
}

void check_step_list(const Codec& codec, const std::vector<Step>& steps, NameCheck& check) {
  check.remembered.clear();
  for (const Step& step : steps) {
    const std::size_t line = step.origin.line;
    if (const auto* send = std::get_if<SendStep>(&step.what)) check_send(codec, *send, line, check);
    if (const Formula* formula = step.formula()) check.formula(*formula, line, true);
    if (const auto* remember = std::get_if<RememberStep>(&step.what))
      check.remembered.insert(remember->name);
  }
}

/// Each way once, and then each case. Only here may a step take any reply.
std::vector<Step> every_step_of(const MotionAxis& axis) {
  MotionCase all;
  for (std::size_t way = 0; way < axis.ways.size(); ++way) all.steps.emplace_back(UseWay{way});
  for (const MotionCase& script : axis.cases) {
    std::ranges::copy_if(script.steps, std::back_inserter(all.steps), [](const MotionStep& step) {
      return !std::holds_alternative<UseWay>(step);
    });
  }
  std::vector<Step> steps = steps_in(axis, all);
  for (Step& step : steps) {
    auto* send = std::get_if<SendStep>(&step.what);
    if (send != nullptr && send->reply == "any") send->reply.reset();
  }
  return steps;
}

std::set<const Register*> sources_of(const Drive& drive, const Register& reg) {
  std::set<const Register*> sources;
  if (!reg.mirrors.empty()) sources.insert(&drive.primary(reg));
  if (!reg.derived) return sources;
  for (const Reference& name : reg.derived->references()) {
    if (const Register* source = drive.find_register(name.name)) sources.insert(source);
  }
  return sources;
}

}  // namespace

void lint_formulas(const DrivePtr& drive, Diagnostics& found) {
  NameCheck check(*drive, found);
  for (const Item* item : all_items(*drive)) {
    for (const Scale& scale : item->scales) check.formula(scale.factor, item->origin.line);
    if (item->turn) check.formula(*item->turn, item->origin.line, true);
    if (item->from) check.formula(*item->from, item->origin.line, true);
  }
  for (const Register& reg : drive->registers) {
    if (reg.derived) check.formula(*reg.derived, reg.origin.line);
  }
  const Safety& safety = drive->safety;
  for (const std::optional<Formula>* formula : {&safety.moving, &safety.alarm, &safety.ramp_time}) {
    if (*formula) check.formula(**formula, safety.origin.line, true);
  }
  for (const Conversion& conversion : drive->conversions) {
    for (const auto& [name, value] : conversion.given) {
      const std::size_t dot = name.find('.');
      check.reference({name.substr(0, dot), dot == std::string::npos ? "" : name.substr(dot + 1)},
                      conversion.origin.line);
    }
  }
}

// Takes away the registers whose sources are all settled; what is left rests on a circle.
void lint_cycles(const DrivePtr& drive, Diagnostics& found) {
  std::map<const Register*, std::size_t> unsettled;
  std::multimap<const Register*, const Register*> users;
  std::vector<const Register*> settled;
  for (const Register& whole : drive->composites) settled.push_back(&whole);
  for (const Register& reg : drive->registers) {
    const std::set<const Register*> sources = sources_of(*drive, reg);
    for (const Register* source : sources) users.emplace(source, &reg);
    if (sources.empty()) settled.push_back(&reg);
    unsettled[&reg] = sources.size();
  }
  while (!settled.empty()) {
    const auto [first, last] = users.equal_range(settled.back());
    settled.pop_back();
    for (auto user = first; user != last; ++user) {
      if (--unsettled[user->second] == 0) settled.push_back(user->second);
    }
  }
  for (const auto& [reg, sources] : unsettled) {
    if (sources == 0) continue;
    found.push_back(
        {reg->origin.line, reg->name + " is derived from registers that form a circle"});
  }
}

void lint_steps(const DrivePtr& drive, Diagnostics& found) {
  const Codec codec(drive);
  NameCheck check(*drive, found);
  for (const Procedure& procedure : drive->procedures)
    check_step_list(codec, procedure.steps, check);
  check_step_list(codec, drive->safety.stop, check);
  check_step_list(codec, drive->safety.hold, check);
  if (!drive->motion) return;
  for (const MotionAxis& axis : drive->motion->axes)
    check_step_list(codec, every_step_of(axis), check);
}

}  // namespace drivecheck::spec
