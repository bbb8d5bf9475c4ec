// The values that fill holes and probe ranges.

#include <algorithm>
#include <bitset>

#include "codecs/spec/meaning.hpp"
#include "codecs/support/lists.hpp"

namespace drivecheck::spec {
namespace {

std::size_t distinct_bytes(Int number, std::size_t size) {
  std::bitset<256> seen;
  for (std::size_t i = 0; i < size; ++i) seen.set(static_cast<std::uint8_t>(number >> (8 * i)));
  return seen.count();
}

Int telling_number(const Range& bounds, std::size_t size) {
  Int best = bounds.min + (bounds.max - bounds.min) / 2;
  std::size_t best_score = 0;
  const auto consider = [&](Int number) {
    const std::size_t score = distinct_bytes(number, size);
    if (number <= bounds.min || number >= bounds.max || score <= best_score) return;
    best = number;
    best_score = score;
  };
  for (const Int pattern : {Int{0x123456789ABCDEF0}, Int{0x0102030405060708}}) {
    for (std::size_t bytes = size; bytes > 0; --bytes) {
      const Int head = pattern >> (8 * (8 - bytes));
      for (const Int number : {head, -head, bounds.min + head}) consider(number);
    }
  }
  consider(bounds.min + (bounds.max - bounds.min) / 2);
  return best;
}

/// The least, the greatest and one between.
std::array<Int, 3> three_of(const Domain& domain, const Range& possible, std::size_t size) {
  if (!domain.closed()) {
    const Range bounds = domain.range.value_or(possible);
    return {bounds.min, bounds.max, telling_number(bounds, size)};
  }
  std::vector<Int> codes = mapped(domain.values, &NamedValue::code);
  std::sort(codes.begin(), codes.end());
  return {codes.front(), codes.back(), codes[codes.size() / 2]};
}

std::vector<Value> boundary_numbers(const Item& item) {
  std::array<Int, 3> numbers = three_of(item.domain, item.type_range(), item.size);
  if (item.type == Type::float32) {
    // An ordinary magnitude, whose four bytes differ as a rule.
    const Real least = item.real_of(numbers[0]);
    numbers[2] = item.raw_of(
        item.domain.range ? least + (item.real_of(numbers[1]) - least) * 0.3217L : 1234.5678L);
  }
  if (!item.fields.empty() && !item.domain.closed()) {
    std::array<Int, 3> packed{};
    for (const Field& field : item.fields) {
      const std::array<Int, 3> parts =
          three_of(field.domain, field.capacity(), (field.bits.size() + 7) / 8);
      // Alternate one-bit fields, so that the value in between is neither of the others.
      const bool lone_bit_set = field.bits.size() == 1 && field.bits.front() % 3 == 0;
      packed[0] = field.set(packed[0], parts[0]);
      packed[1] = field.set(packed[1], parts[1]);
      packed[2] = field.set(packed[2], parts[lone_bit_set ? 1 : 2]);
    }
    for (std::size_t i = 0; i < numbers.size(); ++i) {
      const Int number = wrap(packed.at(i), item.size, item.is_signed());
      if (!item.objection(number)) numbers.at(i) = number;
    }
  }
  return {numbers.begin(), numbers.end()};
}

std::vector<Value> boundary_blocks(const Item& item) {
  const bool text = item.type == Type::string;
  Bytes counting(item.size);
  for (std::size_t i = 0; i < counting.size(); ++i) {
    counting[i] = static_cast<std::uint8_t>(text ? 'A' + i % 26 : 1 + i);
  }
  return {Bytes(text ? item.size : item.min_size), Bytes(item.size, text ? '~' : 0xFF), counting};
}

}  // namespace

std::vector<Value> boundary_values(const Item& item) {
  std::vector<Value> values;
  for (Value& value : item.is_number() ? boundary_numbers(item) : boundary_blocks(item)) {
    const bool repeated = contains(values, value);
    if (!repeated && !item.objection(value)) values.push_back(std::move(value));
  }
  if (values.empty()) values.push_back(item.typical());
  return values;
}

std::vector<Value> boundary_arguments(const Command& command) {
  return mapped(command.request, [&](const Param& param) { return boundary_values(param).back(); });
}

}  // namespace drivecheck::spec
