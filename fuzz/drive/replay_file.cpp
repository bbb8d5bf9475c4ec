#include "fuzz/drive/replay_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "codecs/spec/meaning.hpp"
#include "codecs/support/encoding.hpp"
#include "codecs/support/file.hpp"
#include "codecs/support/text.hpp"

namespace drivecheck::drive_fuzz {
namespace {

constexpr std::string_view replay_magic = "drivecheck-replay";
constexpr std::size_t largest_replay_file = std::size_t{1} << 20U;
constexpr std::size_t most_lines_of_a_kind = 1000;
constexpr std::size_t longest_send = 1024;

spec::Int number_up_to(spec::Int most, std::string_view text) {
  const std::optional<spec::Int> number = spec::parse_int(text);
  if (number && spec::Range{0, most}.contains(*number)) return *number;
  throw InputError(fmt::format("{} is not a number from 0 to {}", quote(text), most));
}

std::string name_of(std::string_view text, std::string_view punctuation) {
  std::string name = lower(text);
  const bool plain = std::ranges::all_of(name, [&](char letter) {
    return (letter >= 'a' && letter <= 'z') || (letter >= '0' && letter <= '9') ||
           punctuation.find(letter) != std::string_view::npos;
  });
  if (plain && !name.empty() && name.size() <= longest_send) return name;
  throw InputError(quote(text) + " is not an id");
}

class ReplayReader {
 public:
  explicit ReplayReader(const std::string& path) { file_.path = path; }

  void take(std::string_view text, std::size_t line) {
    const std::string key = lower(split(text).front());
    const std::string_view value = trim(text.substr(key.size()));
    if (seen_.empty()) check_format(key, value);
    if (seen_.contains("end")) throw InputError("there is more after 'end'");
    const bool repeats = key == "send" || key == "watch" || key == "assume" || key == "mode";
    if (!seen_.insert(key).second && !repeats) throw InputError(quote(key) + " is given twice");
    if (key == "send") {
      add_send(value);
    } else if (key == "watch") {
      file_.watched.push_back({std::string(value), line});
    } else if (key != replay_magic && key != "end") {
      take_setup(key, value);
    }
    if (std::max(file_.sends.size(), file_.watched.size()) > most_lines_of_a_kind) {
      throw InputError(fmt::format("a file may have {} '{}' lines", most_lines_of_a_kind, key));
    }
  }

  ReplayFile finish() {
    if (seen_.empty()) throw InputError({file_.path}, "it is empty");
    if (!seen_.contains("end"))
      throw InputError({file_.path}, "it has no 'end' line, so it may be cut short");
    for (const char* key : {"finding", "drive", "framing", "unit", "send"}) {
      if (!seen_.contains(key))
        throw InputError({file_.path}, fmt::format("it has no '{}' line", key));
    }
    return std::move(file_);
  }

 private:
  static void check_format(const std::string& key, std::string_view value) {
    if (key != replay_magic) {
      throw InputError(
          fmt::format("a replay file starts with '{} {}'", replay_magic, replay_format));
    }
    if (value == std::to_string(replay_format)) return;
    throw InputError(fmt::format("it has format {}, and this version of drivecheck reads format {}",
                                 quote(value), replay_format));
  }

  void add_send(std::string_view value) {
    Bytes frame = parse_hex(value);
    if (frame.empty() || frame.size() > longest_send) {
      throw InputError(fmt::format("'send' takes 1 to {} bytes", longest_send));
    }
    file_.sends.push_back({std::move(frame), ""});
  }

