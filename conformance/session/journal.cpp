#include "conformance/session/journal.hpp"

#include <fmt/format.h>
#include <unistd.h>
#include <utility>

#include "codecs/support/encoding.hpp"
#include "codecs/support/file.hpp"
#include "codecs/support/text.hpp"
#include "conformance/session/hazard.hpp"

namespace drivecheck::runner {
namespace {

constexpr int state_format = 1;
constexpr std::size_t most_state_bytes = std::size_t{16} << 20U;
using Words = std::vector<std::string_view>;

std::string stored_text(const std::optional<spec::Value>& value) {
  if (!value) return "unknown";
  if (const auto* number = std::get_if<spec::Int>(&*value)) return spec::to_string(*number);
  return "hex:" + replace_all(to_hex(std::get<Bytes>(*value)), " ", "");
}

spec::Int stored_number(std::string_view word, spec::Range range) {
  const auto number = spec::parse_int(word);
  if (!number || !range.contains(*number)) {
    throw InputError(quote(word) + " is not a number in " + to_string(range));
  }
  return *number;
}

std::optional<spec::Value> stored_value(std::string_view word) {
  if (word == "unknown") return std::nullopt;
  if (word == "hex:") return Bytes{};
  if (word.starts_with("hex:")) return parse_hex(word.substr(4));
  return stored_number(word, {spec::range_of(8, true).min, spec::range_of(8, false).max});
}

template <spec::Vocabulary Enum>
Enum stored_word(std::string_view word) {
  const auto found = spec::from_word<Enum>(word);
  if (!found)
    throw InputError(quote(word) + " is not one of " + join(spec::all_words<Enum>(), ", "));
  return *found;
}

std::string contact_text(const Contact& contact) {
  const auto& [unit, line, dialect] = contact;
  std::string text = fmt::format("contact {} {} {} {} {}", to_byte(unit), line.baud,
                                 to_word(line.parity), line.stop_bits, to_word(dialect.framing));
  if (line.can_bitrate) text += fmt::format(" can-bitrate={}", *line.can_bitrate);
  if (dialect.plc_base) text += fmt::format(" plc-base={}", *dialect.plc_base);
  for (const spec::Mode& mode : spec::dialect_modes) {
    if (dialect.*mode.flag) text.append(" ").append(mode.name);
  }
  return text + "\n";
}

Contact stored_contact(const Words& words) {
  constexpr spec::Range rates{1, 100'000'000};
  Contact contact{.unit = Unit{static_cast<std::uint8_t>(stored_number(words[1], {0, 255}))},
                  .line = {.baud = static_cast<std::uint32_t>(stored_number(words[2], rates)),
                           .parity = stored_word<spec::Parity>(words[3]),
                           .stop_bits = static_cast<unsigned>(stored_number(words[4], {1, 2}))},
                  .dialect = {.framing = stored_word<spec::Framing>(words[5])}};
  for (const std::string_view word : std::span(words).subspan(6)) {
    const std::string_view value = word.substr(word.find('=') + 1);
    if (word.starts_with("can-bitrate=")) {
      contact.line.can_bitrate = static_cast<std::uint32_t>(stored_number(value, rates));
    } else if (word.starts_with("plc-base=")) {
      contact.dialect.plc_base = static_cast<std::uint16_t>(stored_number(value, {0, 0xFFFF}));
    } else if (const spec::Mode* mode = find_in(spec::dialect_modes, word, &spec::Mode::name)) {
      contact.dialect.*mode->flag = true;
    } else {
      throw InputError("unknown mode " + quote(word));
    }
  }
  contact.line.can_extended = contact.dialect.can_extended;
  return contact;
}

constexpr std::array<std::pair<std::string_view, bool Journal::*>, 4> journal_flags{
    {{"motion", &Journal::motion},
     {"broadcast", &Journal::broadcast},
     {"was-moving", &Journal::was_moving},
     {"saved", &Journal::saved}}};

void read_journal_line(Journal& journal, std::string_view line) {
  const Words words = split(line);
  const auto is = [&](std::string_view key, std::size_t size) {
    return words[0] == key && words.size() == size;
  };
  for (const auto& [word, flag] : journal_flags) {
    if (is(word, 1)) return void(journal.*flag = true);
  }
  if (is("drive", 2)) {
    journal.drive = words[1];
  } else if (words[0] == "port") {
    journal.port = trim(line.substr(4));
  } else if (is("reading", 3)) {
    journal.readings.emplace(words[1], words[2]);
  } else if (is("needs", 2)) {
    journal.needs = parse_classes(words[1]);
  } else if (words[0] == "contact" && words.size() >= 6) {
    journal.contacts.push_back(stored_contact(words));
  } else if (is("identity", 3) && words[2] != "unknown") {
    journal.identity.emplace(words[1], *stored_value(words[2]));
  } else if (is("original", 3)) {
    journal.originals.push_back({std::string(words[1]), stored_value(words[2])});
  } else {
    throw InputError("cannot understand " + quote(line));
  }
}

void check_heading(std::string_view line, std::string_view kind) {
  const Words words = split(line);
  if (words.size() != 2 || words[0] != kind) throw InputError(fmt::format("not a {} file", kind));
  if (stored_number(words[1], {1, 1'000'000}) > state_format) {
    throw InputError(fmt::format("format {} is newer than this drivecheck, which reads format {}",
                                 words[1], state_format));
  }
}

/// Hands over each line between the heading and "end".
void read_state_lines(std::string_view bytes, const std::string& path, std::string_view kind,
                      const std::function<void(std::string_view)>& take) {
  bool headed = false;
  bool ended = false;
  std::size_t last = 0;
  read_lines(decode_text(bytes, path), path, [&](std::string_view line, std::size_t number) {
    last = number;
    ended = ended || (headed && line == "end");
    if (ended) return;
    // What a power cut leaves where a block was not written.
    if (line.find('\0') != std::string_view::npos) throw InputError("the line has zero bytes");
    std::exchange(headed, true) ? take(line) : check_heading(line, kind);
  });
  if (!ended) throw InputError(Location{path, last}, "the file is cut short: it has no 'end' line");
}

}  // namespace

std::string to_text(const Journal& journal) {
  std::string text =
      fmt::format("drivecheck-journal {}\ndrive {}\nport {}\nneeds {}\n", state_format,
                  journal.drive, printable(journal.port), classes_text(journal.needs));
  for (const auto& [question, reading] : journal.readings)
    text += fmt::format("reading {} {}\n", question, reading);
  for (const auto& [word, flag] : journal_flags) {
    if (journal.*flag) text.append(word).append("\n");
  }
  for (const Contact& contact : journal.contacts) text += contact_text(contact);
  for (const auto& [name, value] : journal.identity) {
    text += fmt::format("identity {} {}\n", name, stored_text(value));
  }
  for (const auto& [name, value] : journal.originals) {
    text += fmt::format("original {} {}\n", name, stored_text(value));
  }
  return text + "end\n";
}

Journal parse_journal(std::string_view text, const std::string& path) {
  Journal journal;
  read_state_lines(text, path, "drivecheck-journal",
                   [&](std::string_view line) { read_journal_line(journal, line); });
  if (journal.drive.empty() || journal.contacts.empty()) {
    throw InputError(Location{path}, "a journal needs a 'drive' line and a 'contact' line");
  }
  return journal;
}

Journal read_journal(const std::string& path) {
  return parse_journal(read_file(path, most_state_bytes), path);
}

RateLog read_rate_log(const std::string& path) {
  RateLog log;
  if (::access(path.c_str(), F_OK) != 0) return log;
  read_state_lines(read_file(path, most_state_bytes), path, "drivecheck-limits", [&](auto line) {
    const Words words = split(line);
    if (words.size() != 2) throw InputError("cannot understand " + quote(line));
    log.emplace(words[0], Time(static_cast<Time::rep>(stored_number(words[1], {0, 1LL << 60}))));
  });
  return log;
}

void write_rate_log(const std::string& path, const RateLog& log) {
  std::string text = fmt::format("drivecheck-limits {}\n", state_format);
  for (const auto& [id, time] : log) text += fmt::format("{} {}\n", id, time.count());
  write_file(path, text + "end\n", Durability::synced);
}

}  // namespace drivecheck::runner
