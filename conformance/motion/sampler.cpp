#include "conformance/motion/sampler.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "codecs/support/text.hpp"
#include "conformance/motion/margins.hpp"
#include "conformance/session/step_frames.hpp"

namespace drivecheck::motion {
namespace {

constexpr unsigned most_lost_in_a_row = 3;
/// Faster than this says no more of a motor, and firmware on a virtual clock may answer in no time.
constexpr Duration shortest_round = std::chrono::milliseconds(5);
constexpr double noticeable_stall = 0.02;
/// Seconds for which homing keeps a switch closed, at the least.
constexpr double shortest_limit_signal = 0.3;

}  // namespace

Sampler::Sampler(runner::Session& session, const spec::MotionAxis& axis, results::Case& record)
    : session_(session),
      axis_(axis),
      record_(record),
      position_(*session.drive().find_register(axis.position)) {}

double Sampler::now() const { return seconds_in(session_.now()); }

void Sampler::keep(const std::vector<results::Frame>& frames) {
  for (const results::Frame& frame : frames) record_.frames.push_back(frame);
}

void Sampler::keep_last_frames() {
  keep(last_frames_);
  last_frames_.clear();
}

std::optional<Sample> Sampler::read(const spec::Register& reg) {
  // The silence before a request is no part of the bracket.
  session_.wait(session_.gap());
  const double before = now();
  const runner::Outcome outcome = session_.read(reg);
  const Interval time{before, now()};
  for (results::Frame& frame : session_.transcript().take_frames())
    last_frames_.push_back(std::move(frame));
  const spec::Int* number = spec::number_in(outcome.value);
  if (number == nullptr) {
    keep_last_frames();
    if (++lost_ < most_lost_in_a_row) return std::nullopt;
    throw CaseEnd{{results::Verdict::fail, reg.name + " can be read", outcome.problem}};
  }
  if (std::exchange(lost_, 0) > 0) session_.transcript().note_lost_reply();
  // A counter without a sign wraps below zero.
  const spec::Int value = &reg == &position_ ? spec::wrap(*number, reg.size, true) : *number;
  return Sample{time, static_cast<double>(reg.real_of(value))};
}

spec::Int Sampler::must_read(const spec::Register& reg) {
  last_frames_.clear();
  std::optional<Sample> sample;
  while (!sample) sample = read(reg);
  return reg.raw_of(sample->value);
}

double Sampler::value_of(const spec::Formula& formula) {
  seen_.clear();
  spec::Known known = variables_;
  for (const spec::Reference& name : formula.references()) {
    const spec::Register* reg = session_.drive().find_register(name.name);
    if (reg == nullptr || known.contains(name.name) || seen_.contains(reg)) continue;
    seen_[reg] = must_read(*reg);
    known[reg->name] = reg->real_of(seen_[reg]);
  }
  return static_cast<double>(spec::evaluate(session_.drive(), formula, known));
}

std::optional<double> Sampler::value_of(const std::optional<spec::Formula>& formula) {
  return formula ? std::optional(value_of(*formula)) : std::nullopt;
}

std::string Sampler::values_seen() const {
  if (seen_.empty()) return "it does not hold";
  return join(seen_, ", ", [&](const auto& one) {
    return spec::name_and_value(session_.drive(), *one.first, one.second);
  });
}

std::string Sampler::filled(const std::string& means) {
  return spec::fill_formulas(means, [this](const spec::Formula& formula) {
    return spec::to_string(spec::Real{std::round(value_of(formula))});
  });
}

bool Sampler::changes_nothing(const spec::SendStep& step) {
  const spec::Request request =
      spec::parse_request(session_.codec(), session_.unit(), step.means, {.form = step.form});
  const auto is_kept = [](const spec::Slot& slot) {
    return slot.reg != nullptr && slot.value && !slot.partial() && slot.reg->is_number() &&
           slot.reg->readable() && slot.reg->kind == spec::Kind::setting;
  };
  if (request.slots.empty() || !std::ranges::all_of(request.slots, is_kept)) return false;
  return std::ranges::all_of(request.slots, [this](const spec::Slot& slot) {
    return spec::Value(must_read(*slot.reg)) == *slot.value;
  });
}

Interval Sampler::send(const spec::Step& step) {
  spec::Step plain = step;
  auto& sent = std::get<spec::SendStep>(plain.what);
  const bool any_reply = sent.reply == "any";
  if (any_reply) sent.reply.reset();
  session_.wait(session_.gap());
  Interval time{now(), 0};
  const runner::StepsResult result = session_.run({&plain, 1});
  time.high = now();
  const std::vector<results::Frame> frames = session_.transcript().take_frames();
  keep(frames);
  last_frames_.clear();
  // The gate may have read the drive first.
  for (std::size_t i = 1; i < frames.size(); ++i) {
    if (frames[i].direction != results::Direction::sent) continue;
    time.low = std::max(time.low, seconds_in(frames[i - 1].time));
  }
  using Status = runner::StepsResult::Status;
  if (result.status == Status::skipped) throw runner::Refused(result.observed, result.needs);
  if (result.status == Status::failed && !any_reply) {
    throw CaseEnd{{results::Verdict::fail, result.expected, result.observed, result.lost_reply}};
  }
  return time + Interval{0, margin::command};
}

void Sampler::sample_flag(const std::optional<spec::Formula>& flag, std::vector<Sample>& into) {
  if (!flag) return;
  spec::Known known;
  std::optional<Interval> time;
  for (const spec::Reference& name : flag->references()) {
    const spec::Register* reg = session_.drive().find_register(name.name);
    if (reg == nullptr) continue;
    const bool live = reg->kind == spec::Kind::live;
    std::map<const spec::Register*, Sample>& held = live ? round_ : settings_;
    if (!held.contains(reg)) {
      const std::optional<Sample> sample = read(*reg);
      if (!sample) return;
      held[reg] = *sample;
    }
    known[reg->name] = held[reg].value;
    if (live) time = held[reg].time.hull(time.value_or(held[reg].time));
  }
  if (time) into.push_back({*time, spec::evaluate(session_.drive(), *flag, known) != 0 ? 1.0 : 0});
}

void Sampler::sample(std::optional<double> rpm) {
  const Time start = session_.now();
  last_frames_.clear();
  round_.clear();
  std::optional<Sample> position;
  while (!position) position = read(position_);
  trace.position.push_back(*position);
  if (rpm && !axis_.speed.empty()) {
    if (const std::optional<Sample> speed = read(*session_.drive().find_register(axis_.speed))) {
      trace.speed.push_back({speed->time, speed->value * *rpm});
    }
  }
  sample_flag(axis_.moving, trace.moving);
  sample_flag(axis_.reached, trace.reached);
  sample_flag(axis_.at_speed, trace.at_speed);
  // A homing run leaves the switch again, so it is watched where that costs no further read.
  if (axis_.limit && std::ranges::all_of(axis_.limit->references(), [this](const auto& name) {
        return round_.contains(session_.drive().find_register(name.name));
      })) {
    std::vector<Sample> limit;
    sample_flag(axis_.limit, limit);
    met_limit_ = met_limit_ || (!limit.empty() && limit.front().value != 0);
  }
  const Duration spent = session_.now() - start;
  if (spent < shortest_round) session_.wait(shortest_round - spent);
}

bool Sampler::may_have_met_limit() const {
  if (met_limit_ || !axis_.limit || trace.position.empty()) return met_limit_;
  const double seconds = trace.position.back().time.high - trace.position.front().time.low;
  return seconds > shortest_limit_signal * static_cast<double>(trace.position.size());
}

bool Sampler::stalled() const {
  if (trace.position.empty()) return false;
  Interval brackets{trace.position.front().time.half(), trace.position.front().time.half()};
  for (const std::vector<Sample>* channel : {&trace.position, &trace.moving}) {
    for (const Sample& sample : *channel) {
      brackets = brackets.hull({sample.time.half(), sample.time.half()});
    }
  }
  return brackets.high > 2 * brackets.low + noticeable_stall / 2;
}

}  // namespace drivecheck::motion
