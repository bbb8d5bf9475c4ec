#include "conformance/runner/run_options.hpp"

#include <algorithm>

namespace drivecheck::runner {

bool Selection::has_id(const std::string& id) const {
  if ((prefixes.empty() && ids.empty()) || ids.contains(id)) return true;
  return std::any_of(prefixes.begin(), prefixes.end(),
                     [&](const std::string& prefix) { return id.starts_with(prefix); });
}

bool Selection::leaves_out(const std::string& id) const {
  return std::ranges::any_of(left_out, [&](const std::string& one) { return id.starts_with(one); });
}

bool Selection::has(const suites::Case& planned) const {
  const std::vector<std::string>& names = planned.subjects;
  return has_id(planned.id) &&
         (subject.empty() || std::find(names.begin(), names.end(), subject) != names.end());
}

}  // namespace drivecheck::runner
