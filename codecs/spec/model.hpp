#pragma once

// One drive model under one reading of each open question. Arrays, shared lists, defaults and
// overrides are already expanded. Members are named as in docs/spec-format.md.

#include <map>
#include <memory>
#include <set>
#include <string>
#include <unordered_map>
#include <vector>

#include "codecs/spec/example.hpp"
#include "codecs/spec/item.hpp"
#include "codecs/spec/procedure.hpp"
#include "codecs/support/error.hpp"
#include "codecs/support/time.hpp"
#include "codecs/wire/unit.hpp"

namespace drivecheck::spec {

struct Behaviour;  // behaviour.hpp
struct Motion;     // motion.hpp
struct Statement;  // motion.hpp

namespace declared {  // codecs/framings/declared/layout.hpp
struct Frames;
struct Messages;
}  // namespace declared

struct Manual {
  std::string title;
  std::string version;
  std::string vendor;
  std::string note;
};

struct Line {
  std::vector<Framing> framings{Framing::rtu};
  std::uint32_t baud = 9600;
  std::vector<std::uint32_t> bauds;
  Parity parity = Parity::none;
  unsigned stop_bits = 1;
  std::optional<std::uint32_t> can_bitrate;
  Unit unit{1};
  Range units{1, 247};
  std::vector<Unit> broadcast{Unit{0}};
  std::optional<Duration> gap;
  std::map<std::uint32_t, Duration> recommended_gaps;  ///< By baud rate.
  Duration timeout = std::chrono::milliseconds(500);
  Origin origin;

  [[nodiscard]] bool is_broadcast(Unit address) const;
  [[nodiscard]] bool has(Framing framing) const;
};

/// An object of function 0x2B. In a spec, its text is empty if the manual does not give it.
struct IdentityObject {
  std::uint8_t id = 0;
  std::string text;

  bool operator==(const IdentityObject&) const = default;
};

struct Modbus {
  std::set<std::uint8_t> functions{0x03, 0x06, 0x10};
  Order word_order = Order::high_first;
  Addressing addressing = Addressing::word;
  Span span = Span::any;
  std::uint16_t max_read = 125;
  std::uint16_t max_input_read = 125;
  std::uint16_t max_write = 123;
  std::uint16_t max_bit_read = 2000;
  std::uint16_t max_bit_write = 1968;
  std::vector<IdentityObject> identification;
  bool other_functions_refused = false;  ///< The manual says that `functions` are all there are.
  Origin origin;
};

struct CommandProtocol {
  LengthByte length = LengthByte::data;
  AsciiCheck ascii_check = AsciiCheck::lrc;
  Order byte_order = Order::high_first;
  std::optional<std::size_t> fixed_length;
  std::uint16_t plc_base = 0;
  Origin origin;
};

struct ErrorCode {
  std::uint8_t code = 0;
  std::string name;
  std::string label;
  FlagSet<Condition> on;
  bool optional = false;
  Origin origin;
};

struct PlcMapping {
  std::uint8_t function = 0x03;
  std::uint16_t words = 0;
  bool any_padding = false;
};

struct Command {
  std::string name;
  std::string label;
  std::string note;
  std::uint8_t code = 0;
  std::uint8_t reply_code = 0;
  bool reply_from_new_unit = false;
  std::vector<Param> request;
  std::vector<Param> reply;
  Action action;  ///< class="read" gives no classes.
  Broadcast broadcast = Broadcast::no;
  FlagSet<Framing> framings;  ///< Those that carry it; plc only together with `plc`.
  std::optional<PlcMapping> plc;
  bool check_ignored = false;
  std::optional<Framing> relays;
  std::shared_ptr<const declared::Messages> messages;  ///< Null unless the spec has <frames>.
  Origin origin;
};

struct RateLimit {
  std::string id;
  Duration interval{};
  std::optional<unsigned> per_day;
  Origin origin;
};

struct Erratum {
  std::string id;
  std::string printed;
  std::string correction;
  std::string reason;
  Origin origin;
};

struct Reading {
  std::string id;
  std::string title;
};

struct Question {
  std::string id;
  std::string title;
  std::vector<Reading> readings;
  std::string default_reading;
  std::string reading;  ///< The one that this Drive was loaded under.
  Origin origin;
};

/// What holds for any model in the file under any reading; the safety gate must allow for it all.
struct Family {
  std::set<std::uint8_t> codes;  ///< Function or command codes.
  std::set<Unit> broadcast;
};

/// The spec file, kept so that it can be loaded again under other readings.
struct Source {
  std::string path;
  std::string text;  ///< UTF-8 with LF line ends.
  bool built_in = false;
};

struct Drive {
  std::string id;
  std::string name;
  std::shared_ptr<const Source> source;
  Manual manual;
  Line line;
  std::optional<Modbus> modbus;  ///< Exactly one of these two is set.
  std::optional<CommandProtocol> command_protocol;
  std::shared_ptr<const declared::Frames> frames;  ///< A command drive's <frames>, or null.
  std::vector<ErrorCode> errors;
  FlagSet<Condition> silence;
  std::vector<Register> registers;  ///< By space and address; settings in file order.
  std::vector<Register> composites;
  std::vector<Command> commands;
  std::map<std::string, Real, std::less<>> constants;
  std::vector<RateLimit> rate_limits;
  std::vector<Erratum> errata;
  std::vector<Question> questions;
  std::vector<Example> examples;
  std::vector<Conversion> conversions;
  std::vector<Procedure> procedures;
  Safety safety;
  std::shared_ptr<const Behaviour> behaviour;  ///< Null if the spec has none.
  std::shared_ptr<const Motion> motion;        ///< Null if the spec has none.
  std::shared_ptr<const std::vector<Statement>> statements;
  Family family;
  /// The drive may have addresses and functions that the spec does not list.
  bool open_map = false;

