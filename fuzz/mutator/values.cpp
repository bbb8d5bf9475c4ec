#include "fuzz/mutator/values.hpp"

#include <algorithm>
#include <array>

namespace drivecheck::fuzzing {
namespace {

constexpr int value_attempts = 8;

/// Signs and limits; LF, CR and the colon of ASCII; XON and XOFF; function codes.
constexpr std::array<std::uint8_t, 14> telling_bytes{0x00, 0x01, 0x7F, 0x80, 0xFE, 0xFF, 0x0A,
                                                     0x0D, 0x3A, 0x11, 0x13, 0x03, 0x06, 0x10};

spec::Int number_near_an_edge(Random& random, spec::Range range) {
  const spec::Int step = random.one_in(2) ? 0 : any_number(random, {1, 3});
  return random.one_in(2) ? range.min + step : range.max - step;
}

spec::Int number_near_a_power(Random& random, int bits) {
  const spec::Int power = spec::Int{1} << any_number(random, {0, bits});
  const spec::Int number = power + any_number(random, {-1, 1});
  return random.one_in(4) ? -number : number;
}

spec::Int number_of_telling_bytes(Random& random, int bits) {
  spec::Int number = 0;
  for (int done = 0; done < bits; done += 8) number = number << 8 | telling_byte(random);
  return number;
}

spec::Int number_in(Random& random, const spec::Domain& domain, spec::Range range) {
  if (domain.closed() || (!domain.values.empty() && random.one_in(2))) {
    return domain.values[random.below(domain.values.size())].code;
  }
  return telling_number(random, range);
}

Bytes random_text(Random& random, const spec::Item& item) {
  Bytes bytes(item.min_size + random.below(item.size - item.min_size + 1));
  for (std::uint8_t& byte : bytes) {
    byte = item.type == spec::Type::string
               ? static_cast<std::uint8_t>(any_number(random, {'!', '~'}))
               : telling_byte(random);
  }
  return bytes;
}

}  // namespace

spec::Int any_number(Random& random, spec::Range range) {
  return range.min + spec::Int{random.next()} % std::max<spec::Int>(range.max - range.min + 1, 1);
}

std::uint8_t telling_byte(Random& random) {
  return random.one_in(3) ? random.byte() : random.pick(telling_bytes);
}

spec::Int telling_number(Random& random, spec::Range range) {
  int bits = 1;
  while (range.max >> bits > 0 || range.min >> bits < -1) ++bits;
  spec::Int number = 0;
  switch (random.below(8)) {
    case 0: number = number_near_an_edge(random, range); break;
    case 1: number = number_near_a_power(random, bits); break;
    case 2: number = number_of_telling_bytes(random, bits); break;
    // Small numbers are rare among all those of a wide type.
    case 3: number = any_number(random, {0, spec::Int{1} << any_number(random, {0, bits})}); break;
    default: return any_number(random, range);
  }
  return range.contains(number) ? number : any_number(random, range);
}

spec::Value allowed_value(Random& random, const spec::Item& item, spec::Range range,
                          spec::Int other_bits) {
  if (!item.is_number()) return random_text(random, item);
  if (item.fields.empty()) return number_in(random, item.domain, range);
  spec::Int number = other_bits;
  for (const spec::Field& field : item.fields) {
    number = field.set(
        number, number_in(random, field.domain, field.domain.range.value_or(field.capacity())));
  }
  return spec::wrap(number, item.size, item.is_signed());
}

std::optional<spec::Value> forbidden_value(Random& random, const spec::Item& item) {
  if (!item.is_number()) return std::nullopt;
  const spec::Range bounds = item.bounds();
  for (int attempt = 0; attempt < value_attempts; ++attempt) {
    const spec::Int number = random.one_in(3)
                                 ? number_near_an_edge(random, {bounds.min - 1, bounds.max + 1})
                                 : telling_number(random, item.type_range());
    if (item.type_range().contains(number) && item.objection(number)) return number;
  }
  return std::nullopt;
}

}  // namespace drivecheck::fuzzing
