// Faults that need a particular value or sequence. The fixed suites try boundaries one at a time,
// so they are not expected to meet these; `drivecheck fuzz` is.

#include <algorithm>
#include <utility>

#include "codecs/support/lists.hpp"
#include "conformance/sim/fault_kind.hpp"

namespace drivecheck::sim {
namespace {

constexpr Duration hang_time = std::chrono::seconds(2);

/// The first setting that the request writes with a value for which `unlucky` holds.
const Written* unlucky_write(const Tamper& t, bool (*unlucky)(Int)) {
  return first_that(t.now.written, [&](const Written& write) {
    return write.reg->kind == spec::Kind::setting && !write.reg->role && unlucky(write.value);
  });
}

void hang_on_a_value(const Tamper& t) {
  const Int now = t.now.frame.end.count();
  if (t.now.stage == Stage::received) {
    t.now.frame.interrupted |= !t.memory.empty() && now < t.memory.front();
  } else if (unlucky_write(t, [](Int value) { return (value & 0xFF) == 0xC7; }) != nullptr) {
    t.memory = {now + hang_time.count()};
  }
}

void hang_on_a_length(const Tamper& t) {
  const Int now = t.now.frame.end.count();
  const std::size_t size = t.now.frame.bytes.size();
  if (size == 33 || size == 65) t.memory = {now + hang_time.count()};
  t.now.frame.interrupted |= !t.memory.empty() && now < t.memory.front();
}

/// `memory` has what the last requests were: -1 for a refusal, else a written register's position.
void note_the_request(const Tamper& t) {
  const Written* write = unlucky_write(t, [](Int /*value*/) { return true; });
  if (t.now.error) {
    t.memory.push_back(-1);
  } else if (write != nullptr && t.now.written.size() == 1) {
    t.memory.push_back(spec::position_of(t.drive(), *write->reg));
  } else {
    t.memory.clear();
  }
  if (t.memory.size() > 3) t.memory.erase(t.memory.begin());
}

/// Undoes the write in hand if the last three requests fit the pattern.
template <bool (*Pattern)(Int first, Int second, Int third)>
void lose_a_write(const Tamper& t) {
  note_the_request(t);
  const std::vector<Int>& last = t.memory;
  if (last.size() == 3 && last[2] >= 0 && Pattern(last[0], last[1], last[2])) {
    t.device.state().store(*t.now.written.front().reg, t.now.written.front().before);
  }
}

bool back_and_forth(Int first, Int second, Int third) {
  return first == third && second >= 0 && second != third;
}

bool after_a_refusal_between_writes(Int first, Int second, Int third) {
  return first >= 0 && second < 0 && first != third;
}

/// `memory` has the number of refusals in a row.
void restart_on_refusals(const Tamper& t) {
  t.memory.resize(1);
  t.memory[0] = t.now.error ? t.memory[0] + 1 : 0;
  if (t.memory[0] < 4) return;
  t.memory[0] = 0;
  t.device.restart();
}

/// `memory` has the position of the register that the last request wrote.
void store_a_damaged_rewrite(const Tamper& t) {
  const std::vector<Int> last = std::exchange(t.memory, {});
  if (const Written* write = unlucky_write(t, [](Int /*value*/) { return true; })) {
    t.memory = {spec::position_of(t.drive(), *write->reg)};
  }
  if (last.empty() || !t.now.request.has(spec::Condition::check)) return;
  for (const spec::Slot& slot : t.now.request.message.slots) {
    if (slot.reg != nullptr && slot.value && !slot.partial() &&
        spec::position_of(t.drive(), *slot.reg) == last[0]) {
      t.device.state().store(*slot.reg, *slot.value);
    }
  }
}

constexpr auto rare_kinds = std::to_array<FaultKind>({
    {"value-corrupted",
     "A value whose low byte is 0x7D is stored with a bit flipped",
     whole_drive,
     {Stage::stored},
     [](const Tamper& t) {
       const Written* write = unlucky_write(t, [](Int value) { return (value & 0xFF) == 0x7D; });
       if (write != nullptr) t.device.state().store(*write->reg, write->value ^ 0x20);
     }},
    {"value-hangs",
     "A value whose low byte is 0xC7 hangs the drive for 2 s",
     whole_drive,
     {Stage::received, Stage::stored},
     hang_on_a_value},
    {"value-restarts",
     "A value whose low byte is 0x9B restarts the drive with its defaults",
     whole_drive,
     {Stage::stored},
     [](const Tamper& t) {
       if (unlucky_write(t, [](Int value) { return (value & 0xFF) == 0x9B; }) != nullptr) {
         t.now.effects |= {spec::Effect::factory_reset, spec::Effect::restart};
       }
     }},
    {"rewrite-lost",
     "Of writes to A, B and A with nothing between them, the last is lost",
     whole_drive,
     {Stage::acted},
     lose_a_write<back_and_forth>},
    {"write-after-error-lost",
     "A write is lost after a write elsewhere and a refused request",
     whole_drive,
     {Stage::acted},
     lose_a_write<after_a_refusal_between_writes>},
    {"damaged-rewrite-stored",
     "A write with a bad check is stored if it follows a write to the same place",
     with_check,
     {Stage::acted},
     store_a_damaged_rewrite},
    {"errors-restart",
     "Four error replies in a row restart the drive",
     whole_drive,
     {Stage::finished},
     restart_on_refusals},
    {"long-frame-hangs",
     "A frame of 33 or 65 bytes, one more than a buffer holds, hangs the drive for 2 s",
     with_check,
     {Stage::received},
     hang_on_a_length},
});

}  // namespace

std::span<const FaultKind> rare_faults() { return rare_kinds; }

}  // namespace drivecheck::sim
