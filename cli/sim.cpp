#include <fmt/format.h>

#include <csignal>
#include <cstdio>

#include "cli/drive_options.hpp"
#include "conformance/link/server.hpp"
#include "conformance/link/signals.hpp"

namespace drivecheck::cli {
namespace {

class Sim : public Command {
 public:
  void declare(Options& options) override {
    drive_.declare(options);
    options.add("--pty LINK_PATH", pty_, "Serve on a pseudo-terminal, and make this link to it");
    options.add(
        "--listen HOST:PORT", listen_,
        "Serve RTU over TCP, or Modbus TCP as modbus-tcp://HOST:PORT; port 0 picks a free one");
    options.add("--baud N", baud_, 50, 20'000'000, "Sets the silence that ends a frame");
    options.add("--fault NAME", faults_, "Give it a firmware bug; see 'drivecheck faults'");
    options.add("--quirk NAME", quirks_,
                "Give it a habit that its manual permits; see 'drivecheck faults --list-quirks'");
    options.flag("--verbose", verbose_, "Print all traffic");
  }

  Exit run() override {
    if (pty_.has_value() == listen_.has_value() || pty_ == "") {
      throw InputError("give either --pty LINK_PATH or --listen HOST:PORT");
    }
    const spec::DrivePtr drive = drive_.load();
    const Unit unit = drive_.unit(*drive);
    if (drive->line.is_broadcast(unit)) throw InputError("a drive cannot have a broadcast address");
    const spec::Codec codec = drive_.codec(drive);
    const spec::Dialect& dialect = codec.dialect();
    faults_.insert(faults_.begin(), quirks_.begin(), quirks_.end());
    sim::Simulator simulator(drive,
                             {.dialect = dialect,
                              .unit = unit,
                              .baud = static_cast<std::uint32_t>(baud_.value_or(drive->line.baud)),
                              .faults = faults_,
                              .character_timing = false});
    link::Serving serving{.codec = codec, .on_ready = [&](const std::string& port) {
                            say(fmt::format("Simulating {} as unit {} ({}) on {}\n", drive->id,
                                            to_byte(unit), to_word(dialect.framing), port));
                          }};
    if (verbose_) {
      serving.on_traffic = [](Time time, bool from_drive, ByteView bytes) {
        say(fmt::format("{:10.3f} {} {}\n", seconds_in(time), from_drive ? "<-" : "->",
                        to_hex(bytes)));
      };
    }
    link::catch_signals();
    std::signal(SIGTSTP, SIG_DFL);  // There is no motor to stop, so Ctrl-Z may suspend it.
    if (pty_) {
      link::serve_pty(simulator, *pty_, serving);
    } else {
      link::serve_tcp(simulator, *listen_, serving);
    }
    return Exit::conforms;
  }

 private:
  static void say(const std::string& line) {
    print(line);
    std::fflush(stdout);
  }

  DriveOptions drive_;
  std::optional<std::string> pty_;
  std::optional<std::string> listen_;
  std::optional<std::uint64_t> baud_;
  std::vector<std::string> faults_;
  std::vector<std::string> quirks_;
  bool verbose_ = false;
};

const Registration<Sim> sim_command(
    {.name = "sim",
     .group = "Bench",
     .summary = "Serve a simulated drive on a pseudo-terminal or TCP",
     .examples = R"(
drivecheck sim iss-r --pty /tmp/drive
drivecheck sim fdk-dual --listen modbus-tcp://127.0.0.1:5020
drivecheck sim shuoke-m4505s --framing can --pty /tmp/slcan
)"});

}  // namespace
}  // namespace drivecheck::cli
