#include "codecs/framings/declared/cutting.hpp"
#include "codecs/support/lists.hpp"

#include <algorithm>

namespace drivecheck::spec::declared {
namespace {

bool shows_its_size(const Layout& layout) {
  return layout.find(PartKind::length) != nullptr || layout.block.least == layout.block.most;
}

bool has_own_check(const Layout& layout) {
  return layout.find(PartKind::check) != nullptr &&
         std::ranges::none_of(layout.parts, &Part::with_request);
}

/// It can be cut whatever its command, and so also for commands that the spec lacks.
bool cuts_alone(const Layout& frame) { return shows_its_size(frame) && has_own_check(frame); }

/// Chance would hardly make such a frame of other bytes.
bool is_evident(const Layout& reply) {
  return has_own_check(reply) || reply.find(PartKind::unit) != nullptr ||
         reply.find(PartKind::code) != nullptr;
}

void add_once(std::vector<const Layout*>& list, const std::vector<Layout>& frames,
              const std::vector<Layout>& layouts) {
  for (const Layout& layout : layouts) {
    const Layout& frame = bare_frame(frames, layout);
    const Layout* wanted = cuts_alone(frame) ? &frame : &layout;
    if (shows_its_size(*wanted) && !contains(list, wanted)) list.push_back(wanted);
  }
}

}  // namespace

Cutting::Cutting(const Drive& drive) : drive_(drive) {
  const Frames& frames = *drive.frames;
  each_command(drive, [&](const Command& command, const TableAccess* /*table*/) {
    add_once(requests_, frames.requests, command.messages->requests);
    add_once(replies_, frames.replies, command.messages->replies);
    add_once(replies_, frames.replies, command.messages->later);
  });
  add_once(replies_, frames.errors, frames.errors);
  std::erase_if(replies_, [](const Layout* reply) { return !is_evident(*reply); });
}

std::vector<const Layout*> Cutting::answers_to(ByteView request) const {
  std::vector<const Layout*> layouts;
  if (request.empty()) return layouts;
  if (const Command* command = identify_request(drive_, request).command) {
    add_once(layouts, drive_.frames->replies, command->messages->replies);
  }
  add_once(layouts, drive_.frames->errors, drive_.frames->errors);
  return layouts;
}

wire::Match Cutting::match(ByteView bytes, const Due& due, bool ended) const {
  std::vector<const Layout*> layouts;
  if (due.replies) layouts = answers_to(due.request);
  if (due.requests) append(layouts, requests_);
  if (due.replies) append(layouts, replies_);
  for (const Layout* layout : layouts) {
    const Extent extent = extent_of(*layout, drive_.line, bytes);
    if (extent.undecided || extent.size > bytes.size()) {
      if (!ended && bytes.size() < longest_stuffed_frame) return {.undecided = true};
    } else if (extent.size != 0 && Parsed(*layout, bytes.first(extent.size), due.request).sound()) {
      return {.size = extent.size};
    }
  }
  return {};
}

std::vector<std::size_t> Cutting::stated_sizes(ByteView bytes, Direction direction) const {
  std::vector<std::size_t> sizes;
  for (const Layout* layout : direction == Direction::request ? requests_ : replies_) {
    if (const std::size_t size = extent_of(*layout, drive_.line, bytes).size) sizes.push_back(size);
  }
  return sizes;
}

}  // namespace drivecheck::spec::declared
