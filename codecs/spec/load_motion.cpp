#include <fmt/format.h>

#include <algorithm>

#include "codecs/spec/load_parts.hpp"
#include "codecs/spec/motion.hpp"
#include "codecs/support/lists.hpp"
#include "codecs/support/text.hpp"

namespace drivecheck::spec {
namespace {

// A case copies the steps of each way that it uses.
constexpr std::size_t most_motion_steps = 256;

class MotionReader {
 public:
  explicit MotionReader(const Drive& drive) : drive_(drive) {}

  MotionAxis read(const Element& element) {
    element.require({"position", "turn"});
    static_cast<void>(element.text("note"));
    axis_ = {.id = element.id("id"),
             .position = readable(element, "position"),
             .speed = readable(element, "speed"),
             .rpm = formula(element, "rpm"),
             .turn = formula(element, "turn").value_or(Formula("0")),
             .accuracy = formula(element, "accuracy"),
             .moving = formula(element, "moving"),
             .reached = formula(element, "reached"),
             .at_speed = formula(element, "at-speed"),
             .limit = formula(element, "limit"),
             .unstated = element.flags<Unstated>("unstated"),
             .needs = element.flags<Equipment>("needs"),
             .prepare = steps(element.child("prepare")),
             .origin = element.origin()};
    UniqueNames ids;
    const std::vector<Element> ways =
        element.children({"relative", "absolute", "run", "change", "stop", "clear", "place"});
    for (const Element& way : ways) {
      axis_.ways.push_back(read_way(way));
      ids.add(way, "id", axis_.ways.back().id);
    }
    for (std::size_t i = 0; i < ways.size(); ++i) check_during(ways[i], axis_.ways[i]);
    for (const Element& script : element.children("case")) {
      axis_.cases.push_back(read_case(script));
      ids.add(script, "id", axis_.cases.back().id);
    }
    return std::move(axis_);
  }

 private:
  [[nodiscard]] std::string readable(const Element& element, Element::Name name) const {
    if (!element.has(name)) return {};
    const std::string text = element.text(name);
    const Register* reg = drive_.find_register(text);
    if (reg != nullptr && reg->type == Type::float32 && std::string_view(name) == "position") {
      element.fault(name, "position: it must be a whole number of counts, and is a float32");
    }
    if (reg != nullptr && reg->is_number() && reg->readable()) return reg->name;
    element.fault(name, fmt::format("{}: {} is no number that can be read{}", name, quote(text),
                                    suggestion(text, names_in(drive_.registers))));
    return {};
  }

  void check_names(const Element& element, const Formula& checked) const {
    for (const Reference& name : checked.references()) {
      if (remembered_.contains(name.name) || drive_.constants.contains(name.name) ||
          contains(motion_variables, name.name)) {
        continue;
      }
      const Register* reg = drive_.find_register(name.name);
      if (reg == nullptr) {
        element.fault("nothing is named " + quote(name.name) +
                      suggestion(name.name, names_in(drive_.registers)));
      } else if (!name.member.empty() && reg->find_field(name.member) == nullptr) {
        element.fault(quote(name.name) + " has no field " + quote(name.member));
      }
    }
  }

  [[nodiscard]] std::optional<Formula> formula(const Element& element, Element::Name name) const {
    std::optional<Formula> found = element.formula(name);
    if (found) check_names(element, *found);
    return found;
  }

  Step step(const Element& element) {
    Step plain = read_step(element);
    if (const auto* send = std::get_if<SendStep>(&plain.what)) {
      try {
        fill_formulas(send->means, [&](const Formula& each) {
          check_names(element, each);
          return "";
        });
      } catch (const InputError& error) {
        element.fault("means", error.what());
      }
    }
    if (const Formula* own = plain.formula()) check_names(element, *own);
    if (const auto* remember = std::get_if<RememberStep>(&plain.what))
      remembered_.insert(remember->name);
    return plain;
  }

  std::vector<Step> steps(const std::optional<Element>& list) {
    std::vector<Step> found;
    if (!list) return found;
    for (const Element& child : list->children({"send", "wait", "remember", "require", "expect"})) {
      found.push_back(step(child));
    }
    check_length(*list, found.size());
    return found;
  }

  static void check_length(const Element& list, std::size_t size) {
    if (size <= most_motion_steps) return;
    list.fault(fmt::format("<{}> may have {} steps at most", list.tag(), most_motion_steps));
  }

  [[nodiscard]] Promise promise(const Element& element) const {
    return {formula(element, "speed"), formula(element, "accel"), formula(element, "decel"),
            element.word<Braking>("braking").value_or(Braking::ramp)};
  }

  Way read_way(const Element& element) {
    static_cast<void>(element.text("note"));
    Way way{.kind = *from_word<Way::Kind>(element.tag()),
            .id = element.has("id") ? element.id("id") : element.tag(),
            .title = element.text("title"),
            .promise = promise(element),
            .during = element.list("during"),
            .prepare = steps(element.child("prepare")),
            .steps = steps(element),
            .origin = element.origin()};
    if (way.steps.empty()) element.fault("<" + element.tag() + "> needs a <send>");
    return way;
  }

