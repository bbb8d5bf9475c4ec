#include "conformance/sim/receiver.hpp"

#include <algorithm>
#include <utility>

#include "codecs/spec/registry.hpp"
#include "codecs/support/lists.hpp"

namespace drivecheck::sim {
namespace {

// MODBUS over Serial Line V1.02, 2.5.1.1.
constexpr std::uint32_t fastest_timed_baud = 19200;
constexpr Duration fixed_pause{750};
constexpr Duration fixed_silence{1750};

/// Well past the longest frame; the bytes after it are dropped.
constexpr std::size_t buffer_size = 1024;

Duration character_time(const spec::Line& line, std::uint32_t baud) {
  const unsigned bits = 9 + (line.parity == spec::Parity::none ? 0 : 1) + line.stop_bits;
  const std::uint32_t rate = std::max<std::uint32_t>(baud, 1);
  return Duration((bits * std::int64_t{1'000'000} + rate - 1) / rate);
}

}  // namespace

Receiver::Receiver(const spec::Line& line, spec::Framing framing, std::uint32_t baud)
    : format_(&spec::carriage_of(framing).format()),
      character_(character_time(line, baud)),
      longest_pause_(baud > fastest_timed_baud ? fixed_pause : character_ * 3 / 2),
      // Three characters, so that a master that waits exactly 3.5 is never too early.
      silence_(baud > fastest_timed_baud ? fixed_silence * 6 / 7 : character_ * 3) {}

void Receiver::receive(ByteView bytes, Time now) {
  if (bytes.empty()) return;
  if (format_->traits.ending == spec::Ending::packet) {
    complete_.push_back({now, Bytes(bytes.begin(), bytes.end())});
    return;
  }
  const Duration pause = now - character_ * static_cast<std::int64_t>(bytes.size()) - last_byte_;
  if (format_->traits.ending == spec::Ending::mark) {
    if (pause > format_->traits.longest_pause) open_ = {};
    receive_marked(bytes, now);
  } else {
    if (!open_.bytes.empty() && pause >= silence_) close(last_byte_ + silence_);
    open_.interrupted |= !open_.bytes.empty() && pause > longest_pause_;
    const ByteView kept = bytes.first(std::min(bytes.size(), buffer_size - open_.bytes.size()));
    append(open_.bytes, kept);
  }
  last_byte_ = now;
}

void Receiver::receive_marked(ByteView bytes, Time now) {
  Bytes held = std::exchange(open_, {}).bytes;
  append(held, bytes);
  for (ByteView rest = held; !rest.empty();) {
    const ByteView piece = rest.first(format_->marked_size(rest));
    rest = rest.subspan(piece.size());
    if (!format_->has_start_mark(piece) || piece.size() > buffer_size) continue;
    if (format_->has_end_mark(piece)) {
      complete_.push_back({now, Bytes(piece.begin(), piece.end())});
    } else if (rest.empty()) {
      open_.bytes.assign(piece.begin(), piece.end());
    }
  }
}

bool Receiver::waits_for_silence() const {
  return format_->traits.ending == spec::Ending::silence && !open_.bytes.empty();
}

void Receiver::close(Time end) {
  open_.end = end;
  complete_.push_back(std::exchange(open_, {}));
}

std::vector<Receiver::Frame> Receiver::take(Time now) {
  if (waits_for_silence() && now >= last_byte_ + silence_) close(last_byte_ + silence_);
  return std::exchange(complete_, {});
}

std::optional<Time> Receiver::next_frame() const {
  if (!complete_.empty()) return complete_.front().end;
  if (!waits_for_silence()) return std::nullopt;
  return last_byte_ + silence_;
}

void Receiver::reset() {
  open_ = {};
  complete_.clear();
}

}  // namespace drivecheck::sim
