#include <malloc.h>

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "cli/capture_options.hpp"
#include "cli/check_any.hpp"
#include "cli/check_job.hpp"
#include "cli/check_rehearsal.hpp"
#include "cli/check_terminal.hpp"
#include "cli/link_options.hpp"
#include "cli/output_options.hpp"
#include "codecs/support/text.hpp"
#include "conformance/survey/survey.hpp"

namespace drivecheck::cli {
namespace {

class CheckCommand : public Command {
 public:
  void declare(Options& options) override {
    drive_.declare(options, DriveOptions::Drive::optional);
    link_.declare(options);
    link_.declare_bench(options);
    options.add("--only ID_PREFIX", only_,
                "Run the case with this id, or those that start with it");
    options.add("--skip ID_PREFIX", skip_, "Leave out the live cases that start with this");
    options.add(
        "--repeat N", repeat_, 1, 1'000'000,
        "Run the live cases N times, and report how often each failed and how its figures spread");
    options.flag("--dry-run", dry_run_, "List the frames and their classes; open no port");
    capture_.declare(options, "--capture FILE", "Judge recorded traffic instead; nothing is sent");
    output_.declare(options);
  }

  Exit run() override {
    if (capture_.given()) return check_capture();
    if (link_.live() && drive_.name().empty()) {
      throw InputError("--port needs a DRIVE; 'drivecheck drives' lists the built-in ones");
    }
    runner::RunOptions options{.bench = link_.bench(dry_run_)};
    std::vector<CheckJob> jobs;
    for (const spec::DrivePtr& drive :
         link_.live() ? std::vector{drive_.load()} : drive_.load_all()) {
      jobs.push_back(survey::is_blank(*drive)
                         ? plan_any_device(drive_, link_, drive, link_.live() && !dry_run_)
                         : plan_job(drive_, drive, !link_.live()));
    }
    options.selection = select_cases(jobs, only_, skip_);
    for (CheckJob& job : jobs) narrow(job, options.selection, link_.live());
    std::erase_if(jobs,
                  [](const CheckJob& job) { return job.printed.empty() && job.plans.empty(); });

    if (dry_run_) {
      for (const CheckJob& job : jobs) {
        options.open_questions = open_questions(*job.drive);
        list_frames(job, link_, options);
      }
      return Exit::conforms;
    }
    output_.prepare();
    std::vector<results::Run> runs;
    for (CheckJob& job : jobs) {
      const std::size_t printed = job.printed.size();
      runs.push_back(carry_out(job, options));
      if (link_.live() && !runs.back().aborted.empty() && runs.back().cases.size() == printed) {
        return output_.publish_unstarted(std::move(runs.back()));
      }
      job = {};
    }
#ifdef __GLIBC__
    // A report is built in large blocks. They cannot reuse the heap that the plans have left, and
    // should go back to the system when they are freed.
    ::malloc_trim(0);
    ::mallopt(M_MMAP_THRESHOLD, 1 << 20);
#endif
    return output_.publish(std::move(runs));
  }

 private:
  Exit check_capture() {
    const bool alone = link_.arguments() == std::vector<std::string>{"--bench", "alone"};
    if ((!alone && !link_.arguments().empty()) || dry_run_ || repeat_) {
      throw InputError(
          "--capture sends nothing, so it takes no option about a port, a bench or a dry run, "
          "except --bench alone");
    }
    output_.prepare();
    return output_.publish({capture_.check(
        drive_, only_, alone ? capture::Company::alone : capture::Company::unknown)});
  }

  [[nodiscard]] std::set<std::string> open_questions(const spec::Drive& drive) const {
    std::set<std::string> ids;
    for (const spec::Question& question : drive.questions) {
      if (!drive_.assumptions().contains(question.id)) ids.insert(question.id);
    }
    return ids;
  }

  /// A case that is run alone settles no question, so the command assumes what this run found.
  [[nodiscard]] std::string command_for(const spec::Drive& drive, const results::Run& run) const {
    std::vector<std::string> words = drive_.arguments(drive);
    for (std::size_t i = 0; i < drive.questions.size(); ++i) {
      const spec::Question& question = drive.questions[i];
      const std::string& used = run.questions.at(i).used;
      const bool pinned = drive_.assumptions().contains(question.id);
      if (pinned ? used == question.default_reading : used != question.reading) {
        words.insert(words.end(), {"--assume", question.id + "=" + used});
      }
    }
    append(words, link_.arguments());
    return "drivecheck check " + join(words, " ", results::shell_word);
  }

  [[nodiscard]] results::Run carry_out(CheckJob& job, runner::RunOptions options) const {
    results::Run run = runner::describe_run(*job.drive);
    run.started = results::utc_now();
    run.only = only_;
    run.target = !link_.live() && job.plans.empty() ? results::Target::manual : link_.target();
    run.cases = std::move(job.printed);
    run.identity = job.identity;

    ProgressLine progress;
    options.open_questions = open_questions(*job.drive);
    options.rounds = static_cast<unsigned>(repeat_.value_or(1));
    std::optional<Estimate> estimate;
    options.on_case = [&](const suites::Case& next, std::size_t done, std::size_t total) {
      progress.show(run.drive, (estimate ? estimate->time_left(next.id) + ", " : "") + next.id,
                    done, total);
    };
    options.power_cycle = [&] {
      progress.clear();
      return ask_for_power_cycle();
    };
    for (const suites::Plan& plan : job.plans) {
      try {
        if (!job.failure.empty()) throw LinkError(job.failure);
        if (!run.aborted.empty()) continue;
        const auto session = link_.open(plan.codec, plan.unit);
        if (link_.has_machine()) print_error(estimate.emplace(plan, link_, options).text());
        runner::check(*session, plan, options, run);
      } catch (const LinkError& error) {
        run.aborted = error.what();
        print_error("drivecheck: " + run.aborted + "\n");
      }
    }
    run.command = command_for(*job.drive, run);
    return run;
  }

  DriveOptions drive_;
  LinkOptions link_;
  CaptureOptions capture_;
  OutputOptions output_;
  std::vector<std::string> only_;
  std::vector<std::string> skip_;
  std::optional<std::uint64_t> repeat_;
  bool dry_run_ = false;
};

const Registration<CheckCommand> check_command({
    .name = "check",
    .group = "Testing",
    .summary = "Test a drive, or the simulator, against its manual",
    .examples = "drivecheck check\n"
                "drivecheck check modbus --port /dev/ttyUSB0 --baud 19200 --unit 3\n"
                "drivecheck check iss-r --port /dev/ttyUSB0\n"
                "drivecheck check iss-r --port /dev/ttyUSB0 --allow write,motion --dry-run\n"
                "drivecheck check iss-r --capture gateway.pcapng\n"
                "drivecheck check my-drive.xml --only registers/ --out report",
});

}  // namespace
}  // namespace drivecheck::cli
