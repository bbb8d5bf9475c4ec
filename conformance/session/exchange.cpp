#include "conformance/session/exchange.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "codecs/protocols/protocol.hpp"
#include "codecs/support/lists.hpp"
#include "conformance/link/signals.hpp"
#include "conformance/session/setback.hpp"

namespace drivecheck::runner {
namespace {

constexpr std::size_t most_bytes_heard = 8192;
constexpr unsigned most_reconnections = 2;
constexpr std::size_t most_remembered = 16;

LinkError babbling() {
  return LinkError(
      "the line never falls silent; disconnect any other master, and check the baud rate and the "
      "bias resistors");
}

void pass_on_notes(link::Link& link, Transcript& transcript) {
  for (const std::string& text : link.take_notes()) transcript.note(text);
  for (const std::string& text : link.take_warnings()) transcript.warn(text);
}

}  // namespace

Exchange::Exchange(spec::Codec codec, link::Link& link, Transcript& transcript,
                   const SessionOptions& options)
    : codec_(std::move(codec)),
      link_(link),
      transcript_(transcript),
      pace_(codec_, link, options),
      quiet_since_(link.now()) {
  pass_on_notes(link, transcript);
}

void Exchange::heed_signals() const {
  const char* signal = ending_ ? nullptr : link::caught_signal();
  if (signal != nullptr) throw link::Interrupted(fmt::format("interrupted by {}", signal));
}

bool Exchange::reopen() {
  try {
    link_.reopen();
  } catch (const LinkError&) {
    return false;
  }
  ++disturbances_;
  return true;
}

void Exchange::reconnect(const link::Disconnected& cause) {
  if (++reconnections_ > most_reconnections || !reopen()) throw link::Disconnected(cause);
  transcript_.warn(fmt::format("The link went away, and was opened again ({}).", cause.what()));
}

bool Exchange::is_unasked(ByteView frame) {
  const spec::Protocol& protocol = codec_.protocol();
  if (protocol.comes_unasked(codec_, frame, awaiting_ ? ByteView(last_sent_) : ByteView{}))
    return true;
  // A message that also comes by itself answers only once.
  awaiting_ = awaiting_ && !protocol.comes_unasked(codec_, frame, {});
  return false;
}

std::optional<link::Chunk> Exchange::next_chunk(Time deadline) {
  std::optional<link::Chunk> chunk;
  bool unasked = false;
  do {
    try {
      chunk = link_.receive(deadline);
    } catch (const link::Disconnected& cause) {
      reconnect(cause);
    }
    unasked = chunk && link_.traits().whole_frames && is_unasked(chunk->bytes);
    if (unasked && overheard_) overheard_->push_back(chunk->bytes);
    if (unasked) chunk.reset();
    // What was waiting behind it is still taken, though not for ever on a busy bus.
  } while (!chunk && link_.now() < deadline + (unasked ? pace_.timeout() : Duration{}));
  if (chunk) quiet_since_ = std::max(quiet_since_, chunk->time);
  pass_on_notes(link_, transcript_);
  return chunk;
}

void Exchange::note_copy(Duration delay) {
  if (pace_.add_copy(delay)) ++disturbances_;
  transcript_.warn(
      "A reply came twice, and the copy was not taken for the next answer. If there is a gateway, "
      "set its retries to 0 or lengthen its timeout.");
}

bool Exchange::account_for(ByteView frame, Time time, bool stale) {
  if (is_gateways_silence(codec_, link_.traits(), frame)) return false;
  const std::optional<Backlog::Owed> owed = backlog_.take(frame);
  if (owed || stale) {
    ++disturbances_;
    heard_late_ = true;
    transcript_.warn(
        "A reply came after the wait for it had ended, and was not taken for the next answer. If "
        "the drive or the gateway is slow, raise --timeout.");
    transcript_.received(frame, time, owed ? owed->codec : codec_,
                         owed ? owed->request : codec_.implied_request(frame), "late: ");
    return owed.has_value();
  }
  transcript_.received(frame, time, codec_, codec_.implied_request(frame), "unasked: ");
  if (const std::optional<Time> first = backlog_.seen_at(frame)) {
    note_copy(time - *first);
    if (!is_gateway(link_.traits())) ++unasked_;
    return false;
  }
  ++unasked_;
  ++disturbances_;
  transcript_.warn(
      "Bytes came that no request accounts for. If another master is on the bus, disconnect it.");
  return false;
}

void Exchange::examine(const Hearing& hearing, ByteView sent) {
  if (hearing.sifted().echo > 0 && hearing.sifted().echo != sent.size()) transcript_.note_glitch();
  if (hearing.sifted().scanned.stray > 0) {
    transcript_.note_glitch();
    transcript_.warn(
        "Stray bytes came before or after frames and were left out. An undriven RS-485 pair does "
        "this: fit bias resistors, and check the termination and the ground.");
  }
  if (hearing.sifted().text) {
    transcript_.warn(
        "Text came between frames and was left out. If a serial server sends a banner or "
        "keep-alive packets, switch them off.");
  }
  const bool lone_reply = !sent.empty() && hearing.clean() && hearing.frames().size() == 1;
  if (lone_reply || hearing.frames().empty()) return;
  examine_master(hearing, sent);
  if (!ending_ && !sent.empty() && lacks_first_bytes(codec_, hearing.frames().front(), sent)) {
    throw LinkError(
        "the first bytes of a reply were lost, so the adapter was still driving the line when the "
        "drive answered; use an adapter with automatic direction control, or --direction kernel");
  }
}

void Exchange::examine_master(const Hearing& hearing, ByteView sent) const {
  if (ending_ || hearing.frames().empty() || !link_.traits().carries_damage) return;
  // An echo can come late, and faulty firmware can give a reply that looks like a request.
  const bool may_be_ours = !sent.empty() || echoes_.value_or(true);
  const ByteView foreign =
      foreign_request(codec_, hearing.bytes(), may_be_ours ? ByteView(last_sent_) : ByteView{});
  const bool alone = hearing.frames().size() == 1 && hearing.frames()[0].size() <= foreign.size();
  if (foreign.empty() || (alone && !sent.empty())) return;
  throw LinkError(fmt::format("another master is on the bus, which sent {}; stop or disconnect it",
                              to_hex(foreign)));
}

void Exchange::take_in(Hearing& hearing, link::Chunk chunk) {
  if (hearing.bytes().size() > most_bytes_heard) throw babbling();
  if (chunk.stale) {
    account_for(chunk.bytes, chunk.time, true);
  } else {
    hearing.add(std::move(chunk));
  }
}

Bytes Exchange::drain(Time until, bool stop_at_reply) {
  Hearing hearing(codec_, link_, {}, Echo::none);
  while (auto chunk = next_chunk(
             hearing.clean() ? until : std::max(until, quiet_since_ + pace_.timeout()))) {
    heed_signals();
    if (link_.now() > until + 10 * pace_.timeout()) throw babbling();
    take_in(hearing, std::move(*chunk));
    if (stop_at_reply && hearing.clean() && !hearing.frames().empty()) break;
    examine_master(hearing, {});
  }
  examine(hearing, {});
  if (overheard_) std::ranges::copy(hearing.unasked(), std::back_inserter(*overheard_));
  Bytes late;
  for (const Bytes& frame : hearing.frames()) {
    if (account_for(frame, quiet_since_, false)) late = frame;
  }
  return late;
}

void Exchange::keep_gap(Duration silence) {
  const Time start = link_.now();
  transcript_.add_to_floor(
      std::max(Duration{}, quiet_since_ + silence - std::max(quiet_since_, paid_until_)));
  for (Time before = Time::min(); before != quiet_since_;) {
    before = quiet_since_;
    if (before > start + silence + 10 * pace_.timeout()) throw babbling();
    drain(before + silence, false);
  }
  paid_until_ = std::max(paid_until_, quiet_since_ + silence);
}

void Exchange::idle_until(Time end) {
  transcript_.add_to_floor(std::max(Duration{}, end - link_.now()));
  paid_until_ = end;
  // In slices, so that a signal is heeded soon.
  const Duration slice = link_.traits().virtual_time ? end : std::chrono::milliseconds(50);
  while (link_.now() < end) {
    heed_signals();
    drain(std::min(end, link_.now() + slice), false);
  }
}

std::vector<Bytes> Exchange::overhear_until(Time end) {
  overheard_.emplace();
  idle_until(end);
  return std::exchange(overheard_, std::nullopt).value_or(std::vector<Bytes>{});
}

Time Exchange::transmit(const Transmission& transmission,
                        const spec::Decoded<spec::Request>& request, Hearing& hearing) {
  last_sent_ = transmission.bytes;
  awaiting_ = true;
  ByteView rest = last_sent_;
  const Time start = link_.now();
  try {
    if (transmission.split_at > 0 && transmission.split_at < rest.size()) {
      const Time resume = link_.send(rest.first(transmission.split_at)) + transmission.pause;
      rest = rest.subspan(transmission.split_at);
      while (auto chunk = next_chunk(resume)) take_in(hearing, std::move(*chunk));
      transcript_.add_to_floor(transmission.pause);
    }
    transcript_.sent(transmission.bytes, start, codec_, request);
    quiet_since_ = link_.send(rest);
  } catch (const link::Disconnected& cause) {
    reconnect(cause);
    quiet_since_ = link_.now();
  }
  return quiet_since_;
}

// A signal does not end this wait: the frame that stops the motor must not meet a reply.
Backlog::Sorted Exchange::listen(Hearing& hearing, const spec::Request& request, Await await,
                                 Time deadline) {
  const Time give_up =
      deadline + 10 * pace_.timeout() + time_on_wire(codec_, link_, most_bytes_heard / 8);
  // Firmware that answers what it should ignore, or finds a frame among damaged bytes, may well
  // repeat its last reply.
  const bool copies =
      await != Await::all && (pace_.has_copies() || is_gateway(link_.traits()) ||
                              (await == Await::reply && !codec_.framing_fault(last_sent_)));
  for (;;) {
    // What this very request got before is its answer, whether or not it fits.
    const bool as_before = !hearing.frames().empty() &&
                           contains(answered_, std::pair(last_sent_, hearing.frames().back())) &&
                           hearing.frames().size() == 1 && !pace_.has_copies();
    const Backlog::Sorted sorted =
        backlog_.sort(codec_, request, await, hearing.frames(),
                      copies && !as_before ? Backlog::Copies::likely : Backlog::Copies::unlikely);
    Time until = deadline;
    if (!hearing.clean() || hearing.sifted().echo_pending) {
      // Adapters split replies, so only a long silence ends one that is incomplete.
      until = quiet_since_ + pace_.timeout();
      examine_master(hearing, last_sent_);
    } else if (sorted.doubt) {
      until = quiet_since_ + pace_.patience(*sorted.doubt);
    } else if (hearing.frames().size() > sorted.earlier) {
      until = quiet_since_ + pace_.linger(await);
      // With gaps off there is no time in which more could come, so a poll would be wasted.
      if (until == quiet_since_ && !link_.traits().virtual_time) return sorted;
    } else if (sorted.earlier > 0) {
      until = std::max(deadline, quiet_since_ + pace_.patience(await));
    }
    std::optional<link::Chunk> chunk = next_chunk(until);
    if (!chunk) {
      paid_until_ = until;
      return sorted;
    }
    if (link_.now() > give_up) throw babbling();
    take_in(hearing, std::move(*chunk));
  }
}

Response Exchange::conclude(const Hearing& hearing, const spec::Request& request,
                            std::size_t earlier, Time sent_at) {
  Response response;
  const std::vector<Hearing::Timing> timings = hearing.timings();
  for (std::size_t i = 0; i < timings.size(); ++i) {
    const Bytes& frame = hearing.frames()[i];
    const Time began = std::max(timings[i].began, sent_at);
    if (is_gateways_silence(codec_, link_.traits(), frame)) {
      transcript_.note("The gateway reports silence as exception 0A or 0B; it counts as silence.");
    } else if (i < earlier) {
      account_for(frame, began, false);
    } else {
      if (response.silent()) {
        response.latency = began - sent_at;
        response.longest_pause = timings[i].longest_pause;
      }
      transcript_.received(frame, began, codec_, request, "");
      response.replies.push_back(frame);
    }
  }
  if (link_.traits().character_timing) return response;
  if (std::exchange(response.longest_pause, {}) >
      std::max<Duration>(link_.line().frame_gap(), std::chrono::milliseconds(10))) {
    transcript_.note(
        "Replies came in pieces, as they do through USB adapters and gateways, and were joined. "
        "This link cannot show character timing.");
  }
  return response;
}

void Exchange::learn_echo(const Hearing& hearing, bool query) {
  if (echoes_) return;
  if (hearing.sifted().echo > 0) {
    echoes_ = true;
    transcript_.note("The adapter echoes what it sends; the echo was removed.");
  } else if (query && hearing.clean() && !hearing.frames().empty()) {
    echoes_ = false;
  }
}

void Exchange::learn_from(const Response& response, const Transmission& transmission,
                          Time sent_at) {
  const Time began = sent_at + response.latency;
  if (transmission.await != Await::all && response.replies.size() > 1) {
    if (response.replies[1] == response.replies[0]) {
      note_copy(quiet_since_ - began);
    } else {
      ++disturbances_;
    }
  }
  reconnections_ = 0;
  if (answered_.size() == most_remembered) answered_.pop_front();
  answered_.emplace_back(transmission.bytes, response.replies.back());
  backlog_.add_reply(response.replies.back(), began);
  if (transmission.least_wait > Duration{}) return;
  pace_.add_latency(response.latency);
  if (transmission.await == Await::reply) transcript_.add_latency(response.latency);
}

Response Exchange::run(const Transmission& transmission) {
  heed_signals();
  keep_gap(transmission.gap.value_or(pace_.gap()));
  heed_signals();
  spec::Decoded<spec::Request> request = codec_.decode_request(transmission.bytes);
  // Only a query can show an echo: the reply to some writes equals the request.
  const bool query = request.ok() && is_query(request.message);
  const Echo unknown = query ? Echo::possible : Echo::none;
  const Echo known = echoes() ? Echo::certain : Echo::none;
  Hearing hearing(codec_, link_, transmission.bytes, echoes_ ? known : unknown);
  const unsigned reconnections = reconnections_;
  const Time sent_at = transmit(transmission, request, hearing);
  const Backlog::Sorted sorted =
      listen(hearing, request.message, transmission.await, sent_at + pace_.wait_for(transmission));
  transcript_.add_to_floor(time_on_wire(codec_, link_, transmission.bytes.size()) +
                           (paid_until_ - sent_at));
  awaiting_ = false;
  // Some replies can equal their query, and then what came may have been either.
  const bool unclear = query && !echoes_ && hearing.frames().empty() &&
                       codec_.decode_reply(transmission.bytes, request.message).ok();
  if (!unclear) learn_echo(hearing, query);
  Response response = conclude(hearing, request.message, sorted.earlier, sent_at);
  if (hearing.spoilt()) return {.setback = Setback::damaged};
  examine(hearing, transmission.bytes);
  if (reconnections_ > reconnections && (response.silent() || !hearing.clean()))
    return {.setback = Setback::severed};
  if (!response.silent()) {
    learn_from(response, transmission, sent_at);
    return response;
  }
  backlog_.add_unanswered({codec_, request.message, transmission.await});
  if (transmission.await != Await::reply || !transmission.await_late) return response;
  const Time start = link_.now();
  Bytes late = drain(start + pace_.timeout(), true);
  paid_until_ = link_.now();
  transcript_.add_to_floor(paid_until_ - start);
  response.late = !late.empty();
  if (response.late && !backlog_.is_owed(late) && codec_.decode_reply(late, request.message).ok())
    response.late_reply = std::move(late);
  return response;
}

}  // namespace drivecheck::runner
