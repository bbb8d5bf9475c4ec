#pragma once

// A simulator that keeps all that it is sent, for this folder's tests.

#include <gtest/gtest.h>

#include "codecs/spec/load.hpp"
#include "conformance/link/in_process.hpp"
#include "conformance/results/verdicts.hpp"
#include "fuzz/drive/campaign.hpp"

namespace drivecheck::drive_fuzz {

class TappedLink : public link::InProcessLink {
 public:
  using InProcessLink::InProcessLink;

  Time send(ByteView bytes) override {
    sent.emplace_back(bytes.begin(), bytes.end());
    return tamper && !tamper(bytes) ? now() : InProcessLink::send(bytes);
  }

  [[nodiscard]] const link::Traits& traits() const override {
    return other_traits ? *other_traits : InProcessLink::traits();
  }

  std::optional<link::Traits> other_traits;
  std::vector<Bytes> sent;
  std::function<bool(ByteView frame)> tamper;  ///< False if the drive is not to hear the frame.
};

struct Bench {
  explicit Bench(spec::Codec chosen, const std::vector<std::string>& faults = {},
                 spec::Classes allowed = spec::all_classes, Unit unit = Unit{1},
                 bool as_machine = false)
      : codec(std::move(chosen)) {
    auto tapped = std::make_unique<TappedLink>(
        codec.shared_drive(),
        sim::Config{.dialect = codec.dialect(), .unit = unit, .faults = faults});
    link = tapped.get();
    session = std::make_unique<runner::Session>(
        codec, std::move(tapped),
        runner::SessionOptions{
            .unit = unit,
            .allowed = allowed,
            .record = false,
            .on_send = [this](ByteView, const runner::Hazard& hazard) { wear.note(hazard); },
            .rehearsal = as_machine});
  }

  void fuzz(std::uint64_t cases, std::uint64_t seed = 1) {
    const auto save = [this](const ReplayFile& file) {
      saved.emplace(file.id, parse_replay_file(to_text(file), "saved"));
      return "replay it";
    };
    drive_fuzz::fuzz(*session, wear, {.seed = seed, .cases = cases, .save = save}, run);
  }

  const results::Case& replay(const ReplayFile& file) {
    drive_fuzz::replay(*session, {&file, 1}, run);
    return run.cases.at(0);
  }

  [[nodiscard]] std::vector<std::string> findings() const {
    std::vector<std::string> ids;
    for (const results::Case& one : run.cases) {
      if (results::judged(one.verdict) && one.verdict != results::Verdict::pass) {
        ids.push_back(one.id);
      }
    }
    return ids;
  }

  [[nodiscard]] spec::Value peek(const std::string& name) const {
    return link->simulator().peek(*codec.drive().find_register(name));
  }

  [[nodiscard]] Bytes frame(const std::string& meaning) const {
    return codec.encode(spec::parse_request(codec, Unit{1}, meaning));
  }

  /// Changes the drive behind the session's back.
  void meddle(const std::string& meaning) const {
    link->InProcessLink::send(frame(meaning));
    while (link->receive(link->now() + std::chrono::milliseconds(100))) continue;
  }

  spec::Codec codec;
  Wear wear;
  TappedLink* link = nullptr;
  std::unique_ptr<runner::Session> session;
  results::Run run;
  std::map<std::string, ReplayFile> saved;
};

/// The value policy holds on it.
struct MachineBench : Bench {
  explicit MachineBench(spec::Codec chosen, const std::vector<std::string>& faults = {},
                        spec::Classes allowed = spec::all_classes)
      : Bench(std::move(chosen), faults, allowed, Unit{1}, true) {}
};

inline spec::Codec codec_for(const std::string& id, spec::Framing framing = spec::Framing::rtu) {
  return {spec::load_drive(id), {.framing = framing}};
}

}  // namespace drivecheck::drive_fuzz
