// The simulator under sequences of frames and pauses.

#include "codecs/support/lists.hpp"
#include "conformance/sim/device.hpp"
#include "fuzz/model/oracle.hpp"
#include "fuzz/targets/subjects.hpp"

namespace drivecheck::fuzzing {
namespace {

/// Bytes go through the drive's receiver, and the oracle, which needs whole frames, is left out.
constexpr unsigned through_receiver = 1;
constexpr unsigned frames_run_together = 2;
constexpr std::uint32_t receiver_baud = 9600;

struct Snapshot {
  std::vector<spec::Value> ram_and_flash;
  std::vector<bool> moving;
  Unit unit{};
  spec::Dialect dialect;

  bool operator==(const Snapshot&) const = default;
};

Snapshot snapshot_of(const sim::Device& device) {
  Snapshot snapshot{.unit = device.unit(), .dialect = device.codec().dialect()};
  snapshot.ram_and_flash.reserve(2 * device.drive().registers.size());
  for (const spec::Register& reg : device.drive().registers) {
    snapshot.ram_and_flash.push_back(device.state().stored(reg));
    snapshot.ram_and_flash.push_back(device.state().in_flash(reg));
  }
  for (const sim::Axis& axis : device.state().axes) snapshot.moving.push_back(axis.moving());
  return snapshot;
}

/// Gives the device a frame, and returns its reply.
Bytes handle_checked(sim::Device& device, sim::Receiver::Frame frame) {
  device.run_to(frame.end);
  const spec::Codec codec = device.codec();
  const spec::Decoded<spec::Request> request = codec.decode_request(frame.bytes);
  const Unit to = request.message.unit;
  const bool addressed = to == device.unit() || device.drive().line.is_broadcast(to);
  const bool only_reads =
      request.ok() && action_of(device.drive(), request.message).classes.empty();
  std::optional<Snapshot> before;
  if (!only_reads) before = snapshot_of(device);

  const Time end = frame.end;
  const bool interrupted = frame.interrupted;
  std::vector<sim::Output> outputs = device.handle(std::move(frame));
  require(outputs.size() <= (addressed && !interrupted ? 1U : 0U),
          "only a request to the drive is answered, once");
  require(outputs.empty() || outputs.front().time > end, "a reply comes after its request");
  Bytes reply = outputs.empty() ? Bytes{} : std::move(outputs.front().bytes);
  require(reply.empty() || !codec.framing_fault(reply), "a reply is a sound frame");

  const bool refused = !reply.empty() && codec.decode_reply(reply, request.message).message.error;
  if (before && (refused || interrupted || !addressed || !request.ok())) {
    require(snapshot_of(device) == *before, "a rejected write changes no state");
  }
  return reply;
}

void run_with_oracle(const Subject& subject, const Script& script, sim::Device& device) {
  Time now{};
  const auto drive = [&](ByteView frame) {
    return handle_checked(device, {now, Bytes(frame.begin(), frame.end())});
  };
  Oracle oracle(subject.codec, subject.unit(), drive);
  for (const ScriptLine& line : script.lines) {
    if (line.kind != ScriptLine::Kind::request) {
      now += std::chrono::milliseconds(line.milliseconds);
      oracle.forget();
    } else if (oracle.lost()) {
      drive(line.bytes);
    } else if (const std::optional<std::string> wrong = oracle.send(line.bytes)) {
      fail(*wrong);
    }
  }
}

void run_with_receiver(const Subject& subject, const Script& script, sim::Device& device) {
  const spec::Framing framing = subject.codec.dialect().framing;
  const bool separates = (script.options & frames_run_together) != 0 &&
                         subject.codec.format().traits.ending == spec::Ending::silence;
  sim::Receiver receiver(subject.drive().line, framing, receiver_baud);
  Time now{};
  const auto listen = [&] {
    for (const sim::Receiver::Frame& frame : receiver.take(now)) {
      require(frame.end <= now, "a frame is complete before it is taken");
      Bytes joined;
      for (const ByteView part : separates ? sim::separate_frames(device.codec(), frame.bytes)
                                           : std::vector<ByteView>{frame.bytes}) {
        append(joined, part);
        handle_checked(device, {frame.end, Bytes(part.begin(), part.end()), frame.interrupted});
      }
      require(joined == frame.bytes, "taking frames apart loses no byte");
    }
  };
  for (const ScriptLine& line : script.lines) {
    now += std::chrono::milliseconds(line.milliseconds + line.bytes.size());
    receiver.receive(line.bytes, now);
    listen();
  }
  now += std::chrono::seconds(1);
  listen();
  require(!receiver.next_frame(), "a silence leaves no frame waiting");
}

void fuzz_simulator(ByteView input) {
  const Script script = parse_script(input);
  const Subject* subject = subject_of(script);
  if (subject == nullptr) return;
  sim::Device device(subject->codec.shared_drive(), {.dialect = subject->codec.dialect()});
  if ((script.options & through_receiver) != 0) {
    run_with_receiver(*subject, script, device);
  } else {
    run_with_oracle(*subject, script, device);
  }
}

void mutate_sequence(Input& input, Random& random) {
  mutate_script(input, random, {.waits = true, .option_bits = 2, .most_lines = 16});
}

const Registration simulator_target({"simulator", fuzz_simulator, mutate_sequence});

}  // namespace
}  // namespace drivecheck::fuzzing
