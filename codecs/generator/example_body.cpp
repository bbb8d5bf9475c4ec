// One example as calls of the generated codec, on both sides of the wire.

#include <fmt/format.h>

#include <algorithm>

#include "codecs/framings/frame_format.hpp"
#include "codecs/generator/cpp_text.hpp"
#include "codecs/generator/example_tests.hpp"
#include "codecs/generator/header.hpp"
#include "codecs/generator/item_code.hpp"
#include "codecs/protocols/modbus/functions.hpp"
#include "codecs/spec/meaning.hpp"
#include "codecs/spec/packing.hpp"
#include "codecs/spec/pattern.hpp"
#include "codecs/support/text.hpp"
#include "codecs/wire/frame_size.hpp"

namespace drivecheck::generator {
namespace {

using Slots = std::vector<spec::Slot>;

const std::string& meaning_of(const spec::PrintedFrame& frame) {
  return frame.erratum && frame.erratum->means ? *frame.erratum->means : frame.means;
}

std::optional<spec::Pattern> print_of(const spec::PrintedFrame& frame) {
  return frame.erratum && frame.erratum->bytes ? frame.erratum->bytes : frame.printed;
}

/// Gives each slot without a value the one in a frame that is printed whole, or else the boundary
/// value whose bytes differ most, which shows up a wrong order.
template <typename Decode>
void fill(Slots& slots, const spec::PrintedFrame& frame, const Decode& decode) {
  const std::optional<spec::Pattern> pattern = print_of(frame);
  const bool whole = pattern && !spec::has_holes(*pattern);
  const Slots printed = whole ? decode(spec::fill_holes(*pattern)).message.slots : Slots{};
  for (std::size_t i = 0; i < slots.size(); ++i) {
    spec::Slot& slot = slots[i];
    if (!slot.value && printed.size() == slots.size() && printed[i].item() == slot.item())
      slot.value = printed[i].value;
    if (slot.value) continue;
    slot.value = slot.item() == nullptr ? spec::Int{0x1234}
                                        : slot.part_of(boundary_values(*slot.item()).back());
  }
}

/// The printed bytes. Only their holes come from `encoded`, which the loaded spec gives.
std::string expected_hex(const spec::PrintedFrame& frame, const Bytes& encoded) {
  const std::optional<spec::Pattern> pattern = print_of(frame);
  if (!pattern) return to_hex(encoded);
  Bytes bytes;
  for (const std::optional<std::uint8_t> byte : *pattern) {
    bytes.push_back(byte.value_or(bytes.size() < encoded.size() ? encoded[bytes.size()] : 0));
  }
  return to_hex(bytes);
}

std::string data_hex(const Slots& slots) {
  Bytes data;
  for (const spec::Slot& slot : slots) spec::pack_slot(slot, data);
  return to_hex(data);
}

std::string bytes_call(const std::string& hex) {
  return fmt::format("testing::bytes(\"{}\")", hex);
}

std::string unpadded(const spec::Value& value) {
  const std::string_view text = as_text(std::get<Bytes>(value));
  return std::string(text.substr(0, text.find_last_not_of('\0') + 1));
}

std::string view_literal(const std::string& text) {
  const std::string literal = string_literal(text);
  return text.find('\0') == std::string::npos
             ? literal
             : fmt::format("std::string_view({}, {})", literal, text.size());
}

std::string argument(const spec::Slot& slot, const std::string& type) {
  const spec::Item& item = *slot.item();
  if (item.type == spec::Type::string) return view_literal(unpadded(*slot.value));
  if (item.type == spec::Type::bytes) return bytes_call(to_hex(std::get<Bytes>(*slot.value)));
  const spec::Int number = std::get<spec::Int>(*slot.value);
  if (!item.domain.closed()) return number_literal(item, number);
  const spec::NamedValue* named = item.domain.find(number);
  return named != nullptr
             ? type + "::Value::" + identifier(named->name)
             : fmt::format("static_cast<{}::Value>({})", type, integer_literal(number));
}

std::string shown_value(const spec::Slot& slot) {
  const auto* number = std::get_if<spec::Int>(&*slot.value);
  if (number == nullptr) return to_hex(std::get<Bytes>(*slot.value));
  const bool is_float = slot.item()->type == spec::Type::float32;
  return is_float ? "bits " + spec::to_string(spec::flip_float(*number)) : spec::to_string(*number);
}

/// As testing::show gives a result of `count` values, of which `slots` are there.
std::string shown(const Slots& slots, std::size_t count) {
  std::string text;
  for (std::size_t i = 0; i < count; ++i) {
    if (i < slots.size() && slots[i].item()->type == spec::Type::string) {
      text += unpadded(*slots[i].value);
    } else if (i < slots.size()) {
      text += shown_value(slots[i]);
    }
    if (count != 1) text += ';';
  }
  return text;
}

class BodyWriter {
 public:
  BodyWriter(const spec::DrivePtr& drive, const spec::Example& example)
      : example_(example),
        codec_(drive, {.framing = example.framing}),
        framing_(to_word(example.framing)) {
    if (has_request()) {
      read_request();
    } else {
      const auto printed = example.reply ? print_of(*example.reply) : std::nullopt;
      request_ = codec_.implied_request(spec::fill_holes(printed.value_or(spec::Pattern{})));
    }
    if (example.reply) read_reply(*example.reply);
  }

