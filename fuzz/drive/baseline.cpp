#include "fuzz/drive/baseline.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "codecs/support/lists.hpp"
#include "codecs/support/text.hpp"
#include "conformance/session/client.hpp"
#include "conformance/session/restore_plan.hpp"
#include "fuzz/drive/oracle.hpp"

namespace drivecheck::drive_fuzz {
namespace {

Values read_settings(runner::Session& session) {
  Registers settings;
  std::vector<spec::Request> reads;
  for (const spec::Register& reg : session.drive().registers) {
    if (!reg.mirrors.empty() || !runner::keeps_value(reg) || reg.kind == spec::Kind::reserved)
      continue;
    if (auto request = runner::request_to_read(session.codec(), session.unit(), reg)) {
      settings.push_back(&reg);
      reads.push_back(std::move(*request));
    }
  }
  const std::vector<runner::Outcome> outcomes = session.read_confirmed(reads);
  Values found;
  for (std::size_t i = 0; i < settings.size(); ++i) {
    if (auto value = runner::lasting_value_in(session.drive(), outcomes[i], *settings[i]))
      found.emplace(settings[i], std::move(*value));
  }
  return found;
}

}  // namespace

void hold_still(runner::Session& session) {
  for (const auto step : {&runner::Session::stop, &runner::Session::hold}) {
    runner::StepsResult result = (session.*step)();
    if (result.lost_reply) result = (session.*step)();
    if (result.status == runner::StepsResult::Status::skipped)
      throw runner::Refused(result.observed, result.needs);
    if (result.status == runner::StepsResult::Status::failed)
      throw LinkError("the motor could not be held still: " + result.observed);
  }
}

Baseline::Baseline(runner::Session& session)
    : session_(session), values_(read_settings(session)), scope_(session, values_) {
  const spec::Drive& drive = session.drive();
  // Holding the motor changes the guards, and the session may have to leave them so.
  std::erase_if(values_, [&](const auto& entry) {
    return model::steady_bits(drive, *entry.first) == 0 || contains(scope_.guards(), entry.first);
  });
  if (session.allowed().empty()) return;
  if (drive.safety.moving && session.evaluate(*drive.safety.moving) != 0) {
    throw LinkError("the drive does not report a standstill; stop the motor, or leave out --allow");
  }
  // A bug may change any of them, so all are journalled before the first write.
  Registers settings;
  for (const auto& [reg, value] : values_) {
    if (reg->writable()) settings.push_back(reg);
  }
  session.journal(settings);
}

void Baseline::mend(const spec::Register& reg, const spec::Value& present) {
  const spec::Drive& drive = session_.drive();
  const auto request = runner::request_to_write(
      session_.codec(), session_.unit(), reg,
      [&](const spec::Register& member) { return session_.original(member); });
  const spec::Action action = request ? spec::action_of(drive, *request) : spec::Action{};
  if (request && action.effects.empty() && !session_.refusal(session_.codec().encode(*request))) {
    try {
      if (needs_hold(action.classes)) hold_still(session_);
      session_.ask(*request);
      if (session_.restore().complete) return;
    } catch (const runner::Refused&) {
      session_.restore();
    }
  }
  spec::Value& value = values_.at(&reg);
  if (agree(drive, reg, value, *scope_.found(reg))) {
    unmended_.push_back(fmt::format("{} (was {})", reg.name, spec::raw_text(reg, value)));
  }
  value = present;
}

std::string Baseline::unmended() const {
  if (unmended_.empty()) return "";
  return "Changed by the drive itself, and not put back: " + join(unmended_, ", ") + ".";
}

}  // namespace drivecheck::drive_fuzz
