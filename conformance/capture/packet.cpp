#include "conformance/capture/packet.hpp"

#include <arpa/inet.h>
#include <pcap/dlt.h>

#include <algorithm>
#include <charconv>
#include <cstring>

#include "codecs/support/error.hpp"
#include "codecs/support/lists.hpp"
#include "codecs/support/text.hpp"
#include "codecs/wire/packing.hpp"

namespace drivecheck::capture {
namespace {

using wire::get_word;
using Address = std::array<std::uint8_t, 16>;

constexpr std::array<std::uint8_t, 12> ipv4_prefix{0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0xFF, 0xFF};

std::uint32_t get_long(ByteView bytes, std::size_t at) {
  return std::uint32_t{get_word(bytes, at)} << 16U | get_word(bytes, at + 2);
}

ByteView beyond(ByteView bytes, std::size_t header) {
  return bytes.subspan(std::min(header, bytes.size()));
}

/// Of 4 or 16 bytes.
template <std::size_t Size>
Address address_of(std::span<const std::uint8_t, Size> bytes) {
  Address address{};
  std::memcpy(address.data(), ipv4_prefix.data(), ipv4_prefix.size());
  std::memcpy(&address[address.size() - Size], bytes.data(), Size);
  return address;
}

/// `size` is what IP says; Ethernet pads a short packet, and a snapshot length cuts a long one.
Packet dissect_transport(std::uint8_t protocol, ByteView bytes, std::size_t size,
                         const Address& from, const Address& to) {
  // It is filled where it lies, as copying what was just written field by field stalls the CPU.
  Packet packet;
  bytes = bytes.first(std::min(size, bytes.size()));
  const bool tcp = protocol == IPPROTO_TCP;
  const std::size_t least = tcp ? 20 : 8;
  if ((!tcp && protocol != IPPROTO_UDP) || bytes.size() < least) return packet;
  const std::size_t header = tcp ? std::size_t{4} * (bytes[12] >> 4U) : least;
  if (header < least || header > size) return packet;
  Segment& segment = packet.emplace<Segment>();
  segment.from.port = get_word(bytes, 0);
  segment.from.address = from;
  segment.to.port = get_word(bytes, 2);
  segment.to.address = to;
  segment.tcp = tcp;
  if (tcp) {
    segment.sequence = get_long(bytes, 4);
    segment.fin = (bytes[13] & 0x01U) != 0;
    segment.syn = (bytes[13] & 0x02U) != 0;
    segment.reset = (bytes[13] & 0x04U) != 0;
    if ((bytes[13] & 0x10U) != 0) segment.acknowledged = get_long(bytes, 8);
  }
  segment.data = beyond(bytes, header);
  segment.missing = size - header - segment.data.size();
  return packet;
}

Packet dissect_ipv4(ByteView bytes, std::size_t missing) {
  if (bytes.size() < 20) return {};
  const std::size_t header = std::size_t{4} * (bytes[0] & 0x0FU);
  // The length is 0 where the network card was left to cut segments.
  const std::size_t total = get_word(bytes, 2) == 0 ? bytes.size() + missing : get_word(bytes, 2);
  const bool later_fragment = (get_word(bytes, 6) & 0x1FFFU) != 0;
  if (header < 20 || total < header || later_fragment) return {};
  return dissect_transport(bytes[9], beyond(bytes, header), total - header,
                           address_of(bytes.subspan<12, 4>()), address_of(bytes.subspan<16, 4>()));
}

Packet dissect_ipv6(ByteView bytes) {
  std::size_t header = 40;
  if (bytes.size() < header) return {};
  const std::size_t total = header + get_word(bytes, 4);
  std::uint8_t next = bytes[6];
  while (next == IPPROTO_HOPOPTS || next == IPPROTO_ROUTING || next == IPPROTO_DSTOPTS) {
    if (bytes.size() < header + 2) return {};
    next = bytes[header];
    header += 8 * (std::size_t{bytes[header + 1]} + 1);
  }
  if (total < header) return {};
  return dissect_transport(next, beyond(bytes, header), total - header,
                           address_of(bytes.subspan<8, 16>()), address_of(bytes.subspan<24, 16>()));
}

Packet dissect_ip(ByteView bytes, std::size_t missing) {
  const unsigned version = bytes.empty() ? 0 : bytes[0] >> 4U;
  if (version == 4) return dissect_ipv4(bytes, missing);
  return version == 6 ? dissect_ipv6(bytes) : Packet{};
}

/// A struct can_frame or canfd_frame. libpcap turns a cooked capture's id into the host's order.
Packet dissect_can(ByteView bytes, bool host_order) {
  constexpr std::size_t header = 8;
  if (bytes.size() < header) return {};
  std::uint32_t id = get_long(bytes, 0);
  if (host_order) std::memcpy(&id, bytes.data(), sizeof id);
  const ByteView data =
      bytes.subspan(header, std::min<std::size_t>(bytes[4], bytes.size() - header));
  CanRecord record{.frame = {id & 0x1FFF'FFFFU, id >> 31U != 0, {data.begin(), data.end()}}};
  if ((id & 0x4000'0000U) != 0) record.kind = CanRecord::Kind::remote;
  if ((id & 0x2000'0000U) != 0) record.kind = CanRecord::Kind::error;
  return record;
}

Packet dissect_ethertype(std::uint16_t type, ByteView bytes, std::size_t missing) {
  const auto is_vlan = [&] { return type == 0x8100 || type == 0x88A8 || type == 0x9100; };
  for (; is_vlan() && bytes.size() >= 4; bytes = bytes.subspan(4)) type = get_word(bytes, 2);
  return type == 0x0800 || type == 0x86DD ? dissect_ip(bytes, missing) : Packet{};
}

Packet dissect_cooked(std::uint16_t protocol, unsigned packet_type, ByteView bytes,
                      std::size_t missing) {
  constexpr unsigned outgoing = 4;
  if (protocol != 0x000C && protocol != 0x000D) return dissect_ethertype(protocol, bytes, missing);
  // The kernel loops each CAN frame that it sends back, so a capture has it twice.
  return packet_type == outgoing ? Packet{} : dissect_can(bytes, true);
}

bool is_user_link_type(int link_type) { return link_type >= DLT_USER0 && link_type <= DLT_USER15; }

}  // namespace

std::string to_string(const Endpoint& endpoint) {
  const bool ipv4 = std::equal(ipv4_prefix.begin(), ipv4_prefix.end(), endpoint.address.begin());
  std::array<char, INET6_ADDRSTRLEN> text{};
  ::inet_ntop(ipv4 ? AF_INET : AF_INET6, endpoint.address.data() + (ipv4 ? ipv4_prefix.size() : 0),
              text.data(), text.size());
  const std::string address = text.data();
  return (ipv4 ? address : "[" + address + "]") + ":" + std::to_string(endpoint.port);
}

bool EndpointFilter::matches(const Endpoint& endpoint) const {
  return (!address || *address == endpoint.address) && (!port || *port == endpoint.port);
}

EndpointFilter parse_endpoint_filter(std::string_view text) {
  const auto refusal = [&] {
    return InputError(quote(text) + " is not an IP address, ADDRESS:PORT or :PORT");
  };
  EndpointFilter filter;
  std::string_view host = text;
  const std::size_t colon = text.rfind(':');
  if (colon != std::string_view::npos &&
      (text.find(':') == colon || text.find("]:") + 1 == colon)) {
    const char* end = text.data() + text.size();
    const auto [stop, error] = std::from_chars(text.data() + colon + 1, end, filter.port.emplace());
    if (stop != end || error != std::errc{}) throw refusal();
    host = text.substr(0, colon);
    if (host.empty()) return filter;
  }
  if (host.starts_with('[') && host.ends_with(']')) host = host.substr(1, host.size() - 2);
  const bool ipv4 = host.find(':') == std::string_view::npos;
  Address bytes{};
  if (::inet_pton(ipv4 ? AF_INET : AF_INET6, std::string(host).c_str(), bytes.data()) != 1)
    throw refusal();
  filter.address = ipv4 ? address_of(ByteView(bytes).first<4>()) : bytes;
  return filter;
}

bool is_known_link_type(int link_type) {
  constexpr std::array known{DLT_EN10MB, DLT_NULL,      DLT_LOOP,       DLT_RAW,          DLT_IPV4,
                             DLT_IPV6,   DLT_LINUX_SLL, DLT_LINUX_SLL2, DLT_CAN_SOCKETCAN};
  return is_user_link_type(link_type) || contains(known, link_type);
}

Packet dissect(int link_type, ByteView bytes, std::size_t missing) {
  switch (link_type) {
    case DLT_EN10MB:
      if (bytes.size() < 14) return {};
      return dissect_ethertype(get_word(bytes, 12), bytes.subspan(14), missing);
    case DLT_NULL:
    case DLT_LOOP: return dissect_ip(beyond(bytes, 4), missing);
    case DLT_RAW:
    case DLT_IPV4:
    case DLT_IPV6: return dissect_ip(bytes, missing);
    case DLT_LINUX_SLL:
      if (bytes.size() < 16) return {};
      return dissect_cooked(get_word(bytes, 14), get_word(bytes, 0), bytes.subspan(16), missing);
    case DLT_LINUX_SLL2:
      if (bytes.size() < 20) return {};
      return dissect_cooked(get_word(bytes, 0), bytes[10], bytes.subspan(20), missing);
    case DLT_CAN_SOCKETCAN: return dissect_can(bytes, false);
    default: return is_user_link_type(link_type) ? SerialBytes{bytes} : Packet{};
  }
}

}  // namespace drivecheck::capture
