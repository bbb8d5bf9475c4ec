#include "fuzz/targets/scripted_link.hpp"

#include <algorithm>

#include "codecs/support/lists.hpp"
#include "conformance/link/in_process.hpp"

namespace drivecheck::fuzzing {
namespace {

constexpr Duration scripted_latency = std::chrono::milliseconds(1);

}  // namespace

ScriptedLink::ScriptedLink(const Subject& subject, const Script& script, link::Traits traits)
    : subject_(subject),
      script_(script),
      traits_(std::move(traits)),
      line_(link::default_line(subject.drive())) {}

void ScriptedLink::arrive(Time time, Bytes bytes) {
  if (bytes.empty()) return;
  if (!arriving_.empty()) time = std::max(time, arriving_.back().time);
  arriving_.push_back({time, std::move(bytes)});
}

void ScriptedLink::answer_well(ByteView frame) {
  const spec::Decoded<spec::Request> request = subject_.codec.decode_request(frame);
  if (!request.ok() || !is_answered(subject_.drive(), request.message)) return;
  spec::Reply reply = normal_reply(subject_.drive(), request.message);
  for (spec::Slot& slot : reply.slots) {
    slot.value = slot.item() == nullptr ? spec::Int{0} : slot.part_of(slot.item()->typical());
  }
  arrive(now_ + scripted_latency, subject_.codec.encode(request.message, reply));
}

Time ScriptedLink::send(ByteView bytes) {
  sent.emplace_back(bytes.begin(), bytes.end());
  const std::vector<ScriptLine>& lines = script_.lines;
  for (std::size_t step = 0; step < lines.size(); ++step) {
    std::size_t at = (cursor + step) % lines.size();
    if (lines[at].kind != ScriptLine::Kind::request || lines[at].bytes != sent.back()) continue;
    Time time = now_ + scripted_latency;
    for (++at; at < lines.size() && lines[at].kind != ScriptLine::Kind::request; ++at) {
      time += std::chrono::milliseconds(lines[at].milliseconds);
      arrive(time, lines[at].bytes);
    }
    return now_;
  }
  answer_well(bytes);
  return now_;
}

std::optional<link::Chunk> ScriptedLink::receive(Time deadline) {
  if (arriving_.empty() || arriving_.front().time > std::max(now_, deadline)) {
    now_ = std::max(now_, deadline);
    return std::nullopt;
  }
  link::Chunk chunk = std::move(arriving_.front());
  arriving_.pop_front();
  now_ = std::max(now_, chunk.time);
  append(delivered, chunk.bytes);
  return chunk;
}

}  // namespace drivecheck::fuzzing
