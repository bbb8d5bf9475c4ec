#pragma once

#include <optional>
#include <string>
#include <vector>

#include "cli/command.hpp"
#include "codecs/spec/codec.hpp"

namespace drivecheck::cli {

/// Which drive, under which readings, in which framing and at which address. The accessors throw
/// InputError for what the drive does not have.
class DriveOptions {
 public:
  enum class Drive { required, optional };

  /// DRIVE, --assume, --framing, --unit and the framing modes.
  void declare(Options& options, Drive drive = Drive::required);
  /// DRIVE and --assume only, for a subcommand that makes no frames.
  void declare_spec(Options& options, Drive drive = Drive::required);

  /// DRIVE as it was typed; empty if it was left out.
  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] spec::Assumptions assumptions() const;
  [[nodiscard]] bool has_framing() const { return framing_.has_value(); }
  [[nodiscard]] bool has_unit() const { return unit_.has_value(); }

  [[nodiscard]] spec::DrivePtr load() const;
  /// The same, but every drive of a spec that has several, or every built-in one if DRIVE was left
  /// out. Among several, --assume applies to those that have the question.
  [[nodiscard]] std::vector<spec::DrivePtr> load_all() const;

  [[nodiscard]] spec::Dialect dialect(const spec::Drive& drive) const;
  /// One of the drive's addresses, or a broadcast address.
  [[nodiscard]] Unit unit(const spec::Drive& drive) const;
  /// The same, but never a broadcast address.
  [[nodiscard]] Unit own_unit(const spec::Drive& drive) const;
  /// One for each of the drive's framings, unless the options pick a framing or a mode.
  [[nodiscard]] std::vector<spec::Codec> codecs(const spec::DrivePtr& drive) const;
  [[nodiscard]] spec::Codec codec(const spec::DrivePtr& drive) const {
    return {drive, dialect(*drive)};
  }

  /// The arguments that select `drive` in the same way again, DRIVE first; not quoted for a shell.
  [[nodiscard]] std::vector<std::string> arguments(const spec::Drive& drive) const;

 private:
  std::string name_;
  std::vector<std::string> assume_;
  std::optional<std::string> framing_;
  std::optional<std::uint64_t> unit_;
  std::optional<std::uint64_t> plc_base_;
  bool may_be_absent_ = false;
  spec::Dialect modes_;
};

}  // namespace drivecheck::cli
