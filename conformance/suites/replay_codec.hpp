#pragma once

// The codec through which printed examples and golden vectors go.

#include "codecs/spec/codec.hpp"

namespace drivecheck::suites {

/// What turns meanings into bytes and back. This one uses the loaded spec; a subclass puts a
/// generated codec in its place. `codec` gives the drive, its readings and the dialect.
class ReplayCodec {
 public:
  virtual ~ReplayCodec() = default;

  /// For the case's rule: "the loaded spec", "the generated codec".
  [[nodiscard]] virtual std::string_view name() const { return "the loaded spec"; }
  /// Whether it can express this request and its reply. If not, the loaded spec is used.
  [[nodiscard]] virtual bool covers(const spec::Codec& /*codec*/,
                                    const spec::Request& /*request*/) const {
    return true;
  }

  // As the members of spec::Codec. Every slot has its value. Throwing InputError fails the case.
  [[nodiscard]] virtual Bytes encode_request(const spec::Codec& codec,
                                             const spec::Request& request) const {
    return codec.encode(request);
  }
  [[nodiscard]] virtual Bytes encode_reply(const spec::Codec& codec, const spec::Request& request,
                                           const spec::Reply& reply) const {
    return codec.encode(request, reply);
  }
  /// `meant` is what the frame should turn out to be; it may pick the parser, but no value.
  [[nodiscard]] virtual spec::Request decode_request(const spec::Codec& codec, ByteView frame,
                                                     const spec::Request& /*meant*/) const {
    return codec.decode_request(frame).message;
  }
  [[nodiscard]] virtual spec::Reply decode_reply(const spec::Codec& codec, ByteView frame,
                                                 const spec::Request& request) const {
    return codec.decode_reply(frame, request).message;
  }
};

}  // namespace drivecheck::suites
