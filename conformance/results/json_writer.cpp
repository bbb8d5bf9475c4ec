// Appends text as it goes: a JSON tree of a large run would cost ten times the time and memory.

#include <fmt/format.h>

#include <algorithm>

#include "codecs/support/file_writer.hpp"
#include "codecs/support/text.hpp"
#include "conformance/results/json.hpp"
#include "conformance/results/json_keys.hpp"
#include "conformance/results/verdicts.hpp"

namespace drivecheck::results {
namespace {

/// No report shows more, and with their labels the largest runs could not be read again.
constexpr std::size_t most_labelled_passes = 20'000;

class JsonWriter {
 public:
  /// With a `file`, the text is handed to it case by case, and only the rest is returned.
  std::string document(const Run& run, FileWriter* file = nullptr) && {
    out_ = fmt::format("{{\n\"format\": {}", results_format);
    const auto line = [this](std::string_view key, const auto& value,
                             Presence presence = Presence::if_set) {
      if (presence == Presence::if_set && !is_set(value)) return;
      out_.append(",\n\"").append(key).append("\": ");
      write(value);
    };
    line("outcome", std::string(to_word(outcome(run))));
    line("counts", count_by_word(run));
    visit_keys(run, line);
    // One case a line, so that grep and line-based diffs are of use.
    out_ += ",\n\"cases\": [";
    std::size_t passes = 0;
    for (const Case& one : run.cases) {
      labelled_ = one.verdict != Verdict::pass || ++passes <= most_labelled_passes;
      out_ += &one == run.cases.data() ? "\n" : ",\n";
      write(one);
      if (file == nullptr) continue;
      file->write(out_);
      out_.clear();
    }
    out_ += "\n]\n}\n";
    return std::move(out_);
  }

 private:
  static std::map<std::string, std::size_t> count_by_word(const Run& run) {
    const Counts counts = count(run);
    std::map<std::string, std::size_t> by_word;
    for (const Verdict verdict : all_verdicts) by_word.emplace(to_word(verdict), counts[verdict]);
    return by_word;
  }

  template <typename Value>
  static bool is_set(const Value& value) {
    if constexpr (requires { value.empty(); }) {
      return !value.empty();
    } else {
      return value != Value{};
    }
  }

  void write(const std::string& whole) {
    const auto special = [](unsigned char byte) {
      return byte < 0x20 || byte >= 0x7F || byte == '"' || byte == '\\';
    };
    out_ += '"';
    for (std::string_view text = whole; !text.empty();) {
      const auto plain =
          static_cast<std::size_t>(std::ranges::find_if(text, special) - text.begin());
      out_.append(text.substr(0, plain));
      text.remove_prefix(plain);
      if (!text.empty()) text.remove_prefix(write_special(text));
    }
    out_ += '"';
  }

  std::size_t write_special(std::string_view text) {
    const std::size_t length = utf8_length(text);
    const unsigned byte = as_bytes(text).front();
    if (length == 0) {
      out_ += fmt::format("\\\\x{:02X}", byte);
    } else if (length > 1) {
      out_.append(text.substr(0, length));
    } else if (byte == '"' || byte == '\\') {
      out_.append(1, '\\').append(1, text.front());
    } else {
      out_ += fmt::format("\\u{:04x}", byte);
    }
    return std::max<std::size_t>(length, 1);
  }

  void write(bool value) { out_ += value ? "true" : "false"; }
  void write(std::unsigned_integral auto value) { out_ += std::to_string(value); }
  void write(double value) { out_ += fmt::format("{:.12g}", value); }
  void write(const std::optional<double>& value) { write(*value); }
  void write(Duration value) { out_ += std::to_string(value.count()); }
  void write(const Bytes& bytes) { out_.append(1, '"').append(to_hex(bytes)).append(1, '"'); }
  void write(const std::optional<Verdict>& verdict) { write(*verdict); }

  template <typename Enum>
    requires std::is_enum_v<Enum>
  void write(Enum value) {
    out_.append(1, '"').append(to_word(value)).append(1, '"');
  }

  // Labels are most of the file, hence the short form.
  void write(const Label& label) {
    out_ += '[';
    write(label.offset);
    out_ += ',';
    write(label.size);
    out_ += ',';
    write(label.name);
    out_ += ',';
    write(label.value);
    out_ += ']';
  }

  void write(const Frames& frames) {
    out_ += '[';
    frames.for_each([this](const Frame& frame) {
      if (out_.back() != '[') out_ += ',';
      if (labelled_) return write(frame);
      write(Frame{.direction = frame.direction,
                  .time = frame.time,
                  .bytes = frame.bytes,
                  .meaning = frame.meaning});
    });
    out_ += ']';
  }

  template <typename Item>
  void write(const std::vector<Item>& items) {
    out_ += '[';
    for (const Item& item : items) {
      if (&item != items.data()) out_ += ',';
      write(item);
    }
    out_ += ']';
  }

  template <typename Value>
  void write(const std::map<std::string, Value>& entries) {
    out_ += '{';
    for (const auto& [key, value] : entries) {
      if (out_.back() != '{') out_ += ", ";
      write(key);
      out_ += ": ";
      write(value);
    }
    out_ += '}';
  }

  template <typename Record>
    requires std::is_aggregate_v<Record>
  void write(const Record& record) {
    out_ += '{';
    const auto member = [this](std::string_view key, const auto& value,
                               Presence presence = Presence::if_set) {
      if (presence == Presence::if_set && !is_set(value)) return;
      out_.append(out_.back() == '{' ? "\"" : ", \"").append(key).append("\": ");
      write(value);
    };
    visit_keys(record, member);
    out_ += '}';
  }

  std::string out_;
  bool labelled_ = true;
};

}  // namespace

std::string to_json(const Run& run) { return JsonWriter().document(run); }

void write_results(const std::string& path, const Run& run) {
  FileWriter file(path);
  file.write(JsonWriter().document(run, &file));
  file.commit();
}

}  // namespace drivecheck::results
