#pragma once

// What a Codec does with bodies, once the framing is off. Offsets here count from the unit byte.

#include <string>
#include <string_view>

#include "codecs/spec/codec.hpp"
#include "codecs/wire/frame_size.hpp"

namespace drivecheck::spec {

/// One pass over a body of at least a unit and a code. It gathers violations, and labels if asked.
class Scan {
 public:
  Scan(const Codec& codec, ByteView body, std::vector<Label>* labels)
      : codec_(codec), body_(body), labels_(labels) {}

  [[nodiscard]] const Codec& codec() const { return codec_; }
  [[nodiscard]] const Drive& drive() const { return codec_.drive(); }
  [[nodiscard]] ByteView body() const { return body_; }
  [[nodiscard]] bool labelling() const { return labels_ != nullptr; }
  std::vector<Violation>& violations() { return violations_; }

  void flag(Violation violation) { violations_.push_back(std::move(violation)); }
  /// Flags a body that is not `size` bytes long.
  void expect_size(std::size_t size);
  void label(std::size_t offset, std::size_t size, std::string_view name,
             std::string_view value = {});

  /// These read and label one field; nothing if the body ends before it does.
  std::optional<std::uint8_t> byte(std::size_t offset, std::string_view name);
  std::optional<std::uint16_t> word(std::size_t offset, std::string_view name, bool hex = false);
  /// Fills the slots from `offset` on, as far as the bytes up to `end` go. Returns where it
  /// stopped.
  std::size_t values(std::size_t offset, std::size_t end, std::vector<Slot>& slots);
  /// Flags the values in a request that may not be written.
  void judge_values(std::size_t offset, const std::vector<Slot>& slots);
  /// Labels the bytes from `offset` on, and flags them unless they are zero or `any` will do.
  void padding(std::size_t offset, bool any, Direction direction);
  std::optional<std::uint8_t> error_code(std::size_t offset);
  void expect_unit(Unit asked, Unit expected);

 private:
  const Codec& codec_;
  ByteView body_;
  std::vector<Label>* labels_;
  std::vector<Violation> violations_;
};

struct Protocol {
  Bytes (*encode_request)(const Codec& codec, const Request& request);
  Bytes (*encode_reply)(const Codec& codec, const Request& request, const Reply& reply);
  Request (*decode_request)(Scan& scan);
  Reply (*decode_reply)(Scan& scan, const Request& request);
  Request (*implied_request)(const Codec& codec, ByteView body);
  wire::BodySize (*body_size)(const Codec& codec, ByteView start, Direction direction);
};

extern const Protocol modbus_protocol;
extern const Protocol command_protocol;
extern const Protocol plc_protocol;

const Protocol& protocol_of(const Codec& codec);

/// Codec::body_of without a copy: a view into `frame`, or for ASCII into `room`.
ByteView view_body(const Codec& codec, ByteView frame, Bytes& room);

// The Modbus layouts, which the PLC mapping shares.

/// Reads a request's function, address, quantity and byte count. Returns where its data starts.
std::size_t scan_modbus_header(Scan& scan, Request& request);
Bytes modbus_request_body(const Request& request, ByteView data);
Bytes modbus_reply_body(const Request& request, const Reply& reply, ByteView data);
/// Reads all of a reply but the values. Returns whether values follow, from offset 3.
bool scan_modbus_reply(Scan& scan, const Request& request, Reply& reply);

/// A byte count cannot describe more, so the rest of an absurd quantity is not mapped.
inline constexpr std::size_t most_mapped_words = 128;

/// What `words` words from `address` reach.
std::vector<Slot> slots_at(const Drive& drive, std::uint16_t address, std::size_t words);
/// Flags what a request may not reach: unlisted words, parts of registers, wrong access.
void judge_reach(Scan& scan, const Request& request);

/// Flags a command that the framing does not carry, or that may not be broadcast.
void judge_command(Scan& scan, const Request& request);
Bytes pack_slots(const std::vector<Slot>& slots);
std::uint16_t plc_base_of(const Codec& codec);

}  // namespace drivecheck::spec
