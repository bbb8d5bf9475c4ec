#include "conformance/session/restorer.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <thread>

#include "codecs/support/file.hpp"
#include "codecs/support/lists.hpp"
#include "codecs/support/text.hpp"
#include "conformance/session/confirmed_reads.hpp"
#include "conformance/session/rollback.hpp"
#include "conformance/session/steps.hpp"

namespace drivecheck::runner {
namespace {

/// How long the end of a run waits for a port or a drive to come back.
constexpr Duration longest_outage = std::chrono::seconds(10);
constexpr Duration outage_poll = std::chrono::milliseconds(100);

/// The registers that a write to `targets` may change, or that restoring them must write.
std::vector<const spec::Register*> widened(const spec::Codec& codec,
                                           const std::vector<const spec::Register*>& targets) {
  const spec::Drive& drive = codec.drive();
  std::vector<const spec::Register*> all;
  for (const spec::Register* target : targets) {
    if (target->derived) {
      for (const spec::Reference& reference : target->derived->references()) {
        const spec::Register* source = drive.find_register(reference.name);
        if (source != nullptr && source->writable() && source->kind == spec::Kind::setting &&
            target->action.classes.has_all(source->action.classes)) {
          all.push_back(source);
        }
      }
    }
    for (const spec::Register* member : written_with(codec, *target)) {
      all.push_back(&drive.primary(*member));
    }
  }
  return all;
}

}  // namespace

void Restorer::remember(std::span<const spec::Register* const> registers) {
  std::vector<const spec::Register*> unknown;
  std::set<const spec::Register*> seen;
  for (const spec::Register* given : registers) {
    const spec::Register& reg = bus_.drive().primary(*given);
    if (keeps_value(reg) && originals_.find(reg.name) == nullptr && seen.insert(&reg).second)
      unknown.push_back(&reg);
  }
  const auto values = read_confirmed(client_, unknown);
  for (std::size_t i = 0; i < unknown.size(); ++i) {
    const spec::Register& reg = *unknown[i];
    if (!request_to_read(bus_.codec(), bus_.unit(), reg)) {
      originals_.add({reg.name, value_by_role(bus_.drive(), reg, bus_.contact())});
    } else if (values[i]) {
      originals_.add({reg.name, values[i]});
    }
  }
}

void Restorer::insist_on(const spec::Register& reg) const {
  if (options_.best_effort || !keeps_value(reg) || originals_.find(reg.name) != nullptr) return;
  throw Refused("the present value of " + reg.name +
                " cannot be read, so it could not be restored");
}

// A factory value may lie outside the printed range. Writing it where it stands shows, at no risk
// from a refusal, whether it can be put back.
void Restorer::prove_restorable(const std::vector<std::string>& names) {
  for (const std::string& name : names) {
    const spec::Register& reg = *bus_.drive().find_register(name);
    const std::optional<spec::Value> value = original(reg);
    const auto* number = spec::number_in(value);
    if (number == nullptr || !reg.writable() || reg.domain.allows(*number) ||
        (reg.zero_below && *number == 0) || undoing(reg, false).empty())
      continue;
    const bool untried = !odd_originals_.contains(name);
    if (untried) {
      const spec::Request request =
          *request_to_write(bus_.codec(), bus_.unit(), reg, originals_.values());
      // Among values that start the motor, one that the manual does not explain may do so too.
      if (classify(bus_.codec(), bus_.unit(), bus_.codec().encode(request))
              .effects.has_any(spec::starts_motor))
        continue;
      const Gate::InPhase restoring(bus_.gate(), Gate::Phase::restoring);
      changes_.needs |= undoing(reg, false);
      changes_.touch(name);
      odd_originals_[name] = client_.ask(request).ok() && read_confirmed(client_, reg) == value;
    }
    if (odd_originals_[name]) continue;
    const std::string reason =
        fmt::format("{} holds {}, which the drive does not take, so it could not be restored", name,
                    reg.text_of(*number));
    if (untried) throw OddOriginal(reason);
    throw Refused(reason);
  }
}

spec::Classes Restorer::undoing(const spec::Register& reg, bool must) const {
  const std::optional<spec::Request> request =
      request_to_write(bus_.codec(), bus_.unit(), reg, originals_.values());
  const spec::Action action = request ? spec::action_of(bus_.drive(), *request) : spec::Action{};
  if (!request || action.effects.has_any(spec::starts_motor)) return {};
  const spec::Classes needs =
      classify(bus_.codec(), bus_.unit(), bus_.codec().encode(*request)).classes;
  if (!options_.allowed.has_all(needs)) {
    if (!must) return {};
    throw Refused("restoring it needs --allow " + classes_text(needs), needs - options_.allowed);
  }
  return needs;
}

std::vector<std::string> Restorer::remember_settings(bool resets, spec::Classes& needs) {
  std::vector<const spec::Register*> settings;
  for (const spec::Register& reg : bus_.drive().registers) {
    if (is_own_setting(reg) && (resets || request_to_read(bus_.codec(), bus_.unit(), reg)))
      settings.push_back(&reg);
  }
  remember(settings);
  for (const spec::Register* reg : settings) {
    if (resets && !reg->optional) insist_on(*reg);
  }
  std::vector<std::string> names;
  for (const spec::Register& reg : bus_.drive().registers) {
    if (!is_own_setting(reg) || originals_.find(reg.name) == nullptr) continue;
    needs |= undoing(reg, false);
    names.push_back(reg.name);
  }
  return names;
}

void Restorer::prepare(const Hazard& hazard) {
  const bool must = !options_.best_effort;
  const bool moves = hazard.classes.has_any(spec::may_move);
  const bool resets = hazard.effects.has(spec::Effect::factory_reset);
  const bool moves_others = hazard.classes.has(spec::SafetyClass::broadcast) &&
                            hazard.effects.has_any(spec::starts_motor);
  spec::Classes needs = bus_.gate().needs_of(hazard) - hazard.classes;
  needs.remove(spec::SafetyClass::unclassified);
  if (moves) needs |= bus_.gate().stop_classes();
  if (moves && !changes_.motion) {
    changes_.was_moving = bus_.drive().safety.moving &&
                          read_formula(client_, *bus_.drive().safety.moving).value_or(1) != 0;
    const auto guarding = widened(bus_.codec(), bus_.gate().guarding_registers());
    remember(guarding);
    for (const spec::Register* reg : guarding) insist_on(*reg);
  }

  for (const spec::Register* reg : bus_.gate().guarding_registers()) {
    if (moves && originals_.find(reg->name) != nullptr) needs |= undoing(*reg, false);
  }

  std::vector<std::string> names;
  const auto targets = widened(bus_.codec(), hazard.targets);
  remember(targets);
  for (const spec::Register* reg : targets) {
    if (reg->writable()) insist_on(*reg);
    if (originals_.find(reg->name) == nullptr) continue;
    needs |= undoing(*reg, must);
    names.push_back(reg->name);
  }
  const bool saves_changes =
      hazard.effects.has(spec::Effect::save) &&
      std::ranges::any_of(changes_.due.registers,
                          [&](const std::string& name) { return !contains(names, name); });
  // A restart loses what was not saved.
  const bool restarts = hazard.effects.has(spec::Effect::restart);
  if (must && (resets || restarts)) {
    for (std::string& name : remember_settings(resets, needs)) names.push_back(std::move(name));
  }

  if (must && (resets || !restarts)) prove_restorable(names);

  for (const std::string& name : names) changes_.touch(name);
  Changes::Due& due = changes_.due;
  due.stop |= moves;
  due.broadcast_stop |= moves_others;
  // A reset may reach only the memory, and show after the next restart.
  due.save |= saves_changes || (resets && !restarts);
  due.reset |= resets;
  if (hazard.effects.has(spec::Effect::save)) needs |= hazard.classes;
  needs.remove(spec::SafetyClass::broadcast);
  if (moves_others) needs.add(spec::SafetyClass::broadcast);
  changes_.needs |= needs;
  changes_.motion |= moves;
  changes_.broadcast |= moves_others;
  changes_.saved |= owes_save();
}

// Faulty firmware, or an alias that the manual does not mention, lets one write change another
// register. So all are read while they are still as the user left them.
void Restorer::remember_all() {
  if (options_.port.empty() || options_.best_effort || options_.allowed.empty()) return;
  std::vector<const spec::Register*> settings;
  for (const spec::Register& reg : bus_.drive().registers) {
    if (is_own_setting(reg) && request_to_read(bus_.codec(), bus_.unit(), reg))
      settings.push_back(&reg);
  }
  const unsigned unanswered = client_.unanswered();
  remember(settings);
  if (client_.unanswered() > unanswered)
    bus_.transcript().warn("A read for the journal got no reply.");
}

std::map<std::string, spec::Value> Restorer::read_identity() {
  std::vector<const spec::Register*> registers;
  for (const spec::Register& reg : bus_.drive().registers) {
    if (reg.kind == spec::Kind::identity) registers.push_back(&reg);
  }
  const auto values = read_confirmed(client_, registers);
  std::map<std::string, spec::Value> identity;
  for (std::size_t i = 0; i < registers.size(); ++i) {
    if (values[i]) identity.emplace(registers[i]->name, *values[i]);
  }
  return identity;
}

StepsResult Restorer::guard(std::span<const spec::Step> steps,
                            const std::function<StepsResult()>& run) {
  if (is_needless(client_, changes_, steps)) return {};
  StepsResult result = run();
  changes_.stopped =
      result.status == StepsResult::Status::passed && is_the_stop(bus_.drive(), steps);
  return result;
}

void Restorer::note_sent(const Hazard& hazard) {
  if (!hazard.effects.empty() || hazard.classes.has(spec::SafetyClass::unclassified) ||
      std::ranges::find_first_of(hazard.targets, bus_.gate().guarding_registers()) !=
          hazard.targets.end())
    changes_.stopped = false;
}

void Restorer::lock(const std::string& path) {
  if (!lock_) lock_ = std::make_unique<JournalLock>(path);
}

void Restorer::store() {
  if (options_.port.empty()) return;
  const std::vector<Contact>& places = client_.locator().places();
  Journal journal{.drive = bus_.drive().id,
                  .port = stored_.port,
                  .identity = stored_.identity,
                  .needs = changes_.needs,
                  .motion = changes_.motion,
                  .broadcast = changes_.broadcast,
                  .was_moving = changes_.was_moving,
                  .saved = changes_.saved,
                  .contacts = places};
  for (const spec::Question& question : bus_.drive().questions)
    journal.readings[question.id] = question.reading;
  if (journal == stored_ && originals_.all().size() == stored_originals_) return;
  if (path_.empty()) {
    if (originals_.all().empty() && changes_.needs.empty() && !changes_.motion && !changes_.saved &&
        places.size() == 1)
      return;
    const std::string path = state_path(options_.port, places.at(0).unit, "journal");
    lock(path);
    if (::access(path.c_str(), F_OK) == 0) {
      throw Refused("the journal of an earlier run is still at " + path +
                    "; run 'drivecheck restore'");
    }
    journal.port = port_key(options_.port);
    journal.identity = read_identity();
    path_ = path;
  }
  Journal whole = journal;
  whole.originals = originals_.all();
  write_file(path_, to_text(whole), Durability::synced);
  stored_ = std::move(journal);
  stored_originals_ = whole.originals.size();
}

void Restorer::forget() {
  if (!path_.empty()) ::unlink(path_.c_str());
  path_.clear();
  lock_.reset();
  stored_ = {};
  originals_ = {};
  odd_originals_.clear();
  changes_ = {};
  client_.locator().set_places({});
}

Restoration Restorer::resume(Journal found, const std::string& path) {
  path_ = path;
  // The user may know better than the journal how the drive is reached now.
  const bool listed = contains(found.contacts, bus_.contact());
  client_.locator().set_places(listed ? found.contacts : std::vector{bus_.contact()});
  changes_ = {.due = {.stop = found.motion, .broadcast_stop = found.broadcast, .save = found.saved},
              .needs = found.needs,
              .motion = found.motion,
              .broadcast = found.broadcast,
              .was_moving = found.was_moving,
              .saved = found.saved};
  for (Original& entry : std::exchange(found.originals, {})) {
    changes_.touch(entry.name);
    originals_.add(std::move(entry));
  }
  stored_ = std::move(found);
  stored_originals_ = originals_.all().size();
  Restoration result = finish();
  // The file stays, for another try.
  path_.clear();
  forget();
  return result;
}

Restoration Restorer::roll_back(bool last) {
  if (changes_.due.registers.empty() && !changes_.due.stop && !owes_save()) return {};
  const Gate::InPhase restoring(bus_.gate(), Gate::Phase::restoring);
  return Rollback(client_, originals_, changes_, last).run();
}

Restoration Restorer::restore(Trust trust) {
  Changes::Due& due = changes_.due;
  if (trust == Trust::none) {
    due.registers.merge(due.put_back);
    client_.last_reads().clear();
  }
  due.put_back.clear();
  return roll_back(false);
}

void Restorer::note_put_back(const spec::Register& reg) {
  const LastReads::Entry* seen = client_.last_reads().find(reg);
  if (seen == nullptr || !client_.last_reads().is_current(*seen) || original(reg) != seen->value)
    return;
  if (changes_.due.registers.erase(reg.name) != 0) changes_.due.put_back.insert(reg.name);
}

Restoration Restorer::roll_back_persistently() {
  const bool real_time = !bus_.link().traits().virtual_time;
  Time give_up = bus_.now() + longest_outage;
  std::string cause;
  for (int attempt = 0; attempt < 5 && (attempt == 0 || bus_.now() < give_up); ++attempt) {
    try {
      return roll_back(true);
    } catch (const link::Disconnected& error) {
      cause = error.what();
      bool open = bus_.exchange().reopen();
      for (Duration waited{}; !open && waited < longest_outage; waited += outage_poll) {
        if (real_time) std::this_thread::sleep_for(outage_poll);
        open = bus_.exchange().reopen();
      }
      if (!open) break;
      give_up = bus_.now() + longest_outage;
      bus_.transcript().warn("The link came back, and was opened again to stop and restore.");
    } catch (const LinkError& error) {
      cause = error.what();
    } catch (const std::exception& error) {
      cause = error.what();
      break;
    }
  }
  return {false, cause + (changes_.due.stop ? "; THE MOTOR MAY STILL BE TURNING" : "")};
}

Restoration Restorer::finish() {
  Changes::Due& due = changes_.due;
  due.registers = changes_.registers;
  const bool wrote = !due.registers.empty() || !path_.empty();
  for (const Original& entry : originals_.all()) {
    if (wrote && !options_.port.empty() && entry.value) due.registers.insert(entry.name);
  }
  due.save |= changes_.unsaved;
  bus_.exchange().set_ending(true);
  Restoration result = roll_back_persistently();
  bus_.exchange().set_ending(false);

  std::vector<std::string> sentences;
  if (!result.complete) {
    sentences.push_back("Restoration is incomplete: " + result.text + ".");
  } else if (wrote || changes_.motion) {
    sentences = changes_.achievements(bus_.drive(), originals_);
  }
  for (std::string& sentence : changes_.omissions(bus_.drive(), originals_))
    sentences.push_back(std::move(sentence));
  if (result.complete) {
    forget();
  } else if (!path_.empty()) {
    sentences.push_back(
        fmt::format("The original values are in {}; 'drivecheck restore' puts them back.", path_));
  }
  result.text = join(sentences, " ");
  return result;
}

}  // namespace drivecheck::runner
