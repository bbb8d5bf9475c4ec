#include "codecs/protocols/modbus/layout.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "codecs/protocols/modbus/identification.hpp"
#include "codecs/protocols/modbus/services.hpp"
#include "codecs/spec/meaning.hpp"
#include "codecs/spec/packing.hpp"
#include "codecs/support/lists.hpp"
#include "codecs/wire/packing.hpp"

namespace drivecheck::spec::modbus {
namespace {

constexpr std::uint16_t coil_on = 0xFF00;

void label_function(Scan& scan, std::uint8_t code) {
  if (!scan.labelling()) return;
  scan.label(1, 1, "function",
             (code & wire::error_flag) != 0 ? "exception" : function_with(code).name);
}

void put_counted(ByteView data, Bytes& body) {
  if (data.size() > 0xFF)
    throw InputError(fmt::format("{} bytes do not fit in one frame", data.size()));
  body.push_back(static_cast<std::uint8_t>(data.size()));
  append(body, data);
}

void scan_byte_count(Scan& scan, std::size_t offset, Space space, std::uint16_t quantity) {
  const std::optional<std::uint8_t> count = scan.byte(offset, "byte count");
  if (count && *count != data_size(space, quantity)) {
    scan.flag({Condition::format, offset,
               fmt::format("the byte count is {}, but {} {} take {}", *count, quantity,
                           quantity_word(space), data_size(space, quantity))});
  }
  scan.expect_size(offset + 1 + count.value_or(0));
}

void scan_write_reply(Scan& scan, const Request& request, const Function& function) {
  const std::optional<std::uint16_t> address = scan.word(2, "address", true);
  if (address && *address != request.address) {
    scan.flag({Condition::address, 2,
               fmt::format("it names address 0x{:04X}, not 0x{:04X}", *address, request.address)});
  }
  if (function.shape == Shape::write_many) {
    const std::optional<std::uint16_t> words = scan.word(4, "quantity");
    if (words && *words != request.words) {
      scan.flag({Condition::quantity, 4,
                 fmt::format("it names {} {}, not {}", *words, quantity_word(function.space),
                             request.words)});
    }
  } else if (request.slots.size() == 1 && request.slots.front().value) {
    std::vector<Slot> echo = request.slots;
    scan_values(scan, request, function.data_at(), echo);
    if (echo != request.slots) {
      scan.flag({Condition::format, 4, "it does not repeat the value that was written"});
    }
  } else {
    scan.word(4, "value", true);
  }
  scan.expect_size(function.shape == Shape::mask_write ? 8 : 6);
}

void scan_coil(Scan& scan, std::size_t offset, Slot& slot) {
  if (offset + 2 > scan.body().size()) return;
  const std::uint16_t word = wire::get_word(scan.body(), offset);
  if (word == 0 || word == coil_on) {
    slot.value = Int{word == coil_on ? 1 : 0};
  } else {
    slot.value.reset();
    scan.flag({Condition::format, offset,
               fmt::format("a coil takes 0xFF00 or 0x0000, not 0x{:04X}", word)});
  }
  if (scan.labelling()) scan.label(offset, 2, slot.name(), describe(scan.drive(), slot));
}

// The first bit is the lowest of the first byte, and the last byte is filled up with zeros.
void scan_bits(Scan& scan, std::size_t offset, std::vector<Slot>& slots) {
  const ByteView body = scan.body();
  for (std::size_t first = 0; first < slots.size() && offset < body.size(); first += 8, ++offset) {
    const std::span<Slot> bits =
        std::span(slots).subspan(first, std::min<std::size_t>(8, slots.size() - first));
    std::string values;
    for (std::size_t i = 0; i < bits.size(); ++i) {
      bits[i].value = Int{body[offset] >> i & 1};
      if (scan.labelling()) values += (i == 0 ? "" : ", ") + describe(scan.drive(), bits[i]);
    }
    if (scan.labelling()) {
      scan.label(offset, 1, bits[0].name() + (bits.size() > 1 ? ".." + bits.back().name() : ""),
                 values);
    }
    if (body[offset] >> bits.size() == 0) continue;
    scan.flag(
        {.condition = Condition::format,
         .offset = offset,
         .message = fmt::format("the byte 0x{:02X} holds {} bits, and the rest of it is not zero",
                                body[offset], bits.size()),
         .doubtful = true});
  }
}

Bytes pack_bits(const std::vector<Slot>& slots) {
  Bytes data(data_size(Space::coil, slots.size()));
  for (std::size_t i = 0; i < slots.size(); ++i) {
    const Int* bit = number_in(slots[i].value);
    if (bit == nullptr) throw InputError(slots[i].name() + " has no value");
    if (*bit != 0) data[i / 8] |= static_cast<std::uint8_t>(1U << i % 8);
  }
  return data;
}

// A frame followed by 00 still passes its CRC, so a request and a reply can both fit.
bool is_reply_due(ByteView bytes, ByteView request) {
  if (bytes.size() < 5) return false;
  const Function& function = function_with(bytes[1]);
  const bool reads = function.shape == Shape::read;
  // No request reads 256 words or more.
  const bool absurd = reads && bytes[4] > function.most >> 8U;
  const std::size_t shared = std::min(bytes.size(), request.size());
  if (shared < 5 || !wire::same_bytes(bytes.first(2), request.first(2))) return absurd;
  if (wire::same_bytes(bytes.first(shared), request.first(shared))) return false;
  return !reads || absurd ||
         (request.size() > 5 && bytes[2] == data_size(function.space, wire::get_word(request, 4)));
}

}  // namespace

void scan_header(Scan& scan, Request& request) {
  request.unit = Unit{*scan.byte(0, "unit")};
  request.function = scan.body()[1];
  label_function(scan, request.function);
  const Function& function = function_with(request.function);
  if (function.shape == Shape::other) return label_service(scan, Direction::request);
  if (function.shape == Shape::identify) return scan_identify_request(scan, request);

  request.operation = function.writes ? Operation::write : Operation::read;
  request.space = space_of(scan.drive(), function);
  if (function.shape == Shape::read_write) {
    request.also_read.address = scan.word(2, "read address", true).value_or(0);
    request.also_read.words = scan.word(4, "read quantity").value_or(0);
  }
  const std::size_t at = function.address_at();
  const std::optional<std::uint16_t> address = scan.word(at, "address", true);
  request.address = address.value_or(0);
  const bool one = function.shape == Shape::write_one || function.shape == Shape::mask_write;
  request.words =
      one ? static_cast<std::uint16_t>(address ? 1 : 0) : scan.word(at + 2, "quantity").value_or(0);
  if (function.has_byte_count()) return scan_byte_count(scan, at + 4, request.space, request.words);
  scan.expect_size(function.shape == Shape::mask_write ? 8 : 6);
}

void flag_function(Scan& scan, const Request& request, std::string message, bool tolerable) {
  // Firmware that has any function for words may check the layout of all four before the code.
  if (tolerable || !is_plain_word_function(function_with(request.function)))
    scan.violations().clear();
  scan.flag({.condition = Condition::function,
             .offset = 1,
             .message = std::move(message),
             .tolerable = tolerable});
}

bool scan_reply(Scan& scan, const Request& request, Reply& reply) {
  const std::uint8_t code = scan.body()[1];
  reply.unit = Unit{scan.body()[0]};
  scan.expect_unit(request.unit, request.unit);
  label_function(scan, code);
  const bool failed = (code & wire::error_flag) != 0;
  const unsigned expected = request.function | (failed ? wire::error_flag : 0U);
  if (code != expected) {
    scan.flag({Condition::function, 1,
               fmt::format("its function is 0x{:02X}, not 0x{:02X}", code, expected)});
  }
  if (failed) {
    reply.error = scan.error_code(2);
    scan.expect_size(3);
    return false;
  }
  if (code != expected) return false;
  switch (const Function& function = function_with(code); function.shape) {
    case Shape::read: scan_byte_count(scan, 2, function.space, request.words); return true;
    case Shape::read_write:
      scan_byte_count(scan, 2, function.space, request.also_read.words);
      return true;
    case Shape::identify:
      if (request.operation == Operation::read)
        reply.identification = scan_identification(scan, request);
      return false;
    case Shape::other: label_service(scan, Direction::reply); return false;
    default: scan_write_reply(scan, request, function); return false;
  }
}

void scan_values(Scan& scan, const Request& request, std::size_t offset, std::vector<Slot>& slots) {
  if (slots.empty()) return;
  if (request.function == wire::function::write_coil) return scan_coil(scan, offset, slots.front());
  if (holds_bits(request.space)) return scan_bits(scan, offset, slots);
  if (request.function == wire::function::mask_write) {
    if (scan.body().size() < 6) return;
    slots.front().kept = *scan.word(4, "AND mask", true);
  }
  scan.values(offset, scan.body().size(), slots);
}

Bytes pack_values(const Request& request, const std::vector<Slot>& slots) {
  if (!holds_bits(request.space)) return pack_slots(slots);
  Bytes data = pack_bits(slots);
  if (request.function != wire::function::write_coil || slots.size() != 1) return data;
  const bool on = data[0] != 0;
  data.clear();
  wire::put_word(on ? coil_on : std::uint16_t{0}, data);
  return data;
}

Bytes request_body(const Request& request, ByteView data) {
  const Function& function = function_with(request.function);
  Bytes body{to_byte(request.unit), request.function};
  if (function.shape == Shape::identify) {
    put_identify_request(request, body);
    return body;
  }
  if (function.shape == Shape::read_write) {
    wire::put_word(request.also_read.address, body);
    wire::put_word(request.also_read.words, body);
  }
  wire::put_word(request.address, body);
  if (function.shape != Shape::write_one && function.shape != Shape::mask_write) {
    wire::put_word(request.words, body);
    if (function.has_byte_count()) put_counted(data, body);
    return body;
  }
  if (data.size() != 2 || request.slots.size() != 1) {
    throw InputError(fmt::format("function 0x{:02X} writes one {}, not {}", request.function,
                                 holds_bits(function.space) ? "coil" : "word", request.words));
  }
  if (function.shape == Shape::mask_write) wire::put_word(request.slots.front().kept, body);
  append(body, data);
  return body;
}

Bytes reply_body(const Request& request, const Reply& reply, ByteView data) {
  const Shape shape = function_with(request.function).shape;
  Bytes body{to_byte(reply.unit), request.function};
  if (reply.error) {
    body.back() |= wire::error_flag;
    body.push_back(*reply.error);
  } else if (shape == Shape::read || shape == Shape::read_write) {
    put_counted(data, body);
  } else if (shape == Shape::identify) {
    put_identification(reply.identification.value_or(Identification{}), body);
  } else if (shape == Shape::write_one || shape == Shape::mask_write) {
    body = request_body(request, pack_values(request, request.slots));
    body[0] = to_byte(reply.unit);
  } else {
    wire::put_word(request.address, body);
    wire::put_word(request.words, body);
  }
  return body;
}

BodySizes body_sizes(ByteView start, const Due& due) {
  if (!due.replies) return {wire::modbus_request_size(start)};
  if (!due.requests) return {wire::modbus_reply_size(start)};
  BodySizes sizes{wire::modbus_request_size(start), wire::modbus_reply_size(start)};
  if (is_reply_due(start, due.request)) std::swap(sizes[0], sizes[1]);
  return sizes;
}

bool is_public_function(ByteView start) {
  if (start.size() < wire::min_body) return false;
  const std::array<std::uint8_t, 2> plain{0,
                                          static_cast<std::uint8_t>(start[1] % wire::error_flag)};
  return wire::modbus_request_size(plain).state != wire::BodySize::State::unknown;
}

std::vector<std::size_t> count_offsets(ByteView body) {
  if (body.size() > 1 && body[1] == wire::function::read_write) return {5, 9, 10};
  return {5, 6};
}

void repair_lengths(Bytes& body, Direction direction) {
  if (body.size() < 3) return;
  const Function& function = function_with(body[1]);
  const bool request = direction == Direction::request;
  if (request && function.has_byte_count()) {
    const bool bits = holds_bits(function.space);
    const std::size_t start = function.data_at();
    body.resize(std::max(bits ? body.size() : body.size() | 1U, start));
    const std::size_t size = body.size() - start;
    const std::size_t quantity = bits ? 8 * size : size / 2;
    body[start - 3] = static_cast<std::uint8_t>(quantity >> 8U);
    body[start - 2] = static_cast<std::uint8_t>(quantity);
    body[start - 1] = static_cast<std::uint8_t>(size);
  } else if (!request && (function.shape == Shape::read || function.shape == Shape::read_write)) {
    body[2] = static_cast<std::uint8_t>(body.size() - 3);
  } else if (const wire::BodySize size = body_sizes(body, Due::of(direction))[0];
             function.shape != Shape::other && size.known()) {
    body.resize(size.bytes);
  }
}

void permit_standard(Condition condition, Answers& answers) {
  const bool damage = condition == Condition::truncated || condition == Condition::check;
  const std::uint8_t error = condition == Condition::function  ? 1
                             : condition == Condition::address ? 2
                                                               : 3;
  permit_usual(condition, std::bitset<256>().set(error), answers);
  if (!answers.source.empty()) return;
  answers.source = damage                              ? serial_standard("2.4.2")
                   : condition == Condition::broadcast ? serial_standard("2.1")
                                                       : application_standard("7");
}

}  // namespace drivecheck::spec::modbus
