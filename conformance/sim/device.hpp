#pragma once

#include <functional>
#include <optional>
#include <utility>
#include <vector>

#include "conformance/sim/config.hpp"
#include "conformance/sim/receiver.hpp"
#include "conformance/sim/rules.hpp"

namespace drivecheck::sim {

/// From the end of a request to the start of its reply.
inline constexpr Duration response_time = std::chrono::milliseconds(1);

/// The steps that one frame goes through. A hook sees the transaction after each.
enum class Stage {
  received,  ///< Only `frame` is set.
  decoded,   ///< `request` and `addressed`
  judged,    ///< `accepted`, `answered`, `error` and `effects`
  stored,    ///< The values are stored, but no rule has fired.
  acted,     ///< The rules have fired, and `reply` is set.
  encoded,   ///< `outputs`
  finished,  ///< The drive has saved, reset or restarted.
  started,   ///< Not a step of a frame: after any restart.
  reported,  ///< Nor this: `outputs` has a message that is sent unasked.
  planted,   ///< Nor this: once, when a fault is planted.
};

struct Transaction {
  Stage stage = Stage::received;
  Receiver::Frame frame;
  spec::Decoded<spec::Request> request;
  bool addressed = false;  ///< To this drive, or to all.
  bool accepted = false;
  bool answered = false;
  std::optional<std::uint8_t> error;
  spec::FlagSet<spec::Effect> effects;
  std::vector<Written> written;
  std::optional<spec::Reply> reply;
  std::vector<Output> outputs;
};

/// A drive that does what its spec says with each frame. Faults (faults.hpp) are hooks that tamper
/// with it from outside.
class Device {
 public:
  using Hook = std::function<void(Transaction&, Device&)>;

  Device(const spec::DrivePtr& drive, const Config& config);
  Device(const Device&) = delete;
  Device& operator=(const Device&) = delete;

  void add_hook(Hook hook) { hooks_.push_back(std::move(hook)); }

  std::vector<Output> handle(Receiver::Frame frame);
  /// The command's reply, as the drive sends it unasked.
  std::vector<Output> report(const spec::Command& command, bool later, Time now);
  /// The command that was last carried out, if it owes a second reply.
  const spec::Command* take_unfinished() { return std::exchange(unfinished_, nullptr); }
  void run_to(Time now);
  void restart();

  [[nodiscard]] const spec::Drive& drive() const { return codec_.drive(); }
  [[nodiscard]] const spec::Codec& codec() const { return codec_; }
  [[nodiscard]] Unit unit() const { return unit_; }
  [[nodiscard]] State& state() { return state_; }
  [[nodiscard]] const State& state() const { return state_; }
  [[nodiscard]] Rules& rules() { return rules_; }
  [[nodiscard]] bool has_moved() const { return told_to_move_ || rules_.has_moved(); }

 private:
  void reach(Stage stage, Transaction& transaction);
  void add_state_violations(spec::Decoded<spec::Request>& request) const;
  void judge(Transaction& transaction) const;
  void store(Transaction& transaction);
  [[nodiscard]] spec::Reply reply_to(const Transaction& transaction) const;
  [[nodiscard]] Value reply_value(const spec::Request& request, const spec::Slot& slot) const;
  void finish(const Transaction& transaction);
  /// Makes the link settings in the registers those that the drive was found with, and back.
  void store_link(const Config& config);
  void follow_link();

  spec::Codec codec_;
  Unit unit_;
  State state_;
  Rules rules_{state_};
  std::vector<Hook> hooks_;
  Time now_{};
  bool told_to_move_ = false;
  const spec::Command* unfinished_ = nullptr;
};

}  // namespace drivecheck::sim
