// Frames that a spec declares, on a serial line or on CAN. Their marks and checks depend on the
// message, so the protocol reads and writes them whole. For whoever damages a request, its body is
// still the unit, the code and the data.

#include <algorithm>

#include "codecs/framings/declared/can_text.hpp"
#include "codecs/framings/declared/cutting.hpp"
#include "codecs/spec/registry.hpp"
#include "codecs/support/lists.hpp"

namespace drivecheck::spec::declared {
namespace {

FrameTraits traits_for(bool can, const Drive* drive) {
  FrameTraits traits{.longest = longest_stuffed_frame, .whole_bodies = true};
  if (can) {
    traits.ending = Ending::packet;
    traits.tie = Tie::unit;
    traits.longest = wire::can_id_size + wire::can_frame_size;
    traits.id_size = wire::can_id_size;
  }
  if (drive == nullptr) return traits;
  for (const Layout& frame : drive->frames->requests) {
    if (const Part* check = frame.find(PartKind::check)) traits.check_size = check->field.size;
  }
  return traits;
}

/// What holds for every declared framing, whatever the spec.
class AnyFormat : public FrameFormat {
 public:
  explicit AnyFormat(bool can, const Drive* drive = nullptr)
      : FrameFormat(traits_for(can, drive)) {}

  void seal(const Codec& codec, ByteView inside, Bytes& frame) const override {
    codec.format().seal(codec, inside, frame);
  }

  ByteView body(ByteView frame, Bytes& /*room*/) const override { return frame; }

  std::optional<Violation> fault(const Codec& codec, ByteView frame) const override {
    return codec.format().fault(codec, frame);
  }

  Opened open(const Codec& /*codec*/, ByteView frame, Direction /*direction*/,
              Bytes& /*room*/) const override {
    return {frame, std::nullopt};
  }

  std::vector<Label> label(ByteView frame, std::size_t body_size,
                           std::vector<Label> of_body) const override {
    Labeller labels(frame);
    labels.add_body(*this, body_size, std::move(of_body));
    return labels.finish("data");
  }

  std::string show(ByteView frame) const override {
    return traits.id_size != 0 ? can_text(frame) : to_hex(frame);
  }

  std::string as_hex(std::string_view text) const override {
    return traits.id_size != 0 ? can_text_as_hex(text) : std::string(text);
  }

  wire::Match match(const Codec& codec, ByteView bytes, const Due& due, bool ended) const override {
    return codec.format().match(codec, bytes, due, ended);
  }

  std::optional<std::size_t> stated_size(const Codec& codec, ByteView bytes,
                                         Direction direction) const override {
    return codec.format().stated_size(codec, bytes, direction);
  }

  bool shows_in(const Codec& codec, ByteView bytes) const override {
    return traits.id_size == 0 && match(codec, bytes, {}, true).size != 0;
  }

  void find_frames(FrameFinder& finder, ByteView bytes, bool meant) const override {
    finder.add({.frame = bytes, .bytes = bytes}, meant);
  }
};

class DriveFormat final : public AnyFormat {
 public:
  explicit DriveFormat(const Drive& drive)
      : AnyFormat(drive.frames->can, &drive), drive_(drive), cutting_(drive) {}

  void seal(const Codec& /*codec*/, ByteView inside, Bytes& frame) const override {
    if (inside.size() < wire::min_body) {
      append(frame, inside);
      return;
    }
    // Of the frames that commands with this code have, the first in which it is one of them.
    Bytes sealed;
    each_command(drive_, [&](const Command& command, const TableAccess* /*table*/) {
      if (command.code != inside[1]) return;
      for (const Layout& layout : command.messages->requests) {
        const bool settled = !sealed.empty() && is_sound_command(sealed);
        const Bytes tried = sealed_in(bare_frame(drive_.frames->requests, layout), inside);
        if (sealed.empty() || (!settled && is_sound_command(tried))) sealed = tried;
      }
    });
    if (sealed.empty()) sealed = sealed_in(drive_.frames->requests.front(), inside);
    append(frame, sealed);
  }

  ByteView body(ByteView frame, Bytes& room) const override {
    const Identified found = identify_request(drive_, frame);
    if (!found.parsed) return frame;
    const Unit unit = addressee(drive_, *found.parsed).value_or(drive_.line.unit);
    const std::uint8_t code = found.command != nullptr ? found.command->code : std::uint8_t{0};
    room = {to_byte(unit), found.parsed->code().value_or(code)};
    append(room, found.parsed->data());
    return room;
  }

