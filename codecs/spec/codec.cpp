// Building and encoding messages.

#include "codecs/spec/codec.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "codecs/protocols/modbus/requests.hpp"
#include "codecs/spec/registry.hpp"
#include "codecs/support/lists.hpp"
#include "codecs/support/text.hpp"

namespace drivecheck::spec {
namespace {

void check_dialect(const Drive& drive, const Dialect& dialect) {
  const auto refuse_unless = [&](bool has, std::string_view what) {
    if (!has) throw InputError(fmt::format("{} has no {}", drive.id, what));
  };
  const bool for_commands = dialect.framing == Framing::can || dialect.framing == Framing::plc;
  refuse_unless(drive.line.has(dialect.framing) && (!for_commands || drive.command_protocol),
                fmt::format("{} framing; it has {}", to_word(dialect.framing),
                            join(drive.line.framings, ", ", to_word<Framing>)));
  refuse_unless(
      !dialect.fixed_length || (drive.command_protocol && drive.command_protocol->fixed_length),
      "fixed-length mode");
  refuse_unless(!dialect.crc_off || drive.find_role(Role::crc_off) != nullptr,
                "mode without the CRC");
  refuse_unless(!dialect.mbap || !drive.frames, "frames that Modbus TCP can carry");
  refuse_unless(!dialect.can_extended || drive.line.has(Framing::can), "CAN framing");
  refuse_unless(!dialect.plc_base || drive.line.has(Framing::plc), "PLC mapping");
}

}  // namespace

Codec::Codec(DrivePtr drive, Dialect dialect)
    : drive_(std::move(drive)),
      dialect_(dialect),
      declared_format_(drive_->frames ? declared_format_of(*drive_) : nullptr),
      format_(declared_format_ ? declared_format_.get() : &format_of(dialect)),
      protocol_(&protocol_of(*drive_, dialect.framing)) {
  check_dialect(*drive_, dialect_);
}

Codec::Codec(const DrivePtr& drive) : Codec(drive, {.framing = drive->line.framings.front()}) {}

bool Codec::heeds(Role role) const { return carriage_of(dialect_.framing).link_settings.has(role); }

std::optional<std::uint16_t> plc_base_of(const Drive& drive, const Dialect& dialect) {
  if (!drive.command_protocol) return std::nullopt;
  return dialect.plc_base.value_or(drive.command_protocol->plc_base);
}

bool Codec::carries(const Command& command) const {
  return command.framings.has(dialect_.framing) && protocol_->can_carry(*this, command);
}

bool Codec::can_read(const Register& reg) const { return protocol_->can_read(*this, reg); }

bool Codec::can_write(const Register& reg) const { return protocol_->can_write(*this, reg); }

Bytes Codec::seal(ByteView body) const {
  Bytes frame;
  format_->seal(*this, body, frame);
  return frame;
}

Bytes Codec::body_of(ByteView frame) const {
  Bytes room;
  const ByteView body = format_->body(frame, room);
  return {body.begin(), body.end()};
}

std::optional<Violation> Codec::framing_fault(ByteView frame) const {
  return format_->fault(*this, frame);
}

std::optional<std::size_t> Codec::frame_size(ByteView bytes, Direction direction) const {
  return format_->stated_size(*this, bytes, direction);
}

Request Codec::read(Unit unit, const Register& reg, Form form) const {
  return protocol_->read(*this, unit, reg, form);
}

Request Codec::read_words(Unit unit, std::uint16_t address, std::uint16_t words,
                          std::optional<std::uint8_t> function) const {
  return modbus::read_at(*drive_, unit, Space::holding, address, words, function);
}

Request Codec::write(Unit unit, const Register& reg, const Value& value, Form form) const {
  const RegisterValue one{&reg, value};
  return write(unit, std::span(&one, 1), form);
}

Request Codec::write(Unit unit, std::span<const RegisterValue> values, Form form) const {
  if (values.empty()) throw InputError("a write needs a register");
  return protocol_->write(*this, unit, values, form);
}

Request Codec::write_words(Unit unit, std::uint16_t address, ByteView data,
                           std::optional<std::uint8_t> function) const {
  return modbus::write_at(*this, unit, Space::holding, address, data, function);
}

Request Codec::command(Unit unit, const Command& command, std::span<const Value> values) const {
  Request request{.unit = unit,
                  .operation = Operation::command,
                  .function = command.code,
                  .command = &command,
                  .slots = slots_of(*drive_, command.request)};
  const bool last_left_out =
      values.size() + 1 == request.slots.size() && command.request.back().optional;
  if (values.size() != request.slots.size() && !last_left_out) {
    throw InputError(fmt::format("{} takes {} values, not {}", command.name, request.slots.size(),
                                 values.size()));
  }
  for (std::size_t i = 0; i < values.size(); ++i) request.slots[i].value = values[i];
  if (last_left_out) request.slots.pop_back();
  protocol_->carry(*this, request);
  return request;
}

Bytes Codec::encode(const Request& request) const {
  Bytes body = protocol_->encode_request(*this, request);
  return format_->traits.whole_bodies ? body : seal(body);
}

Bytes Codec::encode(const Request& request, const Reply& reply) const {
  Bytes body = protocol_->encode_reply(*this, request, reply);
  return format_->traits.whole_bodies ? body : seal(body);
}

void Codec::check(const Request& request) const {
  const Line& line = drive_->line;
  if (!line.is_broadcast(request.unit) && !line.units.contains(to_byte(request.unit))) {
    throw InputError(
        fmt::format("unit {} is outside {}", to_byte(request.unit), to_string(line.units)));
  }
  // A value's own range says more than that it overflows its bytes, which encode() would report.
  for (const Slot& slot : request.slots) {
    if (slot.param == nullptr || !slot.value) continue;
    if (const std::optional<std::string> objection = slot.param->objection(*slot.value))
      throw InputError(*objection);
  }
  const Decoded<Request> decoded = decode_request(encode(request));
  if (!decoded.ok()) throw InputError(decoded.fault()->message);
}

}  // namespace drivecheck::spec
