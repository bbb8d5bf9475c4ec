#pragma once

// One frame under one Layout: taken apart, or put together.

#include "codecs/framings/declared/layout.hpp"
#include "codecs/spec/message.hpp"

namespace drivecheck::spec::declared {

/// How the parts that tell layouts apart compare with a frame.
struct Keys {
  const Part* differing = nullptr;  ///< The first that has another value.
  bool complete = true;             ///< The frame reaches to all of them.
  unsigned bits = 0;

  [[nodiscard]] bool match() const { return differing == nullptr && complete; }
};

/// Accepts any bytes. It keeps a view of them, and of `request`, which a check may take in.
class Parsed {
 public:
  Parsed(const Layout& layout, ByteView frame, ByteView request = {});

  [[nodiscard]] const Layout& layout() const { return *layout_; }
  /// Nothing if the frame does not reach to the part.
  [[nodiscard]] std::optional<std::uint64_t> get(const Part& part) const;
  [[nodiscard]] std::optional<ByteView> bytes_of(const Part& part) const;
  [[nodiscard]] ByteView block() const { return from(layout_->block.offset); }
  [[nodiscard]] ByteView data() const { return from(layout_->data_offset); }

  /// Nothing if the layout has no such part, or the frame no such value.
  [[nodiscard]] std::optional<Unit> unit(const Line& line) const;
  [[nodiscard]] std::optional<std::uint8_t> code() const;
  /// An open code is compared with `code`, if that is given.
  [[nodiscard]] Keys keys(const Line& line, std::optional<std::uint8_t> code = {}) const;

  /// It has its end, and as much data as the layout; or it says that it was to have as much.
  [[nodiscard]] bool whole() const;
  [[nodiscard]] bool fits() const;
  [[nodiscard]] bool sound() const { return whole() && fits() && faults().empty(); }
  /// What is wrong with its end, its checks, its length and its stuffing.
  [[nodiscard]] std::vector<Violation> faults() const;

  /// Where a part, or an offset in the plain bytes, is in the frame as it travelled.
  [[nodiscard]] std::size_t offset_of(const Part& part) const;
  [[nodiscard]] std::size_t offset_of(std::size_t plain_offset) const;
  [[nodiscard]] std::size_t end_of(const Part& part) const;
  /// The frame with these bits of a check changed, and nothing else.
  [[nodiscard]] Bytes with_flipped(const Part& check, std::uint64_t bits) const;

 private:
  friend class Draft;

  [[nodiscard]] ByteView plain() const { return layout_->stuffing ? ByteView(unstuffed_) : frame_; }
  /// The bytes that lengths and checks are of.
  [[nodiscard]] ByteView checked() const;
  [[nodiscard]] ByteView from(std::size_t offset) const;
  [[nodiscard]] std::size_t data_end() const;
  [[nodiscard]] std::optional<Int> stated_block() const;
  [[nodiscard]] std::optional<Violation> check_fault() const;

  const Layout* layout_;
  ByteView frame_;
  ByteView request_;
  Bytes unstuffed_;
  mutable std::optional<bool> whole_;
};

class Draft {
 public:
  /// With its fixed parts, a command's code and the first good status.
  Draft(const Layout& layout, ByteView block);
  /// Of a whole frame, to be changed.
  explicit Draft(const Parsed& parsed);

  void put(const Part& part, std::uint64_t value);
  void put(const Part& part, ByteView bytes);
  /// These fill every part of their kind, and say whether the number had room.
  bool put_unit(const Line& line, Unit unit);
  bool put_code(std::uint8_t code);

  /// Adds the stuffing, the lengths and the checks.
  [[nodiscard]] Bytes finish(ByteView request = {}, int length_error = 0) const;

 private:
  const Layout* layout_;
  Bytes plain_;
};

/// Whether lengths can count, and the layout can hold, a block of this size.
bool has_room(const Layout& layout, std::size_t block);

/// The size of the frame that starts a stream, if it has this layout and shows its size.
struct Extent {
  bool undecided = false;  ///< More bytes are needed to tell.
  std::size_t size = 0;    ///< 0 if it has another layout, or no end that can be found.
};
Extent extent_of(const Layout& layout, const Line& line, ByteView start);

}  // namespace drivecheck::spec::declared
