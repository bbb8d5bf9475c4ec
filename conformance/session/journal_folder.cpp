#include <fcntl.h>
#include <fmt/format.h>
#include <pwd.h>
#include <sys/file.h>
#include <unistd.h>

#include <algorithm>
#include <cstring>
#include <filesystem>

#include "codecs/support/lists.hpp"
#include "conformance/session/journal.hpp"

namespace drivecheck::runner {
namespace {

std::filesystem::path state_folder() {
  // The XDG Base Directory Specification has relative paths ignored.
  const char* state = std::getenv("XDG_STATE_HOME");
  if (state != nullptr && state[0] == '/') return std::filesystem::path(state) / "drivecheck";
  const char* home = std::getenv("HOME");
  if (home == nullptr || home[0] == '\0') {
    const passwd* user = ::getpwuid(::getuid());
    home = user != nullptr ? user->pw_dir : "/";
  }
  return std::filesystem::path(home) / ".local/state/drivecheck";
}

std::string real_name(const std::string& key) {
  std::error_code error;
  const std::filesystem::path target = std::filesystem::canonical(key, error);
  return error ? key : target.string();
}

int open_lock(const std::string& journal_path, int flags) {
  return ::open((journal_path + ".lock").c_str(), O_RDONLY | O_CLOEXEC | flags, 0600);
}

}  // namespace

std::string port_key(const std::string& port) {
  const std::string path = port.starts_with("slcan:") ? port.substr(6) : port;
  if (path.find("://") != std::string::npos || path.starts_with("socketcan:")) return port;
  std::error_code error;
  return std::filesystem::absolute(path, error).lexically_normal().string();
}

std::string state_path(const std::string& port, Unit unit, std::string_view extension) {
  // The end of the name is for people; the FNV-1a hash keeps ports apart.
  const std::string key = port_key(port);
  std::uint32_t hash = 2166136261U;
  for (const std::uint8_t byte : as_bytes(key)) hash = (hash ^ byte) * 16777619U;
  std::string name = key.substr(key.rfind('/') + 1, 60);
  std::ranges::replace_if(name, [](unsigned char c) { return std::isalnum(c) == 0; }, '-');
  return state_folder() / fmt::format("{}-{:08x}-unit{}.{}", name, hash, to_byte(unit), extension);
}

std::vector<std::string> journal_paths() {
  std::vector<std::string> paths;
  std::error_code error;
  for (const auto& entry : std::filesystem::directory_iterator(state_folder(), error)) {
    if (entry.path().extension() == ".journal") paths.push_back(entry.path());
  }
  std::ranges::sort(paths);
  return paths;
}

std::vector<std::string> journals_for(const std::string& port, std::optional<Unit> unit) {
  const auto is_named_for_it = [&](const std::string& path) {
    for (unsigned number = 0; number < 256; ++number) {
      const Unit each{static_cast<std::uint8_t>(number)};
      if (unit.value_or(each) == each && path == state_path(port, each, "journal")) return true;
    }
    return false;
  };
  const auto leads_to_it = [&](const std::string& path) {
    try {
      const Journal journal = read_journal(path);
      return real_name(journal.port) == real_name(port_key(port)) &&
             (!unit || contains(journal.contacts, *unit, &Contact::unit));
    } catch (const InputError&) {
      return false;
    }
  };
  std::vector<std::string> paths = journal_paths();
  std::erase_if(paths,
                [&](const auto& path) { return !is_named_for_it(path) && !leads_to_it(path); });
  return paths;
}

JournalLock::JournalLock(const std::string& journal_path) {
  std::error_code error;
  std::filesystem::create_directories(std::filesystem::path(journal_path).parent_path(), error);
  descriptor_ = open_lock(journal_path, O_CREAT);
  if (descriptor_ < 0) {
    throw InputError(Location{journal_path},
                     fmt::format("cannot keep the journal, so nothing is written to the drive: {}; "
                                 "set XDG_STATE_HOME to a folder that you can write to",
                                 std::strerror(error ? error.value() : errno)));
  }
  if (::flock(descriptor_, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
    ::close(descriptor_);
    throw LinkError("another drivecheck is writing to this drive; wait until it has finished");
  }
}

JournalLock::~JournalLock() { ::close(descriptor_); }

bool JournalLock::is_held(const std::string& journal_path) {
  const int descriptor = open_lock(journal_path, 0);
  if (descriptor < 0) return false;
  const bool held = ::flock(descriptor, LOCK_SH | LOCK_NB) != 0;
  ::close(descriptor);
  return held;
}

}  // namespace drivecheck::runner
