#include "conformance/session/hazard.hpp"

#include <algorithm>

#include "codecs/spec/registry.hpp"
#include "codecs/support/lists.hpp"
#include "codecs/support/text.hpp"

// The framings find every place in some bytes where a drive could take a frame to start, and the
// protocol says what each such frame could do.

namespace drivecheck::runner {
namespace {

class Search final : public spec::FrameFinder {
 public:
  using FrameFinder::FrameFinder;

  /// `bytes` follow a silence. They are `meant` as a frame, or are the rest of one.
  void after_silence(ByteView bytes, bool meant) {
    if (bytes.empty()) return;
    for (const spec::FrameFormat* format : spec::formats_heard(codec))
      format->find_frames(*this, bytes, meant);
  }

  Hazard result;

 private:
  bool add(const spec::Candidate& candidate, bool meant) override {
    const spec::Assessment found = codec.protocol().assess(codec, own, candidate);
    if (meant || found.acts) result |= found.hazard;
    if (found.well_shaped && !found.hazard.limits.empty()) {
      if (limited_ == nullptr) limited_ = candidate.frame.data();
      if (limited_ != candidate.frame.data()) {
        result.forbidden = "two rate-limited requests in a row would break the manual's limit";
      }
    }
    return found.well_shaped;
  }

  void add_unreadable() override { result |= spec::unknown_hazard(); }

  const std::uint8_t* limited_ = nullptr;  ///< Where the first rate-limited frame starts.
};

}  // namespace

Hazard classify(const spec::Codec& codec, Unit own, ByteView bytes, std::size_t split_at) {
  Search search(codec, own);
  search.after_silence(bytes, true);
  if (split_at > 0 && split_at < bytes.size()) {
    search.after_silence(bytes.first(split_at), true);
    search.after_silence(bytes.subspan(split_at), false);
  }
  return std::move(search.result);
}

void Leftover::add(ByteView sent) {
  lone_byte_ = sent.size() == 1;
  append(held_, sent);
  if (held_.size() > wire::max_ascii_frame)
    held_.erase(held_.begin(), held_.end() - std::ptrdiff_t{wire::max_ascii_frame});
}

Hazard Leftover::joined_to(const spec::Codec& codec, Unit own, ByteView bytes) const {
  Hazard hazard;
  if (held_.empty()) return hazard;
  Bytes joined = held_;
  append(joined, bytes);
  // Only a whole frame counts: each part was judged for what it could do by itself.
  for (const spec::FrameFormat* format : spec::formats_heard(codec)) {
    for (const Bytes& body : format->find_joined(codec, joined, held_.size(), lone_byte_)) {
      const spec::Assessment found = codec.protocol().assess(
          codec, own, {.frame = codec.seal(body), .bytes = body, .check_size = 0});
      if (found.acts && found.well_shaped) hazard |= found.hazard;
    }
  }
  return hazard;
}

bool is_query(const spec::Request& request) {
  if (request.command == nullptr) return request.operation == spec::Operation::read;
  const spec::Command& command = *request.command;
  return command.action.classes.empty() && command.request.empty() && !command.reply.empty();
}

spec::Classes parse_classes(std::string_view text) {
  spec::Classes classes;
  for (const std::string_view piece : split(text, ", ")) {
    const std::string word = lower(piece);
    if (word == "read") continue;
    const auto found = spec::from_word<spec::SafetyClass>(word);
    if (!found) {
      const std::vector<std::string> words = spec::all_words<spec::SafetyClass>();
      throw InputError(quote(piece) + " is not a safety class (" + join(words, ", ") + ")" +
                       suggestion(word, words));
    }
    classes |=
        *found == spec::SafetyClass::unclassified ? spec::all_classes : spec::Classes{*found};
  }
  return classes;
}

std::string classes_text(spec::Classes classes) {
  if (classes.has(spec::SafetyClass::unclassified)) return "all";
  return classes.empty() ? "read" : join(spec::to_words(classes), ",");
}

}  // namespace drivecheck::runner
