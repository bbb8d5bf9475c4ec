#include "conformance/session/transcript.hpp"

#include <algorithm>

#include "codecs/spec/meaning.hpp"

namespace drivecheck::runner {
namespace {

std::string meaning_of(const spec::Drive& drive, const auto& decoded) {
  const spec::Violation* fault = decoded.fault();
  std::string text = spec::describe(drive, decoded.message);
  if (fault == nullptr) return text;
  const bool readable = fault->condition > spec::Condition::quantity;
  return readable ? text + "; " + fault->message : fault->message;
}

}  // namespace

void Transcript::sent(ByteView frame, Time time, const spec::Codec& codec,
                      const spec::Decoded<spec::Request>& request) {
  if (!record_) return;
  frames_.push_back({results::Direction::sent, time, Bytes(frame.begin(), frame.end()),
                     codec.label_request(frame), meaning_of(codec.drive(), request)});
}

void Transcript::received(ByteView frame, Time time, const spec::Codec& codec,
                          const spec::Request& request, std::string_view prefix) {
  if (!record_) return;
  frames_.push_back(
      {results::Direction::received, time, Bytes(frame.begin(), frame.end()),
       codec.label_reply(frame, request),
       std::string(prefix) + meaning_of(codec.drive(), codec.decode_reply(frame, request))});
}

void Transcript::note(const std::string& text, bool warning) {
  const auto known = std::ranges::find(notes_, text, &results::LineNote::text);
  if (known != notes_.end()) {
    ++known->count;
  } else {
    notes_.push_back({.text = text, .warning = warning});
  }
}

void Transcript::note_lost_reply() {
  ++lost_replies_;
  warn("A reply was lost or damaged, and came when the request was sent again.");
}

void Transcript::add_latency(Duration latency) {
  if (record_) latencies_.push_back(latency);
}

}  // namespace drivecheck::runner
