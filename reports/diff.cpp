#include "reports/diff.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "codecs/support/lists.hpp"
#include "codecs/support/text.hpp"
#include "conformance/results/figures.hpp"
#include "reports/latency.hpp"

namespace drivecheck::reports {
namespace {

/// A verdict as evidence about the firmware. A waiver does not change that.
enum class Standing { unjudged, good, warning, failing };

Standing standing(const Case* one) {
  if (one == nullptr || !judged(one->verdict)) return Standing::unjudged;
  const Verdict verdict =
      one->verdict == Verdict::waived ? one->waived_from.value_or(Verdict::fail) : one->verdict;
  if (verdict == Verdict::fail) return Standing::failing;
  return verdict == Verdict::warn ? Standing::warning : Standing::good;
}

/// One case across the runs.
struct History {
  std::string_view id;
  std::vector<const Case*> results;
};

std::vector<History> histories_of(std::span<const Run> runs) {
  std::vector<History> histories;
  std::map<std::string_view, std::size_t> by_id;
  for (std::size_t column = runs.size(); column-- > 0;) {
    for (const Case& one : runs[column].cases) {
      const auto [at, added] = by_id.emplace(one.id, histories.size());
      if (added) histories.push_back({one.id, std::vector<const Case*>(runs.size())});
      const Case*& result = histories[at->second].results[column];
      if (result == nullptr || standing(&one) > standing(result)) result = &one;
    }
  }
  return histories;
}

/// The figures of `one` that differ, beyond their uncertainty, in some judged case of `others`.
std::vector<std::string> moved_figures(const Case& one, std::span<const Case* const> others) {
  std::set<const results::Figure*> moved;
  for (const Case* other : others) {
    if (other == &one || standing(other) == Standing::unjudged) continue;
    const results::FigureIndex theirs = index_figures(*other);
    for (const results::Figure& figure : one.figures) {
      const auto same = theirs.find(figure.name);
      if (same != theirs.end() && differ(*same->second, figure)) moved.insert(&figure);
    }
  }
  return mapped(moved, [&](const results::Figure* figure) {
    return figure->name + " " + value_text(*figure);
  });
}

/// The behaviour of `one` that some other judged case of `others` does not share.
std::string distinct_behaviour(const Case* one, std::span<const Case* const> others) {
  if (standing(one) == Standing::unjudged) return {};
  std::vector<std::string> parts = moved_figures(*one, others);
  for (const auto& entry : one->behaviour) {
    const auto lacks = [&entry](const Case* other) {
      if (standing(other) == Standing::unjudged) return false;
      const auto theirs = other->behaviour.find(entry.first);
      return theirs == other->behaviour.end() || theirs->second != entry.second;
    };
    if (std::ranges::any_of(others, lacks)) parts.push_back(entry.first + ": " + entry.second);
  }
  return join(parts, "; ");
}

std::string result_text(const Case* one) {
  if (one == nullptr) return "not run";
  const std::string& detail = one->reason.empty() ? one->observed : one->reason;
  return std::string(to_word(one->verdict)) + (detail.empty() ? "" : ": " + detail);
}

// Whether a link can resolve a short time depends on the moment as much as on the firmware.
bool timing_noise(const Case* before, const Case* after) {
  const auto unresolved = [](const Case* one, const Case* other) {
    return one != nullptr && one->verdict == Verdict::inconclusive &&
           results::suite_of(one->id) == "timing" && standing(other) == Standing::good;
  };
  return unresolved(before, after) || unresolved(after, before);
}

std::optional<ChangeKind> change_between(const Case* before, const Case* after) {
  const Standing was = standing(before);
  const Standing now = standing(after);
  if (was == now) {
    if (now == Standing::unjudged) return std::nullopt;
    const bool same =
        before->behaviour == after->behaviour && moved_figures(*after, {&before, 1}).empty();
    return same ? std::nullopt : std::optional(ChangeKind::behaviour);
  }
  if (timing_noise(before, after)) return std::nullopt;
  if (now == Standing::unjudged) return ChangeKind::lost;
  if (was != Standing::unjudged) return now > was ? ChangeKind::regression : ChangeKind::fix;
  return now == Standing::failing ? ChangeKind::new_failure : ChangeKind::gained;
}

void add_case_change(Diff& diff, const History& history) {
  const auto pair = std::span(history.results).last(2);
  const auto both = [&](auto holds) { return std::ranges::all_of(pair, holds, standing); };
  if (both([](Standing of) { return of != Standing::unjudged; })) ++diff.compared;
  if (both([](Standing of) { return of == Standing::failing; })) ++diff.still_failing;
  const std::optional<ChangeKind> kind = change_between(pair[0], pair[1]);
  if (!kind) return;
  const auto describe = [&](const Case* one) {
    if (kind != ChangeKind::behaviour) return result_text(one);
    const std::string text = distinct_behaviour(one, pair);
    return text.empty() ? "not recorded" : text;
  };
  diff.changes.push_back(
      {*kind, std::string(history.id), describe(pair[0]), describe(pair[1]), pair[0], pair[1]});
}

void add_question_changes(Diff& diff) {
  std::map<std::string_view, std::string> found_before;
  for (const results::Question& question : diff.before().questions) {
    found_before[question.id] = question.found;
  }
  for (const results::Question& question : diff.after().questions) {
    const std::string& was = found_before[question.id];
    if (was.empty() || question.found.empty() || was == question.found) continue;
    diff.changes.push_back({ChangeKind::behaviour, "question/" + question.id, "reading " + was,
                            "reading " + question.found});
  }
}

void add_latency_change(Diff& diff) {
  const auto shift =
      latency_shift(Latencies(diff.before().latencies), Latencies(diff.after().latencies));
  if (!shift) return;
  const std::string measure =
      shift->percent == 50 ? "median " : fmt::format("{}th percentile ", shift->percent);
  diff.changes.push_back({ChangeKind::behaviour, "latency", measure + time_text(shift->before),
                          measure + time_text(shift->after)});
}

void add_matrix_row(Diff& diff, const History& history) {
  MatrixRow row{std::string(history.id)};
  bool worth_showing = false;
  for (const Case* result : history.results) {
    const bool moved = !row.cells.empty() && change_between(row.cells.back().result, result);
    row.cells.push_back({result, distinct_behaviour(result, history.results), moved});
    worth_showing |= moved || standing(result) == Standing::failing;
  }
  if (worth_showing) diff.matrix.push_back(std::move(row));
}

std::vector<std::string> run_names(std::span<const Run> runs, std::span<const std::string> paths) {
  std::vector<std::string> names;
  names.reserve(runs.size());
  for (std::size_t at = 0; at < runs.size(); ++at) {
    names.push_back(runs[at].label.empty() ? paths[at] : runs[at].label);
  }
  if (std::set(names.begin(), names.end()).size() != names.size()) {
    for (std::size_t at = 0; at < names.size(); ++at) names[at] += fmt::format(" #{}", at + 1);
  }
  return names;
}

}  // namespace

std::span<const Change> Diff::of_kind(ChangeKind kind) const {
  const auto range = std::ranges::equal_range(changes, kind, {}, &Change::kind);
  return {range.begin(), range.end()};
}

Diff compare_runs(std::span<const Run> runs, std::span<const std::string> paths, bool strict) {
  Diff diff{.runs = runs, .names = run_names(runs, paths), .strict = strict};
  for (std::size_t at = 0; at < runs.size(); ++at) {
    if (!runs[at].aborted.empty()) {
      diff.warnings.push_back(diff.names[at] + " ended early: " + runs[at].aborted);
    }
    if (at == 0) continue;
    for (const std::string& phrase : incomparable(runs[at - 1], runs[at])) {
      diff.warnings.push_back(runs.size() == 2 ? phrase
                                               : fmt::format("{} and {}: {}", diff.names[at - 1],
                                                             diff.names[at], phrase));
    }
  }
  for (const History& history : histories_of(runs)) {
    add_case_change(diff, history);
    if (runs.size() > 2) add_matrix_row(diff, history);
  }
  add_question_changes(diff);
  add_latency_change(diff);
  std::ranges::stable_sort(diff.changes, {}, &Change::kind);
  return diff;
}

results::Outcome outcome(const Diff& diff) {
  using results::Outcome;
  const bool worse = std::ranges::any_of(diff.changes, [](const Change& change) {
    return (change.kind == ChangeKind::regression || change.kind == ChangeKind::new_failure) &&
           change.new_case->verdict != Verdict::waived;
  });
  if (worse) return Outcome::does_not_conform;
  if (!diff.after().aborted.empty()) return Outcome::aborted;
  if (diff.compared == 0) return Outcome::nothing_tested;
  const bool warns = !diff.warnings.empty() || !diff.of_kind(ChangeKind::lost).empty() ||
                     !diff.of_kind(ChangeKind::behaviour).empty();
  return diff.strict && warns ? Outcome::fails_strict : Outcome::conforms;
}

}  // namespace drivecheck::reports
