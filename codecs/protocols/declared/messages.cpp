#include "codecs/protocols/declared/messages.hpp"
#include "codecs/support/lists.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace drivecheck::spec::declared {
namespace {

void flag_faults(Scan& scan, const Identified& found, Direction direction) {
  const Parsed& parsed = *found.parsed;
  const Layout& layout = parsed.layout();
  for (Violation& fault : parsed.faults()) scan.flag(std::move(fault));
  if (!parsed.whole() || parsed.fits()) return;
  const std::size_t least = layout.block.offset - layout.data_offset + layout.block.least;
  const bool is_request = direction == Direction::request;
  // Many masters fill every CAN frame to eight bytes.
  const bool padded = is_request && layout.packet && least > 0 && parsed.data().size() > least &&
                      parsed.data().size() <= wire::can_frame_size;
  scan.flag({.condition = Condition::format,
             .offset = parsed.offset_of(layout.data_offset),
             .message = fmt::format("{} bytes of data do not fit the {}{}", parsed.data().size(),
                                    is_request ? "request" : "reply",
                                    found.command != nullptr ? " of " + found.command->name : ""),
             .doubtful = padded,
             .misaligned = layout.find(PartKind::length) == nullptr});
}

std::size_t offset_of_kind(const Parsed& parsed, PartKind kind) {
  const Part* part = parsed.layout().find(kind);
  return part != nullptr && parsed.get(*part) ? parsed.offset_of(*part) : 0;
}

void flag_unknown_command(Scan& scan, const Parsed& parsed) {
  const Drive& drive = scan.drive();
  const std::optional<std::uint8_t> code = parsed.code();
  std::string message = "it is no request that the spec of " + drive.id + " has";
  if (code && drive.command_with(*code) == nullptr) {
    message = fmt::format("the spec of {} has no command 0x{:02X}", drive.id, *code);
  }
  // A spec may list only some of a drive's commands.
  scan.flag({.condition = Condition::function,
             .offset = offset_of_kind(parsed, PartKind::code),
             .message = std::move(message),
             .tolerable = !code || !contains(drive.frames->unused_codes, *code)});
}

void flag_table_access(Scan& scan, const TableAccess& table, const Request& request,
                       std::size_t offset) {
  const std::optional<Value>& held = request.slots.front().value;
  if (!held) return;
  const Int address = std::get<Int>(*held);
  const auto listed = table.settings.find(address);
  if (listed == table.settings.end()) {
    scan.flag({.condition = Condition::address,
               .offset = offset,
               .message = fmt::format("the spec has no entry at address {}", address),
               .tolerable = table.unused_address != address});
    return;
  }
  const Register& setting = *scan.drive().find_register(listed->second);
  const bool whole = !table.size || *table.size * 8 == width_of(setting);
  if (table.writes ? !setting.writable() : !setting.readable()) {
    scan.flag({.condition = table.writes ? Condition::read_only : Condition::write_only,
               .offset = offset,
               .message = setting.name + (table.writes ? " is read-only" : " is write-only"),
               .tolerable = !whole});
    return;
  }
  scan.flag({.condition = Condition::quantity,
             .offset = offset,
             .message = "it does not reach exactly " + setting.name,
             .tolerable = true});
}

void flag_values(Scan& scan, const Parsed& parsed, const std::vector<Slot>& slots) {
  for (std::size_t i = 0; i < slots.size(); ++i) {
    const auto part = std::ranges::find_if(parsed.layout().parts, [i](const Part& each) {
      return each.kind == PartKind::param && each.param == i;
    });
    if (part == parsed.layout().parts.end() || !slots[i].value) continue;
    scan.judge_values(parsed.offset_of(*part), {slots[i]});
  }
}

bool sets_unit(const Request& request, Unit unit) {
  return std::ranges::any_of(request.slots, [unit](const Slot& slot) {
    return slot.reg != nullptr && slot.reg->role == Role::unit &&
           slot.value == Value{Int{to_byte(unit)}};
  });
}

void flag_other_request(Scan& scan, const Parsed& parsed, const Request& request, Unit from) {
  const Line& line = scan.drive().line;
  if (const Part* part = parsed.keys(line, request.function).differing) {
    const bool is_code = part->kind == PartKind::code;
    const std::uint64_t wanted = is_code && !parsed.layout().of_command
                                     ? static_cast<std::uint64_t>(request.function + part->plus)
                                     : part->value;
    scan.flag({is_code ? Condition::function : Condition::format, parsed.offset_of(*part),
               part->kind == PartKind::unit
                   ? "it has no address of a drive"
                   : fmt::format("its {} is 0x{:02X}, not 0x{:02X}", part->name,
                                 parsed.get(*part).value_or(0), wanted)});
  }
  // Few manuals say whether the old address or the new one answers a change of address.
  if (from != request.unit && !line.is_broadcast(request.unit) && !sets_unit(request, from)) {
    scan.flag({Condition::address, offset_of_kind(parsed, PartKind::unit),
               fmt::format("it comes from unit {}, not {}", to_byte(from), to_byte(request.unit))});
  }
}

void flag_echoes(Scan& scan, const Parsed& parsed, const Request& request, const Reply& reply) {
  for (const Part& part : parsed.layout().parts) {
    if (!part.echoes || *part.echoes >= request.slots.size()) continue;
    const Slot& sent = request.slots[*part.echoes];
    const Slot& echoed = reply.slots[part.param];
    if (!sent.value || !echoed.value || sent.value == echoed.value) continue;
    scan.flag({Condition::format, parsed.offset_of(part), "it does not echo " + sent.name()});
    return;
  }
}

std::uint64_t status_of(const Frames& frames, std::uint8_t error) {
  for (const auto& [status, code] : frames.statuses) {
    if (code == error) return status;
  }
  return error;
}

/// The layout in which the drive tells this error, or null.
const Layout* layout_for_error(const Drive& drive, const Request& request, std::uint8_t error) {
  const Frames& frames = *drive.frames;
  const auto own = std::ranges::find(frames.errors, error, &Layout::error);
  if (own != frames.errors.end()) return &*own;
  const bool listed = request.command != nullptr && !request.command->messages->replies.empty();
  std::vector<const Layout*> layouts;
  if (listed || !frames.replies.empty()) {
    const Layout& normal = (listed ? request.command->messages->replies : frames.replies).front();
    const Layout& bare = bare_frame(frames.replies, normal);
    layouts.push_back(holds_any_error(bare) ? &bare : &normal);
  }
  for (const Layout& frame : frames.errors) layouts.push_back(&frame);
  const std::uint64_t held = status_of(frames, error);
  const auto found = std::ranges::find_if(layouts, [held](const Layout* layout) {
    const Part* status = layout->find(PartKind::status);
    return status != nullptr && held <= wire::low_bits(status->field.bits) &&
           !contains(status->ok, held);
  });
  return found != layouts.end() ? *found : nullptr;
}

std::optional<Draft> draft_of(const Drive& drive, const Request& request, const Reply& reply) {
  const auto open = [&](const Layout& layout) {
    Draft draft(layout, Bytes(layout.block.least));
    if (!layout.of_command) draft.put_code(request.function);
    return draft;
  };
  if (reply.error) {
    const Layout* layout = layout_for_error(drive, request, *reply.error);
    if (layout == nullptr) return std::nullopt;
    Draft draft = open(*layout);
    if (const Part* status = layout->find(PartKind::status)) {
      draft.put(*status, status_of(*drive.frames, *reply.error));
    }
    return draft;
  }
  if (request.command != nullptr) {
    const Messages& messages = *request.command->messages;
    const std::vector<Layout>& layouts = reply.later ? messages.later : messages.replies;
    if (!layouts.empty()) return draft_with(layouts, reply.slots, Overflow::held);
  }
  if (drive.frames->replies.empty()) return std::nullopt;
  return open(drive.frames->replies.front());
}

}  // namespace

