#include <fmt/format.h>

#include <algorithm>
#include <limits>
#include <map>

#include "cli/check_terminal.hpp"
#include "cli/drive_options.hpp"
#include "cli/table.hpp"
#include "codecs/support/text.hpp"
#include "conformance/runner/fault_sweep.hpp"
#include "conformance/runner/runner.hpp"

namespace drivecheck::cli {
namespace {

std::string drive_and_framing(const spec::Codec& codec) {
  return fmt::format("{} ({})", codec.drive().id, to_word(codec.dialect().framing));
}

void print_kinds(const std::vector<sim::FaultSummary>& kinds) {
  const auto row_of = [](const sim::FaultSummary& kind) {
    return Row{std::string(kind.name), std::string(kind.summary) + (kind.rare ? " (rare)" : "")};
  };
  print(format_table(mapped(kinds, row_of), false));
}

std::string standing_of(const sim::Fault& fault) {
  if (fault.kind.rare) return "rare: left to 'drivecheck fuzz'";
  return fault.unobservable.empty() ? "" : "unobservable: " + fault.unobservable;
}

std::string finder_of(const runner::TriedFault& tried) {
  return tried.found_by + (tried.only_warned ? " (a warning)" : "");
}

void print_section(std::string_view title, const std::vector<Row>& rows) {
  if (!rows.empty()) print(fmt::format("  {}\n{}", title, format_table(rows, false, 4)));
}

/// One row for each kind and reason.
std::vector<Row> unobservable_rows(const runner::Sweep& sweep) {
  std::map<std::pair<std::string, std::string>, std::size_t> counts;
  for (const runner::TriedFault& tried : sweep.unobservable) {
    ++counts[{tried.fault.unobservable, std::string(tried.fault.kind.name)}];
  }
  std::vector<Row> rows;
  rows.reserve(counts.size());
  for (const auto& [key, count] : counts) {
    rows.push_back({fmt::format("{:>4}", count), key.second, key.first});
  }
  return rows;
}

void print_sweep(const std::string& title, const runner::Sweep& sweep, bool verbose) {
  print(title + "\n");
  if (!sweep.false_alarm.empty()) print("  FAIL with no fault: " + sweep.false_alarm + "\n");
  std::vector<Row> caught;
  std::vector<Row> survivors;
  std::vector<Row> noticed;
  for (const runner::TriedFault& tried : sweep.caught) {
    if (verbose) caught.push_back({tried.fault.name(), finder_of(tried)});
  }
  survivors.reserve(sweep.survivors.size());
  for (const runner::TriedFault& tried : sweep.survivors) {
    survivors.push_back({tried.fault.name(), std::string(tried.fault.kind.summary)});
  }
  for (const runner::TriedFault& tried : sweep.unobservable) {
    if (!tried.found_by.empty()) noticed.push_back({tried.fault.name(), finder_of(tried)});
  }
  print_section("Caught:", caught);
  print_section("Survivors:", survivors);
  print_section("Unobservable:", unobservable_rows(sweep));
  print_section("Of those, noticed all the same:", noticed);
  print("\n");
}

/// Rounded down, so that only a whole catch reads 100%.
std::string share_of(const runner::Sweep& sweep) {
  if (sweep.tried() == 0) return "-";
  const std::size_t permille = 1000 * sweep.caught.size() / sweep.tried();
  return fmt::format("{}.{}%", permille / 10, permille % 10);
}

Row summary_row(const spec::Codec& codec, const runner::Sweep& sweep) {
  const auto warned = std::ranges::count(sweep.caught, true, &runner::TriedFault::only_warned);
  return {codec.drive().id,
          std::string(to_word(codec.dialect().framing)),
          sweep.false_alarm.empty() ? "pass" : "FAIL",
          std::to_string(sweep.tried()),
          std::to_string(sweep.caught.size()) +
              (warned == 0 ? "" : fmt::format(" ({} by a warning)", warned)),
          share_of(sweep),
          std::to_string(sweep.survivors.size()),
          std::to_string(sweep.unobservable.size()),
          std::to_string(sweep.rare)};
}

class FaultsCommand : public Command {
 public:
  void declare(Options& options) override {
    constexpr std::uint64_t most = std::numeric_limits<std::uint32_t>::max();
    drive_.declare(options, DriveOptions::Drive::optional);
    options.flag("--list", list_, "List the kinds of fault or, with DRIVE, its faults; try none");
    options.flag("--list-quirks", list_quirks_, "List what the simulator can do that is no fault");
    options.add("--quirk NAME", sweep_.quirks, "Give the simulator this quirk beside each fault");
    options.add("--only FAULT", sweep_.only, "Only KIND, KIND:TARGET or :TARGET");
    options.add("--sample N", sweep_.sample, 1, most, "Try N faults for each drive and framing");
    options.add("--seed S", seed_, 0, most, "Which sample to draw (default 1)");
    options.flag("--unobservable", sweep_.try_unobservable,
                 "Try the unobservable faults too; they stay out of the share");
    options.flag("--verbose", verbose_, "Name the case that caught each fault");
  }

