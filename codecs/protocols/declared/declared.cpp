// The protocol of a drive whose spec declares its frames. Its settings and commands are those of
// any command drive.

#include <fmt/format.h>

#include <algorithm>

#include "codecs/protocols/commands/commands.hpp"
#include "codecs/protocols/declared/messages.hpp"
#include "codecs/spec/registry.hpp"
#include "codecs/support/lists.hpp"

namespace drivecheck::spec::declared {
namespace {

/// A frame that is cut short, or has the wrong size, could be any command whose fixed parts it does
/// not contradict, with any values.
Hazard hazard_of_misshapen(const Drive& drive, ByteView frame) {
  Hazard hazard;
  bool named = false;
  each_command(drive, [&](const Command& command, const TableAccess* /*table*/) {
    for (const Layout& layout : command.messages->requests) {
      const Keys keys = Parsed(layout, frame).keys(drive.line);
      if (keys.differing != nullptr) continue;
      hazard |= hazard_of_any_use(drive, command);
      named = named || keys.complete;
    }
  });
  if (!named) hazard |= unknown_hazard();
  return hazard;
}

bool is_blank_unused(const Drive& drive, const Parsed& parsed) {
  const std::optional<std::uint8_t> code = parsed.code();
  return code && contains(drive.frames->unused_codes, *code) &&
         std::ranges::all_of(parsed.data(), [](std::uint8_t byte) { return byte == 0; });
}

/// Whether a CAN frame has the id of one of these replies, from this unit or any.
bool has_id_of(const Drive& drive, const std::vector<Layout>& replies, ByteView frame,
               const Request& request) {
  return std::ranges::any_of(replies, [&](const Layout& layout) {
    const Parsed parsed(layout, frame.first(std::min(frame.size(), wire::can_id_size)));
    return parsed.keys(drive.line, request.function).differing == nullptr &&
           (drive.line.is_broadcast(request.unit) ||
            parsed.unit(drive.line).value_or(request.unit) == request.unit);
  });
}

class DeclaredProtocol final : public CommandsProtocol {
 public:
  std::string summary(const Drive& drive) const override {
    return fmt::format("declared {} frames; bytes {}", drive.frames->can ? "CAN" : "serial",
                       to_word(drive.command_protocol->byte_order));
  }

  void carry(const Codec& codec, Request& request) const override {
    const Drive& drive = codec.drive();
    const std::vector<Layout>& layouts = request.command->messages->requests;
    if (!layouts.empty() && reaches_all(drive, layouts.front())) {
      request.unit = drive.line.broadcast.front();
    }
  }

  bool reaches(const Drive& drive, Unit unit) const override {
    const Layout& frame = drive.frames->requests.front();
    if (frame.find(PartKind::unit) == nullptr) return unit == drive.line.unit;
    const bool listed = drive.line.units.contains(to_byte(unit)) || drive.line.is_broadcast(unit);
    // On CAN, an address that is out of range makes the id of some other node's message.
    return Draft(frame, {}).put_unit(drive.line, unit) && (listed || !drive.frames->can);
  }

  Bytes blank_request(const Codec& codec, Unit unit, std::uint8_t code) const override {
    Bytes body{to_byte(unit), code};
    body.resize(body.size() + codec.drive().frames->requests.front().block.least);
    return body;
  }

  Bytes encode_request(const Codec& codec, const Request& request) const override {
    return draft_of(codec.drive(), request).finish();
  }

  Bytes encode_reply(const Codec& codec, const Request& request,
                     const Reply& reply) const override {
    return reply_frame(codec.drive(), request, reply);
  }

  Request decode_request(Scan& scan) const override { return scan_request(scan); }

  Reply decode_reply(Scan& scan, const Request& request) const override {
    return scan_reply(scan, request);
  }

  Request implied_request(const Codec& codec, ByteView body) const override {
    return request_behind(codec.drive(), body);
  }

