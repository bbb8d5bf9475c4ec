#pragma once

#include <functional>

#include "conformance/session/last_reads.hpp"
#include "conformance/session/locator.hpp"

namespace drivecheck::runner {

/// Asks the drive, and sees to it that each answer belongs to its question.
class Client {
 public:
  Client(Bus& bus, Locator& locator) : bus_(bus), locator_(locator) {}

  Response send(const Transmission& transmission);
  /// Encodes, sends and decodes. It waits for a reply only if the manual gives one.
  Outcome ask(const spec::Request& request);
  /// As send(), for bytes that may be a read: last_reads() learns from its reply.
  Response send_any(const Transmission& transmission);
  /// One read, for lasting_value_in().
  std::optional<spec::Value> read_lasting(const spec::Register& reg);

  [[nodiscard]] Bus& bus() const { return bus_; }
  [[nodiscard]] LastReads& last_reads() { return last_reads_; }
  [[nodiscard]] Locator& locator() const { return locator_; }
  /// How many requests were due a reply, and how many of them got none.
  [[nodiscard]] unsigned unanswered() const { return unanswered_; }

 private:
  /// Makes sure that no lost reply can still come and be taken for the answer to `bytes`.
  void fence_off(ByteView bytes);
  void learn(const spec::Request& request, const spec::Reply& reply, const Response& response);

  Bus& bus_;
  Locator& locator_;
  LastReads last_reads_;
  unsigned unanswered_ = 0;
};

/// The first read of plain registers that is `wanted`.
std::optional<spec::Request> distinct_query(
    const spec::Codec& codec, Unit unit, const std::function<bool(const spec::Request&)>& wanted);

/// The value of `reg` or of a mirror of it, without the bits that change by themselves.
std::optional<spec::Value> lasting_value_in(const spec::Drive& drive, const Outcome& outcome,
                                            const spec::Register& reg);

}  // namespace drivecheck::runner
