#include "conformance/session/bus.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <chrono>

#include "conformance/session/setback.hpp"

namespace drivecheck::runner {
namespace {

/// They are no echo of a write, and a motion case must see them from the start of a move.
bool reads_only_live_values(const spec::Codec& codec, ByteView frame) {
  const spec::Decoded<spec::Request> request = codec.decode_request(frame);
  return request.ok() &&
         std::ranges::all_of(spec::normal_reply(codec.drive(), request.message).slots,
                             [](const spec::Slot& slot) {
                               return slot.reg != nullptr && slot.reg->kind == spec::Kind::live;
                             });
}

}  // namespace

Bus::Bus(spec::Codec codec, link::Link& link, const SessionOptions& options)
    : link_(link),
      options_(options),
      unit_(options.unit.value_or(codec.drive().line.unit)),
      transcript_(options.record),
      exchange_(std::move(codec), link, transcript_, options),
      gate_(exchange_.codec(), contact(), link.traits(), options) {
  if (options.port.empty()) return;
  epoch_ =
      std::chrono::duration_cast<Time>(std::chrono::system_clock::now().time_since_epoch()) - now();
}

Response Bus::send(const Transmission& transmission) {
  const Hazard hazard = gate_.admit(transmission);
  exchange_.heed_signals();
  const bool changes = !hazard.targets.empty() || hazard.acts();
  if (!changes && exchange_.pace().has_late_writes() && now() < last_change_ + longest_read_back &&
      !reads_only_live_values(codec(), transmission.bytes))
    exchange_.idle_until(last_change_ + longest_read_back);
  return changes && guardian_ != nullptr ? guardian_->change(transmission, hazard)
                                         : transmit(transmission, hazard);
}

void Bus::expect_late_writes() {
  if (exchange_.pace().has_late_writes()) return;
  exchange_.pace().expect_late_writes();
  transcript_.note(
      "A write showed in reads only after a while, so reads now wait 250 ms after one.");
}

void Bus::await_turn(const Hazard& hazard, Unit home, bool save_owed) {
  if (hazard.limits.empty()) return;
  if (!options_.port.empty()) gate_.keep_uses_in(state_path(options_.port, home, "limits"));
  const Time turn = gate_.earliest(hazard, today(), save_owed) - epoch_;
  if (turn > now()) exchange_.idle_until(turn);
}

Response Bus::send_once(const Transmission& transmission, const Hazard& hazard) {
  if (options_.on_send) options_.on_send(transmission.bytes, hazard);
  gate_.sent(transmission.bytes);
  ++frames_sent_;
  Response response = exchange_.run(transmission);
  if (!hazard.targets.empty()) last_change_ = now();
  // The standard leaves the timeout to the master. A read is asked again instead, so that a
  // register that is always slow still shows.
  if (!response.late_reply.empty() && !hazard.classes.empty())
    response = {.replies = {response.late_reply}, .latency = exchange_.pace().timeout()};
  if (response.silent()) return response;
  gate_.answered(transmission.bytes);
  response.setback = setback_in(codec(), link_.traits(), hazard, *response.reply());
  // On a plain line it is the firmware that answers twice, which is for a case to find.
  const bool judged = !is_gateway(link_.traits()) && !gate_.restoring() && !options_.best_effort;
  if (!judged && transmission.await != Await::all) {
    response.replies.erase(std::unique(response.replies.begin(), response.replies.end()),
                           response.replies.end());
  }
  return response;
}

Response Bus::wait_while_busy(const Transmission& transmission, const Hazard& hazard) {
  const Time give_up = now() + busy_limit_;
  Response response = send_once(transmission, hazard);
  if (response.setback != Setback::busy) return response;
  transcript_.note(
      "The drive said that it was busy (exception 05 or 06), and was asked again for up to 10 s.");
  while (response.setback == Setback::busy && now() < give_up) {
    wait(std::chrono::milliseconds(100));
    response = send_once(transmission, hazard);
  }
  // Firmware that says so of all that it refuses must not hold up every case.
  if (response.setback == Setback::busy) busy_limit_ = std::chrono::seconds(1);
  return response;
}

Response Bus::transmit(const Transmission& transmission, const Hazard& hazard) {
  if (!hazard.limits.empty()) gate_.count_use(hazard, today());
  Response response = wait_while_busy(transmission, hazard);
  const bool lost = response.setback == Setback::damaged || response.setback == Setback::severed;
  if (!lost && !response.late) return response;
  const bool was_error = !response.silent();
  if (lost ? is_repeatable(hazard) : hazard.classes.empty())
    response = wait_while_busy(transmission, hazard);
  // The same code twice is the drive's own answer, if it may refuse such a request.
  if (was_error && response.setback == Setback::damaged && !response.silent() &&
      is_repeatable(hazard) && !is_query(codec().decode_request(transmission.bytes).message)) {
    response.setback = Setback::none;
  } else if (was_error) {
    transcript_.warn(
        "The gateway answered exception 04, which can be its word for a reply with a bad CRC. "
        "Check its serial settings and the wiring behind it.");
  }
  if (response.setback == Setback::severed) {
    throw link::Disconnected(
        "the link went away while a request was on it, so there is no telling whether the drive "
        "got it; check the cable, or the gateway's idle timeout");
  }
  return response;
}

void Bus::go_to(const Contact& there) {
  link::LineSettings line = there.line;
  if (!link_.traits().configurable) {
    line = link_.line();
    line.can_extended = there.line.can_extended;
  }
  if (line != link_.line()) link_.configure(line);
  if (there.dialect != codec().dialect())
    exchange_.use_codec({codec().shared_drive(), there.dialect});
  unit_ = there.unit;
  gate_.aim(codec(), contact());
}

void Bus::use_line(const link::LineSettings& line) {
  link_.configure(line);
  gate_.aim(codec(), contact());
}

void Bus::use_codec(spec::Codec codec) {
  exchange_.use_codec(std::move(codec));
  gate_.aim(exchange_.codec(), contact());
}

}  // namespace drivecheck::runner
