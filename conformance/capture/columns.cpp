#include "conformance/capture/columns.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>

#include "codecs/support/lists.hpp"
#include "codecs/support/text.hpp"

namespace drivecheck::capture {

std::optional<std::uint32_t> column_value(std::string_view digits, int base) {
  std::uint32_t value = 0;
  const char* end = std::to_address(digits.end());
  const auto [stop, error] = std::from_chars(std::to_address(digits.begin()), end, value, base);
  return stop == end && error == std::errc{} ? std::optional(value) : std::nullopt;
}

std::optional<Stamp> column_time(std::string_view text, double microseconds) {
  constexpr double latest = 4e15;
  const std::string digits = replace_all(text, ",", ".");
  const char* end = digits.data() + digits.size();
  double number = 0;
  const auto [stop, error] = std::from_chars(digits.data(), end, number);
  if (stop != end || error != std::errc{} || !(std::fabs(number * microseconds) < latest))
    return {};
  return Stamp{.value = Time(std::llround(number * microseconds))};
}

Side side_of_column(std::string_view column) {
  if (same_ignoring_case(column, "tx") || column == "T") return Side::sent;
  return same_ignoring_case(column, "rx") || column == "R" ? Side::received : Side::unmarked;
}

std::vector<std::string_view> NamedColumns::cells_of(std::string_view line) const {
  std::vector<std::string_view> cells;
  for (std::size_t at = 0; at <= line.size();) {
    const std::size_t end = std::min(line.find(separator_, at), line.size());
    std::string_view text = trim(line.substr(at, end - at));
    if (text.size() >= 2 && text.front() == '"' && text.back() == '"')
      text = text.substr(1, text.size() - 2);
    cells.push_back(text);
    at = end + 1;
  }
  return cells;
}

bool NamedColumns::take_heading(std::string_view line, std::string_view name) {
  const std::size_t first = line.find_first_of(",;\t");
  if (first == std::string_view::npos) return false;
  NamedColumns tried;
  tried.separator_ = line[first];
  for (const std::string_view text : tried.cells_of(line)) tried.names_.push_back(lower(text));
  if (!contains(tried.names_, name)) return false;
  *this = std::move(tried);
  return true;
}

std::string_view NamedColumns::cell(std::string_view name) const {
  const auto index = static_cast<std::size_t>(std::ranges::find(names_, name) - names_.begin());
  return index < std::min(names_.size(), cells_.size()) ? cells_[index] : std::string_view();
}

}  // namespace drivecheck::capture
