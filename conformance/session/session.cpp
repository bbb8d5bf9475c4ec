#include "conformance/session/session.hpp"

#include <utility>

#include "conformance/link/in_process.hpp"
#include "conformance/session/confirmed_reads.hpp"
#include "conformance/session/recovery.hpp"
#include "conformance/session/step_frames.hpp"
#include "conformance/session/steps.hpp"
#include "conformance/session/survey.hpp"
#include "conformance/session/value_guard.hpp"

namespace drivecheck::runner {

struct Session::Parts final : Bus::Guardian {
  Parts(spec::Codec codec, std::unique_ptr<link::Link> opened, SessionOptions given)
      : options(std::move(given)), link(std::move(opened)), bus(std::move(codec), *link, options) {
    bus.set_guardian(this);
    if (!options.best_effort && (options.rehearsal || !link->traits().no_machine)) {
      guard.emplace(client, restorer, options);
    }
  }

  /// Who chose the values that are being sent.
  enum class Author { test, procedure, safety };

  StepsResult run(std::span<const spec::Step> steps, Author its_author) {
    const Author before = std::exchange(author, its_author);
    try {
      // One of its writes may change what a later one overwrites.
      StepsResult result = run_steps(
          client, steps, [&](const Hazard& hazard) { restorer.remember(hazard.targets); });
      author = before;
      return result;
    } catch (...) {
      author = before;
      throw;
    }
  }

  /// The one place where the value policy is enforced. Stopping and restoring are exempt.
  void enforce_policy(ByteView bytes, const Hazard& hazard) {
    if (!guard || author == Author::safety || bus.gate().restoring()) return;
    if (author == Author::procedure) guard->slow_down_for(bytes, hazard);
    if (const std::optional<policy::Objection> objection = guard->objection(bytes, hazard)) {
      throw HeldBack(objection->text(), objection->needs);
    }
  }

  /// All that surrounds a frame that changes something.
  Response change(const Transmission& transmission, const Hazard& hazard) override {
    const spec::Decoded<spec::Request> request = bus.codec().decode_request(transmission.bytes);
    locator.mark_home();
    enforce_policy(transmission.bytes, hazard);
    bus.await_turn(hazard, locator.places().front().unit, restorer.owes_save());
    const Locator::Move move = locator.foresee(request.message, hazard);
    if (!bus.gate().restoring()) restorer.prepare(hazard);
    restorer.store();
    if (guard) guard->count(hazard);
    restorer.note_sent(hazard);
    client.last_reads().note(bus.drive(), hazard);
    // A drive may write its memory first, and answer afterwards.
    Transmission patient = transmission;
    if (hazard.effects.has_any(spec::reaches_memory) && request.ok() &&
        patient.await == Await::reply)
      patient.least_wait = std::chrono::seconds(5);
    Response response = bus.transmit(patient, hazard);
    const Unit addressed = request.message.unit;
    if (request.ok() && (addressed == bus.unit() || bus.drive().line.is_broadcast(addressed)) &&
        (response.silent() || response.setback == Setback::accepted ||
         !bus.codec().decode_reply(*response.reply(), request.message).message.error)) {
      locator.follow(spec::action_of(bus.drive(), request.message), move);
    }
    return response;
  }

  /// The spec's <stop> or <hold>.
  StepsResult run_safely(std::span<const spec::Step> steps) {
    return restorer.guard(steps, [&] { return run(steps, Author::safety); });
  }

