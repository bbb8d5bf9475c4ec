#include "cli/capture_options.hpp"

#include <algorithm>

#include "codecs/support/text.hpp"
#include "conformance/capture/examiner.hpp"
#include "conformance/results/verdicts.hpp"
#include "conformance/runner/runner.hpp"

namespace drivecheck::cli {

void CaptureOptions::declare(Options& options, std::string usage, std::string help) {
  options.add(std::move(usage), path_, std::move(help));
  options.add("--format NAME", format_,
              "The capture's format: " + join(spec::all_words<capture::Format>(), ", ") +
                  " (default: told from its start)");
  options.add("--gateway [ADDRESS][:PORT]", gateway_,
              "Read only this server's connections in a pcap");
}

bool CaptureOptions::given() const {
  if (!path_ && (format_ || gateway_))
    throw InputError("--format and --gateway apply to a capture file only");
  return path_.has_value();
}

capture::ReadOptions CaptureOptions::read_options(const DriveOptions& drive) const {
  capture::ReadOptions options{.drive = drive.load(), .framing_is_given = drive.has_framing()};
  options.dialect = drive.dialect(*options.drive);
  if (gateway_) options.gateway = capture::parse_endpoint_filter(*gateway_);
  if (format_) options.format = choice_of<capture::Format>("--format", *format_);
  return options;
}

results::Run CaptureOptions::check(const DriveOptions& drive, const std::vector<std::string>& only,
                                   capture::Company company) const {
  if (drive.name().empty()) {
    throw InputError("--capture needs a DRIVE; 'drivecheck drives' lists the built-in ones");
  }
  const capture::ReadOptions options = read_options(drive);
  const Unit unit = drive.own_unit(*options.drive);
  results::Run run = runner::describe_run(*options.drive);
  run.statements.clear();  // Only the suites test them.
  run.started = results::utc_now();
  run.only = only;
  capture::Input input(*path_);
  capture::examine(input, options, unit, run, company);
  std::erase_if(run.cases, [&](const results::Case& one) {
    return !only.empty() && std::ranges::none_of(only, [&](const std::string& prefix) {
      return lower(one.id).starts_with(lower(prefix));
    });
  });

  std::vector<std::string> words = drive.arguments(*options.drive);
  words.insert(words.end(), {"--capture", *path_});
  if (format_) words.insert(words.end(), {"--format", *format_});
  if (gateway_) words.insert(words.end(), {"--gateway", *gateway_});
  if (company == capture::Company::alone) words.insert(words.end(), {"--bench", "alone"});
  run.command = "drivecheck check " + join(words, " ", results::shell_word);
  return run;
}

}  // namespace drivecheck::cli
