#include "conformance/sim/simulator.hpp"

#include <algorithm>
#include <map>

#include "codecs/protocols/protocol.hpp"
#include "codecs/spec/registry.hpp"
#include "conformance/sim/device.hpp"
#include "conformance/sim/faults.hpp"

namespace drivecheck::sim {
namespace {

bool ends_by_silence(const Config& config) {
  return spec::format_of(config.dialect).traits.ending == spec::Ending::silence;
}

/// The receiver ends a frame after 3 characters, but a reply must wait for 3.5.
Duration turnaround_of(const spec::Line& line, const Config& config) {
  // Enough also for a master that counts 11 bits to a character of 10, as the standard does.
  constexpr std::int64_t bits = 9;
  const std::uint32_t baud = std::max<std::uint32_t>(config.baud.value_or(line.baud), 1);
  return Duration(ends_by_silence(config) ? bits * 1'000'000 / baud : 0);
}

}  // namespace

class Simulator::Engine {
 public:
  Engine(const spec::DrivePtr& drive, const Config& config)
      : device(drive, config),
        receiver(drive->line, config.dialect.framing, config.baud.value_or(drive->line.baud)),
        separates_(!config.character_timing && ends_by_silence(config)),
        turnaround_(turnaround_of(drive->line, config)) {
    for (const std::string& fault : config.faults) inject(device, fault);
    for (const spec::Command& command : drive->commands) {
      if (const std::optional<Duration> period = device.codec().protocol().cycle_of(command))
        cycles.emplace(*period, Cycle{&command, *period});
    }
  }

  /// Sends the cyclic messages that are due by `now`. Those that nobody waited for are lost.
  void report(Time now) {
    while (!cycles.empty() && cycles.begin()->first <= now) {
      const auto [due, cycle] = *cycles.begin();
      cycles.erase(cycles.begin());
      const Time time = std::max(due, now - cycle.period);
      listen(time);
      device.run_to(time);
      const bool busy = std::ranges::any_of(device.state().axes, &Axis::busy);
      if (!cycle.until_done || !busy) {
        for (Output& output : device.report(*cycle.command, cycle.until_done, time))
          queue(std::move(output));
      }
      if (!cycle.until_done || busy) cycles.emplace(time + cycle.period, cycle);
    }
  }

  /// Handles the frames that are complete by `now`.
  void listen(Time now) {
    for (Receiver::Frame& frame : receiver.take(now)) {
      if (!separates_) {
        answer(std::move(frame));
        continue;
      }
      for (const ByteView part : separate_frames(device.codec(), frame.bytes)) {
        answer({frame.end, Bytes(part.begin(), part.end())});
      }
    }
  }

  struct Cycle {
    const spec::Command* command;
    Duration period;
    bool until_done = false;  ///< It is a second reply, which waits for the motor to stand.
  };

  std::multimap<Time, Cycle> cycles;  ///< By when each is next due.
  Device device;
  Receiver receiver;
  std::vector<Output> outputs;  ///< In order of time.

 private:
  void answer(Receiver::Frame frame) {
    const Time earliest = frame.end + turnaround_;
    for (Output& output : device.handle(std::move(frame))) {
      output.time = std::max(output.time, earliest);
      queue(std::move(output));
    }
    if (const spec::Command* command = device.take_unfinished()) {
      constexpr Duration poll = std::chrono::milliseconds(50);
      std::erase_if(cycles, [](const auto& cycle) { return cycle.second.until_done; });
      cycles.emplace(earliest + poll, Cycle{command, poll, true});
    }
  }

  void queue(Output output) {
    const auto place = std::ranges::upper_bound(outputs, output.time, {}, &Output::time);
    outputs.insert(place, std::move(output));
  }

  bool separates_;
  Duration turnaround_;
};

// NOLINTNEXTLINE(performance-unnecessary-value-param): the engine shares the drive.
Simulator::Simulator(spec::DrivePtr drive, const Config& config)
    : engine_(std::make_unique<Engine>(drive, config)) {}
Simulator::~Simulator() = default;
Simulator::Simulator(Simulator&& other) noexcept = default;
Simulator& Simulator::operator=(Simulator&& other) noexcept = default;

void Simulator::receive(ByteView bytes, Time now) {
  engine_->receiver.receive(bytes, now);
  engine_->listen(now);
}

std::vector<Output> Simulator::advance(Time now) {
  engine_->report(now);
  engine_->listen(now);
  engine_->device.run_to(now);
  std::vector<Output>& outputs = engine_->outputs;
  const auto later = std::ranges::upper_bound(outputs, now, {}, &Output::time);
  std::vector<Output> begun(std::make_move_iterator(outputs.begin()),
                            std::make_move_iterator(later));
  outputs.erase(outputs.begin(), later);
  return begun;
}

std::optional<Time> Simulator::next_output() const {
  std::optional<Time> frame = engine_->receiver.next_frame();
  if (!engine_->cycles.empty())
    frame = std::min(engine_->cycles.begin()->first, frame.value_or(Time::max()));
  if (engine_->outputs.empty()) return frame;
  return std::min(engine_->outputs.front().time, frame.value_or(Time::max()));
}

void Simulator::power_cycle(Time now) {
  engine_->listen(now);
  engine_->device.run_to(now);
  engine_->receiver.reset();
  engine_->outputs.clear();
  engine_->device.restart();
}

spec::Value Simulator::peek(const spec::Register& reg) const {
  // The caller's register may come from another load of the same spec.
  const Register* own = engine_->device.drive().find_register(reg.name);
  if (own == nullptr) throw InputError("the simulated drive has no register " + reg.name);
  return engine_->device.state().read(*own);
}

bool Simulator::moving() const {
  return std::ranges::any_of(engine_->device.state().axes, &Axis::moving);
}

bool Simulator::has_moved() const { return engine_->device.has_moved(); }

}  // namespace drivecheck::sim
