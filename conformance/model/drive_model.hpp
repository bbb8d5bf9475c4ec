#pragma once

// The one judge of every exchange: what each register may hold after the exchanges so far, and
// whether a reply agrees. It does not know who sent them: a suite, a fuzzer or a recorded master.

#include <memory>
#include <span>
#include <unordered_map>

#include "codecs/spec/answers.hpp"
#include "conformance/model/memory.hpp"

namespace drivecheck::model {

/// What the caller knows, and the bytes do not show.
struct Circumstances {
  bool alone = true;   ///< No other drive is on the bus to answer to its own address.
  bool still = false;  ///< The motor stands, so nothing may be refused for its motion.
  /// The requests are a case's. It saves before it restarts the drive, and it keeps clear of what
  /// makes a drive change its own settings.
  bool planned = false;
};

/// Bytes for a drive, and what the spec says of them.
struct Stimulus {
  enum class Clarity {
    certain,     ///< Every drive takes them for the same request.
    unreadable,  ///< A drive may not even tell whose they are. It must not act on them.
    ambiguous,   ///< They hold a sound frame, which a drive may or may not find.
  };

  Unit own{};  ///< The address of the drive that is judged.
  spec::Decoded<spec::Request> request;
  spec::Answers answers;
  bool valid = false;  ///< A drive must carry it out, if it is addressed.
  Clarity clarity = Clarity::certain;
  std::size_t most_replies = 1;
  /// Registers that the bytes may reach, besides those that the request names.
  std::vector<const spec::Register*> also_reached;
};

/// When a request was sent, and when its reply or the wait for one ended.
struct Timing {
  Time sent{};
  Time done{};
};

struct Assessment {
  spec::Judged answer;
  /// Why a refusal is permitted that the stimulus's answers do not list; otherwise empty.
  std::string_view excuse;
  std::vector<Appraisal> values;  ///< Of a permitted, normal reply.
  bool may_have_moved = false;    ///< To another address, rate or mode.

  [[nodiscard]] bool has(Appraisal::Status status) const;
};

/// A copy costs little while nothing has been observed.
class DriveModel {
 public:
  DriveModel(const spec::Drive& drive, Circumstances circumstances);

  /// The answers take in the bounds that other registers are known to set.
  [[nodiscard]] Stimulus expect(const spec::Codec& codec, Unit own, ByteView bytes) const;
  /// The same for bytes that are known to be one frame.
  [[nodiscard]] Stimulus expect(const spec::Codec& codec, Unit own,
                                spec::Decoded<spec::Request> request) const;

  /// Call one of these for every exchange, in order. The second is for a caller that has compared
  /// the reply with the stimulus's answers.
  Assessment observe(const spec::Codec& codec, const Stimulus& stimulus,
                     std::span<const Bytes> replies, Timing timing);
  Assessment observe(const spec::Codec& codec, const Stimulus& stimulus, spec::Judged answer,
                     Timing timing);

  /// A register shares its memory with its mirrors.
  Memory& memory_of(const spec::Register& reg);
  /// For when the drive may have changed in ways that were not observed.
  void forget() { memories_.clear(); }
  void forget_seen();

 private:
  enum class Effect { taken, refused, open };
  enum class Bound { met, unknown, broken };
  struct Facts {
    std::unordered_map<const spec::Register*, std::uint64_t> changing;
    std::vector<const spec::Register*> bounded;
  };

  [[nodiscard]] const Memory* find(const spec::Register* reg) const;
  [[nodiscard]] bool has_other_range(const spec::Slot& slot) const;
  [[nodiscard]] Bound bound_on(const spec::Slot& slot, const spec::Request& request) const;
  [[nodiscard]] std::string_view excuse_for(const spec::Codec& codec, const spec::Request& request,
                                            std::optional<std::uint8_t> error) const;
  [[nodiscard]] Effect effect_of(const spec::Codec& codec, const Stimulus& stimulus,
                                 const spec::Judged& answer) const;
  void account(const Stimulus& stimulus, Effect effect, bool acknowledged, Time now);
  void forget_side_effects(const spec::Request& request);
  void forget_dependents(const spec::Slot& slot);
  std::vector<Appraisal> judge_values(const Stimulus& stimulus, const spec::Reply& reply, Time now);

  const spec::Drive* drive_;
  Circumstances circumstances_;
  std::shared_ptr<const Facts> facts_;
  std::unordered_map<const spec::Register*, Memory> memories_;
  bool loose_ = false;  ///< A write may have left a value that the manual does not allow.
};

/// The bits of a register that change only when they are written; any bits, for such a string.
std::uint64_t steady_bits(const spec::Drive& drive, const spec::Register& reg);

/// Whether a request that is carried out changes nothing.
bool only_reads(const spec::Request& request);

}  // namespace drivecheck::model
