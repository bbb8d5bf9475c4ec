#pragma once

// Messages and values as people write and read them (docs/spec-format.md, "Examples").

#include <map>
#include <span>
#include <string>
#include <string_view>

#include "codecs/spec/codec.hpp"

namespace drivecheck::spec {

/// Values that formulas depend on, by name. Whatever is missing takes its typical value.
using Known = std::map<std::string, Real, std::less<>>;

/// Evaluates a formula over a drive's constants, registers and fields.
Real evaluate(const Drive& drive, const Formula& formula, const Known& known = {});

/// The registers that an item's scales depend on: read them first to convert as the drive does.
std::vector<const Register*> scale_inputs(const Drive& drive, const Item& item);

/// Takes "coil:" or another space's name off the front of an address.
std::optional<Space> take_space(std::string_view& text);

/// By name, label or address ("0x10", "coil:5"); by name, label or code. Throw InputError with a
/// suggestion.
const Register& lookup_register(const Drive& drive, std::string_view text);
const Command& lookup_command(const Drive& drive, std::string_view text);

/// "192", "60rpm", "Forward", "Free+Pause". Throws InputError for a value with a unit that is no
/// whole number of steps. The range is not judged here.
Value parse_value(const Drive& drive, const Item& item, std::string_view text,
                  const Known& known = {});

/// Raw text that parse_value reads back: "192", "geMotion".
std::string raw_text(const Item& item, const Value& value);

/// The value in the item's main unit, if it has one.
std::optional<Real> in_unit(const Drive& drive, const Item& item, Int raw, const Known& known = {});

/// "192 (60 rpm)", "1 (Reverse)", "0x000C (Free, Pause)".
std::string describe(const Drive& drive, const Item& item, const Value& value,
                     const Known& known = {});

/// "VelSet = 192 (60 rpm)"
inline std::string name_and_value(const Drive& drive, const Item& item, const Value& value,
                                  const Known& known = {}) {
  return item.name + " = " + describe(drive, item, value, known);
}
/// describe() for a slot's value, which may be part of a register or an unlisted word.
std::string describe(const Drive& drive, const Slot& slot, const Known& known = {});

/// Whether values may be `*` or left out. Such slots have no value.
enum class Holes { refused, allowed };

struct MeaningOptions {
  Form form;
  Holes holes = Holes::refused;
  Known known;
};

/// "read REG...", "write REG=VALUE... [read REG...]", "mask REG AND OR", "identify [WHAT]" or
/// "command NAME|CODE [VALUE...]". Throws InputError. Call
/// Codec::check to refuse what the spec does not allow.
Request parse_request(const Codec& codec, Unit unit, std::span<const std::string> words,
                      const MeaningOptions& options = {});
Request parse_request(const Codec& codec, Unit unit, std::string_view text,
                      const MeaningOptions& options = {});

/// A register that the spec need not list, from "@0x1068", "@input:4:float32" or "@coil:5".
Register unlisted_register(const Drive& drive, std::string_view name);

/// "ok", "NAME=VALUE..." or "error NAME|CODE". Throws InputError.
Reply parse_reply(const Codec& codec, const Request& request, std::string_view text,
                  const MeaningOptions& options = {});

/// "write VelSet = 192 (60 rpm)"; "VelSet = 192 (60 rpm)", "ok", "error 0x02 (IllegalAddress)".
std::string describe(const Drive& drive, const Request& request, const Known& known = {});
std::string describe(const Drive& drive, const Reply& reply, const Known& known = {});

/// Each describe(), added to text that is being built.
void describe_to(TextBuffer& out, const Drive& drive, const Item& item, const Value& value,
                 const Known& known = {});
void describe_to(TextBuffer& out, const Drive& drive, const Slot& slot, const Known& known = {});
void describe_to(TextBuffer& out, const Drive& drive, const Request& request,
                 const Known& known = {});
void describe_to(TextBuffer& out, const Drive& drive, const Reply& reply, const Known& known = {});

/// The least and greatest allowed value of an item, and one between them whose bytes differ from
/// each other as far as possible, which shows up a wrong byte or word order.
std::vector<Value> boundary_values(const Item& item);
/// The last of those for each parameter of a command.
std::vector<Value> boundary_arguments(const Command& command);

}  // namespace drivecheck::spec
