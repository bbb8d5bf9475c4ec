#include "conformance/runner/fault_sweep.hpp"

#include <algorithm>

#include "codecs/support/lists.hpp"
#include "codecs/support/text.hpp"
#include "conformance/runner/runner.hpp"

namespace drivecheck::runner {
namespace {

/// A fault's place in the draw depends only on its name and the seed, so that a change to a spec
/// or another standard library does not draw a wholly different sample.
std::uint64_t lot_of(const sim::Fault& fault, std::uint64_t seed) {
  std::uint64_t lot = seed;
  for (const char letter : fault.name()) {
    lot = (lot + static_cast<unsigned char>(letter)) * 0x9E3779B97F4A7C15;
    lot ^= lot >> 29U;
  }
  return lot;
}

void keep_sample(std::vector<sim::Fault>& faults, std::uint64_t size, std::uint64_t seed) {
  if (size >= faults.size()) return;
  std::vector<std::uint64_t> lots =
      mapped(faults, [&](const sim::Fault& fault) { return lot_of(fault, seed); });
  std::ranges::sort(lots);
  std::erase_if(faults, [&](const sim::Fault& fault) { return lot_of(fault, seed) >= lots[size]; });
}

TriedFault try_fault(const suites::Plan& plan, const sim::Fault& fault,
                     std::vector<std::string> planted) {
  planted.push_back(fault.name());
  const std::optional<results::Case> finding = first_finding(plan, planted, fault.target);
  if (!finding) return {fault};
  return {fault, finding->id, finding->verdict == results::Verdict::warn};
}

}  // namespace

bool Sweep::suffices() const {
  return false_alarm.empty() && 100 * caught.size() >= required_percent * tried();
}

std::vector<sim::Fault> faults_matching(const spec::Codec& codec,
                                        std::span<const std::string> only) {
  std::vector<sim::Fault> faults = sim::faults_of(codec);
  std::erase_if(faults, [&](const sim::Fault& fault) {
    return !only.empty() && std::ranges::none_of(only, [&](const std::string& wanted) {
      return same_ignoring_case(wanted, fault.kind.name) ||
             same_ignoring_case(wanted, fault.name()) ||
             same_ignoring_case(wanted, ":" + fault.target);
    });
  });
  return faults;
}

Sweep sweep_faults(const suites::Plan& plan, const SweepOptions& options) {
  Sweep sweep;
  if (const std::optional<results::Case> finding = first_finding(plan, options.quirks)) {
    sweep.false_alarm = finding->id + ": " + finding->observed;
    return sweep;
  }
  std::vector<sim::Fault> due;
  for (sim::Fault& fault : faults_matching(plan.codec, options.only)) {
    if (fault.kind.rare) {
      ++sweep.rare;
    } else if (fault.unobservable.empty() || options.try_unobservable) {
      due.push_back(std::move(fault));
    } else {
      sweep.unobservable.push_back({std::move(fault)});
    }
  }
  if (options.sample) keep_sample(due, *options.sample, options.seed);
  for (std::size_t done = 0; done < due.size(); ++done) {
    if (options.on_fault) options.on_fault(due[done], done, due.size());
    TriedFault tried = try_fault(plan, due[done], options.quirks);
    if (!tried.fault.unobservable.empty()) {
      sweep.unobservable.push_back(std::move(tried));
    } else {
      (tried.found_by.empty() ? sweep.survivors : sweep.caught).push_back(std::move(tried));
    }
  }
  return sweep;
}

}  // namespace drivecheck::runner
