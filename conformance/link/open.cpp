#include "codecs/spec/codec.hpp"
#include "codecs/support/error.hpp"
#include "codecs/support/text.hpp"
#include "conformance/link/can.hpp"
#include "conformance/link/firmware.hpp"
#include "conformance/link/gateway.hpp"
#include "conformance/link/rfc2217.hpp"
#include "conformance/link/serial.hpp"

namespace drivecheck::link {

std::unique_ptr<Link> open(const std::string& port, const spec::Codec& codec,
                           const LineSettings& line, DirectionControl direction) {
  const bool can = in_packets(codec.format());
  const bool firmware = port.starts_with(firmware_prefix);
  const bool socketcan = port.starts_with("socketcan:");
  const bool slcan = port.starts_with("slcan:");
  const std::string name = socketcan || slcan || firmware ? port.substr(port.find(':') + 1) : port;
  if (name.empty()) throw InputError("--port needs the name of a port, such as /dev/ttyUSB0");
  if ((socketcan || slcan) && !can)
    throw InputError(quote(port) + " is a CAN adapter; add --framing can");
  const bool network = name.find("://") != std::string::npos;
  if (direction != DirectionControl::adapter && (can || network || firmware)) {
    throw InputError("--direction is for RS-485 on a serial port");
  }
  if (firmware) return open_firmware(name, codec, line);
  if (socketcan) return open_socketcan(name, line, can_ids_of(codec.format()));

  const LineSettings serial_side = can ? LineSettings{.baud = line.baud} : line;
  std::unique_ptr<Link> stream;
  if (network) {
    const Endpoint endpoint = parse_endpoint(name);
    require_carriage(endpoint, codec);
    stream =
        (endpoint.scheme == Scheme::rfc2217 ? open_rfc2217 : open_gateway)(endpoint, serial_side);
  } else if (name.find('/') == std::string::npos && name.find(':') != std::string::npos) {
    throw InputError(quote(name) + " looks like a gateway; write tcp://" + printable(name) +
                     " for RTU over TCP, or modbus-tcp://" + printable(name));
  } else {
    stream = std::make_unique<SerialLink>(name, serial_side, direction);
  }
  return can ? open_slcan(std::move(stream), line, can_ids_of(codec.format())) : std::move(stream);
}

}  // namespace drivecheck::link