  bool comes_unasked(const Codec& codec, ByteView frame, ByteView request) const override {
    const Drive& drive = codec.drive();
    const Identified found = identify_reply(drive, frame);
    const bool sound = found.command != nullptr && found.parsed->sound();
    if (sound && found.later) return true;
    const bool cyclic = sound && found.command->messages->every;
    // Other nodes, and messages that the spec lacks, share a CAN bus.
    const bool foreign = drive.frames->can && !sound;
    if (request.empty() || !(cyclic || foreign)) return cyclic || foreign;
    const Request asked = codec.decode_request(request).message;
    if (!drive.frames->can) return !codec.decode_reply(frame, asked).ok();
    const bool listed = asked.command != nullptr && !asked.command->messages->replies.empty();
    if (cyclic && asked.command != found.command) return true;
    return !has_id_of(drive, listed ? asked.command->messages->replies : drive.frames->replies,
                      frame, asked) &&
           !has_id_of(drive, drive.frames->errors, frame, asked);
  }

  std::optional<Duration> cycle_of(const Command& command) const override {
    return command.messages->every;
  }

  bool has_later_reply(const Command& command) const override {
    return !command.messages->later.empty();
  }

  // The framing cuts by the layouts, and seals a body with the lengths that it needs.

  BodySizes sizes(const Codec& /*codec*/, ByteView /*start*/, const Due& /*due*/) const override {
    return {};
  }

  std::array<std::size_t, 2> assumed_sizes(const Codec& /*codec*/,
                                           ByteView /*bytes*/) const override {
    return {};
  }

  bool is_likely(const Codec& codec, ByteView start) const override {
    return codec.format().shows_in(codec, start);
  }

  std::vector<std::size_t> count_offsets(ByteView /*body*/) const override { return {}; }

  void repair_lengths(const Codec& /*codec*/, Bytes& /*body*/,
                      Direction /*direction*/) const override {}

  // No standard stands behind the manual, so where it is silent the drive may be, or may refuse.
  void permit(const Codec& codec, Condition condition, Answers& answers) const override {
    if (answers.errors.any()) return;
    answers.source = source(codec.drive(), "");
    if (codec.drive().silence.has(condition)) return;
    answers.silence = true;
    const Frames& frames = *codec.drive().frames;
    if (!codec.drive().errors.empty() || !frames.errors.empty()) answers.errors.set();
    answers.normal = condition != Condition::check && condition != Condition::truncated;
  }

  Assessment assess(const Codec& codec, Unit own, const Candidate& candidate) const override {
    const Drive& drive = codec.drive();
    const Identified found = identify_request(drive, candidate.frame);
    // Bytes with another header are no frame; another CAN id is some other node's.
    if (!found.parsed) return {.hazard = drive.frames->can ? for_another_node() : Hazard{}};
    const Parsed& parsed = *found.parsed;
    const Decoded<Request> decoded = codec.decode_request(candidate.frame);
    const Request& request = decoded.message;
    Assessment worst;
    worst.well_shaped =
        found.command != nullptr && parsed.whole() && !decoded.has(Condition::format);
    const bool blank = found.command == nullptr && parsed.whole() && is_blank_unused(drive, parsed);
    if (worst.well_shaped) {
      worst.hazard = hazard_of_request(drive, request);
    } else if (!blank) {
      worst.hazard = hazard_of_misshapen(drive, candidate.frame);
    }
    // A code that the spec lacks is a hazard only where the bytes were meant as a frame, or are
    // one.
    worst.acts = !worst.hazard.classes.empty() && (found.command != nullptr || parsed.sound());
    const bool to_another = addressee(drive, parsed) && request.unit != own;
    if (to_another && !reaches(drive, request.unit)) worst.hazard |= for_another_node();
    if (to_another &&
        (blank || !worst.hazard.classes.empty() || is_any_broadcast(drive, request.unit))) {
      worst.hazard.classes.add(SafetyClass::broadcast);
    }
    return worst;
  }

 private:
  static Hazard for_another_node() {
    return {.classes = {SafetyClass::unclassified, SafetyClass::broadcast},
            .forbidden = "its CAN id is none of the drive's, and may be another node's"};
  }
};

}  // namespace
}  // namespace drivecheck::spec::declared

namespace drivecheck::spec {

const Protocol& declared_protocol() {
  static const declared::DeclaredProtocol protocol;
  return protocol;
}

}  // namespace drivecheck::spec
