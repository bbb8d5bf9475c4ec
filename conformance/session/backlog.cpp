#include "conformance/session/backlog.hpp"
#include "codecs/support/lists.hpp"

#include <algorithm>

namespace drivecheck::runner {
namespace {

constexpr std::size_t most_owed = 4;
constexpr std::size_t most_recent = 16;

std::uint8_t reply_code_of(const spec::Request& request) {
  return request.command != nullptr && !request.mapped ? request.command->reply_code
                                                       : request.function;
}

}  // namespace

bool have_like_replies(const spec::Request& one, const spec::Request& other) {
  return one.unit == other.unit && reply_code_of(one) == reply_code_of(other) &&
         one.words == other.words;
}

void Backlog::add_unanswered(Owed owed) {
  if (owed_.size() == most_owed) owed_.pop_front();
  owed_.push_back(std::move(owed));
}

void Backlog::add_reply(const Bytes& frame, Time time) {
  owed_.clear();
  if (recent_.size() == most_recent) recent_.pop_front();
  recent_.emplace_back(frame, time);
}

const Backlog::Owed* Backlog::owed_for(ByteView frame) const {
  const auto found = std::find_if(owed_.rbegin(), owed_.rend(), [frame](const Owed& owed) {
    return owed.codec.decode_reply(frame, owed.request).ok();
  });
  return found == owed_.rend() ? nullptr : &*found;
}

std::optional<Backlog::Owed> Backlog::take(ByteView frame) {
  const auto found =
      std::ranges::find(owed_, owed_for(frame), [](const Owed& each) { return &each; });
  if (found == owed_.end()) return std::nullopt;
  Owed owed = std::move(*found);
  owed_.erase(found);
  return owed;
}

std::optional<Time> Backlog::seen_at(ByteView frame) const {
  const auto found = std::find_if(recent_.rbegin(), recent_.rend(), [frame](const auto& entry) {
    return std::ranges::equal(entry.first, frame);
  });
  return found == recent_.rend() ? std::nullopt : std::optional(found->second);
}

bool Backlog::owes_reply() const { return contains(owed_, Await::reply, &Owed::await); }

bool Backlog::owes_like(const spec::Request& request, bool normal_only) const {
  return std::ranges::any_of(owed_, [&](const Owed& owed) {
    const spec::Request& lost = owed.request;
    if (owed.await != Await::reply || lost.unit != request.unit) return false;
    return (!normal_only && lost.function == request.function) || have_like_replies(lost, request);
  });
}

// A drive answers in order, so what belongs to earlier requests comes first.
Backlog::Sorted Backlog::sort(const spec::Codec& codec, const spec::Request& request, Await await,
                              const std::vector<Bytes>& frames, Copies copies) const {
  Sorted sorted;
  for (std::size_t late = 0; sorted.earlier < frames.size(); ++sorted.earlier) {
    const Bytes& frame = frames[sorted.earlier];
    const Owed* owed = late < owed_.size() ? owed_for(frame) : nullptr;
    if (owed == nullptr && (copies == Copies::unlikely || !seen_at(frame))) break;
    if (owed != nullptr) ++late;
    if (!codec.decode_reply(frame, request).ok()) {
      // Faulty firmware gives the same malformed reply each time.
      if (owed != nullptr || codec.decode_reply(frame, codec.implied_request(frame)).ok()) continue;
      break;
    }
    if (await == Await::all || (owed == nullptr && frame == frames.back())) break;
    if (sorted.earlier + 1 == frames.size()) {
      sorted.doubt = owed->await;
      break;
    }
  }
  return sorted;
}

}  // namespace drivecheck::runner
