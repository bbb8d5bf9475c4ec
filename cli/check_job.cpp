#include "cli/check_job.hpp"

#include <algorithm>

#include "codecs/support/text.hpp"
#include "conformance/suites/printed_compiled.hpp"

namespace drivecheck::cli {
namespace {

std::set<std::string> case_ids_of(std::span<const CheckJob> jobs) {
  std::set<std::string> ids;
  for (const CheckJob& job : jobs) {
    for (const results::Case& one : job.printed) ids.insert(one.id);
    for (const suites::Plan& plan : job.plans) {
      for (const suites::Case& one : plan.cases) ids.insert(one.id);
    }
  }
  return ids;
}

/// The ids, cut to as many parts as `prefix` has.
std::vector<std::string> prefixes_like(const std::string& prefix,
                                       const std::set<std::string>& ids) {
  std::set<std::string> cut;
  for (const std::string& id : ids) {
    std::vector<std::string_view> parts = split(id, "/");
    parts.resize(std::min(parts.size(), split(prefix, "/").size()));
    cut.insert(join(parts, "/", std::identity()));
  }
  return {cut.begin(), cut.end()};
}

}  // namespace

CheckJob plan_job(const DriveOptions& options, const spec::DrivePtr& drive, bool every_framing) {
  const Unit unit = options.own_unit(*drive);
  CheckJob job{drive, suites::replay_printed(drive, suites::CompiledReplay())};
  for (const spec::Codec& codec :
       every_framing ? options.codecs(drive) : std::vector{options.codec(drive)}) {
    job.plans.push_back(runner::plan_for(codec, unit));
  }
  return job;
}

runner::Selection select_cases(std::span<const CheckJob> jobs, std::span<const std::string> only,
                               std::span<const std::string> skip) {
  runner::Selection selection{.left_out = {skip.begin(), skip.end()}};
  if (only.empty() && skip.empty()) return selection;
  const std::set<std::string> ids = case_ids_of(jobs);
  const auto first_match = [&](const std::string& prefix) {
    const auto first = ids.lower_bound(prefix);
    if (first != ids.end() && first->starts_with(prefix)) return *first;
    throw InputError("no case id starts with " + quote(prefix) +
                     suggestion(prefix, prefixes_like(prefix, ids)));
  };
  for (const std::string& prefix : skip) first_match(prefix);
  for (const std::string& prefix : only) {
    if (first_match(prefix) == prefix) {
      selection.ids.insert(prefix);
    } else {
      selection.prefixes.push_back(prefix);
    }
  }
  return selection;
}

void narrow(CheckJob& job, const runner::Selection& selection, bool live) {
  std::erase_if(job.printed, [&](const results::Case& one) { return !selection.has_id(one.id); });
  if (live) return;
  std::erase_if(job.plans, [&](const suites::Plan& plan) {
    return std::ranges::none_of(plan.cases, [&](const auto& one) { return selection.has(one); });
  });
}

}  // namespace drivecheck::cli
