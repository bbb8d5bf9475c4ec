#pragma once

#include <list>
#include <map>

#include "conformance/capture/reading.hpp"

namespace drivecheck::capture {

/// Ports, protocol and addresses as numbers, which compare faster than bytes.
using ConnectionKey = std::array<std::uint64_t, 5>;

/// The TCP and UDP connections of a pcap, each with its own Bus. Past a fixed number, the one that
/// has been quiet for longest is closed.
class Connections {
 public:
  explicit Connections(Reading& reading);
  ~Connections();
  Connections(const Connections&) = delete;
  Connections& operator=(const Connections&) = delete;

  void take(const Segment& segment, const Place& place);
  void finish(const Place& end);

 private:
  class Connection;

  Reading& reading_;
  std::list<Connection> by_age_;  ///< The quietest first.
  std::map<ConnectionKey, std::list<Connection>::iterator> by_key_;
};

}  // namespace drivecheck::capture
