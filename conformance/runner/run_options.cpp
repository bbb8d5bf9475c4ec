#include "conformance/runner/run_options.hpp"
#include "codecs/support/lists.hpp"

#include <algorithm>

namespace drivecheck::runner {

bool Selection::has_id(const std::string& id) const {
  if ((prefixes.empty() && ids.empty()) || ids.contains(id)) return true;
  return std::ranges::any_of(prefixes,
                             [&](const std::string& prefix) { return id.starts_with(prefix); });
}

bool Selection::leaves_out(const std::string& id) const {
  return std::ranges::any_of(left_out, [&](const std::string& one) { return id.starts_with(one); });
}

bool Selection::has(const suites::Case& planned) const {
  const std::vector<std::string>& names = planned.subjects;
  return has_id(planned.id) && (subject.empty() || contains(names, subject));
}

}  // namespace drivecheck::runner
