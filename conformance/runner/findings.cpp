#include "conformance/runner/findings.hpp"
#include "codecs/support/lists.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace drivecheck::runner {

namespace {

bool is_drive_wide(std::string_view kind) { return contains(drive_wide_kinds, kind); }

}  // namespace

void Findings::add(const suites::Case& planned, results::Case record, const std::string& kind) {
  if (is_finding(record.verdict)) ++count_;
  if (record.verdict == results::Verdict::fail) {
    for (const std::string& proof : planned.proves) faulty_.emplace(proof, planned.id);
  }
  const std::string& name = is_drive_wide(kind) ? kind : planned.family;
  if (!name.empty()) {
    Family& family = families_[name];
    if (record.verdict == results::Verdict::pass) ++family.passed;
    if (is_finding(record.verdict)) family.by_kind[{record.verdict, kind}].push_back(cases_.size());
  }
  record.frames.shrink_to_fit();
  cases_.push_back(std::move(record));
}

void Findings::drop_last() {
  if (is_finding(cases_.back().verdict)) --count_;
  cases_.pop_back();
  for (auto& [name, family] : families_) {
    for (auto& [kind, positions] : family.by_kind) std::erase(positions, cases_.size());
  }
}

const std::string* Findings::cause_to_skip(const suites::Case& planned) const {
  for (const std::string& name : planned.relies_on) {
    const auto found = faulty_.find(name);
    if (found != faulty_.end()) return &found->second;
  }
  return nullptr;
}

void Findings::fold() {
  for (const auto& [name, family] : families_) {
    for (const auto& [kind, positions] : family.by_kind) {
      // Some pass whatever the fault is, such as a default that a missed reset leaves in place.
      const std::size_t least = is_drive_wide(name) && name != word_order_kind
                                    ? 2
                                    : std::max<std::size_t>(3, 4 * family.passed);
      if (positions.size() < least) continue;
      results::Case& first = cases_[positions.front()];
      first.observed += ". The same happened in " + cases_[positions[1]].id;
      if (positions.size() > 2) first.observed += fmt::format(" and {} more", positions.size() - 2);
      for (std::size_t i = 1; i < positions.size(); ++i) {
        cases_[positions[i]].verdict = results::Verdict::skipped;
        cases_[positions[i]].reason = "it shows the same fault as " + first.id;
      }
    }
  }
  families_.clear();
}

}  // namespace drivecheck::runner
