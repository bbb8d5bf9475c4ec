#include "conformance/sim/faults.hpp"

#include <algorithm>

#include "codecs/protocols/protocol.hpp"
#include "codecs/spec/meaning.hpp"
#include "codecs/spec/registry.hpp"
#include "codecs/support/text.hpp"
#include "conformance/sim/fault_kind.hpp"

namespace drivecheck::sim {
namespace {

struct Group {
  std::span<const FaultKind> (*kinds)();
  /// If set, its kinds are for this framing or this protocol only.
  const spec::FrameFormat& (*format)() = nullptr;
  const spec::Protocol& (*protocol)() = nullptr;
  bool permitted = false;
};

constexpr auto groups = std::to_array<Group>({
    {frame_faults},
    {.kinds = rtu_faults, .format = spec::rtu_format},
    {.kinds = modbus_faults, .protocol = spec::modbus_protocol},
    {.kinds = command_faults, .protocol = spec::commands_protocol},
    {.kinds = declared_faults, .protocol = spec::declared_protocol},
    {request_faults},
    {value_faults},
    {memory_faults},
    {motion_faults},
    {rare_faults},
    {.kinds = common_quirks, .permitted = true},
    {.kinds = modbus_quirks, .protocol = spec::modbus_protocol, .permitted = true},
});

struct Listed {
  const FaultKind* kind;
  const Group* group;

  [[nodiscard]] FaultSummary summary() const {
    return {kind->name, kind->summary, group->kinds == rare_faults};
  }
  [[nodiscard]] bool fits(const Site& site) const {
    return (group->format == nullptr || &group->format() == &site.codec.format()) &&
           (group->protocol == nullptr || &group->protocol() == &site.codec.protocol()) &&
           kind->fits(site);
  }
};

enum class Listing { faults, quirks, both };

std::vector<Listed> catalogue(Listing listing = Listing::faults) {
  std::vector<Listed> kinds;
  for (const Group& group : groups) {
    if (listing == (group.permitted ? Listing::faults : Listing::quirks)) continue;
    for (const FaultKind& kind : group.kinds()) kinds.push_back({&kind, &group});
  }
  return kinds;
}

std::vector<Site> sites_of(const spec::Codec& codec) {
  std::vector<Site> sites{{codec}};
  for (const Register& reg : codec.drive().registers) sites.push_back({codec, &reg});
  for (const spec::Command& command : codec.drive().commands) {
    if (command.framings.has(codec.dialect().framing) || codec.protocol().cycle_of(command))
      sites.push_back({codec, nullptr, &command});
  }
  return sites;
}

std::string name_of_site(const Site& site) {
  if (site.command != nullptr) return site.command->name;
  return site.reg != nullptr ? site.reg->name : "";
}

Listed kind_named(std::string_view name) {
  std::vector<std::string> names;
  for (const Listed& listed : catalogue(Listing::both)) {
    if (same_ignoring_case(listed.kind->name, name)) return listed;
    names.emplace_back(listed.kind->name);
  }
  throw InputError("there is no fault or quirk " + quote(name) + suggestion(name, names) +
                   " ('drivecheck faults --list' shows them)");
}

/// A command drive may have a setting and a command of one name, so a target can be two sites.
std::vector<Site> sites_named(const spec::Codec& codec, std::string_view target) {
  const spec::Drive& drive = codec.drive();
  std::vector<Site> sites;
  if (const Register* reg = drive.find_register(target)) sites.push_back({codec, reg});
  if (const spec::Command* command = drive.find_command(target)) {
    sites.push_back({codec, nullptr, command});
  }
  if (!sites.empty()) return sites;
  if (drive.commands.empty()) return {{codec, &spec::lookup_register(drive, target)}};
  return {{codec, nullptr, &spec::lookup_command(drive, target)}};
}

void plant(Device& device, const FaultKind& kind, const Site& site) {
  Device::Hook hook = [&kind, site, memory = std::vector<Int>()](Transaction& transaction,
                                                                 Device& owner) mutable {
    if (kind.stages.has(transaction.stage)) kind.act({site, transaction, owner, memory});
  };
  Transaction none{.stage = Stage::planted};
  hook(none, device);
  device.add_hook(std::move(hook));
}

}  // namespace

std::string Fault::name() const {
  return std::string(kind.name) + (target.empty() ? "" : ":") + target;
}

std::vector<FaultSummary> fault_kinds() {
  std::vector<FaultSummary> summaries;
  for (const Listed& listed : catalogue()) summaries.push_back(listed.summary());
  return summaries;
}

std::vector<FaultSummary> quirk_kinds() {
  std::vector<FaultSummary> summaries;
  for (const Listed& listed : catalogue(Listing::quirks)) summaries.push_back(listed.summary());
  return summaries;
}

std::vector<std::string> quirks_of(const spec::Codec& codec) {
  const std::vector<Site> sites = sites_of(codec);
  std::vector<std::string> names;
  for (const Listed& listed : catalogue(Listing::quirks)) {
    if (std::ranges::any_of(sites, [&](const Site& site) { return listed.fits(site); }))
      names.emplace_back(listed.kind->name);
  }
  return names;
}

std::vector<Fault> faults_of(const spec::Codec& codec) {
  const std::vector<Site> sites = sites_of(codec);
  std::vector<Fault> faults;
  for (const Listed& listed : catalogue()) {
    const FaultKind& kind = *listed.kind;
    const std::ptrdiff_t first = std::ssize(faults);
    for (const Site& site : sites) {
      if (!listed.fits(site)) continue;
      Fault fault{listed.summary(), name_of_site(site),
                  std::string(kind.hidden != nullptr ? kind.hidden(site) : "")};
      // A setting and a command of one name are planted together, so they are one fault.
      const auto twin = std::find_if(faults.begin() + first, faults.end(), [&](const Fault& other) {
        return other.target == fault.target;
      });
      if (twin == faults.end()) {
        faults.push_back(std::move(fault));
      } else if (fault.unobservable.empty()) {
        twin->unobservable.clear();
      }
    }
  }
  return faults;
}

void inject(Device& device, std::string_view fault) {
  const std::size_t colon = fault.find(':');
  const Listed listed = kind_named(fault.substr(0, colon));
  const bool targeted = colon != std::string_view::npos;
  bool planted = false;
  for (const Site& site :
       targeted ? sites_named(device.codec(), fault.substr(colon + 1)) : sites_of(device.codec())) {
    if (site.reg != nullptr && site.reg->is_composite()) continue;
    if (!listed.fits(site)) continue;
    plant(device, *listed.kind, site);
    planted = true;
  }
  if (!planted) {
    throw InputError("the fault " + quote(fault) + " does not fit " + device.drive().id +
                     " ('drivecheck faults DRIVE --list' shows those that do)");
  }
}

}  // namespace drivecheck::sim
