#include "conformance/link/rfc2217.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <map>
#include <set>

#include "codecs/support/lists.hpp"
#include "codecs/support/text.hpp"
#include "conformance/link/gateway.hpp"
#include "conformance/link/serial.hpp"
#include "conformance/link/telnet.hpp"

namespace drivecheck::link {
namespace {

using telnet::Verb;

constexpr std::uint8_t binary_option = 0;
constexpr std::uint8_t no_go_ahead_option = 3;
constexpr std::uint8_t com_port_option = 44;

/// The server answers each with its code plus 100, and the value in force.
enum class PortCommand : std::uint8_t {
  baud = 1,
  data_bits = 2,
  parity = 3,
  stop_bits = 4,
  control = 5,
  line_state = 6,
  line_state_mask = 10
};
constexpr std::uint8_t server_offset = 100;
constexpr std::uint8_t no_flow_control = 1;
constexpr std::uint8_t parity_or_framing_error = 0x04 | 0x08;
/// From the value 1 on.
constexpr std::array com_port_parities{spec::Parity::none, spec::Parity::odd, spec::Parity::even};
constexpr Duration longest_negotiation = std::chrono::seconds(4);

class Rfc2217Link final : public Gateway {
 public:
  Rfc2217Link(const Endpoint& endpoint, const LineSettings& line)
      : Gateway(endpoint, line, "rfc2217") {
    traits_.configurable = true;
    begin();
  }

  std::optional<Chunk> receive(Time deadline) override {
    const Time last = std::max(deadline, now()) + host_slack;
    while (data_.empty() && now() < last && listen(deadline)) continue;
    if (data_.empty()) return std::nullopt;
    connection_.answered();
    return Chunk{.time = now(),
                 .bytes = std::exchange(data_, {}),
                 .line_error = std::exchange(line_error_, false)};
  }

  void configure(const LineSettings& line) override {
    // The server may change the rate under bytes that it is still sending.
    while (now() < sent_until_) wait_for({}, sent_until_ - now());
    if (connection_.renew()) negotiate();
    set_line(line);
  }

 private:
  Bytes wrap(ByteView bytes) override {
    sent_until_ = now() + line_.time_of(static_cast<double>(bytes.size())) + host_slack;
    return telnet::escape(bytes);
  }

  void begin() override {
    negotiate();
    set_line(line_);
    data_.clear();  // A banner, or what the port held from before.
  }

  void negotiate() {
    decoder_ = {};
    agreed_.clear();
    refused_ = false;
    for (const auto& [verb, option] : wishes) connection_.write(telnet::encode({verb, option}));
    await([&] {
      return agreed_.contains({Verb::please, com_port_option}) &&
             agreed_.contains({Verb::please, binary_option}) &&
             agreed_.contains({Verb::will, binary_option});
    });
    command(PortCommand::control, {no_flow_control});
    command(PortCommand::line_state_mask, {parity_or_framing_error});
  }

  void set_line(const LineSettings& line) {
    const auto byte = [](auto number) { return static_cast<std::uint8_t>(number); };
    const auto parity = std::ranges::find(com_port_parities, line.parity);
    in_force_.clear();
    command(PortCommand::baud, {byte(line.baud >> 24U), byte(line.baud >> 16U),
                                byte(line.baud >> 8U), byte(line.baud)});
    command(PortCommand::data_bits, {8});
    command(PortCommand::parity, {byte(parity - com_port_parities.begin() + 1)});
    command(PortCommand::stop_bits, {byte(line.stop_bits)});
    await([&] { return in_force_.size() == 4; });

    const std::string name = connection_.endpoint().text();
    const std::uint32_t parity_index = in_force_[PortCommand::parity] - 1;
    if (in_force_[PortCommand::data_bits] != 8 || parity_index >= com_port_parities.size()) {
      throw LinkError(fmt::format(
          "{} cannot be set to {}; check the server's settings for the port", name, line.text()));
    }
    const std::string rounded = compare_line(name, line,
                                             {.baud = in_force_[PortCommand::baud],
                                              .parity = com_port_parities.at(parity_index),
                                              .stop_bits = in_force_[PortCommand::stop_bits]});
    if (!rounded.empty()) note_once(rounded);
    line_ = line;
  }

