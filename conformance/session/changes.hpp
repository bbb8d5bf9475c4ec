#pragma once

// What a run found, and what it has done to that.

#include <map>
#include <set>

#include "conformance/session/journal.hpp"
#include "conformance/session/restore_plan.hpp"

namespace drivecheck::runner {

/// The values that the run found, in the order in which they were read.
class Originals {
 public:
  void add(Original original);
  /// Null if it has not been read.
  [[nodiscard]] const Original* find(std::string_view name) const;
  [[nodiscard]] const std::vector<Original>& all() const { return all_; }
  [[nodiscard]] ValueOf values() const;
  /// The same bytes, under other readings.
  void reinterpret(const spec::Codec& from, const spec::Codec& to);

 private:
  std::vector<Original> all_;
  std::map<std::string, std::size_t, std::less<>> positions_;
};

struct Changes {
  /// What the next rollback must undo.
  struct Due {
    std::set<std::string> registers;
    std::set<std::string> put_back;  ///< Taken from `registers`, as a read showed the original.
    bool stop = false;
    bool broadcast_stop = false;
    bool save = false;
    bool reset = false;
  };
  Due due;

  // Over the whole run. Journal says what the flags mean.
  std::set<std::string> registers;
  spec::Classes needs;
  bool motion = false;
  bool broadcast = false;
  bool was_moving = false;
  bool saved = false;

  // What the rollbacks have made of it.
  std::set<std::string> unverified;  ///< Perhaps changed, and not read back as found since.
  /// The drive has taken the stop, and nothing has been sent since that could undo it.
  bool stopped = false;
  bool unsaved = false;  ///< A save of the restored values has failed.
  std::set<std::string> restored;
  /// Restoring these could start the motor; with what they hold now.
  std::map<std::string, std::optional<spec::Value>> left;
  std::set<std::string> unreadable;

  void touch(const std::string& name);

  /// Sentences for the user.
  [[nodiscard]] std::vector<std::string> achievements(const spec::Drive& drive,
                                                      const Originals& originals) const;
  [[nodiscard]] std::vector<std::string> omissions(const spec::Drive& drive,
                                                   const Originals& originals) const;
};

}  // namespace drivecheck::runner
