// The valid requests that the Modbus cases start from.

#include <fmt/format.h>

#include <algorithm>

#include "codecs/protocols/protocol.hpp"
#include "codecs/support/lists.hpp"
#include "conformance/policy/rule.hpp"
#include "conformance/protocols/modbus/cases.hpp"
#include "conformance/suites/values.hpp"

namespace drivecheck::suites {

bool has_function(const Planner& planner, std::uint8_t function) {
  return planner.drive.modbus->functions.contains(function);
}

void set_word(Bytes& body, std::size_t offset, std::size_t word) {
  body.at(offset) = static_cast<std::uint8_t>(word >> 8U);
  body.at(offset + 1) = static_cast<std::uint8_t>(word);
}

std::string function_case(std::string_view topic, std::uint8_t function, std::string_view clause) {
  return fmt::format("protocol/{}/0x{:02X}-{}", topic, function, clause);
}

Send raw_read(const Planner& planner, std::string what, std::uint8_t function,
              std::uint32_t address, std::uint32_t words) {
  Bytes body{to_byte(planner.unit), function, 0, 0, 0, 0};
  set_word(body, 2, address);
  set_word(body, 4, words);
  return planner.send(std::move(what), planner.codec.seal(body));
}

Registers subjects_for(const Planner& planner, const spec::modbus::Function& function) {
  constexpr std::size_t most = 3;
  const auto operation = function.writes ? spec::Operation::write : spec::Operation::read;
  const auto is_reached = [&](const spec::Register& reg) {
    return contains(planner.codec.protocol().forms(planner.codec, reg, operation), function.code,
                    &spec::Form::function);
  };
  Registers found = planner.scratch();
  if (!function.writes) {
    found.clear();
    for (const spec::Request& probe : planner.probes()) found.push_back(probe.slots.front().reg);
  }
  std::erase_if(found, [&](const spec::Register* reg) { return !is_reached(*reg); });
  if (!found.empty()) return found;
  for (const spec::Register& reg : planner.drive.registers) {
    if (found.size() == most) break;
    if (!reg.readable() || reg.optional || !is_reached(reg)) continue;
    if (!function.writes ||
        (reg.is_number() && reg.fields.empty() && reg.together.empty() &&
         planner.is_plain_setting(reg) && planner.worst_risk(reg) == Risk::none &&
         planner.small_change(reg).candidates.size() > 1)) {
      found.push_back(&reg);
    }
  }
  return found;
}

std::vector<Specimen> specimens(const Planner& planner) {
  const spec::Codec& codec = planner.codec;
  std::vector<Specimen> all;
  for (const std::uint8_t code : planner.drive.modbus->functions) {
    const spec::modbus::Function& function = spec::modbus::function_with(code);
    const Registers subjects = subjects_for(planner, function);
    if (subjects.empty()) continue;
    const spec::Register& reg = *subjects.front();
    const Pick change = function.writes ? planner.small_change(reg) : Pick{};
    const spec::Request request = function.writes
                                      ? codec.write(planner.unit, reg, change.candidates[0], {code})
                                      : codec.read(planner.unit, reg, {code});
    all.push_back({function, reg, codec.body_of(codec.encode(request)), change});
  }
  return all;
}

Case& add_spoilt(Planner& planner, const Specimen& specimen, std::string_view name,
                 std::vector<Send> stimuli) {
  Case& planned = planner.add(name, std::move(stimuli));
  planned.relies_on = {fmt::format("function {}", specimen.function.code)};
  if (!specimen.function.writes) return planned;
  const ReadAll others = planner.surroundings(specimen.reg);
  planned.rule += " It changes nothing.";
  planned.separable = true;
  planned.steps.insert(
      planned.steps.begin(),
      {Write{&specimen.reg, {.candidates = {specimen.change.candidates[1]}}}, others});
  planned.steps.insert(planned.steps.end(), {Read{&specimen.reg}, others});
  return planned;
}

}  // namespace drivecheck::suites
