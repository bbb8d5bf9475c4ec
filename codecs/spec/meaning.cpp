// Requests and replies to and from text.

#include "codecs/spec/meaning.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "codecs/protocols/modbus/identification.hpp"
#include "codecs/protocols/modbus/requests.hpp"
#include "codecs/spec/packing.hpp"
#include "codecs/support/lists.hpp"
#include "codecs/support/text.hpp"

namespace drivecheck::spec {
namespace {

/// One NAME or NAME=VALUE of a read, a write or a reply.
struct Term {
  Register reg;  ///< A copy; made up for words outside the register table.
  bool listed = true;
  std::optional<Value> value;
};

std::optional<Value> parse_given(const Drive& drive, const Item& item,
                                 std::optional<std::string_view> text,
                                 const MeaningOptions& options) {
  if (text && *text != "*") return parse_value(drive, item, *text, options.known);
  if (options.holes == Holes::allowed) return std::nullopt;
  throw InputError(fmt::format("{0} needs a value: {0}=VALUE", item.name));
}

std::optional<std::string_view> after_equals(std::string_view word) {
  const std::size_t equals = word.find('=');
  if (equals == std::string_view::npos) return std::nullopt;
  return word.substr(equals + 1);
}

Term parse_term(const Drive& drive, std::string_view word, bool with_value,
                const MeaningOptions& options) {
  const std::string_view name = word.substr(0, word.find('='));
  Term term{.listed = !drive.modbus || !name.starts_with('@')};
  term.reg = term.listed ? lookup_register(drive, name) : unlisted_register(drive, name);
  if (with_value) {
    term.value = parse_given(drive, term.reg, after_equals(word), options);
  } else if (after_equals(word)) {
    throw InputError("a read takes no value: " + quote(word));
  }
  return term;
}

std::uint32_t addresses_in(const Drive& drive, const Term& term) {
  return term.listed ? drive.addresses_of(term.reg) : term.reg.words();
}

bool covers(const Drive& drive, const Term& term, const Slot& slot) {
  const std::uint32_t first = term.reg.address;
  return slot.space == term.reg.space && slot.address >= first &&
         slot.address < first + addresses_in(drive, term);
}

Request register_request(const Codec& codec, Unit unit, bool writes, const std::vector<Term>& terms,
                         const Form& form) {
  const Drive& drive = codec.drive();
  std::vector<const Term*> sorted = mapped(terms, [&](const Term& term) { return &term; });
  std::sort(sorted.begin(), sorted.end(),
            [](const Term* a, const Term* b) { return a->reg.address < b->reg.address; });
  Bytes data;
  const Term* previous = nullptr;
  for (const Term* term : sorted) {
    if (previous != nullptr &&
        (previous->reg.space != term->reg.space ||
         previous->reg.address + addresses_in(drive, *previous) != term->reg.address)) {
      throw InputError(fmt::format("{} does not follow {}, so one request cannot reach both",
                                   term->reg.name, previous->reg.name));
    }
    const std::size_t words =
        terms.size() == 1 ? form.words.value_or(term->reg.words()) : term->reg.words();
    const Value blank = term->reg.is_number() ? Value(Int{0}) : Value(Bytes{});
    pack_register(term->reg, term->value.value_or(blank), words, data);
    previous = term;
  }
  const std::uint16_t address = sorted.front()->reg.address;
  const auto words = static_cast<std::uint16_t>(std::min<std::size_t>(data.size() / 2, 0xFFFF));
  const Space space = sorted.front()->reg.space;
  if (!writes)
    return modbus::read_at(drive, unit, space, address, form.words.value_or(words), form.function);

  Request request = modbus::write_at(codec, unit, space, address, data, form.function);
  for (const Term& term : terms) {
    for (Slot& slot : request.slots) {
      if (!term.value && covers(drive, term, slot)) slot.value.reset();
    }
  }
  return request;
}

/// Gives `slots` the values in `words`, which come in order or as NAME=VALUE.
void fill_params(const Drive& drive, const Command& command, std::span<const std::string> words,
                 const MeaningOptions& options, std::vector<Slot>& slots) {
  std::vector<std::string> names = mapped(slots, &Slot::name);
  std::vector<std::optional<std::string_view>> texts(slots.size());
  std::size_t next = 0;
  for (const std::string_view word : words) {
    if (after_equals(word)) {
      const std::string_view name = word.substr(0, word.find('='));
      next = 0;
      while (next < names.size() && !same_ignoring_case(names[next], name)) ++next;
      if (next == names.size()) {
        throw InputError(fmt::format("{} has no parameter {}{}", command.name, quote(name),
                                     suggestion(name, names)));
      }
    }
    if (next >= slots.size() || texts[next]) {
      throw InputError(fmt::format("{} takes {}; {} is one too many", command.name,
                                   names.empty() ? "no value" : join(names, " "), quote(word)));
    }
    texts[next++] = after_equals(word).value_or(word);
  }
  if (!slots.empty() && slots.back().param->optional && !texts.back()) slots.pop_back();
  for (std::size_t i = 0; i < slots.size(); ++i) {
    slots[i].value = parse_given(drive, *slots[i].param, texts[i], options);
  }
}

Request command_request(const Codec& codec, Unit unit, const Command& command,
                        std::span<const std::string> words, const MeaningOptions& options) {
  std::vector<Slot> slots = slots_of(codec.drive(), command.request);
  fill_params(codec.drive(), command, words, options, slots);
  std::vector<Value> values =
      mapped(slots, [&](const Slot& slot) { return slot.value.value_or(slot.param->typical()); });
  Request request = codec.command(unit, command, values);
  std::ranges::move(slots, request.slots.begin());
  return request;
}

Request setting_request(const Codec& codec, Unit unit, bool writes,
                        const std::vector<Term>& terms) {
  if (terms.size() > 1) throw InputError("a command reaches one setting; give one at a time");
  const Term& term = terms.front();
  if (!writes) return codec.read(unit, term.reg);
  Request request = codec.write(unit, term.reg, term.value.value_or(term.reg.typical()));
  if (!term.value) request.slots.front().value.reset();
  return request;
}

/// A term's words go to the slots that it covers, so that both may be split differently.
void fill_registers(const Drive& drive, const Term& term, std::vector<Slot>& slots) {
  std::vector<Slot*> covered;
  std::size_t words = 0;
  for (Slot& slot : slots) {
    if (!covers(drive, term, slot)) continue;
    covered.push_back(&slot);
    words += slot.words;
  }
  if (covered.empty()) throw InputError("the request does not read " + term.reg.name);
  if (!term.value) return;
  Bytes data;
  pack_register(term.reg, *term.value, words, data);
  ByteView rest = data;
  for (Slot* slot : covered) {
    slot->value = unpack_slot(*slot, rest.first(size_of(*slot)));
    rest = rest.subspan(size_of(*slot));
  }
}

std::uint8_t parse_error(const Drive& drive, std::string_view text) {
  std::vector<std::string> names;
  for (const ErrorCode& error : drive.errors) {
    if (same_ignoring_case(error.name, text)) return error.code;
    names.push_back(error.name);
  }
  const std::optional<Int> code = parse_int(text);
  if (code && Range{0, 0xFF}.contains(*code)) return static_cast<std::uint8_t>(*code);
  throw InputError(
      fmt::format("{} has no error {}{}", drive.id, quote(text), suggestion(text, names)));
}

std::vector<std::string> words_in(std::string_view text) {
  const std::vector<std::string_view> pieces = split(text);
  return {pieces.begin(), pieces.end()};
}

Request request_for(const Codec& codec, Unit unit, bool writes, std::span<const std::string> words,
                    const MeaningOptions& options) {
  if (words.empty())
    throw InputError(writes ? "a write needs a register" : "a read needs a register");
  std::vector<Term> terms;
  for (const std::string& word : words)
    terms.push_back(parse_term(codec.drive(), word, writes, options));
  if (!terms.front().reg.addressed) return setting_request(codec, unit, writes, terms);
  return register_request(codec, unit, writes, terms, options.form);
}

Request mask_request(const Codec& codec, Unit unit, std::span<const std::string> words) {
  const auto mask = [&](std::size_t at) {
    const std::optional<Int> bits = words.size() == 3 ? parse_int(words[at]) : std::nullopt;
    if (bits && Range{0, 0xFFFF}.contains(*bits)) return static_cast<std::uint16_t>(*bits);
    throw InputError("a mask write is 'mask REG AND OR', with two masks of 16 bits");
  };
  const Register reg = parse_term(codec.drive(), words[0], false, {}).reg;
  if (reg.space != Space::holding || reg.words() != 1) {
    throw InputError("a mask write is for a holding register of one word, unlike " + reg.name);
  }
  return modbus::mask_write(codec, unit, reg.address, mask(1), mask(2));
}

Request identify_request(const Drive& drive, Unit unit, std::span<const std::string> words) {
  using modbus::Category;
  if (!drive.modbus) throw InputError(drive.id + " has commands, not the functions of Modbus");
  const std::string what = words.empty() ? "basic" : lower(words.front());
  const std::optional<Int> object = parse_int(what);
  if (words.size() <= 1 && object && Range{0, 0xFF}.contains(*object)) {
    return modbus::identify(unit, Category::one_object, static_cast<std::uint8_t>(*object));
  }
  if (words.size() > 1 || (what != "basic" && what != "regular" && what != "extended")) {
    throw InputError("identify takes basic, regular, extended or the number of one object");
  }
  return modbus::identify(unit, what == "basic"     ? Category::basic
                                : what == "regular" ? Category::regular
                                                    : Category::extended);
}

}  // namespace

Register unlisted_register(const Drive& drive, std::string_view name) {
  std::string_view rest = name.substr(1);
  Register reg;
  reg.space = take_space(rest).value_or(Space::holding);
  const bool bit = holds_bits(reg.space);
  const std::size_t colon = rest.find(':');
  const std::optional<Int> address = parse_int(rest.substr(0, colon));
  const std::optional<Type> type = colon != std::string_view::npos
                                       ? from_word<Type>(rest.substr(colon + 1))
                                   : bit ? Type::boolean
                                         : Type::u16;
  const bool fits =
      type && (bit ? type == Type::boolean : size_of(*type) > 0 && size_of(*type) % 2 == 0);
  if (!address || !Range{0, 0xFFFF}.contains(*address) || !fits || !drive.modbus) {
    throw InputError(quote(name) +
                     " is not of the form @ADDRESS or @ADDRESS:u32, with input:, coil: or "
                     "discrete: before an address in another space");
  }
  if (reg.space == Space::input && !drive.has_input_space()) {
    throw InputError(drive.id + " has one table for functions 0x03 and 0x04; leave out 'input:'");
  }
  reg.name = name;
  reg.address = static_cast<std::uint16_t>(*address);
  reg.access = is_writable(reg.space) ? Access::read_write : Access::read;
  reg.type = *type;
  reg.size = reg.min_size = size_of(*type);
  reg.order = drive.modbus->word_order;
  return reg;
}

Request parse_request(const Codec& codec, Unit unit, std::span<const std::string> words,
                      const MeaningOptions& options) {
  const std::vector<std::string> verbs{"read", "write", "command", "mask"};
  const std::string verb = words.empty() ? "" : lower(words.front());
  if (verb == "identify") return identify_request(codec.drive(), unit, words.subspan(1));
  if (!contains(verbs, verb) || words.size() < 2) {
    throw InputError(
        "a request is 'read REG...', 'write REG=VALUE...' or 'command NAME [VALUE...]'" +
        (words.size() < 2 ? "" : suggestion(verb, verbs)));
  }
  const Drive& drive = codec.drive();
  if (verb == "command") {
    return command_request(codec, unit, lookup_command(drive, words[1]), words.subspan(2), options);
  }
  words = words.subspan(1);
  if (verb == "mask") return mask_request(codec, unit, words);
  const auto read = std::find(words.begin(), words.end(), "read");
  if (verb == "read" || read == words.end())
    return request_for(codec, unit, verb == "write", words, options);
  const MeaningOptions plain{.holes = options.holes, .known = options.known};
  return modbus::write_and_read(request_for(codec, unit, true, {words.begin(), read}, plain),
                                request_for(codec, unit, false, {read + 1, words.end()}, plain));
}

Request parse_request(const Codec& codec, Unit unit, std::string_view text,
                      const MeaningOptions& options) {
  return parse_request(codec, unit, words_in(text), options);
}

Reply parse_reply(const Codec& codec, const Request& request, std::string_view text,
                  const MeaningOptions& options) {
  const Drive& drive = codec.drive();
  std::vector<std::string> words = words_in(text);
  Reply reply = normal_reply(drive, request);
  if (words.size() == 2 && lower(words.front()) == "error") {
    const Unit unit = drive.line.is_broadcast(request.unit) ? drive.line.unit : request.unit;
    return {.unit = unit, .error = parse_error(drive, words.back())};
  }
  if (words.size() == 1 && lower(words.front()) == "ok") words.clear();
  if (request.command != nullptr) {
    fill_params(drive, *request.command, words, options, reply.slots);
    return reply;
  }
  for (const std::string& word : words) {
    fill_registers(drive, parse_term(drive, word, true, options), reply.slots);
  }
  for (const Slot& slot : reply.slots) {
    if (slot.value || options.holes == Holes::allowed) continue;
    throw InputError(fmt::format("{0} needs a value: {0}=VALUE", slot.name()));
  }
  return reply;
}

}  // namespace drivecheck::spec
