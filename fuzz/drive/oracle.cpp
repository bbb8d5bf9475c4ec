#include "fuzz/drive/oracle.hpp"

#include "codecs/spec/meaning.hpp"
#include "codecs/support/lists.hpp"

namespace drivecheck::drive_fuzz {
namespace {

/// In the order of model::Promise.
constexpr std::array broken_promises{Symptom::implausible, Symptom::read_back,
                                     Symptom::rejected_write, Symptom::partial_write,
                                     Symptom::stray_change};

}  // namespace

runner::Await Expectation::await() const {
  if (clarity == Clarity::ambiguous) return runner::Await::all;
  return answers.silence && !answers.normal ? runner::Await::silence : runner::Await::reply;
}

std::string subject_of(const spec::Request& request) {
  if (request.command != nullptr) return request.command->name;
  return request.slots.empty() || request.slots[0].reg == nullptr ? "" : request.slots[0].name();
}

bool agree(const spec::Drive& drive, const spec::Register& reg, const spec::Value& a,
           const spec::Value& b) {
  const std::uint64_t steady = model::steady_bits(drive, reg);
  return steady == 0 || model::Belief{a, steady}.agrees(b);
}

Expectation Oracle::expect(ByteView frame) const {
  Expectation expected{model_.expect(codec_, own_, frame), {frame.begin(), frame.end()}};
  const std::vector<const spec::Register*> targets = runner::classify(codec_, own_, frame).targets;
  if (!expected.valid) append(expected.also_reached, targets);
  return expected;
}

void Oracle::assume(const spec::Register& reg, const spec::Value& value) {
  model_.memory_of(reg).reported({.reg = &reg, .words = reg.words(), .value = value}, {}, false);
}

std::optional<Sighting> Oracle::observe(const Expectation& expected,
                                        const std::vector<Bytes>& replies, model::Timing timing) {
  const spec::Drive& drive = codec_.drive();
  const model::Assessment assessment = model_.observe(codec_, expected, replies, timing);
  const spec::Judged& judged = assessment.answer;
  pending_ = assessment.has(model::Appraisal::Status::pending);
  if (judged.judgement != spec::Judgement::permitted) {
    const Symptom wrong = replies.empty() ? Symptom::missing_reply : Symptom::wrong_reply;
    return Sighting{
        judged.judgement == spec::Judgement::discouraged ? Symptom::undocumented : wrong,
        expected.answers.rule,
        expected.answers.source,
        expected.answers.text(),
        judged.observed,
        subject_of(expected.request.message),
        expected.frame};
  }
  for (const model::Appraisal& appraisal : assessment.values) {
    const spec::Slot& slot = judged.reply->slots[appraisal.slot];
    const Symptom symptom = broken_promises.at(static_cast<std::size_t>(appraisal.promise));
    compared.emplace_back(symptom, slot.name());
    if (symptom != Symptom::implausible) compared.emplace_back(Symptom::implausible, slot.name());
    if (appraisal.status != model::Appraisal::Status::broken) continue;
    spec::Slot wanted = slot;
    wanted.value = appraisal.wanted;
    return Sighting{.symptom = symptom,
                    .source = drive.cite(slot.item()->origin),
                    .expected = appraisal.wanted
                                    ? slot.name() + " = " + spec::describe(drive, wanted)
                                    : "a value that the manual lists",
                    .observed = appraisal.wanted ? slot.name() + " = " + spec::describe(drive, slot)
                                                 : appraisal.objection,
                    .subject = slot.name(),
                    .frame = expected.frame};
  }
  return std::nullopt;
}

}  // namespace drivecheck::drive_fuzz
