// The motion suite: the cases that follow from an axis's ways, and the spec's own.

#include <fmt/format.h>

#include <algorithm>

#include "codecs/support/lists.hpp"
#include "conformance/suites/motion_script.hpp"
#include "conformance/suites/planner.hpp"

namespace drivecheck::suites {
namespace {

using WayKind = spec::Way::Kind;

// At 60 rpm a turn and a half leaves a second of steady speed between the ramps.
constexpr std::string_view trip = "1.5 * Turn";

spec::MotionCase there_and_back(const spec::MotionAxis& axis, const spec::Way& way) {
  MotionScript script(axis, way, "A move goes as far and as fast as it is told, in each direction");
  script.move(way, trip);
  // Only a move to a position can be repeated without going anywhere.
  if (way.kind == WayKind::absolute) script.use(way).rest();
  return script.move(way, "-Turn * 1.5").done();
}

spec::MotionCase both_directions(const spec::MotionAxis& axis, const spec::Way& way,
                                 const spec::Way& stop) {
  MotionScript script(axis, way, "A run reaches its speed and keeps it, in each direction");
  return script.run(way).stop(stop).set("MoveSpeed", "-60").run(way).stop(stop).done();
}

/// A move must still be at its speed when it is interrupted, so it is a slow one.
void start(MotionScript& script, const spec::Way& way) {
  if (way.positions()) script.slowly(way).aim("2 * Turn");
  script.run(way);
}

const spec::Way* stop_for(const spec::MotionAxis& axis, const spec::Way& way) {
  return first_that(axis.ways, [&](const spec::Way& stop) {
    return stop.kind == WayKind::stop && contains(stop.during, way.id);
  });
}

void add_interruptions(const spec::MotionAxis& axis, const spec::Way& way,
                       std::vector<spec::MotionCase>& cases) {
  for (const std::string& id : way.during) {
    const spec::Way& first = *axis.find(id);
    const bool stops = way.kind == WayKind::stop;
    MotionScript script(axis, way,
                        stops ? "The motor stops as promised, and stays stopped"
                              : "A new speed applies while the motor turns");
    // The last ramp starts from half the speed.
    if (!stops && first.promise.decel) script.set("MoveDecel", "60");
    start(script, first);
    if (stops) {
      script.stop(way).rest();
    } else if (const spec::Way* stop = stop_for(axis, first)) {
      script.set("MoveSpeed", "MoveSpeed / 2").run(way).stop(*stop);
    } else {
      continue;
    }
    cases.push_back(script.done());
    if (way.during.size() > 1) cases.back().id += "/" + id;
  }
}

bool mentions(const spec::Way& way, std::string_view variable) {
  const auto in_step = [&](const spec::Step& step) {
    const auto* send = std::get_if<spec::SendStep>(&step.what);
    return send != nullptr && send->means.find(variable) != std::string::npos;
  };
  return std::ranges::any_of(way.prepare, in_step) || std::ranges::any_of(way.steps, in_step);
}

void add_move_cases(const spec::MotionAxis& axis, const spec::Way& way,
                    std::vector<spec::MotionCase>& cases) {
  const auto script = [&](std::string id, std::string title) {
    return MotionScript(axis, std::move(id), std::move(title), way.origin);
  };
  if (mentions(way, "MoveSpeed")) {
    cases.push_back(script("speed-setting", "At half the set speed a move is half as fast")
                        .slowly(way)
                        .move(way, "0.75 * Turn")
                        .move(way, "-0.75 * Turn")
                        .done());
  }
  if (mentions(way, "MoveAccel")) {
    cases.push_back(script("ramp-settings", "Each ramp follows its own setting")
                        .set("MoveAccel", "240")
                        .move(way, "1.75 * Turn")
                        .set("MoveAccel", "60")
                        .set("MoveDecel", "72")
                        .move(way, "-1.75 * Turn", {.gentler = true})
                        .done());
  }
  if (axis.moving || axis.reached) {
    cases.push_back(script("move-flags", "The flags are neither early nor late for a move")
                        .set("MoveDecel", "72")
                        .move(way, trip, {.flags = true})
                        .done());
  }
  cases.push_back(script("rest", "After a move the position does not drift")
                      .move(way, "-Turn * 1.5")
                      .rest("2")
                      .done());
  if (const spec::Way* clear = axis.first(WayKind::clear)) {
    cases.push_back(script("across-zero", "The position is continuous across zero")
                        .use(*clear)
                        .move(way, trip)
                        .use(*clear)
                        .move(way, "-Turn * 1.5")
                        .move(way, "1.9 * Turn")
                        .done());
  }
  if (const spec::Way* place = axis.first(WayKind::place)) {
    cases.push_back(script("across-carry", "The position is continuous across a 16-bit carry")
                        .set("MoveTarget", "65536 - 0.75 * Turn")
                        .use(*place)
                        .move(way, trip)
                        .move(way, "-Turn * 1.5")
                        .done());
  }
}

std::vector<spec::MotionCase> cases_of(const spec::MotionAxis& axis) {
  std::vector<spec::MotionCase> cases;
  for (const spec::Way& way : axis.ways) {
    if (way.positions()) cases.push_back(there_and_back(axis, way));
    const spec::Way* stop = way.kind == WayKind::run ? stop_for(axis, way) : nullptr;
    if (stop != nullptr) cases.push_back(both_directions(axis, way, *stop));
    add_interruptions(axis, way, cases);
  }
  if (const spec::Way* mover = axis.mover()) add_move_cases(axis, *mover, cases);
  const spec::Way* run = axis.first(WayKind::run);
  const spec::Way* stop = run != nullptr ? stop_for(axis, *run) : nullptr;
  if (stop != nullptr && (axis.moving || axis.at_speed)) {
    cases.push_back(MotionScript(axis, "run-flags",
                                 "The flags are neither early nor late for a run", run->origin)
                        .set("MoveDecel", "72")
                        .run(*run, {.flags = true})
                        .stop(*stop, {.flags = true})
                        .done());
  }
  // A case of the spec takes the place of the one with its id.
  for (const spec::MotionCase& own : axis.cases) {
    std::erase_if(cases, [&](const spec::MotionCase& one) { return one.id == own.id; });
    cases.push_back(own);
  }
  return cases;
}

}  // namespace

void plan_motion(Planner& planner) {
  if (!planner.drive.motion) return;
  for (const spec::MotionAxis& axis : planner.drive.motion->axes) {
    const std::string prefix = "motion/" + (axis.id.empty() ? "" : axis.id + "/");
    for (spec::MotionCase& script : cases_of(axis)) {
      std::vector<std::string> names = names_in(planner.drive, spec::steps_in(axis, script));
      if (!planner.can_read(*planner.drive.find_register(axis.position)) ||
          !planner.carries(names)) {
        continue;
      }
      Case& planned =
          planner.add(prefix + script.id, script.title + ".", planner.drive.cite(script.origin));
      planned.relies_on = std::move(names);
      planned.relies_on.push_back(axis.position);
      planned.family = motion_family;
      planned.bench = bench_for(axis.needs | script.needs);
      planned.needs_motor = true;
      planned.steps = {Follow{&axis, std::make_shared<const spec::MotionCase>(std::move(script))}};
    }
  }
}

}  // namespace drivecheck::suites
