#include "reports/folder.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <filesystem>

#include "codecs/support/error.hpp"
#include "codecs/support/file.hpp"
#include "codecs/support/lists.hpp"
#include "conformance/results/json.hpp"
#include "reports/html_report.hpp"
#include "reports/junit.hpp"

namespace drivecheck::reports {
namespace {

namespace fs = std::filesystem;

// A drive's id may come from any results file, and must not lead out of the folder.
std::string folder_name(std::string_view drive) {
  std::string name(drive.substr(0, 100));
  for (char& letter : name) {
    const bool plain = (letter >= 'a' && letter <= 'z') || (letter >= 'A' && letter <= 'Z') ||
                       (letter >= '0' && letter <= '9') || letter == '-' || letter == '.';
    if (!plain) letter = '_';
  }
  return name.empty() || name.starts_with('.') || name == "index.html" ? "_" + name : name;
}

void render(const fs::path& folder, const results::Run& run) {
  write_junit(folder / "junit.xml", run);
  write_file(folder / "report.html", to_html(run));
}

std::string write_index(const fs::path& folder, std::span<const results::Run> runs,
                        std::span<const std::string> names) {
  write_file(folder / "index.html", index_html(runs, names));
  return full_path(runs.size() == 1 ? folder / names[0] / "report.html" : folder / "index.html");
}

}  // namespace

void prepare_folder(const std::string& folder) {
  std::error_code error;
  fs::create_directories(folder, error);
  if (!error && ::access(folder.c_str(), W_OK | X_OK) != 0) {
    error.assign(errno, std::generic_category());
  }
  if (error) throw InputError(Location{folder}, "cannot write a report there: " + error.message());
}

std::string results_path(const std::string& folder, std::string_view drive) {
  return fs::path(folder) / folder_name(drive) / "results.json";
}

std::string write_folder(const std::string& folder, std::span<const results::Run> runs) {
  std::vector<std::string> names;
  for (const results::Run& run : runs) {
    std::string name = folder_name(run.drive);
    for (unsigned copy = 2; contains(names, name); ++copy) {
      name = fmt::format("{}-{}", folder_name(run.drive), copy);
    }
    results::write_results(fs::path(folder) / name / "results.json", run);
    render(fs::path(folder) / name, run);
    names.push_back(name);
  }
  return write_index(folder, runs, names);
}

std::string render_in_place(const std::string& path, std::span<const results::Run> runs) {
  const std::vector<std::string> files = find_results(path);
  std::vector<std::string> names;
  for (std::size_t at = 0; at < std::min(files.size(), runs.size()); ++at) {
    const fs::path folder = fs::path(files[at]).parent_path();
    render(folder, runs[at]);
    if (files[at] == path || files[at] == fs::path(path) / "results.json") {
      return full_path(folder / "report.html");
    }
    names.push_back(folder.filename());
  }
  return write_index(path, runs.first(names.size()), names);
}

std::vector<std::string> find_results(const std::string& path) {
  std::error_code error;
  if (!fs::is_directory(path, error)) return {path};
  if (const fs::path own = fs::path(path) / "results.json"; fs::exists(own, error)) return {own};
  std::vector<std::string> files;
  for (const fs::directory_entry& entry : fs::directory_iterator(path, error)) {
    const fs::path file = entry.path() / "results.json";
    if (fs::exists(file, error)) files.push_back(file);
  }
  if (files.empty()) throw InputError(Location{path}, "no results.json in it or in its folders");
  std::ranges::sort(files);
  return files;
}

std::string full_path(const std::string& path) {
  std::error_code error;
  const fs::path full = fs::weakly_canonical(fs::absolute(path, error), error);
  return error ? path : full.string();
}

}  // namespace drivecheck::reports
