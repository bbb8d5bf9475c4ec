#include "conformance/capture/connections.hpp"

#include <fmt/format.h>

#include <bit>

#include "codecs/support/text.hpp"
#include "conformance/capture/bus.hpp"
#include "conformance/capture/tcp_stream.hpp"

namespace drivecheck::capture {
namespace {

constexpr std::size_t most_connections = 1024;
constexpr std::uint16_t modbus_port = 502;

/// The same for both directions.
ConnectionKey connection_key(const Endpoint& a, const Endpoint& b, bool tcp) {
  const bool in_order = a < b;
  const Endpoint& first = in_order ? a : b;
  const Endpoint& second = in_order ? b : a;
  const auto first_words = std::bit_cast<std::array<std::uint64_t, 2>>(first.address);
  const auto second_words = std::bit_cast<std::array<std::uint64_t, 2>>(second.address);
  return {std::uint64_t{first.port} << 32U | std::uint64_t{second.port} << 16U | (tcp ? 1U : 0U),
          first_words[1], second_words[1], first_words[0], second_words[0]};
}

}  // namespace

class Connections::Connection : private TcpStream::Reader {
 public:
  Connection(Reading& reading, const Segment& first) : reading_(reading), tcp_(first.tcp) {
    const std::optional<EndpointFilter>& gateway = reading.options().gateway;
    const auto is_gateway = [&](const Endpoint& end) {
      return gateway && gateway->matches(first.from) != gateway->matches(first.to)
                 ? gateway->matches(end)
                 : end.port == modbus_port;
    };
    known_ = is_gateway(first.from) != is_gateway(first.to);
    // Only a guess, which the frames may overrule: a device server can also dial its master.
    const bool from_server = known_      ? is_gateway(first.from)
                             : first.syn ? first.acknowledged.has_value()
                                         : first.from.port < first.to.port;
    client_ = from_server ? first.to : first.from;
    server_ = from_server ? first.from : first.to;
  }

  [[nodiscard]] ConnectionKey key() const { return connection_key(client_, server_, tcp_); }
  [[nodiscard]] bool is_restarted_by(const Segment& segment) const {
    return tcp_ && streams_.at(segment.from == client_ ? 0 : 1).is_restarted_by(segment);
  }

  void take(const Segment& segment, const Place& place) {
    const bool from_client = segment.from == client_;
    if (!tcp_) {
      turn_to(from_client);
      bytes(segment.data, place);
      if (segment.missing != 0) gap(segment.missing, place);
      return;
    }
    // A mirror port may deliver a bare acknowledgement before the data that it is for.
    if (segment.acknowledged && (!segment.data.empty() || segment.fin)) {
      turn_to(!from_client).acknowledge(*segment.acknowledged, place, *this);
    }
    const bool is_new = turn_to(from_client).add(segment, place, *this);
    const bool keep_alive = segment.data.size() <= 1;
    if (!is_new && !keep_alive && decoded_) ++reading_.summary().retransmissions;
    // What is kept of a closed connection still tells a late retransmission from new data.
    if (segment.reset || (streams_[0].ended() && streams_[1].ended())) close(place);
  }

  void close(const Place& place) {
    turn_to(true).finish(*this);
    turn_to(false).finish(*this);
    if (bus_) bus_->finish(place);
    bus_.reset();
  }

 private:
  TcpStream& turn_to(bool client) {
    side_ = client ? Side::sent : Side::received;
    return streams_.at(client ? 0 : 1);
  }

  Bus& bus() {
    if (bus_) return *bus_;
    const std::optional<EndpointFilter>& gateway = reading_.options().gateway;
    const bool on_modbus_port = server_.port == modbus_port;
    const std::string server = to_string(server_);
    bus_ = std::make_unique<Bus>(
        reading_, Bus::Setup{.route = {.name = fmt::format("{} to {}{}", to_string(client_), server,
                                                           tcp_ ? "" : " (UDP)"),
                                       .device = server},
                             .optional = !on_modbus_port && !(gateway && gateway->port),
                             .likely_modbus_tcp = on_modbus_port,
                             .master_is_known = known_});
    return *bus_;
  }

  void bytes(ByteView data, const Place& place) override {
    bus().feed(data, side_, place);
    decoded_ = bus_->is_decoded();
  }

  void gap(std::size_t count, const Place& place) override {
    const Endpoint& from = side_ == Side::sent ? client_ : server_;
    bus().interrupt({Damage::Kind::lost, place,
                     "the capture lacks " + counted(count, "byte") + " from " + to_string(from)});
  }

  Reading& reading_;
  bool tcp_;
  bool known_ = false;
  bool decoded_ = false;
  Endpoint client_;
  Endpoint server_;
  std::array<TcpStream, 2> streams_;  ///< From the client and from the server.
  Side side_ = Side::sent;            ///< Of the stream that is being read.
  std::unique_ptr<Bus> bus_;
};

Connections::Connections(Reading& reading) : reading_(reading) {}
Connections::~Connections() = default;

void Connections::take(const Segment& segment, const Place& place) {
  const std::optional<EndpointFilter>& gateway = reading_.options().gateway;
  if (gateway && !gateway->matches(segment.from) && !gateway->matches(segment.to)) return;
  const auto drop = [&](std::list<Connection>::iterator connection) {
    connection->close(place);
    by_key_.erase(connection->key());
    by_age_.erase(connection);
  };
  const ConnectionKey key = connection_key(segment.from, segment.to, segment.tcp);
  auto found = by_key_.find(key);
  if (found != by_key_.end() && found->second->is_restarted_by(segment)) {
    drop(found->second);
    found = by_key_.end();
  }
  if (found == by_key_.end()) {
    if (!segment.syn && segment.data.empty() && segment.missing == 0) return;
    if (by_age_.size() == most_connections) drop(by_age_.begin());
    found = by_key_.emplace(key, by_age_.emplace(by_age_.end(), reading_, segment)).first;
  }
  by_age_.splice(by_age_.end(), by_age_, found->second);
  found->second->take(segment, place);
}

void Connections::finish(const Place& end) {
  for (Connection& connection : by_age_) connection.close(end);
}

}  // namespace drivecheck::capture