  void check_during(const Element& element, Way& way) const {
    const bool interrupts = way.kind == Way::Kind::stop || way.kind == Way::Kind::change;
    if (!interrupts && !way.during.empty()) {
      element.fault("during", "only a <stop> and a <change> have 'during'");
    }
    if (interrupts && way.during.empty()) {
      const Way* run = axis_.first(Way::Kind::run);
      way.during.push_back(run != nullptr ? run->id : "run");
    }
    for (const std::string& id : way.during) {
      const Way* start = axis_.find(id);
      if (start != nullptr && start->starts()) continue;
      element.fault("the axis has no <relative>, <absolute> or <run> with the id " + quote(id));
    }
  }

  void read_use(const Element& element, std::vector<MotionStep>& script) const {
    element.require({"way"});
    using Setting = std::pair<const char*, const char*>;
    for (const auto& [attribute, variable] :
         {Setting{"distance", "MoveDistance"}, Setting{"target", "MoveTarget"},
          Setting{"speed", "MoveSpeed"}, Setting{"accel", "MoveAccel"},
          Setting{"decel", "MoveDecel"}}) {
      if (const std::optional<Formula> value = formula(element, attribute)) {
        script.emplace_back(Step{RememberStep{variable, *value}, element.origin()});
      }
    }
    if (const Way* way = axis_.find(element.text("way"))) {
      script.emplace_back(UseWay{static_cast<std::size_t>(way - axis_.ways.data())});
    } else if (element.has("way")) {
      element.fault("way", "the axis has no way with the id " + quote(element.text("way")));
    }
  }

  Leg read_leg(const Element& element, Leg::Kind kind) {
    Leg leg{.kind = kind};
    if (kind == Leg::Kind::rests) {
      leg.time = formula(element, "time");
      return leg;
    }
    leg.promise = promise(element);
    leg.after = formula(element, "after");
    leg.flags = element.boolean("flags").value_or(false);
    if (kind == Leg::Kind::runs) leg.direction = formula(element, "direction");
    if (kind != Leg::Kind::moves) return leg;
    element.require({"to"});
    leg.to = formula(element, "to");
    leg.time = formula(element, "time");
    leg.margin = formula(element, "margin");
    leg.gentler = element.is("ramps", "gentler");
    leg.during = steps(element);
    return leg;
  }

  MotionCase read_case(const Element& element) {
    element.require({"id", "title"});
    static_cast<void>(element.text("note"));
    MotionCase script{.id = element.id("id"),
                      .title = element.text("title"),
                      .needs = element.flags<Equipment>("needs"),
                      .unstated = element.boolean("unstated").value_or(false),
                      .origin = element.origin()};
    constexpr std::array<std::string_view, 4> legs{"moves", "runs", "stops", "rests"};
    for (const Element& child : element.children({"send", "wait", "remember", "require", "expect",
                                                  "use", "moves", "runs", "stops", "rests"})) {
      const auto leg = std::ranges::find(legs, child.tag());
      if (leg != legs.end()) {
        script.steps.emplace_back(read_leg(child, static_cast<Leg::Kind>(leg - legs.begin())));
      } else if (child.tag() == "use") {
        read_use(child, script.steps);
      } else {
        script.steps.emplace_back(step(child));
      }
    }
    check_length(element, script.steps.size());
    return script;
  }

  const Drive& drive_;
  MotionAxis axis_;
  std::set<std::string> remembered_;
};

Statement read_statement(const Element& element) {
  element.require({"text"});
  const bool unobservable = element.has("unobservable");
  const bool untested = element.has("untested");
  Statement statement{.text = element.text("text"),
                      .cases = element.list("cases"),
                      .reason = element.text(unobservable ? "unobservable" : "untested"),
                      .unobservable = unobservable,
                      .origin = element.origin()};
  if (statement.cases.empty() == statement.reason.empty() || (unobservable && untested)) {
    element.fault("<statement> needs one of 'cases', 'untested' and 'unobservable'");
  }
  return statement;
}

}  // namespace

void read_motion(Loading& loading) {
  if (const std::optional<Element> root = loading.root.child("motion")) {
    Motion motion;
    UniqueNames ids;
    for (const Element& axis : root->children("axis")) {
      motion.axes.push_back(MotionReader(loading.drive).read(axis));
      ids.add(axis, "id", axis.has("id") ? axis.id("id") : "(none)");
    }
    loading.drive.motion = std::make_shared<const Motion>(std::move(motion));
  }
  if (const std::optional<Element> root = loading.root.child("statements")) {
    std::vector<Statement> statements;
    for (const Element& element : root->children("statement")) {
      statements.push_back(read_statement(element));
    }
    loading.drive.statements =
        std::make_shared<const std::vector<Statement>>(std::move(statements));
  }
}

}  // namespace drivecheck::spec
