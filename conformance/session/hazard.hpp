#pragma once

// What bytes could make a drive do (docs/safety.md, "The gate").

#include <string>
#include <vector>

#include "codecs/protocols/hazard.hpp"

namespace drivecheck::runner {

using spec::Hazard;
using spec::is_any_broadcast;

/// Classifies any bytes on a bus where the drive under test is at `own`. If `split_at` is not 0, a
/// pause comes before that byte, and the drive may take each part for a frame.
Hazard classify(const spec::Codec& codec, Unit own, ByteView bytes, std::size_t split_at = 0);

/// What a drive may still hold of earlier transmissions. Firmware that counts bytes, or waits for
/// the end of a line, joins them to the next one across any silence.
class Leftover {
 public:
  void add(ByteView sent);
  /// For when a sound frame was answered, which shows that the receiver is in step.
  void clear() { held_.clear(); }
  /// What the frames that start in the leftover and end in `bytes` could do.
  [[nodiscard]] Hazard joined_to(const spec::Codec& codec, Unit own, ByteView bytes) const;

 private:
  Bytes held_;
  bool lone_byte_ = false;  ///< The last transmission was one byte.
};

/// Whether a request only reads, and has a reply that differs from it.
bool is_query(const spec::Request& request);

/// "write,motion" or "all". Throws InputError with a suggestion.
spec::Classes parse_classes(std::string_view text);

/// What --allow takes to grant these; "read" for none.
std::string classes_text(spec::Classes classes);

}  // namespace drivecheck::runner
