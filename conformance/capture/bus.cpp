#include "conformance/capture/bus.hpp"
#include "codecs/support/text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

namespace drivecheck::capture {
namespace {

constexpr std::size_t most_held_bytes = 4096;
/// Each chunk of another protocol is one more chance for a CRC to match by accident.
constexpr std::size_t most_optional_chunks = 32;

}  // namespace

Bus::Bus(Reading& reading, Setup setup) : reading_(reading), setup_(std::move(setup)) {}

void Bus::feed(ByteView bytes, Side side, const Place& place) {
  if (pairing_) return pass_on({bytes, side, place});
  if (left_out_ || bytes.empty()) return;
  held_.push_back({{bytes.begin(), bytes.end()}, side, place});
  held_bytes_ += bytes.size();
  probe();
  const bool enough =
      held_bytes_ > most_held_bytes || (setup_.optional && held_.size() == most_optional_chunks);
  if (!pairing_ && enough) stop_probing();
}

// Tries each chunk of this turn that may start a frame which ends in the newest.
void Bus::probe() {
  Bytes joined = held_.back().bytes;
  const std::size_t longest = joined.size() + wire::max_ascii_frame;
  for (std::size_t i = held_.size() - 1; !try_framings(joined); --i) {
    if (i == 0 || held_[i - 1].side != held_[i].side || joined.size() > longest) return;
    joined.insert(joined.begin(), held_[i - 1].bytes.begin(), held_[i - 1].bytes.end());
  }
}

bool Bus::try_framings(ByteView bytes) {
  for (const Conversation& candidate : reading_.candidates()) {
    const spec::Codec& codec = candidate.codec();
    if (!codec.format().shows_in(codec, bytes)) continue;
    start(codec.dialect());
    return true;
  }
  return false;
}

void Bus::stop_probing() {
  if (pairing_ || held_.empty()) return;
  if (!setup_.optional) {
    const spec::Codec& first = reading_.candidates().front().codec();
    spec::Dialect likeliest = first.dialect();
    likeliest.mbap = setup_.likely_modbus_tcp && spec::fits_modbus_tcp(first);
    return start(likeliest);
  }
  ++reading_.summary().other_connections;
  left_out_ = true;
  held_ = std::vector<Held>();
}

void Bus::start(const spec::Dialect& dialect) {
  Route& route = setup_.route;
  route.dialect = dialect;
  if (!route.name.empty()) route.number = reading_.number_route();
  reading_.listener().route(route, held_.front().place);
  pairing_.emplace(reading_, route, setup_.master_is_known);
  for (std::optional<Framer>& framer : framers_) {
    framer.emplace(pairing_->codec(), pairing_->expectation(), static_cast<Framer::Reader&>(*this));
  }
  for (const Held& held : std::exchange(held_, {})) pass_on({held.bytes, held.side, held.place});
}

void Bus::pass_on(const Snippet& chunk) {
  const std::size_t speaking = chunk.side == Side::unmarked ? speaking_
                               : chunk.side == Side::sent   ? 0
                                                            : 1;
  // A serial line carries one direction at a time; frames with transaction ids may cross.
  const bool may_cross = pairing_->codec().format().traits.tie == spec::Tie::transaction &&
                         chunk.place.measure == Place::Measure::packet;
  Framer& before = *framers_.at(speaking_);
  if (speaking != speaking_ && !(may_cross && before.is_within_frame())) before.flush();
  const bool turned = std::exchange(speaking_, speaking) != speaking;
  // The framer would split off the bytes of a cut echo that look like strays.
  if (turned && chunk.side == Side::received && spec::is_stray(chunk.bytes.front()) &&
      pairing_->takes_as_cut_echo(chunk)) {
    return;
  }
  framers_.at(speaking_)->feed(chunk);
}

void Bus::flush_at_break() {
  at_break_ = true;
  framers_.at(1 - speaking_)->flush();
  framers_.at(speaking_)->flush();
  at_break_ = false;
}

void Bus::interrupt(Damage damage) {
  if (setup_.optional && !pairing_) return;
  stop_probing();
  if (pairing_) {
    flush_at_break();
    pairing_->disturb();
    damage.route = &setup_.route;
  }
  reading_.report(damage);
}

void Bus::finish(const Place& end) {
  stop_probing();
  if (!pairing_) return;
  flush_at_break();
  pairing_->finish(end);
}

void Bus::frame(const Snippet& frame) { pairing_->hear(frame, at_break_); }

void Bus::noise(const Snippet& noise) {
  if (pairing_->takes_as_cut_echo(noise)) return;
  const std::size_t size = noise.bytes.size();
  const bool stray = std::ranges::all_of(noise.bytes, spec::is_stray);
  if (!stray) pairing_->disturb();
  reading_.report(
      {.kind = stray ? Damage::Kind::stray : Damage::Kind::noise,
       .place = noise.place,
       .message = counted(size, "byte") + (size == 1 ? " belongs" : " belong") + " to no frame",
       .bytes = noise.bytes,
       .route = &setup_.route});
}

}  // namespace drivecheck::capture
