#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <utility>

#include "codecs/spec/behaviour.hpp"
#include "codecs/spec/load_parts.hpp"
#include "codecs/support/lists.hpp"
#include "codecs/support/text.hpp"

namespace drivecheck::spec {
namespace {

// Routines are copied into their callers, so a small file could otherwise grow without end.
constexpr std::size_t most_actions = 4096;
constexpr std::size_t deepest_actions = 32;

Reference dotted_name(std::string_view text) {
  const std::size_t dot = std::min(text.find('.'), text.size());
  return {std::string(text.substr(0, dot)),
          std::string(text.substr(std::min(dot + 1, text.size())))};
}

class BehaviourReader {
 public:
  explicit BehaviourReader(const Drive& drive) : drive_(drive) {}

  Behaviour read(const Element& root) {
    annotated(root);
    const std::vector<Element> axes = root.children("axis");
    for (const Element& axis : axes) result_.axes.push_back({.name = declare(axis)});
    const std::vector<Element> variables = declare_all(root, "variable", result_.variables);
    const std::vector<Element> defines = declare_all(root, "define", result_.defines);
    const std::vector<Element> watchdogs = declare_all(root, "watchdog", result_.watchdogs);
    for (const Element& routine : root.children("routine")) declare_routine(routine);

    for (std::size_t i = 0; i < axes.size(); ++i) read_axis(axes[i], result_.axes[i]);
    for (const Element& define : defines) define.require({"value"});
    for (const Element& watchdog : watchdogs) watchdog.require({"time"});
    read_values(variables, "value", result_.variables);
    read_values(defines, "value", result_.defines);
    read_values(watchdogs, "time", result_.watchdogs);
    for (const Element& show : root.children("show")) read_show(show);
    for (const Element& rule : root.children("on")) read_rule(rule);
    for (const auto& [name, routine] : routines_) {
      if (!called_.contains(name)) routine.skip();
    }
    return std::move(result_);
  }

 private:
  using Op = Instruction::Op;

  static void annotated(const Element& element) {
    static_cast<void>(element.text("note"));
    static_cast<void>(element.origin());
  }

  /// Runs `look_up`, and records what it throws against the attribute.
  template <typename LookUp>
  static void checked(const Element& element, Element::Name name, LookUp look_up) {
    try {
      look_up();
    } catch (const InputError& error) {
      element.fault(name, fmt::format("{}: {}", name, error.what()));
    }
  }

  std::optional<BoundFormula> formula(const Element& element, Element::Name name) const {
    std::optional<BoundFormula> bound;
    if (const std::optional<Formula> text = element.formula(name)) {
      checked(element, name, [&] { bound = bind_formula(drive_, result_, rule_, *text); });
    }
    return bound;
  }

  std::string declare(const Element& element) {
    annotated(element);
    element.require({"name"});
    std::string name = element.identifier("name");
    const bool taken = drive_.find_register(name) != nullptr || drive_.constants.contains(name);
    if (!name.empty() && (!declared_.insert(lower(name)).second || taken)) {
      element.fault("name", "the name " + quote(name) + " is already in use");
    }
    return name;
  }

  std::vector<Element> declare_all(const Element& root, Element::Name tag,
                                   std::vector<NamedFormula>& list) {
    std::vector<Element> elements = root.children(tag);
    for (const Element& element : elements) list.push_back({.name = declare(element)});
    return elements;
  }

  void declare_routine(const Element& element) {
    annotated(element);
    element.require({"name"});
    if (!routines_.emplace(lower(element.identifier("name")), element).second) {
      element.fault("name", "another routine is named " + quote(element.text("name")));
      element.skip();
    }
  }

  void read_values(const std::vector<Element>& elements, Element::Name name,
                   std::vector<NamedFormula>& list) const {
    for (std::size_t i = 0; i < elements.size(); ++i) list[i].value = formula(elements[i], name);
  }

