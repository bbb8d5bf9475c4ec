#include <fmt/format.h>

#include <algorithm>

#include "codecs/support/lists.hpp"
#include "codecs/support/text.hpp"
#include "conformance/suites/printed_frame.hpp"

namespace drivecheck::suites {
namespace {

bool differs_at(const results::Comparison& comparison, std::size_t at) {
  const bool both = at < comparison.expected.size() && at < comparison.observed.size();
  return both && comparison.expected[at] != comparison.observed[at] &&
         !contains(comparison.any, at);
}

std::string field_at(const std::vector<Label>& labels, std::size_t at) {
  for (const Label& label : labels) {
    if (at >= label.offset && at < label.offset + label.size) return label.name;
  }
  return "";
}

std::string name_run(const results::Comparison& comparison, std::size_t first, std::size_t count,
                     bool is_only_run) {
  const ByteView printed = ByteView(comparison.expected).subspan(first, count);
  const ByteView given = ByteView(comparison.observed).subspan(first, count);
  const std::string field = field_at(comparison.observed_labels, first);
  const bool swapped =
      is_only_run && count == 2 && printed[0] == given[1] && printed[1] == given[0];
  return fmt::format("{}{}: the manual prints {}, the spec gives {}{}",
                     count == 1 ? fmt::format("byte {}", first)
                                : fmt::format("bytes {}-{}", first, first + count - 1),
                     field.empty() ? "" : " (" + field + ")", to_hex(printed), to_hex(given),
                     swapped ? " (the two bytes are merely swapped)" : "");
}

}  // namespace

std::string name_differences(const results::Comparison& comparison) {
  std::vector<std::string> parts;
  const std::size_t size = comparison.observed.size();
  const auto field = [&](std::size_t at) { return field_at(comparison.observed_labels, at); };
  if (comparison.expected.size() != size) {
    parts.push_back(fmt::format("the manual prints {} bytes, the spec gives {}",
                                comparison.expected.size(), size));
  }
  for (std::size_t first = 0; first < size; ++first) {
    if (!differs_at(comparison, first)) continue;
    std::size_t end = first + 1;
    while (differs_at(comparison, end) && field(end) == field(first)) ++end;
    parts.push_back(name_run(comparison, first, end - first, parts.empty()));
    first = end - 1;
  }
  return join(parts, "; ");
}

}  // namespace drivecheck::suites
