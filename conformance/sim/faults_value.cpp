// Faults that change a value on its way into a register or out of it.

#include <algorithm>

#include "codecs/support/lists.hpp"
#include "conformance/sim/fault_kind.hpp"

namespace drivecheck::sim {
namespace {

using Distortion = Int (*)(const Site&, Int);

Int refit(const Register& reg, Int number) { return spec::wrap(number, reg.size, reg.is_signed()); }

Int with_words_reversed(const Site& site, Int number) {
  const Register& reg = *site.reg;
  if (reg.size % 2 != 0) return number;
  Int reversed = 0;
  for (std::size_t word = 0; word < reg.words(); ++word) {
    reversed = reversed << 16 | ((number >> (16 * word)) & 0xFFFF);
  }
  return refit(reg, reversed);
}

Int with_bytes_swapped(const Site& site, Int number) {
  const Register& reg = *site.reg;
  const Int low_bytes = 0x00FF00FF00FF00FF;
  return reg.size % 2 != 0 ? number
                           : refit(reg, (number & low_bytes) << 8 | ((number >> 8) & low_bytes));
}

Int one_more(const Site& site, Int number) { return refit(*site.reg, number + 1); }

Int low_word_of(const Site& site, Int number) { return refit(*site.reg, number & 0xFFFF); }

Int low_byte_of(const Site& /*site*/, Int number) { return number & 0xFF; }

Int without_sign(const Site& site, Int number) {
  return refit(*site.reg, number < 0 ? -number : number);
}

/// The bits that a write can set and that then stay set.
Int kept_bits(const Site& site) {
  const Register& reg = *site.reg;
  const Register* limit = reg.at_most.empty() ? nullptr : site.drive().find_register(reg.at_most);
  const bool capped = limit != nullptr && limit->kind == spec::Kind::constant;
  const Int most = capped ? std::get<Int>(limit->typical()) : reg.bounds().max;
  Int bits = 0;
  for (const Int sample : allowed_samples(reg)) {
    if (sample <= most) bits |= spec::wrap(sample, reg.size, false);
  }
  for (const spec::Field& field : reg.fields) {
    if (field.mode != spec::FieldMode::plain) bits &= ~Int{field.mask()};
  }
  // Where the manual names only some bits, it promises nothing about the others.
  Int named = reg.fields.empty() ? bits : 0;
  for (const spec::Field& field : reg.fields) named |= field.mask();
  return bits & named;
}

Int without_lowest_bit(const Site& site, Int number) {
  const Int bits = kept_bits(site);
  return refit(*site.reg, number & ~(bits & -bits));
}

Int without_highest_bit(const Site& site, Int number) {
  Int bits = kept_bits(site);
  while ((bits & (bits - 1)) != 0) bits &= bits - 1;
  return refit(*site.reg, number & ~bits);
}

/// The register whose rules say what this one holds.
Site holder_of(const Site& site) { return site.at(site.drive().primary(*site.reg)); }

/// Whether it changes any value that the simulated register can take.
template <Distortion Distort>
bool changes_a_value(const Site& site) {
  if (site.reg == nullptr || !site.reg->is_number()) return false;
  const Site holder = holder_of(site);
  const Register& reg = *site.reg;
  const bool varies =
      site.writable() || holder.writable() || site.is_shown() || holder.reg->derived;
  const Int resting = refit(reg, std::get<Int>(holder.reg->typical()));
  return std::ranges::any_of(varies ? allowed_samples(reg) : std::vector{resting}, [&](Int value) {
    return value >= reg.zero_below.value_or(value) && Distort(site, value) != value;
  });
}

/// A master knows what to expect from a register that keeps what is written, follows from other
/// registers or from the motion, or has a stated value; otherwise it can only check the range.
template <Distortion Distort>
std::string_view unless_predictable(const Site& site) {
  const Site holder = holder_of(site);
  const Register& reg = *holder.reg;
  if (Distort == one_more && is_measured(holder)) return "a measurement may be noisy by a step";
  if (holder.keeps() || site.is_shown() || reg.derived || reg.reads_back) return "";
  const Int resting = std::get<Int>(reg.typical());
  const Int seen = Distort(site, resting);
  const bool stated =
      reg.default_value && (reg.kind == spec::Kind::constant || reg.kind == spec::Kind::setting);
  const spec::Slot slot{.reg = site.reg, .words = site.reg->words(), .value = seen};
  return (stated && seen != resting) || spec::implausible(slot)
             ? ""
             : "the manual does not fix its value";
}

template <Distortion Distort>
constexpr FaultKind on_read(std::string_view name, std::string_view summary) {
  return {name,
          summary,
          [](const Site& s) { return s.readable() && changes_a_value<Distort>(s); },
          {Stage::acted},
          [](const Tamper& t) {
            if (Int* value = t.reported()) *value = Distort(t, *value);
          },
          unless_predictable<Distort>};
}

template <Distortion Distort>
std::string_view unless_a_kept_bit_changes(const Site& site) {
  if (!site.keeps() || site.reg->fields.empty()) return unless_kept(site);
  const Int kept = kept_bits(site) | site.reg->default_value.value_or(0);
  const auto shows = [&](Int value) { return ((Distort(site, value) ^ value) & kept) != 0; };
  return std::ranges::any_of(allowed_samples(*site.reg), shows)
             ? ""
             : "it changes no bit that the manual says is kept";
}

template <Distortion Distort>
constexpr FaultKind on_write(std::string_view name, std::string_view summary) {
  return {name,
          summary,
          [](const Site& s) {
            return s.writable() && s.reg->kind == spec::Kind::setting &&
                   changes_a_value<Distort>(s);
          },
          {Stage::stored},
          [](const Tamper& t) {
            if (!t.concerned()) return;
            State& state = t.device.state();
            state.store(*t.reg, Distort(t, std::get<Int>(state.stored(*t.reg))));
          },
          unless_a_kept_bit_changes<Distort>};
}

/// Reading back cannot show an order that is wrong both ways. A range, a stated value or the
/// motion can.
std::string_view unless_order_shows(const Site& site) {
  const Register& reg = *site.reg;
  const bool range_shows = std::ranges::any_of(allowed_samples(reg), [&](Int value) {
    return reg.objection(with_words_reversed(site, value)).has_value();
  });
  const bool default_shows = reg.default_value &&
                             with_words_reversed(site, *reg.default_value) != *reg.default_value &&
                             has_effect(site.drive(), spec::Effect::factory_reset);
  return range_shows || default_shows || reg.short_words || !reg.mirrors.empty() ||
                 site.has_consequence()
             ? ""
             : "every value is allowed and reads back as it was written";
}

void reverse_both_ways(const Tamper& t) {
  if (Int* value = t.now.stage == Stage::acted ? t.reported() : t.sent()) {
    *value = with_words_reversed(t, *value);
    if (t.now.stage == Stage::acted) return;
    t.overlook(spec::Condition::range);
    if (t.reg->objection(*value)) t.find(spec::Condition::range);
  }
}

/// The nearest register of the table that keeps a number of its own.
const Register* neighbour_of(const Site& site) {
  const std::vector<Register>& all = site.drive().registers;
  const std::size_t at = spec::position_of(site.drive(), *site.reg);
  for (const std::size_t other : {at + 1, at - 1}) {
    if (other >= all.size()) continue;
    const Register& reg = all[other];
    const bool own = &site.drive().primary(reg) != &site.drive().primary(*site.reg);
    if (own && reg.is_number() && !reg.role && reg.fields.empty() && site.at(reg).keeps() &&
        !site.at(reg).is_shown() && allowed_samples(reg).size() > 1) {
      return &reg;
    }
  }
  return nullptr;
}

Int self_clearing_bits(const Register& reg) {
  Int bits = 0;
  for (const spec::Field& field : reg.fields) {
    // After a restart the bit is gone anyway.
    const bool restarts = field.action.effects.has(spec::Effect::restart);
    if (field.mode == spec::FieldMode::self_clearing && !restarts) bits |= field.mask();
  }
  return bits;
}

void store_as_sent(const Tamper& t) {
  if (const Int* value = t.sent()) t.device.state().store(*t.reg, *value);
}

void keep_own_copy(const Tamper& t) {
  if (t.now.stage == Stage::planted) t.memory = {t.device.state().number(*t.reg)};
  if (const Int* value = t.now.accepted ? t.sent() : nullptr) t.memory = {*value};
  if (Int* value = t.reported()) *value = t.memory.front();
}

constexpr auto value_kinds = std::to_array<FaultKind>({
    on_read<with_words_reversed>("read-words-swapped", "A read has its words in the wrong order"),
    on_read<with_bytes_swapped>("read-bytes-swapped", "A read has the bytes of each word swapped"),
    on_read<one_more>("read-off-by-one", "A read gives one more than the value"),
    on_read<without_sign>("read-sign-lost", "A negative value reads as positive"),
    on_write<with_words_reversed>("write-words-swapped",
                                  "A write is taken in the wrong word order"),
    on_write<low_word_of>("high-word-lost", "The value is kept in 16 bits"),
    on_write<low_byte_of>("high-byte-lost", "The value is kept in 8 bits"),
    on_write<without_lowest_bit>("low-bit-stuck", "The lowest bit is masked off"),
    on_write<without_highest_bit>("high-bit-stuck", "The highest bit is masked off"),
    {"word-order-wrong",
     "Reads and writes both use the wrong word order",
     [](const Site& s) { return s.keeps() && changes_a_value<with_words_reversed>(s); },
     {Stage::decoded, Stage::acted},
     reverse_both_ways,
     unless_order_shows},
    {"text-reversed",
     "Text reads back in the opposite order",
     [](const Site& s) { return s.keeps() && s.reg->type == spec::Type::string; },
     {Stage::stored},
     [](const Tamper& t) {
       if (!t.concerned()) return;
       Bytes text = std::get<Bytes>(t.device.state().stored(*t.reg));
       std::ranges::reverse(text);
       t.device.state().store(*t.reg, text);
     }},
    {"neighbour-read",
     "A read gives the next register's value",
     [](const Site& s) { return s.keeps() && s.reg->is_number() && neighbour_of(s) != nullptr; },
     {Stage::acted},
     [](const Tamper& t) {
       if (Int* value = t.reported())
         *value = refit(*t.reg, t.device.state().number(*neighbour_of(t)));
     }},
    {"neighbour-overwritten",
     "A write also lands in the next register",
     [](const Site& s) { return s.keeps() && s.reg->is_number() && neighbour_of(s) != nullptr; },
     {Stage::stored},
     [](const Tamper& t) {
       const Int* value = t.sent();
       if (value != nullptr)
         t.device.state().store(*neighbour_of(t), refit(*neighbour_of(t), *value));
     }},
    {"bit-not-cleared",
     "A bit that should clear itself stays set",
     [](const Site& s) { return s.readable() && s.writable() && self_clearing_bits(*s.reg) != 0; },
     {Stage::stored},
     [](const Tamper& t) {
       const Int* value = t.sent();
       if (value == nullptr) return;
       const Int stored = std::get<Int>(t.device.state().stored(*t.reg));
       t.device.state().store(*t.reg, stored | (*value & self_clearing_bits(*t.reg)));
     }},
    {"flag-set-by-write",
     "Writing 1 sets a flag that it should clear",
     [](const Site& s) {
       return s.readable() && s.writable() &&
              contains(s.reg->fields, spec::FieldMode::one_clears, &spec::Field::mode);
     },
     {Stage::stored},
     store_as_sent},
    {"command-not-consumed",
     "A command register keeps the command",
     [](const Site& s) { return s.readable() && s.writable() && s.reg->reads_back; },
     {Stage::stored},
     store_as_sent},
    {"threshold-ignored",
     "A value that should read back as 0 is kept",
     [](const Site& s) { return s.keeps() && s.reg->zero_below; },
     {Stage::stored},
     store_as_sent},
    {"copy-stale",
     "A mirrored or derived register does not follow its source",
     [](const Site& s) {
       const bool follows =
           s.readable() && s.reg->is_number() && (s.reg->derived || !s.reg->mirrors.empty());
       return follows && (s.reg->derived || holder_of(s).writable() || s.is_shown());
     },
     {Stage::planted, Stage::acted},
     keep_own_copy},
});

}  // namespace

std::span<const FaultKind> value_faults() { return value_kinds; }

}  // namespace drivecheck::sim
