// Modbus, for a drive with registers.

#include <fmt/format.h>

#include <algorithm>

#include "codecs/protocols/modbus/identification.hpp"
#include "codecs/protocols/modbus/layout.hpp"
#include "codecs/protocols/modbus/reach.hpp"
#include "codecs/protocols/modbus/requests.hpp"
#include "codecs/protocols/modbus/writes.hpp"
#include "codecs/spec/packing.hpp"
#include "codecs/spec/registry.hpp"
#include "codecs/support/lists.hpp"

namespace drivecheck::spec {
namespace modbus {
namespace {

/// Maps and judges what a request reaches with the address at `offset`.
void scan_reach(Scan& scan, Request& request, std::size_t offset, std::uint16_t most) {
  if (request.words == 0 || request.words > most) {
    scan.flag({Condition::quantity, offset + 2,
               fmt::format("function 0x{:02X} takes 1 to {} {}, not {}", request.function, most,
                           quantity_word(request.space), request.words)});
  }
  request.slots = slots_at(scan.drive(), request.space, request.address, request.words);
  judge_reach(scan, request, offset);
}

void scan_target(Scan& scan, Request& request, const Function& function) {
  const Modbus& modbus = *scan.drive().modbus;
  if (scan.body().size() < std::min(function.data_at(), function.address_at() + 4)) return;
  if (function.shape == Shape::read_write) {
    Request read{.operation = Operation::read,
                 .function = request.function,
                 .address = request.also_read.address,
                 .words = request.also_read.words};
    scan_reach(scan, read, 2, modbus.max_read);
    request.also_read.slots = std::move(read.slots);
  }
  scan_reach(scan, request, function.address_at(), most_of(modbus, function));
  if (!function.writes) return;
  scan_values(scan, request, function.data_at(), request.slots);
  if (!holds_bits(request.space)) scan.judge_values(function.data_at(), request.slots);
}

class ModbusProtocol final : public Protocol {
 public:
  std::string summary(const Drive& drive) const override {
    std::string text = "Modbus";
    for (const std::uint8_t code : drive.modbus->functions) text += fmt::format(" 0x{:02X}", code);
    text += fmt::format("; words {}; an address is a {}", to_word(drive.modbus->word_order),
                        to_word(drive.modbus->addressing));
    return text + (drive.modbus->span == Span::one ? "; one register a request" : "");
  }

  std::string source(const Drive& drive, std::string_view serial_section) const override {
    return serial_section.empty() ? drive.cite(drive.modbus->origin)
                                  : serial_standard(serial_section);
  }

  bool can_read(const Codec& /*codec*/, const Register& reg) const override {
    return reg.readable();
  }
  bool can_write(const Codec& /*codec*/, const Register& reg) const override {
    return reg.writable();
  }

  Request read(const Codec& codec, Unit unit, const Register& reg, Form form) const override {
    return read_at(codec.drive(), unit, reg.space, reg.address, form.words.value_or(reg.words()),
                   form.function);
  }

  Request write(const Codec& codec, Unit unit, std::span<const RegisterValue> values,
                Form form) const override {
    std::vector<const RegisterValue*> sorted =
        mapped(values, [&](const RegisterValue& value) { return &value; });
    std::sort(sorted.begin(), sorted.end(), [](const RegisterValue* a, const RegisterValue* b) {
      return a->reg->address < b->reg->address;
    });
    Bytes data;
    const Register* previous = nullptr;
    for (const RegisterValue* entry : sorted) {
      const Register& reg = *entry->reg;
      if (previous != nullptr && !codec.drive().follows(*previous, reg)) {
        throw InputError(fmt::format("{} does not follow {}, so one request cannot reach both",
                                     reg.name, previous->name));
      }
      pack_register(reg, entry->value,
                    values.size() == 1 ? form.words.value_or(reg.words()) : reg.words(), data);
      previous = &reg;
    }
    const Register& first = *sorted.front()->reg;
    return write_at(codec, unit, first.space, first.address, data, form.function);
  }

  std::vector<Form> forms(const Codec& codec, const Register& reg,
                          Operation operation) const override {
    const Drive& drive = codec.drive();
    std::vector<Form> found;
    for (const std::uint8_t code : drive.modbus->functions) {
      const Function& function = function_with(code);
      if (function.shape == Shape::identify || function.writes != (operation == Operation::write) ||
          space_of(drive, function) != reg.space ||
          reg.words() > most_of(*drive.modbus, function)) {
        continue;
      }
      if (function.writes && reg.write_function.value_or(code) != code) continue;
      if (function.shape != Shape::read_write || reg.readable())
        found.push_back({.function = code});
    }
    return found;
  }

  std::size_t longest_read(const Codec& codec, const Register& reg) const override {
    const Modbus& modbus = *codec.drive().modbus;
    if (holds_bits(reg.space)) return modbus.max_bit_read;
    if (modbus.span != Span::any) return reg.words();
    return most_of(modbus, function_with(read_at(codec.drive(), {}, reg.space, 0, 2).function));
  }

