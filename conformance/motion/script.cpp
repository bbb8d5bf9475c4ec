#include "conformance/motion/script.hpp"

#include <fmt/format.h>

#include <cmath>

#include "conformance/motion/follower.hpp"
#include "conformance/motion/plot_data.hpp"
#include "conformance/session/step_frames.hpp"

namespace drivecheck::motion {
namespace {

/// A host that stalls at the wrong moment blurs a figure. That says nothing of the drive.
constexpr unsigned most_tries = 3;
constexpr double default_rest = 0.6;
/// A loaded machine may take this long over one request.
constexpr double poll_margin = 0.1;

using LegKind = spec::Leg::Kind;

bool judges_flags(const spec::MotionCase& script) {
  return std::ranges::any_of(script.steps, [](const spec::MotionStep& step) {
    const auto* leg = std::get_if<spec::Leg>(&step);
    return leg != nullptr && leg->flags;
  });
}

class ScriptRun {
 public:
  ScriptRun(runner::Session& session, const spec::MotionAxis& axis, bool free_shaft,
            results::Case& record)
      : drive_(session.drive()),
        axis_(axis),
        record_(record),
        free_shaft_(free_shaft),
        sampler_(session, axis, record),
        follower_(sampler_, scale_, measurer_, free_shaft) {}

  Judgement run(const spec::MotionCase& script) {
    Judgement judgement;
    try {
      begin(script);
      for (const spec::MotionStep& step : script.steps) {
        std::visit([this](const auto& what) { carry_out(what); }, step);
        if (figures_.failed()) break;
        measurer_.take_clear_run();
      }
      judgement = figures_.judgement();
    } catch (CaseEnd& end) {
      judgement = std::move(end.judgement);
    }
    sampler_.keep_last_frames();
    record_.figures = figures_.all();
    record_.trace = plot_data(sampler_.trace, scale_, measurer_.profiles(), commands_, origin_);
    return excused(script, std::move(judgement));
  }

  [[nodiscard]] bool stalled() const { return sampler_.stalled(); }

 private:
  void begin(const spec::MotionCase& script) {
    carry_out_all(spec::motion_defaults());
    sampler_.set("FreeShaft", free_shaft_ ? 1 : 0);
    scale_.turn = sampler_.value_of(axis_.turn);
    if (scale_.turn <= 0) throw runner::Refused("the spec's formula gives a turn no counts");
    sampler_.set("Turn", scale_.turn);
    scale_.accuracy = std::fabs(sampler_.value_of(axis_.accuracy).value_or(0));
    scale_.unstated = axis_.unstated;
    if (!axis_.speed.empty()) {
      scale_.speed_step = sampler_.value_of(axis_.rpm).value_or(1);
      scale_.speed_signed = drive_.find_register(axis_.speed)->is_signed();
      // A flag is timed the better, the fewer other values are read.
      if (!judges_flags(script)) follower_.read_speed(scale_.speed_step);
    }
    carry_out_all(axis_.prepare);
    stand();
  }

  Judgement excused(const spec::MotionCase& script, Judgement judgement) {
    if (judgement.verdict != results::Verdict::fail) return judgement;
    if (script.unstated) judgement.verdict = results::Verdict::warn;
    if (script.needs.has(spec::Equipment::limit_switches)) return judgement;
    try {
      const bool on_the_way = !measurer_.take_clear_run() && sampler_.may_have_met_limit();
      if (!on_the_way && sampler_.value_of(axis_.limit).value_or(0) == 0) return judgement;
    } catch (const CaseEnd&) {
      return judgement;
    }
    return {results::Verdict::inconclusive, "", "a limit switch may be in the way of the move"};
  }

  void stand() {
    if (legs_ == 0) {
      sampler_.trace = {};
      commands_.clear();
    }
    follower_.stand();
    if (legs_ == 0 && !placed_) origin_ = measurer_.steady().position;
    sampler_.set("Here", measurer_.steady().position);
  }

  void carry_out_all(std::span<const spec::Step> steps) {
    for (const spec::Step& step : steps) carry_out(step, true);
  }

  /// A step that only sets the scene may be left out if it would change nothing.
  void carry_out(const spec::Step& step, bool sets_scene = false) {
    if (std::holds_alternative<spec::SendStep>(step.what)) {
      send(step, sets_scene);
    } else if (const auto* wait = std::get_if<spec::WaitStep>(&step.what)) {
      const double end = sampler_.now() + seconds_in(wait->time);
      while (sampler_.now() < end) follower_.sample();
    } else if (const auto* remember = std::get_if<spec::RememberStep>(&step.what)) {
      sampler_.set(remember->name, sampler_.value_of(remember->value));
    } else if (const auto* require = std::get_if<spec::RequireStep>(&step.what)) {
      if (sampler_.value_of(require->that) != 0) return;
      throw runner::Refused(require->reason.empty() ? "needs " + require->that.text()
                                                    : require->reason);
    } else {
      expect(std::get<spec::ExpectStep>(step.what));
    }
  }

  void send(spec::Step step, bool sets_scene) {
    auto& sent = std::get<spec::SendStep>(step.what);
    sent.means = sampler_.filled(sent.means);
    if (sets_scene && sampler_.changes_nothing(sent)) return;
    const Interval time = sampler_.send(step);
    if (sets_scene) return;
    commanded_at_ = time;
    command_ = sent.means;
  }

