#include "conformance/session/steps.hpp"

#include <fmt/format.h>

#include <algorithm>

#include <utility>
#include "codecs/spec/meaning.hpp"
#include "codecs/support/text.hpp"
#include "conformance/session/restore_plan.hpp"
#include "conformance/session/step_frames.hpp"

namespace drivecheck::runner {
namespace {

using StepStatus = StepsResult::Status;

/// Ends a list of steps early.
struct StepEnd {
  StepsResult result;
};

[[noreturn]] void fail_step(std::string expected, std::string observed, bool lost_reply = false) {
  throw StepEnd{{.status = StepStatus::failed,
                 .expected = std::move(expected),
                 .observed = std::move(observed),
                 .lost_reply = lost_reply}};
}

/// Runs steps, and evaluates their formulas by reading the drive.
class StepRunner {
 public:
  explicit StepRunner(Client& client) : client_(client), bus_(client.bus()) {}

  spec::Real value_of(const spec::Formula& formula) {
    read_.clear();
    return formula.evaluate([&](std::size_t position, spec::Int index) {
      return resolve(formula.references()[position], index);
    });
  }

  void operator()(const spec::SendStep& step) {
    const std::string means = fill(step.means);
    const spec::Request request =
        spec::parse_request(bus_.codec(), addressee(bus_.drive(), bus_.unit(), step), means,
                            {.form = step.form, .known = scales_for(means)});
    const std::string wanted = fill(step.reply.value_or("ok"));
    const spec::Codec asked_with = bus_.codec();
    const spec::Known known = scales_for(wanted);
    if (wanted == "none") {
      const Response result =
          client_.send({.bytes = asked_with.encode(request), .await = Await::silence});
      if (!result.silent()) fail_step("no reply to '" + means + "'", to_hex(*result.reply()));
      return;
    }
    const Outcome outcome = client_.ask(request);
    if (wanted == "ok" ? outcome.ok() : matches(asked_with, request, wanted, known, outcome))
      return;
    fail_step(fmt::format("'{}' is answered with {}", means, wanted),
              outcome.ok() && outcome.reply ? spec::describe(bus_.drive(), *outcome.reply, known)
              : outcome.ok()                ? "no reply"
                                            : outcome.problem,
              !outcome.reply);
  }

  void operator()(const spec::WaitStep& step) { bus_.wait(step.time); }

  void operator()(const spec::RememberStep& step) { remembered_[step.name] = value_of(step.value); }

  void operator()(const spec::RequireStep& step) {
    if (value_of(step.that) != 0) return;
    throw StepEnd{{.status = StepStatus::skipped,
                   .observed = step.reason.empty() ? "needs " + step.that.text() : step.reason}};
  }

  void operator()(const spec::ExpectStep& step) {
    MotionWait wait(client_, step.within);
    while (value_of(step.that) == 0) {
      if (wait.pause()) continue;
      std::string expected = step.that.text();
      if (step.within > Duration{}) {
        expected += fmt::format(" within {:g} s", seconds_in(wait.within()));
      }
      fail_step(expected, values_seen(step.that));
    }
  }

 private:
  static bool matches(const spec::Codec& codec, const spec::Request& request,
                      const std::string& wanted, const spec::Known& known, const Outcome& outcome) {
    const spec::Reply expected =
        spec::parse_reply(codec, request, wanted, {.holes = spec::Holes::allowed, .known = known});
    if (!outcome.reply || outcome.reply->error != expected.error) return false;
    return std::ranges::all_of(expected.slots, [&](const spec::Slot& slot) {
      return !slot.value || std::ranges::any_of(outcome.reply->slots, [&](const spec::Slot& got) {
        return got.item() == slot.item() && got.address == slot.address && got.value == slot.value;
      });
    });
  }

  std::string fill(std::string_view text) {
    return spec::fill_formulas(text,
                               [&](const auto& each) { return spec::to_string(value_of(each)); });
  }

  // "60rpm" is converted with the drive's own resolution.
  spec::Known scales_for(std::string_view text) {
    spec::Known known;
    read_.clear();
    for (const std::string_view word : split(text)) {
      const std::size_t equals = word.find('=');
      if (equals == std::string_view::npos || spec::parse_int(word.substr(equals + 1))) continue;
      const spec::Register* reg = bus_.drive().find_register(word.substr(0, equals));
      if (reg == nullptr) continue;
      for (const spec::Register* input : spec::scale_inputs(bus_.drive(), *reg)) {
        if (input->readable()) known[input->name] = input->real_of(raw_of(*input));
      }
    }
    return known;
  }

