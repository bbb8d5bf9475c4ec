#include "conformance/session/rollback.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "codecs/spec/meaning.hpp"
#include "codecs/support/lists.hpp"
#include "codecs/support/text.hpp"
#include "conformance/session/confirmed_reads.hpp"
#include "conformance/session/steps.hpp"

namespace drivecheck::runner {
namespace {

constexpr int restore_attempts = 3;
constexpr Duration longest_stop = std::chrono::seconds(30);

}  // namespace

bool is_the_stop(const spec::Drive& drive, std::span<const spec::Step> steps) {
  return std::ranges::equal(steps, drive.safety.stop, [](const auto& one, const auto& other) {
    const auto* first = std::get_if<spec::SendStep>(&one.what);
    const auto* second = std::get_if<spec::SendStep>(&other.what);
    return first != nullptr && second != nullptr && first->means == second->means;
  });
}

bool is_needless(Client& client, const Changes& changes, std::span<const spec::Step> steps) {
  Bus& bus = client.bus();
  const std::optional<spec::Formula>& moving = bus.drive().safety.moving;
  return changes.stopped && moving && is_the_stop(bus.drive(), steps) &&
         std::ranges::any_of(bus.gate().guarding_registers(),
                             &spec::Register::stored_at_each_write) &&
         read_formula(client, *moving) == 0;
}

Restoration Rollback::run() {
  const bool stopping = changes_.due.stop;
  if (stopping) stop();
  if (changes_.due.broadcast_stop) stop_others();
  const bool differed = put_back_all();
  const bool saving =
      changes_.due.save || ((changes_.due.reset || (last_ && changes_.saved)) && differed);
  if (saving && cause(spec::Effect::save)) put_back_all();
  // One lost reply may have sent the search on to settings that the link does not tell apart.
  if (misplaced()) client_.locator().try_home();
  if (misplaced() && cause(spec::Effect::restart)) put_back_all();
  if (misplaced())
    failures_.emplace_back("the drive keeps its new link settings until it is switched off and on");
  if ((stopping || touched_motion_) && is_moving().value_or(false)) {
    // So that no later attempt lets it go again.
    changes_.was_moving = true;
    changes_.stopped = false;
    stop();
    failures_.emplace_back(
        "the motor turned after the values were restored, and was stopped again");
  }
  changes_.due = {.stop = stop_failed_};
  if (saving && !saved_) changes_.unsaved = true;
  if (saved_) changes_.unsaved = false;
  return {failures_.empty(), join(failures_, "; ")};
}

bool Rollback::misplaced() const {
  return !client_.locator().places().empty() && bus_.contact() != client_.locator().places()[0];
}

std::optional<bool> Rollback::is_moving() {
  if (!safety_.moving) return false;
  int at_rest = 0;
  for (int attempt = 0; attempt < 2 * restore_attempts; ++attempt) {
    const std::optional<spec::Real> value = read_formula(client_, *safety_.moving);
    if (!value) continue;
    if (*value != 0) return true;
    if (!last_ || ++at_rest == 2) return false;
  }
  return std::nullopt;
}

// One step that fails must not keep the others from being sent.
bool Rollback::run_each(const std::vector<spec::Step>& steps) {
  if (!last_ && is_needless(client_, changes_, steps)) return true;
  const Gate::InPhase stopping(bus_.gate(), Gate::Phase::stopping);
  const StepsResult result = run_steps(client_, steps);
  changes_.stopped =
      result.status == StepsResult::Status::passed && is_the_stop(bus_.drive(), steps);
  if (result.status == StepsResult::Status::passed) return true;
  for (const spec::Step& step : steps) {
    const bool sends = std::holds_alternative<spec::SendStep>(step.what);
    if (sends && step.origin.line > result.origin.line) run_steps(client_, {&step, 1});
  }
  return false;
}

void Rollback::stop() {
  for (const spec::Register* reg : bus_.gate().guarding_registers()) changes_.touch(reg->name);
  bool acknowledged = run_each(safety_.stop);
  for (int attempt = 1; attempt < restore_attempts && !acknowledged; ++attempt) {
    bus_.transcript().warn("The stop was not acknowledged, and was sent again.");
    client_.locator().resynchronise();
    acknowledged = run_each(safety_.stop);
  }
  MotionWait wait(client_, longest_stop);
  std::optional<bool> moving = is_moving();
  while (moving == true && wait.pause()) moving = is_moving();
  // Firmware may lack the register that tells, and then the acknowledgement must do.
  const bool unsure = !acknowledged && (!moving || !safety_.moving);
  stop_failed_ = moving == true || unsure;
  if (moving == true) failures_.emplace_back("THE MOTOR DID NOT STOP: switch the drive off");
  if (unsure)
    failures_.emplace_back("the stop was not acknowledged, so THE MOTOR MAY STILL BE TURNING");
}

// Set-points are about to change, so the hold is not given up after one lost frame.
void Rollback::hold() {
  for (int attempt = 0; attempt < restore_attempts; ++attempt) {
    if (run_each(safety_.hold)) return;
  }
}

void Rollback::stop_others() {
  for (spec::Step step : safety_.stop) {
    auto* send = std::get_if<spec::SendStep>(&step.what);
    if (send == nullptr) continue;
    send->broadcast = true;
    send->reply = "none";
    run_steps(client_, {&step, 1});
  }
}

bool Rollback::guards(const spec::Register* reg) const {
  return contains(bus_.gate().guarding_registers(), reg);
}

spec::Action Rollback::action_for(const spec::Register& reg) const {
  const auto request = request_to_write(bus_.codec(), bus_.unit(), reg, originals_.values());
  return request ? spec::action_of(bus_.drive(), *request) : spec::Action{};
}

bool Rollback::reads_back(const spec::Register& reg) {
  const Time start = bus_.now();
  bool differed = false;
  do {
    const auto value = last_ ? read_confirmed(client_, reg) : client_.read_lasting(reg);
    if (value == originals_.find(reg.name)->value) {
      if (differed) bus_.expect_late_writes();
      return true;
    }
    differed |= value.has_value();
  } while (pause_polling(bus_, start, longest_read_back));
  return false;
}

std::optional<spec::Value> Rollback::present(const spec::Register& reg) {
  const LastReads& reads = client_.last_reads();
  const LastReads::Entry* seen = reads.find(reg);
  // If a value that differed is stale, the original is only written once too often.
  const bool will_do = seen != nullptr &&
                       (reads.is_current(*seen) || seen->value != originals_.find(reg.name)->value);
  return will_do ? seen->value : client_.read_lasting(reg);
}

Rollback::Registers Rollback::differing(bool guarding) {
  std::set<const Original*, std::greater<>> entries;
  for (const std::string& name : changes_.due.registers) {
    if (const Original* known = originals_.find(name)) entries.insert(known);
  }
  Registers known;
  for (const Original* entry : entries) {
    const spec::Register* reg = bus_.drive().find_register(entry->name);
    if (reg == nullptr || guards(reg) != guarding) continue;
    if (entry->value) {
      known.push_back(reg);
    } else {
      changes_.unreadable.insert(entry->name);
    }
  }
  const auto confirmed = read_confirmed(client_, last_ ? known : Registers{});
  Registers found;
  for (std::size_t i = 0; i < known.size(); ++i) {
    const std::string& name = known[i]->name;
    const auto value = last_ ? confirmed[i] : present(*known[i]);
    if (value == originals_.find(name)->value) {
      changes_.left.erase(name);
      changes_.unverified.erase(name);
    } else {
      changes_.unverified.insert(name);
      found.push_back(known[i]);
    }
  }
  return found;
}

// Letting go of the motor is safe only if it stood still before, and all else is as it was then.
bool Rollback::could_start(const spec::Register& reg) {
  const spec::Action action = action_for(reg);
  if (action.effects.has_any(spec::starts_motor)) return true;
  // Among values that start the motor, one that the manual does not explain may do so too.
  const auto starts = [](const spec::NamedValue& named) {
    return named.action.effects.has_any(spec::starts_motor);
  };
  const auto* number = std::get_if<spec::Int>(&*originals_.find(reg.name)->value);
  if (number != nullptr && reg.domain.find(*number) == nullptr &&
      std::ranges::any_of(reg.domain.values, starts)) {
    return true;
  }
  return guards(&reg) && (changes_.was_moving || motion_differs_);
}

void Rollback::put_back(Registers pending) {
  std::erase_if(pending, [&](const spec::Register* reg) {
    if (!could_start(*reg)) return false;
    const auto& held = changes_.left[reg->name] = client_.read_lasting(*reg);
    // A set-point of 0 asks for no motion, and nor does a drive that is left disabled.
    motion_differs_ =
        motion_differs_ || (!guards(reg) && action_for(*reg).effects.has(spec::Effect::move) &&
                            held != spec::Value{spec::Int{0}});
    return true;
  });
  std::ranges::stable_partition(pending, [](const spec::Register* reg) { return !reg->role; });
  // Further passes are for lost replies, and for values that are bounded by others.
  std::string problem;
  for (int pass = 0; pass < restore_attempts && !pending.empty(); ++pass) {
    if (pass > 0)
      bus_.transcript().note("A value was not restored at once, and was written again.");
    std::erase_if(pending, [&](const spec::Register* reg) { return put_back(*reg, problem); });
  }
  for (const spec::Register* reg : pending) {
    motion_differs_ = motion_differs_ || action_for(*reg).classes.has(spec::SafetyClass::motion);
    const std::string text =
        fmt::format("{} could not be set back to {}{}", reg->name,
                    spec::raw_text(*reg, *originals_.find(reg->name)->value),
                    pending.size() == 1 && !problem.empty() ? " (" + problem + ")" : "");
    add_once(failures_, text);
  }
}

bool Rollback::put_back(const spec::Register& reg, std::string& problem) {
  const auto request = request_to_write(bus_.codec(), bus_.unit(), reg, originals_.values());
  if (!request) return false;
  touched_motion_ = touched_motion_ || action_for(reg).classes.has(spec::SafetyClass::motion);
  try {
    problem = client_.ask(*request).problem;
  } catch (const Refused& refused) {
    problem = refused.what();
    return false;
  }
  const bool readable = request_to_read(bus_.codec(), bus_.unit(), reg).has_value();
  if (readable ? !reads_back(reg) : !problem.empty()) return false;
  changes_.restored.insert(reg.name);
  changes_.left.erase(reg.name);
  changes_.unverified.erase(reg.name);
  return true;
}

bool Rollback::put_back_all() {
  Registers others = differing(false);
  const bool any = !others.empty();
  const bool holding =
      changes_.motion && !safety_.hold.empty() &&
      std::ranges::any_of(others, [&](const spec::Register* reg) {
        return action_for(*reg).classes.has(spec::SafetyClass::motion) && !could_start(*reg);
      });
  if (holding && !(changes_.stopped && is_the_stop(bus_.drive(), safety_.hold))) hold();
  put_back(others);
  if (holding) stop();
  // The stop is let go in the reverse of the order that it was applied in.
  // One that is stored at each write stays as it is until the run ends.
  for (const spec::Register* reg : bus_.gate().guarding_registers()) {
    if (!last_ && changes_.stopped && reg->stored_at_each_write && !changes_.due.save)
      changes_.due.registers.erase(reg->name);
  }
  Registers guarding = differing(true);
  std::ranges::sort(guarding, std::greater{}, [&](const auto* reg) {
    return std::ranges::find(bus_.gate().guarding_registers(), reg);
  });
  put_back(guarding);
  return any;
}

bool Rollback::cause(spec::Effect effect) {
  const auto request = request_for(bus_.codec(), bus_.unit(), effect, [&](const auto& reg) {
    return keeps_value(reg) ? read_confirmed(client_, reg) : std::nullopt;
  });
  std::string problem;
  try {
    for (int attempt = 0; request && attempt < restore_attempts; ++attempt) {
      const Outcome outcome = client_.ask(*request);
      problem = outcome.problem;
      if (outcome.ok() || outcome.reply) break;
    }
  } catch (const Refused& refused) {
    problem = refused.what();
  }
  if (!problem.empty())
    failures_.push_back(fmt::format("the {} failed: {}", to_word(effect), problem));
  if (effect == spec::Effect::save) saved_ = problem.empty();
  const spec::Action action = request ? spec::action_of(bus_.drive(), *request) : spec::Action{};
  const bool restarted = problem.empty() && action.effects.has(spec::Effect::restart);
  // A restart forgets the stop, and may start a move of its own.
  if (restarted && changes_.motion) stop();
  return restarted;
}

}  // namespace drivecheck::runner
