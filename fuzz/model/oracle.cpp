#include "fuzz/model/oracle.hpp"

#include <algorithm>

#include "codecs/spec/meaning.hpp"

namespace drivecheck::fuzzing {

std::optional<std::string> Oracle::send(ByteView frame) {
  const spec::Request request = codec_.decode_request(frame).message;
  transcript_.clear();
  std::optional<std::string> wrong = read_back(request);
  if (!wrong) wrong = exchange(frame);
  if (!wrong && !lost_) wrong = read_back(request);
  if (!wrong) return std::nullopt;
  return *wrong + "\nThe request means: " + describe(codec_.drive(), request) + transcript_;
}

std::optional<std::string> Oracle::exchange(ByteView frame) {
  const spec::Drive& drive = codec_.drive();
  std::vector<Bytes> replies{drive_(frame)};
  transcript_.append("\n  > ").append(to_hex(frame));
  if (replies[0].empty())
    replies.clear();
  else
    transcript_.append("\n  < ").append(to_hex(replies[0]));

  // The hook has no main loop, so a write has taken effect when it returns.
  const model::Timing timing{now_ + model::settling_time, now_ + model::settling_time};
  now_ = timing.done;
  const model::Stimulus stimulus = model_.expect(codec_, unit_, frame);
  const model::Assessment assessment = model_.observe(codec_, stimulus, replies, timing);
  if (assessment.answer.judgement == spec::Judgement::forbidden) {
    return "The drive gave " + assessment.answer.observed + ". " + stimulus.answers.rule + " (" +
           stimulus.answers.source + ")";
  }
  lost_ = assessment.may_have_moved;
  for (const model::Appraisal& check : assessment.values) {
    if (check.status != model::Appraisal::Status::broken) continue;
    const spec::Slot& slot = assessment.answer.reply->slots[check.slot];
    if (!check.wanted) return check.objection + ".";
    spec::Slot wanted = slot;
    wanted.value = check.wanted;
    return slot.name() + " reads " + describe(drive, slot) + ", but " +
           (check.promise == model::Promise::read_back
                ? "the drive accepted a write of "
                : "no write has been accepted since it read ") +
           describe(drive, wanted) + ".";
  }
  return std::nullopt;
}

std::optional<std::string> Oracle::read_back(const spec::Request& written) {
  if (model::only_reads(written)) return std::nullopt;
  for (const spec::Slot& slot : written.slots) {
    if (slot.reg == nullptr || !model::is_steady(*slot.reg) || !codec_.can_read(*slot.reg))
      continue;
    if (auto wrong = exchange(codec_.encode(codec_.read(unit_, *slot.reg)))) return wrong;
  }
  return std::nullopt;
}

}  // namespace drivecheck::fuzzing
