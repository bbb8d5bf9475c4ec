#include "fuzz/drive/watchlist.hpp"

#include <algorithm>

#include "codecs/support/lists.hpp"
#include "conformance/session/restore_plan.hpp"
#include "conformance/suites/planner.hpp"

namespace drivecheck::drive_fuzz {

std::vector<Registers> Watchlist::in_blocks(Registers registers) const {
  std::ranges::sort(registers);
  std::vector<Registers> blocks;
  // A register that is read through its mirror is read alone.
  std::erase_if(registers, [&](const spec::Register* reg) {
    if (session_.codec().can_read(*reg)) return false;
    blocks.push_back({reg});
    return true;
  });
  for (const auto block : suites::blocks_of(session_.codec(), registers))
    blocks.emplace_back(block.begin(), block.end());
  return blocks;
}

Registers Watchlist::with_gaps_filled(Registers registers) const {
  // So many words take less time on the wire than one more request and its reply.
  constexpr std::ptrdiff_t widest_gap = 8;
  std::ranges::sort(registers);
  Registers filled;
  for (const spec::Register* reg : registers) {
    Registers span;
    if (!filled.empty() && reg - filled.back() <= widest_gap + 1) {
      for (const spec::Register* next = filled.back(); next <= reg; ++next) span.push_back(next);
    }
    const bool in_one = !span.empty() && std::ranges::all_of(span, [&](const spec::Register* each) {
      return session_.codec().can_read(*each) && each->mirrors.empty();
    }) && suites::blocks_of(session_.codec(), span).size() == 1;
    if (in_one) filled.insert(filled.end(), span.begin() + 1, span.end() - 1);
    filled.push_back(reg);
  }
  return filled;
}

Registers Watchlist::status_beside(const Registers& watched) const {
  const spec::Drive& drive = session_.drive();
  if (!drive.safety.moving) return {};
  Registers status;
  Registers both = watched;
  for (const spec::Reference& name : drive.safety.moving->references()) {
    const spec::Register* reg = drive.find_register(name.name);
    if (reg == nullptr || reg->is_composite() || !reg->mirrors.empty()) return {};
    add_once(status, reg);
    add_once(both, reg);
  }
  const bool free =
      in_blocks(with_gaps_filled(both)).size() == in_blocks(with_gaps_filled(watched)).size();
  return free ? status : Registers{};
}

Bytes Watchlist::read_frame(const Registers& block) const {
  const spec::Codec& codec = session_.codec();
  return codec.encode(block.size() == 1
                          ? *runner::request_to_read(codec, session_.unit(), *block[0])
                          : suites::read_of(codec, session_.unit(), block));
}

Registers Watchlist::watched_by(const Sequence& sequence) const {
  const spec::Drive& drive = session_.drive();
  Registers watched;
  const auto watch = [&](const spec::Register* reg) {
    if (reg != nullptr && baseline_.values().contains(&drive.primary(*reg))) {
      add_once(watched, &drive.primary(*reg));
    }
  };
  for (const spec::Register* reg : sequence.watched) watch(reg);
  for (const Bytes& frame : sequence.frames) {
    for (const spec::Register* target : baseline_.scope().hazard(frame).targets) {
      watch(target);
      // If writes spill into the next register, so does restoring, and a sweep may see nothing.
      if (target != &drive.registers.back()) watch(target + 1);
      watch(drive.find_register(target->at_least));
      watch(drive.find_register(target->at_most));
    }
    // A block that is read wrongly shows against its last register, read alone.
    const spec::Decoded<spec::Request> request = session_.codec().decode_request(frame);
    if (request.violations.empty() && request.message.slots.size() > 1) {
      watch(request.message.slots.back().reg);
    }
  }
  return watched;
}

std::vector<Bytes> Watchlist::restoring_writes(const Sequence& sequence) const {
  std::vector<Bytes> writes;
  for (const Bytes& frame : sequence.frames) {
    for (const spec::Register* target : baseline_.scope().hazard(frame).targets) {
      const auto request =
          target->writable() ? runner::request_to_write(session_.codec(), session_.unit(), *target,
                                                        [&](const spec::Register& member) {
                                                          return session_.original(member);
                                                        })
                             : std::nullopt;
      if (!request) continue;
      Bytes write = session_.codec().encode(*request);
      add_once(writes, write);
    }
  }
  return writes;
}

std::optional<spec::RegisterValue> Watchlist::marker_for(const Registers& watched) const {
  std::optional<spec::RegisterValue> best;
  std::ptrdiff_t furthest = 0;
  for (const auto& [reg, value] : baseline_.values()) {
    const spec::Int* number = std::get_if<spec::Int>(&value);
    if (number == nullptr || !reg->writable() || !reg->fields.empty() || reg->zero_below ||
        !reg->together.empty() || !reg->domain.values.empty() || baseline_.scope().bar(*reg)) {
      continue;
    }
    // A write that spills into its neighbour must not pass for a restart.
    std::ptrdiff_t distance = std::ssize(session_.drive().registers);
    for (const spec::Register* other : watched)
      distance = std::min(distance, std::abs(reg - other));
    for (const spec::Int next : {*number + 1, *number - 1}) {
      if (distance <= furthest || next == 0 || reg->default_value == next ||
          !baseline_.scope().leeway(*reg).contains(next)) {
        continue;
      }
      const auto request = runner::request_to_write(
          session_.codec(), session_.unit(), *reg, [&](const spec::Register& member) {
            return &member == reg ? std::optional<spec::Value>(next) : session_.original(member);
          });
      if (!request || request->slots.size() != 1 ||
          spec::action_of(session_.drive(), *request).classes !=
              spec::Classes{spec::SafetyClass::write}) {
        continue;
      }
      best = {reg, next};
      furthest = distance;
    }
  }
  return best;
}

}  // namespace drivecheck::drive_fuzz