Draft draft_of(const Drive& drive, const Request& request) {
  const Layout& plain = drive.frames->requests.front();
  if (request.command != nullptr && request.command->messages->requests.empty()) {
    throw InputError(request.command->name + " comes unasked, and has no request");
  }
  Draft draft = request.command != nullptr ? draft_with(request.command->messages->requests,
                                                        request.slots, Overflow::refused)
                                           : Draft(plain, Bytes(plain.block.least));
  if (request.command == nullptr && !draft.put_code(request.function)) {
    throw InputError(fmt::format("no frame has room for the code 0x{:02X}", request.function));
  }
  if (!draft.put_unit(drive.line, request.unit)) {
    throw InputError(
        fmt::format("unit {} is outside {}", to_byte(request.unit), to_string(drive.line.units)));
  }
  return draft;
}

Bytes checked_request(const Drive& drive, const Request& request) {
  const auto takes_request = [](const Layout& layout) {
    return std::ranges::any_of(layout.parts, &Part::with_request);
  };
  if (std::ranges::none_of(drive.frames->replies, takes_request)) return {};
  try {
    return draft_of(drive, request).finish();
  } catch (const InputError&) {
    return {};  // It was not seen, or not whole, so the check cannot hold.
  }
}

Bytes reply_frame(const Drive& drive, const Request& request, const Reply& reply) {
  std::optional<Draft> draft = draft_of(drive, request, reply);
  if (!draft) return {};
  draft->put_unit(drive.line, reply.unit);
  return draft->finish(checked_request(drive, request));
}