  Exit run() override {
    if (seed_ && !sweep_.sample) throw InputError("--seed needs --sample");
    sweep_.seed = seed_.value_or(sweep_.seed);
    if (list_quirks_ || (list_ && drive_.name().empty() && sweep_.only.empty())) {
      print_kinds(list_quirks_ ? sim::quirk_kinds() : sim::fault_kinds());
      return Exit::conforms;
    }
    std::vector<spec::Codec> codecs;
    for (const spec::DrivePtr& drive : drive_.load_all()) append(codecs, drive_.codecs(drive));
    for (const std::string& wanted : sweep_.only) require_match(codecs, wanted);
    if (!list_) return measure(codecs);
    for (const spec::Codec& codec : codecs) {
      std::vector<Row> rows;
      for (const sim::Fault& fault : runner::faults_matching(codec, sweep_.only)) {
        rows.push_back({fault.name(), standing_of(fault)});
      }
      print(drive_and_framing(codec) + "\n" + format_table(rows, false, 2));
    }
    return Exit::conforms;
  }

 private:
  void require_match(const std::vector<spec::Codec>& codecs, const std::string& wanted) const {
    std::vector<std::string> names;
    bool rare = false;
    for (const spec::Codec& codec : codecs) {
      for (const sim::Fault& fault : runner::faults_matching(codec, {&wanted, 1})) {
        if (list_ || !fault.kind.rare) return;
        rare = true;
      }
      for (const sim::Fault& fault : sim::faults_of(codec)) {
        names.push_back(wanted.starts_with(':')                 ? ":" + fault.target
                        : wanted.find(':') == std::string::npos ? std::string(fault.kind.name)
                                                                : fault.name());
      }
    }
    if (rare) throw InputError(quote(wanted) + " is a rare fault: try 'drivecheck fuzz --fault'");
    throw InputError("no fault matches " + quote(wanted) + suggestion(wanted, names));
  }

  Exit measure(const std::vector<spec::Codec>& codecs) {
    std::vector<Row> summary{{"Drive", "Framing", "No fault", "Tried", "Caught", "Share",
                              "Survivors", "Unobservable", "Rare"}};
    std::vector<std::string> short_of;
    for (const spec::Codec& codec : codecs) {
      const std::string title = drive_and_framing(codec);
      ProgressLine progress;
      runner::SweepOptions options = sweep_;
      options.on_fault = [&](const sim::Fault& next, std::size_t done, std::size_t total) {
        progress.show(title, next.name(), done, total);
      };
      const runner::Sweep sweep =
          runner::sweep_faults(runner::plan_for(codec, drive_.own_unit(codec.drive())), options);
      progress.clear();
      print_sweep(title, sweep, verbose_);
      summary.push_back(summary_row(codec, sweep));
      if (!sweep.suffices()) short_of.push_back(title);
    }
    print(format_table(summary, true) + "\n");
    if (sweep_.sample) {
      print(
          fmt::format("A sample of up to {} a row, with seed {}.\n", *sweep_.sample, sweep_.seed));
    }
    print(
        "The share leaves out unobservable faults, which '--list' names for a DRIVE, and rare\n"
        "ones, which need a certain value or sequence and are left to 'drivecheck fuzz'.\n");
    if (short_of.empty()) return Exit::conforms;
    print(fmt::format("Under {}%, or failing with no fault: {}\n", runner::required_percent,
                      join(short_of, ", ")));
    return Exit::does_not_conform;
  }

  DriveOptions drive_;
  runner::SweepOptions sweep_;
  std::optional<std::uint64_t> seed_;
  bool list_ = false;
  bool list_quirks_ = false;
  bool verbose_ = false;
};

const Registration<FaultsCommand> faults_command({
    .name = "faults",
    .group = "Testing",
    .summary = "Plant firmware bugs in the simulator, and count those that the suites catch",
    .examples = "drivecheck faults --list\n"
                "drivecheck faults my-drive.xml\n"
                "drivecheck faults --sample 20 --seed 7\n"
                "drivecheck faults iss-r --only high-word-lost --verbose",
});

}  // namespace
}  // namespace drivecheck::cli
