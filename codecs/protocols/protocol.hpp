#pragma once

// What every protocol does with bodies, once the framing is off: its messages, the answers that it
// permits, and the worst that a frame could do. Each protocol has a folder here, and a row in
// codecs/spec/registry.cpp. Its cases and simulator faults are under conformance/protocols/.

#include <array>
#include <string>
#include <string_view>

#include "codecs/framings/frame_format.hpp"
#include "codecs/protocols/hazard.hpp"
#include "codecs/protocols/scan.hpp"
#include "codecs/spec/answers.hpp"
#include "codecs/wire/frame_size.hpp"

namespace drivecheck::spec {

/// The sizes that a body may have, in the order in which to try them.
using BodySizes = std::array<wire::BodySize, 2>;

class Protocol {
 public:
  virtual ~Protocol() = default;

  /// One line on the protocol and its options in this drive.
  [[nodiscard]] virtual std::string summary(const Drive& drive) const = 0;
  /// Where a rule comes from: this section of MODBUS over Serial Line, if one is given and the
  /// drive is bound by it, and else the manual.
  [[nodiscard]] virtual std::string source(const Drive& drive,
                                           std::string_view serial_section) const = 0;

  // Requests; see Codec.

  [[nodiscard]] virtual bool can_read(const Codec& codec, const Register& reg) const = 0;
  [[nodiscard]] virtual bool can_write(const Codec& codec, const Register& reg) const = 0;
  [[nodiscard]] virtual Request read(const Codec& codec, Unit unit, const Register& reg,
                                     Form form) const = 0;
  [[nodiscard]] virtual Request write(const Codec& codec, Unit unit,
                                      std::span<const RegisterValue> values, Form form) const = 0;
  /// Whether the command has a place in this protocol's bodies.
  [[nodiscard]] virtual bool can_carry(const Codec& /*codec*/, const Command& /*command*/) const {
    return true;
  }
  /// Completes a command's request with what carries it.
  virtual void carry(const Codec& /*codec*/, Request& /*request*/) const {}
  /// The functions with which the drive reads or writes `reg` whole.
  [[nodiscard]] virtual std::vector<Form> forms(const Codec& /*codec*/, const Register& /*reg*/,
                                                Operation /*operation*/) const {
    return {};
  }
  /// The most words or bits from `reg` on that one read may cover; 0 if it has no address.
  [[nodiscard]] virtual std::size_t longest_read(const Codec& /*codec*/,
                                                 const Register& /*reg*/) const {
    return 0;
  }
  /// A read that any drive answers, if only with an error, whatever its spec lists.
  [[nodiscard]] virtual std::optional<Request> any_read(const Codec& /*codec*/,
                                                        Unit /*unit*/) const {
    return std::nullopt;
  }
  /// Whether a frame can carry this address, and is then no other node's.
  [[nodiscard]] virtual bool reaches(const Drive& /*drive*/, Unit /*unit*/) const { return true; }
  /// The body of a request with this code, no meaning and nothing else wrong with it.
  [[nodiscard]] virtual Bytes blank_request(const Codec& codec, Unit unit,
                                            std::uint8_t code) const = 0;

  // Bodies.

  [[nodiscard]] virtual Bytes encode_request(const Codec& codec, const Request& request) const = 0;
  [[nodiscard]] virtual Bytes encode_reply(const Codec& codec, const Request& request,
                                           const Reply& reply) const = 0;
  virtual Request decode_request(Scan& scan) const = 0;
  virtual Reply decode_reply(Scan& scan, const Request& request) const = 0;
  [[nodiscard]] virtual Request implied_request(const Codec& codec, ByteView body) const = 0;
  /// Adds to normal_reply() what it carries beside slots.
  virtual void complete_reply(const Drive& /*drive*/, const Request& /*request*/,
                              Reply& /*reply*/) const {}
  /// Whether a frame is no answer to `request`, which may be empty, and yet has a right to come: a
  /// cyclic message, a second reply, or another CAN node's.
  [[nodiscard]] virtual bool comes_unasked(const Codec& /*codec*/, ByteView /*frame*/,
                                           ByteView /*request*/) const {
    return false;
  }
  /// How often the drive sends this command's reply by itself, if it does.
  [[nodiscard]] virtual std::optional<Duration> cycle_of(const Command& /*command*/) const {
    return std::nullopt;
  }
  /// Whether a second reply comes when the command's work is done.
  [[nodiscard]] virtual bool has_later_reply(const Command& /*command*/) const { return false; }
  /// Whether the body is an exception of the Modbus standard, whose codes may say "busy", or be a
  /// gateway's own.
  [[nodiscard]] virtual bool is_exception(ByteView /*body*/) const { return false; }
  /// Whether the body is an error reply but for the mark that says so.
  [[nodiscard]] virtual bool is_unflagged_error(ByteView /*body*/) const { return false; }

  // For cutting.

  /// Going by the header. With one direction due, the first is the one that the spec gives.
  [[nodiscard]] virtual BodySizes sizes(const Codec& codec, ByteView start,
                                        const Due& due) const = 0;
  /// Whether a body that starts so is a request or a reply that the drive could be party to.
  [[nodiscard]] virtual bool is_likely(const Codec& codec, ByteView start) const = 0;

  // For damaging.

  /// Where a request's body has a length, a quantity or a byte count.
  [[nodiscard]] virtual std::vector<std::size_t> count_offsets(ByteView body) const = 0;
  /// Makes those agree with the size of a body that was changed, or the size with them.
  virtual void repair_lengths(const Codec& codec, Bytes& body, Direction direction) const = 0;

  // Permitted answers; see answers.hpp.

  /// Adds what holds for `condition` to the errors that the manual names for it.
  virtual void permit(const Codec& codec, Condition condition, Answers& answers) const = 0;
  /// Whether any broadcast may be answered.
  [[nodiscard]] virtual bool answers_broadcasts() const = 0;

  // The worst that a frame could do; see hazard.hpp.

  /// For the drive at `own`. The default is for bodies that start with a unit and a code.
  [[nodiscard]] virtual Assessment assess(const Codec& codec, Unit own,
                                          const Candidate& candidate) const;
  /// The sizes that credulous firmware could give the body that starts `bytes`, the likeliest
  /// first; 0 for none.
  [[nodiscard]] virtual std::array<std::size_t, 2> assumed_sizes(const Codec& codec,
                                                                 ByteView bytes) const = 0;

 private:
  /// By the bytes alone, with every value that the frame could be taken to carry.
  [[nodiscard]] virtual Hazard hazard_of_code(const Codec& codec, const Candidate& candidate,
                                              std::uint8_t code) const = 0;
  /// The bytes of a body that come before its data.
  [[nodiscard]] virtual std::size_t header_size() const = 0;
};

}  // namespace drivecheck::spec
