#pragma once

// A session as one case sees it: the drive model judges every exchange, and what is wrong goes to
// the case's log.

#include <unordered_map>

#include "conformance/model/drive_model.hpp"
#include "conformance/runner/case_log.hpp"
#include "conformance/session/session.hpp"
#include "conformance/suites/steps.hpp"

namespace drivecheck::runner {

/// Names of registers, commands and abilities, each with the case that found it faulty.
using Faulty = std::unordered_map<std::string, std::string>;

/// A register that changed though nothing was written to it.
struct Stray {
  const spec::Register* reg = nullptr;
  spec::Value wanted;
  spec::Value seen;
  bool lasting = false;  ///< A second read found it changed too.
  bool assumed = false;  ///< It is the first read of these cases, and `wanted` is from before them.
};

class JudgedSession {
 public:
  JudgedSession(Session& session, model::DriveModel& model, const Faulty& faulty, CaseLog& log)
      : session_(session), model_(model), faulty_(faulty), log_(log) {}

  /// Nothing if the answer is not permitted; no reply in it after a silence. The second takes the
  /// request and the answers from `stimulus`.
  std::optional<spec::Judged> send(const suites::Send& step);
  std::optional<spec::Judged> send(const suites::Send& step, model::Stimulus stimulus);
  /// A valid request. Nothing unless it gets its normal reply, with the right values. A read is
  /// sent again while a write may yet show.
  std::optional<spec::Reply> ask(const spec::Request& request, bool incidental = false);
  std::optional<spec::Value> read(const spec::Register& reg, spec::Form form = {},
                                  bool incidental = false);
  /// Fails the case unless the drive still answers.
  void probe();

  [[nodiscard]] bool can_read(const spec::Register& reg) const {
    return session_.codec().can_read(reg);
  }
  [[nodiscard]] bool is_faulty(const spec::Register& reg) const;
  [[nodiscard]] bool is_faulty(std::string_view ability) const {
    return faulty_.contains(std::string(ability));
  }
  /// It is faulty, or is optional and has not been read in this case.
  [[nodiscard]] bool lacks(const spec::Register& reg) {
    return is_faulty(reg) || (reg.optional && !memory_of(reg).first_seen());
  }
  [[nodiscard]] bool is_moving();
  [[nodiscard]] Session& session() { return session_; }
  [[nodiscard]] model::Memory& memory_of(const spec::Register& reg) {
    return model_.memory_of(reg);
  }
  [[nodiscard]] const Response& last_response() const { return response_; }

  std::vector<Stray>* strays = nullptr;  ///< If set, they go here and fail nothing.
  bool after_error = false;              ///< The last thing that the drive sent was an error reply.

 private:
  /// The last thing sent that was not a valid read.
  struct Provocation {
    std::string what;
    std::string records;  ///< Its key in Case::behaviour.
    std::string answer;
  };

  std::optional<model::Assessment> ask_once(const spec::Request& request, bool incidental);
  /// Skips the case, if the error is one that this hardware or its state may give.
  void skip_if_unavailable(const spec::Request& request, std::uint8_t error);
  [[nodiscard]] bool is_absent(const spec::Request& request, std::uint8_t error) const;
  void report_answer(const spec::Request& request, const spec::Answers& answers, Finding finding);
  /// False if a value is wrong.
  bool accept_values(const spec::Request& request, const model::Assessment& assessment,
                     bool incidental);
  void report_value(const spec::Request& request, const spec::Reply& reply,
                    const model::Appraisal& appraisal);

  Session& session_;
  model::DriveModel& model_;
  const Faulty& faulty_;
  CaseLog& log_;
  Response response_;
  Provocation last_;
};

std::string milliseconds_text(Duration time);

}  // namespace drivecheck::runner
