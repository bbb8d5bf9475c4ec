// Across, positions are percentages and the curves stretch, so that a plot fills any width and its
// text keeps its size. Lines differ in their dashes too, for print.

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "codecs/support/lists.hpp"
#include "reports/html_motion.hpp"

namespace drivecheck::reports {
namespace {

using results::Series;

// Pixels.
constexpr double title_height = 24;
constexpr double position_height = 130;
constexpr double speed_height = 100;
constexpr double flag_height = 20;
constexpr double curve_width = 1000;
// For a results file that drivecheck did not write.
constexpr std::size_t most_series = 64;

struct Extent {
  double low = std::numeric_limits<double>::infinity();
  double high = -std::numeric_limits<double>::infinity();

  void cover(std::span<const double> numbers) {
    for (const double number : numbers) {
      low = std::min(low, number);
      high = std::max(high, number);
    }
  }
  /// With some room at each end, and `least` long or more.
  [[nodiscard]] Extent padded(double share, double least) const {
    const double length = high - low;
    const double room = std::max({length * share, (least - length) / 2, std::fabs(high) * 1e-9});
    return {low - room, high + room};
  }
  [[nodiscard]] bool empty() const { return low > high; }
  [[nodiscard]] double share_of(double number) const { return (number - low) / (high - low); }

  /// Round numbers within it, `most` + 1 at most.
  [[nodiscard]] std::vector<double> ticks(int most) const {
    const double rough = (high - low) / most;
    double step = std::pow(10.0, std::floor(std::log10(rough)));
    for (const double factor : {2.0, 2.5, 2.0}) step *= step < rough ? factor : 1;
    std::vector<double> found;
    for (int i = 0; i <= most && (std::ceil(low / step) + i) * step <= high; ++i) {
      found.push_back((std::ceil(low / step) + i) * step + 0.0);
    }
    return found;
  }
};

struct Curve {
  const Series* series = nullptr;
  bool earlier = false;

  [[nodiscard]] std::string_view style() const {
    if (earlier) return "before";
    if (series->name == "expected") return "expected";
    return series->name == "reported" ? "reported" : "measured";
  }
};

std::string pixels(double number) { return fmt::format("{:.1f}", number); }

class TracePlot {
 public:
  TracePlot(const Case& one, const Case* before) {
    take(one, false);
    if (before != nullptr) take(*before, true);
    if (!time_.empty()) time_ = time_.padded(0.005, 0.01);
  }

  Markup markup() {
    if (time_.empty()) return {};
    add_panel("position", position_height);
    add_panel("speed", speed_height);
    add_flags();
    Markup grid;
    for (const double tick : time_.ticks(8)) {
      grid.add(R"(<line x1="{}" x2="{}" y1="{}" y2="{}"/>)", across(tick), across(tick),
               pixels(title_height), pixels(bottom_ + 4));
      grid.add(R"(<text x="{}" y="{}" text-anchor="middle">{} s</text>)", across(tick),
               pixels(bottom_ + 17), fmt::format("{:.6g}", tick));
    }
    const Markup commands = add_commands();
    return Markup(R"(<figure class="plot trace"><figcaption>{}</figcaption><svg height="{}" )"
                  R"(role="img" aria-label="Position, speed and flags against time">{}{}</svg>)"
                  "{}</figure>",
                  legend(), pixels(bottom_ + 22), grid, svg_, commands);
  }

 private:
  void take(const Case& one, bool earlier) {
    for (const Series& series :
         std::span(one.trace).first(std::min(one.trace.size(), most_series))) {
      if (earlier && series.name != "measured" && series.panel != "flag") continue;
      curves_.push_back({&series, earlier});
      time_.cover(series.times);
    }
  }

  [[nodiscard]] std::vector<Curve> curves_in(std::string_view panel) const {
    std::vector<Curve> found = curves_;
    std::erase_if(found, [&](const Curve& curve) { return curve.series->panel != panel; });
    return found;
  }

  [[nodiscard]] std::string across(double time) const {
    return fmt::format("{:.2f}%", time_.share_of(time) * 100);
  }

  [[nodiscard]] std::string points(const Series& series, std::span<const double> values,
                                   Extent range, double height, bool backwards = false) const {
    const std::size_t count = std::min(series.times.size(), values.size());
    std::string text;
    for (std::size_t i = 0; i < count; ++i) {
      const std::size_t at = backwards ? count - 1 - i : i;
      text += fmt::format("{:.1f},{:.1f} ", time_.share_of(series.times[at]) * curve_width,
                          (1 - range.share_of(values[at])) * height);
    }
    return text;
  }

