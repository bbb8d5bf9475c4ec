#include "reports/fields.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "codecs/support/lists.hpp"
#include "codecs/support/text.hpp"

namespace drivecheck::reports {
namespace {

std::vector<Match> match_bytes(const results::Comparison& comparison) {
  const Bytes& expected = comparison.expected;
  const Bytes& observed = comparison.observed;
  const std::size_t shared = std::min(expected.size(), observed.size());
  std::vector<Match> matches(std::max(expected.size(), observed.size()), Match::differs);
  for (std::size_t at = 0; at < shared; ++at) {
    if (expected[at] == observed[at]) matches[at] = Match::same;
  }
  for (const std::size_t at : comparison.any) {
    if (at < shared) matches[at] = Match::any;
  }
  return matches;
}

/// Walks one side's fields, handing them out in parts.
class FieldCursor {
 public:
  FieldCursor(ByteView bytes, const std::vector<Label>& labels)
      : fields_(fields_of(bytes, labels)) {}

  [[nodiscard]] std::size_t left(std::size_t otherwise) const {
    return next_ < fields_.size() ? fields_[next_].size : otherwise;
  }

  Field take(std::size_t offset, std::size_t size) {
    if (next_ == fields_.size()) return {offset, 0, nullptr};
    Field& field = fields_[next_];
    field.size -= size;
    if (field.size == 0) ++next_;
    return {offset, size, field.label};
  }

 private:
  std::vector<Field> fields_;
  std::size_t next_ = 0;
};

}  // namespace

std::vector<Field> fields_of(ByteView bytes, const std::vector<Label>& labels) {
  std::vector<const Label*> ordered = mapped(labels, [&](const Label& label) { return &label; });
  if (!std::ranges::is_sorted(labels, {}, &Label::offset)) {
    std::ranges::stable_sort(ordered, {}, &Label::offset);
  }
  std::vector<Field> fields;
  fields.reserve(labels.size());
  std::size_t at = 0;
  for (const Label* label : ordered) {
    if (label->offset < at || label->offset >= bytes.size() || label->size == 0) continue;
    if (label->offset > at) fields.push_back({at, label->offset - at, nullptr});
    fields.push_back({label->offset, std::min(label->size, bytes.size() - label->offset), label});
    at = label->offset + fields.back().size;
  }
  if (at < bytes.size()) fields.push_back({at, bytes.size() - at, nullptr});
  return fields;
}

Alignment align(const results::Comparison& comparison) {
  Alignment alignment{.matches = match_bytes(comparison)};
  FieldCursor expected(comparison.expected, comparison.expected_labels);
  FieldCursor observed(comparison.observed, comparison.observed_labels);
  const std::span<const Match> matches = alignment.matches;
  for (std::size_t at = 0; at < matches.size();) {
    const std::size_t rest = matches.size() - at;
    const std::size_t size = std::min(expected.left(rest), observed.left(rest));
    const bool differs = contains(matches.subspan(at, size), Match::differs);
    alignment.rows.push_back({expected.take(at, size), observed.take(at, size), differs});
    alignment.differs |= differs;
    at += size;
  }
  return alignment;
}

std::string differences_text(const Alignment& alignment) {
  std::vector<std::string> parts;
  for (const AlignedField& row : alignment.rows) {
    if (!row.differs) continue;
    const Field& field = row.expected.size != 0 ? row.expected : row.observed;
    std::size_t first = field.offset;
    std::size_t last = field.offset + field.size - 1;
    while (alignment.matches[first] != Match::differs) ++first;
    while (alignment.matches[last] != Match::differs) --last;
    parts.push_back(first == last ? fmt::format("byte {}", first)
                                  : fmt::format("bytes {}-{}", first, last));
    const Label* label = field.label != nullptr ? field.label : row.observed.label;
    if (label != nullptr) parts.back() += " (" + label->name + ")";
  }
  return join(parts, ", ");
}

}  // namespace drivecheck::reports
