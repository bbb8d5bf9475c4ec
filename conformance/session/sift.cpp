#include "conformance/session/sift.hpp"
#include "codecs/support/lists.hpp"

#include <algorithm>
#include <cctype>

namespace drivecheck::runner {
namespace {

/// Of an echo or a reply, when a transceiver turns round late.
constexpr std::size_t most_bytes_lost = 4;

std::size_t size_if_sound(const spec::Codec& codec, ByteView bytes, spec::Direction direction) {
  const auto size = codec.frame_size(bytes, direction);
  return size && *size <= bytes.size() && !codec.framing_fault(bytes.first(*size)) ? *size : 0;
}

std::size_t common_start(ByteView one, ByteView other) {
  return static_cast<std::size_t>(std::ranges::mismatch(one, other).in1 - one.begin());
}

bool is_text(std::uint8_t byte) {
  return (byte >= ' ' && byte <= '~') || byte == '\r' || byte == '\n' || byte == '\t';
}

// Where frames are text themselves, a damaged one is still made of their characters.
bool is_banner(const spec::Codec& codec, ByteView run) {
  const Bytes marks = codec.seal(Bytes{1, 3});
  if (!std::ranges::all_of(marks, is_text)) return true;
  return std::ranges::count_if(run, [&](std::uint8_t byte) {
           return std::isxdigit(byte) == 0 && !contains(marks, byte);
         }) >= 2;
}

/// Text is looked for between frames only, so it never takes bytes out of a damaged one.
Bytes without_text(const spec::Codec& codec, ByteView heard, ByteView sent, std::size_t least) {
  const auto frame_at = [&](ByteView rest) {
    if (!sent.empty() && common_start(rest, sent) == sent.size()) return sent.size();
    return size_if_sound(codec, rest, spec::Direction::reply);
  };
  Bytes kept;
  while (!heard.empty()) {
    std::size_t size = frame_at(heard);
    if (size == 0 && is_stray(heard[0])) size = 1;
    if (size > 0) {
      kept.insert(kept.end(), heard.data(), heard.data() + size);
    } else {
      while (size < heard.size() && is_text(heard[size]) && frame_at(heard.subspan(size)) == 0)
        ++size;
      if (size < least || !is_banner(codec, heard.first(size))) break;
    }
    heard = heard.subspan(size);
  }
  append(kept, heard);
  return kept;
}

Sifted after_whole_echo(const spec::Codec& codec, ByteView heard, ByteView sent, Echo echo) {
  Sifted sifted;
  for (std::size_t at = 0; echo != Echo::none && at < heard.size(); ++at) {
    const std::size_t same = common_start(heard.subspan(at), sent);
    if (same == sent.size()) sifted.echo = at + same;
    sifted.echo_pending = sifted.echo == 0 && at + same == heard.size();
    if (sifted.echo > 0 || sifted.echo_pending || !is_stray(heard[at])) break;
  }
  sifted.scanned = scan_replies(codec, heard.subspan(sifted.echo), sent);
  return sifted;
}

/// Tries each place where an echo could end that has `same` bytes of the request from `at` on.
std::optional<Sifted> after_piece(const spec::Codec& codec, ByteView heard, std::size_t at,
                                  std::size_t same, Echo echo) {
  // The byte at which it is cut may be spoilt rather than lost.
  const std::size_t least = echo == Echo::certain ? 1 : 3;
  if (same < least) return std::nullopt;
  for (std::size_t size = std::min(same + 1, heard.size() - at); size >= least; --size) {
    Scanned rest = scan_replies(codec, heard.subspan(at + size));
    const bool alone = rest.frames.empty();
    if (rest.clean && (!alone || (echo == Echo::certain && size <= same)))
      return Sifted{.scanned = std::move(rest), .echo = at + size};
  }
  return std::nullopt;
}

std::optional<Sifted> after_cut_echo(const spec::Codec& codec, ByteView heard, ByteView sent,
                                     Echo echo) {
  for (std::size_t at = 0; at < std::min(heard.size(), 4 * most_bytes_lost); ++at) {
    for (std::size_t lost = 0; lost < std::min(sent.size(), most_bytes_lost + 1); ++lost) {
      const std::size_t same = common_start(heard.subspan(at), sent.subspan(lost));
      if (same == sent.size()) return std::nullopt;
      if (auto sifted = after_piece(codec, heard, at, same, echo)) return sifted;
    }
    if (!is_stray(heard[at])) break;
  }
  return std::nullopt;
}

}  // namespace

Sifted sift(const spec::Codec& codec, ByteView heard, ByteView sent, Echo echo,
            std::size_t least_text) {
  Sifted sifted = after_whole_echo(codec, heard, sent, echo);
  if (sifted.scanned.clean) return sifted;
  const Bytes rest = without_text(codec, heard, echo == Echo::none ? ByteView{} : sent, least_text);
  if (rest.size() < heard.size()) sifted = after_whole_echo(codec, rest, sent, echo);
  if (!sifted.scanned.clean && echo != Echo::none) {
    // The byte that an echo lacks may be the first of the reply, which makes it look whole.
    const std::optional<Sifted> cut =
        sifted.echo > 0 ? after_piece(codec, rest, sifted.echo - sent.size(), sent.size() - 1, echo)
                        : after_cut_echo(codec, rest, sent, echo);
    if (cut) {
      sifted.scanned = cut->scanned;
      sifted.echo = cut->echo;
    }
  }
  sifted.text = rest.size() < heard.size();
  return sifted;
}

ByteView foreign_request(const spec::Codec& codec, ByteView heard, ByteView own) {
  while (!heard.empty()) {
    const ByteView reply = heard.first(size_if_sound(codec, heard, spec::Direction::reply));
    if (!reply.empty() && codec.decode_reply(reply, codec.implied_request(reply)).ok()) {
      heard = heard.subspan(reply.size());
      continue;
    }
    const ByteView frame = heard.first(size_if_sound(codec, heard, spec::Direction::request));
    const bool ours = !frame.empty() && !std::ranges::search(own, frame).empty();
    if (!frame.empty() && !ours && (reply.empty() || codec.decode_request(frame).ok()))
      return frame;
    heard = heard.subspan(ours ? frame.size() : 1);
  }
  return {};
}

bool lacks_first_bytes(const spec::Codec& codec, ByteView heard, ByteView sent) {
  const spec::Decoded<spec::Request> request = codec.decode_request(sent);
  for (std::size_t lost = 1; request.ok() && lost <= std::min(most_bytes_lost, sent.size());
       ++lost) {
    Bytes whole(sent.data(), sent.data() + lost);
    append(whole, heard);
    if (codec.decode_reply(whole, request.message).ok()) return true;
  }
  return false;
}

}  // namespace drivecheck::runner
