#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "codecs/spec/vocabulary.hpp"
#include "codecs/support/error.hpp"
#include "codecs/support/text.hpp"

namespace drivecheck::cli {

enum class Exit { conforms = 0, does_not_conform = 1, bad_input = 2, link_failed = 3 };

/// One option or positional argument. "--out DIR" is an option, "DRIVE" a required positional and
/// "[DRIVE]" an optional one.
struct Option {
  enum class Count { flag, one, many };

  std::string usage;
  std::string help;
  Count count = Count::one;
  bool required = false;
  std::function<void(const std::string&)> store;  ///< Called once per value; may throw InputError.
};

/// What a subcommand accepts, as data, so that only main.cpp pays for compiling CLI11.
class Options {
 public:
  void add(std::string usage, std::string& value, std::string help);
  void add(std::string usage, std::optional<std::string>& value, std::string help);
  void add(std::string usage, std::vector<std::string>& values, std::string help);
  /// A whole number from `least` to `most`, in decimal or with 0x.
  void add(std::string usage, std::optional<std::uint64_t>& value, std::uint64_t least,
           std::uint64_t most, std::string help);
  void flag(std::string name, bool& value, std::string help);
  /// Makes the option that was added last a required one.
  void require();

  [[nodiscard]] const std::vector<Option>& all() const { return options_; }

 private:
  std::vector<Option> options_;
};

/// The value that an option's `text` names, in any letter case. Throws InputError with a
/// suggestion.
template <spec::Vocabulary Enum>
Enum choice_of(std::string_view option, std::string_view text) {
  if (const std::optional<Enum> found = spec::from_word<Enum>(lower(text))) return *found;
  const std::vector<std::string> words = spec::all_words<Enum>();
  throw InputError(std::string(option) + " takes " + join(words, ", ") + ", not " + quote(text) +
                   suggestion(text, words));
}

class Command {
 public:
  virtual ~Command() = default;
  virtual void declare(Options& options) = 0;
  /// InputError and LinkError may escape; they become a message and an exit status.
  virtual Exit run() = 0;
};

struct CommandInfo {
  std::string_view name;
  std::string_view group;  ///< The heading that it stands under in --help.
  std::string_view summary;
  std::string_view examples;  ///< Lines shown at the end of its own --help.
};

struct CommandEntry {
  CommandInfo info;
  std::unique_ptr<Command> command;
};

std::vector<CommandEntry>& commands();

/// Each subcommand's file holds one of these at namespace scope.
template <typename CommandType>
struct Registration {
  explicit Registration(const CommandInfo& info) {
    commands().push_back({info, std::make_unique<CommandType>()});
  }
};

/// Write to standard output and standard error. Control characters other than line feed and tab
/// are shown as escapes, so text from a spec or a device cannot steer the terminal.
void print(std::string_view text);
void print_error(std::string_view text);

}  // namespace drivecheck::cli
