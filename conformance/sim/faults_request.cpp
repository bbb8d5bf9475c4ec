// Faults in how the drive answers the requests for one register or one command.

#include <algorithm>

#include "codecs/framings/frame_format.hpp"
#include "conformance/sim/fault_kind.hpp"

namespace drivecheck::sim {
namespace {

using spec::Condition;

bool addressed_register(const Site& site) { return site.reg != nullptr && site.reg->addressed; }

bool answered_read(const Site& site) {
  return answered_command(site) || (addressed_register(site) && site.readable());
}

/// Some allowed write to it is answered.
bool answered_write(const Site& site) {
  if (!addressed_register(site) || !site.writable() || !site.reg->action.answered) return false;
  return !site.reg->is_number() || std::ranges::any_of(allowed_samples(*site.reg), [&](Int value) {
    return site.reg->action_of(value).answered;
  });
}

bool reads_site(const Tamper& t) { return t.concerned() && (t.command != nullptr || t.is_read()); }

bool writes_site(const Tamper& t) { return t.concerned() && !t.is_read(); }

bool to_all(const Tamper& t) { return t.drive().line.is_broadcast(t.now.request.message.unit); }

std::string_view if_optional(const Site& site) {
  return site.reg != nullptr && site.reg->optional ? "some hardware lacks the register" : "";
}

const spec::Item* limited_item(const Site& site) {
  const spec::Item* item = site.item();
  const bool sent = site.command != nullptr ? answered_command(site) : site.writable();
  return item != nullptr && sent && item->is_number() && item->fields.empty() ? item : nullptr;
}

/// Other registers do not narrow it, so the whole stated range must be accepted.
bool has_fixed_range(const Site& site) {
  const spec::Item* item = limited_item(site);
  return item != nullptr && item->domain.range && (site.reg == nullptr || !site.reg->is_bounded());
}

std::string_view if_range_varies(const Site& site) {
  return site.item()->range_varies ? "the range depends on the model" : "";
}

template <int Side>
Int past_the_bound(const spec::Item& item) {
  return Side > 0 ? item.bounds().max + 1 : item.bounds().min - 1;
}

template <int Side>
bool can_pass_the_bound(const Site& site) {
  const spec::Item* item = limited_item(site);
  return item != nullptr && item->type_range().contains(past_the_bound<Side>(*item)) &&
         !item->domain.allows(past_the_bound<Side>(*item));
}

template <int Side>
void accept_past_the_bound(const Tamper& t) {
  const Int* value = t.sent();
  if (value != nullptr && *value == past_the_bound<Side>(*t.item())) t.overlook(Condition::range);
}

template <int Side>
void refuse_the_bound(const Tamper& t) {
  const Int* value = t.sent();
  if (value != nullptr && *value + Side == past_the_bound<Side>(*t.item()))
    t.find(Condition::range);
}

std::optional<Int> first_gap(const spec::Item& item) {
  for (const spec::NamedValue& value : item.domain.values) {
    const Int next = value.code + 1;
    if (next < item.bounds().max && !item.domain.allows(next)) return next;
  }
  return std::nullopt;
}

void store_what_is_refused(const Tamper& t) {
  const Int* value = t.sent();
  if (value != nullptr && t.now.error && t.now.request.violations.size() == 1 &&
      t.now.request.has(Condition::range)) {
    t.device.state().write(*t.reg, *value);
  }
}

std::string_view if_read_only_is_unprotected(const Site& site) {
  const bool recomputed = site.is_shown() || site.drive().primary(*site.reg).derived;
  return recomputed && site.may_pass(Condition::read_only)
             ? "the manual lets the write pass, and the value is worked out anew for each read"
             : "";
}

constexpr auto request_kinds = std::to_array<FaultKind>({
    {"missing",
     "The register or command is not implemented",
     [](const Site& s) { return answered_read(s) || answered_write(s); },
     {Stage::decoded},
     [](const Tamper& t) {
       if (t.concerned()) t.find(t.command != nullptr ? Condition::function : Condition::address);
     },
     [](const Site& s) { return s.reg != nullptr ? if_optional(s) : if_it_comes_anyway(s); }},
    {"write-refused",
     "A writable register is treated as read-only",
     answered_write,
     {Stage::decoded},
     [](const Tamper& t) {
       if (writes_site(t)) t.find(Condition::read_only);
     },
     [](const Site& s) { return s.readable() ? std::string_view() : if_optional(s); }},
    {"unanswered",
     "A read or a command gets no reply",
     answered_read,
     {Stage::judged},
     [](const Tamper& t) {
       if (reads_site(t) && t.now.accepted) t.stay_silent();
     },
     if_it_comes_anyway},
    {"write-unanswered",
     "A write is carried out but gets no reply",
     answered_write,
     {Stage::judged},
     [](const Tamper& t) {
       if (writes_site(t) && t.now.accepted) t.stay_silent();
     }},
    {"reply-late",
     "The reply comes after the timeout",
     answered_read,
     {Stage::encoded},
     [](const Tamper& t) {
       if (reads_site(t) && reply_goes_out(t)) {
         t.now.outputs.front().time += t.drive().line.timeout * 6 / 5;
       }
     },
     [](const Site& s) -> std::string_view {
       const bool acts = s.command != nullptr && !s.command->action.classes.empty();
       return acts ? "the manual sets no time for a command that acts" : if_it_comes_anyway(s);
     }},
    {"reply-short",
     "The reply lacks its last data byte",
     [](const Site& s) {
       return answered_read(s) && has_bodies(s) && s.codec.format().traits.padded_body == 0;
     },
     {Stage::encoded},
     [](const Tamper& t) {
       if (reads_site(t) && reply_goes_out(t)) t.rewrite([](Bytes& body) { body.pop_back(); });
     }},
    {"reply-length-wrong",
     "The reply's length byte is one too high",
     [](const Site& s) {
       return answered_read(s) && has_bodies(s) &&
              (s.command == nullptr || s.framing() != spec::Framing::plc);
     },
     {Stage::encoded},
     [](const Tamper& t) {
       if (reads_site(t) && reply_goes_out(t)) t.rewrite([](Bytes& body) { ++body.at(2); });
     }},
    {"echo-wrong",
     "The reply to a write names the next address",
     answered_write,
     {Stage::encoded},
     [](const Tamper& t) {
       if (writes_site(t) && reply_goes_out(t)) t.rewrite([](Bytes& body) { ++body.at(3); });
     }},
    {"broadcast-served",
     "A command that may not be broadcast is served",
     [](const Site& s) {
       return answered_command(s) && s.command->broadcast == spec::Broadcast::no &&
              !s.drive().line.broadcast.empty();
     },
     {Stage::decoded, Stage::judged},
     [](const Tamper& t) {
       if (!t.concerned() || !to_all(t)) return;
       t.overlook(Condition::broadcast);
       t.now.answered |= t.now.accepted;
     }},
    {"broadcast-refused",
     "A command that may be broadcast is refused",
     [](const Site& s) {
       return answered_command(s) && !s.drive().line.broadcast.empty() &&
              (s.command->broadcast == spec::Broadcast::silent ||
               s.command->broadcast == spec::Broadcast::answered);
     },
     {Stage::decoded},
     [](const Tamper& t) {
       if (t.concerned() && to_all(t)) t.find(Condition::broadcast);
     }},
    {"maximum-refused",
     "The greatest allowed value is refused",
     has_fixed_range,
     {Stage::decoded},
     refuse_the_bound<1>,
     if_range_varies},
    {"minimum-refused",
     "The least allowed value is refused",
     has_fixed_range,
     {Stage::decoded},
     refuse_the_bound<-1>,
     if_range_varies},
    {"above-range-accepted",
     "One more than the maximum is accepted",
     can_pass_the_bound<1>,
     {Stage::decoded},
     accept_past_the_bound<1>,
     if_it_may_pass<Condition::range>},
    {"below-range-accepted",
     "One less than the minimum is accepted",
     can_pass_the_bound<-1>,
     {Stage::decoded},
     accept_past_the_bound<-1>,
     if_it_may_pass<Condition::range>},
    {"range-clamped",
     "A value above the range is taken as the maximum",
     can_pass_the_bound<1>,
     {Stage::decoded},
     [](const Tamper& t) {
       Int* value = t.sent();
       if (value == nullptr || *value <= t.item()->bounds().max) return;
       *value = t.item()->bounds().max;
       t.overlook(Condition::range);
     },
     if_it_may_pass<Condition::range>},
    {"named-value-refused",
     "One value of an enumeration is refused",
     [](const Site& s) { return limited_item(s) != nullptr && !s.item()->domain.values.empty(); },
     {Stage::decoded},
     [](const Tamper& t) {
       const std::vector<spec::NamedValue>& values = t.item()->domain.values;
       const Int* value = t.sent();
       if (value != nullptr && *value == values[values.size() / 2].code) t.find(Condition::range);
     }},
    {"unnamed-value-accepted",
     "A value in a gap of an enumeration is accepted",
     [](const Site& s) { return limited_item(s) != nullptr && first_gap(*s.item()); },
     {Stage::decoded},
     [](const Tamper& t) {
       const Int* value = t.sent();
       if (value != nullptr && *value == first_gap(*t.item())) t.overlook(Condition::range);
     },
     if_it_may_pass<Condition::range>},
    {"refused-value-stored",
     "A value is stored before its range is verified",
     [](const Site& s) {
       return s.reg != nullptr && (can_pass_the_bound<1>(s) || can_pass_the_bound<-1>(s));
     },
     {Stage::judged},
     store_what_is_refused,
     [](const Site& s) {
       const bool shows = s.readable() && !s.reg->reads_back && !s.reg->derived && !s.is_shown();
       return shows ? std::string_view() : unless_kept(s);
     }},
    {"read-only-written",
     "A read-only register can be written",
     [](const Site& s) {
       return addressed_register(s) && !s.writable() && s.reg->space != spec::Space::input &&
              s.reg->space != spec::Space::discrete;
     },
     {Stage::decoded},
     [](const Tamper& t) {
       if (writes_site(t)) t.overlook(Condition::read_only);
     },
     if_read_only_is_unprotected},
    {"written-while-moving",
     "A register that needs a standstill is written in motion",
     [](const Site& s) { return s.writable() && s.reg->writable_only_stopped; },
     {Stage::decoded},
     [](const Tamper& t) {
       if (t.concerned()) t.overlook(Condition::busy);
     },
     if_it_may_pass<Condition::busy>},
});

}  // namespace

std::span<const FaultKind> request_faults() { return request_kinds; }

}  // namespace drivecheck::sim
