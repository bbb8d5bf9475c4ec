#include "conformance/session/hearing.hpp"

#include <algorithm>

#include "codecs/protocols/protocol.hpp"
#include "codecs/support/lists.hpp"
#include "conformance/link/in_process.hpp"

namespace drivecheck::runner {

Duration time_on_wire(const spec::Codec& codec, const link::Link& link, std::size_t size) {
  if (!link.traits().wire_time) return {};
  return link::wire_time(link.line(), codec.format(), size);
}

void Hearing::add(link::Chunk chunk) {
  append(bytes_, chunk.bytes);
  if (!link_.traits().whole_frames) {
    // A serial server's keep-alive can be one letter. On a plain line that is the drive's.
    sifted_ = sift(codec_, bytes_, sent_, echo_, is_gateway(link_.traits()) ? 1 : 3);
    unasked_.clear();
    std::erase_if(sifted_.scanned.frames, [this](const Bytes& frame) {
      const bool unasked = codec_.protocol().comes_unasked(codec_, frame, sent_);
      if (unasked) unasked_.push_back(frame);
      return unasked;
    });
  } else if (chunks_.empty() && echo_ != Echo::none && std::ranges::equal(chunk.bytes, sent_)) {
    sifted_.echo = sent_.size();
  } else {
    sifted_.scanned.frames.push_back(chunk.bytes);
  }
  chunks_.push_back(std::move(chunk));
}

bool Hearing::spoilt() const {
  return (!clean() || frames().empty()) && std::ranges::any_of(chunks_, &link::Chunk::line_error);
}

std::vector<Hearing::Timing> Hearing::timings() const {
  std::vector<Timing> all;
  all.reserve(frames().size());
  std::size_t start = sifted_.echo;
  for (const Bytes& frame : frames()) {
    const auto found = std::ranges::search(bytes().subspan(std::min(start, bytes_.size())), frame);
    if (!found.empty()) start = static_cast<std::size_t>(found.data() - bytes_.data());
    all.push_back(timing_of(start, frame.size()));
    start += frame.size();
  }
  return all;
}

Hearing::Timing Hearing::timing_of(std::size_t start, std::size_t size) const {
  std::optional<Time> began;
  Duration pause{};
  Time previous{};
  std::size_t end = 0;
  for (const link::Chunk& chunk : chunks_) {
    if (end >= start + size) break;
    end += chunk.bytes.size();
    if (end <= start) continue;
    const Time first =
        chunk.time - time_on_wire(codec_, link_, std::min(chunk.bytes.size(), end - start));
    if (began) pause = std::max(pause, first - previous);
    if (!began) began = first;
    previous = chunk.time;
  }
  return {began.value_or(chunks_.back().time), pause};
}

}  // namespace drivecheck::runner