  std::optional<Request> any_read(const Codec& codec, Unit unit) const override {
    return codec.read_words(unit, 0, 1);
  }

  Bytes blank_request(const Codec& /*codec*/, Unit unit, std::uint8_t code) const override {
    return {to_byte(unit), code, 0, 0, 0, 0};
  }

  Bytes encode_request(const Codec& /*codec*/, const Request& request) const override {
    const bool writes = request.operation == Operation::write;
    return request_body(request, writes ? pack_values(request, request.slots) : Bytes{});
  }

  Bytes encode_reply(const Codec& /*codec*/, const Request& request,
                     const Reply& reply) const override {
    return reply_body(request, reply, reply.error ? Bytes{} : pack_values(request, reply.slots));
  }

  Request decode_request(Scan& scan) const override {
    const Drive& drive = scan.drive();
    Request request;
    scan_header(scan, request);
    const Function& function = function_with(request.function);
    const bool known = request.operation != Operation::unknown;
    const bool reads = request.operation == Operation::read || function.shape == Shape::read_write;
    if (reads && drive.line.is_broadcast(request.unit)) {
      scan.flag({.condition = Condition::broadcast,
                 .message = "a read cannot be broadcast",
                 .doubtful = function.shape == Shape::read_write});
    }
    if (known && function.shape != Shape::identify) scan_target(scan, request, function);
    if (!known || !drive.modbus->functions.contains(request.function)) {
      const bool may_exist =
          drive.open_map ? is_assigned(request.function) : !function.name.empty();
      flag_function(scan, request,
                    fmt::format("{} has no function 0x{:02X}", drive.id, request.function),
                    may_exist && !drive.modbus->other_functions_refused);
    }
    return request;
  }

  Reply decode_reply(Scan& scan, const Request& request) const override {
    Reply reply;
    if (scan_reply(scan, request, reply)) {
      reply.slots =
          request.function == wire::function::read_write ? request.also_read.slots : request.slots;
      scan_values(scan, request, 3, reply.slots);
    }
    return reply;
  }

  Request implied_request(const Codec& codec, ByteView body) const override {
    Bytes plain(body.begin(), body.end());
    plain[1] &= wire::error_flag - 1U;
    if (plain[1] != body[1]) plain.resize(2);
    const Function& function = function_with(plain[1]);
    Scan scan(codec, plain, nullptr);
    Request request;
    scan_header(scan, request);
    if (function.shape == Shape::identify) {
      request.address =
          plain.size() > wire::identification_head ? plain[wire::identification_head] : 0;
    } else if (function.shape == Shape::read || function.shape == Shape::read_write) {
      // The reply does not say where its values are from.
      const unsigned size = plain.size() > 2 ? plain[2] : 0;
      Reach read{.words =
                     static_cast<std::uint16_t>(holds_bits(request.space) ? 8 * size : size / 2)};
      for (std::uint16_t i = 0; i < read.words; ++i) {
        read.slots.push_back({.address = i, .words = 1, .space = request.space});
      }
      request.address = 0;
      request.words = function.writes ? 0 : read.words;
      if (function.writes)
        request.also_read = std::move(read);
      else
        request.slots = std::move(read.slots);
    } else if (function.shape != Shape::other) {
      request.slots = slots_at(codec.drive(), request.space, request.address, request.words);
      if (!function.has_byte_count()) scan_values(scan, request, function.data_at(), request.slots);
    }
    return request;
  }

  void complete_reply(const Drive& drive, const Request& request, Reply& reply) const override {
    if (identifies(request)) reply.identification = identification_for(drive, request);
  }

  bool is_exception(ByteView body) const override { return modbus::is_exception(body); }

  bool is_unflagged_error(ByteView body) const override {
    return body.size() == 3 && body[1] < wire::error_flag;
  }

  BodySizes sizes(const Codec& /*codec*/, ByteView start, const Due& due) const override {
    return body_sizes(start, due);
  }
  bool is_likely(const Codec& /*codec*/, ByteView start) const override {
    return is_public_function(start);
  }

  std::vector<std::size_t> count_offsets(ByteView body) const override {
    return modbus::count_offsets(body);
  }
  void repair_lengths(const Codec& /*codec*/, Bytes& body, Direction direction) const override {
    modbus::repair_lengths(body, direction);
  }

  void permit(const Codec& /*codec*/, Condition condition, Answers& answers) const override {
    if (answers.errors.none()) permit_standard(condition, answers);
  }
  bool answers_broadcasts() const override { return false; }

  std::array<std::size_t, 2> assumed_sizes(const Codec& /*codec*/, ByteView bytes) const override {
    return {assumed_size(bytes), 0};
  }

 private:
  Hazard hazard_of_code(const Codec& codec, const Candidate& candidate,
                        std::uint8_t code) const override {
    return hazard_of_function(codec.drive(), candidate, code);
  }
  std::size_t header_size() const override { return wire::min_body; }
};

}  // namespace
}  // namespace modbus

const Protocol& modbus_protocol() {
  static const modbus::ModbusProtocol protocol;
  return protocol;
}

}  // namespace drivecheck::spec
