#include "codecs/framings/declared/identify.hpp"
#include "codecs/support/lists.hpp"

#include <algorithm>
#include <tuple>

namespace drivecheck::spec::declared {
namespace {

/// Keeps the layout that suits a frame best; of equals, the first.
class Contest {
 public:
  Contest(const Drive& drive, ByteView frame) : drive_(drive), frame_(frame) {}

  struct Terms {
    std::optional<std::uint8_t> code;  ///< For a layout that leaves it open.
    ByteView request;
    bool may_stop_early = false;  ///< Before its fixed parts are all there.
    bool only_errors = false;
    bool wins_ties = false;
  };

  void enter(const std::vector<Layout>& layouts, Identified entry, const Terms& terms) {
    for (const Layout& layout : layouts) {
      Parsed parsed(layout, frame_, terms.request);
      const Keys keys = parsed.keys(drive_.line, terms.code);
      if (keys.differing != nullptr || !(keys.complete || terms.may_stop_early)) continue;
      if (terms.only_errors && !(holds_any_error(layout) && error_in(drive_, parsed))) continue;
      const Rank rank{keys.complete, parsed.fits(), parsed.sound(), keys.bits, terms.wins_ties};
      if (best.parsed && rank <= rank_) continue;
      rank_ = rank;
      entry.parsed = std::move(parsed);
      best = entry;
    }
  }

  Identified best;

 private:
  using Rank = std::tuple<bool, bool, bool, unsigned, bool>;

  const Drive& drive_;
  ByteView frame_;
  Rank rank_;
};

/// A read at the drive's usual address, which is all that a reply's check can be tried against.
Bytes likely_request(const Drive& drive, const Command& command) {
  const Messages& messages = *command.messages;
  const auto takes_request = [](const Layout& layout) {
    return std::ranges::any_of(layout.parts, &Part::with_request);
  };
  if (messages.requests.empty() || std::ranges::none_of(messages.replies, takes_request)) return {};
  Draft draft(messages.requests.front(), {});
  draft.put_unit(drive.line, drive.line.unit);
  return draft.finish();
}

}  // namespace

Identified identify_request(const Drive& drive, ByteView frame) {
  Contest contest(drive, frame);
  each_command(drive, [&](const Command& command, const TableAccess* table) {
    contest.enter(command.messages->requests, {.command = &command, .table = table}, {});
  });
  if (!contest.best.parsed) contest.enter(drive.frames->requests, {}, {.may_stop_early = true});
  return std::move(contest.best);
}

Identified identify_reply(const Drive& drive, ByteView frame, const Request& asked,
                          ByteView request) {
  const Frames& frames = *drive.frames;
  const Command* command = asked.command;
  const bool listed = command != nullptr && !command->messages->replies.empty();
  const std::vector<Layout>& normal = listed ? command->messages->replies : frames.replies;
  Contest contest(drive, frame);
  Contest::Terms terms{.code = asked.function, .request = request, .may_stop_early = true};
  contest.enter(normal, {.command = listed ? command : nullptr}, terms);
  if (listed) contest.enter(command->messages->later, {.command = command, .later = true}, terms);
  contest.enter(frames.errors, {.error_frame = true}, terms);
  terms.only_errors = true;
  contest.enter(frames.replies, {}, terms);
  if (contest.best.parsed || normal.empty()) return std::move(contest.best);
  return {.parsed = Parsed(normal.front(), frame, request), .command = listed ? command : nullptr};
}

Identified identify_reply(const Drive& drive, ByteView frame) {
  Contest contest(drive, frame);
  std::vector<Bytes> requests;  // The best entry keeps a view of one.
  each_command(drive, [&](const Command& command, const TableAccess* table) {
    // A reply that does not name its entry of a table could be of any.
    const Contest::Terms terms{.request = requests.emplace_back(likely_request(drive, command)),
                               .wins_ties = table != nullptr};
    contest.enter(command.messages->replies, {.command = &command, .table = table}, terms);
    contest.enter(command.messages->later, {.command = &command, .later = true}, terms);
  });
  contest.enter(drive.frames->errors, {.error_frame = true}, {});
  contest.enter(drive.frames->replies, {}, {.only_errors = true});
  if (!contest.best.parsed) contest.enter(drive.frames->replies, {}, {.may_stop_early = true});
  if (contest.best.parsed) contest.best.parsed = Parsed(contest.best.parsed->layout(), frame);
  return std::move(contest.best);
}

const Layout& bare_frame(const std::vector<Layout>& frames, const Layout& layout) {
  const auto found = std::ranges::find(frames, layout.frame, &Layout::frame);
  return found != frames.end() ? *found : layout;
}

bool reaches_all(const Drive& drive, const Layout& request) {
  const auto addressed = [](const Layout& each) { return each.find(PartKind::unit) != nullptr; };
  return !addressed(request) && std::ranges::any_of(drive.frames->requests, addressed);
}

std::optional<Unit> addressee(const Drive& drive, const Parsed& request) {
  if (request.layout().find(PartKind::unit) != nullptr) return request.unit(drive.line);
  const bool to_all = reaches_all(drive, request.layout()) && !drive.line.broadcast.empty();
  return to_all ? drive.line.broadcast.front() : drive.line.unit;
}

std::optional<std::uint8_t> error_in(const Drive& drive, const Parsed& parsed) {
  const Part* status = parsed.layout().find(PartKind::status);
  if (status == nullptr) return parsed.layout().error;
  const std::optional<std::uint64_t> held = parsed.get(*status);
  if (!held || contains(status->ok, *held)) return std::nullopt;
  const auto named = drive.frames->statuses.find(*held);
  if (named != drive.frames->statuses.end()) return named->second;
  return static_cast<std::uint8_t>(std::min<std::uint64_t>(*held, 0xFF));
}

bool holds_any_error(const Layout& reply) {
  return reply.find(PartKind::status) != nullptr && reply.find(PartKind::length) != nullptr;
}

}  // namespace drivecheck::spec::declared
