#include "fuzz/drive/shrink.hpp"

#include <algorithm>

#include "codecs/support/lists.hpp"
#include "conformance/session/restore_plan.hpp"

namespace drivecheck::drive_fuzz {
namespace {

Sequence without(Sequence sequence, std::size_t position) {
  sequence.frames.erase(sequence.frames.begin() + static_cast<std::ptrdiff_t>(position));
  return sequence;
}

/// Most bugs take one frame, and then it is the last or one of a few.
bool keep_one(Sequence& sequence, const StillFails& still_fails) {
  for (std::size_t at = sequence.frames.size(); sequence.frames.size() > 1 && at-- > 0;) {
    Sequence single{{sequence.frames[at]}, sequence.watched};
    if (!still_fails(single)) continue;
    sequence = std::move(single);
    return true;
  }
  return false;
}

bool drop_one(Sequence& sequence, const StillFails& still_fails) {
  const std::size_t before = sequence.frames.size();
  for (std::size_t at = before; at-- > 0 && sequence.frames.size() > 1;) {
    Sequence shorter = without(sequence, at);
    if (still_fails(shorter)) sequence = std::move(shorter);
  }
  return sequence.frames.size() < before;
}

bool drop_two(Sequence& sequence, const StillFails& still_fails) {
  for (std::size_t second = 1; sequence.frames.size() > 3 && second < sequence.frames.size();
       ++second) {
    for (std::size_t first = 0; first < second; ++first) {
      Sequence shorter = without(without(sequence, second), first);
      if (!still_fails(shorter)) continue;
      sequence = std::move(shorter);
      return true;
    }
  }
  return false;
}

/// A frame may be there only so that the last one, which puts an old value back, has an effect.
bool replace_last(Sequence& sequence, const StillFails& still_fails) {
  for (std::size_t at = 0; at + 2 < sequence.frames.size(); ++at) {
    Sequence shorter = without(sequence, at);
    shorter.frames.back() = sequence.frames[at];
    if (!still_fails(shorter)) continue;
    sequence = std::move(shorter);
    return true;
  }
  return false;
}

/// A request for each register of a block, with whatever must be written together with it.
void add_parts(const spec::Codec& codec, const spec::Request& request, std::vector<Bytes>& frames) {
  constexpr std::size_t most_parts = 8;
  if (request.operation == spec::Operation::read && request.slots.size() > 1) {
    for (const spec::Slot& slot : {request.slots.front(), request.slots.back()}) {
      frames.push_back(codec.encode(codec.read_words(request.unit, slot.address, slot.words)));
    }
    const auto half = static_cast<std::uint16_t>(request.words / 2);
    frames.push_back(codec.encode(codec.read_words(request.unit, request.address, half)));
  }
  if (request.operation != spec::Operation::write) return;
  for (std::size_t at = 0; at < std::min(request.slots.size(), most_parts); ++at) {
    if (request.slots[at].reg == nullptr) continue;
    const Registers group = runner::written_with(codec, *request.slots[at].reg);
    std::vector<spec::RegisterValue> values;
    for (const spec::Slot& slot : request.slots) {
      if (!slot.value || slot.partial() || !contains(group, slot.reg)) continue;
      values.push_back({slot.reg, *slot.value});
    }
    if (values.size() != group.size()) continue;
    frames.push_back(codec.encode(codec.write(request.unit, values)));
  }
}

/// Each is nearer to one sound request for one register, so there is an end to taking them.
std::vector<Bytes> plainer_frames(const spec::Codec& codec, Unit own, const Bytes& frame) {
  std::vector<Bytes> frames = codec.format().inner_frames(codec, frame);
  if (!frames.empty()) return frames;
  const spec::Decoded<spec::Request> request = codec.decode_request(frame);
  if (request.message.unit != own) frames.push_back(codec.format().readdressed(codec, frame, own));
  add_parts(codec, request.message, frames);
  std::erase(frames, frame);
  return frames;
}

bool replace_frame(Sequence& sequence, std::size_t at, std::vector<Bytes> candidates,
                   const StillFails& still_fails) {
  for (Bytes& candidate : candidates) {
    Sequence other = sequence;
    other.frames[at] = std::move(candidate);
    if (!still_fails(other)) continue;
    sequence = std::move(other);
    return true;
  }
  return false;
}

/// Sends the frames that are joined at this place one by one.
bool take_apart(const spec::Codec& codec, Sequence& sequence, std::size_t at,
                const StillFails& still_fails) {
  const std::vector<Bytes> inner = codec.format().inner_frames(codec, sequence.frames[at]);
  if (inner.size() < 2) return false;
  Sequence other = without(sequence, at);
  other.frames.insert(other.frames.begin() + static_cast<std::ptrdiff_t>(at), inner.begin(),
                      inner.end());
  if (!still_fails(other)) return false;
  sequence = std::move(other);
  return true;
}

/// The frame with byte `place` of one of its numbers cleared, if that leaves it valid.
std::vector<Bytes> with_byte_cleared(const spec::Codec& codec, const Bytes& frame, unsigned place) {
  const spec::Decoded<spec::Request> request = codec.decode_request(frame);
  std::vector<Bytes> frames;
  for (std::size_t at = 0; request.violations.empty() && at < request.message.slots.size(); ++at) {
    spec::Request changed = request.message;
    spec::Slot& slot = changed.slots[at];
    spec::Int* number = std::get_if<spec::Int>(slot.value ? &*slot.value : nullptr);
    const spec::Int mask = spec::Int{0xFF} << (8 * place);
    if (number == nullptr || slot.partial() || place >= slot.item()->size ||
        (*number & mask) == 0) {
      continue;
    }
    *number = spec::wrap(*number & ~mask, slot.item()->size, slot.is_signed());
    if (!slot.item()->objection(*slot.value)) frames.push_back(codec.encode(changed));
  }
  return frames;
}

}  // namespace

Sequence shortened(const spec::Codec& codec, Unit own, Sequence sequence,
                   const StillFails& still_fails) {
  bool changed = !keep_one(sequence, still_fails);
  do {
    changed = changed && (drop_one(sequence, still_fails) || replace_last(sequence, still_fails) ||
                          drop_two(sequence, still_fails));
    for (std::size_t at = 0; at < sequence.frames.size() && !changed; ++at) {
      changed = replace_frame(sequence, at, plainer_frames(codec, own, sequence.frames[at]),
                              still_fails) ||
                take_apart(codec, sequence, at, still_fails);
    }
  } while (changed);
  return sequence;
}

Sequence with_plain_values(const spec::Codec& codec, Sequence sequence,
                           const StillFails& still_fails) {
  for (std::size_t at = 0; at < sequence.frames.size(); ++at) {
    for (unsigned place = sizeof(std::uint64_t); place-- > 0;) {
      replace_frame(sequence, at, with_byte_cleared(codec, sequence.frames[at], place),
                    still_fails);
    }
  }
  return sequence;
}

}  // namespace drivecheck::drive_fuzz
