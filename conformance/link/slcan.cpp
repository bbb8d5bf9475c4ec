#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <deque>

#include "codecs/support/error.hpp"
#include "codecs/support/lists.hpp"
#include "codecs/support/text.hpp"
#include "conformance/link/can.hpp"

// The LAWICEL serial protocol, which CANable, USBtin and most other USB adapters speak.

namespace drivecheck::link {
namespace {

constexpr std::size_t longest_slcan_line = 64;
/// By the digit of the S command. CANable's firmware makes 750 kbit/s for S7.
constexpr std::array<std::uint32_t, 9> slcan_bitrates{10'000,  20'000,  50'000,  100'000,  125'000,
                                                      250'000, 500'000, 800'000, 1'000'000};
constexpr std::uint32_t lawicel_s7 = 800'000;
constexpr std::uint32_t canable_s7 = 750'000;
/// Adapters built on an Arduino restart when their port is opened, and are deaf for two seconds.
constexpr Duration longest_start = std::chrono::milliseconds(2500);
constexpr Duration between_greetings = std::chrono::milliseconds(500);

std::optional<std::uint32_t> hex_field(std::string_view line, std::size_t start, std::size_t size) {
  if (start + size > line.size()) return std::nullopt;
  std::uint32_t number = 0;
  const char* end = line.data() + start + size;
  const auto parsed = std::from_chars(line.data() + start, end, number, 16);
  return parsed.ec == std::errc{} && parsed.ptr == end ? std::optional(number) : std::nullopt;
}

class SlcanLink final : public CanLink {
 public:
  SlcanLink(std::unique_ptr<Link> serial, const LineSettings& line, CanIds ids)
      : CanLink("slcan", ids), serial_(std::move(serial)) {
    if (!line.can_bitrate) throw InputError("the spec gives no CAN bit rate; use --can-bitrate");
    greet();
    configure(line);
  }

  ~SlcanLink() override {
    try {
      serial_->send(as_bytes("C\r"));
    } catch (const LinkError&) {
      return;  // An adapter that is gone needs no closing.
    }
  }

  SlcanLink(const SlcanLink&) = delete;
  SlcanLink& operator=(const SlcanLink&) = delete;

  void configure(const LineSettings& line) override {
    if (line.can_bitrate != line_.can_bitrate) open_bus(line);
    line_ = line;
  }

  void reopen() override {
    serial_->reopen();
    splitter_ = {};
    greet();
    open_bus(line_);
  }

  std::vector<std::string> take_warnings() override {
    for (const std::string& text : serial_->take_warnings()) warn_once(text);
    return CanLink::take_warnings();
  }

 private:
  /// Waits until the adapter listens, and learns its make. Some never answer.
  void greet() {
    lines_.clear();
    for (const Time last = now() + longest_start; lines_.empty() && now() < last;) {
      // The first return ends whatever another program left half sent.
      serial_->send(as_bytes("\rV\r"));
      const Time until = now() + between_greetings;
      while (lines_.empty() && now() < until) read_lines(until);
    }
    collect_lines();
    for (const std::string& line : std::exchange(lines_, {})) {
      // CANable answers with its revision and the address of its source, LAWICEL with four digits.
      if (lower(line).find("canable") != std::string::npos) s7_ = canable_s7;
      if (line.size() == 5 && line[0] == 'V' && hex_field(line, 1, 4)) s7_ = lawicel_s7;
    }
  }

  std::ptrdiff_t digit_for(std::uint32_t bitrate) {
    const bool is_s7 = bitrate == lawicel_s7 || bitrate == canable_s7;
    // The first rate is the user's choice. A later one follows the drive, which a guess would lose.
    if (is_s7 && !s7_ && !line_.can_bitrate) {
      s7_ = bitrate;
      warn_once(
          "The SLCAN adapter does not say what it is, so it may run at 750 or at 800 kbit/s. If "
          "nothing answers, use another bit rate.");
    }
    const auto* rate = std::ranges::find(slcan_bitrates, is_s7 ? lawicel_s7 : bitrate);
    if (rate != slcan_bitrates.end() && (!is_s7 || s7_ == bitrate)) {
      return rate - slcan_bitrates.begin();
    }
    throw LinkError(
        fmt::format("this SLCAN adapter has no rate of {} bit/s; it has 10, 20, 50, 100, 125, 250, "
                    "500{} and 1000 kbit/s",
                    bitrate, s7_ ? fmt::format(", {}", *s7_ / 1000) : ""));
  }

  void open_bus(const LineSettings& line) {
    const std::uint32_t bitrate = line.can_bitrate.value_or(0);
    const std::ptrdiff_t digit = digit_for(bitrate);
    accepts("C\r");  // A closed adapter refuses this.
    if (!accepts(fmt::format("S{}\r", digit)) || !accepts("O\r")) {
      throw LinkError(fmt::format(
          "the SLCAN adapter refused to open the bus at {} bit/s; unplug it and try again",
          bitrate));
    }
  }

  void collect_lines() {
    const Time until = now() + host_slack;
    while (now() < until) read_lines(until);
  }

  // Some adapters acknowledge nothing, so only a bell counts as an answer.
  bool accepts(const std::string& command) {
    serial_->send(as_bytes(command));
    collect_lines();
    const bool refused = contains(lines_, "\a");
    lines_.clear();
    return !refused;
  }

  bool read_lines(Time deadline) {
    const std::optional<Chunk> chunk = serial_->receive(serial_->now() + (deadline - now()));
    if (!chunk) return false;
    for (std::string& line : splitter_.feed(chunk->bytes)) lines_.push_back(std::move(line));
    return true;
  }

  void send_frame(const CanFrame& frame) override { serial_->send(as_bytes(to_slcan(frame))); }

  std::optional<CanFrame> receive_frame(Time deadline) override {
    while (!lines_.empty() || (now() < deadline + longest_block && read_lines(deadline))) {
      if (lines_.empty()) continue;
      const std::string line = std::move(lines_.front());
      lines_.pop_front();
      if (auto frame = from_slcan(line)) return frame;
      if (line == "\a") {
        note_once(
            "The CAN adapter refused a frame. It does so when no node acknowledges: check the "
            "bit rate and the termination.");
      }
    }
    return std::nullopt;
  }

  std::unique_ptr<Link> serial_;
  std::optional<std::uint32_t> s7_;  ///< The rate that this adapter makes for S7.
  SlcanLines splitter_;
  std::deque<std::string> lines_;
};

}  // namespace

std::string to_slcan(const CanFrame& frame) {
  const std::string id = frame.extended
                             ? fmt::format("{}{:08X}", frame.remote ? 'R' : 'T', frame.id)
                             : fmt::format("{}{:03X}", frame.remote ? 'r' : 't', frame.id);
  if (frame.remote) return id + "0\r";
  return fmt::format("{}{}{}\r", id, frame.data.size(), replace_all(to_hex(frame.data), " ", ""));
}

std::optional<CanFrame> from_slcan(std::string_view line) {
  if (line.find_first_of("tTrR") != 0) return std::nullopt;
  CanFrame frame{.extended = line[0] == 'T' || line[0] == 'R',
                 .remote = line[0] == 'r' || line[0] == 'R'};
  const std::size_t digits = frame.extended ? 8 : 3;
  const auto id = hex_field(line, 1, digits);
  const auto size = hex_field(line, 1 + digits, 1);
  if (!id || !size || *size > 8 || *id >> (frame.extended ? 29U : 11U) != 0) return std::nullopt;
  const std::size_t end = 2 + digits + (frame.remote ? 0 : std::size_t{2} * *size);
  // Four more digits are the adapter's time stamp.
  if (line.size() != end && line.size() != end + 4) return std::nullopt;
  frame.id = *id;
  for (std::size_t at = 2 + digits; at < end; at += 2) {
    const auto byte = hex_field(line, at, 2);
    if (!byte) return std::nullopt;
    frame.data.push_back(static_cast<std::uint8_t>(*byte));
  }
  return frame;
}

std::vector<std::string> SlcanLines::feed(ByteView bytes) {
  std::vector<std::string> lines;
  for (const char character : as_text(bytes)) {
    if (character == '\a') {
      lines.emplace_back("\a");
    } else if (character == '\r') {
      lines.push_back(std::exchange(partial_, {}));
    } else if (character != '\n' && partial_.size() < longest_slcan_line) {
      partial_ += character;
    }
  }
  return lines;
}

std::unique_ptr<Link> open_slcan(std::unique_ptr<Link> serial, const LineSettings& line,
                                 CanIds ids) {
  return std::make_unique<SlcanLink>(std::move(serial), line, ids);
}

}  // namespace drivecheck::link
