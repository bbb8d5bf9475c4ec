// pcap and pcapng files, through libpcap.

#include <pcap/pcap.h>
#include <stdio_ext.h>

#include <algorithm>
#include <cerrno>
#include <exception>

#include "codecs/support/text.hpp"
#include "conformance/capture/bus.hpp"
#include "conformance/capture/can_buses.hpp"
#include "conformance/capture/connections.hpp"

namespace drivecheck::capture {
namespace {

/// An Input as the FILE that libpcap wants. No exception may pass through libpcap.
struct PcapSource {
  Input& input;
  std::exception_ptr failure;

  static ssize_t read(void* cookie, char* buffer, std::size_t size) {
    auto& source = *static_cast<PcapSource*>(cookie);
    try {
      return static_cast<ssize_t>(as_text(source.input.read(size)).copy(buffer, size));
    } catch (...) {
      source.failure = std::current_exception();
      errno = EIO;
      return -1;
    }
  }
};

using PcapHandle = std::unique_ptr<pcap_t, decltype(&::pcap_close)>;

PcapHandle open_pcap(PcapSource& source) {
  const Location file{source.input.name()};
  std::FILE* stream = ::fopencookie(&source, "r", {.read = &PcapSource::read});
  if (stream == nullptr) throw InputError(file, "there is no memory to read it");
  ::__fsetlocking(stream, FSETLOCKING_BYCALLER);  // No other thread has it.
  std::array<char, PCAP_ERRBUF_SIZE> error{};
  PcapHandle handle(::pcap_fopen_offline(stream, error.data()), &::pcap_close);
  if (!handle) {
    std::fclose(stream);
    throw InputError(file,
                     "is not a pcap or pcapng file that can be read: " + printable(error.data()));
  }
  if (const int type = ::pcap_datalink(handle.get()); !is_known_link_type(type)) {
    const char* name = ::pcap_datalink_val_to_name(type);
    throw InputError(
        file,
        "its link type, " + (name == nullptr ? std::to_string(type) : name) +
            ", is not supported; record on an Ethernet, loopback or CAN interface, or on 'any'");
  }
  return handle;
}

Time time_of_packet(const pcap_pkthdr& header) {
  // The bound keeps a damaged stamp from overflowing.
  constexpr std::int64_t most_seconds = std::int64_t{1} << 36;
  return std::chrono::seconds(
             std::clamp<std::int64_t>(header.ts.tv_sec, -most_seconds, most_seconds)) +
         Time(header.ts.tv_usec);
}

}  // namespace

bool is_pcap(ByteView head) {
  // Microseconds, nanoseconds, the modified format and pcapng, in either byte order.
  constexpr std::array<std::string_view, 4> magics{"\xA1\xB2\xC3\xD4", "\xA1\xB2\x3C\x4D",
                                                   "\xA1\xB2\xCD\x34", "\n\r\r\n"};
  const std::string_view start = as_text(head).substr(0, 4);
  const std::string reversed(start.rbegin(), start.rend());
  return std::ranges::any_of(
      magics, [&](std::string_view magic) { return magic == start || magic == reversed; });
}

void read_pcap(Input& input, Reading& reading) {
  PcapSource source{input, {}};
  const PcapHandle handle = open_pcap(source);
  const int link_type = ::pcap_datalink(handle.get());
  Connections connections(reading);
  CanBuses can(reading);
  Bus serial(reading, {});

  Place place{.measure = Place::Measure::packet};
  Time first{};
  pcap_pkthdr* header = nullptr;
  const std::uint8_t* data = nullptr;
  int status = 0;
  while ((status = ::pcap_next_ex(handle.get(), &header, &data)) == 1) {
    if (++place.number == 1) first = time_of_packet(*header);
    place.time = time_of_packet(*header) - first;
    const std::size_t missing = header->len - std::min(header->len, header->caplen);
    const Packet packet = dissect(link_type, {data, header->caplen}, missing);
    if (const auto* segment = std::get_if<Segment>(&packet)) {
      connections.take(*segment, place);
    } else if (const auto* record = std::get_if<CanRecord>(&packet)) {
      can.take("", *record, place);
    } else if (const auto* bytes = std::get_if<SerialBytes>(&packet)) {
      serial.feed(bytes->data, Side::unmarked, place);
      if (missing != 0)
        serial.interrupt({Damage::Kind::lost, place, "the capture lacks the end of this packet"});
    }
  }
  if (source.failure) std::rethrow_exception(source.failure);
  connections.finish(place);
  can.finish(place);
  serial.finish(place);
  if (status != PCAP_ERROR) return;
  ++place.number;
  reading.report(
      {Damage::Kind::unreadable, place,
       "the file cannot be read from here on: " + printable(::pcap_geterr(handle.get()))});
}

}  // namespace drivecheck::capture
