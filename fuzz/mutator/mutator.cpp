#include "fuzz/mutator/mutator.hpp"

#include <algorithm>
#include <array>

#include "codecs/protocols/protocol.hpp"
#include "codecs/support/lists.hpp"

namespace drivecheck::fuzzing {
namespace {

constexpr std::size_t most_in_focus = 3;
constexpr std::size_t longest_block = 6;
/// The usual sizes of a receive buffer, and one well past the longest legal frame.
constexpr std::array<std::size_t, 6> buffer_sizes{16, 32, 64, 128, 256, 320};

void flip_a_bit(Random& random, std::uint8_t& byte) {
  byte = static_cast<std::uint8_t>(byte ^ (1U << random.below(8)));
}

void add_tail(Random& random, Bytes& bytes) {
  for (std::size_t more = 1 + random.below(4); more > 0; --more)
    bytes.push_back(telling_byte(random));
}

}  // namespace

Repertoire whole_repertoire(const spec::Codec& codec) {
  Repertoire all{
      .allowed = [](Random& random, const spec::Item& item, const spec::Register* /*reg*/) {
        return allowed_value(random, item, item.bounds());
      }};
  for (const spec::Command& command : codec.drive().commands) {
    if (codec.carries(command))
      (command.action.classes.empty() ? all.reads : all.writes).push_back({.command = &command});
  }
  for (const spec::Register& reg : codec.drive().registers) {
    if (!reg.addressed) continue;
    all.reads.push_back({.reg = &reg});
    if (reg.writable())
      all.writes.push_back({.reg = &reg});
    else if (is_writable(reg.space))
      all.read_only.push_back(&reg);
  }
  all.unknown_codes = spec::unknown_codes(codec.drive());
  return all;
}

void Mutator::choose_focus() {
  focus_.resize(repertoire_.writes.empty() ? 0 : 1 + random_.below(most_in_focus));
  for (Topic& topic : focus_) topic = random_.pick(repertoire_.writes);
}

void Mutator::focus_on(ByteView frame) {
  const spec::Request request = codec_.decode_request(frame).message;
  focus_.clear();
  if (request.command != nullptr) focus_.push_back({.command = request.command});
  for (const spec::Slot& slot : request.slots) {
    if (slot.reg != nullptr && slot.reg->addressed) focus_.push_back({.reg = slot.reg});
  }
  if (focus_.empty()) choose_focus();
}

Bytes Mutator::request(std::size_t percent) {
  try {
    return request_of_sort(percent);
  } catch (const InputError&) {
    // No frame can express it, as with a block of long strings.
    return {};
  }
}

Bytes Mutator::request_of_sort(std::size_t percent) {
  if (percent < 37) return write(true);
  if (percent < 47) return read();
  if (percent < 54) return block_read();
  if (percent < 58) return block_write();
  if (percent < 67) return write(false);
  if (percent < 68) {
    return repertoire_.read_only.empty() ? Bytes{}
                                         : write_frame({random_.pick(repertoire_.read_only)}, true);
  }
  if (percent < 70) return unknown_code();
  if (percent < 74) return for_others();

  Bytes frame = sound_frame();
  if (frame.empty()) return frame;
  if (percent < 88) return misbuilt(frame, spec::Direction::request);
  if (percent < 98) return damaged(std::move(frame));
  const Bytes second = sound_frame();
  append(frame, second);
  return frame;
}

Bytes Mutator::sound_frame() {
  if (focus_.empty() || random_.one_in(3)) return read();
  Bytes frame = random_.one_in(4) ? block_write() : Bytes{};
  return frame.empty() ? write(true) : frame;
}

spec::Value Mutator::value_for(const spec::Item& item, const spec::Register* reg, bool in_range) {
  std::optional<spec::Value> value = in_range ? std::nullopt : forbidden_value(random_, item);
  return value ? *value : repertoire_.allowed(random_, item, reg);
}

spec::Form Mutator::form_for(const spec::Register& reg, spec::Operation operation) {
  const std::vector<spec::Form> forms = codec_.protocol().forms(codec_, reg, operation);
  return forms.empty() || random_.one_in(2) ? spec::Form{} : random_.pick(forms);
}

Bytes Mutator::command_frame(const spec::Command& command, bool in_range) {
  std::vector<spec::Value> values;
  for (const spec::Slot& slot : spec::slots_of(codec_.drive(), command.request)) {
    values.push_back(value_for(*slot.param, slot.reg, in_range));
  }
  if (!values.empty() && command.request.back().optional && random_.one_in(2)) values.pop_back();
  return codec_.encode(codec_.command(unit_, command, values));
}

Bytes Mutator::write_frame(std::vector<const spec::Register*> registers, bool in_range) {
  const spec::Register& first = *registers.front();
  for (const spec::Register& other :
       first.together.empty() ? std::span<const spec::Register>() : codec_.drive().registers) {
    if (other.together == first.together && !contains(registers, &other))
      registers.push_back(&other);
  }
  const std::size_t spoilt = random_.below(registers.size());
  std::vector<spec::RegisterValue> values;
  values.reserve(registers.size());
  for (const spec::Register* reg : registers) {
    values.push_back({reg, value_for(*reg, reg, in_range || values.size() != spoilt)});
  }
  spec::Form form = values.size() == 1 ? form_for(first, spec::Operation::write) : spec::Form{};
  if (values.size() == 1 && first.short_words && first.is_number() && random_.one_in(4)) {
    form = {.words = first.short_words};
    values[0].value = spec::wrap(std::get<spec::Int>(values[0].value), std::size_t{2} * *form.words,
                                 first.is_signed());
  }
  return codec_.encode(codec_.write(unit_, values, form));
}

Bytes Mutator::write(bool in_range) {
  if (focus_.empty()) return {};
  const Topic topic = random_.pick(focus_);
  return topic.command != nullptr ? command_frame(*topic.command, in_range)
                                  : write_frame({topic.reg}, in_range);
}

Bytes Mutator::read() {
  if (repertoire_.reads.empty()) return {};
  const bool near = !focus_.empty() && focus_.front().reg != nullptr && random_.one_in(2);
  const Topic topic = random_.pick(near ? focus_ : repertoire_.reads);
  if (topic.command != nullptr) return command_frame(*topic.command, !random_.one_in(4));
  return codec_.encode(codec_.read(unit_, *topic.reg, form_for(*topic.reg, spec::Operation::read)));
}

Bytes Mutator::block_read() {
  if (repertoire_.reads.empty()) return {};
  const Topic topic =
      random_.pick(!focus_.empty() && random_.one_in(2) ? focus_ : repertoire_.reads);
  if (topic.reg == nullptr) return read();
  spec::Int most = longest_block;
  if (random_.one_in(3)) {
    most = random_.one_in(6) ? 0xFFFF
                             : spec::Int{codec_.protocol().longest_read(codec_, *topic.reg)} + 2;
  }
  const auto words = static_cast<std::uint16_t>(telling_number(random_, {0, most}));
  spec::Request request = codec_.read(unit_, *topic.reg, {.words = words});
  if (random_.one_in(3))
    request.address = static_cast<std::uint16_t>(request.address + any_number(random_, {-3, 3}));
  if (random_.one_in(8))
    request.address = static_cast<std::uint16_t>(telling_number(random_, {0, 0xFFFF}));
  return codec_.encode(request);
}

Bytes Mutator::block_write() {
  if (focus_.empty() || focus_.front().reg == nullptr) return {};
  std::vector<const spec::Register*> block{random_.pick(focus_).reg};
  for (std::size_t more = 1 + random_.below(random_.one_in(16) ? 128 : longest_block - 1); more > 0;
       --more) {
    const spec::Register* next = codec_.drive().register_after(*block.back());
    if (next == nullptr || !contains(repertoire_.writes, next, &Topic::reg)) break;
    block.push_back(next);
  }
  return write_frame(block, !random_.one_in(4));
}

Bytes Mutator::unknown_code() {
  if (repertoire_.unknown_codes.empty()) return {};
  return codec_.seal(
      codec_.protocol().blank_request(codec_, unit_, random_.pick(repertoire_.unknown_codes)));
}

Bytes Mutator::for_others() {
  const std::vector<Unit>& broadcast = codec_.drive().line.broadcast;
  const bool to_all = !broadcast.empty() && random_.one_in(2);
  const Bytes frame = to_all ? sound_frame() : read();
  // Firmware that compares too few bits answers an address that differs in one.
  const auto near = static_cast<std::uint8_t>(to_byte(unit_) ^ (1U << random_.below(8)));
  const Unit other{random_.one_in(2) ? near : random_.byte()};
  return codec_.format().readdressed(codec_, frame, to_all ? random_.pick(broadcast) : other);
}

Bytes Mutator::reply_to(ByteView request_frame) {
  const spec::Request request = codec_.decode_request(request_frame).message;
  spec::Reply reply{.unit = request.unit, .error = random_.byte() % 8};
  if (request.operation != spec::Operation::unknown && !random_.one_in(8)) {
    reply = spec::normal_reply(codec_.drive(), request);
    for (spec::Slot& slot : reply.slots) {
      slot.value = slot.item() != nullptr
                       ? slot.part_of(value_for(*slot.item(), slot.reg, !random_.one_in(4)))
                       : spec::Int{random_.byte()};
    }
  }
  try {
    return codec_.encode(request, reply);
  } catch (const InputError&) {
    return {request_frame.begin(), request_frame.end()};
  }
}

Bytes Mutator::misbuilt(ByteView frame, spec::Direction direction) {
  const spec::FrameTraits& traits = codec_.format().traits;
  Bytes body = codec_.body_of(frame);
  body.resize(std::max(body.size(), wire::min_body));
  const std::vector<std::size_t> counts = codec_.protocol().count_offsets(body);
  std::uint8_t& any = body[1 + random_.below(body.size() - 1)];
  std::uint8_t& count =
      counts.empty() ? any : body[std::min(body.size() - 1, random_.pick(counts))];
  switch (random_.below(8)) {
    case 0:
    case 1: flip_a_bit(random_, any); break;
    case 2: any = telling_byte(random_); break;
    case 3: count = static_cast<std::uint8_t>(count + any_number(random_, {-2, 2})); break;
    case 4: count = telling_byte(random_); break;
    case 5: body.resize(2 + random_.below(body.size() - 1)); break;
    case 6: add_tail(random_, body); break;
    default:
      std::size_t size = random_.pick(buffer_sizes);
      size = size + 1 - random_.below(4);
      if (traits.text && random_.one_in(2)) size = size / 2 - 1;
      body.resize(std::max(size, body.size()), random_.one_in(2) ? 0x00 : 0xFF);
  }
  if (random_.one_in(4)) codec_.protocol().repair_lengths(codec_, body, direction);
  if (traits.padded_body != 0) body.resize(traits.padded_body);
  return codec_.seal(body);
}

Bytes Mutator::damaged(Bytes frame) {
  frame.resize(std::max<std::size_t>(frame.size(), 2));
  const auto place = frame.begin() + static_cast<std::ptrdiff_t>(random_.below(frame.size()));
  switch (random_.below(9)) {
    case 0:
    case 1: flip_a_bit(random_, *place); break;
    // The check is among the last bytes in every framing.
    case 2:
      flip_a_bit(random_,
                 frame[frame.size() - 1 - random_.below(std::min<std::size_t>(4, frame.size()))]);
      break;
    case 3: std::swap(frame[frame.size() - 1], frame[frame.size() - 2]); break;
    case 4: frame.resize(1 + random_.below(frame.size() - 1)); break;
    case 5: frame.erase(place); break;
    case 6: frame.insert(place, telling_byte(random_)); break;
    case 7: frame.insert(frame.begin(), telling_byte(random_)); break;
    default: add_tail(random_, frame);
  }
  return frame;
}

}  // namespace drivecheck::fuzzing