  void read_axis(const Element& element, AxisSpec& axis) const {
    axis.enabled = formula(element, "enabled");
    axis.paused = formula(element, "paused");
    axis.stops_at_limits = formula(element, "stops-at-limits");
    axis.negative_limit = element.number("negative-limit");
    axis.positive_limit = element.number("positive-limit");
    axis.home = element.range("home", range_of(8, true));
  }

  /// A register or a field, or also a variable.
  Binding place_named(std::string_view text, bool or_variable) const {
    Binding place = bind_name(drive_, result_, nullptr, dotted_name(text));
    if (place.kind == Binding::Kind::reg ? register_in(drive_, place.index).is_number()
                                         : or_variable && place.kind == Binding::Kind::variable) {
      return place;
    }
    throw InputError(quote(text) + " is not a numeric register" +
                     (or_variable ? ", a field or a variable" : " or a field"));
  }

  void read_show(const Element& element) {
    annotated(element);
    element.require({"name", "value"});
    const std::string name = element.text("name");
    const std::optional<BoundFormula> value = formula(element, "value");
    if (name.empty() || !value) return;
    const Reference reference = dotted_name(name);
    if (const Command* command = drive_.find_command(reference.name)) {
      for (std::size_t i = 0; i < command->reply.size(); ++i) {
        const Param& param = command->reply[i];
        if (!param.is_number() || !same_ignoring_case(param.name, reference.member)) continue;
        result_.shown_params.push_back({command->name, i, *value});
        return;
      }
    }
    checked(element, "name", [&] {
      const Binding place = place_named(name, false);
      result_.shown.push_back({place.index, place.field, *value});
    });
  }

  void listen_to_command(Rule& rule, std::string_view name) const {
    const Command* command = drive_.find_command(name);
    if (command == nullptr) {
      throw InputError("no command is named " + quote(name) +
                       suggestion(name, names_in(drive_.commands)));
    }
    rule.commands.push_back(command->name);
    for (const Param& param : command->request) {
      if (!contains(rule.arguments, param.name)) rule.arguments.push_back(param.name);
    }
  }

  void read_trigger(const Element& element, Rule& rule) const {
    using enum Rule::Trigger;
    int triggers = 0;
    const auto has = [&](Element::Name name, Rule::Trigger trigger) {
      if (!element.has(name)) return false;
      ++triggers;
      rule.trigger = trigger;
      return true;
    };
    if (has("write", write)) rule.arguments = {"new", "old"};
    for (const std::string& name : element.list("write")) {
      checked(element, "write", [&] { rule.registers.push_back(place_named(name, false)); });
    }
    has("command", command);
    for (const std::string& name : element.list("command")) {
      checked(element, "command", [&] { listen_to_command(rule, name); });
    }
    if (has("rise", rise)) rule.watched = formula(element, "rise");
    if (has("change", change)) rule.watched = formula(element, "change");
    if (has("event", start)) static_cast<void>(element.is("event", "start"));
    if (triggers != 1) element.fault("<on> needs one of write, command, rise, change and event");
  }

  void read_rule(const Element& element) {
    annotated(element);
    Rule rule;
    read_trigger(element, rule);
    rule_ = &rule;
    rule.condition = formula(element, "if");
    read_actions(element, 0);
    rule_ = nullptr;
    result_.rules.push_back(std::move(rule));
  }

  std::size_t emit(Instruction instruction) {
    rule_->program.push_back(std::move(instruction));
    return rule_->program.size() - 1;
  }

  void land_here(std::size_t jump) { rule_->program[jump].next = rule_->program.size(); }

