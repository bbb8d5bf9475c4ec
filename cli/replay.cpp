#include <algorithm>
#include <tuple>

#include "cli/fuzz_run.hpp"
#include "cli/output_options.hpp"
#include "codecs/spec/load.hpp"
#include "codecs/support/lists.hpp"
#include "fuzz/drive/campaign.hpp"

namespace drivecheck::cli {
namespace {

using drive_fuzz::ReplayFile;

class ReplayCommand : public Command {
 public:
  void declare(Options& options) override {
    options.add("FILE...", paths_, "Findings that 'drivecheck fuzz' saved, all for one drive");
    options.add("--spec PATH", spec_, "The drive's spec, if it is not a built-in one");
    options.add("--unit N", unit_, 0, 255, "The drive's address, if it is not the file's");
    link_.declare(options);
    link_.declare_bench(options);
    options.flag("--dry-run", dry_run_, "List the frames and their classes; open no port");
    output_.declare(options);
  }

  Exit run() override {
    const std::vector<ReplayFile> files = read_files();
    const spec::Codec codec = codec_for(files.front());
    const Unit unit = unit_ ? Unit{static_cast<std::uint8_t>(*unit_)} : files.front().unit;
    const spec::Line& line = codec.drive().line;
    if (line.is_broadcast(unit) || !line.units.contains(to_byte(unit))) {
      throw InputError("unit " + std::to_string(to_byte(unit)) + " is not an address that " +
                       codec.drive().id + " can have; give the drive's own with --unit");
    }
    results::Run run = new_fuzz_run(codec.drive(), link_, command_for(paths_));
    runner::SessionOptions extra = fuzz_session_options(dry_run_);
    extra.rehearsal = dry_run_ && link_.rehearses_port();
    if (!dry_run_) output_.prepare();
    const auto session =
        dry_run_ ? link_.rehearse(codec, unit, extra) : link_.open(codec, unit, extra);
    drive_fuzz::replay(*session, files, run);
    for (std::size_t at = 0; at < run.cases.size(); ++at) {
      results::Case& record = run.cases[at];
      record.rerun = command_for({paths_[at]});
      for (const std::string& needed : record.needs) record.rerun += " --allow " + needed;
      if (dry_run_ && record.verdict == results::Verdict::skipped) {
        print(paths_[at] + " is not sent: " + record.reason + "\n");
      }
    }
    if (!dry_run_) return output_.publish({std::move(run)});
    print("Dry run, against the simulator; nothing was sent to a port.\n");
    return run.aborted.empty() ? Exit::conforms : throw LinkError(run.aborted);
  }

 private:
  [[nodiscard]] std::vector<ReplayFile> read_files() const {
    const auto setup = [](const ReplayFile& file) {
      return std::tie(file.drive, file.own_spec, file.readings, file.dialect, file.unit);
    };
    std::vector<ReplayFile> files;
    for (const std::string& path : paths_) {
      files.push_back(drive_fuzz::read_replay_file(path));
      if (setup(files.back()) == setup(files.front())) continue;
      throw InputError({path}, "it is for another drive, framing or unit than " + paths_.front() +
                                   "; replay it by itself");
    }
    return files;
  }

  // The spec sets the safety classes, so only the user may name a file for it.
  [[nodiscard]] spec::Codec codec_for(const ReplayFile& file) const {
    if (!spec_ && (file.own_spec || !contains(spec::built_in_ids(), file.drive))) {
      throw InputError({file.path}, "its spec for " + file.drive +
                                        " is not a built-in one; give it with --spec PATH");
    }
    const spec::DrivePtr named = spec::load_drive(spec_.value_or(file.drive));
    if (named->id != file.drive) {
      throw InputError({file.path}, "it is for " + file.drive + ", not for " + named->id);
    }
    try {
      return {file.readings.empty() ? named : spec::reload(*named, file.readings), file.dialect};
    } catch (const InputError& error) {
      throw InputError({file.path}, error.what());
    }
  }

  [[nodiscard]] std::string command_for(std::vector<std::string> words) const {
    words.insert(words.begin(), "replay");
    if (spec_) words.insert(words.end(), {"--spec", *spec_});
    if (unit_) words.insert(words.end(), {"--unit", std::to_string(*unit_)});
    return command_line(std::move(words), link_);
  }

  std::vector<std::string> paths_;
  std::optional<std::string> spec_;
  std::optional<std::uint64_t> unit_;
  LinkOptions link_;
  OutputOptions output_;
  bool dry_run_ = false;
};

const Registration<ReplayCommand> replay_command({
    .name = "replay",
    .group = "Testing",
    .summary = "Send a sequence that 'fuzz' saved, and judge it again",
    .examples = "drivecheck replay hang.write.replay --port /dev/ttyUSB0 --allow write\n"
                "drivecheck replay findings/*.replay --spec my-drive.xml --port /dev/ttyUSB0",
});

}  // namespace
}  // namespace drivecheck::cli
