#pragma once

// What a case can do. The drive model judges each exchange against those before it.

#include <concepts>
#include <memory>
#include <span>
#include <variant>

#include "codecs/spec/answers.hpp"
#include "codecs/spec/motion.hpp"
#include "conformance/results/results.hpp"

namespace drivecheck::suites {

/// Sends bytes as they are, and judges what comes back.
struct Send {
  std::string what;  ///< "a read of 126 words"
  Bytes bytes;
  spec::Request request;  ///< What a normal reply would answer.
  spec::Answers answers;
  bool valid = false;       ///< A drive must carry it out, if it is addressed.
  std::string records;      ///< The key in Case::behaviour for the answer, where several pass.
  std::size_t replies = 1;  ///< The most that may come.
  bool listen_on = false;   ///< Keep listening after a reply, for one too many.
  std::size_t split_at = 0;
  double pause_characters = 0;  ///< The pause at `split_at` is this many characters, plus `pause`.
  Duration pause{};
  results::Verdict otherwise = results::Verdict::fail;
};

/// A valid request that may restart the drive or change its link settings. It must be accepted.
struct Ask {
  spec::Request request;
};

/// Proves that the drive still answers, and so that a silence before it was meant.
struct Probe {};

/// Keeps the bus silent for `time` plus this many reply timeouts.
struct Wait {
  Duration time{};
  double timeouts = 0;
};

/// Reads a register, whose value must be possible and agree with the drive model.
struct Read {
  const spec::Register* reg = nullptr;
  spec::Form form;
  bool incidental =
      false;  ///< Left out if the register is absent, or another case found it faulty.
  bool unless_known =
      false;  ///< Left out if the case before has read it since it was last written.
};

using Registers = std::vector<const spec::Register*>;

/// Reads these as incidental Reads would, in as few requests as the drive allows.
struct ReadAll {
  std::shared_ptr<const Registers> registers;  ///< In the order of the table.
  bool unless_fresh = false;                   ///< Leave out those that the last ReadAll has read.
};

/// Takes what these hold from the run's earlier reads, or else reads them. From here to the Trace,
/// a register that changes unwritten is only noted.
struct Watch {
  std::shared_ptr<const Registers> registers;
};

/// If any was noted, repeats the writes of the case's preparation one by one to find the cause.
struct Trace {};

/// The register must hold this value.
struct Holds {
  const spec::Register* reg = nullptr;
  spec::Value value;
};

/// A value to write, which may depend on what the drive holds.
struct Pick {
  enum class Kind {
    exactly,  ///< The only candidate.
    another,  ///< The first candidate that differs from what the register holds.
    lowest,   ///< The register's lower bound, as other registers set it, plus the candidate.
    highest,
  };
  Kind kind = Kind::exactly;
  std::vector<spec::Value> candidates;
  /// If set, the candidates are this field's, and the other fields keep their values.
  const spec::Field* field = nullptr;
};

/// Writes an allowed value, which must be accepted, and reads it back.
struct Write {
  const spec::Register* reg = nullptr;
  Pick pick;
  spec::Form form;
  bool incidental =
      false;  ///< Only its effect on other registers is of interest, so it is not read back.
  /// These are read afterwards. If one holds the same value and so could hide a stray write, it is
  /// all done once more.
  std::shared_ptr<const Registers> neighbours;
};

/// Writes what `condition` forbids. Whatever the answer, the register should not take the value.
struct Refuse {
  const spec::Register* reg = nullptr;
  Pick pick;
  spec::Condition condition = spec::Condition::range;
  std::string what;  ///< "one above the range"; also the key in Case::behaviour.
  spec::Form form;
  bool incidental = false;  ///< Only its effect on other registers is of interest.
};

/// Writes back what the register held when the case first read it.
struct PutBack {
  const spec::Register* reg = nullptr;
};

/// The register must hold the manual's default, or the defaults of its fields.
struct HasDefault {
  const spec::Register* reg = nullptr;
};

/// The register must no longer hold what was written.
struct HasLost {
  const spec::Register* reg = nullptr;
};

/// The register must agree with its `derived` formula.
struct IsDerived {
  const spec::Register* reg = nullptr;
};

/// The spec's <hold>, after its <stop> if the motor turns; and its <stop>, up to the standstill.
struct Hold {};
struct Stop {};

/// The openings of procedures, tried in turn until the motor turns.
struct Spin {
  std::vector<std::span<const spec::Step>> openings;
};

struct PowerCycle {};

struct Perform {
  const spec::Procedure* procedure = nullptr;
};

/// Runs the procedures that settle a question under each of its readings.
struct Settle {
  const spec::Question* question = nullptr;
  std::vector<spec::DrivePtr> drives;  ///< One for each of its readings.
};

/// Sends the requests in turn, `rounds` times over. All must be answered.
struct Measure {
  enum class Quantity { none, response_time, reply_gap, reply_pauses };
  Quantity quantity = Quantity::none;
  std::vector<spec::Request> requests;
  unsigned rounds = 1;
};

/// Sends nothing. The reply to `command` must come by itself, once in each `period`.
struct Overhear {
  const spec::Command* command = nullptr;
  Duration period{};
};

/// The run so far has lost few replies.
struct FewLosses {};

/// Carries out a script of the motion suite.
struct Follow {
  const spec::MotionAxis* axis = nullptr;
  std::shared_ptr<const spec::MotionCase> script;
};

/// Any one of the above. A large plan has millions, so the two that are large lie on the heap.
class Step {
  template <typename Kind>
  static constexpr bool is_large = std::same_as<Kind, Send> || std::same_as<Kind, Ask>;
  template <typename Kind>
  using Held = std::conditional_t<is_large<Kind>, std::shared_ptr<const Kind>, Kind>;
  template <typename... Kinds>
  using AnyOf = std::variant<Held<Kinds>...>;
  using Any = AnyOf<Send, Ask, Probe, Wait, Read, ReadAll, Holds, FewLosses, Follow, Write, Refuse,
                    PutBack, HasDefault, HasLost, IsDerived, Hold, Stop, Spin, PowerCycle, Perform,
                    Settle, Measure, Overhear, Watch, Trace>;

 public:
  Step(Send step) : held_(std::make_shared<const Send>(std::move(step))) {}
  Step(Ask step) : held_(std::make_shared<const Ask>(std::move(step))) {}
  template <typename Kind>
    requires std::is_aggregate_v<Kind>
  Step(Kind step) : held_(std::move(step)) {}

  template <typename... Kinds>
  [[nodiscard]] bool is() const {
    return (std::holds_alternative<Held<Kinds>>(held_) || ...);
  }

  template <typename Kind>
  [[nodiscard]] const Kind& as() const {
    return *opened(std::get<Held<Kind>>(held_));
  }

  template <typename Visitor>
  auto visit(Visitor&& visitor) const {
    return std::visit([&](const auto& step) { return visitor(*opened(step)); }, held_);
  }

 private:
  template <typename Kind>
  static const Kind* opened(const Kind& step) {
    return &step;
  }
  template <typename Kind>
  static const Kind* opened(const std::shared_ptr<const Kind>& step) {
    return step.get();
  }

  Any held_;
};

using Steps = std::vector<Step>;

}  // namespace drivecheck::suites