  void read_actions(const Element& parent, std::size_t depth) {
    std::optional<std::size_t> open_if;
    for (const Element& action : parent.children(
             {"move", "run", "stop", "place", "set", "wait", "if", "else", "while", "call"})) {
      if (++actions_ > most_actions || depth > deepest_actions) {
        throw InputError(drive_.locate(action.origin()),
                         fmt::format("a behaviour may have {} actions, {} levels deep, with its "
                                     "routines written out; does one call itself?",
                                     most_actions, deepest_actions));
      }
      annotated(action);
      const std::string& tag = action.tag();
      const std::optional<std::size_t> previous_if = std::exchange(open_if, std::nullopt);
      if (tag == "if" || tag == "while") {
        action.require({"that"});
        const std::size_t test = emit({.op = Op::jump_unless, .value = formula(action, "that")});
        read_actions(action, depth + 1);
        if (tag == "while") emit({.op = Op::jump, .next = test});
        land_here(test);
        if (tag == "if") open_if = test;
      } else if (tag == "else") {
        const std::size_t over = emit({.op = Op::jump});
        if (previous_if) land_here(*previous_if);
        if (!previous_if) action.fault("<else> must follow an <if>");
        read_actions(action, depth + 1);
        land_here(over);
      } else if (tag == "call") {
        read_call(action, depth);
      } else {
        emit(read_simple(action));
      }
    }
  }

  void read_call(const Element& action, std::size_t depth) {
    action.require({"routine"});
    const std::string name = action.text("routine");
    if (const auto found = routines_.find(lower(name)); found != routines_.end()) {
      called_.insert(found->first);
      read_actions(found->second, depth + 1);
    } else if (!name.empty()) {
      action.fault("routine", "no routine is named " + quote(name));
    }
  }

  Instruction read_simple(const Element& action) const {
    const std::string& tag = action.tag();
    if (tag == "wait") {
      if (!action.has("time") && !action.has("until")) action.fault("<wait> needs time or until");
      return {.op = Op::wait, .value = formula(action, "until"), .time = formula(action, "time")};
    }
    if (tag == "set") {
      action.require({"name", "value"});
      Instruction set{.op = Op::set, .value = formula(action, "value")};
      if (action.has("name")) {
        checked(action, "name", [&] { set.target = place_named(action.text("name"), true); });
      }
      return set;
    }
    const std::size_t axis = axis_of(action);
    if (tag == "stop") return {.op = Op::stop, .axis = axis, .decel = formula(action, "decel")};
    if (tag == "place") {
      action.require({"at"});
      return {.op = Op::place, .axis = axis, .value = formula(action, "at")};
    }
    action.require({"speed"});
    Instruction order{.op = Op::run,
                      .axis = axis,
                      .speed = formula(action, "speed"),
                      .accel = formula(action, "accel"),
                      .decel = formula(action, "decel"),
                      .start_speed = formula(action, "start-speed"),
                      .live = action.boolean("live").value_or(false)};
    if (tag == "move") {
      if (action.has("to") == action.has("by")) action.fault("<move> needs either to or by");
      order.op = action.has("to") ? Op::move_to : Op::move_by;
      order.value = formula(action, action.has("to") ? "to" : "by");
    }
    return order;
  }

  std::size_t axis_of(const Element& action) const {
    const std::string name = action.text("axis");
    if (name.empty() && result_.axes.size() == 1) return 0;
    for (std::size_t i = 0; i < result_.axes.size(); ++i) {
      if (same_ignoring_case(result_.axes[i].name, name)) return i;
    }
    action.fault(name.empty() ? "<" + action.tag() + "> needs an axis"
                              : "no axis is named " + quote(name));
    return 0;
  }

  const Drive& drive_;
  Behaviour result_;
  Rule* rule_ = nullptr;
  std::set<std::string> declared_;
  std::map<std::string, Element> routines_;
  std::set<std::string> called_;
  std::size_t actions_ = 0;
};

}  // namespace

std::shared_ptr<const Behaviour> read_behaviour(const Element& element, const Drive& drive) {
  return std::make_shared<const Behaviour>(BehaviourReader(drive).read(element));
}

}  // namespace drivecheck::spec
