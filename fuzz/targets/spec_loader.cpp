// Any bytes as a spec, and all that is then done with a spec that loads.

#include <algorithm>

#include "codecs/spec/lint.hpp"
#include "codecs/spec/meaning.hpp"
#include "conformance/sim/device.hpp"
#include "conformance/suites/printed.hpp"
#include "fuzz/targets/text_files.hpp"

namespace drivecheck::fuzzing {
namespace {

/// An array can make thousands from one line; they are all alike, and only take time.
constexpr std::size_t most_registers_used = 64;

void require_round_trip(const spec::Codec& codec, const spec::Request& request) {
  const Bytes frame = codec.encode(request);
  if (codec.decode_request(frame).message == request) return;
  fail("'" + describe(codec.drive(), request) + "' does not decode from " + to_hex(frame));
}

/// A read and a write of each register, or each command that the framing carries.
std::vector<spec::Request> boundary_requests(const spec::Codec& codec, Unit unit) {
  const spec::Drive& drive = codec.drive();
  std::vector<spec::Request> requests;
  for (const spec::Command& command : drive.commands) {
    if (!command.framings.has(codec.dialect().framing)) continue;
    requests.push_back(codec.command(unit, command, boundary_arguments(command)));
  }
  if (!drive.modbus) return requests;
  for (const spec::Register& reg : drive.registers) {
    if (reg.writable()) requests.push_back(codec.write(unit, reg, boundary_values(reg).back()));
    if (reg.readable()) requests.push_back(codec.read(unit, reg));
  }
  return requests;
}

/// What lint lets through must be fit for the codec and the simulator.
void exercise(const spec::DrivePtr& drive, spec::Framing framing) {
  const spec::Codec codec(drive, {.framing = framing});
  const Unit unit = drive->line.unit;
  sim::Device device(drive, {.dialect = codec.dialect()});
  Time now{};
  for (const spec::Request& request : boundary_requests(codec, unit)) {
    require_round_trip(codec, request);
    device.handle({now += std::chrono::milliseconds(50), codec.encode(request)});
  }
}

std::size_t lines_in(const spec::SpecFile& file) {
  return 1 + static_cast<std::size_t>(std::ranges::count(file.source().text, '\n'));
}

void fuzz_spec_loader(ByteView input) {
  const auto file = unless_refused([&] { return spec::SpecFile(as_text(input), fuzzed_file); });
  if (!file) return;
  const std::string& id = file->ids()[input.size() % file->ids().size()];
  const auto drive = unless_refused([&] { return file->load(id); });
  if (!drive || (*drive)->registers.size() > most_registers_used) return;

  std::vector<spec::LintPass> passes = spec::spec_passes();
  passes.push_back({"example", suites::lint_printed});
  const std::vector<spec::Finding> findings = spec::lint(*file, id, passes);
  for (const spec::Finding& finding : findings) {
    require(finding.line <= lines_in(*file), "a finding is on a line of the file");
  }
  const auto only_examples = [](const spec::Finding& finding) { return finding.pass == "example"; };
  if (!std::ranges::all_of(findings, only_examples)) return;

  const std::vector<spec::Framing>& framings = (*drive)->line.framings;
  exercise(*drive, framings[input.size() / 2 % framings.size()]);
  if (const auto other = as_saved_on_windows(as_text(input))) {
    require(spec::SpecFile(*other, fuzzed_file).source().text == file->source().text,
            "a byte-order mark and CR LF change nothing");
  }
}

const Registration spec_loader({"spec_loader", fuzz_spec_loader, mutate_text});

}  // namespace
}  // namespace drivecheck::fuzzing
