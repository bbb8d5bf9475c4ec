// A session whose drive says anything at any time.

#include "codecs/support/lists.hpp"
#include "conformance/session/reply_scanner.hpp"
#include "conformance/session/session.hpp"
#include "fuzz/targets/scripted_link.hpp"

namespace drivecheck::fuzzing {
namespace {

constexpr unsigned allows_everything = 1;
constexpr unsigned keeps_frames = 2;
constexpr unsigned link_has_frames = 4;
constexpr unsigned link_has_timing = 8;

/// The reply to the request at `at`, if the script gives just that, at once, in any pieces.
std::optional<Bytes> lone_reply(const Script& script, std::size_t at, const Subject& subject,
                                const spec::Request& request, bool whole_frames) {
  Bytes reply;
  for (++at; at < script.lines.size() && script.lines[at].kind != ScriptLine::Kind::request; ++at) {
    const ScriptLine& line = script.lines[at];
    if (line.kind == ScriptLine::Kind::wait || (whole_frames && !reply.empty()))
      return std::nullopt;
    append(reply, line.bytes);
  }
  if (!subject.codec.decode_reply(reply, request).violations.empty()) return std::nullopt;
  return reply;
}

void check_scanner(const spec::Codec& codec, ByteView bytes) {
  const runner::Scanned scanned = runner::scan_replies(codec, bytes);
  std::size_t total = scanned.stray;
  for (const Bytes& frame : scanned.frames) {
    require(!scanned.clean || !codec.framing_fault(frame), "a clean scan has only sound frames");
    total += frame.size();
  }
  require(total == bytes.size(), "every byte heard is in a frame or stray");
}

void check_outcome(const runner::Outcome& outcome, const spec::Request& request,
                   const Subject& subject, ByteView heard) {
  for (const Bytes& reply : outcome.exchange.replies) {
    require(as_text(heard).find(as_text(reply)) != std::string_view::npos,
            "a reply is bytes that the drive sent");
  }
  require(outcome.exchange.latency >= Duration{}, "no reply comes before its request");
  if (!outcome.ok() || !is_answered(subject.drive(), request)) return;
  require(outcome.exchange.replies.size() == 1 && outcome.reply && !outcome.reply->error,
          "only one normal reply is a success");
}

void converse(runner::Session& session, ScriptedLink& link, const Subject& subject,
              const Script& script) {
  bool orderly = true;
  for (std::size_t at = 0; at < script.lines.size(); ++at) {
    const ScriptLine& line = script.lines[at];
    if (line.kind != ScriptLine::Kind::request || line.bytes.empty()) continue;
    if (session.codec().dialect() != subject.codec.dialect()) return;
    link.cursor = at;
    const spec::Decoded<spec::Request> request = subject.codec.decode_request(line.bytes);
    const bool askable =
        request.violations.empty() && subject.codec.encode(request.message) == line.bytes;
    const std::size_t heard_before = link.delivered.size();
    const std::size_t sent_before = link.sent.size();
    try {
      if (!askable) {
        orderly = false;
        session.exchange({line.bytes, static_cast<runner::Await>(at % 3)});
        continue;
      }
      const runner::Outcome outcome = session.ask(request.message);
      check_outcome(outcome, request.message, subject,
                    ByteView(link.delivered).subspan(heard_before));
      const auto due = lone_reply(script, at, subject, request.message, link.traits().whole_frames);
      orderly = orderly && due && link.sent.size() == sent_before + 1;
      // A reply that starts with its request's own bytes cannot be told from an echo.
      orderly = orderly && !(runner::is_query(request.message) &&
                             as_text(*due).starts_with(as_text(line.bytes)));
      require(!orderly || outcome.exchange.replies == std::vector<Bytes>{*due},
              "a good reply is taken whatever pieces it comes in");
    } catch (const runner::Refused&) {
      orderly = orderly && link.sent.size() == sent_before;
    }
  }
}

void require_only_reads(const Subject& subject, std::span<const Bytes> sent) {
  for (const Bytes& frame : sent) {
    const spec::Decoded<spec::Request> request = subject.codec.decode_request(frame);
    require(!request.ok() || action_of(subject.drive(), request.message).classes.empty(),
            "without --allow, only reads reach the link");
  }
}

void fuzz_runner(ByteView input) {
  const Script script = parse_script(input);
  const Subject* subject = subject_of(script);
  if (subject == nullptr) return;
  const auto option = [&script](unsigned bit) { return (script.options & bit) != 0; };
  const bool whole_frames = option(link_has_frames) || link::in_packets(subject->codec.format());
  auto owned =
      std::make_unique<ScriptedLink>(*subject, script,
                                     link::Traits{.kind = "script",
                                                  .whole_frames = whole_frames,
                                                  .character_timing = option(link_has_timing),
                                                  .wire_time = false,
                                                  .virtual_time = true});
  ScriptedLink& link = *owned;
  runner::Session session(
      subject->codec, std::move(owned),
      {.allowed = option(allows_everything) ? spec::all_classes : spec::Classes{},
       .record = option(keeps_frames)});
  try {
    converse(session, link, *subject, script);
  } catch (const LinkError& error) {
    require(*error.what() != '\0', "a link failure has a cause");
  }
  session.finish();

  if (!option(allows_everything)) require_only_reads(*subject, link.sent);
  for (const results::Frame& frame : session.transcript().take_frames())
    require_tiling(frame.labels, frame.bytes);
  if (!whole_frames) check_scanner(subject->codec, link.delivered);
}

void mutate_conversation(Input& input, Random& random) {
  mutate_script(input, random,
                {.replies = true, .waits = true, .option_bits = 4, .most_lines = 12});
}

const Registration runner_target({"runner", fuzz_runner, mutate_conversation});

}  // namespace
}  // namespace drivecheck::fuzzing
