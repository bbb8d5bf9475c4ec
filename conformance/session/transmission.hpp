#pragma once

// What is sent to a drive, and what comes back.

#include <optional>
#include <string>
#include <vector>

#include "codecs/spec/message.hpp"

namespace drivecheck::runner {

/// The session did not send something: its class is not allowed, a rate limit is used up, an
/// original value cannot be read, or the link cannot carry it. A case that meets this is skipped.
class Refused : public InputError {
 public:
  explicit Refused(const std::string& reason, spec::Classes missing = {})
      : InputError(reason), needs(missing) {}
  spec::Classes needs;  ///< What --allow lacks; empty if the reason is another.
};

/// The value policy did not let a value go out. Other values of the same case may.
class HeldBack : public Refused {
 public:
  using Refused::Refused;
};

/// The drive reports a setting that it does not take back. This is thrown once for each.
class OddOriginal : public Refused {
 public:
  using Refused::Refused;
};

/// How long to listen. Whatever arrives is reported either way.
enum class Await {
  reply,    ///< Until a reply is complete, or the timeout.
  silence,  ///< For a few times the slowest reply seen so far; the timeout at most.
  all,      ///< As `silence`, and on after each reply: for joined frames.
};

/// Bytes to send: a frame, damaged or not, several joined, or one split by a pause.
struct Transmission {
  Bytes bytes;
  Await await = Await::reply;
  std::size_t split_at = 0;  ///< If not 0, `pause` of silence comes before this byte.
  Duration pause{};
  std::optional<Duration> gap;  ///< The silence before it, if not the manual's.
  bool await_late = true;       ///< After a timeout, listen as long again for a late reply.
  Duration least_wait{};        ///< For a request that may take longer than the timeout.
};

/// Why a response says nothing about the request.
enum class Setback {
  none,
  busy,      ///< Exception 05 or 06.
  accepted,  ///< Exception 05, to a request that must not be sent twice.
  damaged,   ///< The UART or a gateway says that the line spoilt the reply.
  severed,   ///< The link went away with the request or its reply.
};

struct Response {
  /// What the drive sent, frame by frame, less echo and stray bytes. It may be malformed.
  std::vector<Bytes> replies;
  Duration latency{};        ///< From the request's last byte to the reply's first.
  Duration longest_pause{};  ///< Inside the first reply; 0 without Traits::character_timing.
  /// A reply came only after the timeout. It is in the frames, and never in `replies`.
  bool late = false;
  Bytes late_reply;  ///< That reply, if it can answer no other request.
  Setback setback = Setback::none;

  [[nodiscard]] bool silent() const { return replies.empty(); }
  /// The first reply, as spec::judge takes it.
  [[nodiscard]] std::optional<ByteView> reply() const {
    return silent() ? std::nullopt : std::optional<ByteView>(replies.front());
  }
};

/// The decoded result of a well-formed request.
struct Outcome {
  Response exchange;
  std::optional<spec::Reply> reply;  ///< Set if one came and was well formed, even an error.
  std::optional<spec::Value> value;  ///< For Session::read.
  /// "no reply", "error 0x02 (IllegalAddress)" or what is malformed. Empty after a normal reply,
  /// or silence where the manual gives no reply.
  std::string problem;

  [[nodiscard]] bool ok() const { return problem.empty(); }
};

/// How the steps of a procedure ended.
struct StepsResult {
  enum class Status { passed, failed, skipped };
  Status status = Status::passed;
  std::string expected;     ///< For a failure.
  std::string observed;     ///< For a failure, or the reason for a skip.
  spec::Classes needs;      ///< What --allow lacks, if that is the reason.
  spec::Origin origin;      ///< Of the step that ended it.
  bool lost_reply = false;  ///< It failed for a reply that was missing or damaged.
};

/// Whether restoring may go by the reads made so far. After a finding it may not: the drive may
/// have changed more than it was told to. The end of a run reads everything again in any case.
enum class Trust { none, reads };

struct Restoration {
  bool complete = true;
  std::string text;  ///< For results::Run::restoration; empty if there was nothing to do.
};

}  // namespace drivecheck::runner
