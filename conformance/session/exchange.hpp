#pragma once

#include <deque>
#include "conformance/session/backlog.hpp"
#include "conformance/session/hearing.hpp"
#include "conformance/session/options.hpp"
#include "conformance/session/pace.hpp"
#include "conformance/session/transcript.hpp"

namespace drivecheck::runner {

/// One request and its reply over a troubled line. It knows nothing of safety or verdicts, and
/// sends nothing twice. Where the line will not do for a run, it throws LinkError with the cure.
class Exchange {
 public:
  Exchange(spec::Codec codec, link::Link& link, Transcript& transcript,
           const SessionOptions& options);

  Response run(const Transmission& transmission);
  /// Keeps the bus silent, and accounts for whatever arrives.
  void idle_until(Time end);
  /// The same, and gives the messages that came by themselves.
  std::vector<Bytes> overhear_until(Time end);
  /// Waits until nothing has arrived for as long as a reply takes.
  void settle() { keep_gap(pace_.patience(Await::silence)); }
  /// Throws link::Interrupted if a signal has been caught.
  void heed_signals() const;
  /// While a run ends, neither a signal nor a bad line may keep the motor from being stopped.
  void set_ending(bool ending) { ending_ = ending; }
  /// Tries once to open a link that has gone away.
  bool reopen();

  [[nodiscard]] const spec::Codec& codec() const { return codec_; }
  void use_codec(spec::Codec codec) { codec_ = std::move(codec); }
  Pace& pace() { return pace_; }
  [[nodiscard]] const Pace& pace() const { return pace_; }
  [[nodiscard]] const Backlog& backlog() const { return backlog_; }

  /// Whether the adapter is known to echo.
  [[nodiscard]] bool echoes() const { return echoes_.value_or(false); }
  [[nodiscard]] bool heard_late() const { return heard_late_; }
  /// How often the drive has sent something that no request accounts for.
  [[nodiscard]] unsigned unasked() const { return unasked_; }
  /// How often a frame came out of turn, so that a reply may have been taken for another's.
  [[nodiscard]] unsigned disturbances() const { return disturbances_; }

 private:
  bool is_unasked(ByteView frame);
  std::optional<link::Chunk> next_chunk(Time deadline);
  void reconnect(const link::Disconnected& cause);
  void keep_gap(Duration silence);
  /// Returns the late reply that was among what came, if any.
  Bytes drain(Time until, bool stop_at_reply);
  Time transmit(const Transmission& transmission, const spec::Decoded<spec::Request>& request,
                Hearing& hearing);
  void take_in(Hearing& hearing, link::Chunk chunk);
  Backlog::Sorted listen(Hearing& hearing, const spec::Request& request, Await await,
                         Time deadline);
  Response conclude(const Hearing& hearing, const spec::Request& request, std::size_t earlier,
                    Time sent_at);
  /// Notes what the line added, and throws for what it must not do.
  void examine(const Hearing& hearing, ByteView sent);
  void examine_master(const Hearing& hearing, ByteView sent) const;
  void learn_echo(const Hearing& hearing, bool query);
  void learn_from(const Response& response, const Transmission& transmission, Time sent_at);
  /// For a frame out of turn. Returns whether it is a late reply.
  bool account_for(ByteView frame, Time time, bool stale);
  void note_copy(Duration delay);

  spec::Codec codec_;
  link::Link& link_;
  Transcript& transcript_;
  Pace pace_;
  Backlog backlog_;
  Bytes last_sent_;
  std::optional<std::vector<Bytes>> overheard_;
  bool awaiting_ = false;                         ///< Its reply.
  std::deque<std::pair<Bytes, Bytes>> answered_;  ///< The last requests, each with its reply.
  Time quiet_since_;
  Time paid_until_{};  ///< Waits up to here are already in the floor.
  std::optional<bool> echoes_;
  unsigned unasked_ = 0;
  unsigned disturbances_ = 0;
  unsigned reconnections_ = 0;  ///< Since the last reply.
  bool heard_late_ = false;
  bool ending_ = false;
};

}  // namespace drivecheck::runner
