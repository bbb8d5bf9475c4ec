#include "conformance/link/gateway.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <deque>

#include "codecs/protocols/modbus/layout.hpp"
#include "codecs/spec/codec.hpp"
#include "codecs/support/error.hpp"
#include "codecs/support/lists.hpp"
#include "codecs/wire/mbap.hpp"
#include "codecs/wire/rtu.hpp"
#include "conformance/link/telnet.hpp"

namespace drivecheck::link {
namespace {

/// A telnet server would double each byte FF of a reply, and take one in a request for a command.
class TelnetGuard {
 public:
  void check(ByteView bytes, Endpoint endpoint) {
    if (first_.size() >= telnet::offer_size) return;
    append(first_, bytes);
    if (!telnet::starts_with_offer(first_)) return;
    const std::string given = endpoint.text();
    endpoint.scheme = Scheme::rfc2217;
    throw LinkError(fmt::format(
        "{} speaks telnet, which changes the byte FF; use {}, or set the server to raw TCP", given,
        endpoint.text()));
  }

 private:
  Bytes first_;
};

/// A serial server, which passes bytes on as they are.
class TransparentGateway final : public Gateway {
 public:
  TransparentGateway(const Endpoint& endpoint, const LineSettings& line)
      : Gateway(endpoint, line, "rtu-tcp") {}

  std::optional<Chunk> receive(Time deadline) override {
    Bytes bytes = connection_.read(deadline - now());
    if (bytes.empty()) return std::nullopt;
    telnet_.check(bytes, connection_.endpoint());
    connection_.answered();
    return Chunk{now(), std::move(bytes)};
  }

 private:
  Bytes wrap(ByteView bytes) override { return {bytes.begin(), bytes.end()}; }

  TelnetGuard telnet_;
};

/// Takes and gives RTU frames, so that nothing above it knows of Modbus TCP.
class ModbusGateway final : public Gateway {
 public:
  ModbusGateway(const Endpoint& endpoint, const LineSettings& line)
      : Gateway(endpoint, line, "modbus-tcp") {
    traits_.whole_frames = true;
    traits_.carries_damage = false;
  }

  std::optional<Chunk> receive(Time deadline) override {
    const Time last = std::max(deadline, now()) + longest_block;
    while (frames_.empty() && now() < last) {
      Bytes bytes = connection_.read(deadline - now());
      if (bytes.empty()) return std::nullopt;
      telnet_.check(bytes, connection_.endpoint());
      take_packets(std::move(bytes));
    }
    if (frames_.empty()) return std::nullopt;
    Chunk frame = std::move(frames_.front());
    frames_.pop_front();
    return frame;
  }

 private:
  Bytes wrap(ByteView bytes) override {
    const auto body = wire::open_rtu(bytes);
    if (!body) throw LinkError("Modbus TCP cannot carry a damaged frame");
    // 0 is left to gateways that do not copy the id.
    transaction_ = static_cast<std::uint16_t>(transaction_ % 0xFFFFU + 1);
    Bytes packet;
    wire::seal_mbap(transaction_, *body, packet);
    return packet;
  }

  // Nothing is passed on until the bytes end where a packet does. Otherwise a length that is too
  // small would look like a short reply of the drive's.
  void take_packets(Bytes heard) {
    const Time arrived = now();
    std::size_t last = 0;
    for (std::size_t at = 0; at < heard.size();) {
      const wire::Fault fault = wire::open_mbap(ByteView(heard).subspan(at)).fault();
      if (fault.reason == wire::Reason::truncated && now() < arrived + longest_block) {
        const Bytes more = connection_.read(arrived + longest_block - now());
        append(heard, more);
      } else if (!fault || fault.reason == wire::Reason::too_long) {
        last = std::exchange(at, fault ? at + fault.offset : heard.size());
        take(*wire::open_mbap(ByteView(heard).subspan(last, at - last)), arrived);
      } else {
        frames_.clear();
        const bool header =
            heard.size() - at >= wire::mbap_prefix && fault.reason != wire::Reason::bad_protocol;
        refuse(ByteView(heard).subspan(header ? at : last));
      }
    }
  }

