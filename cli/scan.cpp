#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>

#include "cli/bench.hpp"
#include "cli/drive_options.hpp"
#include "cli/link_options.hpp"
#include "cli/spec_output.hpp"
#include "codecs/protocols/hazard.hpp"
#include "codecs/support/lists.hpp"
#include "codecs/support/text.hpp"
#include "conformance/survey/draft.hpp"

namespace drivecheck::cli {
namespace {

template <typename Entry>
std::vector<Entry> likeliest_first(std::vector<Entry> list, Entry likeliest) {
  std::erase(list, likeliest);
  list.insert(list.begin(), likeliest);
  return list;
}

spec::Range scan_range(const std::string& text, spec::Range within, std::string_view option) {
  const std::vector<std::string_view> ends = split(text, ".-");
  const auto number = [](std::string_view end) { return spec::parse_int(end).value_or(-1); };
  const spec::Int first = ends.empty() ? -1 : number(ends.front());
  const spec::Int last = ends.empty() ? -1 : number(ends.back());
  if (ends.size() > 2 || !within.contains(first) || !within.contains(last) || first > last) {
    throw InputError(
        fmt::format("{} takes a range within {}, not {}", option, to_string(within), quote(text)));
  }
  return {first, last};
}

/// On a terminal only. Empty text clears the line.
void show_scan_progress(const std::string& text) {
  if (::isatty(STDERR_FILENO) != 0) std::fputs(fmt::format("\x1b[K{}\r", text).c_str(), stderr);
}

/// "0x0000..0x0007, 0x0100"
std::string runs_in(const survey::Findings& findings, spec::Space space) {
  std::vector<spec::Range> runs;
  for (const survey::Readable& one : findings.readable) {
    if (one.space != space) continue;
    if (runs.empty() || runs.back().max + 1 != one.address) runs.push_back({one.address, 0});
    runs.back().max = one.address + one.words - 1;
  }
  std::string text;
  for (const spec::Range& run : runs) {
    text += fmt::format("{}0x{:04X}", text.empty() ? "" : ", ", static_cast<unsigned>(run.min));
    if (run.max != run.min) text += fmt::format("..0x{:04X}", static_cast<unsigned>(run.max));
  }
  if (contains(findings.cut_short, space)) text += "; for more, give --addresses";
  return text.empty() ? "none found" : text;
}

class Scan : public Command {
 public:
  void declare(Options& options) override {
    drive_.declare(options);
    link_.declare(options, LinkOptions::Port::required, LinkOptions::Sends::reads);
    options.add("--units FIRST..LAST", units_,
                "The addresses to try; all of the drive's by default");
    options.flag("--all", all_, "Go on after the first drive, and list every one");
    options.add("--draft SPEC", draft_,
                "With the id modbus: map the readable addresses, and write them as a spec");
    options.add("--addresses FIRST..LAST", addresses_,
                "The addresses for --draft to try (default: those near round numbers)");
  }

  Exit run() override {
    const spec::DrivePtr drive = drive_.load();
    const std::vector<Unit> units = units_of(*drive);
    const survey::Search mapping = mapping_for(*drive);
    const Duration timeout =
        std::min<Duration>(drive->line.timeout, std::chrono::milliseconds(100));
    const auto session =
        link_.open(drive_.codec(drive), units.front(), {.timeout = timeout, .record = false});
    on_bench(*session, [&] {
      search(*session, units);
      if (draft_ && !answered_.empty()) write_draft(*session, mapping);
    });
    if (!answered_.empty()) return Exit::conforms;
    throw LinkError(
        "no drive answered; check the power and the wiring (A and B may be swapped), "
        "and try a longer --timeout");
  }

 private:
  [[nodiscard]] survey::Search mapping_for(const spec::Drive& drive) const {
    if (addresses_ && !draft_) throw InputError("--addresses applies to --draft only");
    if (draft_ && all_) throw InputError("--draft maps one device; give its --unit, not --all");
    if (draft_ && !survey::is_blank(drive))
      throw InputError(drive.id + " has a spec already; --draft goes with the id modbus");
    survey::Search mapping{.on_read = [](spec::Space space, std::uint16_t address) {
      show_scan_progress("Reading " + spec::address_text(space, address));
    }};
    if (!addresses_) return mapping;
    mapping.addresses = scan_range(*addresses_, {0, 0xFFFF}, "--addresses");
    if (mapping.addresses->max - mapping.addresses->min >= spec::Int{survey::most_addresses})
      throw InputError(fmt::format("--addresses takes {} at most", survey::most_addresses));
    return mapping;
  }

