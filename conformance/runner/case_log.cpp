#include "conformance/runner/case_log.hpp"

#include <fmt/format.h>

#include <algorithm>
#include "codecs/support/lists.hpp"
#include "codecs/support/text.hpp"

namespace drivecheck::runner {
namespace {

constexpr std::size_t most_steps_told = 6;

std::string summary_of(std::vector<std::string> steps) {
  if (steps.size() > most_steps_told) {
    steps[most_steps_told - 1] = fmt::format("and {} more", steps.size() - most_steps_told + 1);
    steps.resize(most_steps_told);
  }
  return join(steps, "; ");
}

}  // namespace

bool CaseLog::ended() const { return finding_ && finding_->verdict != results::Verdict::warn; }

bool CaseLog::failed() const { return finding_ && finding_->verdict == results::Verdict::fail; }

void CaseLog::report(Finding finding) {
  if (!finding_ || (!ended() && finding.verdict == results::Verdict::fail)) {
    finding_ = std::move(finding);
  }
}

void CaseLog::fail(std::string expected, std::string observed, std::string kind) {
  report({results::Verdict::fail, std::move(expected), std::move(observed), std::move(kind)});
}

void CaseLog::give_up(results::Verdict verdict, std::string reason) {
  report({.verdict = verdict, .observed = std::move(reason)});
}

void CaseLog::passed(std::string expected, std::string observed) {
  expected_.push_back(std::move(expected));
  observed_.push_back(std::move(observed));
}

void CaseLog::leave_out(const std::string& reason) {
  if (left_out_.empty()) left_out_ = reason;
}

void CaseLog::remark(const std::string& text) { add_once(remarks_, text); }

void CaseLog::withdraw() {
  finding_.reset();
  record_.comparisons.clear();
}

void CaseLog::clear() {
  withdraw();
  expected_.clear();
  observed_.clear();
  record_.behaviour.clear();
}

void CaseLog::conclude() {
  if (!left_out_.empty() && !finding_) {
    if (changed_)
      remark(std::string(narrowed_prefix) + left_out_);
    else
      give_up(results::Verdict::skipped, left_out_);
  }
  record_.reason = join(remarks_, "; ");
  record_.verdict = finding_ ? finding_->verdict : results::Verdict::pass;
  if (!finding_) {
    record_.expected = summary_of(expected_);
    record_.observed = summary_of(observed_);
  } else if (finding_->expected.empty()) {
    record_.reason = finding_->observed;
  } else {
    record_.expected = finding_->expected;
    record_.observed = finding_->observed;
  }
}

}  // namespace drivecheck::runner
