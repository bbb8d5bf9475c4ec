#include "conformance/session/locator.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "codecs/protocols/protocol.hpp"
#include "codecs/support/lists.hpp"
#include "conformance/session/hazard.hpp"
#include "conformance/session/restore_plan.hpp"

namespace drivecheck::runner {
namespace {

constexpr Duration longest_restart = std::chrono::seconds(15);
constexpr Duration restart_poll = std::chrono::milliseconds(250);
constexpr Duration longest_leftover = std::chrono::milliseconds(500);
constexpr std::size_t probe_count = 3;

/// Whether `request` gives a link setting a value whose meaning the manual states.
bool is_foreseeable(const spec::Drive& drive, const spec::Request& request,
                    const spec::Register& reg) {
  if (!reg.role || reg.role == spec::Role::watchdog) return true;
  return std::ranges::any_of(request.slots, [&](const spec::Slot& slot) {
    return slot.reg != nullptr && &drive.primary(*slot.reg) == &reg && slot.value &&
           !slot.partial() && !reg.objection(*slot.value);
  });
}

int probe_rank(const spec::Register& reg) {
  const bool fixed = reg.kind == spec::Kind::identity || reg.kind == spec::Kind::constant;
  const bool doubtful =
      reg.optional || reg.kind == spec::Kind::reserved || reg.kind == spec::Kind::trigger;
  return (doubtful ? 4 : 0) + (reg.words() > 1 ? 2 : 0) + (fixed ? 0 : 1);
}

/// In some protocols the reply that reports a 0 equals its request.
bool may_look_like_echo(const spec::Codec& codec, const spec::Request& request,
                        const spec::Register& reg) {
  return reg.bounds().contains(0) && codec.decode_reply(codec.encode(request), request).ok();
}

}  // namespace

std::vector<spec::Request> Locator::probes(Unit address) const {
  std::vector<spec::Request> requests;
  std::size_t seen = 0;
  constexpr int ranks = 8;
  for (int rank = 0; rank < 2 * ranks; ++rank) {
    for (const spec::Register& reg : bus_.drive().registers) {
      if (probe_rank(reg) != rank % ranks || !reg.readable()) continue;
      const std::optional<spec::Request> request = request_to_read(bus_.codec(), address, reg);
      if (!request || !is_query(*request)) continue;
      if (may_look_like_echo(bus_.codec(), *request, reg) != (rank >= ranks)) continue;
      if (++seen > left_out_) requests.push_back(*request);
      if (requests.size() == probe_count) return requests;
    }
  }
  for (const spec::Command& command : bus_.drive().commands) {
    const bool usable =
        command.action.classes.empty() && command.request.empty() && bus_.codec().carries(command);
    if (usable && requests.empty()) requests.push_back(bus_.codec().command(address, command));
  }
  // An error reply shows as well as any other that a drive is there.
  const std::optional<spec::Request> any = bus_.codec().protocol().any_read(bus_.codec(), address);
  if (requests.empty() && any) requests.push_back(*any);
  if (requests.empty())
    throw InputError("the spec has no command of class 'read' to find the drive with");
  return requests;
}

spec::Request Locator::probe_request(Unit address) const {
  const std::vector<spec::Request> requests = probes(address);
  return requests[choice_ % requests.size()];
}

Locator::Heard Locator::probe(Unit address, Await await) {
  const spec::Request request = probe_request(address);
  const Response result =
      bus_.send({.bytes = bus_.codec().encode(request), .await = await, .await_late = false});
  setback_ = result.setback;
  if (result.silent()) return setback_ == Setback::none ? Heard::nothing : Heard::noise;
  const ByteView frame = *result.reply();
  const auto decoded = bus_.codec().decode_reply(frame, request);
  // Faulty firmware is still a drive, and its faults are for the suites to report.
  const std::array signs{decoded.message.unit == address,
                         bus_.codec().implied_request(frame).function == request.function,
                         !bus_.codec().framing_fault(frame)};
  if (!decoded.ok() && std::ranges::count(signs, true) < 2) return Heard::noise;
  silences_ = 0;
  if (!decoded.ok()) return Heard::garbled;
  return decoded.message.error ? Heard::error : Heard::reply;
}

bool Locator::try_contact(const Contact& there, Heard least) {
  const Contact before = bus_.contact();
  bus_.go_to(there);
  if (probe(bus_.unit()) >= least) return true;
  bus_.go_to(before);
  return false;
}

bool Locator::locate(Heard least) {
  const Contact here = bus_.contact();
  if (probe(bus_.unit()) >= least) return true;
  const std::vector<Contact> latest_first(places_.rbegin(), places_.rend());
  const bool found = std::ranges::any_of(latest_first, [&](const Contact& there) {
    return there != here && try_contact(there, least);
  });
  // It may only have woken up meanwhile, on a link where the rate makes no difference.
  if (found && bus_.unit() == here.unit) try_contact(here, least);
  return found;
}

void Locator::resynchronise() {
  for (std::size_t attempt = 0; attempt < probe_count || bus_.now() < deaf_until_;
       ++attempt, ++choice_) {
    bus_.exchange().settle();
    if (locate(Heard::garbled)) return;
  }
  throw LinkError(
      fmt::format("unit {} has stopped answering; check its power and wiring, and switch it off "
                  "and on if it hangs",
                  to_byte(bus_.unit())));
}

void Locator::find_drive() {
  if (is_any_broadcast(bus_.drive(), bus_.unit())) {
    throw InputError(fmt::format("{} is a broadcast address; give the drive's own with --unit",
                                 to_byte(bus_.unit())));
  }
  Heard best = Heard::nothing;
  for (std::size_t attempt = 0; attempt < probe_count; ++attempt, ++choice_) {
    best = std::max(best, probe(bus_.unit()));
    if (best < Heard::garbled) continue;
    if (attempt > 0)
      bus_.transcript().warn("The first request got no usable reply; a later one did.");
    if (best != Heard::error || replace_refused_probe() || setback_ == Setback::none) return;
    break;
  }
  throw LinkError(no_answer(best));
}

std::string Locator::no_answer(Heard best) const {
  if (setback_ == Setback::busy) {
    return fmt::format(
        "unit {} says that it is busy, whatever it is asked; let it finish, or switch it off and "
        "on",
        to_byte(bus_.unit()));
  }
  if (setback_ == Setback::damaged) {
    return "every reply is damaged on the line; check the wiring, and the baud rate and parity of "
           "the port or the gateway";
  }
  const link::LineSettings& line = bus_.link().line();
  const bool can = link::in_packets(bus_.codec().format());
  std::string text = fmt::format("no answer from unit {} on {}", to_byte(bus_.unit()),
                                 options_.port.empty() ? "the simulator" : options_.port);
  if (!can) text += " at " + line.text();
  if (best == Heard::noise) text += ", though bytes came that are not frames";
  if (bus_.exchange().echoes()) text += "; only the adapter's echo came back";
  if (bus_.exchange().heard_late()) text += "; replies came after the timeout, so raise --timeout";
  if (!can && !bus_.link().traits().configurable) {
    return text +
           ". Check the power, the wiring, --unit, and the gateway's serial settings and mode: "
           "use tcp:// if it passes RTU frames on as they are, and modbus-tcp:// if not";
  }
  return text + (can ? ". Check the power, the wiring and termination, --unit, "
                       "--can-bitrate and --can-extended"
                     : ". Check the power, the wiring (A and B may be swapped), --unit, "
                       "--baud and --parity; 'drivecheck scan' tries them all");
}

void Locator::seek(const std::vector<Contact>& contacts, bool may_be_deaf) {
  // The reply to the last request of the run that was cut off may still be on its way.
  bus_.wait(std::min(bus_.exchange().pace().timeout(), longest_leftover));
  places_ = contacts;
  const bool elsewhere = std::ranges::count(contacts, bus_.contact()) < std::ssize(contacts);
  const Time give_up = bus_.now() + (may_be_deaf ? longest_restart : Duration{});
  bool found = elsewhere && locate(Heard::garbled);
  while (!found && bus_.now() < give_up) found = locate(Heard::garbled);
  places_.clear();
  if (!found) find_drive();
}

void Locator::count(const Transmission& sent, const Response& response) {
  if (!response.silent()) {
    silences_ = 0;
  } else if (sent.await == Await::reply) {
    ++silences_;
  }
}

void Locator::mark_home() {
  if (places_.empty()) places_ = {bus_.contact()};
}

void Locator::try_home() {
  if (!places_.empty() && places_.front().unit == bus_.unit())
    try_contact(Contact(places_.front()), Heard::reply);
}

// It takes a normal reply to confirm a change of mode, so a read that this firmware lacks will not
// do as the probe.
bool Locator::replace_refused_probe() {
  const std::size_t refused = std::exchange(choice_, 0);
  for (std::size_t next = 1; next <= probe_count; ++next) {
    left_out_ = refused + next;
    if (probe(bus_.unit()) == Heard::reply) return true;
  }
  left_out_ = 0;
  choice_ = refused;
  return false;
}

void Locator::admit(const Contact& there) {
  if (contains(places_, there)) return;
  const Contact here = bus_.contact();
  if (!bus_.codec().protocol().reaches(bus_.drive(), there.unit)) {
    throw Refused(fmt::format("no frame could follow the drive to unit {}", to_byte(there.unit)));
  }
  if (there.line != here.line && !options_.best_effort) {
    if (!bus_.link().traits().configurable) {
      throw Refused("the gateway keeps its own line settings, so it could not follow the drive");
    }
    try {
      bus_.use_line(there.line);
    } catch (const LinkError& error) {
      bus_.use_line(here.line);
      throw Refused(std::string("the port could not follow the drive: ") + error.what());
    }
    bus_.use_line(here.line);
  }
  const bool known = contains(places_, there.unit, &Contact::unit);
  if (!known && probe(there.unit, Await::silence) != Heard::nothing) {
    throw Refused(fmt::format("another device already answers at unit {}", to_byte(there.unit)));
  }
  places_.push_back(there);
}

Locator::Move Locator::foresee(const spec::Request& request, const Hazard& hazard) {
  const bool free = bus_.gate().restoring() || options_.allowed.has_all(spec::all_classes);
  for (const spec::Register* reg : hazard.targets) {
    if (free || is_foreseeable(bus_.drive(), request, *reg)) continue;
    throw Refused(
        "needs --allow all: a stray value in " + reg->name + " could put the drive out of reach",
        spec::all_classes - options_.allowed);
  }
  Move move{bus_.contact(), after_restart_.value_or(bus_.contact())};
  const auto apply = [&](const spec::Register& reg, const spec::Value& value) {
    if (!reg.effective_after_restart) apply_role(bus_.drive(), reg, value, move.at_once);
    apply_role(bus_.drive(), reg, value, move.after_restart);
  };
  if (hazard.effects.has(spec::Effect::factory_reset)) {
    for (const spec::Register& reg : bus_.drive().registers) {
      if (reg.role) apply(reg, reg.typical());
    }
  }
  for (const spec::Slot& slot : request.slots) {
    if (slot.reg != nullptr && slot.value) apply(bus_.drive().primary(*slot.reg), *slot.value);
  }
  std::vector<Contact> candidates{move.at_once, move.after_restart};
  const bool resets_format = hazard.effects.has(spec::Effect::factory_reset) &&
                             bus_.drive().find_role(spec::Role::format) != nullptr &&
                             move.after_restart.line.parity != bus_.drive().line.parity;
  const bool format =
      resets_format || std::ranges::any_of(hazard.targets, [](const spec::Register* reg) {
        return reg->role == spec::Role::format;
      });
  if (format) add_formats(bus_.drive(), move.after_restart, candidates);
  move.uncertain = format;
  for (const Contact& there : candidates) admit(there);
  return move;
}

void Locator::follow(const spec::Action& action, const Move& move) {
  const Contact here = bus_.contact();
  after_restart_ = move.after_restart;
  if (action.effects.has(spec::Effect::restart)) {
    after_restart_.reset();
    await_return(move.after_restart, true);
  } else if (action.effects.has_any(spec::reaches_memory)) {
    await_return(move.at_once, false);
  } else if ((move.at_once != here || move.uncertain) && !arrive(move.at_once)) {
    locate(Heard::garbled);
  }
  if (after_restart_ == bus_.contact()) after_restart_.reset();
}

void Locator::await_return(const Contact& expected, bool restarts) {
  deaf_until_ = bus_.now() + longest_restart;
  if (restarts) bus_.wait(restart_poll);
  const Contact before = bus_.contact();
  bool waited = false;
  bool arrived = arrive(expected);
  while (!arrived && !locate(Heard::garbled)) {
    if (bus_.now() >= deaf_until_) return;
    bus_.wait(restart_poll);
    waited = true;
    arrived = arrive(expected);
  }
  // It may only have woken up while it was looked for elsewhere.
  if (waited || !arrived) {
    const Contact found = bus_.contact();
    bus_.go_to(before);
    if (!arrive(expected)) bus_.go_to(found);
  }
  if (waited) {
    bus_.transcript().note(
        "The drive was deaf after a save, a reset or a restart, and was asked again for up to 15 "
        "s.");
  }
}

// Manuals seldom say when a change applies, so the drive is asked where it was before it is asked
// where it should be. Only a change of mode leaves it in the same place.
bool Locator::arrive(const Contact& expected) {
  Contact same_place = bus_.contact();
  same_place.dialect.crc_off = expected.dialect.crc_off;
  same_place.dialect.fixed_length = expected.dialect.fixed_length;
  return try_contact(same_place, Heard::reply) ||
         (expected != same_place && try_contact(expected, Heard::reply));
}

}  // namespace drivecheck::runner