  void write_draft(runner::Session& session, const survey::Search& mapping) const {
    using spec::Space;
    const survey::Findings findings = survey::explore(session, mapping);
    show_scan_progress("");
    for (const Space space : {Space::holding, Space::input, Space::coil, Space::discrete})
      print(fmt::format("  {}s: {}\n", noun_of(space), runs_in(findings, space)));
    const survey::Whereabouts where{session.codec().dialect().framing, session.unit(),
                                    session.line()};
    write_spec_file(*draft_,
                    survey::draft_spec(session.drive(), where, findings, id_for_file(*draft_)));
    print(fmt::format("Wrote {} with {} read-only registers and bits.\n", *draft_,
                      findings.readable.size()));
  }

  static bool has_serial_line(const runner::Session& session) {
    return session.traits().configurable && session.codec().heeds(spec::Role::baud);
  }

  [[nodiscard]] std::vector<Unit> units_of(const spec::Drive& drive) const {
    if (drive_.has_unit() && units_) throw InputError("give --unit or --units, not both");
    spec::Range range = drive.line.units;
    if (drive_.has_unit()) range = {to_byte(drive_.unit(drive)), to_byte(drive_.unit(drive))};
    if (units_) range = scan_range(*units_, range, "--units");
    std::vector<Unit> units;
    for (spec::Int number = range.min; number <= range.max; ++number) {
      const Unit unit{static_cast<std::uint8_t>(number)};
      if (!spec::is_any_broadcast(drive, unit)) units.push_back(unit);
    }
    if (units.empty()) throw InputError("a scan does not use broadcast addresses");
    return range.contains(to_byte(drive.line.unit)) ? likeliest_first(units, drive.line.unit)
                                                    : units;
  }

  [[nodiscard]] std::vector<link::LineSettings> lines_of(const runner::Session& session) const {
    const link::LineSettings first = session.line();
    if (!has_serial_line(session)) return {first};
    std::vector<std::uint32_t> bauds = session.drive().line.bauds;
    if (bauds.empty()) bauds = {9600, 19200, 38400, 57600, 115200, 4800, 2400};
    if (link_.has_baud()) bauds.clear();
    std::vector parities{spec::Parity::none, spec::Parity::even, spec::Parity::odd};
    if (link_.has_parity() || session.traits().kind == "pty") parities.clear();

    std::vector<link::LineSettings> lines;
    for (const spec::Parity parity : likeliest_first(parities, first.parity)) {
      for (const std::uint32_t baud : likeliest_first(bauds, first.baud)) {
        lines.push_back({.baud = baud, .parity = parity, .stop_bits = first.stop_bits});
      }
    }
    return lines;
  }

  // A drive has most often had one thing changed, so the likeliest unit goes first on every line.
  void search(runner::Session& session, std::span<const Unit> units) {
    std::vector<link::LineSettings> lines = lines_of(session);
    std::erase_if(lines, [&](const link::LineSettings& line) { return !settable(session, line); });
    for (const std::span<const Unit> round : {units.first(1), units.subspan(1)}) {
      for (const link::LineSettings& line : lines) {
        for (const Unit unit : round) {
          try_place(session, line, unit);
          if (!answered_.empty() && !all_) return;
        }
      }
    }
  }

  static bool settable(runner::Session& session, const link::LineSettings& line) {
    try {
      session.use_line(line);
      return true;
    } catch (const LinkError& error) {
      print_error(std::string("warning: ") + error.what() + "\n");
      return false;
    }
  }

  void try_place(runner::Session& session, const link::LineSettings& line, Unit unit) {
    if (contains(answered_, unit)) return;
    if (line != session.line()) session.use_line(line);
    std::string place = fmt::format("unit {}", to_byte(unit));
    std::string arguments = fmt::format("--unit {}", to_byte(unit));
    if (has_serial_line(session)) {
      place += " at " + line.text();
      arguments += fmt::format(" --baud {} --parity {}", line.baud, to_word(line.parity));
    }
    show_scan_progress("Trying " + place);
    const bool answers = session.ping(unit);
    show_scan_progress("");
    if (!answers) return;
    answered_.push_back(unit);
    print(fmt::format("Found {}: {}\n", place, arguments));
    if (survey::is_blank(session.drive())) {
      session.use_unit(unit);
      for (const spec::IdentityObject& object : survey::read_identification(session))
        print(fmt::format("  {}: {}\n", survey::name_of(object), printable(object.text)));
    }
    std::fflush(stdout);
  }

  DriveOptions drive_;
  LinkOptions link_;
  std::optional<std::string> units_;
  std::optional<std::string> draft_;
  std::optional<std::string> addresses_;
  bool all_ = false;
  std::vector<Unit> answered_;
};

const Registration<Scan> scan_command(
    {.name = "scan",
     .group = "Bench",
     .summary = "Find a drive's unit, baud rate and parity, by reads only",
     .examples = R"(
drivecheck scan iss-r --port /dev/ttyUSB0
drivecheck scan agemotion --port /dev/ttyUSB0 --baud 9600 --units 1..16 --all
drivecheck scan modbus --port /dev/ttyUSB0 --draft my-drive.xml
)"});

}  // namespace
}  // namespace drivecheck::cli
