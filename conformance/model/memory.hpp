#pragma once

// What one register may hold, after what was written to it and read from it.

#include "codecs/spec/message.hpp"
#include "conformance/model/belief.hpp"

namespace drivecheck::model {

/// No manual says how soon a write shows in a read. Firmware often applies it in its main loop.
inline constexpr Duration settling_time = std::chrono::milliseconds(200);

/// The rule that a reported value is held to.
enum class Promise {
  listed,         ///< Nothing is known of it, but that the manual lists the values it may have.
  read_back,      ///< It reads as it was written.
  refused_write,  ///< A write that was refused, damaged or not allowed to it changes nothing.
  partial_write,  ///< None: nothing says that a refused write of several is all or nothing.
  unchanged,      ///< It changes only when it is written.
};

/// The judgement of one value in a reply.
struct Appraisal {
  enum class Status {
    kept,
    pending,  ///< Only a later read can tell.
    broken,
  };

  std::size_t slot = 0;  ///< In the reply.
  Promise promise = Promise::listed;
  Status status = Status::kept;
  std::optional<spec::Value> wanted;  ///< What the slot should hold, if that is known to differ.
  std::string objection;              ///< Why the manual does not list the value, if it does not.
  bool words_swapped = false;         ///< It would be right with its words in the other order.
  std::string choice;  ///< What the firmware did where the manual leaves that open, to be recorded.
  Time since{};        ///< Of the exchange that the promise rests on.
};

class Memory {
 public:
  /// `reg` mirrors no other. Nothing is promised of the bits in `changing`.
  Memory(const spec::Register& reg, std::uint64_t changing) : reg_(&reg), changing_(changing) {}

  /// The drive took a valid write.
  void written(const spec::Slot& slot, Time now);
  /// It turned a write down, or had to ignore it. `slot` is null if it is not known what was sent.
  void refused(const spec::Slot* slot, Promise promise, bool acknowledged);
  /// It may have stored anything.
  void offered(const spec::Slot* slot, Time now, bool acknowledged);
  void expect(std::optional<Belief> belief);
  void forget();
  void forget_seen() { last_seen_.reset(); }

  /// Judges a value in the reply to a read that was sent at `now`, and learns it unless it is
  /// wrong. If `loose`, an earlier write may have left the drive with values that are not listed.
  Appraisal reported(const spec::Slot& slot, Time now, bool loose);
  /// Judges a value in the reply to a write, which only repeats it.
  [[nodiscard]] Appraisal repeated(const spec::Slot& slot) const;

  [[nodiscard]] const std::optional<Belief>& belief() const { return belief_; }
  /// The last value read, until the next write; and the first.
  [[nodiscard]] const std::optional<spec::Value>& last_seen() const { return last_seen_; }
  [[nodiscard]] const std::optional<spec::Value>& first_seen() const { return first_seen_; }
  /// It was found outside its printed range, so that range is not this model's.
  /// A write may have been taken, and may yet show.
  [[nodiscard]] bool is_settling() const { return write_ && write_->open; }
  [[nodiscard]] bool has_other_range() const { return other_range_; }

 private:
  /// The last write, until a read has shown what came of it.
  struct Write {
    std::optional<spec::Value> value;
    std::optional<spec::Value> before;
    bool acknowledged = false;
    bool open = false;      ///< Any outcome is permitted.
    bool followed = false;  ///< A live value has been seen once to equal it.
  };

  void note_write(const spec::Slot* slot, bool acknowledged, bool open);
  void judge_belief(const spec::Slot& slot, Time now, Appraisal& appraisal) const;
  void judge_write(const spec::Value& seen, Time now, Appraisal& appraisal);
  void judge_unknown(const spec::Slot& slot, bool loose, Appraisal& appraisal);

  const spec::Register* reg_;
  std::uint64_t changing_;
  std::optional<Belief> belief_;
  Promise promise_ = Promise::unchanged;
  Time since_{};
  /// What it may still read as, within the settling time. An empty one stands for anything.
  std::vector<std::optional<Belief>> earlier_;
  std::optional<Write> write_;
  std::optional<spec::Value> last_seen_;
  std::optional<spec::Value> first_seen_;
  bool other_range_ = false;
};

/// Judges a value that belongs to no register, or to one of which nothing is known.
Appraisal judge_listed(const spec::Slot& slot);

}  // namespace drivecheck::model