Request scan_request(Scan& scan) {
  const Drive& drive = scan.drive();
  const Identified found = identify_request(drive, scan.body());
  if (!found.parsed) {
    scan.flag({Condition::format, 0, "it starts as no request of " + drive.id + " does"});
    return {.unit = no_unit};
  }
  const Parsed& parsed = *found.parsed;
  Request request{.unit = addressee(drive, parsed).value_or(no_unit),
                  .function = parsed.code().value_or(0),
                  .command = found.command};
  flag_faults(scan, found, Direction::request);
  if (found.command == nullptr) {
    if (parsed.whole()) flag_unknown_command(scan, parsed);
    label_parts(scan, found, {});
    return request;
  }
  request.operation = Operation::command;
  request.function = found.command->code;
  request.slots = read_slots(drive, parsed, found.command->request);
  if (found.table != nullptr) {
    flag_table_access(scan, *found.table, request, offset_of_kind(parsed, PartKind::param));
  }
  if (found.command->broadcast == Broadcast::no && drive.line.is_broadcast(request.unit)) {
    scan.flag({Condition::broadcast, offset_of_kind(parsed, PartKind::unit),
               found.command->name + " may not be broadcast"});
  }
  flag_values(scan, parsed, request.slots);
  label_parts(scan, found, request.slots);
  return request;
}

Reply scan_reply(Scan& scan, const Request& request) {
  const Drive& drive = scan.drive();
  const Bytes sent = checked_request(drive, request);
  const Identified found = identify_reply(drive, scan.body(), request, sent);
  Reply reply{.unit = drive.line.is_broadcast(request.unit) ? drive.line.unit : request.unit};
  if (!found.parsed) {
    scan.flag({Condition::format, 0, "the spec of " + drive.id + " has no such reply"});
    return reply;
  }
  const Parsed& parsed = *found.parsed;
  reply.unit = parsed.unit(drive.line).value_or(reply.unit);
  reply.error = error_in(drive, parsed);
  reply.later = found.later;
  flag_faults(scan, found, Direction::reply);
  flag_other_request(scan, parsed, request, reply.unit);
  if (found.command != nullptr && !reply.error && !reply.later) {
    reply.slots = read_slots(drive, parsed, found.command->reply);
    flag_echoes(scan, parsed, request, reply);
  }
  label_parts(scan, found, reply.slots);
  return reply;
}

Request request_behind(const Drive& drive, ByteView reply) {
  const Identified found = identify_reply(drive, reply);
  if (!found.parsed) return {.unit = no_unit};
  const std::optional<std::uint8_t> code = found.parsed->code();
  Request request{.unit = found.parsed->unit(drive.line).value_or(drive.line.unit),
                  .function = code.value_or(0),
                  .command = found.command};
  if (found.command == nullptr) return request;
  request.operation = Operation::command;
  request.function = found.command->code;
  request.slots = slots_of(drive, found.command->request);
  return request;
}

}  // namespace drivecheck::spec::declared