  void add_panel(std::string_view panel, double height) {
    std::vector<Curve> curves = curves_in(panel);
    if (curves.empty()) return;
    const std::string unit = curves.front().series->unit;
    std::erase_if(curves, [&](const Curve& curve) { return curve.series->unit != unit; });
    Extent range;
    for (const Curve& curve : curves) {
      for (const auto* numbers : {&curve.series->values, &curve.series->low, &curve.series->high}) {
        range.cover(*numbers);
      }
    }
    if (range.empty()) return;
    range = range.padded(0.04, 4);
    const double top = bottom_ + title_height;
    svg_.add(R"(<text class="title" x="-62" y="{}">{}, {}</text>)", pixels(top - 8), panel, unit);
    for (const double tick : range.ticks(5)) {
      const std::string y = pixels(top + (1 - range.share_of(tick)) * height);
      svg_.add(R"(<line x2="100%" y1="{}" y2="{}"/>)", y, y);
      svg_.add(R"(<text x="-6" y="{}" dy="4" text-anchor="end">{}</text>)", y,
               fmt::format("{:.8g}", tick));
    }
    svg_.add(R"(<svg y="{}" height="{}" viewBox="0 0 {} {}" preserveAspectRatio="none">)",
             pixels(top), pixels(height), pixels(curve_width), pixels(height));
    for (const Curve& curve : curves) {
      const Series& series = *curve.series;
      if (!series.low.empty()) {
        svg_.add(R"(<polygon points="{}{}"/>)", points(series, series.low, range, height),
                 points(series, series.high, range, height, true));
      }
      svg_.add(R"(<polyline class="{}" points="{}"/>)", curve.style(),
               points(series, series.values, range, height));
    }
    svg_.add("</svg>");
    bottom_ = top + height;
  }

  /// A bar while the flag is on.
  void add_flags() {
    std::vector<Curve> flags = curves_in("flag");
    std::ranges::stable_sort(flags, {}, [](const Curve& curve) { return curve.series->name; });
    const std::string* name = nullptr;
    for (const Curve& curve : flags) {
      const Series& flag = *curve.series;
      if (name == nullptr || *name != flag.name) {
        bottom_ += flag_height;
        svg_.add(R"(<text x="-6" y="{}" text-anchor="end">{}</text>)", pixels(bottom_), flag.name);
        svg_.add(R"(<line x2="100%" y1="{}" y2="{}"/>)", pixels(bottom_ - 4), pixels(bottom_ - 4));
      }
      name = &flag.name;
      const std::string y = pixels(bottom_ + (curve.earlier ? 3 : -4));
      for (std::size_t i = 0; i + 1 < std::min(flag.times.size(), flag.values.size()); ++i) {
        if (flag.values[i] == 0) continue;
        svg_.add(R"(<line class="on {}" x1="{}" x2="{}" y1="{}" y2="{}"/>)", curve.style(),
                 across(flag.times[i]), across(flag.times[i + 1]), y, y);
      }
    }
    if (name != nullptr) bottom_ += 6;
  }

  /// Numbered marks; returns the list that explains them.
  Markup add_commands() {
    Markup list;
    std::size_t number = 0;
    for (const Curve& curve : curves_in("command")) {
      if (curve.series->times.empty()) continue;
      const std::string x = across(curve.series->times.front());
      svg_.add(R"(<line class="command" x1="{}" x2="{}" y1="{}" y2="{}"/>)", x, x,
               pixels(title_height), pixels(bottom_));
      svg_.add(R"(<text class="title" x="{}" y="{}" dx="3">{}</text>)", x,
               pixels(title_height + 11), ++number);
      list.add("<li><b>{}</b> <code>{}</code>", number, curve.series->name);
    }
    return list.empty() ? list : Markup("<ol>{}</ol>", list);
  }

  [[nodiscard]] Markup legend() const {
    using Entry = std::pair<std::string_view, std::string_view>;
    Markup html;
    for (const Entry& entry :
         {Entry{"measured", "measured by the host's clock"}, Entry{"before", "the revision before"},
          Entry{"reported", "speed as the drive reports it"},
          Entry{"expected", "expected, in its tolerance band"}}) {
      if (!contains(curves_, entry.first, &Curve::style)) continue;
      html.add(R"(<span><svg width="28" height="10"><polyline class="{}" points="0,5 28,5"/>)"
               "</svg> {}</span>",
               entry.first, entry.second);
    }
    return html;
  }

  std::vector<Curve> curves_;
  Extent time_;
  Markup svg_;
  double bottom_ = 0;
};

}  // namespace

Markup trace_plot(const Case& one, const Case* before) { return TracePlot(one, before).markup(); }

}  // namespace drivecheck::reports
