#pragma once

// What the manual promises of one register's value.

#include "codecs/spec/model.hpp"

namespace drivecheck::model {

/// What is known of a register's value.
struct Belief {
  spec::Value value;
  std::uint64_t mask = ~std::uint64_t{0};  ///< The bits of a number that are known.

  [[nodiscard]] bool agrees(const spec::Value& seen) const;
};

/// Its kind says that it changes only when it is written.
bool is_steady(const spec::Register& reg);

/// The bits that the spec's <behaviour> says the drive changes by itself all the same.
std::uint64_t self_changing_bits(const spec::Drive& drive, const spec::Register& reg);

/// What later reads must give once `seen` was read, or `written` was accepted; nothing if unknown.
std::optional<Belief> after_read(const spec::Register& reg, const spec::Value& seen);
std::optional<Belief> after_write(const spec::Register& reg, const spec::Value& written);

/// What the manual says a register holds as it leaves the factory; nothing if it does not say.
std::optional<Belief> factory_value(const spec::Register& reg);

}  // namespace drivecheck::model
