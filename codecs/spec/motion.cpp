#include "codecs/spec/motion.hpp"
#include "codecs/support/lists.hpp"

#include <algorithm>

namespace drivecheck::spec {

const Way* MotionAxis::first(Way::Kind kind) const { return find_in(ways, kind, &Way::kind); }

const Way* MotionAxis::find(std::string_view way_id) const {
  return find_in(ways, way_id, &Way::id);
}

const Way* MotionAxis::mover() const {
  const Way* relative = first(Way::Kind::relative);
  return relative != nullptr ? relative : first(Way::Kind::absolute);
}

std::vector<Step> motion_defaults() {
  const auto is = [](const char* name, const char* value) {
    return Step{RememberStep{name, Formula(value)}};
  };
  return {is("Here", "0"),       is("FreeShaft", "0"),  is("MoveDistance", "0"),
          is("MoveTarget", "0"), is("MoveSpeed", "60"), is("MoveAccel", "120"),
          is("MoveDecel", "120")};
}

std::vector<Step> steps_in(const MotionAxis& axis, const MotionCase& script) {
  std::vector<Step> steps = motion_defaults();
  steps.push_back({RememberStep{"Turn", axis.turn}});
  const auto add = [&steps](const std::vector<Step>& more) { append(steps, more); };
  add(axis.prepare);
  for (const MotionStep& step : script.steps) {
    if (const auto* plain = std::get_if<Step>(&step)) {
      steps.push_back(*plain);
    } else if (const auto* use = std::get_if<UseWay>(&step)) {
      add(axis.ways[use->way].prepare);
      add(axis.ways[use->way].steps);
    } else {
      add(std::get<Leg>(step).during);
    }
  }
  return steps;
}

}  // namespace drivecheck::spec
