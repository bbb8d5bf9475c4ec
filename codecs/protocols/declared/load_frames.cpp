#include "codecs/protocols/declared/load_frames.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "codecs/framings/declared/parsed.hpp"
#include "codecs/spec/element_reader.hpp"
#include "codecs/support/lists.hpp"
#include "codecs/support/text.hpp"

namespace drivecheck::spec::declared {
namespace {

constexpr std::size_t most_frames = 64;
constexpr std::size_t longest_can_frame = wire::can_id_size + wire::can_frame_size;

/// Turns the run of a <frame> into its layout.
class FrameBuilder {
 public:
  FrameBuilder(const Element& element, Run run) : element_(element), run_(std::move(run)) {}

  Layout build() {
    find_data();
    layout_.size = run_.size;
    layout_.packet = !run_.pieces.empty() && run_.pieces.front().element.tag() == "id";
    layout_.line = element_.origin().line;
    const std::size_t room = layout_.packet ? longest_can_frame : longest_frame;
    if (layout_.size + layout_.block.least > room) {
      element_.fault(fmt::format("a frame holds {} bytes at most", layout_.packet ? 8 : room));
    }
    layout_.block.most = std::min(layout_.block.most, room - std::min(room, layout_.size));
    for (std::size_t i = 0; i < run_.parts.size(); ++i) {
      run_.parts[i].after_block = piece_of(i) >= after_data_;
    }
    for (const auto& [index, element] : run_.spans) read_span(element, index);
    if (const std::optional<Element> stuffing = element_.child("stuffing")) {
      read_stuffing(*stuffing);
    }
    layout_.parts = std::move(run_.parts);
    return std::move(layout_);
  }

 private:
  /// A frame with no <data> has its empty block before its last check.
  void find_data() {
    after_data_ = run_.pieces.size();
    for (std::size_t i = 0; i < run_.pieces.size(); ++i) {
      const std::string& tag = run_.pieces[i].element.tag();
      if (tag == "data") after_data_ = i + 1;
      if (tag == "check" && !run_.block) after_data_ = i;
    }
    const bool has_tail = after_data_ < run_.pieces.size();
    layout_.block = run_.block.value_or(Block{});
    layout_.data_offset = has_tail ? run_.pieces[after_data_].offset : run_.size;
    layout_.block.offset = layout_.data_offset;
  }

  [[nodiscard]] std::size_t piece_of(std::size_t part) const {
    const auto after = std::ranges::upper_bound(run_.pieces, part, {}, &Piece::first_part);
    return static_cast<std::size_t>(after - run_.pieces.begin()) - 1;
  }

  [[nodiscard]] std::optional<std::size_t> piece_named(std::string_view name) const {
    for (std::size_t i = 0; i < run_.parts.size(); ++i) {
      if (run_.parts[i].name == name) return piece_of(i);
    }
    for (std::size_t i = 0; i < run_.pieces.size(); ++i) {
      if (run_.pieces[i].element.tag() == name) return i;
    }
    return std::nullopt;
  }

  /// "code..data" or "data", as the first piece and the one after the last.
  [[nodiscard]] std::pair<std::size_t, std::size_t> pieces_in(
      const Element& element, Element::Name name, std::pair<std::size_t, std::size_t> usual) const {
    const std::string text = element.text(name);
    if (text.empty()) return usual;
    const std::size_t dots = text.find("..");
    const auto first = piece_named(text.substr(0, dots));
    const auto last = dots == std::string::npos ? first : piece_named(text.substr(dots + 2));
    if (first && last && *first <= *last) return {*first, *last + 1};
    element.fault(name, fmt::format("'{}' is {}, but must name parts of its frame in their order, "
                                    "such as code..data",
                                    name, quote(text)));
    return usual;
  }

  [[nodiscard]] Stretch stretch_of(std::pair<std::size_t, std::size_t> pieces) const {
    const auto offset = [&](std::size_t piece) {
      return piece < run_.pieces.size() ? run_.pieces[piece].offset : run_.size;
    };
    // Where there is no <data>, a stretch that starts at its place takes it in.
    const bool from_moves = pieces.first >= after_data_ + (run_.block ? 0 : 1);
    return {{offset(pieces.first), from_moves},
            {offset(pieces.second), from_moves || pieces.second >= after_data_}};
  }

  static bool takes_in_data(const Stretch& stretch) {
    return !stretch.from.after_block && stretch.to.after_block;
  }

