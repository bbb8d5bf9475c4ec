#pragma once

// What a drive stores and what a frame carries: registers, settings and command parameters.

#include <cstdint>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "codecs/spec/formula.hpp"
#include "codecs/spec/number.hpp"
#include "codecs/spec/vocabulary.hpp"
#include "codecs/support/bytes.hpp"

namespace drivecheck::wire {
enum class Sign;  // bits.hpp
}

namespace drivecheck::spec {

/// A raw number, or the bytes of a string (in reading order, padded with zeros) or of a block.
/// A float32 is its place in the order of all floats, so that 1 more is the next float and ranges
/// hold as they do for integers. Use Item::real_of and Item::raw_of for arithmetic.
using Value = std::variant<Int, Bytes>;

/// Null unless there is a value, and it is a number.
inline const Int* number_in(const std::optional<Value>& value) {
  return value ? std::get_if<Int>(&*value) : nullptr;
}
const Int* number_in(std::optional<Value>&&) = delete;

/// Where something stands in the manual and in the spec file.
struct Origin {
  std::string section;
  std::size_t line = 0;
};

/// What a write or a command does besides storing a value.
struct Action {
  /// A writable register or a command that states no class has {unclassified}. Values and fields
  /// only add to their register's classes.
  Classes classes;
  FlagSet<Effect> effects;
  bool answered = true;
  std::string limit;  ///< The id of a RateLimit, or empty.

  Action& operator|=(const Action& other);
};

struct NamedValue {
  Int code = 0;
  std::string name;
  std::string label;
  std::optional<Int> number;
  Action action;
  bool overrides_protection = false;  ///< It has affects="protection".
};

/// The numbers that something may be given.
struct Domain {
  std::optional<Range> range;  ///< An open end is filled in from the type.
  std::vector<NamedValue> values;
  std::string enum_id;  ///< Set if `values` came from a shared enumeration.

  /// The values are all there is: no range widens them.
  [[nodiscard]] bool closed() const { return !range && !values.empty(); }
  [[nodiscard]] bool allows(Int code) const;
  [[nodiscard]] const NamedValue* find(Int code) const;
  [[nodiscard]] const NamedValue* find_name(std::string_view name) const;
};

struct Field {
  std::string name;
  std::string label;
  std::string note;
  std::vector<unsigned> bits;  ///< Positions in the register, from the field's lowest bit up.
  Domain domain;
  std::optional<Int> default_value;
  FieldMode mode = FieldMode::plain;
  Action action;
  std::optional<Affects> affects;
  Origin origin;

  [[nodiscard]] std::uint64_t mask() const;
  /// What its bits can hold.
  [[nodiscard]] Range capacity() const { return {0, (Int{1} << bits.size()) - 1}; }
  [[nodiscard]] Int get(Int raw) const;
  [[nodiscard]] Int set(Int raw, Int value) const;
};

struct Scale {
  std::string measure;  ///< Such as "rpm".
  Formula factor;       ///< The value in `measure` is raw times this.
};

/// A typed, named value.
struct Item {
  std::string name;
  std::string label;
  std::string note;
  Type type = Type::u16;
  std::size_t size = 2;             ///< Bytes on the wire; the most, for Type::bytes.
  std::size_t min_size = 2;         ///< Differs from `size` for Type::bytes only.
  Order order = Order::high_first;  ///< Of a register's words, or of a parameter's bytes.
  bool reversed = false;
  unsigned bits = 0;  ///< In a declared frame, if the type alone does not say how it travels.
  wire::Sign sign{};
  Domain domain;
  std::optional<Int> default_value;
  std::optional<Value> assumed;
  std::vector<Scale> scales;  ///< The first is the main unit.
  std::vector<Field> fields;
  std::string fields_id;  ///< Set if `fields` came from a shared list.
  bool other_bits_unknown = false;
  bool range_varies = false;  ///< With the model, so a drive may refuse part of it, or take more.
  std::optional<Affects> affects;
  std::optional<Formula> turn;  ///< The raw number that is one turn, or one turn a second.
  std::optional<Formula> from;  ///< The raw distance that means no travel, if it is not 0.
  Origin origin;

