#include "conformance/suites/vectors.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "codecs/framings/frame_format.hpp"
#include "codecs/spec/all_items.hpp"
#include "codecs/spec/meaning.hpp"
#include "codecs/support/encoding.hpp"
#include "codecs/support/lists.hpp"
#include "codecs/support/text.hpp"

namespace drivecheck::suites {
namespace {

constexpr std::string_view vectors_heading = "drivecheck wire vectors, format ";
constexpr spec::Int vectors_format = 1;

/// Round 0, 1 and 2 are the least, the greatest and a telling value.
constexpr std::size_t telling_round = 2;

spec::Value value_in_round(const spec::Item& item, std::size_t round) {
  const std::vector<spec::Value> values = spec::boundary_values(item);
  return values[std::min(round, values.size() - 1)];
}

std::string fill_round(std::vector<spec::Slot>& slots, std::size_t round) {
  std::string text;
  for (spec::Slot& slot : slots) {
    if (slot.item() == nullptr) {
      slot.value = spec::Int{0};
      continue;
    }
    slot.value = slot.part_of(value_in_round(*slot.item(), round));
    text += fmt::format(" {}={}", slot.name(), spec::raw_text(*slot.item(), *slot.value));
  }
  return text;
}

class VectorWriter {
 public:
  VectorWriter(spec::Codec codec, std::string mode, const ReplayCodec& also, std::string& out)
      : codec_(std::move(codec)), mode_(std::move(mode)), also_(also), out_(out) {}

  void write_all() {
    const spec::Drive& drive = codec_.drive();
    for (const auto* list : {&drive.registers, &drive.composites}) {
      for (const spec::Register& reg : *list) {
        if (!reg.addressed) break;
        add_register(reg, {});
        if (reg.short_words) add_register(reg, {.words = reg.short_words});
      }
    }
    for (const spec::Command& command : drive.commands) {
      if (command.framings.has(codec_.dialect().framing)) add_command(command);
    }
    if (!first_) return;
    for (const spec::ErrorCode& error : drive.errors) {
      add_line("error " + error.name, *first_, spec::Reply{.unit = unit(), .error = error.code});
    }
  }

 private:
  [[nodiscard]] Unit unit() const { return codec_.drive().line.unit; }

  void add_register(const spec::Register& reg, const spec::Form& form) {
    const std::string width = form.words ? fmt::format(" in {} words", *form.words) : "";
    for (std::size_t round = 0; round <= telling_round; ++round) {
      // The bounds of a writable register already show in its writes.
      if (reg.readable() && (round == telling_round || !reg.writable())) {
        add_exchange("read " + reg.name + width, codec_.read(unit(), reg, form), round);
      }
      if (!reg.writable()) continue;
      spec::Value value = value_in_round(reg, round);
      if (form.words) value = spec::Slot{.reg = &reg, .words = *form.words}.part_of(value);
      add_exchange(fmt::format("write {}={}{}", reg.name, spec::raw_text(reg, value), width),
                   codec_.write(unit(), reg, value, form), round);
    }
  }

  void add_command(const spec::Command& command) {
    for (std::size_t round = 0; round <= telling_round; ++round) {
      std::vector<spec::Slot> slots = spec::slots_of(codec_.drive(), command.request);
      const std::string arguments = fill_round(slots, round);
      std::vector<spec::Value> values =
          mapped(slots, [&](const spec::Slot& slot) { return *slot.value; });
      add_exchange("command " + command.name + arguments, codec_.command(unit(), command, values),
                   round);
    }
  }

  void add_exchange(std::string key, const spec::Request& request, std::size_t round) {
    if (!first_) first_ = request;
    std::optional<spec::Reply> reply;
    if (spec::is_answered(codec_.drive(), request)) {
      reply = spec::normal_reply(codec_.drive(), request);
      if (!reply->slots.empty()) key += " ->" + fill_round(reply->slots, round);
    }
    add_line(key, request, reply);
  }

  [[nodiscard]] std::string shown(const Bytes& frame) const { return codec_.format().show(frame); }

  [[nodiscard]] std::string frames(const ReplayCodec& through, const spec::Request& request,
                                   const std::optional<spec::Reply>& reply) const {
    return shown(through.encode_request(codec_, request)) + " | " +
           (reply ? shown(through.encode_reply(codec_, request, *reply)) : "no reply");
  }

  void add_line(const std::string& key, const spec::Request& request,
                const std::optional<spec::Reply>& reply) {
    if (!keys_.insert(key).second) return;
    const std::string loaded = frames(ReplayCodec(), request, reply);
    const std::string other =
        also_.covers(codec_, request) ? frames(also_, request, reply) : loaded;
    out_ += fmt::format("{} {} | {}{}\n", mode_, key, loaded,
                        other == loaded ? "" : fmt::format(" | but {}: {}", also_.name(), other));
  }

