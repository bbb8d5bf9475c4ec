// The PLC mapping: each command is a Modbus request at a base address plus its code.

#include <fmt/format.h>

#include "codecs/protocols/commands/commands.hpp"
#include "codecs/protocols/modbus/layout.hpp"
#include "codecs/spec/packing.hpp"
#include "codecs/spec/registry.hpp"

namespace drivecheck::spec {
namespace {

const Command* command_at(const Codec& codec, std::uint16_t address) {
  const int code = address - *codec.plc_base();
  const Command* command = code >= 0 && code <= 0xFF
                               ? codec.drive().command_with(static_cast<std::uint8_t>(code))
                               : nullptr;
  return command != nullptr && command->plc ? command : nullptr;
}

Bytes padded_data(const std::vector<Slot>& slots, std::uint16_t words) {
  Bytes data = pack_slots(slots);
  if (data.size() > words * std::size_t{2}) {
    throw InputError(fmt::format("{} bytes of data do not fit in {} words", data.size(), words));
  }
  data.resize(words * std::size_t{2});
  return data;
}

/// The command that a request reaches, if any.
const Command* scan_plc_address(Scan& scan, const Request& request) {
  const Command* command = command_at(scan.codec(), request.address);
  if (command == nullptr) {
    scan.flag({Condition::address, 2,
               fmt::format("no command is mapped to address 0x{:04X}", request.address)});
    return nullptr;
  }
  if (command->plc->function != request.function) {
    scan.flag(
        {Condition::address, 2,
         fmt::format("{} is mapped to function 0x{:02X}", command->name, command->plc->function)});
    // A read might still run the command, but what a write to a query does is anyone's guess.
    return request.function == wire::function::read_holding ? command : nullptr;
  }
  if (request.words != command->plc->words) {
    scan.flag({.condition = Condition::quantity,
               .offset = 4,
               .message = fmt::format("{} takes {} words, not {}", command->name,
                                      command->plc->words, request.words),
               .tolerable = true});
  }
  return command;
}

class PlcProtocol final : public CommandsProtocol {
 public:
  bool can_carry(const Codec& codec, const Command& command) const override {
    return *codec.plc_base() + command.code <= 0xFFFF;
  }

  bool is_exception(ByteView body) const override { return modbus::is_exception(body); }

  void carry(const Codec& codec, Request& request) const override {
    const Command& command = *request.command;
    if (!command.plc) throw InputError("the plc framing does not carry " + command.name);
    if (!can_carry(codec, command))
      throw InputError(fmt::format("the PLC base puts {} beyond address 0xFFFF", command.name));
    // The mapping has a fixed word count, so what is left out travels as zeros.
    if (request.slots.size() < command.request.size()) {
      Slot& last = request.slots.emplace_back(slots_of(codec.drive(), command.request).back());
      last.value = unpack_slot(last, Bytes(last.param->size));
    }
    request.mapped = true;
    request.function = command.plc->function;
    request.address = static_cast<std::uint16_t>(*codec.plc_base() + command.code);
    request.words = command.plc->words;
  }

  Bytes blank_request(const Codec& codec, Unit unit, std::uint8_t code) const override {
    return modbus_protocol().blank_request(codec, unit, code);
  }

  Bytes encode_request(const Codec& /*codec*/, const Request& request) const override {
    const bool writes = request.function == wire::function::write_multiple;
    return modbus::request_body(request,
                                writes ? padded_data(request.slots, request.words) : Bytes{});
  }

  Bytes encode_reply(const Codec& /*codec*/, const Request& request,
                     const Reply& reply) const override {
    const bool data = !reply.error && request.function == wire::function::read_holding;
    return modbus::reply_body(request, reply,
                              data ? padded_data(reply.slots, request.words) : Bytes{});
  }

  Request decode_request(Scan& scan) const override {
    Request request{.mapped = true};
    modbus::scan_header(scan, request);
    const std::size_t data_at = modbus::function_with(request.function).data_at();
    request.operation = Operation::unknown;
    const bool writes = request.function == wire::function::write_multiple;
    if (!writes && request.function != wire::function::read_holding) {
      modbus::flag_function(
          scan, request, fmt::format("the PLC mapping has no function 0x{:02X}", request.function),
          false);
      return request;
    }
    if (scan.body().size() < 6) return request;
    request.command = scan_plc_address(scan, request);
    if (request.command == nullptr) return request;

    request.operation = Operation::command;
    request.slots = slots_of(scan.drive(), request.command->request);
    judge_command(scan, request);
    if (!writes) return request;
    const std::size_t stopped = scan.values(data_at, scan.body().size(), request.slots);
    if (!request.slots.empty() && !request.slots.back().value) {
      scan.flag(
          {Condition::format, 6, "it is too short for the values of " + request.command->name});
    } else {
      scan.padding(stopped, request.command->plc->any_padding, Direction::request);
    }
    scan.judge_values(data_at, request.slots);
    return request;
  }

  Reply decode_reply(Scan& scan, const Request& request) const override {
    if (request.command == nullptr) return modbus_protocol().decode_reply(scan, request);
    Reply reply;
    if (modbus::scan_reply(scan, request, reply)) {
      reply.slots = slots_of(scan.drive(), request.command->reply);
      const std::size_t stopped = scan.values(3, scan.body().size(), reply.slots);
      scan.padding(stopped, request.command->plc && request.command->plc->any_padding,
                   Direction::reply);
    }
    return reply;
  }

  Request implied_request(const Codec& codec, ByteView body) const override {
    Request request = modbus_protocol().implied_request(codec, body);
    request.mapped = true;
    if (request.operation != Operation::write) return request;
    request.command = request.words == 0 || request.space != Space::holding
                          ? nullptr
                          : command_at(codec, request.address);
    request.operation = request.command == nullptr ? Operation::unknown : Operation::command;
    request.slots.clear();
    if (request.command != nullptr)
      request.slots = slots_of(codec.drive(), request.command->request);
    return request;
  }

  BodySizes sizes(const Codec& /*codec*/, ByteView start, const Due& due) const override {
    return modbus::body_sizes(start, due);
  }
  bool is_likely(const Codec& /*codec*/, ByteView start) const override {
    return modbus::is_public_function(start);
  }
  std::vector<std::size_t> count_offsets(ByteView body) const override {
    return modbus::count_offsets(body);
  }
  void repair_lengths(const Codec& /*codec*/, Bytes& body, Direction direction) const override {
    modbus::repair_lengths(body, direction);
  }

  // The drive's error codes are defined for its own frames. Here it may use them or Modbus's,
  // except for what Modbus leaves open.
  void permit(const Codec& codec, Condition condition, Answers& answers) const override {
    if (answers.errors.none() || !is_left_open(condition))
      modbus::permit_standard(condition, answers);
    if (condition == Condition::address)
      answers.errors |= named_errors(codec.drive(), Condition::function);
  }
};

}  // namespace

const Protocol& plc_protocol() {
  static const PlcProtocol protocol;
  return protocol;
}

}  // namespace drivecheck::spec
