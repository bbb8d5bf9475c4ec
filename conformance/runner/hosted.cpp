#include "conformance/runner/hosted.hpp"

#include <algorithm>

#include "conformance/link/firmware.hpp"
#include "conformance/suites/values.hpp"

namespace drivecheck::runner {
namespace {

/// Whether a step needs time to pass. Without a clock, a motor that starts would never arrive.
struct NeedsClock {
  const Session& session;

  [[nodiscard]] bool moves(ByteView frame) const {
    return session.classify(frame).effects.has(spec::Effect::move);
  }
  [[nodiscard]] static bool waits(const spec::Procedure& procedure) {
    return std::ranges::any_of(procedure.steps, [](const spec::Step& step) {
      const auto* expect = std::get_if<spec::ExpectStep>(&step.what);
      return expect != nullptr ? expect->within > Duration{}
                               : std::holds_alternative<spec::WaitStep>(step.what);
    });
  }

  bool operator()(const suites::Send& step) const { return step.valid && moves(step.bytes); }
  bool operator()(const suites::Ask& step) const {
    return moves(session.codec().encode(step.request));
  }
  bool operator()(const suites::Write& step) const {
    const spec::Register& reg = *step.reg;
    return std::ranges::any_of(step.pick.candidates, [&](spec::Value value) {
      if (step.pick.field) value = suites::with_field(reg, reg.typical(), *step.pick.field, value);
      return moves(session.codec().encode(session.codec().write(session.unit(), reg, value)));
    });
  }
  bool operator()(const suites::Overhear& /*step*/) const { return true; }
  bool operator()(const suites::Spin& /*step*/) const { return true; }
  bool operator()(const suites::Follow& /*step*/) const { return true; }
  bool operator()(const suites::Perform& step) const { return waits(*step.procedure); }
  bool operator()(const suites::Settle& step) const {
    return std::ranges::any_of(session.drive().procedures, [&](const spec::Procedure& procedure) {
      return procedure.settles == step.question->id && waits(procedure);
    });
  }
  bool operator()(const auto& /*step*/) const { return false; }
};

bool needs_clock(const Session& session, const suites::Case& planned) {
  return std::ranges::any_of(
      planned.steps, [&](const suites::Step& step) { return step.visit(NeedsClock{session}); });
}

}  // namespace

std::string what_firmware_lacks(const Session& session, const suites::Case& planned) {
  const link::Traits traits = session.traits();
  if (!traits.no_machine || traits.follows_spec) return {};
  if (!traits.character_timing && (planned.link.has(suites::LinkNeed::byte_stream) ||
                                   planned.link.has(suites::LinkNeed::character_timing))) {
    return "the library takes whole frames; it has no drivecheck_firmware_receive";
  }
  if (!traits.switches_power && planned.bench.has(suites::Provision::power_cycle)) {
    return "the library has no drivecheck_firmware_power_cycle";
  }
  if (!traits.drive_has_clock && needs_clock(session, planned)) {
    return "the library has no clock, drivecheck_firmware_advance";
  }
  return {};
}

void blame_crashes(const std::vector<link::Crash>& crashes, results::Case& record) {
  if (crashes.empty()) return;
  const link::Crash& first = crashes.front();
  record.verdict = results::Verdict::fail;
  record.expected = "the firmware keeps running";
  record.observed = link::describe(first) + (first.report.empty() ? "" : "\n" + first.report);
  record.reason.clear();
  record.comparisons.clear();
}

}  // namespace drivecheck::runner
