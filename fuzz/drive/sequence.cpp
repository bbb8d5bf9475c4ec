#include "fuzz/drive/sequence.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "codecs/spec/meaning.hpp"
#include "codecs/support/text.hpp"

namespace drivecheck::drive_fuzz {
namespace {

std::string sort_of(const spec::Codec& codec, ByteView frame) {
  const spec::Decoded<spec::Request> request = codec.decode_request(frame);
  if (!request.ok()) return "invalid";
  return spec::action_of(codec.drive(), request.message).classes.empty() ? "read" : "write";
}

std::string exact_sort_of(const spec::Codec& codec, Unit own, ByteView frame) {
  if (!codec.format().inner_frames(codec, frame).empty()) return "joined";
  const spec::Decoded<spec::Request> request = codec.decode_request(frame);
  const Unit unit = request.message.unit;
  if (codec.drive().line.is_broadcast(unit)) return "broadcast";
  if (unit != own) return "other-unit";
  if (request.ok()) return sort_of(codec, frame);
  using enum spec::Condition;
  const spec::Condition fault = request.violations.front().condition;
  return (spec::FlagSet{truncated, read_only, write_only}.has(fault) ? "" : "bad-") +
         std::string(to_word(fault));
}

}  // namespace

std::string shape_of(const spec::Codec& codec, Unit own, const std::vector<Bytes>& frames) {
  if (frames.size() == 1) return exact_sort_of(codec, own, frames[0]);
  return join(frames, "+", [&](const Bytes& frame) { return sort_of(codec, frame); });
}

std::string meaning_of(const spec::Codec& codec, ByteView frame) {
  if (const std::vector<Bytes> inner = codec.format().inner_frames(codec, frame); !inner.empty()) {
    return "bytes that hold " + meaning_of(codec, inner.front());
  }
  const spec::Decoded<spec::Request> request = codec.decode_request(frame);
  const Unit unit = request.message.unit;
  std::string text = codec.drive().line.is_broadcast(unit) ? "broadcast " : "";
  text += spec::describe(codec.drive(), request.message);
  if (!request.violations.empty()) text += " (" + request.violations.front().message + ")";
  return text;
}

}  // namespace drivecheck::drive_fuzz
