#pragma once

// The only way to a link. Every frame passes the gate, and whatever it may change is journalled
// before it is sent. A Session only puts together the classes of this folder:
//
//   Restorer, steps -> Client -> Locator -> Bus -> Gate, then Exchange -> link

#include <memory>
#include <span>

#include "codecs/spec/meaning.hpp"
#include "conformance/link/link.hpp"
#include "conformance/policy/objection.hpp"
#include "conformance/results/results.hpp"
#include "conformance/session/options.hpp"
#include "conformance/session/transcript.hpp"
#include "conformance/session/transmission.hpp"

namespace drivecheck::runner {

/// Calls that use the link may throw Refused, and LinkError: the port failed, a signal was caught
/// (link::Interrupted), or the drive stays silent. Call finish() whatever happens.
class Session {
 public:
  Session(spec::Codec codec, std::unique_ptr<link::Link> link, SessionOptions options);
  /// Calls finish() if nobody has.
  ~Session();
  Session(const Session&) = delete;
  Session& operator=(const Session&) = delete;

  /// Finds the drive with a read, which also detects an echo; throws LinkError with advice if
  /// nothing answers. If an earlier run left a journal, it restores that where the allowed classes
  /// cover it; otherwise it notes the journal, and writes are refused. Returns what it did.
  /// A `brief` one, for a few requests, skips a gateway's retries and listens less for another
  /// master.
  enum class Visit { thorough, brief };
  Restoration connect(Visit visit = Visit::thorough);
  /// Restores from a journal file, whichever port it names: for `drivecheck restore`.
  enum class Device { same, any };
  Restoration recover(const std::string& journal_path, Device device = Device::same);

  /// These three follow the drive when a write changes its address, rate or mode.
  [[nodiscard]] const spec::Codec& codec() const;
  [[nodiscard]] Unit unit() const;
  [[nodiscard]] const link::LineSettings& line() const;
  [[nodiscard]] const spec::Drive& drive() const { return codec().drive(); }
  [[nodiscard]] link::Traits traits() const;
  [[nodiscard]] spec::Classes allowed() const;
  [[nodiscard]] Duration timeout() const;
  [[nodiscard]] Duration gap() const;  ///< The silence kept before each request.
  [[nodiscard]] Time now() const;

  /// Speaks as the same drive under other readings (spec::reload), or to another address or rate.
  void use_codec(spec::Codec codec);
  void use_unit(Unit unit);
  void use_line(const link::LineSettings& line);

  // These send nothing.
  [[nodiscard]] Hazard classify(ByteView bytes) const;
  /// What exchange() would throw for these bytes, as far as can be told without the drive.
  [[nodiscard]] std::optional<Refused> refusal(ByteView bytes) const;
  /// The classes of the steps' frames, with every {FORMULA} at its typical value.
  [[nodiscard]] spec::Classes classes_of(std::span<const spec::Step> steps) const;
  /// Whether the value policy applies.
  [[nodiscard]] bool has_policy() const;
  /// A read that every drive of this spec answers.
  [[nodiscard]] spec::Request probe_request() const;

  // exchange() puts every frame to the value policy. These ask it beforehand, and may read the
  // drive.
  std::optional<policy::Objection> objection(ByteView bytes);
  /// The numbers that it permits now, whatever the item's own range; the type's, if it does not
  /// bind.
  spec::Range value_range(const spec::Register& reg);
  spec::Range value_range(const spec::Param& param, const spec::Command& command);

  Response exchange(const Transmission& transmission);
  /// Encodes, sends and decodes. It waits for a reply only if the manual gives one. After a
  /// restart it waits until the drive answers again.
  Outcome ask(const spec::Request& request);
  /// Reads whose replies are known to be their own; any other has none. See confirmed_reads.hpp.
  std::vector<Outcome> read_confirmed(std::span<const spec::Request> reads);
  Outcome read(const spec::Register& reg);
  Outcome write(const spec::Register& reg, const spec::Value& value);
  /// Waits for a quiet line and sends the probe, once. True if the drive answers it.
  bool alive();
  /// Sends the probe to any address at once. True if a well-formed reply comes from there.
  bool ping(Unit address);
  /// After a failure: probes up to three times, and throws LinkError if the drive stays silent.
  void resynchronise();
  /// Keeps the bus silent.
  void wait(Duration time);
  /// The same, and gives the messages that came by themselves.
  std::vector<Bytes> overhear(Duration time);
  /// From now on a read keeps its distance from the write before it.
  void expect_late_writes();
  /// Shortens the waits for silence to a few times the slowest reply. Whatever then goes wrong may
  /// be the host's fault. False if that would gain nothing, or the link needs the time.
  bool set_brisk(bool brisk);
  /// False if the link cannot do it.
  bool power_cycle();

  /// Runs a procedure's steps, up to the first that fails. A refusal gives `skipped`.
  StepsResult run(std::span<const spec::Step> steps);
  /// The spec's <stop> and <hold>.
  StepsResult stop();
  StepsResult hold();
  /// Evaluates a formula by reading the drive; nothing if a read fails.
  std::optional<spec::Real> evaluate(const spec::Formula& formula);
  /// How much longer than usual a wait for the motor may take, under the settings in force.
  Duration ramp_time();

  /// The journalled value of a register that has been written, if any.
  [[nodiscard]] std::optional<spec::Value> original(const spec::Register& reg) const;
  /// Reads these for the journal now; exchange() would do it one at a time, as each is written.
  void journal(std::span<const spec::Register* const> registers);
  /// Stops the motor if anything of class `motion` was sent, then writes back and verifies what
  /// changed since the last call. Cheap if nothing did, so it can follow every case.
  Restoration restore(Trust trust = Trust::none);
  /// Says that `reg` has just been read. If that showed its original, a trusting restore() leaves
  /// it out.
  void note_put_back(const spec::Register& reg);
  /// What a setting last read as, however long ago, unless it has been written since.
  [[nodiscard]] std::optional<spec::Value> last_read(const spec::Register& reg) const;
  /// Forgets the originals, so that what was written stays: for `drivecheck write`.
  void keep_changes();
  /// As restore(), for all that the session changed, and removes the journal if it is complete.
  /// It ignores signals and never throws.
  Restoration finish() noexcept;

  [[nodiscard]] Transcript& transcript() const;
  /// How often the drive has sent something that no request accounts for.
  [[nodiscard]] unsigned unasked() const;
  std::vector<link::Crash> take_crashes();
  /// For results::Run::link.
  [[nodiscard]] std::map<std::string, std::string> link_settings() const;

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

/// A session on a simulator of its own, with every class allowed unless `options` is given.
std::unique_ptr<Session> simulated_session(const spec::Codec& codec,
                                           const std::vector<std::string>& faults = {},
                                           SessionOptions options = {.allowed = spec::all_classes});

}  // namespace drivecheck::runner