  [[nodiscard]] bool is_number() const { return type != Type::string && type != Type::bytes; }
  [[nodiscard]] bool is_signed() const;
  [[nodiscard]] std::uint16_t words() const { return static_cast<std::uint16_t>((size + 1) / 2); }
  /// The number that a raw value stands for, before any scale; and the nearest raw value to one.
  [[nodiscard]] Real real_of(Int raw) const;
  [[nodiscard]] Int raw_of(Real number) const;
  /// "192", "1.5", "1..5600"
  [[nodiscard]] std::string text_of(Int raw) const;
  [[nodiscard]] std::string text_of(const Range& range) const;
  /// The raw value that the item keeps of any number: its low bytes, or 0 or 1.
  [[nodiscard]] Int fit(Int number) const;
  /// What the type can hold; for a float32, what is finite.
  [[nodiscard]] Range type_range() const;
  /// The least and greatest number that the range, the values or else the type allow.
  [[nodiscard]] Range bounds() const;
  /// The bits of the fields in these modes.
  [[nodiscard]] std::uint64_t bits_in(FlagSet<FieldMode> modes) const;
  /// Bits that must be written as 0.
  [[nodiscard]] std::uint64_t reserved_bits() const;
  [[nodiscard]] const Field* find_field(std::string_view field_name) const;
  /// Why `value` may not be written, or nothing: size, type, range, values, fields, reserved bits.
  [[nodiscard]] std::optional<std::string> objection(const Value& value) const;
  /// What the value's enumeration entry and non-zero fields add to a write of it.
  [[nodiscard]] Action action_of(const Value& value) const;
  /// All that any value could add, as firmware may take an invalid one for any other.
  [[nodiscard]] Action action_of_any_value() const;
  /// The default, else the assumed value, else the fields' defaults or the allowed number nearest
  /// 0.
  [[nodiscard]] Value typical() const;
};

/// A register, a composite of two, or a command drive's setting.
struct Register : Item {
  bool addressed = true;  ///< False for a setting, which only commands reach.
  Space space = Space::holding;
  std::uint16_t address = 0;
  Access access = Access::read;  ///< For a setting: whether a command reports it or stores it.
  Kind kind = Kind::live;
  Action action;
  std::string at_least;
  std::string at_most;
  std::optional<bool> saved;
  bool stored_at_each_write = false;
  bool set_point = false;  ///< A controller writes it all the time, so writes do not wear it.
  bool effective_after_restart = false;
  bool writable_only_stopped = false;
  std::optional<Role> role;
  std::optional<std::uint16_t> short_words;
  std::optional<std::uint8_t> write_function;
  std::string together;
  std::string mirrors;
  std::optional<Formula> derived;
  std::optional<Int> zero_below;
  std::optional<Int> reads_back;
  bool optional = false;
  std::string array_name;  ///< "Segment{n}Speed" for an element of an array.
  int array_index = 0;
  std::string low;  ///< A composite's halves, which are adjacent one-word registers.
  std::string high;

  [[nodiscard]] bool readable() const { return access != Access::write; }
  [[nodiscard]] bool writable() const { return access != Access::read; }
  [[nodiscard]] bool is_composite() const { return !low.empty(); }
  /// Other registers set a bound on it.
  [[nodiscard]] bool is_bounded() const { return !at_least.empty() || !at_most.empty(); }
  /// A composite's value, from those of its halves.
  [[nodiscard]] Int from_halves(Int low_half, Int high_half) const;
};

/// With a `setting`, the Item is a copy of that setting's.
struct Param : Item {
  std::string setting;
  bool optional = false;
};

/// The same bits as a value of `item`, whose sign may differ from that of the register it mirrors.
Value as_value_of(const Item& item, const Value& value);

/// The size in bytes of a numeric type; 0 for string and bytes.
std::size_t size_of(Type type);

/// The bits of a float32, as a signed number, from its raw value; or the other way round.
Int flip_float(Int number);
/// The raw value of "1.5", "-2e-3", "nan" or "inf", or of a bit pattern such as "0x3FC00000".
std::optional<Int> parse_float(std::string_view text);

/// "0x0010", "coil:0x0005"
std::string address_text(Space space, std::uint16_t address);

/// What `size` bytes can hold, and the number that they make of the low bytes of `number`.
Range range_of(std::size_t size, bool is_signed);
Int wrap(Int number, std::size_t size, bool is_signed);

}  // namespace drivecheck::spec
