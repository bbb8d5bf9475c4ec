#pragma once

// A master for the simulator's own tests, with no link or runner in between.

#include <string>

#include "codecs/spec/load.hpp"
#include "codecs/spec/meaning.hpp"
#include "codecs/support/lists.hpp"
#include "conformance/sim/simulator.hpp"

namespace drivecheck::sim {

class TestBench {
 public:
  explicit TestBench(const spec::DrivePtr& drive, const Config& config = {})
      : codec(drive, config.dialect), simulator(drive, config) {}

  /// A Modbus drive with these elements besides the usual heading.
  static spec::DrivePtr drive_with(const std::string& elements) {
    return spec::load_text(R"(<spec format="1"><manual title="T"/><drive id="t" name="T"/>)"
                           R"(<line baud="115200"/><modbus/>)" +
                               elements + "</spec>",
                           "t.xml");
  }

  /// All that comes back within 10 ms.
  Bytes send(ByteView frame) {
    now += std::chrono::milliseconds(40);
    simulator.receive(frame, now);
    return wait(std::chrono::milliseconds(10));
  }
  std::string send_hex(std::string_view frame) { return to_hex(send(parse_hex(frame))); }

  Bytes wait(Duration time) {
    now += time;
    Bytes heard;
    for (const Output& output : simulator.advance(now)) {
      append(heard, output.bytes);
    }
    return heard;
  }

  /// "ok", "error N", "silence" or "malformed".
  std::string ask(const std::string& means) {
    const spec::Request request = spec::parse_request(codec, unit, means);
    const Bytes frame = send(codec.encode(request));
    if (frame.empty()) return "silence";
    const spec::Decoded<spec::Reply> reply = codec.decode_reply(frame, request);
    if (!reply.ok()) return "malformed";
    return reply.message.error ? "error " + std::to_string(*reply.message.error) : "ok";
  }

  /// Throws if the drive does not answer with a value.
  std::int64_t read(const std::string& name) {
    const spec::Register& reg = spec::lookup_register(codec.drive(), name);
    const spec::Request request = codec.read(unit, reg);
    const spec::Reply reply = codec.decode_reply(send(codec.encode(request)), request).message;
    const spec::Value value = spec::value_in(codec.drive(), reply.slots, reg).value();
    return static_cast<std::int64_t>(std::get<spec::Int>(value));
  }

  spec::Codec codec;
  Simulator simulator;
  Unit unit{1};
  Time now{};
};

}  // namespace drivecheck::sim
