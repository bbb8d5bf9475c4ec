#include "conformance/session/confirmed_reads.hpp"

#include <algorithm>

#include "conformance/session/restore_plan.hpp"

namespace drivecheck::runner {
namespace {

constexpr int most_careful_reads = 5;
/// Replies that are out of step spoil the neighbours of the reads in which it shows.
constexpr std::size_t neighbours = 2;
constexpr std::size_t few_reads = 8;

bool holds_still(const spec::Slot& slot) {
  using enum spec::Kind;
  return slot.reg != nullptr && spec::FlagSet{setting, constant, identity}.has(slot.reg->kind);
}

/// Whether they agree in all, or else in what does not change by itself.
bool agree(const spec::Reply& one, const spec::Reply& other, bool in_all) {
  return one.error == other.error &&
         std::ranges::equal(one.slots, other.slots, [&](const spec::Slot& a, const spec::Slot& b) {
           if (a.value == b.value || !holds_still(a)) return a.value == b.value || !in_all;
           return a.value && b.value &&
                  lasting_part(*a.reg, *a.value) == lasting_part(*a.reg, *b.value);
         });
}

/// A reply that comes twice is as good as one. Two that differ are none.
Outcome read_once(Client& client, const spec::Request& request) {
  Outcome outcome = client.ask(request);
  const std::vector<Bytes>& replies = outcome.exchange.replies;
  if (outcome.exchange.setback != Setback::none ||
      (!replies.empty() && std::ranges::count(replies, replies.front()) < std::ssize(replies))) {
    outcome.reply.reset();
  } else if (outcome.reply && !outcome.reply->error) {
    outcome.problem.clear();
  }
  return outcome;
}

Outcome read_carefully(Client& client, const spec::Request& request) {
  Exchange& exchange = client.bus().exchange();
  const std::optional<spec::Request> fence = distinct_query(
      client.bus().codec(), request.unit,
      [&](const spec::Request& other) { return !have_like_replies(request, other); });
  std::optional<spec::Reply> before;
  int unusable = 0;
  for (int round = 0; round < most_careful_reads; ++round) {
    exchange.settle();
    // Firmware may lack the fence, but a reply to it that does not fit is out of step.
    const Outcome fenced = fence ? read_once(client, *fence) : Outcome{};
    const unsigned disturbances = exchange.disturbances();
    Outcome outcome = read_once(client, request);
    exchange.settle();
    if (!outcome.reply && ++unusable == 3) return outcome;
    if (!outcome.reply || exchange.disturbances() > disturbances ||
        (!fenced.reply && !fenced.exchange.silent()))
      continue;
    if (before && agree(*before, *outcome.reply, false)) return outcome;
    before = std::move(outcome.reply);
  }
  return {.problem = "the replies do not agree, so none can be trusted; check the line"};
}

/// Reads all twice, and leaves a reply only where there is no doubt. Returns how many have none.
std::size_t read_both_ways(Client& client, std::span<const spec::Request> requests,
                           std::vector<Outcome>& outcomes) {
  Exchange& exchange = client.bus().exchange();
  const unsigned disturbances = exchange.disturbances();
  for (std::size_t i = 0; i < requests.size(); ++i) outcomes[i] = read_once(client, requests[i]);
  std::size_t first = requests.size();
  std::size_t end = 0;
  for (std::size_t i = requests.size(); i-- > 0;) {
    const Outcome again = read_once(client, requests[i]);
    std::optional<spec::Reply>& reply = outcomes[i].reply;
    if (reply && again.reply && !agree(*reply, *again.reply, false)) {
      first = i - std::min(i, neighbours);
      end = std::max(end, std::min(i + neighbours + 1, requests.size()));
    }
    if (reply && (!again.reply || !agree(*reply, *again.reply, true))) reply.reset();
  }
  exchange.settle();
  if (exchange.disturbances() > disturbances) {
    first = 0;
    end = requests.size();
  }
  for (std::size_t i = first; i < end; ++i) outcomes[i].reply.reset();
  return end - std::min(first, end);
}

}  // namespace

std::vector<Outcome> read_confirmed(Client& client, std::span<const spec::Request> requests) {
  std::vector<Outcome> outcomes(requests.size());
  // Without a line there is nothing to mix replies up.
  if (client.bus().link().traits().no_machine) {
    std::ranges::transform(requests, outcomes.begin(),
                           [&](const spec::Request& each) { return read_once(client, each); });
    return outcomes;
  }
  if (requests.empty()) return outcomes;
  if (read_both_ways(client, requests, outcomes) > few_reads)
    read_both_ways(client, requests, outcomes);
  for (std::size_t i = 0; i < requests.size(); ++i) {
    if (!outcomes[i].reply) outcomes[i] = read_carefully(client, requests[i]);
  }
  return outcomes;
}

std::vector<std::optional<spec::Value>> read_confirmed(
    Client& client, std::span<const spec::Register* const> registers) {
  const Bus& bus = client.bus();
  std::vector<spec::Request> requests;
  std::vector<std::size_t> positions;
  for (std::size_t i = 0; i < registers.size(); ++i) {
    std::optional<spec::Request> request = request_to_read(bus.codec(), bus.unit(), *registers[i]);
    if (!request) continue;
    requests.push_back(std::move(*request));
    positions.push_back(i);
  }
  const std::vector<Outcome> outcomes = read_confirmed(client, requests);
  std::vector<std::optional<spec::Value>> values(registers.size());
  for (std::size_t i = 0; i < outcomes.size(); ++i)
    values[positions[i]] = lasting_value_in(bus.drive(), outcomes[i], *registers[positions[i]]);
  return values;
}

std::optional<spec::Value> read_confirmed(Client& client, const spec::Register& reg) {
  const spec::Register* one = &reg;
  return read_confirmed(client, std::span<const spec::Register* const>(&one, 1)).front();
}

}  // namespace drivecheck::runner
