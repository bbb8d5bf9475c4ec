#pragma once

#include <optional>
#include <span>
#include <vector>

#include "codecs/spec/message.hpp"

namespace drivecheck::spec {

class FrameFormat;  // codecs/framings/frame_format.hpp
class Protocol;     // codecs/protocols/protocol.hpp

enum class Direction { request, reply };

/// A framing with the modes that a drive can be switched into.
struct Dialect {
  Framing framing = Framing::rtu;
  std::optional<std::uint16_t> plc_base;  ///< If not the spec's.
  bool fixed_length = false;  ///< Frames are padded. Padded requests are understood either way.
  bool crc_off = false;       ///< The check of a request is not verified.
  bool can_extended = false;
  bool mbap = false;  ///< The bodies travel as Modbus TCP, not in the framing's own frames.

  bool operator==(const Dialect&) const = default;
};

/// The modes that are on or off, by their names in files and as options.
struct Mode {
  std::string_view name;
  bool Dialect::* flag;
};
inline constexpr std::array<Mode, 3> dialect_modes{{{"fixed-length", &Dialect::fixed_length},
                                                    {"crc-off", &Dialect::crc_off},
                                                    {"can-extended", &Dialect::can_extended}}};

/// The address of command code 0 in the PLC mapping, if the drive has commands.
std::optional<std::uint16_t> plc_base_of(const Drive& drive, const Dialect& dialect);

struct RegisterValue {
  const Register* reg = nullptr;
  Value value;
};

/// Encodes and decodes one drive's frames from its loaded spec, on the same wire layer as the
/// generated codecs. A *frame* is what travels: with its CRC, as ASCII text from the colon to CR
/// LF, or as eight CAN data bytes, the first of which is also the CAN id. Its *body* is the unit,
/// the function or command code, and the data.
class Codec {
 public:
  /// Throws InputError if the drive lacks the framing or a mode.
  Codec(DrivePtr drive, Dialect dialect);
  /// In the drive's default framing.
  explicit Codec(const DrivePtr& drive);

  [[nodiscard]] const Drive& drive() const { return *drive_; }
  [[nodiscard]] const DrivePtr& shared_drive() const { return drive_; }
  [[nodiscard]] const Dialect& dialect() const { return dialect_; }
  [[nodiscard]] const FrameFormat& format() const { return *format_; }
  [[nodiscard]] const Protocol& protocol() const { return *protocol_; }

  /// Whether a master must match this setting of the drive's in order to reach it in this dialect.
  [[nodiscard]] bool heeds(Role role) const;
  [[nodiscard]] std::optional<std::uint16_t> plc_base() const {
    return plc_base_of(*drive_, dialect_);
  }
  /// Whether this dialect has a request for it.
  [[nodiscard]] bool carries(const Command& command) const;
  [[nodiscard]] bool can_read(const Register& reg) const;
  [[nodiscard]] bool can_write(const Register& reg) const;

  /// Adds the framing to any body, and takes it off without verifying it.
  [[nodiscard]] Bytes seal(ByteView body) const;
  [[nodiscard]] Bytes body_of(ByteView frame) const;
  /// What is wrong with the framing alone: a bad check, bad characters, a wrong size.
  [[nodiscard]] std::optional<Violation> framing_fault(ByteView frame) const;

  // Requests. These build what they are asked to, allowed or not, so that suites can send what a
  // drive must refuse; check() says what is not allowed. They throw InputError only for what no
  // frame can express. A setting is reached through its getter or setter. Words are those of
  // holding registers; codecs/protocols/modbus/requests.hpp reaches the other spaces by address.
  [[nodiscard]] Request read(Unit unit, const Register& reg, Form form = {}) const;
  [[nodiscard]] Request read_words(Unit unit, std::uint16_t address, std::uint16_t words,
                                   std::optional<std::uint8_t> function = {}) const;
  [[nodiscard]] Request write(Unit unit, const Register& reg, const Value& value,
                              Form form = {}) const;
  /// Registers that follow each other, in any order, in one request.
  [[nodiscard]] Request write(Unit unit, std::span<const RegisterValue> values,
                              Form form = {}) const;
  [[nodiscard]] Request write_words(Unit unit, std::uint16_t address, ByteView data,
                                    std::optional<std::uint8_t> function = {}) const;
  [[nodiscard]] Request command(Unit unit, const Command& command,
                                std::span<const Value> values = {}) const;

  /// Throws InputError if a value is missing or does not fit its type; nothing is ever truncated.
  [[nodiscard]] Bytes encode(const Request& request) const;
  [[nodiscard]] Bytes encode(const Request& request, const Reply& reply) const;

  /// Throws InputError with the first thing in `request` that the spec does not allow. Bounds set
  /// by other registers, and `busy`, depend on the drive's state and are not judged here.
  void check(const Request& request) const;

  /// These accept any bytes and never throw.
  [[nodiscard]] Decoded<Request> decode_request(ByteView frame) const;
  /// Violations say how the reply fails to answer `request`: unit, code, length, echo, padding.
  /// Values outside their range are decoded as they are; see implausible().
  [[nodiscard]] Decoded<Reply> decode_reply(ByteView frame, const Request& request) const;
  /// For a reply whose request was not seen: the request that it suggests. A read has unlisted
  /// words, since its reply does not say where they are from.
  [[nodiscard]] Request implied_request(ByteView reply_frame) const;

  /// The size of the frame that starts `bytes`, as its header gives it: nothing while more bytes
  /// are needed to tell, or if the function is not one whose layout is known.
  [[nodiscard]] std::optional<std::size_t> frame_size(ByteView bytes, Direction direction) const;

  /// Every byte of a frame under the name of its field, in order. Accepts any bytes.
  [[nodiscard]] std::vector<Label> label_request(ByteView frame) const;
  [[nodiscard]] std::vector<Label> label_reply(ByteView frame, const Request& request) const;

 private:
  DrivePtr drive_;
  Dialect dialect_;
  std::shared_ptr<const FrameFormat> declared_format_;
  const FrameFormat* format_;
  const Protocol* protocol_;
};

/// The value of `reg` among `slots`, put together from its halves if it is a composite.
std::optional<Value> value_in(const Drive& drive, std::span<const Slot> slots, const Register& reg);

/// Why a drive that follows its spec cannot have reported this value, or nothing.
std::optional<std::string> implausible(const Slot& slot);

}  // namespace drivecheck::spec
