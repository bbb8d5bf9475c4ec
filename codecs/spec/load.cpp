#include "codecs/spec/load.hpp"

#include <unistd.h>

#include <algorithm>
#include <mutex>

#include "codecs/spec/spec_file.hpp"
#include "codecs/spec/xml.hpp"
#include "codecs/support/embedded.hpp"
#include "codecs/support/file.hpp"
#include "codecs/support/lists.hpp"
#include "codecs/support/text.hpp"

namespace drivecheck::spec {

std::span<const EmbeddedFile> embedded_specs();
/// These stand for any device of a protocol, and are not counted among the drives.
std::span<const EmbeddedFile> standard_specs();

namespace {

// Parsed on first use, so that a command pays only for the spec that it needs.
const SpecFile& built_in_file(const EmbeddedFile& embedded) {
  static std::mutex mutex;
  static std::map<std::string_view, SpecFile> parsed;
  const std::scoped_lock lock(mutex);
  if (const auto found = parsed.find(embedded.name); found != parsed.end()) return found->second;
  const std::string path = "specs/" + std::string(embedded.name);
  const Source source{path, decode_xml(embedded.text, path), true};
  return parsed.emplace(embedded.name, std::make_shared<const Source>(source)).first->second;
}

const SpecFile* built_in_with(const std::string& id) {
  for (const EmbeddedFile& embedded : standard_specs()) {
    if (embedded.name == id + ".xml") return &built_in_file(embedded);
  }
  for (const EmbeddedFile& embedded : embedded_specs()) {
    if (embedded.text.find(id) == std::string_view::npos) continue;
    const SpecFile& file = built_in_file(embedded);
    if (contains(file.ids(), id)) return &file;
  }
  return nullptr;
}

bool path_exists(const std::string& path) { return ::access(path.c_str(), F_OK) == 0; }

}  // namespace

std::vector<std::string> built_in_ids() {
  std::vector<std::string> ids;
  for (const EmbeddedFile& embedded : embedded_specs()) {
    std::ranges::copy(built_in_file(embedded).ids(), std::back_inserter(ids));
  }
  std::ranges::sort(ids);
  return ids;
}

NamedSpec open_spec(std::string_view id_or_path) {
  std::string path(id_or_path);
  const bool looks_like_id = path.find_first_of("./#") == std::string::npos;
  if (looks_like_id) {
    if (const SpecFile* file = built_in_with(lower(path))) return {*file, lower(path)};
    if (!path_exists(path)) {
      const std::string hint = suggestion(path, built_in_ids());
      throw InputError(quote(path) + " is neither a built-in drive nor a file" +
                       (hint.empty() ? "; 'drivecheck drives' lists the drives" : hint));
    }
  }
  std::string id;
  if (const std::size_t mark = path.rfind('#'); mark != std::string::npos && !path_exists(path)) {
    id = path.substr(mark + 1);
    path.resize(mark);
  }
  return {SpecFile(read_file(path, largest_spec), path), id};
}

DrivePtr load_drive(std::string_view id_or_path, const Assumptions& assumptions) {
  const NamedSpec named = open_spec(id_or_path);
  return named.file.load(named.id, assumptions);
}

DrivePtr load_text(std::string_view bytes, const std::string& path, std::string_view id,
                   const Assumptions& assumptions) {
  return SpecFile(bytes, path).load(id, assumptions);
}

DrivePtr reload(const Drive& drive, const Assumptions& assumptions) {
  if (drive.source->built_in) return built_in_with(drive.id)->load(drive.id, assumptions);
  return SpecFile(drive.source).load(drive.id, assumptions);
}

}  // namespace drivecheck::spec