  // A frame does not say which way it goes, so it is sound if it is so in either.
  std::optional<Violation> fault(const Codec& /*codec*/, ByteView frame) const override {
    const Identified request = identify_request(drive_, frame);
    if (request.parsed && request.parsed->faults().empty()) return std::nullopt;
    const Identified reply = identify_reply(drive_, frame);
    const bool is_reply = reply.parsed && reply.parsed->keys(drive_.line).complete;
    if (is_reply && reply.parsed->sound() && !request.parsed) return std::nullopt;
    if (is_reply && reply.parsed->sound() && has_check(reply)) return std::nullopt;
    for (const Identified* each : {&request, &reply}) {
      if (each->parsed && !each->parsed->faults().empty()) return each->parsed->faults().front();
    }
    return Violation{Condition::format, 0, "it starts as no frame of " + drive_.id + " does"};
  }

  bool is_legible(ByteView frame) const override {
    const Identified found = identify_request(drive_, frame);
    return found.parsed && found.parsed->whole() && frame.size() <= traits.longest;
  }

  wire::Match match(const Codec& /*codec*/, ByteView bytes, const Due& due,
                    bool ended) const override {
    if (traits.id_size == 0) return cutting_.match(bytes, due, ended);
    // Only its link can say where a CAN frame ends.
    if (bytes.size() > traits.longest) return {};
    if (!ended) return {.undecided = true};
    return {.size = bytes.size() >= traits.id_size ? bytes.size() : 0};
  }

  std::optional<std::size_t> stated_size(const Codec& /*codec*/, ByteView bytes,
                                         Direction direction) const override {
    const std::vector<std::size_t> sizes = cutting_.stated_sizes(bytes, direction);
    return sizes.empty() ? std::nullopt : std::optional(sizes.front());
  }

  std::size_t damaged_size(const Codec& codec, ByteView run, const std::vector<std::size_t>& ends,
                           const std::bitset<256>& units) const override {
    // A command that the spec lacks may have no size that can be told.
    for (const std::size_t end : ends) {
      if (end >= wire::min_body && !fault(codec, run.first(end))) return end;
    }
    for (const Direction direction : {Direction::request, Direction::reply}) {
      for (const std::size_t size : cutting_.stated_sizes(run, direction)) {
        const bool is_request = direction == Direction::request;
        const ByteView frame = run.first(std::min(size, run.size()));
        const Identified found =
            is_request ? identify_request(drive_, frame) : identify_reply(drive_, frame);
        const std::optional<Unit> unit =
            found.parsed ? found.parsed->unit(drive_.line) : std::nullopt;
        const bool known = found.command != nullptr && (!unit || units.test(to_byte(*unit)));
        if (known || (size <= run.size() && std::ranges::binary_search(ends, size))) {
          return frame.size();
        }
      }
    }
    return 0;
  }

  std::vector<Bytes> inner_frames(const Codec& /*codec*/, ByteView bytes) const override {
    std::vector<Bytes> frames;
    for (std::size_t at = 0; traits.id_size == 0 && at < bytes.size(); ++at) {
      const ByteView frame = request_at(bytes, at);
      if (frame.empty() || frame.size() == bytes.size()) continue;
      frames.emplace_back(frame.begin(), frame.end());
    }
    return frames;
  }

  void find_frames(FrameFinder& finder, ByteView bytes, bool meant) const override {
    const bool well_shaped = finder.add({.frame = bytes, .bytes = bytes}, meant);
    if (traits.id_size != 0) return;
    // Firmware that counts bytes starts a frame where the last one should have ended.
    const std::vector<std::size_t> sizes = cutting_.stated_sizes(bytes, Direction::request);
    if (!well_shaped && !sizes.empty() && sizes.front() < bytes.size()) {
      finder.add({.frame = bytes.first(sizes.front()), .bytes = bytes.first(sizes.front())}, meant);
      find_frames(finder, bytes.subspan(sizes.front()), false);
    }
    // Firmware that hunts for a good check finds a frame at any offset.
    for (std::size_t at = 1; meant && at < bytes.size(); ++at) {
      const ByteView frame = request_at(bytes, at);
      if (!frame.empty()) finder.add({.frame = frame, .bytes = frame}, false);
    }
  }

