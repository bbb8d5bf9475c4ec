#pragma once

// The bodies of Modbus requests and replies, which the PLC mapping shares.

#include "codecs/protocols/modbus/functions.hpp"
#include "codecs/protocols/protocol.hpp"
#include "codecs/wire/frame_size.hpp"

namespace drivecheck::spec::modbus {

/// Reads all of a request but its values, which start at Function::data_at().
void scan_header(Scan& scan, Request& request);
/// Flags a function that the drive lacks, in these words. It is `tolerable` if the drive may have
/// it all the same.
void flag_function(Scan& scan, const Request& request, std::string message, bool tolerable);
/// Reads all of a reply but the values. Returns whether values follow, from offset 3.
bool scan_reply(Scan& scan, const Request& request, Reply& reply);
/// Fills the slots of a request or a reply from `offset` on, as far as the body goes.
void scan_values(Scan& scan, const Request& request, std::size_t offset, std::vector<Slot>& slots);

/// The values of these slots as the request's function carries them.
Bytes pack_values(const Request& request, const std::vector<Slot>& slots);
Bytes request_body(const Request& request, ByteView data);
Bytes reply_body(const Request& request, const Reply& reply, ByteView data);

BodySizes body_sizes(ByteView start, const Due& due);
bool is_public_function(ByteView start);
inline bool is_exception(ByteView body) { return body.size() == 3 && body[1] >= wire::error_flag; }
std::vector<std::size_t> count_offsets(ByteView body);
void repair_lengths(Bytes& body, Direction direction);

/// What the standard has a drive answer, if the manual names nothing else.
void permit_standard(Condition condition, Answers& answers);

}  // namespace drivecheck::spec::modbus
