// Layouts that are ambiguous, or that cannot be cut from a stream.

#include <fmt/format.h>

#include <algorithm>

#include "codecs/framings/declared/identify.hpp"
#include "codecs/protocols/declared/load.hpp"
#include "codecs/support/lists.hpp"

namespace drivecheck::spec::declared {
namespace {

/// The bits that tell a message from others.
struct Print {
  std::string name;
  const Layout* layout = nullptr;
  Bytes mask;
  Bytes bits;
};

Print print_of(std::string name, const Layout& layout, std::optional<std::uint8_t> code = {}) {
  Print print{std::move(name), &layout, Bytes(layout.block.offset), Bytes(layout.block.offset)};
  for (const Part& part : layout.parts) {
    const bool coded = part.kind == PartKind::code && (layout.of_command || code);
    if (part.after_block || (part.kind != PartKind::fixed && !coded)) continue;
    wire::put_bits(print.mask, part.field, ~std::uint64_t{0});
    wire::put_bits(print.bits, part.field,
                   coded && code ? static_cast<std::uint64_t>(*code + part.plus) : part.value);
  }
  return print;
}

/// Units are added to CAN ids, so two blocks of ids may differ though no bit is fixed.
bool differ_in_units(const Line& line, const Layout& a, const Layout& b) {
  const auto held = [&](const Layout& layout, const wire::BitField& field) -> std::optional<Range> {
    const auto part = std::ranges::find(layout.parts, field, &Part::field);
    if (part == layout.parts.end()) return std::nullopt;
    if (part->kind == PartKind::fixed) return Range{part->value, part->value};
    if (part->kind != PartKind::unit) return std::nullopt;
    return Range{line.units.min + part->plus, line.units.max + part->plus};
  };
  const Part* unit =
      a.find(PartKind::unit) != nullptr ? a.find(PartKind::unit) : b.find(PartKind::unit);
  if (unit == nullptr) return false;
  const std::optional<Range> one = held(a, unit->field);
  const std::optional<Range> other = held(b, unit->field);
  return one && other && (one->max < other->min || other->max < one->min);
}

bool differ(const Line& line, const Print& a, const Print& b) {
  for (std::size_t i = 0; i < std::min(a.mask.size(), b.mask.size()); ++i) {
    if ((a.mask[i] & b.mask[i] & (a.bits[i] ^ b.bits[i])) != 0) return true;
  }
  return differ_in_units(line, *a.layout, *b.layout);
}

/// Whether `a` has every fixed bit of `b`.
bool covers(const Print& a, const Print& b) {
  for (std::size_t i = 0; i < b.mask.size(); ++i) {
    if ((b.mask[i] & ~(i < a.mask.size() ? a.mask[i] : 0)) != 0) return false;
  }
  return true;
}

Range sizes_of(const Layout& layout) {
  return {layout.size + layout.block.least, layout.size + layout.block.most};
}

bool shows_size(const Layout& layout) {
  return layout.packet || layout.find(PartKind::length) != nullptr;
}

void compare(const Line& line, const Print& a, const Print& b, std::vector<Diagnostic>& found) {
  if (differ(line, a, b)) return;
  const Range one = sizes_of(*a.layout);
  const Range other = sizes_of(*b.layout);
  const std::string both = fmt::format("{} and {} (line {})", a.name, b.name, b.layout->line);
  if (one != other && !(shows_size(*a.layout) && shows_size(*b.layout))) {
    found.push_back(
        {a.layout->line,
         fmt::format("{} start alike but have {} and {} bytes, so neither can be cut "
                     "from a stream; give them other codes, a <fixed> part or a <length>",
                     both, one.min, other.min)});
  } else if (one.min <= other.max && other.min <= one.max && covers(a, b) == covers(b, a)) {
    found.push_back({a.layout->line, both + " cannot be told apart; give them other codes or a "
                                            "<fixed> part"});
  }
}

void check_cuttable(const Print& print, std::vector<Diagnostic>& found) {
  const Layout& layout = *print.layout;
  if (shows_size(layout)) return;
  if (layout.block.least != layout.block.most) {
    found.push_back({layout.line, print.name + " varies in size and its frame has no <length>, so "
                                               "it cannot be cut from a stream"});
  }
  if (layout.size + layout.block.least == 0) {
    found.push_back({layout.line, print.name + " has no bytes; say answered=\"false\" instead"});
  }
}

void check_replies(const Drive& drive, const Command& command, std::vector<Diagnostic>& found) {
  std::vector<Print> normal;
  std::vector<Print> others;
  for (const Layout& layout : command.messages->replies) {
    check_cuttable(normal.emplace_back(print_of("the reply to " + command.name, layout)), found);
  }
  for (const Layout& layout : command.messages->later) {
    check_cuttable(others.emplace_back(print_of("its second reply", layout)), found);
  }
  for (const Layout& layout : drive.frames->errors) {
    others.push_back(print_of("the error frame", layout, command.code));
  }
  for (const Print& reply : normal) {
    for (const Print& other : others) compare(drive.line, reply, other, found);
  }
}

void check_frame(const Line& line, const Layout& frame, std::vector<Diagnostic>& found) {
  const Part* unit = frame.find(PartKind::unit);
  for (const Int end : {line.units.min, line.units.max}) {
    if (unit == nullptr || Range{0, wire::low_bits(unit->field.bits)}.contains(end + unit->plus)) {
      continue;
    }
    found.push_back({unit->line, fmt::format("unit {} does not fit the {} bits of <unit>; narrow "
                                             "'units' in <line>",
                                             end, unit->field.bits)});
  }
  if (!frame.stuffing) return;
  if (!frame.stuffing->last && frame.find(PartKind::length) == nullptr) {
    found.push_back({frame.line,
                     "stuffing changes the frame's size before its check is taken, and "
                     "it has no <length>, so it cannot be cut from a stream"});
  }
  for (const wire::Escape& escape : frame.stuffing->escapes) {
    Bytes sent;
    Bytes back;
    wire::stuff(escape.sent.view(), frame.stuffing->escapes, false, sent);
    wire::stuff(sent, frame.stuffing->escapes, true, back);
    if (escape.sent == ByteView(back)) continue;
    found.push_back(
        {frame.line, fmt::format("data that holds {} cannot be told from a stuffed {}; "
                                 "it needs an <escape> too",
                                 to_hex(escape.sent.view()), to_hex(escape.plain.view()))});
  }
}

void check_errors(const Drive& drive, std::vector<Diagnostic>& found) {
  std::vector<const Layout*> layouts;
  for (const Layout& frame : drive.frames->errors) layouts.push_back(&frame);
  for (const Command& command : drive.commands) {
    for (const Layout& reply : command.messages->replies) layouts.push_back(&reply);
  }
  for (const ErrorCode& error : drive.errors) {
    const bool told = std::ranges::any_of(layouts, [&](const Layout* layout) {
      const Part* status = layout->find(PartKind::status);
      return status != nullptr ? !contains(status->ok, error.code) : layout->error == error.code;
    });
    if (told) continue;
    found.push_back(
        {error.origin.line, "no <status> or error frame can tell the error " + error.name});
  }
}

}  // namespace

void lint_layouts(const DrivePtr& drive, std::vector<Diagnostic>& found) {
  if (!drive->frames) return;
  const Frames& frames = *drive->frames;
  for (const auto* list : {&frames.requests, &frames.replies, &frames.errors}) {
    for (const Layout& frame : *list) check_frame(drive->line, frame, found);
  }
  for (const Layout& frame : frames.errors)
    check_cuttable(print_of("the error frame", frame), found);
  std::vector<Print> requests;
  for (const Command& command : drive->commands) {
    const std::size_t earlier = requests.size();
    for (const Layout& layout : command.messages->requests) {
      const Print print = print_of(command.name, layout);
      check_cuttable(print, found);
      const std::size_t before = found.size();
      for (std::size_t i = 0; i < earlier && found.size() == before; ++i) {
        compare(drive->line, print, requests[i], found);
      }
      requests.push_back(print);
    }
    check_replies(*drive, command, found);
  }
  check_errors(*drive, found);
}

}  // namespace drivecheck::spec::declared
