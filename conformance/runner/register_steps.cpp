// Steps that read and write one register.

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "codecs/spec/meaning.hpp"
#include "conformance/runner/step_context.hpp"
#include "conformance/session/restore_plan.hpp"
#include "conformance/suites/planner.hpp"

namespace drivecheck::runner {
namespace {

/// After a write the session goes on in whichever mode the drive answers in.
bool stayed_in_old_mode(const spec::Register& reg, const spec::Value& written,
                        const spec::Codec& found) {
  return reg.role == spec::Role::fixed_length && !reg.effective_after_restart &&
         found.heeds(*reg.role) &&
         found.dialect().fixed_length != (written != spec::Value{spec::Int{0}});
}

}  // namespace

void perform(StepContext& run, const suites::Read& step) {
  const spec::Register& reg = *step.reg;
  if (step.incidental && run.judged.is_faulty(reg)) return;
  if (step.unless_known && run.judged.memory_of(reg).last_seen()) return;
  const bool known = run.judged.memory_of(reg).belief().has_value();
  const std::optional<spec::Value> value = run.judged.read(reg, step.form, step.incidental);
  if (!value || step.incidental) return;
  const std::string text = name_and_value(run.session.drive(), reg, *value);
  run.log.passed(known ? text : "a value of " + reg.name, text);
  if (!known && reg.kind == spec::Kind::constant) {
    run.log.record().behaviour[reg.name] = spec::raw_text(reg, *value);
  }
}

void perform(StepContext& run, const suites::ReadAll& step) {
  const spec::Codec codec = run.session.codec();
  suites::Registers sound = *step.registers;
  std::erase_if(sound, [&](const spec::Register* reg) {
    return run.judged.is_faulty(*reg) ||
           (step.unless_fresh && std::ranges::binary_search(run.group.fresh, reg) &&
            run.judged.memory_of(*reg).last_seen());
  });
  run.group.fresh = *step.registers;
  const bool in_blocks = !run.judged.is_faulty(suites::block_reads);
  for (const auto block : suites::blocks_of(codec, sound)) {
    const std::size_t size = in_blocks ? block.size() : 1;
    for (std::size_t at = 0; at < block.size() && !run.log.ended(); at += size) {
      run.judged.ask(suites::read_of(codec, run.session.unit(), block.subspan(at, size)), true);
    }
  }
}

void perform(StepContext& run, const suites::Holds& step) {
  run.judged.memory_of(*step.reg).written(
      {.reg = step.reg, .words = step.reg->words(), .value = step.value}, run.session.now());
  perform(run, suites::Read{step.reg});
}

namespace {

/// Whether the case tries several values, and goes on from the one before it.
bool is_one_of_a_row(const StepContext& run) {
  const auto writes = [](const suites::Step& step) { return step.is<suites::Write>(); };
  return run.planned != nullptr && run.planned->shares && run.planned->separable &&
         std::ranges::count_if(run.planned->steps, writes) > 1;
}

void write_once(StepContext& run, const suites::Write& step) {
  const spec::Register& reg = *step.reg;
  const spec::Register& primary = run.session.drive().primary(reg);
  const std::optional<spec::Value> value = run.values.choose(reg, step.pick, true);
  const model::Memory& memory = run.judged.memory_of(reg);
  if (value && value == memory.last_seen() && memory.first_seen() != value &&
      is_one_of_a_row(run)) {
    run.log.changed();
    return run.log.passed(name_and_value(run.session.drive(), reg, *value) + " is accepted",
                          "it was, just before");
  }
  const std::optional<spec::Request> write =
      value ? run.values.writing(reg, *value, step.form) : std::nullopt;
  if (!write || !run.judged.ask(*write) || step.incidental) return;
  const std::string text = name_and_value(run.session.drive(), reg, *value);
  if (stayed_in_old_mode(primary, *value, run.session.codec())) {
    run.log.fail("replies in the mode " + text, "replies as before", "old mode");
    return;
  }
  const spec::Register& shows = run.judged.can_read(reg) ? reg : primary;
  if (!run.judged.can_read(shows) || !run.judged.memory_of(reg).belief()) {
    run.log.passed(text + " is accepted", "accepted");
  } else if (const std::optional<spec::Value> seen = run.judged.read(shows)) {
    run.log.passed(text + " is accepted", "read back " + spec::raw_text(shows, *seen));
  } else if (run.log.failed()) {
    run.log.finding()->expected += ", after a write of " + spec::raw_text(reg, *value);
  }
}

/// Whether a neighbour would look the same had `value`, or its low word, strayed there.
bool could_be_hidden(StepContext& run, const suites::Write& step, const spec::Value& value) {
  const auto* number = std::get_if<spec::Int>(&value);
  return std::ranges::any_of(*step.neighbours, [&](const spec::Register* neighbour) {
    const std::optional<spec::Value>& held = run.judged.memory_of(*neighbour).last_seen();
    const auto* other = spec::number_in(held);
    return neighbour != step.reg &&
           (number == nullptr || other == nullptr || ((*number ^ *other) & 0xFFFF) == 0);
  });
}

void write_among_neighbours(StepContext& run, suites::Write step) {
  if (step.pick.field == nullptr) {
    std::ranges::stable_partition(step.pick.candidates, [&](const spec::Value& value) {
      return !could_be_hidden(run, step, value);
    });
  }
  const bool may_repeat =
      step.pick.candidates.size() > 1 && !run.session.drive().primary(*step.reg).role;
  for (int round = 0; round < (may_repeat ? 2 : 1); ++round) {
    write_once(run, step);
    if (run.log.ended()) return;
    run.log.changed();
    perform(run, suites::ReadAll{step.neighbours});
    const std::optional<spec::Value>& written = run.judged.memory_of(*step.reg).last_seen();
    if (run.log.ended() || (written && !could_be_hidden(run, step, *written))) return;
  }
}

}  // namespace

void perform(StepContext& run, const suites::Write& step) {
  if (step.incidental && run.judged.lacks(*step.reg)) return;
  if (step.neighbours) return write_among_neighbours(run, step);
  write_once(run, step);
}

void perform(StepContext& run, const suites::Refuse& step) {
  const spec::Register& reg = *step.reg;
  if (step.incidental && run.judged.lacks(reg)) return;
  const std::optional<spec::Value> value =
      run.values.present(reg) ? run.values.choose(reg, step.pick, false) : std::nullopt;
  const std::optional<spec::Request> write =
      value ? run.values.writing(reg, *value, step.form) : std::nullopt;
  if (!write) return;
  // Until a write of the stop or the hold has surely shown, a change proves nothing about this one.
  if (run.judged.memory_of(reg).is_settling() && run.judged.can_read(reg)) {
    run.session.wait(model::settling_time);
    if (!run.judged.read(reg)) return;
  }
  const spec::Codec& codec = run.session.codec();
  const Bytes bytes = codec.encode(*write);
  model::Stimulus stimulus =
      run.group.model.expect(codec, run.session.unit(), codec.decode_request(bytes));
  if (!stimulus.request.has(step.condition)) {
    stimulus.request.violations.push_back({.condition = step.condition});
    stimulus.answers = spec::answers_to(codec, step.condition);
    stimulus.valid = false;
  }
  const std::optional<spec::Judged> answer =
      run.judged.send({.what = fmt::format("{} ({})", step.what, spec::raw_text(reg, *value)),
                       .bytes = bytes,
                       .request = *write,
                       .answers = stimulus.answers,
                       .records = step.what},
                      stimulus);
  const bool accepted = answer && answer->reply && !answer->reply->error;
  if (step.condition == spec::Condition::busy && (accepted || !answer) && !run.judged.is_moving()) {
    run.start_again();
    run.log.give_up(results::Verdict::inconclusive,
                    "the motor had stopped by the time of the write");
  } else if (answer && run.judged.can_read(reg) && (accepted || !step.incidental)) {
    run.judged.read(reg);
  }
}

void perform(StepContext& run, const suites::PutBack& step) {
  const std::optional<spec::Value> first = run.judged.memory_of(*step.reg).first_seen();
  if (!first || run.judged.is_faulty(*step.reg)) return;
  const spec::Value value = lasting_part(*step.reg, *first);
  const spec::Request write = run.session.codec().write(run.session.unit(), *step.reg, value);
  const bool starts = spec::action_of(run.session.drive(), write).effects.has(spec::Effect::enable);
  if (!starts && !step.reg->objection(value)) {
    perform(run, suites::Write{step.reg, {.candidates = {value}}});
  }
}

void perform(StepContext& run, const suites::HasDefault& step) {
  const spec::Register& reg = *step.reg;
  run.judged.memory_of(reg).expect(model::factory_value(reg));
  if (const std::optional<spec::Value> value = run.judged.read(reg)) {
    const std::string text = name_and_value(run.session.drive(), reg, *value);
    run.log.passed(text, text);
  }
}

void perform(StepContext& run, const suites::HasLost& step) {
  const spec::Register& reg = *step.reg;
  const std::optional<model::Belief> written = run.judged.memory_of(reg).belief();
  if (!written) throw Refused("no new value could be written");
  run.judged.memory_of(reg).forget();
  const std::optional<spec::Value> value = run.judged.read(reg);
  if (!value) return run.judged.memory_of(reg).expect(written);  // For another try.
  const std::optional<model::Belief> factory = model::factory_value(reg);
  const bool is_default = factory && factory->agrees(written->value);
  const std::string expected = "any value but " + spec::raw_text(reg, written->value);
  const std::string observed = name_and_value(run.session.drive(), reg, *value);
  if (written->agrees(*value) && !is_default) run.log.fail(expected, observed, "kept");
  run.log.passed(expected, observed);
}

void perform(StepContext& run, const suites::IsDerived& step) {
  const spec::Register& reg = *step.reg;
  const std::optional<spec::Real> before = run.session.evaluate(*reg.derived);
  const std::optional<spec::Value> value = run.judged.read(reg);
  if (!value) return;
  const std::optional<spec::Real> after = run.session.evaluate(*reg.derived);
  if (!before || before != after) {
    run.log.give_up(results::Verdict::inconclusive,
                    "what it is derived from changed or could not be read");
    return;
  }
  // No manual says which way it rounds.
  const spec::Int wanted =
      reg.type == spec::Type::float32 ? reg.raw_of(*before) : reg.fit(spec::to_int(*before));
  const spec::Int off = std::get<spec::Int>(*value) - wanted;
  const std::string expected = name_and_value(run.session.drive(), reg, wanted);
  const std::string observed = name_and_value(run.session.drive(), reg, *value);
  if (off != 0 && (off < -1 || off > 1 || *before == std::trunc(*before))) {
    run.log.fail(expected, observed, "wrong value");
  }
  run.log.passed(expected, observed);
}

}  // namespace drivecheck::runner
