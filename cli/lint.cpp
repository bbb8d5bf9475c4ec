#include "codecs/spec/lint.hpp"

#include <fmt/format.h>

#include "cli/command.hpp"
#include "codecs/support/text.hpp"
#include "conformance/suites/printed.hpp"

namespace drivecheck::cli {
namespace {

class LintCommand : public Command {
 public:
  void declare(Options& options) override {
    options.add("DRIVE...", names_, "Paths of specs, built-in ids, or PATH#ID");
  }

  Exit run() override {
    std::vector<spec::LintPass> passes = spec::spec_passes();
    passes.push_back({"example", suites::lint_printed});
    bool clean = true;
    for (const std::string& name : names_) {
      const auto [file, id] = spec::open_spec(name);
      const std::vector<spec::Finding> findings = spec::lint(file, id, passes);
      for (const spec::Finding& finding : findings) {
        print(fmt::format("{}: error: {}{} [{}]\n",
                          to_string(Location{file.source().path, finding.line}), finding.message,
                          finding.only.empty() ? "" : " (with " + finding.only + ")",
                          finding.pass));
      }
      print(name + ": " + (findings.empty() ? "no problems" : counted(findings.size(), "problem")) +
            "\n");
      clean = clean && findings.empty();
    }
    return clean ? Exit::conforms : Exit::does_not_conform;
  }

 private:
  std::vector<std::string> names_;
};

const Registration<LintCommand> lint_registration({
    .name = "lint",
    .group = "Specs",
    .summary = "Find mistakes in a spec, in every model and under every reading",
    .examples = "drivecheck lint my-drive.xml\n"
                "drivecheck lint specs/*.xml",
});

}  // namespace
}  // namespace drivecheck::cli
