#pragma once

// What frames mean, whatever their framing. Messages point into the Drive that they came from.

#include <optional>
#include <string>
#include <vector>

#include "codecs/spec/model.hpp"
#include "codecs/support/lists.hpp"

namespace drivecheck::spec {

/// One register, part of a register, unlisted word or command parameter in a message.
struct Slot {
  const Register* reg = nullptr;  ///< The register, or the setting behind `param`.
  const Param* param = nullptr;
  std::uint16_t address = 0;
  std::uint16_t words = 0;     ///< Fewer than the register has, for a part of it; 1 for a bit.
  unsigned shift = 0;          ///< The lowest bit of the register that a part reaches.
  std::optional<Value> value;  ///< Absent in a read request, and for a hole in an example.
  Space space = Space::holding;
  std::uint16_t kept = 0;  ///< The bits of the word that a mask write leaves as they are.

  /// Null for an unlisted word.
  [[nodiscard]] const Item* item() const;
  /// It has only some words or bits of its register.
  [[nodiscard]] bool partial() const;
  /// It is the register's short form, whose value stands for the whole.
  [[nodiscard]] bool is_short() const;
  /// A part is unsigned, unless it is the short form of a signed register.
  [[nodiscard]] bool is_signed() const;
  /// "Position", or "@0x1068" or "@coil:0x0005" for what is not listed.
  [[nodiscard]] std::string name() const;
  /// This slot's share of the whole register's value, and the whole with this slot written to it.
  [[nodiscard]] Value part_of(const Value& whole) const;
  [[nodiscard]] Value written_to(const Value& whole) const;

  bool operator==(const Slot&) const = default;
};

enum class Operation { unknown, read, write, command };

struct Reach {
  std::uint16_t address = 0;
  std::uint16_t words = 0;
  std::vector<Slot> slots;

  bool operator==(const Reach&) const = default;
};

struct Request {
  Unit unit{};
  Operation operation = Operation::unknown;
  std::uint8_t function = 0;  ///< The frame's second byte: a Modbus function or a command code.
  std::uint16_t address = 0;  ///< These two are for Modbus and the PLC mapping.
  std::uint16_t words = 0;    ///< Or bits.
  const Command* command = nullptr;
  std::vector<Slot> slots;
  bool mapped = false;  ///< The command travels in the PLC mapping.
  Space space = Space::holding;
  Reach also_read;  ///< What function 0x17 reads after its write.

  bool operator==(const Request&) const = default;
};

/// The answer to function 0x2B.
struct Identification {
  std::uint8_t category = 1;
  std::uint8_t conformity = 1;
  std::optional<std::uint8_t> next;  ///< The object to ask for, if more follow.
  std::vector<IdentityObject> objects;

  bool operator==(const Identification&) const = default;
};

struct Reply {
  Unit unit{};
  std::optional<std::uint8_t> error;
  std::vector<Slot> slots;  ///< Values read, or a command's reply parameters. Empty for a write.
  std::optional<Identification> identification;
  bool later = false;  ///< It is the command's second reply, sent when the work is done.

  bool operator==(const Reply&) const = default;
};

/// One way in which a frame breaks the protocol or the spec.
struct Violation {
  Condition condition = Condition::format;
  std::size_t offset = 0;  ///< In the frame.
  std::string message;
  /// The manual and the standard leave it open whether this is wrong.
  bool doubtful = false;
  /// For a quantity: the request reaches part of a register, or more registers than it may. For a
  /// format: the frame's size is not what its header gives.
  bool misaligned = false;
  /// A master may not send this, but the manual does not say that the drive refuses it.
  bool tolerable = false;
};

/// The most that could be made of a frame, even a damaged one, and all that is wrong with it,
/// in the order of Condition.
template <typename Message>
struct Decoded {
  Message message;
  std::vector<Violation> violations;

  /// The first violation that is not doubtful, or null.
  [[nodiscard]] const Violation* fault() const {
    return find_in(violations, false, &Violation::doubtful);
  }
  [[nodiscard]] bool ok() const { return fault() == nullptr; }
  [[nodiscard]] bool has(Condition condition) const {
    return contains(violations, condition, &Violation::condition);
  }
};

/// The classes, effects, reply and rate limit of a request, given what it writes. It includes those
/// of mirrored registers; unlisted words, read-only registers and unknown codes are unclassified.
Action action_of(const Drive& drive, const Request& request);

/// A slot without a value for each parameter.
std::vector<Slot> slots_of(const Drive& drive, const std::vector<Param>& params);

/// The reply of a drive that accepts `request`, with the values still to be filled in.
Reply normal_reply(const Drive& drive, const Request& request);

/// Whether a drive at the request's address that accepts it says anything.
bool is_answered(const Drive& drive, const Request& request);

}  // namespace drivecheck::spec
