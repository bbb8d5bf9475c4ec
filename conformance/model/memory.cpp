#include "conformance/model/memory.hpp"

#include <algorithm>
#include <utility>

#include "codecs/spec/codec.hpp"

namespace drivecheck::model {
namespace {

using Status = Appraisal::Status;

constexpr std::size_t most_earlier_values = 8;

/// The slot's value with the bits that are known as they should be; nothing if they are.
std::optional<spec::Value> corrected(const Belief& belief, const spec::Slot& slot) {
  const spec::Register& reg = *slot.reg;
  const Belief part{slot.part_of(as_value_of(reg, belief.value)), belief.mask >> slot.shift};
  if (part.agrees(*slot.value)) return std::nullopt;
  const auto* seen = std::get_if<spec::Int>(&*slot.value);
  const auto* known = std::get_if<spec::Int>(&part.value);
  if (seen == nullptr || known == nullptr || ~belief.mask == 0) return part.value;
  const spec::Int mask{part.mask};
  return slot.part_of(as_value_of(reg, (*seen & ~mask) | (*known & mask)));
}

/// A two-word register's slot, as it would be with its words in the other order.
std::optional<spec::Slot> with_words_swapped(spec::Slot slot) {
  const auto* number = std::get_if<spec::Int>(&*slot.value);
  if (number == nullptr || slot.param != nullptr || slot.reg == nullptr || slot.partial() ||
      slot.reg->size != 4) {
    return std::nullopt;
  }
  slot.value = as_value_of(*slot.reg, ((*number & 0xFFFF) << 16) | ((*number >> 16) & 0xFFFF));
  return slot;
}

/// Whether a setting outside its range is a sound value in the wrong order: it would be the
/// default, or it would fit and is much further out than another model's range could reach.
bool is_misordered(const spec::Slot& slot, bool fits_with_words_swapped) {
  const spec::Register& reg = *slot.reg;
  const spec::Int number = std::get<spec::Int>(*slot.value);
  if (reg.size == 2) return reg.default_value == ((number & 0xFF) << 8 | ((number >> 8) & 0xFF));
  if (!fits_with_words_swapped) return false;
  const spec::Int reach = 4 * std::max(reg.bounds().max, -reg.bounds().min);
  return number > reach || number < -reach ||
         reg.default_value == std::get<spec::Int>(*with_words_swapped(slot)->value);
}

}  // namespace

Appraisal judge_listed(const spec::Slot& slot) {
  Appraisal appraisal{.objection = spec::implausible(slot).value_or("")};
  if (appraisal.objection.empty()) return appraisal;
  const std::optional<spec::Slot> swapped = with_words_swapped(slot);
  appraisal.status = Status::broken;
  appraisal.words_swapped = swapped && !spec::implausible(*swapped);
  return appraisal;
}

void Memory::expect(std::optional<Belief> belief) {
  if (belief) belief->mask &= ~changing_;
  belief_ = belief && (changing_ == 0 || belief->mask != 0) ? std::move(belief) : std::nullopt;
  promise_ = Promise::unchanged;
  earlier_.clear();
  write_.reset();
}

void Memory::forget() {
  expect(std::nullopt);
  last_seen_.reset();
}

void Memory::written(const spec::Slot& slot, Time now) {
  std::vector<std::optional<Belief>> earlier = std::move(earlier_);
  if (now - since_ >= settling_time) earlier.clear();
  if (earlier.size() == most_earlier_values) earlier = {std::nullopt};
  // A command register shows the command until the firmware has taken it.
  earlier.push_back(is_steady(*reg_) && reg_->fields.empty() ? belief_ : std::nullopt);
  forget();
  // A mirror may have rules of its own.
  const spec::Register& rules = slot.reg->zero_below || slot.reg->reads_back ? *slot.reg : *reg_;
  expect(after_write(rules, as_value_of(*reg_, *slot.value)));
  promise_ = Promise::read_back;
  since_ = now;
  earlier_ = std::move(earlier);
}

void Memory::note_write(const spec::Slot* slot, bool acknowledged, bool open) {
  Write write{.before = last_seen_, .acknowledged = acknowledged, .open = open};
  if (!write.before && belief_) write.before = belief_->value;
  if (slot != nullptr && slot->value && !slot->partial()) {
    write.value = as_value_of(*reg_, *slot->value);
  }
  if (open) forget();
  write_ = std::move(write);
}

void Memory::refused(const spec::Slot* slot, Promise promise, bool acknowledged) {
  // An earlier write may yet show, and then a change proves nothing about this one.
  if (write_ && write_->open) return;
  note_write(slot, acknowledged, false);
  promise_ = promise;
}

void Memory::offered(const spec::Slot* slot, Time now, bool acknowledged) {
  note_write(slot, acknowledged, true);
  since_ = now;
}

void Memory::judge_belief(const spec::Slot& slot, Time now, Appraisal& appraisal) const {
  appraisal.promise = promise_;
  appraisal.wanted = corrected(*belief_, slot);
  if (!appraisal.wanted) return;
  const bool late =
      now - since_ < settling_time && std::ranges::any_of(
                                          earlier_,
                                          [&](const std::optional<Belief>& earlier) {
                                            return !earlier || !corrected(*earlier, slot);
                                          });
  const std::optional<spec::Slot> swapped = with_words_swapped(slot);
  appraisal.status = late ? Status::pending : Status::broken;
  appraisal.words_swapped = swapped && !corrected(*belief_, *swapped);
  appraisal.objection = spec::implausible(slot).value_or("");
}

/// After a write that was not simply taken.
void Memory::judge_write(const spec::Value& seen, Time now, Appraisal& appraisal) {
  Write& write = *write_;
  if (!write.before) return;
  const std::optional<Belief> kept = after_read(*reg_, *write.before);
  // Bits outside the fields may change by themselves.
  std::uint64_t explained = reg_->fields.empty() ? ~std::uint64_t{0} : 0;
  for (const spec::Field& field : reg_->fields) explained |= field.mask();
  const bool same = kept.value_or(Belief{*write.before, explained}).agrees(seen);
  const bool stored = !same && write.value == seen;
  if (kept && write.acknowledged) {
    appraisal.choice = same     ? "no change"
                       : stored ? "the value is stored"
                                : "another value is stored";
  }
  if (write.open) {
    const bool early = kept && same && write.acknowledged && now - since_ < settling_time;
    if (early) appraisal.status = Status::pending;
  } else if (stored && promise_ == Promise::partial_write) {
    appraisal = {.promise = promise_, .choice = "the valid part is stored"};
  } else if (stored && !belief_) {
    // A live value may come to that number by itself, but would hardly stay there.
    appraisal.promise = promise_;
    appraisal.wanted = write.before;
    appraisal.status = std::exchange(write.followed, true) ? Status::broken : Status::pending;
  }
}

void Memory::judge_unknown(const spec::Slot& slot, bool loose, Appraisal& appraisal) {
  appraisal = judge_listed(slot);
  if (appraisal.status == Status::kept) return;
  if (loose) {
    appraisal = {};
  } else if (is_steady(*reg_) && !is_misordered(slot, appraisal.words_swapped)) {
    // A range says what a master may write. It does not bind the factory, or every model.
    appraisal.status = Status::kept;
    appraisal.choice = "outside the printed range";
    other_range_ = true;
  }
}

Appraisal Memory::reported(const spec::Slot& slot, Time now, bool loose) {
  Appraisal appraisal;
  if (belief_) {
    judge_belief(slot, now, appraisal);
  } else {
    judge_unknown(slot, loose, appraisal);
  }
  appraisal.since = since_;
  if (slot.partial()) return appraisal;
  const spec::Value seen = as_value_of(*reg_, *slot.value);
  if (write_) judge_write(seen, now, appraisal);
  if (appraisal.status != Status::kept) return appraisal;

  last_seen_ = seen;
  if (!first_seen_) first_seen_ = seen;
  const bool may_yet_change = write_ && write_->open && now - since_ < settling_time &&
                              write_->before.value_or(seen) == seen;
  if (may_yet_change) return appraisal;
  expect(after_read(*reg_, seen));
  since_ = now;
  return appraisal;
}

Appraisal Memory::repeated(const spec::Slot& slot) const {
  Appraisal appraisal{.since = since_};
  if (belief_ && promise_ == Promise::read_back) judge_belief(slot, since_, appraisal);
  // Firmware that applies a write late may repeat the old value, and nobody can ask again.
  return appraisal.status == Status::broken ? appraisal : Appraisal{};
}

}  // namespace drivecheck::model