  spec::Int raw_of(const spec::Register& reg) {
    if (const auto found = read_.find(reg.name); found != read_.end()) return found->second;
    const auto request = request_to_read(bus_.codec(), bus_.unit(), reg);
    if (!request) throw Refused(reg.name + " cannot be read in this framing");
    Outcome outcome = client_.ask(*request);
    if (!outcome.reply) {
      outcome = client_.ask(*request);
      if (outcome.reply) bus_.transcript().note_lost_reply();
    }
    const spec::Register& source =
        request->slots.size() == 1 && !reg.is_composite() ? *request->slots[0].reg : reg;
    const auto value =
        outcome.reply ? spec::value_in(bus_.drive(), outcome.reply->slots, source) : std::nullopt;
    if (!value || !std::holds_alternative<spec::Int>(*value)) {
      fail_step(reg.name + " can be read",
                outcome.ok() ? "no number in the reply" : outcome.problem, !outcome.reply);
    }
    return read_[reg.name] = std::get<spec::Int>(*value);
  }

  spec::Real resolve(const spec::Reference& reference, spec::Int index) {
    const spec::Drive& drive = bus_.drive();
    const std::string name = reference.indexed ? reference.element(index) : reference.name;
    if (const auto found = remembered_.find(name); found != remembered_.end()) return found->second;
    if (const auto found = drive.constants.find(name); found != drive.constants.end())
      return found->second;
    const spec::Register* reg = drive.find_register(name);
    const spec::Field* field = reg != nullptr ? reg->find_field(reference.member) : nullptr;
    if (reg == nullptr || (field == nullptr && !reference.member.empty())) {
      throw InputError("a formula names " + quote(name) +
                       ", or a field of it, that the spec lacks");
    }
    const spec::Int raw = raw_of(*reg);
    return field != nullptr ? static_cast<spec::Real>(field->get(raw)) : reg->real_of(raw);
  }

  [[nodiscard]] std::string values_seen(const spec::Formula& formula) const {
    std::vector<std::string> parts;
    for (const auto& [name, raw] : read_) {
      const spec::Register& reg = *bus_.drive().find_register(name);
      parts.push_back(name + " = " + spec::describe(bus_.drive(), reg, raw));
    }
    for (const spec::Reference& reference : formula.references()) {
      const auto found = remembered_.find(reference.name);
      if (found != remembered_.end())
        parts.push_back(found->first + " = " + spec::to_string(found->second));
    }
    return parts.empty() ? "it does not hold" : join(parts, ", ");
  }

  Client& client_;
  Bus& bus_;
  spec::Known remembered_;
  std::map<std::string, spec::Int> read_;  ///< Each register is read once for one formula.
};

}  // namespace

bool pause_polling(Bus& bus, Time start, Duration within) {
  const Time time = bus.now();
  if (time >= start + within) return false;
  // Polling ends at most a tenth later than what it waits for.
  const Duration pause = std::max<Duration>((time - start) / 10, std::chrono::milliseconds(10));
  bus.exchange().idle_until(std::min(time + pause, start + within));
  return true;
}

Duration ramp_time(Client& client) {
  constexpr spec::Real longest_seconds = 3600;
  const std::optional<spec::Formula>& formula = client.bus().drive().safety.ramp_time;
  const spec::Real seconds = formula ? read_formula(client, *formula).value_or(0) : 0;
  return std::chrono::duration_cast<Duration>(
      std::chrono::duration<spec::Real>(seconds > 0 ? std::min(seconds, longest_seconds) : 0));
}

bool MotionWait::pause() {
  if (pause_polling(client_.bus(), start_, within_)) return true;
  if (within_ == Duration{} || std::exchange(extended_, true)) return false;
  // One ramp up, and one down.
  within_ += 2 * ramp_time(client_);
  return pause_polling(client_.bus(), start_, within_);
}

StepsResult run_steps(Client& client, std::span<const spec::Step> steps,
                      const std::function<void(const Hazard&)>& before) {
  Bus& bus = client.bus();
  spec::Origin origin = steps.empty() ? spec::Origin{} : steps.front().origin;
  try {
    // A procedure that would be refused halfway is not begun.
    const Hazard hazard = hazard_of_steps(bus.codec(), bus.unit(), steps);
    if (const auto refused = bus.gate().refusal(hazard)) throw Refused(*refused);
    if (before) before(hazard);
    StepRunner runner(client);
    for (const spec::Step& step : steps) {
      origin = step.origin;
      std::visit(runner, step.what);
    }
  } catch (StepEnd& end) {
    end.result.origin = origin;
    return end.result;
  } catch (const Refused& refused) {
    return {StepStatus::skipped, "", refused.what(), refused.needs, origin};
  } catch (const InputError& error) {
    return {StepStatus::skipped,
            "",
            fmt::format("{}: the step cannot be sent: {}", to_string(bus.drive().locate(origin)),
                        error.what()),
            {},
            origin};
  }
  return {};
}

std::optional<spec::Real> read_formula(Client& client, const spec::Formula& formula) {
  try {
    return StepRunner(client).value_of(formula);
  } catch (const StepEnd&) {
    return std::nullopt;
  } catch (const Refused&) {
    return std::nullopt;
  }
}

}  // namespace drivecheck::runner
