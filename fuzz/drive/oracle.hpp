#pragma once

// Has the drive model judge a sequence's exchanges, and gives what it finds as symptoms.

#include "conformance/model/drive_model.hpp"
#include "conformance/session/session.hpp"
#include "fuzz/drive/symptom.hpp"

namespace drivecheck::drive_fuzz {

/// What the spec says of some bytes, before they are sent.
struct Expectation : model::Stimulus {
  Bytes frame;

  [[nodiscard]] runner::Await await() const;
};

/// The name of the command, or of the first register; empty if there is none.
std::string subject_of(const spec::Request& request);

/// Whether two values of a register agree in their steady bits.
bool agree(const spec::Drive& drive, const spec::Register& reg, const spec::Value& a,
           const spec::Value& b);

class Oracle {
 public:
  Oracle(const spec::Codec& codec, Unit own, model::DriveModel model)
      : codec_(codec), own_(own), model_(std::move(model)) {}

  [[nodiscard]] Expectation expect(ByteView frame) const;
  /// Call it for every exchange, in order.
  std::optional<Sighting> observe(const Expectation& expected, const std::vector<Bytes>& replies,
                                  model::Timing timing);
  /// Takes a value as read.
  void assume(const spec::Register& reg, const spec::Value& value);
  [[nodiscard]] std::optional<spec::Value> last_seen(const spec::Register& reg) {
    return model_.memory_of(reg).last_seen();
  }
  /// Whether the last read came too soon after a write to tell.
  [[nodiscard]] bool pending() const { return pending_; }

  /// What each value was examined for.
  std::vector<std::pair<Symptom, std::string>> compared;

 private:
  const spec::Codec& codec_;
  Unit own_;
  model::DriveModel model_;
  bool pending_ = false;
};

}  // namespace drivecheck::drive_fuzz
