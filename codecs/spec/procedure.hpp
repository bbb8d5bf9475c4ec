#pragma once

#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "codecs/spec/example.hpp"
#include "codecs/support/time.hpp"

namespace drivecheck::spec {

struct SendStep {
  std::string means;  ///< May hold {FORMULA}.
  std::optional<std::string> reply;
  Form form;
  bool broadcast = false;  ///< To the line's first broadcast address, not to the drive's own.
};

struct WaitStep {
  Duration time{};
};

struct RememberStep {
  std::string name;
  Formula value;
};

struct RequireStep {
  Formula that;
  std::string reason;
};

struct ExpectStep {
  Formula that;
  Duration within{};
};

struct Step {
  std::variant<SendStep, WaitStep, RememberStep, RequireStep, ExpectStep> what;
  Origin origin;

  /// What it remembers, requires or expects; null for the other kinds.
  [[nodiscard]] const Formula* formula() const {
    if (const auto* remember = std::get_if<RememberStep>(&what)) return &remember->value;
    if (const auto* require = std::get_if<RequireStep>(&what)) return &require->that;
    const auto* expect = std::get_if<ExpectStep>(&what);
    return expect == nullptr ? nullptr : &expect->that;
  }
};

struct Procedure {
  std::string id;
  std::string title;
  FlagSet<Equipment> needs;
  std::string settles;
  std::vector<Step> steps;
  Origin origin;
};

struct Safety {
  std::optional<Formula> moving;
  std::optional<Formula> alarm;  ///< A latched alarm or an emergency stop keeps the motor still.
  std::optional<Formula> ramp_time;  ///< Seconds that a ramp may take, under the settings in force.
  std::vector<Step> stop;
  std::vector<Step> hold;
  Origin origin;
};

}  // namespace drivecheck::spec
