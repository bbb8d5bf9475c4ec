#include "cli/link_options.hpp"

#include "codecs/support/lists.hpp"
#include "codecs/support/text.hpp"
#include "conformance/link/firmware.hpp"
#include "conformance/link/in_process.hpp"
#include "conformance/link/signals.hpp"

namespace drivecheck::cli {
namespace {

spec::Parity parity_of(const std::string& text) {
  for (const std::string& word : spec::all_words<spec::Parity>()) {
    if (lower(text) == word.substr(0, 1)) return choice_of<spec::Parity>("--parity", word);
  }
  return choice_of<spec::Parity>("--parity", text);
}

std::unique_ptr<runner::Session> on_simulator(const spec::Codec& codec,
                                              const link::LineSettings& line,
                                              const std::vector<std::string>& faults,
                                              runner::SessionOptions options) {
  auto simulator = std::make_unique<link::InProcessLink>(
      codec.shared_drive(),
      sim::Config{
          .dialect = codec.dialect(), .unit = options.unit, .baud = line.baud, .faults = faults});
  simulator->configure(line);
  return std::make_unique<runner::Session>(codec, std::move(simulator), std::move(options));
}

}  // namespace

void LinkOptions::declare(Options& options, Port port, Sends sends) {
  options.add("--port PORT", port_,
              "A serial device, tcp://HOST:PORT (RTU over TCP), modbus-tcp://HOST[:PORT], "
              "rfc2217://HOST:PORT, slcan:DEVICE, socketcan:INTERFACE or firmware:LIBRARY");
  if (port == Port::required) options.require();
  options.add("--baud N", baud_, 50, 20'000'000, "Any baud rate; the spec's by default");
  options.add("--parity P", parity_, "none, even or odd; the spec's by default");
  options.add("--stop-bits N", stop_bits_, 1, 2, "1 or 2; the spec's by default");
  options.add("--can-bitrate N", can_bitrate_, 1000, 1'000'000, "Bits a second on CAN");
  options.add("--direction WHO", direction_,
              "Who switches the RS-485 transceiver: adapter (default), kernel, rts or rts-low");
  options.add("--timeout MS", timeout_, 1, 600'000, "How long to wait for a reply");
  options.add("--gap MS", gap_, 0, 600'000,
              "Silence before each request, in place of the manual's");
  if (sends == Sends::reads) return;
  options.add(
      "--allow CLASS,...", allow_,
      "What may be sent besides reads: write, motion, power, persist, comms, broadcast, all");
  if (port == Port::optional) {
    options.add("--fault NAME", faults_,
                "Give the simulator a firmware bug; see 'drivecheck faults'");
    options.add("--quirk NAME", quirks_,
                "Give the simulator a habit that its manual permits; see 'drivecheck faults "
                "--list-quirks'");
  }
}

bool LinkOptions::has_machine() const {
  return port_ && !port_->starts_with(link::firmware_prefix);
}

results::Target LinkOptions::target() const {
  if (!live()) return results::Target::simulator;
  return has_machine() ? results::Target::hardware : results::Target::firmware;
}

spec::Classes LinkOptions::allowed() const {
  if (allow_.empty() && !has_machine()) return spec::all_classes;
  return runner::parse_classes(join(allow_, ","));
}

void LinkOptions::declare_bench(Options& options) {
  options.add("--bench ITEM,...", bench_,
              "What the bench has: " + join(spec::all_words<policy::Provision>(), ", "));
}

policy::Bench LinkOptions::bench(bool dry_run) const {
  const bool as_on_port = dry_run ? rehearses_port() : has_machine();
  return bench_.empty() && !as_on_port ? policy::full_bench() : policy::parse_bench(bench_);
}

link::LineSettings LinkOptions::line(const spec::Drive& drive) const {
  link::LineSettings line = link::default_line(drive);
  if (baud_) line.baud = static_cast<std::uint32_t>(*baud_);
  if (parity_) line.parity = parity_of(*parity_);
  if (stop_bits_) line.stop_bits = static_cast<unsigned>(*stop_bits_);
  if (can_bitrate_) line.can_bitrate = static_cast<std::uint32_t>(*can_bitrate_);
  return line;
}

std::vector<std::string> LinkOptions::arguments() const {
  std::vector<std::string> words;
  const auto text = [&](const char* option, const std::optional<std::string>& value) {
    if (value) words.insert(words.end(), {option, *value});
  };
  const auto number = [&](const char* option, const std::optional<std::uint64_t>& value) {
    if (value) text(option, std::to_string(*value));
  };
  text("--port", port_);
  number("--baud", baud_);
  text("--parity", parity_);
  number("--stop-bits", stop_bits_);
  number("--can-bitrate", can_bitrate_);
  text("--direction", direction_);
  number("--timeout", timeout_);
  number("--gap", gap_);
  if (!allow_.empty()) text("--allow", join(allow_, ","));
  for (const std::string& fault : faults_) text("--fault", fault);
  for (const std::string& quirk : quirks_) text("--quirk", quirk);
  if (!bench_.empty()) text("--bench", join(bench_, ","));
  return words;
}

runner::SessionOptions LinkOptions::session_options(Unit unit, runner::SessionOptions extra) const {
  extra.unit = unit;
  if (!allow_.empty() || extra.allowed.empty()) extra.allowed = allowed();
  if (timeout_) extra.timeout = std::chrono::milliseconds(*timeout_);
  if (gap_) extra.gap = std::chrono::milliseconds(*gap_);
  extra.bench = bench(extra.rehearsal);
  extra.port.clear();
  return extra;
}

std::unique_ptr<runner::Session> LinkOptions::open(const spec::Codec& codec, Unit unit,
                                                   runner::SessionOptions extra) const {
  if (!live()) {
    auto session = rehearse(codec, unit, std::move(extra));
    link::catch_signals();
    return session;
  }
  if (!faults_.empty() || !quirks_.empty()) {
    throw InputError(std::string(faults_.empty() ? "--quirk" : "--fault") +
                     " is for the simulator; with --port, give it to 'drivecheck sim'");
  }
  runner::SessionOptions options = session_options(unit, std::move(extra));
  // Hosted firmware ends with the run, so it needs no journal on disk.
  if (has_machine()) options.port = *port_;
  link::LineSettings settings = line(codec.drive());
  settings.can_extended = codec.dialect().can_extended;
  // On CAN the baud rate is that of the adapter's serial side, not the drive's.
  if (link::in_packets(codec.format()) && !baud_) settings.baud = 115200;
  const auto direction =
      choice_of<link::DirectionControl>("--direction", direction_.value_or("adapter"));
  auto opened = link::open(*port_, codec, settings, direction);
  link::catch_signals();
  return std::make_unique<runner::Session>(codec, std::move(opened), std::move(options));
}

std::unique_ptr<runner::Session> LinkOptions::rehearse(const spec::Codec& codec, Unit unit,
                                                       runner::SessionOptions extra) const {
  link::LineSettings settings = line(codec.drive());
  settings.can_extended = codec.dialect().can_extended;
  std::vector<std::string> planted = quirks_;
  append(planted, faults_);
  return on_simulator(codec, settings, planted, session_options(unit, std::move(extra)));
}

}  // namespace drivecheck::cli
