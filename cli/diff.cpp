#include "reports/diff.hpp"

#include "cli/command.hpp"
#include "cli/output_options.hpp"
#include "codecs/support/error.hpp"
#include "codecs/support/file.hpp"
#include "codecs/support/lists.hpp"
#include "codecs/support/text.hpp"
#include "conformance/results/json.hpp"
#include "reports/diff_output.hpp"
#include "reports/folder.hpp"

namespace drivecheck::cli {
namespace {

class DiffCommand : public Command {
 public:
  void declare(Options& options) override {
    options.add("RESULTS...", paths_,
                "Two or more results.json files or output folders, oldest first. The last two "
                "decide the exit status");
    options.add("--format FORMAT", format_, "What to print: text (default), markdown or html");
    options.add("--out DIR", folder_, "Also write diff.html and diff.md there");
    options.flag("--strict", strict_,
                 "Also fail on changed behaviour or figures, lost coverage and runs that are not "
                 "comparable");
  }

  Exit run() override {
    const auto render = renderer();
    if (paths_.size() < 2) throw InputError("diff needs two results or more: OLD NEW");
    std::vector<results::Run> runs =
        mapped(paths_, [&](const std::string& path) { return read_one(path); });
    const reports::Diff diff = reports::compare_runs(runs, paths_, strict_);
    print(render(diff));
    if (folder_) {
      reports::prepare_folder(*folder_);
      write_file(*folder_ + "/diff.md", reports::diff_markdown(diff));
      write_file(*folder_ + "/diff.html", reports::diff_html(diff));
      const std::string where = "Report: " + reports::full_path(*folder_ + "/diff.html") + "\n";
      (render == reports::diff_text ? print : print_error)(where);
    }
    return exit_status(outcome(diff));
  }

 private:
  using Renderer = std::string (*)(const reports::Diff&);

  [[nodiscard]] Renderer renderer() const {
    const std::string format = lower(format_);
    if (format == "text") return reports::diff_text;
    if (format == "markdown" || format == "md") return reports::diff_markdown;
    if (format == "html") return reports::diff_html;
    throw InputError("--format takes text, markdown or html, not " + quote(format_));
  }

  static results::Run read_one(const std::string& path) {
    const std::vector<std::string> files = reports::find_results(path);
    if (files.size() > 1) {
      throw InputError(Location{path}, "holds several drives; name one, such as " + files.front());
    }
    return results::read_results(files.front());
  }

  std::vector<std::string> paths_;
  std::string format_ = "text";
  std::optional<std::string> folder_;
  bool strict_ = false;
};

const Registration<DiffCommand> diff_command({
    .name = "diff",
    .group = "Results",
    .summary = "Show what changed between firmware revisions",
    .examples = "drivecheck diff v1/iss-r/results.json v2/iss-r/results.json\n"
                "drivecheck diff v1 v2 --format markdown\n"
                "drivecheck diff v1 v2 v3 --out history",
});

}  // namespace
}  // namespace drivecheck::cli
