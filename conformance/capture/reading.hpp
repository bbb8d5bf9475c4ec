#pragma once

#include <map>
#include <memory>

#include "conformance/capture/input.hpp"
#include "conformance/capture/listener.hpp"
#include "conformance/capture/options.hpp"

namespace drivecheck::capture {

/// What the routes of one capture share while it is read.
class Reading {
 public:
  /// Throws InputError for a framing or a mode that the drive lacks.
  Reading(const ReadOptions& options, Listener& listener);

  [[nodiscard]] const ReadOptions& options() const { return options_; }
  [[nodiscard]] Listener& listener() const { return listener_; }
  Summary& summary() { return summary_; }

  /// One for each framing that a route may have, the likeliest first.
  [[nodiscard]] const std::vector<Conversation>& candidates() const { return candidates_; }
  /// A master that connects anew for each request still has its scales remembered.
  std::shared_ptr<Conversation> conversation_on(const Route& route);

  std::size_t number_route() { return ++routes_; }
  void report(const Damage& damage);

 private:
  const ReadOptions& options_;
  Listener& listener_;
  Summary summary_;
  std::vector<Conversation> candidates_;
  std::map<std::pair<std::string, std::string>, std::shared_ptr<Conversation>> by_device_;
  std::size_t routes_ = 0;
};

// A reader for each format, and whether a file that starts with `head` has it.
void read_log(Input& input, Reading& reading);
void read_candump(Input& input, Reading& reading);
void read_pcap(Input& input, Reading& reading);
void read_asc(Input& input, Reading& reading);
void read_trc(Input& input, Reading& reading);
void read_savvycan(Input& input, Reading& reading);
void read_saleae(Input& input, Reading& reading);
void read_sigrok(Input& input, Reading& reading);

bool is_candump(ByteView head);
bool is_pcap(ByteView head);
bool is_asc(ByteView head);
bool is_trc(ByteView head);
bool is_savvycan(ByteView head);
bool is_saleae(ByteView head);
bool is_sigrok(ByteView head);

}  // namespace drivecheck::capture
