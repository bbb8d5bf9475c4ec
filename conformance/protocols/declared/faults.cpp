// Faults in the replies of a protocol that a spec declares.

#include <algorithm>

#include "codecs/framings/declared/layout.hpp"
#include "codecs/framings/frame_format.hpp"
#include "conformance/sim/fault_kind.hpp"

namespace drivecheck::sim {
namespace {

template <spec::declared::PartKind Kind>
bool reply_has(const Site& site) {
  return answered_command(site) &&
         std::ranges::any_of(site.command->messages->replies,
                             [](const auto& layout) { return layout.find(Kind) != nullptr; });
}

bool has_reply_layout(const Site& site) {
  return answered_command(site) && !site.command->messages->replies.empty();
}

bool is_cyclic(const Site& site) {
  return site.command != nullptr && site.command->messages->every;
}

bool has_checked_request(const Site& site) {
  return answered_command(site) && !site.command->check_ignored &&
         site.command->messages->requests.front().find(spec::declared::PartKind::check) != nullptr;
}

std::string_view unless_it_is_safe_to_try(const Site& site) {
  using enum spec::Effect;
  const spec::Action& action = site.command->action;
  const bool upsets =
      action.effects.has_any({save, restart, factory_reset}) || !action.limit.empty() ||
      action.classes.has_any({spec::SafetyClass::comms, spec::SafetyClass::unclassified});
  return upsets ? "it would upset the drive, so it is never sent damaged" : "";
}

void echo_request(const Tamper& t) {
  if (t.concerned()) t.now.outputs = {{t.now.frame.end + response_time, t.now.frame.bytes}};
}

constexpr auto declared_kinds = std::to_array<FaultKind>({
    {"reply-cut-short",
     "The reply lacks its last byte",
     has_reply_layout,
     {Stage::encoded},
     [](const Tamper& t) {
       if (t.concerned() && reply_goes_out(t)) t.now.outputs.front().bytes.pop_back();
     }},
    {"reply-check-wrong",
     "The reply has a bad check",
     reply_has<spec::declared::PartKind::check>,
     {Stage::encoded},
     [](const Tamper& t) {
       if (t.concerned() && reply_goes_out(t)) {
         Bytes& frame = t.now.outputs.front().bytes;
         const std::vector<spec::Damaged> spoilt = t.codec.format().with_bad_checks(frame);
         // A check that takes in the request cannot be found in the reply alone.
         if (spoilt.empty())
           frame.back() ^= 1U;
         else
           frame = spoilt.front().bytes;
       }
     }},
    {"command-check-skipped",
     "One command is served whatever its check",
     has_checked_request,
     {Stage::decoded},
     [](const Tamper& t) {
       if (t.concerned()) t.overlook(spec::Condition::check);
     },
     unless_it_is_safe_to_try},
    {"command-echoed",
     "A command that has no reply is sent back",
     [](const Site& s) {
       return s.command != nullptr && s.codec.carries(*s.command) && !s.command->action.answered &&
              !s.command->relays;
     },
     {Stage::encoded},
     echo_request},
    {"cycle-missing",
     "A cyclic message never comes",
     is_cyclic,
     {Stage::reported},
     [](const Tamper& t) {
       if (t.concerned()) t.now.outputs.clear();
     }},
    {"cycle-slow",
     "A cyclic message comes a third as often",
     is_cyclic,
     {Stage::reported},
     [](const Tamper& t) {
       t.memory.resize(1);
       if (t.concerned() && ++t.memory[0] % 3 != 0) t.now.outputs.clear();
     }},
    {"reply-unit-wrong",
     "The reply carries the next address",
     reply_has<spec::declared::PartKind::unit>,
     {Stage::acted},
     [](const Tamper& t) {
       if (t.concerned() && t.now.reply) {
         t.now.reply->unit = Unit{static_cast<std::uint8_t>(to_byte(t.now.reply->unit) + 1)};
       }
     }},
});

}  // namespace

std::span<const FaultKind> declared_faults() { return declared_kinds; }

}  // namespace drivecheck::sim