  std::string write() {
    if (example_.reply) code_ += fmt::format("const auto answer = {};\n", bytes_call(answer_));
    if (codec_.format().traits.whole_bodies) {
      if (request_.command == nullptr) return {};
      write_declared(*request_.command);
      return code_;
    }
    if (!has_request()) {
      write_lone_reply();
      return code_;
    }
    code_ += fmt::format("const auto sent = {};\nconst Peer peer{{Unit{{{}}}, {}}};\n",
                         bytes_call(sent_), to_byte(example_.unit), framing_);
    const spec::modbus::Function& function = spec::modbus::function_with(request_.function);
    if (request_.command == nullptr && !is_plain_word_function(function)) {
      return write_bits(function) ? code_ : std::string();
    }
    code_ += fmt::format("const Request request = parse_request(sent, {});\n", framing_);
    if (request_.command != nullptr) {
      write_command();
    } else {
      write_register_request();
      if (example_.reply) write_register_reply();
    }
    return code_;
  }

 private:
  [[nodiscard]] bool has_request() const { return !meaning_of(example_.request).empty(); }

  void read_request() {
    const spec::PrintedFrame& frame = example_.request;
    request_ = parse_request(codec_, example_.unit, meaning_of(frame),
                             {.form = frame.form, .holes = spec::Holes::allowed});
    if (!reads())
      fill(request_.slots, frame, [&](const Bytes& bytes) { return codec_.decode_request(bytes); });
    const Bytes encoded = codec_.encode(request_);
    sent_ = expected_hex(frame, encoded);
    allowed_ = codec_.decode_request(encoded).violations.empty();
  }

  void read_reply(const spec::PrintedFrame& frame) {
    if (has_request() && request_.command != nullptr && request_.command->relays) {
      const spec::Codec onward(codec_.shared_drive(), {.framing = *request_.command->relays});
      answer_ = expected_hex(frame, onward.encode(request_));
      return;
    }
    reply_ = parse_reply(codec_, request_, meaning_of(frame), {.holes = spec::Holes::allowed});
    fill(reply_.slots, frame,
         [&](const Bytes& bytes) { return codec_.decode_reply(bytes, request_); });
    answer_ = expected_hex(frame, codec_.encode(request_, reply_));
  }

  void expect(const std::string& text, const std::string& call) {
    code_ += fmt::format("EXPECT_SHOWS({}, {});\n", view_literal(text), call);
  }
  void expect_frame(std::string_view frame, const std::string& call) {
    code_ += fmt::format("EXPECT_SHOWS(testing::hex({}), {});\n", frame, call);
  }