  void command(PortCommand code, const Bytes& value) const {
    Bytes parameters{static_cast<std::uint8_t>(code)};
    for (const std::uint8_t byte : value) parameters.push_back(byte);
    connection_.write(telnet::encode({Verb::subnegotiate, com_port_option, parameters}));
  }

  template <typename Done>
  void await(Done done) {
    const Time deadline = now() + longest_negotiation;
    while (!done() && !refused_ && !connection_.closed() && now() < deadline) {
      listen(std::min(deadline, now() + host_slack));
    }
    if (done()) return;
    Endpoint raw = connection_.endpoint();
    const std::string name = raw.text();
    if (connection_.closed()) {
      // ser2net says why, such as that the port is in use.
      throw Disconnected(fmt::format(
          "{} closed the connection{}; check the server, and that no other master has taken it",
          name, data_.empty() ? "" : " with " + quote(trim(as_text(data_)))));
    }
    raw.scheme = Scheme::tcp;
    throw LinkError(fmt::format(
        "{} does not take line settings by RFC 2217; switch that on in the server, or set it to "
        "raw TCP and use {}",
        name, raw.text()));
  }

  bool listen(Time deadline) {
    const Bytes bytes = connection_.read(deadline - now());
    const telnet::Decoder::Decoded decoded = decoder_.feed(bytes);
    append(data_, decoded.data);
    for (const telnet::Command& heard : decoded.commands) {
      if (heard.verb != Verb::subnegotiate) {
        answer(heard.verb, heard.option);
      } else if (heard.option == com_port_option && heard.parameters.size() > 1) {
        take_report(heard.parameters);
      }
    }
    return !bytes.empty();
  }

  // Each wish was sent at the start, so an answer to it must not be answered again (RFC 854).
  void answer(Verb verb, std::uint8_t option) {
    if (verb == Verb::wont || verb == Verb::dont) {
      refused_ =
          refused_ || option == binary_option || (verb == Verb::dont && option == com_port_option);
      return;
    }
    const Wish mirror{verb == Verb::will ? Verb::please : Verb::will, option};
    if (contains(wishes, mirror)) {
      agreed_.emplace(verb, option);
    } else if (verb == Verb::will && option == com_port_option) {
      if (agreed_.emplace(verb, option).second) {
        connection_.write(telnet::encode({Verb::please, option}));
      }
    } else {
      connection_.write(telnet::encode({verb == Verb::will ? Verb::dont : Verb::wont, option}));
    }
  }

  void take_report(ByteView parameters) {
    const auto code = static_cast<PortCommand>(parameters[0] - server_offset);
    std::uint32_t value = 0;
    for (const std::uint8_t byte : parameters.subspan(1)) value = value << 8U | byte;
    if (code >= PortCommand::baud && code <= PortCommand::stop_bits) in_force_[code] = value;
    if (code == PortCommand::line_state && (value & parity_or_framing_error) != 0) {
      line_error_ = true;
      warn_once(std::string(line_error_warning));
    }
  }

  using Wish = std::pair<Verb, std::uint8_t>;
  static constexpr std::array<Wish, 5> wishes{{{Verb::will, binary_option},
                                               {Verb::please, binary_option},
                                               {Verb::will, no_go_ahead_option},
                                               {Verb::please, no_go_ahead_option},
                                               {Verb::will, com_port_option}}};

  telnet::Decoder decoder_;
  std::set<Wish> agreed_;  ///< As the server put it.
  bool refused_ = false;
  std::map<PortCommand, std::uint32_t> in_force_;
  Bytes data_;
  bool line_error_ = false;
  Time sent_until_{};
};

}  // namespace

std::unique_ptr<Link> open_rfc2217(const Endpoint& endpoint, const LineSettings& line) {
  return std::make_unique<Rfc2217Link>(endpoint, line);
}

}  // namespace drivecheck::link
