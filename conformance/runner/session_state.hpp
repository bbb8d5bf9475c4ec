#pragma once

// The inside of a Session, shared by the files that implement it.

#include <set>

#include "conformance/runner/channel.hpp"
#include "conformance/runner/journal.hpp"
#include "conformance/runner/restore_plan.hpp"

namespace drivecheck::runner {

struct Session::State {
  State(spec::Codec first_codec, std::unique_ptr<link::Link> link, SessionOptions given);

  [[nodiscard]] const spec::Codec& codec() const { return channel.codec; }
  [[nodiscard]] const spec::Drive& drive() const { return channel.codec.drive(); }
  [[nodiscard]] bool on_disk() const { return !options.port.empty(); }

  // session.cpp
  void use_codec(spec::Codec other);
  Exchange exchange(const Transmission& transmission);
  /// Makes sure that no lost reply can still come and be taken for the answer to `bytes`.
  void fence_off(ByteView bytes);
  /// The one call that leads to the link.
  Exchange pass_gate(const Transmission& transmission);
  Outcome ask(const spec::Request& request);
  /// Through a mirror if need be, without the bits that change by themselves.
  std::optional<spec::Value> read_lasting(const spec::Register& reg);

  // session_guard.cpp: what comes before a frame that changes something.
  /// What it takes to send something, and to undo it.
  [[nodiscard]] spec::Classes needs_of(const Hazard& hazard) const;
  [[nodiscard]] std::optional<Refused> refusal(const Hazard& hazard) const;
  /// Whether nothing tells what `reg` holds before it is written.
  [[nodiscard]] bool is_blind(const spec::Register& reg) const;
  void prepare(const Hazard& hazard);
  std::vector<std::string> remember_settings(bool resets, spec::Classes& needs);
  void remember(const spec::Register& reg, bool must);
  /// The classes of the write that restores `reg`.
  [[nodiscard]] spec::Classes undoing(const spec::Register& reg, bool must) const;
  /// Waits out an interval; refuses if a daily limit is used up.
  void check_rate_limits(const Hazard& hazard);
  void count_rate_limits(const Hazard& hazard);
  void store_journal();
  [[nodiscard]] const Original* original(const spec::Register& reg) const;
  [[nodiscard]] ValueOf originals() const;

  // session_contact.cpp: finding the drive, and following it.
  /// `garbled` is malformed, but recognisably the drive's.
  enum class Heard { nothing, noise, garbled, error, reply };
  /// Where a request puts the drive.
  struct Move {
    Contact at_once;
    Contact after_restart;
    bool uncertain = false;
  };
  [[nodiscard]] Contact contact() const;
  void go_to(const Contact& there);
  [[nodiscard]] std::vector<spec::Request> probes(Unit address) const;
  Heard probe(Unit address, Await await = Await::reply);
  /// Tries the present contact, then all that the journal lists. It stays where the drive answers.
  bool locate(Heard least);
  bool try_contact(const Contact& there, Heard least);
  bool arrive(const Contact& expected);
  void resynchronise();
  void find_drive();
  void replace_refused_probe();
  void admit(const Contact& there);
  /// Journals where `request` may move the drive; refuses if the link could not follow.
  Move foresee(const spec::Request& request, const Hazard& hazard);
  void follow(const spec::Action& action, const Move& move);
  /// The value of a role's register that stands for the present contact.
  [[nodiscard]] std::optional<spec::Value> value_by_role(const spec::Register& reg) const;

  // steps.cpp
  [[nodiscard]] Hazard hazard_of(std::span<const spec::Step> steps) const;
  StepsResult run(std::span<const spec::Step> steps);
  std::optional<spec::Real> evaluate(const spec::Formula& formula);
  /// Waits for the next poll; false if the time is up.
  bool pause_polling(Time start, Duration within);

  // session_restore.cpp, session_recover.cpp
  Restoration restore();
  Restoration restore_everything();
  std::map<std::string, spec::Value> read_identity();
  /// How the drive differs from the one that a journal was made for; empty if it does not.
  std::string identity_change(const Journal& found);
  void seek(const std::vector<Contact>& contacts);
  void discard_journal();
  Restoration recover(Journal found, const std::string& path);

  SessionOptions options;
  Channel channel;
  Unit unit;
  Hazard stop_hazard;
  std::vector<const spec::Register*> guarding_registers;  ///< Those that <stop> and <hold> write.
  std::size_t probe_choice = 0;
  std::size_t probes_left_out = 0;  ///< So many of the best reads are passed over as probes.
  unsigned silences = 0;            ///< Requests in a row that went unanswered.
  Leftover leftover;

  Journal journal;
  std::map<std::string, std::size_t, std::less<>> journalled;  ///< Name to position in `originals`.
  bool journal_changed = false;
  std::string journal_path;  ///< Set once the journal is on disk.
  std::unique_ptr<JournalLock> lock;
  std::string blocked;  ///< Why nothing may be written: an earlier run's journal.
  std::optional<Contact> after_restart;
  std::optional<RateLog> rate_log;
  std::string rate_path;
  Time epoch{};  ///< The calendar time when the link's clock was 0.

  // Since the last restore().
  std::set<std::string> touched;
  bool stop_due = false;
  bool broadcast_stop_due = false;
  bool save_due = false;
  bool reset_sent = false;

  bool restoring = false;
  bool urgent = false;   ///< The stop goes out at once, even if no reply has been coming back.
  bool unsaved = false;  ///< A save of the restored values has failed.
  std::set<std::string> ever_touched;
  std::set<std::string> restored;
  /// Restoring these could start the motor; with what they hold now.
  std::map<std::string, std::optional<spec::Value>> left;
  std::set<std::string> unreadable;
  std::optional<Restoration> finished;
};

}  // namespace drivecheck::runner
