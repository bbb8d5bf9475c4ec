#include "conformance/session/step_frames.hpp"

#include "codecs/spec/meaning.hpp"
#include "codecs/support/text.hpp"

namespace drivecheck::runner {

Unit addressee(const spec::Drive& drive, Unit own, const spec::SendStep& step) {
  return step.broadcast && !drive.line.broadcast.empty() ? drive.line.broadcast.front() : own;
}

Hazard hazard_of_steps(const spec::Codec& codec, Unit own, std::span<const spec::Step> steps) {
  Hazard hazard;
  spec::Known known;
  const auto typical = [&](const spec::Formula& formula) {
    return spec::evaluate(codec.drive(), formula, known);
  };
  for (const spec::Step& step : steps) {
    try {
      if (const auto* remember = std::get_if<spec::RememberStep>(&step.what)) {
        known[remember->name] = typical(remember->value);
      } else if (const auto* send = std::get_if<spec::SendStep>(&step.what)) {
        const spec::Request request = spec::parse_request(
            codec, addressee(codec.drive(), own, *send),
            spec::fill_formulas(send->means,
                                [&](const auto& each) { return spec::to_string(typical(each)); }),
            {.form = send->form});
        hazard |= classify(codec, own, codec.encode(request));
      }
    } catch (const InputError&) {
      // It may be sound with the drive's own values, and then meets the gate like any other frame.
      continue;
    }
  }
  return hazard;
}

}  // namespace drivecheck::runner
