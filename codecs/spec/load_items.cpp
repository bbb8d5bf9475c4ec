#include <fmt/format.h>

#include <algorithm>

#include "codecs/protocols/declared/load.hpp"
#include "codecs/spec/load_parts.hpp"
#include "codecs/support/lists.hpp"
#include "codecs/support/text.hpp"

namespace drivecheck::spec {
namespace {

constexpr std::size_t most_command_bytes = 250;

const Element* find_shared(const std::map<std::string, Element>& lists, const Element& user,
                           Element::Name attribute) {
  const std::string id = user.id(attribute);
  if (id.empty()) return nullptr;
  if (const auto found = lists.find(id); found != lists.end()) return &found->second;
  std::vector<std::string> ids = mapped(lists, [&](const auto& entry) { return entry.first; });
  user.fault(attribute, fmt::format("there is no <{}> with the id {}{}", attribute, quote(id),
                                    suggestion(id, ids)));
  return nullptr;
}

std::vector<NamedValue> read_values(const Loading& loading, const std::vector<Element>& elements) {
  std::vector<NamedValue> values;
  UniqueNames names;
  UniqueNames codes;
  for (const Element& element : elements) {
    const Element own = element.own();
    own.require({"code", "name"});
    const std::optional<Int> code = own.number("code");
    values.push_back({.code = code.value_or(0),
                      .name = own.identifier("name"),
                      .label = own.text("label"),
                      .number = own.number("number"),
                      .action = read_action(loading, element),
                      .overrides_protection = own.is("affects", "protection")});
    names.add(element, "value", values.back().name);
    if (code) codes.add(element, "code", to_string(*code));
  }
  return values;
}

// The shared list's members, if `element` names one, and then its own children.
std::vector<Element> shared_and_own(const Element* shared, const Element& element,
                                    Element::Name tag, std::string& shared_id) {
  std::vector<Element> all = element.children(tag);
  if (shared == nullptr) return all;
  if (all.empty()) shared_id = shared->text("id");
  const std::vector<Element> members = shared->members({tag});
  all.insert(all.begin(), members.begin(), members.end());
  return all;
}

Domain read_domain(const Loading& loading, const Element& element, Range whole) {
  Domain domain{.range = element.range("range", whole)};
  const Element* shared = find_shared(loading.enums, element, "enum");
  domain.values = read_values(loading, shared_and_own(shared, element, "value", domain.enum_id));
  return domain;
}

std::vector<unsigned> read_bits(const Element& element, std::size_t width) {
  std::vector<unsigned> bits;
  const Range positions{0, static_cast<Int>(width) - 1};
  for (const std::string& piece : element.list("bits")) {
    const std::size_t dots = piece.find("..");
    const Int first = parse_int(piece.substr(0, dots)).value_or(-1);
    const Int last =
        dots == std::string::npos ? first : parse_int(piece.substr(dots + 2)).value_or(-1);
    if (!positions.contains(first) || !positions.contains(last) || first > last) {
      element.fault("bits", fmt::format("'bits' is {}, but must be like 7 or 0..3, within {}",
                                        quote(piece), to_string(positions)));
      return {0};
    }
    for (auto bit = static_cast<unsigned>(first); bit <= last; ++bit) {
      if (contains(bits, bit)) {
        element.fault("bits", fmt::format("'bits' has bit {} twice", bit));
        return {0};
      }
      bits.push_back(bit);
    }
  }
  return bits;
}

std::vector<Field> read_fields(const Loading& loading, const std::vector<Element>& elements,
                               std::size_t width, FieldMode usual_mode) {
  std::vector<Field> fields;
  UniqueNames names;
  for (const Element& element : elements) {
    const Element own = element.own();
    own.require({"name", "bits"});
    Field field{.name = own.identifier("name"),
                .label = own.text("label"),
                .note = own.text("note"),
                .bits = read_bits(own, width),
                .default_value = element.number("default"),
                .mode = element.word<FieldMode>("mode").value_or(usual_mode),
                .action = read_action(loading, element),
                .affects = own.word<Affects>("affects"),
                .origin = element.origin()};
    field.domain = read_domain(loading, element, field.capacity());
    names.add(element, "field", field.name);
    fields.push_back(std::move(field));
  }
  return fields;
}

void read_layout(const Element& element, ItemPlace place, Item& item) {
  if (place == ItemPlace::declared_data && declared::read_width(element, item)) return;
  const bool bit = place == ItemPlace::modbus_bit;
  item.type = element.word<Type>("type").value_or(bit ? Type::boolean : Type::u16);
  if (bit != (item.type == Type::boolean)) {
    element.fault("type", "coils and discrete inputs have the type bool, and nothing else has");
    item.type = bit ? Type::boolean : Type::u16;
  }
  if (item.type == Type::float32 && place == ItemPlace::command_data) {
    element.fault("type", "the type float32 is for registers");
  }
  item.size = item.min_size = size_of(item.type);
  const auto words = element.integer<std::size_t>("words", 1, 125);
  const auto size = element.range("size", {0, most_command_bytes});
  item.reversed = element.boolean("reversed").value_or(false) && item.type == Type::string;
  if (item.type == Type::string) {
    element.require({"words"});
    item.size = item.min_size = 2 * words.value_or(1);
  } else if (element.own().has("words")) {
    element.fault("words", "'words' is for strings; a number's width comes from its 'type'");
  }
  if (item.type == Type::bytes) {
    element.require({"size"});
    const bool fits = size && size->min >= 0 && size->max > 0 && size->max <= most_command_bytes;
    if (size && !fits) {
      element.fault("size", fmt::format("'size' must be 1 to {} bytes", most_command_bytes));
    }
    item.min_size = fits ? static_cast<std::size_t>(size->min) : 1;
    item.size = fits ? static_cast<std::size_t>(size->max) : 1;
  } else if (element.own().has("size")) {
    element.fault("size", "'size' is for the type bytes");
  }
  if (place == ItemPlace::modbus_register && (item.size % 2 != 0 || item.type == Type::bytes)) {
    element.fault("type", fmt::format("a register cannot have the type {}", to_word(item.type)));
  }
}

std::optional<Int> read_float(const Element& element, Element::Name name, const std::string& text) {
  if (text.empty()) return std::nullopt;
  const std::optional<Int> raw = parse_float(text);
  if (raw && Item{.type = Type::float32}.type_range().contains(*raw)) return raw;
  element.fault(name, fmt::format("'{}' has {}, but must have a finite number such as 1.5 or -2e3",
                                  name, quote(text)));
  return std::nullopt;
}

void read_float_numbers(const Element& element, Item& item) {
  if (const std::string text = element.text("range"); !text.empty()) {
    const std::size_t dots = text.find("..");
    const std::string high = dots == std::string::npos ? text : text.substr(dots + 2);
    const Range range{
        read_float(element, "range", text.substr(0, dots)).value_or(item.type_range().min),
        read_float(element, "range", high).value_or(item.type_range().max)};
    if (range.min > range.max) {
      element.fault("range", "'range' must go from low to high, such as 0.5..12.25");
    } else {
      item.domain.range = range;
    }
  }
  item.default_value = read_float(element, "default", element.text("default"));
  if (const auto assumed = read_float(element, "assumed", element.text("assumed")))
    item.assumed = *assumed;
  item.scales = read_scales(element);
  const Element own = element.own();
  if (own.has("enum") || own.has("fields") || own.has("short-words") || own.has("role") ||
      own.has("zero-below") || own.has("reads-back") || own.has("defaults")) {
    element.fault(
        "a float32 has a range, a default and a unit, but no values, fields, role or short form");
  }
}

std::optional<Value> read_assumed_bytes(const Element& element, const Item& item) {
  const std::string text = element.text("assumed");
  if (text.empty()) return std::nullopt;
  Bytes bytes(text.begin(), text.end());
  try {
    if (item.type == Type::bytes) bytes = parse_hex(text);
  } catch (const InputError& error) {
    element.fault("assumed", error.what());
    return std::nullopt;
  }
  if (const auto objection = item.objection(bytes)) element.fault("assumed", *objection);
  if (item.type == Type::string) bytes.resize(item.size);
  return bytes;
}

}  // namespace

void UniqueNames::add(const Element& element, std::string_view what, const std::string& name) {
  if (name.empty()) return;
  const auto [entry, is_new] = lines_.emplace(lower(name), element.origin().line);
  if (is_new) return;
  element.fault(
      fmt::format("the {} {} is already used on line {}", what, quote(name), entry->second));
}

Action read_action(const Loading& loading, const Element& element) {
  Action action{.effects = element.flags<Effect>("effect"),
                .answered = element.boolean("answered").value_or(true),
                .limit = element.id("limit")};
  if (element.tag() != "command" || element.text("class") != "read") {
    action.classes = element.flags<SafetyClass>("class");
  }
  if (action.classes.has(SafetyClass::broadcast)) {
    element.fault("class", "the class broadcast comes from a frame's address, not from the spec");
  }
  const std::vector<RateLimit>& limits = loading.drive.rate_limits;
  if (!action.limit.empty() && !contains(limits, action.limit, &RateLimit::id)) {
    element.fault("limit", "there is no <rate-limit> with the id " + quote(action.limit));
  }
  return action;
}

std::vector<Scale> read_scales(const Element& element) {
  std::vector<Scale> scales;
  const auto add = [&](const Element& source, const std::string& unit) {
    const std::optional<Formula> factor = source.formula("scale");
    if (!unit.empty() || factor) scales.push_back({unit, factor ? *factor : Formula("1")});
  };
  add(element, element.text("unit"));
  for (const Element& other : element.children("unit")) {
    other.require({"name"});
    add(other, other.text("name"));
  }
  return scales;
}

void read_affects(const Element& element, Item& item) {
  item.affects = element.word<Affects>("affects");
  item.turn = element.formula("turn");
  item.from = element.formula("from");
}

void read_item(const Loading& loading, const Element& element, ItemPlace place, Item& item) {
  item.label = element.own().text("label");
  item.note = element.own().text("note");
  item.origin = element.origin();
  const Drive& drive = loading.drive;
  read_layout(element, drive.frames ? ItemPlace::declared_data : place, item);
  if (drive.command_protocol) item.order = drive.command_protocol->byte_order;
  if (drive.modbus)
    item.order = element.word<Order>("word-order").value_or(drive.modbus->word_order);

  item.range_varies = element.boolean("range-varies").value_or(false);
  read_affects(element, item);
  if (item.type == Type::float32) return read_float_numbers(element, item);

  // Text takes no range or unit from its group, and has none of its own.
  const Element& numeric = item.is_number() ? element : element.own();
  item.domain = read_domain(loading, numeric, item.is_number() ? item.type_range() : Range{});
  item.default_value = numeric.number("default");
  item.scales = read_scales(numeric);
  const Element* shared = find_shared(loading.field_lists, numeric, "fields");
  item.fields = read_fields(loading, shared_and_own(shared, element, "field", item.fields_id),
                            item.bits != 0 ? item.bits : 8 * std::min<std::size_t>(item.size, 8),
                            element.word<FieldMode>("mode").value_or(FieldMode::plain));
  item.other_bits_unknown = element.is("other-bits", "unknown");
  if (item.type == Type::boolean && !item.fields.empty()) element.fault("a bool has no fields");
  if (item.is_number()) {
    if (const auto assumed = element.number("assumed", item.type_range())) item.assumed = *assumed;
    return;
  }
  item.assumed = read_assumed_bytes(element, item);
  if (item.domain.range || !item.domain.values.empty() || item.default_value ||
      !item.scales.empty() || !item.fields.empty()) {
    element.fault("only numbers have a range, default, unit, values or fields");
  }
}

void read_shared_lists(Loading& loading) {
  const auto collect = [&](Element::Name tag, std::map<std::string, Element>& lists) {
    UniqueNames ids;
    for (const Element& list : loading.root.children(tag)) {
      list.require({"id"});
      ids.add(list, "id", list.id("id"));
      if (!lists.emplace(list.id("id"), list).second) list.skip();
    }
  };
  collect("enum", loading.enums);
  collect("fields", loading.field_lists);
  // Each is read again where it is used; this finds the faults of those that this model leaves out.
  for (const auto& [id, list] : loading.enums) read_values(loading, list.members({"value"}));
  for (const auto& [id, list] : loading.field_lists) {
    read_fields(loading, list.members({"field"}), 64, FieldMode::plain);
  }
}

}  // namespace drivecheck::spec
