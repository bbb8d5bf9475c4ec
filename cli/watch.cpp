#include <fmt/format.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <cstring>
#include <fstream>

#include "cli/bench.hpp"
#include "cli/drive_options.hpp"
#include "cli/link_options.hpp"
#include "codecs/support/text.hpp"
#include "conformance/link/signals.hpp"

namespace drivecheck::cli {
namespace {

constexpr std::uint64_t default_interval_ms = 200;
constexpr std::uint64_t longest_interval_ms = 3'600'000;

struct Watched {
  const spec::Register* reg = nullptr;
  runner::Outcome last;
};

/// A spreadsheet runs a cell that begins like a formula, so such text gets an apostrophe.
std::string csv_text(std::string_view raw) {
  std::string text = printable(raw);
  if (text.find_first_of("=+-@") == 0) text.insert(0, "'");
  if (text.find_first_of(",\"") == std::string::npos) return text;
  return '"' + replace_all(text, "\"", "\"\"") + '"';
}

/// A row for each round. Every row is on disk before the next is read.
class CsvLog {
 public:
  CsvLog(std::string path, std::span<const Watched> columns)
      : path_(std::move(path)), file_(path_) {
    std::string row = "time [s]";
    for (const Watched& column : columns) {
      row += "," + csv_text(column.reg->name);
      if (column.reg->scales.empty()) continue;
      row += "," + csv_text(column.reg->name + " [" + column.reg->scales.front().measure + "]");
    }
    put(row);
  }

  void add(double seconds, std::span<const Watched> columns, const spec::Drive& drive,
           const spec::Known& known) {
    std::string row = fmt::format("{:.3f}", seconds);
    for (const auto& [reg, last] : columns) {
      const spec::Int* number = spec::number_in(last.value);
      row += ',';
      if (last.value) {
        row +=
            number != nullptr ? reg->text_of(*number) : csv_text(spec::raw_text(*reg, *last.value));
      }
      if (reg->scales.empty()) continue;
      row += ',';
      if (number == nullptr) continue;
      row += spec::to_string(spec::in_unit(drive, *reg, *number, known).value_or(0));
    }
    put(row);
  }

 private:
  void put(const std::string& row) {
    if (file_ << row << '\n' << std::flush) return;
    throw InputError(Location{path_}, std::string("cannot be written: ") + std::strerror(errno));
  }

  std::string path_;
  std::ofstream file_;
};

class Watch : public Command {
 public:
  void declare(Options& options) override {
    drive_.declare(options);
    options.add("NAME...", names_, "Registers or settings, by name or address");
    link_.declare(options, LinkOptions::Port::required, LinkOptions::Sends::reads);
    options.add("--interval MS", interval_, 0, longest_interval_ms,
                "From one round of reads to the next; 200 by default, 0 for no pause");
    options.add("--count N", count_, 1, 1'000'000'000, "Stop after N rounds, not at Ctrl-C");
    options.add("--csv FILE", csv_, "Also log each round there, raw and in its unit");
  }

  Exit run() override {
    const spec::DrivePtr drive = drive_.load();
    const spec::Codec codec = drive_.codec(drive);
    const Unit unit = drive_.unit(*drive);
    for (const std::string& name : names_) {
      watched_.push_back({&spec::lookup_register(*drive, name)});
      codec.check(codec.read(unit, *watched_.back().reg));
    }
    const auto session = link_.open(codec, unit, {.record = false});
    on_bench(*session, [&] {
      session->connect();
      try {
        follow(*session);
      } catch (const link::Interrupted&) {
        return;  // The usual way to end it.
      }
    });
    return status_;
  }

 private:
  void follow(runner::Session& session) {
    for (const Watched& one : watched_) read_scales(session, *one.reg, known_);
    // Only now, so that a drive that is not there does not cost the last log.
    std::optional<CsvLog> log;
    if (csv_) log.emplace(*csv_, watched_);
    const Duration interval = std::chrono::milliseconds(interval_.value_or(default_interval_ms));
    const Time first = session.now();
    Time due = first;
    for (std::uint64_t round = 0; !count_ || round < *count_; ++round) {
      if (due > session.now()) session.wait(due - session.now());
      const Time start = session.now();
      due = std::max(due + interval, start);
      for (Watched& one : watched_) read(session, one);
      const double seconds = seconds_in(start - first);
      if (log) log->add(seconds, watched_, session.drive(), known_);
      show(seconds, session.drive(), round == 0);
    }
  }

  void read(runner::Session& session, Watched& one) {
    one.last = session.read(*one.reg);
    if (one.last.value) return;
    const bool silent = one.last.exchange.silent();
    status_ = std::max(status_, silent ? Exit::link_failed : Exit::does_not_conform);
  }

  /// A terminal shows the last round in place; anything else gets a line for each round.
  void show(double seconds, const spec::Drive& drive, bool first) const {
    std::vector<std::string> parts{fmt::format("{:.3f} s", seconds)};
    for (const auto& [reg, last] : watched_) {
      parts.push_back(printable(
          reg->name + (last.value ? " = " + spec::describe(drive, *reg, *last.value, known_)
                                  : ": " + last.problem)));
    }
    if (::isatty(STDOUT_FILENO) == 0) {
      print(join(parts, "  ") + "\n");
    } else {
      // Up over the last round, and with no wrapping, which would spoil that count.
      const std::string up = first ? "" : fmt::format("\x1b[{}A", parts.size());
      std::fputs((up + "\x1b[?7l" + join(parts, "\x1b[K\n") + "\x1b[K\n\x1b[?7h").c_str(), stdout);
    }
    std::fflush(stdout);
  }

  DriveOptions drive_;
  LinkOptions link_;
  std::vector<std::string> names_;
  std::optional<std::uint64_t> interval_;
  std::optional<std::uint64_t> count_;
  std::optional<std::string> csv_;
  std::vector<Watched> watched_;
  spec::Known known_;
  Exit status_ = Exit::conforms;
};

const Registration<Watch> watch_command({.name = "watch",
                                         .group = "Bench",
                                         .summary = "Show live values with their units; only reads",
                                         .examples = R"(
drivecheck watch iss-r Position Speed Status --port /dev/ttyUSB0
drivecheck watch iss-r Position --port /dev/ttyUSB0 --interval 0 --csv move.csv
)"});

}  // namespace
}  // namespace drivecheck::cli