  /// Sorts the registers and builds the look-up tables. Call it once the lists are complete.
  void index();

  /// A register, composite or setting, whatever the letter case. These return null for none.
  [[nodiscard]] const Register* find_register(std::string_view register_name) const;
  /// The register that starts at or covers `address`; never a composite.
  [[nodiscard]] const Register* register_at(std::uint32_t address,
                                            Space space = Space::holding) const;
  /// The register that starts where `reg` ends; and whether `next` starts there.
  [[nodiscard]] const Register* register_after(const Register& reg) const;
  [[nodiscard]] bool follows(const Register& reg, const Register& next) const;
  /// Function 0x04 has a table of its own. Otherwise it reads the holding registers.
  [[nodiscard]] bool has_input_space() const { return has_input_space_; }
  [[nodiscard]] const Register* find_role(Role role) const;
  [[nodiscard]] const Command* find_command(std::string_view command_name) const;
  [[nodiscard]] const Command* command_with(std::uint8_t code) const;
  /// The command without classes or parameters that reports a setting; one that stores it.
  [[nodiscard]] const Command* getter(const Register& setting) const;
  [[nodiscard]] const Command* setter(const Register& setting) const;
  [[nodiscard]] const ErrorCode* error_with(std::uint8_t code) const;

  /// How many addresses a register takes up.
  [[nodiscard]] std::uint16_t addresses_of(const Register& reg) const;
  /// The register that `reg` mirrors, or `reg` itself.
  [[nodiscard]] const Register& primary(const Register& reg) const;
  /// "Title version, section 2.4", for the source of a rule.
  [[nodiscard]] std::string cite(const Origin& origin) const;
  [[nodiscard]] Location locate(const Origin& origin) const;

 private:
  /// Lower-case name to position in `registers`, counting on into `composites`.
  std::unordered_map<std::string, std::size_t> by_name_;
  bool has_input_space_ = false;
};

using DrivePtr = std::shared_ptr<const Drive>;

}  // namespace drivecheck::spec