  void take_setup(const std::string& key, std::string_view value) {
    const std::string word = lower(value);
    const spec::Mode* mode = find_in(spec::dialect_modes, word, &spec::Mode::name);
    const std::size_t equals = value.find('=');
    if (key == "finding") {
      file_.id = name_of(value, "-+/");
    } else if (key == "drive") {
      file_.drive = name_of(value, "-");
    } else if (key == "spec" && (word == "built-in" || word == "own")) {
      file_.own_spec = word == "own";
    } else if (key == "assume" && equals != std::string_view::npos) {
      file_.readings[name_of(value.substr(0, equals), "-")] =
          name_of(value.substr(equals + 1), "-");
    } else if (key == "framing" && spec::from_word<spec::Framing>(word)) {
      file_.dialect.framing = *spec::from_word<spec::Framing>(word);
    } else if (key == "mode" && mode != nullptr) {
      file_.dialect.*mode->flag = true;
    } else if (key == "plc-base") {
      file_.dialect.plc_base = static_cast<std::uint16_t>(number_up_to(0xFFFF, value));
    } else if (key == "unit") {
      file_.unit = Unit{static_cast<std::uint8_t>(number_up_to(0xFF, value))};
    } else {
      throw InputError(quote(key + " " + std::string(value)) + " is not a line of a replay file");
    }
  }

  ReplayFile file_;
  std::set<std::string> seen_;
};

}  // namespace

ReplayFile to_replay_file(const spec::Codec& codec, Unit unit, std::string id,
                          const Sequence& sequence, std::vector<std::string> notes) {
  const spec::Drive& drive = codec.drive();
  ReplayFile file{.id = std::move(id),
                  .notes = std::move(notes),
                  .drive = drive.id,
                  .own_spec = !drive.source->built_in,
                  .dialect = codec.dialect(),
                  .unit = unit};
  for (const spec::Question& question : drive.questions) {
    if (question.reading != question.default_reading) file.readings[question.id] = question.reading;
  }
  for (const spec::Register* reg : sequence.watched) file.watched.push_back({reg->name});
  for (const Bytes& frame : sequence.frames)
    file.sends.push_back({frame, meaning_of(codec, frame)});
  return file;
}

Sequence sequence_in(const ReplayFile& file, const spec::Codec& codec, Unit unit) {
  Sequence sequence;
  for (const ReplayFile::Watch& watch : file.watched) {
    try {
      sequence.watched.push_back(&spec::lookup_register(codec.drive(), watch.name));
    } catch (const InputError& error) {
      throw InputError({file.path, watch.line}, error.what());
    }
  }
  for (const ReplayFile::Send& send : file.sends) {
    // The two addresses change places, so that a frame for another unit stays one.
    const Unit to = codec.decode_request(send.frame).message.unit;
    const bool moves = unit != file.unit && (to == file.unit || to == unit);
    sequence.frames.push_back(
        moves ? codec.format().readdressed(codec, send.frame, to == unit ? file.unit : unit)
              : send.frame);
  }
  return sequence;
}

std::string to_text(const ReplayFile& file) {
  std::string text = fmt::format("{} {}\n", replay_magic, replay_format);
  for (const std::string& note : file.notes) text += "# " + printable(note) + "\n";
  text += fmt::format("finding {}\ndrive {}\nspec {}\n", file.id, file.drive,
                      file.own_spec ? "own" : "built-in");
  for (const auto& [question, reading] : file.readings) {
    text += fmt::format("assume {}={}\n", question, reading);
  }
  text += fmt::format("framing {}\n", to_word(file.dialect.framing));
  for (const spec::Mode& mode : spec::dialect_modes) {
    if (file.dialect.*mode.flag) text += fmt::format("mode {}\n", mode.name);
  }
  if (file.dialect.plc_base) text += fmt::format("plc-base {}\n", *file.dialect.plc_base);
  text += fmt::format("unit {}\n", to_byte(file.unit));
  for (const ReplayFile::Watch& watch : file.watched) text += "watch " + watch.name + "\n";
  for (const ReplayFile::Send& send : file.sends) {
    text += fmt::format("send {}  # {}\n", to_hex(send.frame), printable(send.meaning));
  }
  return text + "end\n";
}

ReplayFile parse_replay_file(std::string_view bytes, const std::string& path) {
  ReplayReader reader(path);
  read_lines(decode_text(bytes, path), path, [&](std::string_view line, std::size_t number) {
    if (!line.starts_with('#')) reader.take(trim(line.substr(0, line.find('#'))), number);
  });
  return reader.finish();
}

ReplayFile read_replay_file(const std::string& path) {
  return parse_replay_file(read_file(path, largest_replay_file), path);
}

}  // namespace drivecheck::drive_fuzz