  [[nodiscard]] std::string type_of(const spec::Slot& slot, bool in_reply) const {
    if (slot.param != nullptr) return param_type(*request_.command, *slot.param, in_reply);
    return slot.partial() ? "Short<" + identifier(slot.reg->name) + ">"
                          : identifier(slot.reg->name);
  }
  [[nodiscard]] std::string arguments(const Slots& slots, bool in_reply) const {
    std::string text;
    for (const spec::Slot& slot : slots) text += ", " + argument(slot, type_of(slot, in_reply));
    return text;
  }
  [[nodiscard]] std::string registers() const {
    return join(request_.slots, ", ", [&](const spec::Slot& slot) { return type_of(slot, false); });
  }
  [[nodiscard]] bool reads() const { return request_.operation == spec::Operation::read; }
  [[nodiscard]] std::string error_text() const { return fmt::format("error {}", *reply_.error); }

  /// The request is not printed, so it is made up from what the reply shows of it.
  void write_lone_reply() {
    const bool registers = codec_.drive().modbus.has_value();
    code_ += fmt::format("Request request = parse_request({{}}, {});\n", framing_);
    code_ +=
        fmt::format("static_cast<wire::Head&>(request) = {{Unit{{{}}}, 0x{:02X}, 0x{:04X}, {}}};\n",
                    to_byte(request_.unit), request_.function, request_.address, request_.words);
    if (reply_.error)
      return expect_frame("answer", fmt::format("refuse(request, Error{{{}}})", *reply_.error));
    const std::string data = bytes_call(data_hex(reply_.slots));
    if (registers && reads())
      return expect_frame("answer", fmt::format("reply_words(request, {})", data));
    if (registers) {
      if (request_.function == wire::function::write_single)
        code_ += fmt::format("request.data.append({});\n", bytes_call(data_hex(request_.slots)));
      return expect_frame("answer", "acknowledge(request)");
    }
    if (request_.command == nullptr) throw InputError("the reply does not show what it answers");
    code_ += fmt::format("request.command = &{}::info;\n", identifier(request_.command->name));
    expect_frame("answer",
                 fmt::format("wire::commands::reply_bytes(request, request.unit, {})", data));
  }

  void write_register_request() {
    const auto& form = example_.request.form;
    const std::string function =
        form.function ? fmt::format(", Function{{0x{:02X}}}", *form.function) : "";
    if (!allowed_) {
      const std::string data = reads() ? "" : ", " + bytes_call(data_hex(request_.slots));
      expect_frame("sent", fmt::format("request_words(peer, 0x{:02X}, 0x{:04X}, {}{})",
                                       request_.function, request_.address, request_.words, data));
      expect(fmt::format("0;{};{};", request_.address, request_.words),
             "std::tuple(static_cast<bool>(request), request.address, request.words)");
    } else if (reads()) {
      expect_frame("sent", fmt::format("read<{}>(peer{})", registers(), function));
      expect("1", fmt::format("reads<{}>(request)", registers()));
    } else {
      expect_frame("sent", fmt::format("write<{}>(peer{}{})", registers(),
                                       arguments(request_.slots, false), function));
      expect(shown(request_.slots, request_.slots.size()),
             fmt::format("written<{}>(request)", registers()));
    }
  }

  void write_register_reply() {
    expect(reply_.error ? error_text() : "ok",
           fmt::format("confirm(sent, answer, {}).fault()", framing_));
    if (reply_.error) {
      expect_frame("answer", fmt::format("refuse(request, Error{{{}}})", *reply_.error));
    } else if (!reads()) {
      expect_frame("answer", "acknowledge(request)");
    } else if (!allowed_) {
      expect_frame("answer",
                   fmt::format("reply_words(request, {})", bytes_call(data_hex(reply_.slots))));
    } else {
      expect_frame("answer",
                   fmt::format("reply<{}>(request{})", registers(), arguments(reply_.slots, true)));
      expect(shown(reply_.slots, reply_.slots.size()),
             fmt::format("parse<{}>(peer, answer)", registers()));
    }
  }