  void read_span(const Element& element, std::size_t index) {
    Part& part = run_.parts[index];
    const std::size_t own = piece_of(index);
    if (part.kind == PartKind::check) {
      const auto pieces = pieces_in(element, "over", {0, own});
      part.over = stretch_of(pieces);
      if (pieces.first <= own && own < pieces.second) element.fault("a check cannot be of itself");
      return;
    }
    const std::size_t data = after_data_ - (run_.block ? 1 : 0);
    part.over = stretch_of(pieces_in(element, "counts", {data, after_data_}));
    if (part.after_block || !takes_in_data(part.over)) {
      element.fault("a length must come before the data, and count it");
    }
  }

  void read_stuffing(const Element& element) {
    element.require({"over"});
    const auto pieces = pieces_in(element, "over", {0, run_.pieces.size()});
    Stuffing stuffing{.over = stretch_of(pieces)};
    if (!takes_in_data(stuffing.over) || layout_.packet) {
      element.fault("stuffing is for a serial frame, and must take in the data");
    }
    for (const auto& [index, unused] : run_.spans) {
      stuffing.last |= pieces.first <= piece_of(index) && piece_of(index) < pieces.second;
    }
    for (const Element& escape : element.children("escape")) {
      escape.require({"bytes", "as"});
      stuffing.escapes.push_back({bytes_of(escape, "bytes"), bytes_of(escape, "as")});
      if (stuffing.escapes.back().sent.size() <= stuffing.escapes.back().plain.size()) {
        escape.fault("'as' must have more bytes than 'bytes'");
      }
    }
    if (stuffing.escapes.empty()) element.fault("<stuffing> needs an <escape>");
    for (const auto& [index, check] : run_.spans) {
      const Stretch& over = run_.parts[index].over;
      const auto inside = [&](const Spot& spot) {
        return spot.after_block ? spot.offset < stuffing.over.to.offset
                                : spot.offset > stuffing.over.from.offset;
      };
      if (stuffing.last || !(inside(over.from) || inside(over.to))) continue;
      check.fault("it is taken after stuffing, so it cannot start or end among stuffed bytes");
    }
    layout_.stuffing = std::move(stuffing);
  }

  static wire::Buffer<8> bytes_of(const Element& element, Element::Name name) {
    try {
      const wire::Buffer<8> bytes(parse_hex(element.text(name)));
      if (!bytes.empty() && !bytes.overflowed()) return bytes;
      element.fault(name, fmt::format("'{}' must have 1 to 8 bytes", name));
    } catch (const InputError& error) {
      element.fault(name, error.what());
    }
    return {0};
  }

