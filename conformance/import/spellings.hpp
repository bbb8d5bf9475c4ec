#pragma once

// Types, spaces, function codes and access as tables spell them. Each gives nothing for other text.

#include <cstdint>

#include "conformance/import/settings.hpp"

namespace drivecheck::importer {

struct SpelledType {
  enum class Kind { integer, real, bit, text };

  Kind kind = Kind::integer;
  std::size_t bits = 0;           ///< 0 if it does not say, as "unsigned" and "string" do not.
  std::optional<bool> is_signed;  ///< If it says so in a word or a letter.
  bool usually_signed = false;    ///< As "int" and "long" are.
  std::optional<spec::Order> order;
  std::size_t count = 1;  ///< As in "uint16[4]".
};

struct SpelledAccess {
  spec::Access access = spec::Access::read;
  bool saved = false;
  bool only_stopped = false;
};

struct SpelledFunctions {
  Space space = Space::holding;
  bool reads = false;
  bool writes_one = false;
  bool writes_many = false;
};

std::optional<SpelledType> type_in(std::string_view cell);
std::optional<spec::Order> order_in(std::string_view cell);
std::optional<bool> sign_in(std::string_view cell);
std::optional<SpelledAccess> access_in(std::string_view cell);
std::optional<Space> space_in(std::string_view cell);

/// The Modbus functions of "03/06/16" or "FC 0x04". Nothing if they reach several spaces.
std::optional<SpelledFunctions> functions_in(std::string_view cell);

/// "an input register"
std::string_view one_of_space(Space space);

}  // namespace drivecheck::importer
