#include "conformance/session/client.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "codecs/protocols/protocol.hpp"
#include "codecs/spec/meaning.hpp"
#include "conformance/session/restore_plan.hpp"

namespace drivecheck::runner {
namespace {

constexpr unsigned most_silences_in_a_row = 6;

}  // namespace

std::optional<spec::Request> distinct_query(
    const spec::Codec& codec, Unit unit, const std::function<bool(const spec::Request&)>& wanted) {
  const spec::Drive& drive = codec.drive();
  const auto is_plain = [](const spec::Register* reg) {
    return reg != nullptr && reg->readable() && !reg->optional && reg->kind != spec::Kind::reserved;
  };
  for (const spec::Register& reg : drive.registers) {
    std::optional<spec::Request> request = request_to_read(codec, unit, reg);
    if (!is_plain(&reg) || !request || !is_query(*request)) continue;
    if (wanted(*request)) return request;
    const bool pairs = reg.words() == 1 && codec.protocol().longest_read(codec, reg) > 1;
    const spec::Register* next = pairs ? drive.register_after(reg) : nullptr;
    if (!is_plain(next) || next->words() != 1) continue;
    request = codec.read(unit, reg, {.words = 2});
    if (wanted(*request)) return request;
  }
  return std::nullopt;
}

// A reply does not say which read it answers. But a drive answers in order, so once it has
// answered a later request, nothing more can come for an earlier one.
void Client::fence_off(ByteView bytes) {
  const Backlog& backlog = bus_.exchange().backlog();
  if (!backlog.owes_reply() ||
      !backlog.owes_like(bus_.codec().decode_request(bytes).message, false))
    return;
  const std::optional<spec::Request> fence =
      distinct_query(bus_.codec(), bus_.unit(),
                     [&](const spec::Request& each) { return !backlog.owes_like(each, true); });
  if (fence && !bus_.send({.bytes = bus_.codec().encode(*fence), .await_late = false}).silent())
    return;
  locator_.resynchronise();
}

Response Client::send(const Transmission& transmission) {
  if (!bus_.gate().stopping()) {
    if (locator_.silences() >= most_silences_in_a_row) locator_.resynchronise();
    fence_off(transmission.bytes);
  }
  Response response = bus_.send(transmission);
  locator_.count(transmission, response);
  if (transmission.await == Await::reply) {
    bus_.transcript().count_request();
    if (response.silent()) ++unanswered_;
  }
  return response;
}

void Client::learn(const spec::Request& request, const spec::Reply& reply,
                   const Response& response) {
  const bool plain =
      response.replies.size() == 1 && response.setback == Setback::none && !reply.error;
  if (plain && request.unit == bus_.unit() && is_query(request))
    last_reads_.note(bus_.drive(), reply, bus_.now());
}

Response Client::send_any(const Transmission& transmission) {
  Response response = send(transmission);
  if (response.silent()) return response;
  const spec::Decoded<spec::Request> request = bus_.codec().decode_request(transmission.bytes);
  if (!request.violations.empty() || !is_query(request.message)) return response;
  const spec::Decoded<spec::Reply> reply =
      bus_.codec().decode_reply(*response.reply(), request.message);
  if (reply.ok()) learn(request.message, reply.message, response);
  return response;
}

Outcome Client::ask(const spec::Request& request) {
  const spec::Codec asked_with = bus_.codec();
  const bool answered = spec::is_answered(bus_.drive(), request);
  Outcome outcome{.exchange = send({.bytes = asked_with.encode(request),
                                    .await = answered ? Await::reply : Await::silence})};
  if (outcome.exchange.silent()) {
    if (answered)
      outcome.problem = outcome.exchange.late ? "no reply within the timeout" : "no reply";
    return outcome;
  }
  auto decoded = asked_with.decode_reply(*outcome.exchange.reply(), request);
  if (!decoded.ok() && bus_.codec().dialect() != asked_with.dialect()) {
    // The reply to a change of mode may already be in the new one.
    decoded = bus_.codec().decode_reply(*outcome.exchange.reply(), request);
  }
  if (!decoded.ok()) {
    outcome.problem = "a malformed reply: " + decoded.fault()->message;
    return outcome;
  }
  if (outcome.exchange.setback == Setback::accepted) decoded.message.error.reset();
  if (decoded.message.error) {
    outcome.problem = spec::describe(bus_.drive(), decoded.message);
  } else if (outcome.exchange.replies.size() > 1) {
    outcome.problem = fmt::format("{} replies to one request", outcome.exchange.replies.size());
  }
  learn(request, decoded.message, outcome.exchange);
  outcome.reply = std::move(decoded.message);
  return outcome;
}

std::optional<spec::Value> Client::read_lasting(const spec::Register& reg) {
  const std::optional<spec::Request> request = request_to_read(bus_.codec(), bus_.unit(), reg);
  return request ? lasting_value_in(bus_.drive(), ask(*request), reg) : std::nullopt;
}

std::optional<spec::Value> lasting_value_in(const spec::Drive& drive, const Outcome& outcome,
                                            const spec::Register& reg) {
  if (!outcome.reply) return std::nullopt;
  for (const spec::Slot& slot : outcome.reply->slots) {
    const bool same = slot.reg != nullptr && &drive.primary(*slot.reg) == &drive.primary(reg);
    if (same && slot.value) return lasting_part(reg, *slot.value);
  }
  return std::nullopt;
}

}  // namespace drivecheck::runner
