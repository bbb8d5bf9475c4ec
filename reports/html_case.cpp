// End tags that HTML makes optional are left out here: cases are nearly all of a report's size.

#include <fmt/format.h>

#include <algorithm>

#include "codecs/support/lists.hpp"
#include "codecs/support/text.hpp"
#include "conformance/results/rounds.hpp"
#include "reports/fields.hpp"
#include "reports/html_motion.hpp"

namespace drivecheck::reports {
namespace {

// A motion procedure polls hundreds of times. Its start and its end are what a reader wants.
constexpr std::size_t frames_of_finding = 200;
constexpr std::size_t frames_of_pass = 12;

void add_field_name(Markup& html, const Label* label) {
  if (label == nullptr) return;
  html.add("{}", label->name);
  if (!label->value.empty()) html.add(" <b>{}</b>", label->value);
}

void add_strip(Markup& html, ByteView bytes, const std::vector<Label>& labels) {
  html.add("<ul class=strip>");
  for (const Field& field : fields_of(bytes, labels)) {
    html.add("<li><code>{}</code>", to_hex(bytes.subspan(field.offset, field.size)));
    add_field_name(html, field.label);
  }
  html.add("</ul>");
}

enum class Side { expected, observed };

void add_side(Markup& html, Side side, ByteView bytes, const Field& field,
              std::span<const Match> matches) {
  if (field.size == 0) {
    html.add("<td><i>nothing</i>");
    return;
  }
  html.add("<td><code>");
  bool fixed = true;
  for (std::size_t at = field.offset; at < field.offset + field.size; ++at) {
    if (at != field.offset) html.add(" ");
    if (matches[at] == Match::differs) {
      html.add("<mark>{}</mark>", to_hex(bytes.subspan(at, 1)));
    } else if (matches[at] == Match::any && side == Side::expected) {
      html.add("··");
      fixed = false;
    } else {
      html.add("{}", to_hex(bytes.subspan(at, 1)));
    }
  }
  html.add("</code> <span>");
  if (fixed) {
    add_field_name(html, field.label);
  } else {
    html.add("{} <i>any</i>", field.label == nullptr ? "" : field.label->name);
  }
  html.add("</span>");
}

void add_comparison(Markup& html, std::span<const results::Frame> frames,
                    const results::Comparison& comparison) {
  const Alignment alignment = align(comparison);
  if (alignment.rows.empty()) return;
  if (!alignment.differs) {
    // Its bytes need showing only if the frames below do not.
    if (contains(frames, comparison.observed, &results::Frame::bytes)) return;
    html.add("<h4>{}, as expected</h4>", comparison.title);
    add_strip(html, comparison.observed, comparison.observed_labels);
    return;
  }
  html.add("<h4>{} differs at {}</h4>", comparison.title, differences_text(alignment));
  html.add("<table class=bytes><tr><th>Byte<th>Expected<th>Observed");
  for (const AlignedField& row : alignment.rows) {
    const std::size_t size = std::max(row.expected.size, row.observed.size);
    html.add("<tr{}><th>{}", row.differs ? " class=differs" : "", row.expected.offset);
    if (size > 1) html.add("–{}", row.expected.offset + size - 1);
    add_side(html, Side::expected, comparison.expected, row.expected, alignment.matches);
    add_side(html, Side::observed, comparison.observed, row.observed, alignment.matches);
  }
  html.add("</table>");
}

void add_printed(Markup& html, const Case& one) {
  if (one.printed.empty()) return;
  html.add("<h4>{}</h4><dl>", one.from_template
                                  ? "The manual's template, whose nn holes took boundary values"
                                  : "As the manual prints it");
  for (const results::Printed& printed : one.printed) {
    html.add("<dt>{}<dd><code>{}</code>",
             printed.direction == results::Direction::sent ? "Request" : "Reply", printed.hex);
    if (printed.times > 1) html.add(" ({} times)", std::size_t{printed.times});
    if (!printed.corrected.empty()) html.add("<dt>Corrected<dd><code>{}</code>", printed.corrected);
  }
  html.add("</dl>");
}

void add_frames(Markup& html, const Case& one) {
  if (one.frames.empty()) return;
  const std::size_t most = one.verdict == Verdict::pass ? frames_of_pass : frames_of_finding;
  const std::size_t omitted = one.frames.size() - std::min(most, one.frames.size());
  html.add("<h4>Frames</h4><ol class=frames>");
  std::size_t seen = 0;
  Time start{};
  one.frames.for_each([&](const results::Frame& frame) {
    const std::size_t at = seen++;
    if (at == 0) start = frame.time;
    if (omitted != 0 && at == most / 2) {
      html.add("<li><i>{} here; results.json has them all</i>", counted(omitted, "more frame"));
    }
    if (at >= most / 2 && at < most / 2 + omitted) return;
    const std::string_view direction = to_word(frame.direction);
    html.add("<li class={}><p><b>{}</b> +{}</p>", direction, direction,
             time_text(frame.time - start));
    add_strip(html, frame.bytes, frame.labels);
    if (!frame.meaning.empty()) html.add("<p>{}</p>", frame.meaning);
  });
  html.add("</ol>");
}

}  // namespace

void add_case_body(Markup& html, const Run& run, const Case& one, const Case* before) {
  html.add("<div class=body><dl>");
  add_fact(html, "Rule", one.rule);
  add_fact(html, "Source", one.source);
  add_fact(html, "Expected", one.expected);
  add_fact(html, "Observed", one.observed);
  add_fact(html, one.verdict == Verdict::waived ? "Waiver" : "Reason", one.reason);
  add_fact(html, "Recorded", settings_text(one.behaviour));
  add_fact(html, "Repeated", rounds_text(one));
  add_fact(html, "Covers", join(one.subjects, ", "));
  html.add("</dl>{}{}", trace_plot(one, before), figures_table(one, before));
  const std::vector<results::Frame> frames =
      one.frames.unpack(one.comparisons.empty() ? 0 : SIZE_MAX);
  for (const results::Comparison& comparison : one.comparisons) {
    add_comparison(html, frames, comparison);
  }
  add_printed(html, one);
  add_frames(html, one);
  html.add("<p class=rerun>");
  if (const std::string command = rerun_command(run, one); !command.empty()) {
    html.add("Rerun <code>{}</code> ", command);
  }
  html.add("<a href=\"#{}\">Link</a></p></div>", case_anchor(one.id));
}

}  // namespace drivecheck::reports
