#include "conformance/results/waivers.hpp"

#include <algorithm>
#include <set>
#include <utility>

#include "codecs/support/lists.hpp"
#include "codecs/support/text.hpp"
#include "conformance/results/verdicts.hpp"

namespace drivecheck::results {
namespace {

/// What one run says about a waiver. The greatest over all runs decides.
enum class Need { other_drive, no_such_case, untested, passes, needed };

/// One run's cases, for look-up by id in any letter case.
class WaivableCases {
 public:
  explicit WaivableCases(Run& run) : run_(&run) {
    for (Case& one : run.cases) {
      by_id_.emplace(lower(one.id), &one);
      suites_.insert(lower(suite_of(one.id)));
    }
  }

  Need apply(const Waiver& waiver) {
    if (!waiver.drive.empty() && !same_ignoring_case(waiver.drive, run_->drive)) {
      return Need::other_drive;
    }
    // A repeated wildcard would walk the same cases again.
    const auto [known, added] = applied_.try_emplace(lower(waiver.id));
    if (added) known->second = waive(waiver);
    return known->second;
  }

 private:
  Need waive(const Waiver& waiver) {
    const bool wildcard = waiver.id.ends_with('*');
    const std::string start = lower(waiver.id.substr(0, waiver.id.size() - (wildcard ? 1 : 0)));
    bool passes = false;
    bool needed = false;
    bool untested = wildcard && !covers(start);
    for (auto at = by_id_.lower_bound(start); at != by_id_.end(); ++at) {
      if (wildcard ? !at->first.starts_with(start) : at->first != start) break;
      Case& one = *at->second;
      if (one.verdict == Verdict::fail || one.verdict == Verdict::warn) {
        one.waived_from = std::exchange(one.verdict, Verdict::waived);
        one.reason = waiver.reason;
      }
      needed |= one.verdict == Verdict::waived;
      untested |= !judged(one.verdict);
      passes = true;
    }
    if (needed) return Need::needed;
    if (untested || (!passes && !covers(start))) return Need::untested;
    return passes ? Need::passes : Need::no_such_case;
  }

  /// Whether the run would hold every case that starts so.
  [[nodiscard]] bool covers(const std::string& start) const {
    static const std::set<std::string, std::less<>> known_suites{
        "examples", "protocol", "registers", "behaviour", "timing", "motion", "fuzz", "capture"};
    const std::string suite(suite_of(start));
    if (!run_->aborted.empty()) return false;
    if (known_suites.contains(suite) && !suites_.contains(suite)) return false;
    return run_->only.empty() || std::ranges::any_of(run_->only, [&](const std::string& prefix) {
             return start.starts_with(lower(prefix));
           });
  }

  Run* run_;
  std::multimap<std::string, Case*> by_id_;
  std::set<std::string> suites_;
  std::map<std::string, Need> applied_;
};

void forget_waivers(Run& run) {
  run.stale_waivers.clear();
  for (Case& one : run.cases) {
    if (one.verdict != Verdict::waived) continue;
    one.verdict = std::exchange(one.waived_from, {}).value_or(Verdict::fail);
    one.reason.clear();
  }
}

}  // namespace

void apply_waivers(std::span<const Waiver> waivers, std::span<Run> runs) {
  std::ranges::for_each(runs, forget_waivers);
  std::vector<WaivableCases> cases(runs.begin(), runs.end());
  for (const Waiver& waiver : waivers) {
    std::vector<Need> needs =
        mapped(cases, [&](WaivableCases& of_run) { return of_run.apply(waiver); });
    const auto deciding = std::ranges::max_element(needs);
    if (deciding == needs.end() || contains(needs, Need::untested)) continue;
    if (*deciding != Need::passes && *deciding != Need::no_such_case) continue;
    runs[static_cast<std::size_t>(deciding - needs.begin())].stale_waivers.push_back(
        {waiver.id, waiver.reason, to_string(waiver.where),
         *deciding == Need::passes ? "it passes now" : "no case has this id"});
  }
}

}  // namespace drivecheck::results
