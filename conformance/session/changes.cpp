#include "conformance/session/changes.hpp"

#include <fmt/format.h>

#include "codecs/spec/meaning.hpp"
#include "codecs/support/text.hpp"

namespace drivecheck::runner {

void Originals::add(Original original) {
  positions_.emplace(original.name, all_.size());
  all_.push_back(std::move(original));
}

const Original* Originals::find(std::string_view name) const {
  const auto found = positions_.find(name);
  return found == positions_.end() ? nullptr : &all_[found->second];
}

ValueOf Originals::values() const {
  return [this](const spec::Register& reg) {
    const Original* entry = find(reg.name);
    return entry != nullptr ? entry->value : std::nullopt;
  };
}

void Originals::reinterpret(const spec::Codec& from, const spec::Codec& to) {
  for (auto& [name, value] : all_) {
    if (value) value = reinterpreted(from, to, name, *value);
  }
}

void Changes::touch(const std::string& name) {
  for (std::set<std::string>* names : {&due.registers, &registers, &unverified})
    names->insert(name);
}

std::vector<std::string> Changes::achievements(const spec::Drive& drive,
                                               const Originals& originals) const {
  std::vector<std::string> sentences;
  if (motion) {
    sentences.emplace_back(drive.safety.stop.empty() ? "The spec has no <stop>, so none was sent."
                                                     : "Stopped the motor.");
    if (broadcast) sentences.emplace_back("The stop was also broadcast.");
  }
  const std::size_t count = restored.size();
  if (count > 0) {
    sentences.push_back("Restored and verified " + counted(count, "value") + ".");
  } else if (originals.all().size() > left.size() + unreadable.size()) {
    sentences.emplace_back("Verified that the journalled values are as they were.");
  }
  return sentences;
}

std::vector<std::string> Changes::omissions(const spec::Drive& drive,
                                            const Originals& originals) const {
  std::vector<std::string> sentences;
  std::vector<std::string> staying;
  std::vector<std::string> wanted;
  for (const auto& [name, held] : left) {
    const spec::Register& reg = *drive.find_register(name);
    staying.push_back(held ? name + " stays " + spec::describe(drive, reg, *held) : name);
    wanted.push_back(name + "=" + spec::raw_text(reg, *originals.find(name)->value));
  }
  if (!left.empty()) {
    sentences.push_back(
        fmt::format("Not restored, because that could start the motor: {}. When it is safe, "
                    "'drivecheck write' can put back {}.",
                    join(staying, ", "), join(wanted, " ")));
  }
  wanted.clear();
  for (const std::string& name : unverified) {
    const Original* entry = originals.find(name);
    if (entry == nullptr || left.contains(name) || unreadable.contains(name)) continue;
    const spec::Register* reg = drive.find_register(name);
    wanted.push_back(
        entry->value && reg != nullptr ? name + "=" + spec::raw_text(*reg, *entry->value) : name);
  }
  if (!wanted.empty()) sentences.push_back("Not known to be as found: " + join(wanted, " ") + ".");
  if (!unreadable.empty()) {
    sentences.push_back("Not restored, because the drive cannot report them: " +
                        join(std::vector(unreadable.begin(), unreadable.end()), ", ") + ".");
  }
  return sentences;
}

}  // namespace drivecheck::runner
