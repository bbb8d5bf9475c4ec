#include <fmt/format.h>

#include <filesystem>
#include <limits>

#include "cli/check_terminal.hpp"
#include "cli/drive_options.hpp"
#include "cli/fuzz_run.hpp"
#include "cli/output_options.hpp"
#include "codecs/support/file.hpp"
#include "codecs/support/text.hpp"
#include "conformance/session/restore_plan.hpp"
#include "fuzz/drive/campaign.hpp"

namespace drivecheck::cli {
namespace {

constexpr std::uint64_t most_fuzz_cases = 1'000'000'000;
constexpr std::uint64_t usual_write_limit = 1000;

class FuzzCommand : public Command {
 public:
  void declare(Options& options) override {
    drive_.declare(options);
    link_.declare(options);
    link_.declare_bench(options);
    options.add("--seed N", seed_, 0, std::numeric_limits<std::uint64_t>::max(),
                "One seed gives one run (default: 1)");
    options.add("--cases N", cases_, 1, most_fuzz_cases,
                "How many sequences to send (default: 1000 on a port, 10000 on the simulator)");
    options.add("--seconds N", seconds_, 1, most_fuzz_cases,
                "Stop after this long, or after --cases if that is given and comes first");
    options.add("--write-limit N", write_limit_, 1, most_fuzz_cases,
                "Leave a register alone after this many writes (default: 1000 on a port if the "
                "drive has no save command, and so may keep every write in flash)");
    options.flag("--dry-run", dry_run_, "List the frames and their classes; open no port");
    output_.declare(options);
  }

  Exit run() override {
    const spec::DrivePtr drive = drive_.load();
    const spec::Codec codec = drive_.codec(drive);
    const Unit unit = drive_.own_unit(*drive);
    drive_fuzz::FuzzOptions options{.seed = seed_.value_or(1),
                                    .cases = cases_.value_or(seconds_              ? most_fuzz_cases
                                                             : link_.has_machine() ? 1000
                                                                                   : 10'000)};
    results::Run run = new_fuzz_run(*drive, link_, command_for(*drive, options));
    drive_fuzz::Wear wear(write_limit(codec, unit));
    runner::SessionOptions extra = fuzz_session_options(dry_run_);
    extra.on_send = [&wear, list = extra.on_send](ByteView bytes, const runner::Hazard& hazard) {
      wear.note(hazard);
      if (list) list(bytes, hazard);
    };
    using Clock = std::chrono::steady_clock;
    const Clock::time_point start = Clock::now();
    const auto spent = [start] {
      return std::chrono::duration_cast<Duration>(Clock::now() - start);
    };
    const Duration allowed = std::chrono::seconds(seconds_.value_or(0));
    if (seconds_) options.time_is_up = [&] { return spent() >= allowed; };
    if (dry_run_) {
      extra.rehearsal = link_.rehearses_port();
      drive_fuzz::fuzz(*link_.rehearse(codec, unit, extra), wear, options, run);
      print("Dry run, against the simulator; nothing was sent to a port.\n");
      return run.aborted.empty() ? Exit::conforms : throw LinkError(run.aborted);
    }

    output_.prepare();
    ProgressLine progress;
    const auto session = link_.open(codec, unit, extra);
    const Duration each =
        link_.has_machine() ? time_of_a_case(codec, unit, options.seed) : Duration(100);
    const auto cases = static_cast<std::int64_t>(options.cases);
    if (link_.has_machine()) {
      print_error(
          fmt::format("This run should take about {}.\n",
                      rough_time(seconds_ ? std::min(allowed, each * cases) : each * cases)));
    }
    std::uint64_t last = 0;
    options.on_case = [&](std::uint64_t done, std::size_t findings) {
      last = done;
      if (!link_.has_machine() && done % 100 != 0) return;
      const Duration left =
          time_to_go(spent(), each * static_cast<std::int64_t>(done), each * cases);
      progress.show(
          run.drive,
          fmt::format("{} left, findings: {}",
                      rough_time(seconds_ ? std::min(left, allowed - spent()) : left), findings),
          done - 1, seconds_ && !cases_ ? done : options.cases);
    };
    options.save = [&](const drive_fuzz::ReplayFile& finding) { return save(*drive, finding); };
    drive_fuzz::fuzz(*session, wear, options, run);
    progress.clear();
    if (!run.aborted.empty() && run.cases.empty()) return output_.publish_unstarted(std::move(run));
    if (seconds_) {
      // The same cases again, however fast the next machine is.
      options.cases = std::max<std::uint64_t>(last, 1);
      const std::string command = command_for(*drive, options);
      for (results::Case& one : run.cases) one.rerun = replace_all(one.rerun, run.command, command);
      run.command = command;
    }
    return output_.publish({std::move(run)});
  }

 private:
  /// By the simulator's clock, at the same baud rate.
  [[nodiscard]] Duration time_of_a_case(const spec::Codec& codec, Unit unit,
                                        std::uint64_t seed) const {
    constexpr std::int64_t sample = 100;
    const auto session = link_.rehearse(codec, unit, {.record = false, .rehearsal = true});
    results::Run run;
    drive_fuzz::fuzz(*session, drive_fuzz::Wear(), {.seed = seed, .cases = sample}, run);
    return session->now() / sample;
  }

  [[nodiscard]] std::optional<std::uint64_t> write_limit(const spec::Codec& codec,
                                                         Unit unit) const {
    const auto typical = [](const spec::Register& reg) { return reg.typical(); };
    if (write_limit_ || !link_.has_machine() ||
        runner::request_for(codec, unit, spec::Effect::save, typical)) {
      return write_limit_;
    }
    return usual_write_limit;
  }

  [[nodiscard]] std::string command_for(const spec::Drive& drive,
                                        const drive_fuzz::FuzzOptions& options) const {
    std::vector<std::string> words = drive_.arguments(drive);
    words.insert(words.begin(), "fuzz");
    words.insert(words.end(), {"--seed", std::to_string(options.seed), "--cases",
                               std::to_string(options.cases)});
    if (write_limit_) words.insert(words.end(), {"--write-limit", std::to_string(*write_limit_)});
    return command_line(words, link_);
  }

  /// Gives the command that replays the file.
  [[nodiscard]] std::string save(const spec::Drive& drive,
                                 const drive_fuzz::ReplayFile& finding) const {
    const std::string name = replace_all(finding.id.substr(finding.id.find('/') + 1), "/", ".");
    const std::string path =
        std::filesystem::path(output_.folder()) / drive.id / "findings" / (name + ".replay");
    write_file(path, to_text(finding));
    std::vector<std::string> words{"replay", path};
    if (finding.own_spec) words.insert(words.end(), {"--spec", drive_.arguments(drive).front()});
    return command_line(words, link_);
  }

  DriveOptions drive_;
  LinkOptions link_;
  OutputOptions output_;
  std::optional<std::uint64_t> seed_;
  std::optional<std::uint64_t> cases_;
  std::optional<std::uint64_t> seconds_;
  std::optional<std::uint64_t> write_limit_;
  bool dry_run_ = false;
};

const Registration<FuzzCommand> fuzz_command({
    .name = "fuzz",
    .group = "Testing",
    .summary = "Send seeded valid and malformed sequences, and shrink what goes wrong",
    .examples = "drivecheck fuzz iss-r --port /dev/ttyUSB0\n"
                "drivecheck fuzz iss-r --port /dev/ttyUSB0 --allow write --seed 7 --cases 5000\n"
                "drivecheck fuzz bus-stepper --fault rewrite-lost",
});

}  // namespace
}  // namespace drivecheck::cli
