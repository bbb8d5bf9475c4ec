#pragma once

#include "conformance/link/connection.hpp"

namespace drivecheck::link {

/// A serial line at the far end of a TCP connection.
class Gateway : public RealLink {
 public:
  Time send(ByteView bytes) final;
  void reopen() final;
  /// Only an RFC 2217 server takes new settings.
  void configure(const LineSettings& line) override;

 protected:
  Gateway(const Endpoint& endpoint, const LineSettings& line, std::string kind);

  /// What travels over TCP for these bytes of the serial line.
  virtual Bytes wrap(ByteView bytes) = 0;
  /// The connection is a new one.
  virtual void begin() {}

  Connection connection_;
};

/// Throws InputError if the endpoint is a Modbus TCP gateway, and that cannot make these frames.
void require_carriage(const Endpoint& endpoint, const spec::Codec& codec);

/// For tcp:// and modbus-tcp://. `line` is the gateway's serial side, which sets the gaps.
std::unique_ptr<Link> open_gateway(const Endpoint& endpoint, const LineSettings& line);

}  // namespace drivecheck::link
