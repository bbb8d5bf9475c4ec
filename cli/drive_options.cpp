#include "cli/drive_options.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "codecs/spec/load.hpp"
#include "codecs/spec/spec_file.hpp"
#include "codecs/support/lists.hpp"
#include "codecs/support/text.hpp"

namespace drivecheck::cli {
namespace {

bool has_question(const spec::Drive& drive, const std::string& id) {
  return contains(drive.questions, id, &spec::Question::id);
}

}  // namespace

void DriveOptions::declare_spec(Options& options, Drive drive) {
  may_be_absent_ = drive == Drive::optional;
  options.add(may_be_absent_ ? "[DRIVE]" : "DRIVE", name_,
              "A built-in id, the path of a spec, or PATH#ID");
  options.add("--assume QUESTION=READING", assume_,
              "Follow this reading of an open question ('drivecheck show' lists them)");
}

void DriveOptions::declare(Options& options, Drive drive) {
  declare_spec(options, drive);
  options.add("--framing rtu|ascii|can|plc", framing_, "How frames travel (default: the spec's)");
  options.add("--unit N", unit_, 0, 255, "The drive's address (default: the spec's)");
  options.add("--plc-base ADDRESS", plc_base_, 0, 0xFFFF, "The base address of the PLC mapping");
  options.flag("--fixed-length", modes_.fixed_length,
               "The drive pads its frames to a fixed length");
  options.flag("--crc-off", modes_.crc_off, "The drive does not verify the CRC of requests");
  options.flag("--can-extended", modes_.can_extended, "CAN frames have extended ids");
}

spec::Assumptions DriveOptions::assumptions() const {
  spec::Assumptions readings;
  for (const std::string& argument : assume_) {
    for (const std::string_view term : split(argument, ", ")) {
      const std::vector<std::string_view> sides = split(term, "=");
      if (sides.size() != 2)
        throw InputError("--assume takes QUESTION=READING, not " + quote(term));
      const auto [entry, is_new] = readings.emplace(lower(sides[0]), lower(sides[1]));
      if (!is_new && entry->second != lower(sides[1])) {
        throw InputError("--assume gives two readings of " + quote(sides[0]));
      }
    }
  }
  return readings;
}

spec::DrivePtr DriveOptions::load() const { return spec::load_drive(name_, assumptions()); }

std::vector<spec::DrivePtr> DriveOptions::load_all() const {
  std::vector<spec::DrivePtr> drives;
  if (name_.empty() && may_be_absent_) {
    for (const std::string& id : spec::built_in_ids()) drives.push_back(spec::load_drive(id));
  } else {
    const auto [file, id] = spec::open_spec(name_);
    if (!id.empty() || file.ids().size() == 1) return {file.load(id, assumptions())};
    for (const std::string& each : file.ids()) drives.push_back(file.load(each));
  }
  const spec::Assumptions wanted = assumptions();
  spec::Assumptions unused = wanted;
  for (spec::DrivePtr& drive : drives) {
    spec::Assumptions readings = wanted;
    std::erase_if(readings, [&](const auto& entry) { return !has_question(*drive, entry.first); });
    for (const auto& entry : readings) unused.erase(entry.first);
    if (!readings.empty()) drive = spec::reload(*drive, readings);
  }
  if (!unused.empty()) {
    throw InputError("no drive has the open question " + quote(unused.begin()->first));
  }
  return drives;
}

spec::Dialect DriveOptions::dialect(const spec::Drive& drive) const {
  spec::Dialect dialect = modes_;
  dialect.framing = drive.line.framings.front();
  if (plc_base_) dialect.plc_base = static_cast<std::uint16_t>(*plc_base_);
  if (!framing_) return dialect;
  const std::optional<spec::Framing> framing = spec::from_word<spec::Framing>(lower(*framing_));
  if (!framing) {
    throw InputError("--framing takes rtu, ascii, can or plc, not " + quote(*framing_) +
                     suggestion(*framing_, spec::all_words<spec::Framing>()));
  }
  dialect.framing = *framing;
  return dialect;
}

Unit DriveOptions::unit(const spec::Drive& drive) const {
  if (!unit_) return drive.line.unit;
  const Unit unit{static_cast<std::uint8_t>(*unit_)};
  if (drive.line.units.contains(*unit_) || drive.line.is_broadcast(unit)) return unit;
  throw InputError(fmt::format("--unit {} is outside the addresses of {}, {}", *unit_, drive.id,
                               spec::to_string(drive.line.units)));
}

Unit DriveOptions::own_unit(const spec::Drive& drive) const {
  if (!drive.line.is_broadcast(unit(drive))) return unit(drive);
  throw InputError("--unit is a broadcast address; give the drive's own");
}

std::vector<spec::Codec> DriveOptions::codecs(const spec::DrivePtr& drive) const {
  if (framing_ || plc_base_ || modes_ != spec::Dialect{}) return {codec(drive)};
  return mapped(drive->line.framings,
                [&](spec::Framing each) { return spec::Codec(drive, {each}); });
}

std::vector<std::string> DriveOptions::arguments(const spec::Drive& drive) const {
  std::vector<std::string> words{drive.id};
  if (!drive.source->built_in) {
    const bool alone = spec::SpecFile(drive.source).ids().size() == 1;
    words = {drive.source->path + (alone ? "" : "#" + drive.id)};
  }
  for (const spec::Question& question : drive.questions) {
    if (question.reading == question.default_reading) continue;
    words.insert(words.end(), {"--assume", question.id + "=" + question.reading});
  }
  if (framing_) words.insert(words.end(), {"--framing", *framing_});
  if (unit_) words.insert(words.end(), {"--unit", std::to_string(*unit_)});
  if (plc_base_) words.insert(words.end(), {"--plc-base", std::to_string(*plc_base_)});
  for (const spec::Mode& mode : spec::dialect_modes) {
    if (modes_.*mode.flag) words.push_back("--" + std::string(mode.name));
  }
  return words;
}

}  // namespace drivecheck::cli
