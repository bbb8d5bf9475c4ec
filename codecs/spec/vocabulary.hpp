#pragma once

// The closed vocabularies of the spec format, each with its words in the order of its values.
// docs/spec-format.md says what they mean.

#include <array>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "codecs/spec/flag_set.hpp"

namespace drivecheck::spec {

/// The last two come from a spec's <frames>.
enum class Framing { rtu, ascii, can, plc, declared, declared_can };
constexpr auto words_of(Framing) {
  return std::array{"rtu", "ascii", "can", "plc", "declared", "declared-can"};
}

enum class Parity { none, even, odd };
constexpr auto words_of(Parity) { return std::array{"none", "even", "odd"}; }

enum class Order { high_first, low_first };
constexpr auto words_of(Order) { return std::array{"high-first", "low-first"}; }

enum class Addressing { word, parameter };
constexpr auto words_of(Addressing) { return std::array{"word", "parameter"}; }

enum class Span { any, one, unknown };
constexpr auto words_of(Span) { return std::array{"any", "one", "unknown"}; }

enum class LengthByte { data, with_check };
constexpr auto words_of(LengthByte) { return std::array{"data", "with-check"}; }

enum class AsciiCheck { lrc, sum };
constexpr auto words_of(AsciiCheck) { return std::array{"lrc", "sum"}; }

enum class Type { u8, u16, i16, u24, u32, i32, u64, i64, string, bytes, float32, boolean };
constexpr auto words_of(Type) {
  return std::array{"u8",  "u16", "i16",    "u24",   "u32",     "i32",
                    "u64", "i64", "string", "bytes", "float32", "bool"};
}

/// The four tables of Modbus, which may use the same addresses.
enum class Space : std::uint8_t { holding, input, coil, discrete };
constexpr auto words_of(Space) { return std::array{"holding", "input", "coil", "discrete"}; }
constexpr bool holds_bits(Space space) { return space == Space::coil || space == Space::discrete; }
constexpr bool is_writable(Space space) { return space == Space::holding || space == Space::coil; }
constexpr std::string_view noun_of(Space space) {
  return std::array{"register", "input register", "coil", "discrete input"}.at(
      static_cast<std::size_t>(space));
}

enum class Access { read, write, read_write };
constexpr auto words_of(Access) { return std::array{"r", "w", "rw"}; }

enum class Kind { setting, live, trigger, constant, identity, reserved };
constexpr auto words_of(Kind) {
  return std::array{"setting", "live", "trigger", "constant", "identity", "reserved"};
}

/// `unclassified` is what only `--allow all` grants. A read has no class at all.
enum class SafetyClass { write, motion, power, persist, comms, broadcast, unclassified };
constexpr auto words_of(SafetyClass) {
  return std::array{"write", "motion", "power", "persist", "comms", "broadcast", "all"};
}
using Classes = FlagSet<SafetyClass>;
inline constexpr Classes all_classes{
    SafetyClass::write, SafetyClass::motion,    SafetyClass::power,       SafetyClass::persist,
    SafetyClass::comms, SafetyClass::broadcast, SafetyClass::unclassified};

inline constexpr Classes may_move{SafetyClass::motion, SafetyClass::unclassified};

enum class Effect { move, stop, enable, clear, save, restart, factory_reset };
constexpr auto words_of(Effect) {
  return std::array{"move", "stop", "enable", "clear", "save", "restart", "factory-reset"};
}

/// An enabled drive sets off for whatever its set-point is by then.
inline constexpr FlagSet starts_motor{Effect::move, Effect::enable};
inline constexpr FlagSet reaches_memory{Effect::save, Effect::factory_reset};

/// What a number does to the machine, which decides how far the value policy changes it.
enum class Affects {
  nothing,
  current,
  gain,
  upper_limit,
  lower_limit,
  braking_voltage,
  protection,
  speed,
  distance,
  position,
  output,
  alarm,
  record
};
constexpr auto words_of(Affects) {
  return std::array{"nothing",         "current",    "gain",  "upper-limit", "lower-limit",
                    "braking-voltage", "protection", "speed", "distance",    "position",
                    "output",          "alarm",      "record"};
}

enum class Role {
  unit,
  baud,
  format,
  watchdog,
  plc_base,
  crc_off,
  fixed_length,
  can_extended,
  can_bitrate
};
constexpr auto words_of(Role) {
  return std::array{"unit",    "baud",         "format",       "watchdog",   "plc-base",
                    "crc-off", "fixed-length", "can-extended", "can-bitrate"};
}

enum class FieldMode { plain, read_only, self_clearing, until_done, one_clears };
constexpr auto words_of(FieldMode) {
  return std::array{"plain", "read-only", "self-clearing", "until-done", "one-clears"};
}

enum class Broadcast { no, silent, answered, unknown };
constexpr auto words_of(Broadcast) { return std::array{"no", "silent", "answered", "unknown"}; }

enum class Equipment { limit_switches, home_switch, encoder, power_cycle, free_shaft, motor };
constexpr auto words_of(Equipment) {
  return std::array{"limit-switches", "home-switch", "encoder",
                    "power-cycle",    "free-shaft",  "motor"};
}

/// What can be wrong with a frame.
enum class Condition {
  truncated,
  check,
  function,
  broadcast,
  format,
  quantity,
  address,
  read_only,
  write_only,
  range,
  busy
};
constexpr auto words_of(Condition) {
  return std::array{"truncated", "check",     "function",   "broadcast", "format", "quantity",
                    "address",   "read-only", "write-only", "range",     "busy"};
}

template <typename Enum>
concept Vocabulary = requires(Enum value) { words_of(value); };

template <Vocabulary Enum>
constexpr std::string_view to_word(Enum value) {
  return words_of(value).at(static_cast<std::size_t>(value));
}

template <Vocabulary Enum>
constexpr std::optional<Enum> from_word(std::string_view word) {
  const auto words = words_of(Enum{});
  for (std::size_t i = 0; i < words.size(); ++i) {
    if (word == words.at(i)) return static_cast<Enum>(i);
  }
  return std::nullopt;
}

template <Vocabulary Enum>
std::vector<std::string> all_words() {
  const auto words = words_of(Enum{});
  return {words.begin(), words.end()};
}

template <Vocabulary Enum>
std::vector<std::string> to_words(FlagSet<Enum> set) {
  std::vector<std::string> words = all_words<Enum>();
  std::erase_if(words, [set](const std::string& word) { return !set.has(*from_word<Enum>(word)); });
  return words;
}

}  // namespace drivecheck::spec
