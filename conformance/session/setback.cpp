#include "conformance/session/setback.hpp"

#include <algorithm>

#include "codecs/protocols/protocol.hpp"
#include "conformance/session/hearing.hpp"

namespace drivecheck::runner {
namespace {

constexpr std::uint8_t device_failure = 0x04;
constexpr std::uint8_t acknowledge = 0x05;
constexpr std::uint8_t device_busy = 0x06;
constexpr std::uint8_t no_gateway_path = 0x0A;
constexpr std::uint8_t no_gateway_target = 0x0B;

/// The code in a Modbus exception, or 0.
std::uint8_t exception_in(const spec::Codec& codec, ByteView frame) {
  if (!codec.protocol().is_exception(codec.body_of(frame))) return 0;
  const spec::Request implied = codec.implied_request(frame);
  const spec::Decoded<spec::Reply> reply = codec.decode_reply(frame, implied);
  return reply.ok() ? reply.message.error.value_or(0) : 0;
}

}  // namespace

bool is_gateways_silence(const spec::Codec& codec, const link::Traits& traits, ByteView frame) {
  if (!is_gateway(traits)) return false;
  const std::uint8_t code = exception_in(codec, frame);
  return (code == no_gateway_path || code == no_gateway_target) &&
         codec.drive().error_with(code) == nullptr;
}

Setback setback_in(const spec::Codec& codec, const link::Traits& traits, const Hazard& hazard,
                   ByteView frame) {
  const std::uint8_t code = exception_in(codec, frame);
  // mbusd says this of a reply with a bad CRC.
  if (code == device_failure && !traits.carries_damage) return Setback::damaged;
  if (code != acknowledge && code != device_busy) return Setback::none;
  // Waiting would outlast the motion that a case is testing the write against.
  const bool needs_standstill = std::ranges::any_of(
      hazard.targets, [](const spec::Register* reg) { return reg->writable_only_stopped; });
  const spec::ErrorCode* listed = codec.drive().error_with(code);
  if (needs_standstill ||
      (listed != nullptr && !spec::FlagSet{spec::Condition::busy}.has_all(listed->on))) {
    return Setback::none;
  }
  return code == acknowledge && !is_repeatable(hazard) ? Setback::accepted : Setback::busy;
}

bool is_repeatable(const Hazard& hazard) {
  return hazard.limits.empty() && spec::FlagSet{spec::Effect::stop}.has_all(hazard.effects);
}

}  // namespace drivecheck::runner
