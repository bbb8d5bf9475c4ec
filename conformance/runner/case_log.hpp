#pragma once

// What the steps of one case have found, on its way into the results.

#include <array>

#include "codecs/spec/vocabulary.hpp"
#include "conformance/results/results.hpp"

namespace drivecheck::runner {

/// Kinds of finding that have one cause, in whichever cases they show.
inline constexpr std::string_view late_kind = "late";
inline constexpr std::string_view bad_error_kind = "malformed error";
inline constexpr std::string_view deaf_kind = "deaf after an error";
inline constexpr std::string_view word_order_kind = "word order";
inline constexpr std::array drive_wide_kinds{late_kind, bad_error_kind, deaf_kind, word_order_kind};

/// Starts the remark on a case that passed without the values that the policy held back.
inline constexpr std::string_view narrowed_prefix = "narrowed; the rest ";

struct Finding {
  enum class Evidence {
    answer,      ///< The drive said something wrong.
    lost_reply,  ///< A reply was missing, late or damaged.
    lasting,     ///< A value has changed for good, so that a second try would start from there.
  };

  results::Verdict verdict = results::Verdict::fail;
  std::string expected;
  std::string observed;  ///< Or the reason, if it is skipped or inconclusive.
  std::string kind;      ///< The same for the same fault in another register.
  Evidence evidence = Evidence::answer;
};

class CaseLog {
 public:
  explicit CaseLog(results::Case& record) : record_(record) {}

  /// Keeps the first finding, unless it is a warning and this one is a failure.
  void report(Finding finding);
  void fail(std::string expected, std::string observed, std::string kind);
  void give_up(results::Verdict verdict, std::string reason);
  /// Notes a step that passed, for the record of a case that does.
  void passed(std::string expected, std::string observed);
  /// Notes a step that the value policy held back, and one that it let change something.
  void leave_out(const std::string& reason);
  void changed() { changed_ = true; }
  /// Adds a remark to the record, whatever its verdict.
  void remark(const std::string& text);
  /// Forgets the finding alone, so that its step can be tried again.
  void withdraw();
  /// Forgets all that was found, so that the case can be tried again.
  void clear();
  /// Writes the verdict and its texts to the record.
  void conclude();

  [[nodiscard]] std::optional<Finding>& finding() { return finding_; }
  /// A warning does not end a case.
  [[nodiscard]] bool ended() const;
  [[nodiscard]] bool failed() const;
  [[nodiscard]] results::Case& record() { return record_; }

  spec::Classes denied;  ///< What --allow lacked for a step that was refused.

 private:
  results::Case& record_;
  std::optional<Finding> finding_;
  std::vector<std::string> expected_;
  std::vector<std::string> observed_;
  std::vector<std::string> remarks_;
  std::string left_out_;
  bool changed_ = false;
};

}  // namespace drivecheck::runner
