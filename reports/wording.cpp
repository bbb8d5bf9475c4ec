#include "reports/wording.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "codecs/support/lists.hpp"
#include "codecs/support/text.hpp"

namespace drivecheck::reports {

using results::Outcome;
using results::Target;

std::string with_commas(std::size_t count) {
  std::string digits = std::to_string(count);
  for (std::size_t at = digits.size(); at > 3; at -= 3) digits.insert(at - 3, ",");
  return digits;
}

std::string counted(std::size_t count, std::string_view noun) {
  return fmt::format("{} {}{}", with_commas(count), noun, count == 1 ? "" : "s");
}

std::string time_text(Duration time) {
  const auto us = time.count();
  if (std::abs(us) < 1000) return fmt::format("{} µs", us);
  if (us >= 100'000'000) return fmt::format("{} min {} s", us / 60'000'000, us / 1'000'000 % 60);
  const bool seconds = std::abs(us) >= 1'000'000;
  const double value = static_cast<double>(us) / (seconds ? 1e6 : 1e3);
  const int decimals = value < 10 ? 2 : (value < 100 ? 1 : 0);
  return fmt::format("{:.{}f} {}", value, decimals, seconds ? "s" : "ms");
}

std::string_view headline(Outcome outcome) {
  switch (outcome) {
    case Outcome::conforms: return "Conforms";
    case Outcome::nothing_tested: return "Nothing was tested";
    case Outcome::fails_strict: return "Fails on warnings";
    case Outcome::does_not_conform: return "Does not conform";
    case Outcome::aborted: break;
  }
  return "Aborted";
}

std::string explanation(const Run& run) {
  const results::Counts counts = count(run);
  const std::string judged = counted(counts.judged(), "judged case");
  const std::string failed = with_commas(counts[Verdict::fail]) + " of " + judged + " failed.";
  std::string text;
  switch (outcome(run)) {
    case Outcome::aborted: return "The run ended early: " + run.aborted + ". Until then, " + failed;
    case Outcome::nothing_tested: return "No case was judged, so this says nothing of the drive.";
    case Outcome::does_not_conform: text = failed; break;
    case Outcome::fails_strict:
      text = "--strict was given and the run has " + counted(warning_count(run), "warning") + ".";
      break;
    case Outcome::conforms:
      text = (counts[Verdict::waived] == 0 ? "No failure in " : "No unwaived failure in ") +
             judged + ".";
  }
  if (const std::size_t rest = counts.total() - counts.judged(); rest != 0) {
    text += " " + with_commas(rest) + " more skipped or inconclusive.";
  }
  if (!run.only.empty()) text += " Only " + join(run.only, ", ") + " was selected.";
  return text;
}

std::string_view target_name(Target target) {
  switch (target) {
    case Target::simulator: return "Simulator";
    case Target::hardware: return "Hardware";
    case Target::firmware: return "Hosted firmware";
    case Target::capture: return "Capture";
    case Target::manual: break;
  }
  return "Manual only";
}

std::string target_caveat(const Run& run) {
  const auto port = run.link.find("port");
  switch (run.target) {
    case Target::simulator:
      return "No drive was tested. The replies came from a simulator built from the same spec.";
    case Target::hardware:
      return "The replies came from whatever answered on " +
             (port == run.link.end() ? "the port" : port->second) + ".";
    case Target::firmware:
      return "The firmware ran on the host, on a virtual clock. No hardware took part.";
    case Target::capture: return "Recorded traffic was judged. Nothing was sent to a drive.";
    case Target::manual: break;
  }
  return "No drive was tested. The manual's printed frames were checked against the spec.";
}

std::string counts_text(const results::Counts& counts) {
  std::vector<std::string> parts;
  for (const Verdict verdict : results::all_verdicts) {
    if (counts[verdict] == 0) continue;
    parts.push_back(fmt::format("{} {}", with_commas(counts[verdict]), to_word(verdict)));
  }
  return parts.empty() ? "no cases" : join(parts, ", ");
}

std::string settings_text(const std::map<std::string, std::string>& settings) {
  std::string text;
  for (const auto& [key, value] : settings) {
    text.append(text.empty() ? "" : ", ").append(key).append(" ").append(value);
  }
  return text;
}

std::string allowed_text(const Run& run) {
  if (contains(run.allowed, "all")) return "all";
  std::vector<std::string> classes = run.allowed;
  std::ranges::sort(classes);
  return classes.empty() ? "reads only" : join(classes, ", ");
}

std::string started_text(const Run& run) {
  return replace_all(replace_all(run.started, "T", " "), "Z", " UTC");
}

std::string finding_text(const Case& one) {
  std::vector<std::string> parts;
  if (!one.expected.empty()) parts.push_back("expected " + one.expected);
  if (!one.observed.empty()) parts.push_back("observed " + one.observed);
  if (parts.empty()) return one.reason.empty() ? one.rule : one.reason;
  return join(parts, "; ");
}

std::vector<SkipGroup> skip_groups(const Run& run) {
  std::map<std::pair<std::string, std::string>, std::size_t> by_cause;
  for (const Case& one : run.cases) {
    if (one.verdict != Verdict::skipped) continue;
    const std::vector<std::string> denied = denied_classes(run, one);
    if (denied.empty()) {
      ++by_cause[{one.reason.empty() ? "no reason was recorded" : one.reason, ""}];
    } else {
      const bool all = contains(denied, "all");
      ++by_cause[{"not allowed", "--allow " + (all ? "all" : join(denied, ","))}];
    }
  }
  std::vector<SkipGroup> groups;
  groups.reserve(by_cause.size());
  for (const auto& [cause, count] : by_cause) groups.push_back({count, cause.first, cause.second});
  std::ranges::stable_sort(groups, std::greater{}, &SkipGroup::count);
  return groups;
}

}  // namespace drivecheck::reports
