#include "conformance/suites/vectors.hpp"

#include <fmt/format.h>

#include "cli/drive_options.hpp"
#include "codecs/support/file.hpp"
#include "codecs/support/text.hpp"

namespace drivecheck::cli {
namespace {

class VectorsCommand : public Command {
 public:
  void declare(Options& options) override {
    drive_.declare_spec(options, DriveOptions::Drive::optional);
    options.add("--out DIR", out_, "Write DIR/<drive>.txt instead of printing");
    options.add("--check DIR", check_, "Compare with DIR/<drive>.txt; exit 1 on any difference");
  }

  Exit run() override {
    if (out_ && check_) throw InputError("give either --out or --check");
    bool same = true;
    for (const spec::DrivePtr& drive : drive_.load_all()) {
      const std::string vectors = suites::wire_vectors(drive);
      const std::string path = out_.value_or(check_.value_or("")) + "/" + drive->id + ".txt";
      if (check_) {
        same = compare(path, vectors) && same;
      } else if (out_) {
        write_file(path, vectors);
        print(path + "\n");
      } else {
        print(vectors);
      }
    }
    if (same) return Exit::conforms;
    print(
        "If the change is meant, run this again with --out in place of --check and review the "
        "files.\n");
    return Exit::does_not_conform;
  }

 private:
  static bool compare(const std::string& path, const std::string& vectors) {
    constexpr std::size_t largest_file = std::size_t{256} << 20U;
    constexpr std::size_t most_shown = 40;
    const std::vector<std::string> differences =
        suites::vector_differences(read_file(path, largest_file), path, vectors);
    const std::size_t count = differences.size();
    for (std::size_t i = 0; i < std::min(count, most_shown); ++i) print(differences[i] + "\n");
    print(fmt::format("{}: {}{}\n", path,
                      count == 0 ? "no differences" : counted(count, "difference"),
                      count > most_shown ? fmt::format(", {} shown", most_shown) : ""));
    return count == 0;
  }

  DriveOptions drive_;
  std::optional<std::string> out_;
  std::optional<std::string> check_;
};

const Registration<VectorsCommand> vectors_registration({
    .name = "vectors",
    .group = "Specs",
    .summary = "Print, save or compare golden wire vectors of every register and command",
    .examples = "drivecheck vectors iss-r\n"
                "drivecheck vectors my-drive.xml --out golden\n"
                "drivecheck vectors my-drive.xml --check golden",
});

}  // namespace
}  // namespace drivecheck::cli
