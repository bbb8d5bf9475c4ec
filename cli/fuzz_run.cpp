#include "cli/fuzz_run.hpp"

#include <fmt/format.h>

#include "conformance/results/verdicts.hpp"
#include "conformance/runner/runner.hpp"

namespace drivecheck::cli {

std::string command_line(std::vector<std::string> words, const LinkOptions& link) {
  append(words, link.arguments());
  return "drivecheck " + join(words, " ", results::shell_word);
}

results::Run new_fuzz_run(const spec::Drive& drive, const LinkOptions& link, std::string command) {
  results::Run run = runner::describe_run(drive);
  run.statements.clear();  // Only the suites test them.
  run.started = results::utc_now();
  run.command = std::move(command);
  run.target = link.target();
  return run;
}

runner::SessionOptions fuzz_session_options(bool list) {
  runner::SessionOptions options{.record = false};
  if (!list) return options;
  options.on_send = [](ByteView bytes, const runner::Hazard& hazard) {
    print(fmt::format("{:<13} {}\n", runner::classes_text(hazard.classes), to_hex(bytes)));
  };
  return options;
}

}  // namespace drivecheck::cli
