#include <fmt/format.h>

#include <algorithm>

#include "codecs/spec/load_parts.hpp"
#include "codecs/support/text.hpp"

namespace drivecheck::spec {
namespace {

constexpr std::size_t most_registers = 65'536;
constexpr Range register_addresses{0, 0xFFFF};

// What registers and settings have in common.
Register read_stored(const Loading& loading, const Element& element, ItemPlace place) {
  Register reg;
  element.own().require({"name"});
  reg.name = element.own().text("name");
  read_item(loading, element, place, reg);
  reg.action = read_action(loading, element);
  reg.at_least = element.text("at-least");
  reg.at_most = element.text("at-most");
  reg.saved = element.boolean("saved");
  reg.stored_at_each_write = element.is("stored", "each-write");
  reg.set_point = element.boolean("set-point").value_or(false);
  reg.effective_after_restart = element.is("effective", "restart");
  reg.writable_only_stopped = element.is("writable", "stopped");
  reg.role = element.word<Role>("role");
  reg.mirrors = element.text("mirrors");
  reg.derived = element.formula("derived");
  reg.zero_below = element.number("zero-below");
  reg.reads_back = element.number("reads-back", reg.type_range());
  reg.optional = element.boolean("optional").value_or(false);
  if (!reg.is_number() &&
      (reg.derived || reg.zero_below || reg.reads_back || reg.role || reg.is_bounded())) {
    element.fault("only numbers have a role, bounds or a computed value");
  }
  return reg;
}

// Everything but its address.
Register read_register(const Loading& loading, const Element& element) {
  const Space space = element.word<Space>("space").value_or(Space::holding);
  Register reg = read_stored(
      loading, element, holds_bits(space) ? ItemPlace::modbus_bit : ItemPlace::modbus_register);
  reg.space = space;
  if (is_writable(space)) element.require({"access"});
  reg.access = element.word<Access>("access").value_or(Access::read);
  if (reg.writable() && !is_writable(space)) {
    element.fault("access", fmt::format("no function writes to the {} space, so 'access' must be r",
                                        to_word(space)));
  }
  reg.kind = element.word<Kind>("kind").value_or(reg.writable() ? Kind::setting : Kind::live);
  reg.short_words = element.integer<std::uint16_t>("short-words", 1, 124);
  if (reg.short_words && (*reg.short_words >= reg.words() || !reg.is_number())) {
    element.fault("short-words", "'short-words' must be less than the width of a number");
  }
  reg.write_function = element.integer<std::uint8_t>("write-function");
  const auto [one, many] = holds_bits(space) ? std::pair(0x05, 0x0F) : std::pair(0x06, 0x10);
  if (reg.write_function && *reg.write_function != one && *reg.write_function != many) {
    element.fault("write-function",
                  fmt::format("'write-function' must be 0x{:02X} or 0x{:02X}", one, many));
  }
  reg.together = element.text("together");
  if (!reg.writable()) {
    reg.action = {};
  } else if (reg.action.classes.empty()) {
    reg.action.classes = {SafetyClass::unclassified};
  }
  return reg;
}

void add_register(Loading& loading, const Element& element, Register reg, Int address) {
  Drive& drive = loading.drive;
  if (drive.registers.size() == most_registers) {
    throw InputError(drive.locate(reg.origin),
                     fmt::format("a spec may have {} registers at most", most_registers));
  }
  if (!reg.name.empty() && !is_identifier(reg.name)) {
    element.fault("name", fmt::format("the name {} must be a letter followed by letters and digits",
                                      quote(reg.name)));
  }
  if (!register_addresses.contains(address + drive.addresses_of(reg) - 1)) {
    element.fault(quote(reg.name) + " reaches past the last address, 0xFFFF");
  }
  reg.address = static_cast<std::uint16_t>(address);
  loading.names.add(element, "name", reg.name);
  drive.registers.push_back(std::move(reg));
}

void read_array(Loading& loading, const Element& array) {
  const Element own = array.own();
  own.require({"address", "count", "stride"});
  const Int base = own.number("address", register_addresses).value_or(0);
  const Int stride = own.number("stride", Range{1, 0xFFFF}).value_or(1);
  const auto count = own.integer<std::size_t>("count", 1, most_registers).value_or(1);
  const int first = own.integer<int>("first", 0, 0xFFFF).value_or(1);
  for (const Element& element : array.members({"register"})) {
    element.require({"offset"});
    const Int offset = element.number("offset", register_addresses).value_or(0);
    const std::vector<Int> defaults = element.numbers("defaults");
    if (!defaults.empty() && defaults.size() != count) {
      element.fault("defaults",
                    fmt::format("'defaults' has {} numbers, but the array has {} entries",
                                defaults.size(), count));
    }
    const std::string pattern = element.own().text("name");
    const bool numbered = pattern.find("{n}") != std::string::npos;
    if (!numbered) element.fault("name", "the name of a register in an array needs {n}");
    for (std::size_t i = 0; i < (numbered ? count : 1); ++i) {
      Register reg = read_register(loading, element);
      reg.array_name = pattern;
      reg.array_index = first + static_cast<int>(i);
      for (std::string* text : {&reg.name, &reg.label, &reg.note, &reg.mirrors, &reg.together,
                                &reg.at_least, &reg.at_most}) {
        *text = replace_all(*text, "{n}", std::to_string(reg.array_index));
      }
      if (i < defaults.size()) reg.default_value = defaults[i];
      add_register(loading, element, std::move(reg), base + stride * static_cast<Int>(i) + offset);
    }
  }
}

void read_setting(Loading& loading, const Element& element) {
  Register setting = read_stored(loading, element, ItemPlace::command_data);
  const std::optional<Kind> kind = element.word<Kind>("kind");
  setting.addressed = false;
  setting.kind = kind.value_or(Kind::live);
  if (!kind) loading.settings_without_kind.insert(setting.name);
  add_register(loading, element, std::move(setting), 0);
}

// Corrects the letter case of `name`, so that it compares equal to the register's from here on.
const Register* resolve_register(Loading& loading, std::size_t line, std::string& name) {
  if (name.empty()) return nullptr;
  const Register* reg = loading.drive.find_register(name);
  if (reg == nullptr) {
    loading.reader.spend(loading.drive.registers.size() * 256, line);
    loading.reader.fault(line, "there is no register " + quote(name) +
                                   suggestion(name, names_in(loading.drive.registers)));
    return nullptr;
  }
  name = reg->name;
  return reg;
}

std::optional<Register> read_composite(Loading& loading, const Element& element) {
  element.require({"name", "low", "high"});
  Register whole;
  whole.name = element.identifier("name");
  whole.label = element.text("label");
  whole.note = element.text("note");
  whole.origin = element.origin();
  whole.type = element.choice("type", std::array{"u32", "i32"}) == 1U ? Type::i32 : Type::u32;
  whole.size = whole.min_size = size_of(whole.type);
  whole.domain.range = element.range("range", whole.type_range());
  whole.scales = read_scales(element);
  read_affects(element, whole);
  whole.low = element.text("low");
  whole.high = element.text("high");
  loading.names.add(element, "name", whole.name);
  const Register* low = resolve_register(loading, whole.origin.line, whole.low);
  const Register* high = resolve_register(loading, whole.origin.line, whole.high);
  if (low == nullptr || high == nullptr) return std::nullopt;
  if (low == high || size_of(low->type) != 2 || size_of(high->type) != 2 ||
      low->space != high->space) {
    element.fault("the halves of a composite must be two 16-bit registers" +
                  std::string(low->space == high->space ? "" : " of one space"));
    return std::nullopt;
  }
  whole.addressed = low->addressed;
  whole.space = low->space;
  whole.address = std::min(low->address, high->address);
  whole.order = low->address < high->address ? Order::low_first : Order::high_first;
  whole.access = low->access == Access::read_write ? high->access : low->access;
  whole.kind = low->kind;
  whole.action = low->action;
  whole.action |= high->action;
  whole.saved = low->saved;
  whole.effective_after_restart = low->effective_after_restart;
  whole.writable_only_stopped = low->writable_only_stopped;
  if (low->default_value && high->default_value) {
    whole.default_value = whole.from_halves(*low->default_value, *high->default_value);
  }
  return whole;
}

bool is_float32(const Register& reg) { return reg.type == Type::float32; }

void link_registers(Loading& loading) {
  for (Register& reg : loading.drive.registers) {
    const std::size_t line = reg.origin.line;
    for (std::string* bound : {&reg.at_least, &reg.at_most}) {
      const Register* other = resolve_register(loading, line, *bound);
      if (other != nullptr && !other->is_number()) {
        loading.reader.fault(line, "the bound " + quote(*bound) + " is not a number");
      } else if (other != nullptr && is_float32(*other) != is_float32(reg)) {
        loading.reader.fault(line, "a float32 and a whole number cannot bound each other");
      }
    }
    const Register* primary = resolve_register(loading, line, reg.mirrors);
    if (primary == nullptr) continue;
    if (!primary->mirrors.empty()) {
      loading.reader.fault(line, quote(reg.mirrors) + " is a mirror itself; name the original");
    } else if (primary->size != reg.size || primary->is_number() != reg.is_number() ||
               is_float32(*primary) != is_float32(reg) || primary->is_composite()) {
      loading.reader.fault(line, "a mirror needs an original register of its own width");
    }
  }
}

}  // namespace

void read_registers(Loading& loading) {
  Drive& drive = loading.drive;
  std::vector<Element> composites;
  const auto read = [&](const Element& element) {
    if (element.tag() == "setting") {
      read_setting(loading, element);
    } else if (element.tag() == "array") {
      read_array(loading, element);
    } else if (element.tag() == "composite") {
      composites.push_back(element.own());
    } else {
      element.own().require({"address"});
      const Int address = element.own().number("address", register_addresses).value_or(0);
      add_register(loading, element, read_register(loading, element), address);
    }
  };
  for (const Element& top :
       loading.root.children({"registers", "settings", "table", "array", "composite"})) {
    const bool has_settings = top.tag() == "settings" || top.tag() == "table";
    if (top.tag() == "table" && !drive.frames) top.fault("a <table> goes with <frames>");
    if (has_settings ? drive.modbus.has_value() : drive.command_protocol.has_value()) {
      top.fault("registers go with <modbus>, and settings with <command-protocol>");
    }
    if (has_settings) {
      std::ranges::for_each(top.members({"setting"}), read);
    } else if (top.tag() == "registers") {
      std::ranges::for_each(top.members({"register", "array", "composite"}), read);
    } else {
      read(top);
    }
  }
  drive.index();
  for (const Element& element : composites) {
    if (auto whole = read_composite(loading, element))
      drive.composites.push_back(std::move(*whole));
  }
  drive.index();
  link_registers(loading);
}

}  // namespace drivecheck::spec
