#include "codecs/compiled/codec.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "codecs/compiled/bridge.hpp"
#include "codecs/framings/frame_format.hpp"
#include "codecs/spec/meaning.hpp"

namespace drivecheck::compiled {
namespace {

wire::Framing wire_framing(spec::Framing framing) {
  switch (framing) {
    case spec::Framing::ascii: return wire::Framing::ascii;
    case spec::Framing::can: return wire::Framing::can;
    case spec::Framing::plc: return wire::Framing::plc;
    default: return wire::Framing::rtu;
  }
}

Binding bind(const spec::Codec& loaded, const Tables& tables) {
  const spec::Dialect& dialect = loaded.dialect();
  return {loaded.drive(),
          tables,
          {wire_framing(dialect.framing), dialect.fixed_length, dialect.crc_off, dialect.plc_base}};
}

const Bridge& bridge_of(const Tables& tables) {
  return tables.register_drive != nullptr ? register_bridge : command_bridge;
}

template <typename Message>
std::optional<std::string> compare(const spec::Drive& drive, const Parsed<Message>& generated,
                                   const spec::Decoded<Message>& loaded) {
  if (generated.fault && loaded.violations.empty()) {
    return fmt::format("only the generated codec refuses it: {}",
                       wire::to_text(generated.fault.reason));
  }
  if (!generated.fault && !loaded.ok()) {
    return "only the loaded spec refuses it: " + loaded.violations.front().message;
  }
  if (generated.fault || generated.message == loaded.message) return std::nullopt;
  return fmt::format("the generated codec reads '{}', the loaded spec '{}'",
                     describe(drive, generated.message), describe(drive, loaded.message));
}

std::optional<std::string> compare(const Bytes& generated, const Bytes& loaded) {
  if (generated == loaded) return std::nullopt;
  return fmt::format("the generated codec encodes it as {}, the loaded spec as {}",
                     to_hex(generated), to_hex(loaded));
}

}  // namespace

void put_slot(const wire::Item& item, const spec::Slot& slot, Bytes& out) {
  const auto* number = spec::number_in(slot.value);
  const auto* bytes = slot.value ? std::get_if<Bytes>(&*slot.value) : nullptr;
  wire::Datum datum;
  bool fits = !item.is_number() && bytes != nullptr;
  if (fits) {
    datum.bytes = *bytes;
  } else if (item.is_number() && number != nullptr) {
    datum.raw = static_cast<wire::Raw>(*number);
    fits = spec::range_of(sizeof(wire::Raw), item.is_signed()).contains(*number);
  }
  if (!fits || !item.holds(datum)) throw InputError(slot.name() + " has no value that fits it");
  item.put(datum, out);
}

spec::Value value_of(const wire::Item& item, ByteView bytes) {
  if (item.is_number()) return spec::wrap(item.get(bytes).raw, sizeof(wire::Raw), item.is_signed());
  Bytes text;
  wire::get_string(bytes, item.reversed, text);
  return text;
}

void settle(Parsed<spec::Reply>& parsed) {
  if (parsed.fault.reason == wire::Reason::refused)
    parsed.message.error = std::exchange(parsed.fault, {}).error;
  parsed.complete = !parsed.fault;
}

std::optional<Codec> Codec::of(const spec::Codec& loaded) {
  const spec::Drive& drive = loaded.drive();
  const bool as_generated =
      drive.source != nullptr && drive.source->built_in &&
      std::ranges::all_of(drive.questions, [](const spec::Question& question) {
        return question.reading == question.default_reading;
      });
  const std::span<const Tables> all = built_in_tables();
  const auto found = std::ranges::find(all, drive.id, &Tables::id);
  if (!as_generated || found == all.end()) return std::nullopt;
  return Codec(loaded, *found);
}

Bytes Codec::encode(const spec::Request& request) const {
  return bridge_of(*tables_).encode_request(bind(loaded_, *tables_), request);
}

Bytes Codec::encode(const spec::Request& request, const spec::Reply& reply) const {
  return bridge_of(*tables_).encode_reply(bind(loaded_, *tables_), request, reply);
}

Parsed<spec::Request> Codec::decode_request(ByteView frame) const {
  return bridge_of(*tables_).decode_request(bind(loaded_, *tables_), frame);
}

Parsed<spec::Reply> Codec::decode_reply(ByteView frame, const spec::Request& request) const {
  return bridge_of(*tables_).decode_reply(bind(loaded_, *tables_), frame, request);
}

std::optional<std::string> Codec::request_disagreement(ByteView frame) const {
  const Parsed<spec::Request> parsed = decode_request(frame);
  auto found = compare(loaded_.drive(), parsed, loaded_.decode_request(frame));
  if (found || parsed.fault) return found;
  return compare(encode(parsed.message), loaded_.encode(parsed.message));
}

std::optional<std::string> Codec::reply_disagreement(ByteView frame,
                                                     const spec::Request& request) const {
  const Parsed<spec::Reply> parsed = decode_reply(frame, request);
  spec::Decoded<spec::Reply> loaded = loaded_.decode_reply(frame, request);
  // Which unit answers a command, or a broadcast, is for the generated codec's caller to say.
  const bool any_unit =
      request.command != nullptr || loaded_.drive().line.is_broadcast(request.unit);
  if (any_unit && parsed.complete) {
    const std::size_t unit_at = loaded_.format().offset_of(0);
    std::erase_if(loaded.violations,
                  [unit_at](const spec::Violation& v) { return v.offset == unit_at; });
  } else if (any_unit && parsed.fault.reason == wire::Reason::wrong_unit) {
    return std::nullopt;
  }
  auto found = compare(loaded_.drive(), parsed, loaded);
  if (found || parsed.fault) return found;
  return compare(encode(request, parsed.message), loaded_.encode(request, parsed.message));
}

}  // namespace drivecheck::compiled
