#pragma once

// An address, or a span of them, as tables spell it.

#include <cstdint>

#include "conformance/import/settings.hpp"

namespace drivecheck::importer {

struct Address {
  std::uint16_t word = 0;
  std::size_t span = 0;        ///< The addresses in "0x10-0x11"; 0 if the cell has only one.
  std::optional<Space> space;  ///< Of a PLC number, or as in "16 (coil)".
};

struct AddressDigits {
  std::string text;
  bool marked_hex = false;
  bool marked_plc = false;  ///< As in "4x0017".

  [[nodiscard]] bool has_letter() const;
  /// Five or six digits that start with those of a space, and count from 1.
  [[nodiscard]] bool is_plc() const;
};

/// A cell taken apart, before it is known how its digits count.
struct WrittenAddress {
  AddressDigits first;
  std::optional<AddressDigits> last;
  bool listed = false;  ///< "0x10/0x11" names two neighbours, not the ends of a span.
  std::optional<Space> space;

  /// Nothing if it is no address when read so. A spreadsheet drops the zeros that a coil's PLC
  /// number starts with, so `is_bit` lets a short number be one.
  [[nodiscard]] std::optional<Address> read(Addresses base, bool is_bit = false) const;
};

std::optional<WrittenAddress> address_in(std::string_view cell);

}  // namespace drivecheck::importer