  /// False for an example that has no typed call.
  bool write_bits(const spec::modbus::Function& function) {
    const bool usual = !example_.request.form.function;
    if (!holds_bits(function.space) || !allowed_ || !usual) return false;
    std::string values;
    for (const spec::Slot& slot : reads() ? Slots{} : request_.slots)
      values += shown_value(slot) == "0" ? ", false" : ", true";
    expect_frame("sent", fmt::format("{}_bits<{}>(peer{})", reads() ? "read" : "write", registers(),
                                     values));
    if (!example_.reply) return true;
    const std::string normal = reads() ? shown(reply_.slots, reply_.slots.size()) : "ok";
    expect(reply_.error ? error_text() : normal,
           reads() ? fmt::format("parse_bits<{}>(peer, answer)", registers())
                   : fmt::format("confirm(sent, answer, {}).fault()", framing_));
    return true;
  }

  /// Both ways between a message with these values and the bytes in the variable `frame`.
  void write_message(const std::string& type, Unit unit, const Slots& slots, std::string_view frame,
                     std::string_view request) {
    std::string values;
    std::string text;
    for (const spec::Slot& slot : slots) {
      const auto* bytes = std::get_if<Bytes>(&*slot.value);
      const std::string list =
          bytes == nullptr || bytes->empty() ? "" : "0x" + replace_all(to_hex(*bytes), " ", ", 0x");
      values +=
          ", " + (bytes != nullptr ? "{" + list + "}"
                                   : number_literal(*slot.param, std::get<spec::Int>(*slot.value)));
      text += shown_value(slot) + ";";
    }
    expect_frame(frame,
                 fmt::format("encode({}{{Unit{{{}}}{}}}{})", type, to_byte(unit), values, request));
    expect(text, fmt::format("parse<{}>({}{})", type, frame, request));
  }

  void write_declared(const spec::Command& command) {
    const std::string name = declared_struct(command);
    code_ += fmt::format("const auto sent = {};\n", bytes_call(sent_));
    if (allowed_) write_message(name + "::Request", request_.unit, request_.slots, "sent", "");
    if (!example_.reply) return;
    if (reply_.error)
      return expect(error_text(), fmt::format("parse<{}::Reply>(answer, sent)", name));
    write_message(name + (reply_.later ? "::Later" : "::Reply"), reply_.unit, reply_.slots,
                  "answer", ", sent");
  }

  void write_command() {
    const spec::Command& command = *request_.command;
    const std::string name = identifier(command.name);
    if (allowed_) {
      expect_frame("sent",
                   fmt::format("command<{}>(peer{})", name, arguments(request_.slots, false)));
      expect(shown(request_.slots, command.request.size()),
             fmt::format("arguments<{}>(request)", name));
    } else {
      expect_frame("sent", fmt::format("request_bytes(peer, {}::info, {})", name,
                                       bytes_call(data_hex(request_.slots))));
      expect("0;1;",
             fmt::format("std::tuple(static_cast<bool>(request), request.command == &{}::info)",
                         name));
    }
    if (!example_.reply) return;
    if (command.relays)
      return expect_frame("answer", fmt::format("relay(request, {})", to_word(*command.relays)));
    const std::string unit = fmt::format("Unit{{{}}}", to_byte(reply_.unit));
    const std::string parse = fmt::format("parse<{}>({{{}, {}}}, answer)", name, unit, framing_);
    if (reply_.error) {
      expect_frame("answer", fmt::format("refuse(request, Error{{{}}}, {})", *reply_.error, unit));
      expect(error_text(), parse);
    } else if (request_.mapped && reply_.slots.size() != command.reply.size()) {
      expect_frame("answer", fmt::format("acknowledge(request, {})", unit));
      expect("ok", parse + ".fault()");
    } else {
      expect_frame("answer", fmt::format("reply<{}>(request, {}{})", name, unit,
                                         arguments(reply_.slots, true)));
      expect(shown(reply_.slots, command.reply.size()), parse);
    }
  }

  const spec::Example& example_;
  spec::Codec codec_;
  std::string framing_;
  spec::Request request_;
  spec::Reply reply_;
  bool allowed_ = false;  ///< If not, the typed calls refuse it, and those by address are used.
  std::string sent_;
  std::string answer_;
  std::string code_;
};

}  // namespace

std::string example_body(const spec::DrivePtr& drive, const spec::Example& example) {
  return BodyWriter(drive, example).write();
}

}  // namespace drivecheck::generator
