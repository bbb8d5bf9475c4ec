#pragma once

#include "conformance/session/bus.hpp"

namespace drivecheck::runner {

/// Finds the drive with reads, and follows it when a request changes its address, rate or mode.
class Locator {
 public:
  Locator(Bus& bus, const SessionOptions& options) : bus_(bus), options_(options) {}

  /// `garbled` is malformed, but recognisably the drive's.
  enum class Heard { nothing, noise, garbled, error, reply };
  /// A read that every drive of this spec answers.
  [[nodiscard]] spec::Request probe_request(Unit address) const;
  Heard probe(Unit address, Await await = Await::reply);

  // These throw LinkError, with advice, if nothing answers.
  void find_drive();
  /// Also looks wherever an earlier run may have left it, perhaps in the middle of a save.
  void seek(const std::vector<Contact>& contacts, bool may_be_deaf);
  void resynchronise();

  /// Requests in a row that went unanswered.
  void count(const Transmission& sent, const Response& response);
  [[nodiscard]] unsigned silences() const { return silences_; }

  /// Where a request puts the drive.
  struct Move {
    Contact at_once;
    Contact after_restart;
    bool uncertain = false;
  };
  /// Adds to places() where `request` may move the drive; refuses if the link could not follow.
  Move foresee(const spec::Request& request, const Hazard& hazard);
  void follow(const spec::Action& action, const Move& move);

  /// Where the drive was before anything was changed, then wherever it may have been moved.
  [[nodiscard]] const std::vector<Contact>& places() const { return places_; }
  void set_places(std::vector<Contact> contacts) { places_ = std::move(contacts); }
  void mark_home();
  /// Goes back to the first line settings, if the drive answers with those too.
  void try_home();

 private:
  [[nodiscard]] std::vector<spec::Request> probes(Unit address) const;
  /// Tries the present contact, then all the places. It stays where the drive answers.
  bool locate(Heard least);
  bool try_contact(const Contact& there, Heard least);
  bool arrive(const Contact& expected);
  void await_return(const Contact& expected, bool restarts);
  [[nodiscard]] std::string no_answer(Heard best) const;
  bool replace_refused_probe();
  void admit(const Contact& there);

  Bus& bus_;
  const SessionOptions& options_;
  std::vector<Contact> places_;
  std::optional<Contact> after_restart_;
  std::size_t choice_ = 0;
  std::size_t left_out_ = 0;  ///< So many of the best reads are passed over as probes.
  unsigned silences_ = 0;
  Setback setback_ = Setback::none;  ///< Of the last probe.
  Time deaf_until_{};  ///< A drive may be deaf for a while after a save, a reset or a restart.
};

}  // namespace drivecheck::runner
