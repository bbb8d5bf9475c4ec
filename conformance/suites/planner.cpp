#include "conformance/suites/planner.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "codecs/protocols/protocol.hpp"
#include "codecs/support/text.hpp"
#include "conformance/policy/rule.hpp"
#include "conformance/suites/values.hpp"

namespace drivecheck::suites {
namespace {

using spec::Effect;

constexpr std::size_t most_reads_around_a_write = 4;

template <typename Entry>
std::vector<Entry> first_middle_last(const std::vector<Entry>& all) {
  if (all.size() <= 3) return all;
  return {all.front(), all[all.size() / 2], all.back()};
}

/// Many protocols answer no command. It is a register that is silent only when it upsets the link.
spec::Action of_command(spec::Action action) {
  action.answered = action.answered || !action.classes.has(spec::SafetyClass::comms);
  return action;
}

spec::Action action_of_any_request(const spec::Command& command) {
  spec::Action action = command.action;
  for (const spec::Param& param : command.request) action |= param.action_of_any_value();
  return of_command(action);
}

void add_names(const spec::Drive& drive, std::string_view text, std::vector<std::string>& names) {
  for (const std::string_view word : split(text, " =+-*/%{}()<>!?:,.")) {
    const spec::Register* reg = drive.find_register(word);
    if (reg != nullptr && reg->name == word) {
      names.push_back(reg->name);
      if (reg->is_composite()) names.insert(names.end(), {reg->low, reg->high});
    }
    const spec::Command* command = drive.find_command(word);
    if (command != nullptr && command->name == word) names.push_back(command->name);
  }
}

}  // namespace

std::vector<std::span<const spec::Register* const>> blocks_of(
    const spec::Codec& codec, std::span<const spec::Register* const> registers) {
  std::vector<std::span<const spec::Register* const>> blocks;
  while (!registers.empty()) {
    const std::size_t most = codec.protocol().longest_read(codec, *registers.front());
    std::size_t words = registers.front()->words();
    std::size_t count = 1;
    for (; count < registers.size(); ++count) {
      const spec::Register& last = *registers[count - 1];
      const spec::Register& next = *registers[count];
      words += next.words();
      if (words > most || last.optional || next.optional || !codec.drive().follows(last, next))
        break;
    }
    blocks.push_back(registers.first(count));
    registers = registers.subspan(count);
  }
  return blocks;
}

spec::Request read_of(const spec::Codec& codec, Unit unit,
                      std::span<const spec::Register* const> block) {
  if (block.size() == 1) return codec.read(unit, *block.front());
  unsigned words = 0;
  for (const spec::Register* reg : block) words += reg->words();
  return codec.read(unit, *block.front(), {.words = static_cast<std::uint16_t>(words)});
}

Bench bench_for(spec::FlagSet<spec::Equipment> needs) {
  Bench bench;
  for (const std::string& word : spec::to_words(needs)) {
    if (const auto item = spec::from_word<Provision>(word)) bench.add(*item);
  }
  // A switch may be any number of turns away.
  if (bench.has_any({Provision::limit_switches, Provision::home_switch})) {
    bench.add(Provision::free_shaft);
  }
  return bench;
}

bool Planner::carries(const std::vector<std::string>& names) const {
  return std::ranges::all_of(names, [this](const std::string& name) {
    if (const spec::Command* command = drive.find_command(name)) return carries(*command);
    const spec::Register& reg = *drive.find_register(name);
    return reg.addressed || can_read(reg) || can_write(reg);
  });
}

std::vector<std::string> names_in(const spec::Drive& drive, std::span<const spec::Step> steps) {
  std::vector<std::string> names;
  for (const spec::Step& step : steps) {
    if (const auto* sent = std::get_if<spec::SendStep>(&step.what))
      add_names(drive, sent->means, names);
    if (const spec::Formula* formula = step.formula()) add_names(drive, formula->text(), names);
  }
  std::sort(names.begin(), names.end());
  names.erase(std::unique(names.begin(), names.end()), names.end());
  return names;
}

bool steers_link(const spec::Register& reg) { return reg.role && reg.role != spec::Role::watchdog; }

Planner::Planner(const spec::Codec& its_codec, Unit its_unit,
                 std::vector<std::uint8_t> its_unknown_codes)
    : codec(its_codec),
      drive(its_codec.drive()),
      unit(its_unit),
      unknown_codes(std::move(its_unknown_codes)) {
  const std::vector<std::string> held = names_in(drive, drive.safety.hold);
  held_by_.insert(held.begin(), held.end());
  choose_probes();
  choose_scratch();
  Registers steady;
  for (const spec::Register& reg : drive.registers) {
    if (is_steady(reg) && can_read(reg) && !reg.is_bounded()) steady.push_back(&reg);
  }
  map_is_short_ = blocks_of(codec, steady).size() <= most_reads_around_a_write;
  steady_ = std::make_shared<const Registers>(std::move(steady));
}

Case& Planner::add(std::string_view name, std::string rule, std::string source) {
  std::string id(name);
  if (const spec::Framing framing = codec.dialect().framing;
      framing != drive.line.framings.front()) {
    id.insert(id.find('/') + 1, std::string(to_word(framing)) + "/");
  }
  cases_.push_back({.id = std::move(id), .rule = std::move(rule), .source = std::move(source)});
  return cases_.back();
}

Case& Planner::add(std::string_view name, std::vector<Send> stimuli) {
  Case& added = add(name, stimuli.front().answers.rule, stimuli.front().answers.source);
  for (Send& stimulus : stimuli) {
    added.steps.emplace_back(std::move(stimulus));
    added.steps.emplace_back(Probe{});
  }
  return added;
}

Case& Planner::add(std::string_view suite, const spec::Register& reg, std::string_view clause,
                   std::string rule) {
  Case& added = add(fmt::format("{}/{}/{}", suite, reg.name, clause), std::move(rule),
                    drive.cite(reg.origin));
  added.family = clause;
  added.subjects = {reg.name};
  if (reg.is_composite()) added.subjects = {reg.name, reg.low, reg.high};
  const spec::Command* carrier = clause == "read" ? drive.getter(reg) : drive.setter(reg);
  if (carrier != nullptr) added.subjects.push_back(carrier->name);
  return added;
}

Case& Planner::add(std::string_view suite, const spec::Command& command, std::string_view clause,
                   std::string rule) {
  Case& added = add(fmt::format("{}/command/{}/{}", suite, command.name, clause), std::move(rule),
                    drive.cite(command.origin));
  added.family = fmt::format("command/{}", clause);
  added.subjects = {command.name};
  return added;
}

Send Planner::send(std::string what, Bytes frame) const {
  spec::Decoded<spec::Request> decoded = codec.decode_request(frame);
  Send stimulus{.what = std::move(what), .bytes = std::move(frame)};
  stimulus.answers = spec::answers_to(codec, unit, decoded);
  stimulus.valid = decoded.violations.empty();
  stimulus.request = std::move(decoded.message);
  stimulus.records = stimulus.what;
  return stimulus;
}

Send Planner::send(std::string what, const spec::Request& request) const {
  return send(std::move(what), codec.encode(request));
}

bool Planner::is_other_unit(unsigned number) const {
  const Unit other{static_cast<std::uint8_t>(number)};
  return number <= 0xFF && other != unit && !drive.line.is_broadcast(other) &&
         !drive.family.broadcast.contains(other) && codec.protocol().reaches(drive, other);
}

std::array<Unit, 2> Planner::far_units() const {
  const auto from = [&](unsigned number) {
    for (unsigned step = 0; step < 0x100 && !is_other_unit(number); ++step)
      number = (number + 0xFF) % 0x100;
    return number;
  };
  const unsigned first = from(181);
  const unsigned second = from(214) == first ? from(first - 1) : from(214);
  return {Unit{static_cast<std::uint8_t>(first)}, Unit{static_cast<std::uint8_t>(second)}};
}

std::string Planner::protocol_source(std::string_view serial_section) const {
  return codec.protocol().source(drive, serial_section);
}

ReadAll Planner::surroundings(const spec::Register& reg) const {
  if (map_is_short_) return whole_map();
  Registers near;
  const auto index = static_cast<std::size_t>(&reg - drive.registers.data());
  const bool in_one = codec.protocol().longest_read(codec, reg) > reg.words();
  for (const std::size_t at : {index - 1, index, index + 1}) {
    if (at >= drive.registers.size() || (at == index && !in_one)) continue;
    const spec::Register& other = drive.registers[at];
    if (is_steady(other) && can_read(other)) near.push_back(&other);
  }
  return {std::make_shared<const Registers>(std::move(near))};
}

spec::Action Planner::action(const spec::Register& reg, const spec::Value& value) const {
  const spec::Action done = spec::action_of(drive, codec.write(unit, reg, value));
  return reg.addressed ? done : of_command(done);
}

Risk Planner::risk_of(const spec::Action& done, const spec::Register* stored) const {
  if (done.effects.has_any({Effect::save, Effect::restart, Effect::factory_reset}) ||
      !done.answered || !done.limit.empty()) {
    return Risk::disrupts;
  }
  if (done.effects.has(Effect::enable)) return Risk::moves;
  if (done.effects.has(Effect::move)) {
    // An order that is not a setting cannot be taken back before the hold ends.
    const bool holdable =
        stored != nullptr && stored->kind == spec::Kind::setting && !drive.safety.hold.empty() &&
        !held_by_.contains(drive.primary(*stored).name) && !held_by_.contains(stored->name);
    return holdable ? Risk::held : Risk::moves;
  }
  return done.classes.has(spec::SafetyClass::motion) ? Risk::held : Risk::none;
}

Risk Planner::risk(const spec::Register& reg, const spec::Value& value) const {
  const auto* number = std::get_if<spec::Int>(&value);
  const spec::Domain& domain = drive.primary(reg).domain;
  // A value that the manual allows but does not describe may do what any described one does.
  const bool undescribed =
      number != nullptr && !domain.values.empty() && domain.find(*number) == nullptr;
  return undescribed ? worst_risk(reg) : risk_of(action(reg, value), &reg);
}

Risk Planner::risk(const spec::Request& request) const {
  const spec::Action done = spec::action_of(drive, request);
  return risk_of(request.command == nullptr ? done : of_command(done), nullptr);
}

spec::Action Planner::worst_action(const spec::Register& reg) const {
  spec::Action worst = action(reg, reg.typical());
  worst |= reg.action_of_any_value();
  worst |= drive.primary(reg).action_of_any_value();
  return worst;
}

Risk Planner::worst_risk(const spec::Register& reg) const {
  return risk_of(worst_action(reg), &reg);
}

Risk Planner::worst_risk(const spec::Command& command) const {
  return command.relays ? Risk::disrupts : risk_of(action_of_any_request(command), nullptr);
}

Pick Planner::small_change(const spec::Register& reg) const {
  Pick pick{.kind = Pick::Kind::another};
  const auto acts = [&](const spec::Value& value) { return risk(reg, value) > Risk::held; };
  if (reg.fields.empty()) {
    pick.candidates = values_near_typical(reg);
    std::erase_if(pick.candidates, acts);
    return pick;
  }
  // A field with no side effect, if there is one.
  Pick best{.kind = Pick::Kind::another};
  for (const spec::Field& field : reg.fields) {
    if (field.mode != spec::FieldMode::plain) continue;
    pick = {.kind = Pick::Kind::another, .candidates = field_values(field), .field = &field};
    std::erase_if(pick.candidates, [&](const spec::Value& part) {
      return acts(with_field(reg, reg.typical(), field, part));
    });
    if (pick.candidates.size() < 2) continue;
    if (field.action.effects.empty()) return pick;
    if (best.field == nullptr) best = pick;
  }
  return best;
}

bool Planner::is_plain_setting(const spec::Register& reg) const {
  if (!is_steady(reg) || reg.kind != spec::Kind::setting || !can_read(reg) || !can_write(reg)) {
    return false;
  }
  if (reg.is_bounded() || drive.primary(reg).role || held_by_.contains(drive.primary(reg).name))
    return false;
  const Pick change = small_change(reg);
  return !change.candidates.empty() && action(reg, reg.typical()).effects.empty() &&
         (change.field == nullptr || change.field->action.effects.empty());
}

bool Planner::may_share(const spec::Register& reg) const {
  const spec::Register& primary = drive.primary(reg);
  const spec::Action worst = worst_action(reg);
  const spec::Classes harmless{spec::SafetyClass::write, spec::SafetyClass::motion,
                               spec::SafetyClass::power};
  return reg.kind == spec::Kind::setting && is_steady(reg) && can_read(reg) && !primary.role &&
         !reg.optional && !held_by_.contains(primary.name) && !held_by_.contains(reg.name) &&
         harmless.has_all(worst.classes) && worst_risk(reg) <= Risk::held &&
         spec::FlagSet{Effect::move}.has_all(worst.effects);
}

void Planner::hold_for(const spec::Register& reg, Steps& steps) const {
  const bool held = std::ranges::any_of(steps, [](const Step& step) { return step.is<Hold>(); });
  if (held) return;
  const spec::Action worst = worst_action(reg);
  if (worst.classes.has(spec::SafetyClass::motion) || worst.effects.has(Effect::move)) {
    steps.insert(steps.begin(), Hold{});
  }
}

std::optional<spec::Request> Planner::request_with(Effect effect) const {
  std::optional<spec::Request> found;
  const spec::FlagSet<Effect> alone{effect};
  const auto consider = [&](spec::Request request) {
    const spec::FlagSet<Effect> effects = spec::action_of(drive, request).effects;
    const bool resets = effect != Effect::factory_reset && effects.has(Effect::factory_reset);
    if (!effects.has(effect) || resets) return;
    if (!found || (effects == alone && spec::action_of(drive, *found).effects != alone)) {
      found = std::move(request);
    }
  };
  for (const spec::Command& command : drive.commands) {
    if (carries(command)) consider(typical_use(command));
  }
  for (const spec::Register& reg : drive.registers) {
    if (!reg.addressed || !reg.writable() || !worst_action(reg).effects.has(effect)) continue;
    for (const spec::Value& value : trigger_values(reg)) consider(codec.write(unit, reg, value));
  }
  return found;
}

void Planner::choose_probes() {
  std::vector<const spec::Register*> readable;
  for (const spec::Register& reg : drive.registers) {
    if (!can_read(reg) || reg.optional || reg.kind == spec::Kind::reserved) continue;
    if (reg.addressed || !drive.getter(reg)->check_ignored) readable.push_back(&reg);
  }
  const auto unsuited = [](const spec::Register* reg) { return !is_steady(*reg) || reg->role; };
  if (!std::ranges::all_of(readable, unsuited)) std::erase_if(readable, unsuited);
  for (const spec::Register* reg : first_middle_last(readable)) {
    probes_.push_back(codec.read(unit, *reg));
  }
  for (const spec::Command& command : drive.commands) {
    if (probes_.empty() && carries(command) && command.action.classes.empty()) {
      probes_.push_back(typical_use(command));
    }
  }
}

void Planner::choose_scratch() {
  const spec::Classes ordinary{spec::SafetyClass::write};
  // Ordinary one-word parameters if there are any, so that `--allow write` runs the most cases.
  for (const int strictness : {4, 3, 2, 1, 0}) {
    for (const spec::Register& reg : drive.registers) {
      if (!reg.is_number() || !reg.fields.empty() || reg.optional || !reg.together.empty() ||
          !is_plain_setting(reg) || worst_risk(reg) != Risk::none ||
          small_change(reg).candidates.size() < 2) {
        continue;
      }
      const std::array merits{worst_action(reg).classes == ordinary, !holds_bits(reg.space),
                              policy::takes_any_value(drive, reg),
                              !reg.addressed || (reg.words() == 1 && !reg.write_function)};
      if (std::ranges::find(merits, false) - merits.begin() >= strictness) scratch_.push_back(&reg);
    }
    if (!scratch_.empty()) break;
  }
  scratch_ = first_middle_last(scratch_);
}

}  // namespace drivecheck::suites