  spec::Codec codec_;
  std::string mode_;
  const ReplayCodec& also_;
  std::string& out_;
  std::set<std::string> keys_;
  std::optional<spec::Request> first_;
};

// Names and units reach the wire too, as the numbers that they stand for.
std::string meaning_vectors(const spec::Drive& drive, const spec::Item& item) {
  const auto pairs = [](const spec::Domain& domain, const std::string& prefix) {
    std::string text;
    for (const spec::NamedValue& value : domain.values) {
      text += fmt::format(" {}{}={}", prefix, value.name, value.code);
    }
    return text;
  };
  std::string text = pairs(item.domain, "");
  for (const spec::Field& field : item.fields) {
    text +=
        fmt::format(" {}=0x{:X}", field.name, field.mask()) + pairs(field.domain, field.name + ":");
  }
  for (const spec::Scale& scale : item.scales) {
    text +=
        fmt::format(" 1={}{}", spec::to_string(spec::evaluate(drive, scale.factor)), scale.measure);
  }
  return text.empty() ? "" : fmt::format("values {} |{}\n", item.name, printable(text));
}

struct VectorLine {
  std::size_t line = 0;
  std::string_view key;
  std::string_view bytes;
};

bool is_vectors_heading(std::string_view line) {
  if (!line.starts_with(vectors_heading)) return false;
  const std::optional<spec::Int> format = spec::parse_int(line.substr(vectors_heading.size()));
  if (format <= vectors_format) return format == vectors_format;
  throw InputError(
      fmt::format("the vectors have format {}, and this drivecheck reads up to format {}; use a "
                  "newer drivecheck",
                  *format, vectors_format));
}

std::vector<VectorLine> parse_vectors(std::string_view text, const std::string& path) {
  std::vector<VectorLine> lines;
  std::optional<bool> headed;
  read_lines(text, path, [&](std::string_view line, std::size_t number) {
    if (line.starts_with('#') || headed == false) return;
    if (!headed) return void(headed = is_vectors_heading(line));
    const std::size_t bar = line.find(" | ");
    if (bar == std::string_view::npos) throw InputError("a vector is 'MEANING | BYTES'");
    lines.push_back({number, line.substr(0, bar), line.substr(bar + 3)});
  });
  if (headed != true) throw InputError(Location{path}, "this is not a file of wire vectors");
  return lines;
}

std::string marks_under(std::string_view was, std::string_view now) {
  std::string marks(std::max(was.size(), now.size()), '^');
  for (std::size_t i = 0; i < std::min(was.size(), now.size()); ++i) {
    if (was[i] == now[i]) marks[i] = ' ';
  }
  return marks.substr(0, marks.rfind('^') + 1);
}

}  // namespace

std::string wire_vectors(const spec::DrivePtr& drive, const ReplayCodec& also) {
  std::string out = fmt::format("{}{}\n# {}: framing and meaning | request | reply\n",
                                vectors_heading, vectors_format, drive->id);
  for (const spec::Framing framing : drive->line.framings) {
    const std::string name(to_word(framing));
    VectorWriter({drive, {.framing = framing}}, name, also, out).write_all();
    if (framing == spec::Framing::rtu && drive->command_protocol &&
        drive->command_protocol->fixed_length) {
      VectorWriter({drive, {.fixed_length = true}}, name + "-fixed-length", also, out).write_all();
    }
  }
  for (const spec::Item* item : spec::all_items(*drive)) out += meaning_vectors(*drive, *item);
  return out;
}

std::vector<std::string> vector_differences(std::string_view golden, const std::string& path,
                                            std::string_view current) {
  // Parameters of different commands may share a name, and so a key.
  std::multimap<std::string_view, std::string_view> unmatched;
  const std::vector<VectorLine> current_lines = parse_vectors(current, path);
  for (const VectorLine& now : current_lines) unmatched.emplace(now.key, now.bytes);
  std::vector<std::string> differences;
  const std::string golden_text = decode_text(golden, path);
  for (const VectorLine& was : parse_vectors(golden_text, path)) {
    const auto now = unmatched.lower_bound(was.key);
    const std::string where = to_string(Location{path, was.line});
    if (now == unmatched.end() || now->first != was.key) {
      differences.push_back(fmt::format("{}: removed: {}\n  was {}", where, was.key, was.bytes));
      continue;
    }
    if (now->second != was.bytes) {
      differences.push_back(fmt::format("{}: changed: {}\n  was {}\n  now {}\n      {}", where,
                                        was.key, was.bytes, now->second,
                                        marks_under(was.bytes, now->second)));
    }
    unmatched.erase(now);
  }
  for (const auto& [key, bytes] : unmatched) {
    differences.push_back(fmt::format("{}: added: {}\n  now {}", path, key, bytes));
  }
  return differences;
}

}  // namespace drivecheck::suites