  const Element& element_;
  Run run_;
  Layout layout_;
  std::size_t after_data_ = 0;  ///< The first piece that moves with the block.
};

void drop_params(Layout& layout) {
  for (Part& part : layout.parts) {
    if (part.kind == PartKind::param) part.kind = PartKind::unused;
  }
}

void move_on(Stretch& stretch, std::size_t by) {
  for (Spot* spot : {&stretch.from, &stretch.to}) spot->offset = spot->with(by);
}

/// Nothing if the frame has no room for the data.
std::optional<Layout> filled(Layout layout, Run data) {
  const Block room = layout.block;
  Block block = data.block.value_or(Block{});
  if (data.size + block.least > room.most) return std::nullopt;
  block.most = std::min(block.most, room.most - data.size);
  if (room.least == room.most && data.block) {
    block.least = block.most = room.most - data.size;
  } else if (data.size + block.least < room.least) {
    if (data.block || room.least != room.most) return std::nullopt;
    const wire::BitField rest{.offset = data.size, .size = room.most - data.size, .bits = 0};
    data.parts.push_back({.kind = PartKind::unused, .name = "unused", .field = rest});
    data.size = room.most;
  }
  for (Part& part : layout.parts) {
    part.field = part.field_with(data.size);
    move_on(part.over, data.size);
    if (part.kind == PartKind::param) part.param += data.params.size();
  }
  if (layout.stuffing) move_on(layout.stuffing->over, data.size);
  for (Part& part : data.parts) part.field.offset += room.offset;
  layout.parts.insert(std::ranges::find_if(layout.parts, &Part::after_block), data.parts.begin(),
                      data.parts.end());
  layout.of_command = true;
  layout.size += data.size;
  layout.block = block;
  layout.block.offset = room.offset + data.size;
  return has_room(layout, block.least) ? std::optional(std::move(layout)) : std::nullopt;
}

void put_code(const Element& where, std::optional<std::uint8_t> code, Layout& layout) {
  for (Part& part : layout.parts) {
    if (part.kind != PartKind::code) continue;
    const Int held = code.value_or(0) + part.plus;
    part.value = static_cast<std::uint64_t>(held);
    if (!code) where.fault("its frame has a <code>, so it needs a 'code'");
    if (Range{0, wire::low_bits(part.field.bits)}.contains(held)) continue;
    where.fault(fmt::format("the code {} does not fit the {} bits of <code> on line {}", held,
                            part.field.bits, part.line));
  }
}

}  // namespace

FrameSet::FrameSet(const Loading& loading, const Element& list, Frames& frames)
    : loading_(loading), frames_(frames) {
  for (const Element& element : list.children("frame")) {
    if (all_.size() == most_frames) {
      throw InputError(loading.drive.locate(element.origin()),
                       fmt::format("a spec may have {} frames at most", most_frames));
    }
    element.require({"for"});
    const Run run = read_frame_run(loading, element);
    Frame& frame = all_.emplace_back(
        Frame{element.list("for"), FrameBuilder(element, run).build(), run.params});
    frame.layout.frame = all_.size() - 1;
    if (all_.size() == 1) frames.can = frame.layout.packet;
    if (frame.layout.packet != frames.can) element.fault("either every frame has an <id>, or none");
    const auto is_for = [&](const char* use) { return contains(frame.uses, use); };
    if (is_for("request")) list_once(frame, frames.requests);
    if (is_for("reply")) list_once(frame, frames.replies);
    if (!is_for("error")) continue;
    frame.layout.error = element.integer<std::uint8_t>("error");
    if (frame.layout.error.has_value() == (frame.layout.find(PartKind::status) != nullptr)) {
      element.fault("an error frame needs either a <status> or an 'error'");
    }
    list_once(frame, frames.errors);
  }
  if (frames.requests.empty()) list.fault("<frames> needs a <frame for=\"request\">");
}

void FrameSet::list_once(const Frame& frame, std::vector<Layout>& list) {
  if (contains(list, frame.layout.frame, &Layout::frame)) return;
  drop_params(list.emplace_back(frame.layout));
}

bool FrameSet::has(const std::string& use) const {
  return std::ranges::any_of(all_, [&](const Frame& frame) { return contains(frame.uses, use); });
}

bool FrameSet::is_padded(const std::string& use) const {
  return std::ranges::any_of(all_, [&](const Frame& frame) {
    const Block& block = frame.layout.block;
    return contains(frame.uses, use) && block.least == block.most && block.most > 0;
  });
}

std::vector<Layout> FrameSet::with_data(const Element& where, const std::string& use,
                                        bool is_request, const Run& data,
                                        std::optional<std::uint8_t> code,
                                        std::vector<Param>* params) {
  std::vector<Layout> layouts;
  const std::vector<Param>* of_frame = nullptr;
  for (const Frame& frame : all_) {
    if (!contains(frame.uses, use)) continue;
    list_once(frame, is_request ? frames_.requests : frames_.replies);
    if (of_frame != nullptr && names_in(*of_frame) != names_in(frame.params)) {
      loading_.reader.fault(frame.layout.line,
                            "the frames for " + quote(use) + " must have the same parameters");
    }
    of_frame = &frame.params;
    std::optional<Layout> layout = filled(frame.layout, data);
    if (!layout) continue;
    loading_.reader.spend(sizeof(Part) * layout->parts.size(), where.origin().line);
    put_code(where, code, *layout);
    if (params == nullptr) drop_params(*layout);
    layout->line = where.origin().line;
    layouts.push_back(std::move(*layout));
  }
  if (of_frame == nullptr) {
    where.fault("there is no <frame> for " + quote(use));
  } else if (layouts.empty()) {
    where.fault(fmt::format("no frame for {} has room for {} bytes of data", quote(use),
                            data.size + data.block.value_or(Block{}).least));
  }
  if (params == nullptr) return layouts;
  *params = data.params;
  if (of_frame != nullptr) params->insert(params->end(), of_frame->begin(), of_frame->end());
  return layouts;
}

}  // namespace drivecheck::spec::declared