  std::vector<Bytes> find_joined(const Codec& codec, ByteView bytes, std::size_t held,
                                 bool /*lone_byte*/) const override {
    std::vector<Bytes> bodies;
    for (std::size_t at = 0; traits.id_size == 0 && at < held; ++at) {
      const ByteView frame = request_at(bytes, at);
      if (at + frame.size() > held) bodies.push_back(codec.body_of(frame));
    }
    return bodies;
  }

  std::vector<Damaged> with_bad_checks(ByteView frame) const override {
    Identified found = identify_request(drive_, frame);
    if (!found.parsed || !found.parsed->sound()) found = identify_reply(drive_, frame);
    std::vector<Damaged> all;
    if (!found.parsed || !found.parsed->whole()) return all;
    const std::vector<Part>& parts = found.parsed->layout().parts;
    for (auto part = parts.rbegin(); part != parts.rend(); ++part) {
      if (part->kind == PartKind::check) add_bad_checks(*found.parsed, *part, all);
    }
    return all;
  }

  Bytes readdressed(const Codec& /*codec*/, ByteView frame, Unit unit) const override {
    const Identified found = identify_request(drive_, frame);
    Bytes changed(frame.begin(), frame.end());
    const Part* part = found.parsed ? found.parsed->layout().find(PartKind::unit) : nullptr;
    if (part == nullptr || !found.parsed->get(*part)) return changed;
    if (found.parsed->faults().empty()) {
      Draft draft(*found.parsed);
      draft.put_unit(drive_.line, unit);
      return draft.finish();
    }
    wire::put_bits(changed, part->field, static_cast<std::uint64_t>(to_byte(unit) + part->plus));
    return changed;
  }

 private:
  static bool has_check(const Identified& found) {
    return found.parsed->layout().find(PartKind::check) != nullptr;
  }

  static void add_bad_checks(const Parsed& parsed, const Part& check, std::vector<Damaged>& all) {
    const std::uint64_t held = parsed.get(check).value_or(0);
    const auto add = [&](const std::string& what, std::uint64_t flipped) {
      flipped &= wire::low_bits(check.field.bits);
      Bytes bytes = parsed.with_flipped(check, flipped);
      if (flipped == 0 || contains(all, bytes, &Damaged::bytes)) return;
      all.push_back({what, std::move(bytes)});
    };
    const std::uint64_t top_byte = std::uint64_t{1} << ((check.field.bits - 1) / 8 * 8);
    add("the " + check.name + "'s end wrong", check.field.low_first ? top_byte : 1);
    add("the " + check.name + "'s start wrong", check.field.low_first ? 1 : top_byte);
    if (check.field.bits == 16) {
      add("the " + check.name + "'s bytes swapped", held ^ (held >> 8U | held << 8U));
    }
    add("a " + check.name + " of zero", held);
  }

  [[nodiscard]] Bytes sealed_in(const Layout& frame, ByteView inside) const {
    Draft draft(frame, inside.subspan(wire::min_body));
    draft.put_unit(drive_.line, Unit{inside[0]});
    draft.put_code(inside[1]);
    return draft.finish();
  }

  [[nodiscard]] bool is_sound_command(ByteView frame) const {
    const Identified found = identify_request(drive_, frame);
    return found.command != nullptr && found.parsed->sound();
  }

  /// The sound request that starts there; no bytes if none does.
  [[nodiscard]] ByteView request_at(ByteView bytes, std::size_t at) const {
    return bytes.subspan(at, cutting_.match(bytes.subspan(at), {.replies = false}, true).size);
  }

  const Drive& drive_;
  Cutting cutting_;
};

}  // namespace
}  // namespace drivecheck::spec::declared

namespace drivecheck::spec {

const FrameFormat& declared_format() {
  static const declared::AnyFormat format(false);
  return format;
}

const FrameFormat& declared_can_format() {
  static const declared::AnyFormat format(true);
  return format;
}

std::shared_ptr<const FrameFormat> declared_format_of(const Drive& drive) {
  return std::make_shared<declared::DriveFormat>(drive);
}

}  // namespace drivecheck::spec