  void expect(const spec::ExpectStep& step) {
    const double within = seconds_in(step.within);
    const double end = sampler_.now() + within + poll_margin;
    for (bool last = false; sampler_.value_of(step.that) == 0; last = sampler_.now() > end) {
      if (last) {
        throw CaseEnd{{results::Verdict::fail,
                       step.that.text() + (within > 0 ? fmt::format(" within {:g} s", within) : ""),
                       sampler_.values_seen()}};
      }
      follower_.sample();
    }
  }

  void carry_out(const spec::UseWay& use) {
    const spec::Way& way = axis_.ways[use.way];
    const bool places = way.kind == spec::Way::Kind::clear || way.kind == spec::Way::Kind::place;
    if (!way.prepare.empty() && prepared_ != &way) {
      carry_out_all(way.prepare);
      stand();
    }
    if (way.starts() || places) prepared_ = &way;
    for (const spec::Step& step : way.steps) carry_out(step, &step != &way.steps.back());
    if (!places) return;
    commanded_at_.reset();
    placed_ = true;
    if (legs_ == 0) origin_ = 0;
    stand();
  }

  Expectation expectation_of(const spec::Leg& leg) {
    Expectation expected{.commanded = commanded_at_ && !leg.after,
                         .speed = sampler_.value_of(leg.promise.speed),
                         .accel = sampler_.value_of(leg.promise.accel),
                         .decel = sampler_.value_of(leg.promise.decel),
                         .braking = leg.promise.braking,
                         .to = std::round(sampler_.value_of(leg.to).value_or(0)),
                         .direction = sampler_.value_of(leg.direction).value_or(0),
                         .flags = leg.flags,
                         .gentler = leg.gentler};
    if (const std::optional<double> time = sampler_.value_of(leg.time)) {
      expected.time = Interval::around(*time, sampler_.value_of(leg.margin).value_or(0));
    }
    if (expected.commanded) {
      expected.start = *commanded_at_;
    } else if (const std::optional<double> after = sampler_.value_of(leg.after)) {
      expected.start = measurer_.landmark().shifted(*after);
    } else {
      expected.start = {sampler_.now(), sampler_.now()};
    }
    if (commanded_at_) commands_.push_back({commanded_at_->middle(), command_});
    commanded_at_.reset();
    return expected;
  }

  /// For a drive whose ramps are in an unknown unit, as if they were in ours.
  double ramp_as_asked(const Expectation& expected) {
    const double change = std::fabs(expected.speed.value_or(60) - measurer_.rpm());
    return change / std::max(sampler_.value_of(spec::Formula("MoveAccel")), 1.0);
  }

  void carry_out(const spec::Leg& leg) {
    constexpr std::array names{"move", "run", "stop", "rest"};
    const auto kind = static_cast<std::size_t>(leg.kind);
    figures_.begin_leg(fmt::format("{} {}", names.at(kind), ++counts_.at(kind)));
    ++legs_;
    const Expectation expected = expectation_of(leg);
    switch (leg.kind) {
      case LegKind::moves: follower_.move(expected, [&] { carry_out_during(leg); }); break;
      case LegKind::runs: follower_.run(expected, ramp_as_asked(expected)); break;
      case LegKind::stops: follower_.stop(expected); break;
      case LegKind::rests:
        follower_.rest(expected.time ? expected.time->middle() : default_rest);
        break;
    }
    sampler_.keep_last_frames();
    if (leg.kind != LegKind::runs) sampler_.set("Here", measurer_.steady().position);
  }

  void carry_out_during(const spec::Leg& leg) {
    for (const spec::Step& step : leg.during) carry_out(step);
    if (commanded_at_) commands_.push_back({commanded_at_->middle(), command_});
    commanded_at_.reset();
  }

  const spec::Drive& drive_;
  const spec::MotionAxis& axis_;
  results::Case& record_;
  bool free_shaft_;
  Sampler sampler_;
  Scale scale_;
  Figures figures_;
  Measurer measurer_{scale_, sampler_.trace, figures_};
  Follower follower_;

  const spec::Way* prepared_ = nullptr;
  std::optional<Interval> commanded_at_;  ///< The last command, if no leg has followed it yet.
  std::string command_;
  std::vector<Command> commands_;
  std::array<unsigned, 4> counts_{};
  unsigned legs_ = 0;
  bool placed_ = false;
  double origin_ = 0;
};

}  // namespace

Judgement run_case(runner::Session& session, const spec::MotionAxis& axis,
                   const spec::MotionCase& script, bool free_shaft, results::Case& record) {
  const std::vector<spec::Step> steps = spec::steps_in(axis, script);
  for (unsigned tries = 1;; ++tries) {
    // Otherwise the originals would be read while the motor turns, and delay a stop.
    const runner::Hazard hazard = runner::hazard_of_steps(session.codec(), session.unit(), steps);
    session.journal(hazard.targets);
    ScriptRun attempt(session, axis, free_shaft, record);
    Judgement judgement;
    try {
      judgement = attempt.run(script);
    } catch (const runner::Refused&) {
      throw;
    } catch (const InputError& error) {
      throw runner::Refused(fmt::format("{}: a step cannot be sent: {}",
                                        to_string(session.drive().locate(script.origin)),
                                        error.what()));
    }
    if (judgement.verdict != results::Verdict::inconclusive || !attempt.stalled() ||
        tries == most_tries || !session.restore().complete) {
      return judgement;
    }
  }
}

}  // namespace drivecheck::motion
