#pragma once

#include <optional>
#include <string>
#include <vector>

#include "cli/drive_options.hpp"
#include "conformance/capture/capture.hpp"
#include "conformance/capture/examiner.hpp"
#include "conformance/results/results.hpp"

namespace drivecheck::cli {

/// The file of recorded traffic, and how to read it.
class CaptureOptions {
 public:
  /// `usage` is that of the option that names the file.
  void declare(Options& options, std::string usage, std::string help);

  /// Whether a file was named. Throws InputError if not, but an option about it was given.
  [[nodiscard]] bool given() const;
  [[nodiscard]] const std::string& path() const { return *path_; }
  [[nodiscard]] capture::ReadOptions read_options(const DriveOptions& drive) const;

  /// The run of `check --capture`, with the cases whose ids start with one of `only`, if any.
  [[nodiscard]] results::Run check(const DriveOptions& drive, const std::vector<std::string>& only,
                                   capture::Company company) const;

 private:
  std::optional<std::string> path_;
  std::optional<std::string> format_;
  std::optional<std::string> gateway_;
};

}  // namespace drivecheck::cli