  [[noreturn]] static void refuse(ByteView packet) {
    if (packet.size() < wire::mbap_prefix || wire::get_word(packet, 2) != 0) {
      throw LinkError(
          "the gateway does not speak Modbus TCP; if it passes RTU frames on as they are, use "
          "tcp://HOST:PORT");
    }
    throw LinkError(
        fmt::format("the gateway's MBAP length field says {} bytes, but {} follow it; {}",
                    wire::get_word(packet, 4), packet.size() - wire::mbap_prefix, other_mode));
  }

  void take(const wire::Mbap& packet, Time time) {
    const ByteView body = packet.body;
    if (!std::exchange(has_replied_, true) && wire::open_rtu(body)) {
      throw LinkError(
          fmt::format("the gateway's MBAP length field includes the drive's CRC; {}", other_mode));
    }
    const bool current = is_current(packet.transaction);
    if (current) connection_.answered();
    // Exceptions 0A and 0B are the gateway's own words (AP 7), not the drive's.
    const bool error = spec::modbus::is_exception(body);
    if (error && body[2] == 0x0A) {
      note_once("The gateway has no path to a unit (exception 0A); this counts as silence.");
    } else if (error && body[2] == 0x0B) {
      note_once("The gateway reports silence as exception 0B; this counts as silence.");
    } else {
      frames_.push_back({.time = time, .stale = !current});
      wire::seal_rtu(body, frames_.back().bytes);
    }
  }

  bool is_current(std::uint16_t transaction) {
    copies_ids_ = copies_ids_ || transaction == transaction_;
    if (copies_ids_) return transaction == transaction_;
    if (transaction == 0) {
      note_once("The gateway gives every reply transaction id 0, so replies are taken in order.");
      return true;
    }
    if (transaction > transaction_ && std::exchange(made_up_an_id_, true)) {
      throw LinkError(fmt::format("the gateway answered transaction id {} with id {}; {}",
                                  transaction_, transaction, other_mode));
    }
    return false;
  }

  static constexpr std::string_view other_mode =
      "update its firmware, or set it to pass bytes on as they are and use tcp://HOST:PORT";

  TelnetGuard telnet_;
  std::uint16_t transaction_ = 0;
  bool has_replied_ = false;
  bool copies_ids_ = false;
  bool made_up_an_id_ = false;
  std::deque<Chunk> frames_;
};

}  // namespace

Gateway::Gateway(const Endpoint& endpoint, const LineSettings& line, std::string kind)
    : connection_(endpoint) {
  traits_ = {
      .kind = std::move(kind), .configurable = false, .wire_time = false, .slack = 2 * host_slack};
  line_ = line;
}

Time Gateway::send(ByteView bytes) {
  const Bytes wrapped = wrap(bytes);
  if (connection_.renew()) {
    note_once("The gateway closed the connection between requests, and it was opened again.");
    begin();
  }
  connection_.send_request(wrapped);
  // The slack covers the time that a short frame takes on the gateway's wire, but not a long one's.
  const Duration on_wire = line_.time_of(static_cast<double>(bytes.size()));
  return now() + std::max(on_wire - host_slack, Duration{});
}

void Gateway::reopen() {
  connection_.reopen();
  begin();
}

void Gateway::configure(const LineSettings& line) {
  if (line != line_) throw LinkError("a gateway's line settings are changed on the gateway itself");
}

// A gateway makes a frame by putting a CRC after the body.
void require_carriage(const Endpoint& endpoint, const spec::Codec& codec) {
  const Bytes body{1, 3, 0, 0, 0, 1};
  Bytes made;
  wire::seal_rtu(body, made);
  if (endpoint.scheme != Scheme::modbus_tcp || codec.seal(body) == made) return;
  throw InputError(
      fmt::format("Modbus TCP cannot carry the {} framing", to_word(codec.dialect().framing)));
}

std::unique_ptr<Link> open_gateway(const Endpoint& endpoint, const LineSettings& line) {
  if (endpoint.scheme == Scheme::modbus_tcp) return std::make_unique<ModbusGateway>(endpoint, line);
  return std::make_unique<TransparentGateway>(endpoint, line);
}

}  // namespace drivecheck::link