  SessionOptions options;
  std::unique_ptr<link::Link> link;
  Bus bus;
  Locator locator{bus, options};
  Client client{bus, locator};
  Restorer restorer{client, options};
  std::optional<ValueGuard> guard;
  Author author = Author::test;
  std::optional<Restoration> finished;
};

Session::Session(spec::Codec codec, std::unique_ptr<link::Link> link, SessionOptions options)
    : parts_(std::make_unique<Parts>(std::move(codec), std::move(link), std::move(options))) {}

Session::~Session() {
  // The observer may refer to things that are gone by now.
  parts_->options.on_send = nullptr;
  if (!parts_->options.port.empty() || !traits().virtual_time) finish();
}

Restoration Session::connect(Visit visit) {
  const Time start = now();
  const SessionOptions& options = parts_->options;
  Restoration result = find_and_recover(parts_->client, parts_->restorer, options.port);
  if (visit == Visit::thorough && is_gateway(traits()))
    survey_gateway(parts_->bus, parts_->locator);
  if (result.complete) parts_->restorer.remember_all();
  // Another master shows itself before anything is written, if it polls once a second.
  if (!options.port.empty() && !options.allowed.empty() && traits().carries_damage) {
    const Time enough = start + std::chrono::milliseconds(visit == Visit::brief ? 300 : 1100);
    if (enough > now()) wait(enough - now());
  }
  return result;
}

Restoration Session::recover(const std::string& journal_path, Device device) {
  return recover_from(parts_->client, parts_->restorer, journal_path, device == Device::any);
}

const spec::Codec& Session::codec() const { return parts_->bus.codec(); }
Unit Session::unit() const { return parts_->bus.unit(); }
const link::LineSettings& Session::line() const { return parts_->link->line(); }
link::Traits Session::traits() const { return parts_->link->traits(); }
spec::Classes Session::allowed() const { return parts_->options.allowed; }
Duration Session::timeout() const { return parts_->bus.exchange().pace().timeout(); }
Duration Session::gap() const { return parts_->bus.exchange().pace().gap(); }
Time Session::now() const { return parts_->bus.now(); }

void Session::use_codec(spec::Codec codec) {
  parts_->restorer.reinterpret(codec);
  parts_->client.last_reads().clear();
  parts_->bus.use_codec(std::move(codec));
}

void Session::use_unit(Unit unit) {
  parts_->client.last_reads().clear();
  parts_->bus.go_to({unit, line(), codec().dialect()});
}
void Session::use_line(const link::LineSettings& line) { parts_->bus.use_line(line); }

Hazard Session::classify(ByteView bytes) const { return runner::classify(codec(), unit(), bytes); }

std::optional<Refused> Session::refusal(ByteView bytes) const {
  return parts_->bus.gate().refusal(classify(bytes), bytes, false);
}

spec::Classes Session::classes_of(std::span<const spec::Step> steps) const {
  return parts_->bus.gate().needs_of(hazard_of_steps(codec(), unit(), steps));
}

bool Session::has_policy() const { return parts_->guard.has_value(); }

std::optional<policy::Objection> Session::objection(ByteView bytes) {
  if (!has_policy()) return std::nullopt;
  const Hazard hazard = classify(bytes);
  return hazard.acts() ? parts_->guard->objection(bytes, hazard) : std::nullopt;
}

spec::Range Session::value_range(const spec::Register& reg) {
  return has_policy() ? parts_->guard->range(reg) : reg.type_range();
}

spec::Range Session::value_range(const spec::Param& param, const spec::Command& command) {
  return has_policy() ? parts_->guard->range(param, command) : param.type_range();
}

spec::Request Session::probe_request() const { return parts_->locator.probe_request(unit()); }

Response Session::exchange(const Transmission& transmission) {
  return parts_->client.send_any(transmission);
}

Outcome Session::ask(const spec::Request& request) { return parts_->client.ask(request); }

std::vector<Outcome> Session::read_confirmed(std::span<const spec::Request> reads) {
  return runner::read_confirmed(parts_->client, reads);
}

Outcome Session::read(const spec::Register& reg) {
  Outcome outcome = ask(codec().read(unit(), reg));
  if (outcome.reply) outcome.value = spec::value_in(drive(), outcome.reply->slots, reg);
  if (outcome.ok() && !outcome.value) outcome.problem = "a reply without " + reg.name;
  return outcome;
}

Outcome Session::write(const spec::Register& reg, const spec::Value& value) {
  return ask(codec().write(unit(), reg, value));
}

bool Session::alive() {
  parts_->bus.exchange().settle();
  return parts_->locator.probe(unit()) >= Locator::Heard::garbled;
}

bool Session::ping(Unit address) { return parts_->locator.probe(address) >= Locator::Heard::error; }
void Session::resynchronise() { parts_->locator.resynchronise(); }
void Session::expect_late_writes() { parts_->bus.expect_late_writes(); }
void Session::wait(Duration time) { parts_->bus.wait(time); }

std::vector<Bytes> Session::overhear(Duration time) {
  return parts_->bus.exchange().overhear_until(now() + time);
}

bool Session::set_brisk(bool brisk) {
  brisk = brisk && traits().slack > Duration{} && !is_gateway(traits());
  parts_->bus.exchange().pace().set_brisk(brisk);
  return brisk;
}

bool Session::power_cycle() {
  if (!traits().switches_power) return false;
  const Hazard restart{.effects = {spec::Effect::restart}};
  parts_->locator.mark_home();
  parts_->restorer.prepare(restart);
  parts_->restorer.note_sent(restart);
  parts_->client.last_reads().note(drive(), restart);
  if (!parts_->link->power_cycle()) return false;
  parts_->locator.follow({.effects = restart.effects}, parts_->locator.foresee({}, restart));
  return true;
}

StepsResult Session::run(std::span<const spec::Step> steps) {
  return parts_->run(steps, Parts::Author::procedure);
}

StepsResult Session::stop() { return parts_->run_safely(drive().safety.stop); }

StepsResult Session::hold() {
  if (const auto worn = parts_->guard ? parts_->guard->objection_to_holding() : std::nullopt) {
    return {.status = StepsResult::Status::skipped, .observed = worn->text()};
  }
  return parts_->run_safely(drive().safety.hold);
}

std::optional<spec::Real> Session::evaluate(const spec::Formula& formula) {
  return read_formula(parts_->client, formula);
}

Duration Session::ramp_time() { return runner::ramp_time(parts_->client); }

std::optional<spec::Value> Session::original(const spec::Register& reg) const {
  return parts_->restorer.original(drive().primary(reg));
}

void Session::journal(std::span<const spec::Register* const> registers) {
  if (parts_->bus.gate().blocked()) return;
  parts_->locator.mark_home();
  parts_->restorer.remember(registers);
}

Restoration Session::restore(Trust trust) { return parts_->restorer.restore(trust); }

void Session::note_put_back(const spec::Register& reg) {
  parts_->restorer.note_put_back(drive().primary(reg));
}

std::optional<spec::Value> Session::last_read(const spec::Register& reg) const {
  const LastReads::Entry* entry = parts_->client.last_reads().find(reg);
  return entry != nullptr ? std::optional(entry->value) : std::nullopt;
}
void Session::keep_changes() { parts_->restorer.forget(); }

Restoration Session::finish() noexcept {
  if (!parts_->finished) parts_->finished = parts_->restorer.finish();
  return *parts_->finished;
}

Transcript& Session::transcript() const { return parts_->bus.transcript(); }
unsigned Session::unasked() const { return parts_->bus.exchange().unasked(); }
std::vector<link::Crash> Session::take_crashes() { return parts_->link->take_crashes(); }

std::map<std::string, std::string> Session::link_settings() const {
  const std::vector<Contact>& places = parts_->locator.places();
  const Contact at = places.empty() ? parts_->bus.contact() : places.front();
  std::map<std::string, std::string> settings{{"kind", traits().kind},
                                              {"framing", std::string(to_word(at.dialect.framing))},
                                              {"unit", std::to_string(to_byte(at.unit))},
                                              {"timeout", in_milliseconds(timeout())}};
  if (!parts_->options.port.empty()) settings["port"] = parts_->options.port;
  if (!link::in_packets(codec().format())) {
    settings["baud"] = std::to_string(at.line.baud);
    settings["parity"] = to_word(at.line.parity);
    settings["stop-bits"] = std::to_string(at.line.stop_bits);
  } else if (at.line.can_bitrate) {
    settings["can-bitrate"] = std::to_string(*at.line.can_bitrate);
  }
  return settings;
}

std::unique_ptr<Session> simulated_session(const spec::Codec& codec,
                                           const std::vector<std::string>& faults,
                                           SessionOptions options) {
  const sim::Config config{.dialect = codec.dialect(), .unit = options.unit, .faults = faults};
  return std::make_unique<Session>(
      codec, std::make_unique<link::InProcessLink>(codec.shared_drive(), config),
      std::move(options));
}

}  // namespace drivecheck::runner
