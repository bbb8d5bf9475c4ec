#include "conformance/sim/device.hpp"

#include <algorithm>
#include <cmath>

#include "codecs/protocols/protocol.hpp"
#include "codecs/spec/answers.hpp"

namespace drivecheck::sim {
namespace {

using spec::Condition;
using spec::Effect;

/// The code that firmware usually gives where the manual names none.
std::optional<std::uint8_t> customary_error(Condition condition) {
  switch (condition) {
    case Condition::function: return 0x01;
    case Condition::address:
    case Condition::read_only:
    case Condition::write_only: return 0x02;
    case Condition::format:
    case Condition::quantity:
    case Condition::range: return 0x03;
    case Condition::busy: return 0x06;
    default: return std::nullopt;
  }
}

/// One of the permitted refusals: the manual's own if it has one. Nothing means silence.
std::optional<std::uint8_t> choose_error(const spec::Drive& drive, Condition condition,
                                         const spec::Answers& answers) {
  for (const spec::ErrorCode& error : drive.errors) {
    if (error.on.has(condition) && answers.errors.test(error.code)) return error.code;
  }
  const std::optional<std::uint8_t> customary = customary_error(condition);
  if (answers.silence && (!customary || drive.silence.has(condition))) return std::nullopt;
  if (customary && answers.errors.test(*customary)) return customary;
  for (std::size_t code = 1; !answers.silence && code < answers.errors.size(); ++code) {
    if (answers.errors.test(code)) return static_cast<std::uint8_t>(code);
  }
  return std::nullopt;
}

bool carries_value(const spec::Slot& slot) { return slot.reg != nullptr && slot.value; }

}  // namespace

Device::Device(const spec::DrivePtr& drive, const Config& config)
    : codec_(drive, config.dialect), unit_(config.unit.value_or(drive->line.unit)), state_(*drive) {
  store_link(config);
  rules_.start();
}

void Device::store_link(const Config& config) {
  const auto put = [this](spec::Role role, Int value) {
    if (const Register* reg = drive().find_role(role); reg != nullptr && reg->is_number()) {
      state_.store_for_good(*reg, value);
    }
  };
  put(spec::Role::unit, to_byte(unit_));
  put(spec::Role::crc_off, config.dialect.crc_off ? 1 : 0);
  put(spec::Role::fixed_length, config.dialect.fixed_length ? 1 : 0);
  put(spec::Role::can_extended, config.dialect.can_extended ? 1 : 0);
  if (const std::optional<std::uint16_t> base = codec_.plc_base()) put(spec::Role::plc_base, *base);
  if (const Register* rate = drive().find_role(spec::Role::baud)) {
    const Int baud = config.baud.value_or(drive().line.baud);
    const auto named = std::ranges::find(rate->domain.values, baud, &spec::NamedValue::number);
    if (named != rate->domain.values.end()) put(spec::Role::baud, named->code);
    if (rate->domain.range && rate->scales.size() <= 1 && rate->domain.range->contains(baud)) {
      put(spec::Role::baud, baud);
    }
  }
}

void Device::follow_link() {
  spec::Dialect dialect = codec_.dialect();
  for (const Register& reg : drive().registers) {
    if (!reg.role) continue;
    const Int value = state_.in_force(reg);
    switch (*reg.role) {
      case spec::Role::unit: unit_ = Unit{static_cast<std::uint8_t>(value)}; break;
      case spec::Role::crc_off: dialect.crc_off = value != 0; break;
      case spec::Role::fixed_length:
        if (codec_.heeds(*reg.role)) dialect.fixed_length = value != 0;
        break;
      case spec::Role::can_extended: dialect.can_extended = value != 0; break;
      case spec::Role::plc_base: dialect.plc_base = static_cast<std::uint16_t>(value); break;
      default: break;
    }
  }
  if (dialect == codec_.dialect()) return;
  try {
    codec_ = spec::Codec(codec_.shared_drive(), dialect);
  } catch (const InputError&) {
    // The mode belongs to another framing: it is stored, and this one goes on as it was.
    return;
  }
}

void Device::run_to(Time now) {
  if (now <= now_) return;
  rules_.advance(std::chrono::duration<Real>(now - now_).count());
  now_ = now;
}

void Device::restart() {
  rules_.start();
  Transaction none;
  reach(Stage::started, none);
  follow_link();
}

void Device::reach(Stage stage, Transaction& transaction) {
  transaction.stage = stage;
  for (const Hook& hook : hooks_) hook(transaction, *this);
}

std::vector<Output> Device::handle(Receiver::Frame frame) {
  run_to(frame.end);
  Transaction transaction{.frame = std::move(frame)};
  reach(Stage::received, transaction);
  if (transaction.frame.interrupted || transaction.frame.bytes.empty()) return {};

  transaction.request = codec_.decode_request(transaction.frame.bytes);
  const spec::Request& request = transaction.request.message;
  transaction.addressed = request.unit == unit_ || drive().line.is_broadcast(request.unit);
  add_state_violations(transaction.request);
  reach(Stage::decoded, transaction);
  if (!transaction.addressed) return {};

  judge(transaction);
  reach(Stage::judged, transaction);
  const bool damaged =
      transaction.request.has(Condition::check) || transaction.request.has(Condition::truncated);
  if (!damaged) rules_.heard();
  const bool acts = transaction.accepted && request.operation != spec::Operation::read;
  if (acts) {
    store(transaction);
    reach(Stage::stored, transaction);
    rules_.fire(transaction.written, request);
  }
  if (transaction.answered) transaction.reply = reply_to(transaction);
  reach(Stage::acted, transaction);
  if (transaction.reply) {
    transaction.outputs.push_back(
        {transaction.frame.end + response_time, codec_.encode(request, *transaction.reply)});
  }
  reach(Stage::encoded, transaction);
  if (acts && transaction.reply && request.command != nullptr &&
      codec_.protocol().has_later_reply(*request.command)) {
    unfinished_ = request.command;
  }
  if (acts) finish(transaction);
  reach(Stage::finished, transaction);
  return std::move(transaction.outputs);
}

std::vector<Output> Device::report(const spec::Command& command, bool later, Time now) {
  Transaction unasked{.frame = {.end = now}};
  unasked.request.message = {.unit = unit_,
                             .operation = spec::Operation::command,
                             .function = command.code,
                             .command = &command};
  unasked.reply = reply_to(unasked);
  unasked.reply->later = later;
  if (!later) reach(Stage::acted, unasked);
  unasked.outputs = {{now, codec_.encode(unasked.request.message, *unasked.reply)}};
  reach(Stage::reported, unasked);
  return std::move(unasked.outputs);
}

void Device::add_state_violations(spec::Decoded<spec::Request>& request) const {
  for (const spec::Slot& slot : request.message.slots) {
    if (!carries_value(slot) || !slot.reg->is_number()) continue;
    const auto bound = [this](const std::string& name) -> std::optional<Int> {
      const Register* reg = name.empty() ? nullptr : drive().find_register(name);
      return reg == nullptr ? std::nullopt : std::optional(state_.number(*reg));
    };
    const Int value = std::get<Int>(slot.written_to(state_.read(*slot.reg)));
    const bool outside = value < bound(slot.reg->at_least).value_or(value) ||
                         value > bound(slot.reg->at_most).value_or(value) ||
                         (slot.partial() && !slot.reg->domain.allows(value));
    if (outside) request.violations.push_back({.condition = Condition::range});
    if (slot.reg->writable_only_stopped && std::ranges::any_of(state_.axes, &Axis::moving)) {
      request.violations.push_back({.condition = Condition::busy});
    }
  }
}

void Device::judge(Transaction& transaction) const {
  const spec::Request& request = transaction.request.message;
  const std::vector<spec::Violation>& violations = transaction.request.violations;
  const auto first = std::ranges::find(violations, false, &spec::Violation::doubtful);
  if (first == violations.end()) {
    transaction.accepted = true;
    transaction.answered = spec::is_answered(drive(), request);
    transaction.effects = spec::action_of(drive(), request).effects;
    return;
  }
  const bool broadcast = drive().line.is_broadcast(request.unit);
  const spec::Answers answers =
      spec::answers_to(codec_, broadcast ? unit_ : request.unit, transaction.request);
  if (broadcast && answers.silence) return;
  transaction.error = choose_error(drive(), first->condition, answers);
  transaction.answered = transaction.error.has_value();
}

void Device::store(Transaction& transaction) {
  for (const spec::Slot& slot : transaction.request.message.slots) {
    if (!carries_value(slot)) continue;
    const Value before = state_.read(*slot.reg);
    const Value value = slot.written_to(before);
    state_.write(*slot.reg, value);
    if (slot.reg->is_number()) {
      transaction.written.push_back({slot.reg, std::get<Int>(before), std::get<Int>(value)});
    }
  }
}

spec::Reply Device::reply_to(const Transaction& transaction) const {
  if (transaction.error) return {.unit = unit_, .error = transaction.error};
  const spec::Request& request = transaction.request.message;
  spec::Reply reply = spec::normal_reply(drive(), request);
  if (drive().line.is_broadcast(request.unit)) reply.unit = unit_;
  for (spec::Slot& slot : reply.slots) slot.value = reply_value(request, slot);
  return reply;
}

Value Device::reply_value(const spec::Request& request, const spec::Slot& slot) const {
  if (slot.param == nullptr) {
    return slot.reg == nullptr ? Value(Int{0}) : slot.part_of(state_.read(*slot.reg));
  }
  for (const spec::ShownParam& shown : state_.behaviour().shown_params) {
    if (shown.command == request.command->name &&
        &request.command->reply[shown.param] == slot.param) {
      return slot.param->fit(slot.param->raw_of(state_.evaluate(shown.value)));
    }
  }
  if (slot.reg != nullptr) return state_.read(*slot.reg);
  for (const spec::Slot& sent : request.slots) {
    const bool echoed = sent.param != nullptr && sent.param->name == slot.param->name;
    if (echoed && sent.value && !slot.param->objection(*sent.value)) return *sent.value;
  }
  return slot.param->typical();
}

void Device::finish(const Transaction& transaction) {
  const spec::FlagSet<Effect> effects = transaction.effects;
  told_to_move_ = told_to_move_ || (effects.has(Effect::move) && state_.axes.empty());
  if (effects.has(Effect::save)) state_.save();
  if (effects.has(Effect::factory_reset)) {
    state_.factory_reset();
    rules_.settle();
    rules_.heard();
  }
  if (effects.has(Effect::restart)) return restart();
  const auto links = [](const Written& written) { return written.reg->role.has_value(); };
  if (effects.has(Effect::factory_reset) || std::ranges::any_of(transaction.written, links)) {
    follow_link();
  }
}

}  // namespace drivecheck::sim
