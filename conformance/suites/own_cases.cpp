#include "conformance/suites/own_cases.hpp"

#include "codecs/spec/registry.hpp"
#include "conformance/suites/plan.hpp"

namespace drivecheck::suites {
namespace {

struct OfFraming {
  const spec::FrameFormat& (*format)();
  void (*plan)(Planner&, Topic);
};

struct OfProtocol {
  const spec::Protocol& (*protocol)();
  void (*plan)(Planner&, Topic);
  std::vector<results::Departure> (*departures)(const spec::Drive&);
};

constexpr std::array of_framings{OfFraming{spec::ascii_format, plan_ascii_cases}};

constexpr std::array of_protocols{
    OfProtocol{spec::modbus_protocol, plan_modbus_cases, modbus_departures},
    OfProtocol{spec::commands_protocol, plan_command_cases, command_departures},
    OfProtocol{spec::plc_protocol, plan_plc_cases, command_departures},
    OfProtocol{spec::declared_protocol, plan_declared_cases, nullptr},
};

}  // namespace

void plan_own(Planner& planner, Topic topic) {
  for (const OfFraming& row : of_framings) {
    if (&row.format() == &planner.codec.format()) row.plan(planner, topic);
  }
  for (const OfProtocol& row : of_protocols) {
    if (&row.protocol() == &planner.codec.protocol()) row.plan(planner, topic);
  }
}

std::vector<results::Departure> departures(const spec::Drive& drive) {
  for (const OfProtocol& row : of_protocols) {
    if (&row.protocol() == &spec::protocol_of(drive) && row.departures != nullptr)
      return row.departures(drive);
  }
  return {};
}

void plan_protocol_limits(Planner& planner) { plan_own(planner, Topic::limits); }

void plan_protocol_commands(Planner& planner) { plan_own(planner, Topic::commands); }

}  // namespace drivecheck::suites
