#include "codecs/spec/spec_file.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "codecs/spec/load_parts.hpp"
#include "codecs/support/lists.hpp"
#include "codecs/support/text.hpp"

namespace drivecheck::spec {
namespace {

constexpr Int newest_spec_format = 1;
constexpr std::size_t most_models = 64;
constexpr std::size_t most_readings = 256;

void check_spec_format(const XmlNode& root, const std::string& path) {
  const Location where{path, root.line};
  if (root.name != "spec") {
    throw InputError(where, "this is not a drive spec: it starts with " + quote(root.name) +
                                ", not <spec format=\"1\">");
  }
  const std::optional<Int> format = parse_int(root.value("format"));
  if (!format || *format < 1) throw InputError(where, "<spec> needs format=\"1\"");
  if (*format > newest_spec_format) {
    throw InputError(where, fmt::format("the spec has format {}, and this drivecheck reads up to "
                                        "format {}; use a newer drivecheck",
                                        *format, newest_spec_format));
  }
}

// Looks at the whole file, whatever the model and the readings: a mistyped `models` or `when` would
// otherwise hide its element from every load.
class Survey {
 public:
  Survey(const XmlNode& root, const std::vector<std::string>& ids, Loading& loading)
      : ids_(ids), loading_(loading) {
    for (const XmlNode& question : root.children) {
      if (question.name != "question") continue;
      for (const XmlNode& reading : question.children) {
        if (reading.name != "reading") continue;
        terms_.push_back(fmt::format("{}={}", question.value("id"), reading.value("id")));
      }
    }
    if (terms_.size() > most_readings) {
      throw InputError(Location{loading.drive.source->path},
                       fmt::format("a spec may have {} readings at most", most_readings));
    }
    visit(root, root.name);
  }

 private:
  void visit(const XmlNode& node, const std::string& parent) {
    check_names(node, "models", ids_, "the id of a <drive>");
    check_names(node, "when", terms_, "QUESTION=READING for any <question>");
    add_to_family(node, node.name == "override" ? parent : node.name);
    for (const XmlNode& child : node.children) visit(child, node.name);
  }

  void check_names(const XmlNode& node, std::string_view attribute,
                   const std::vector<std::string>& known, std::string_view what) {
    for (const std::string_view name : split(node.value(attribute))) {
      if (contains(known, name)) continue;
      loading_.reader.fault(
          node.attribute(attribute)->line,
          fmt::format("{} is not {}{}", quote(name), what, suggestion(name, known)));
    }
  }

  void add_to_family(const XmlNode& node, const std::string& tag) {
    Family& family = loading_.drive.family;
    const auto bytes_in = [&](std::string_view attribute, const Bytes& if_absent) {
      if (node.attribute(attribute) == nullptr) return node.name == tag ? if_absent : Bytes{};
      Bytes bytes;
      for (const std::string_view piece : split(node.value(attribute))) {
        if (const auto number = parse_int(piece))
          bytes.push_back(static_cast<std::uint8_t>(*number));
      }
      return bytes;
    };
    if (tag == "line") {
      for (const std::uint8_t unit : bytes_in("broadcast", {0}))
        family.broadcast.insert(Unit{unit});
    } else if (tag == "modbus") {
      for (const auto code : bytes_in("functions", {0x03, 0x06, 0x10})) family.codes.insert(code);
    } else if (tag == "command" || tag == "plc") {
      for (const auto code : bytes_in(tag == "plc" ? "function" : "code", {})) {
        family.codes.insert(code);
      }
    }
  }

  const std::vector<std::string>& ids_;
  Loading& loading_;
  std::vector<std::string> terms_;
};

void read_questions(Loading& loading) {
  UniqueNames ids;
  for (const Element& element : loading.root.children("question")) {
    element.require({"id", "default", "title"});
    Question question{.id = element.id("id"),
                      .title = element.text("title"),
                      .default_reading = element.id("default"),
                      .reading = element.id("default"),
                      .origin = element.origin()};
    ids.add(element, "id", question.id);
    UniqueNames reading_ids;
    for (const Element& reading : element.children("reading")) {
      reading.require({"id", "title"});
      question.readings.push_back({reading.id("id"), reading.text("title")});
      reading_ids.add(reading, "id", question.readings.back().id);
    }
    if (question.readings.size() < 2) element.fault("a question needs two or more <reading>");
    if (!contains(question.readings, question.reading, &Reading::id)) {
      element.fault("default", "'default' must be the id of one of the question's readings");
    }
    loading.drive.questions.push_back(std::move(question));
  }
}

template <typename Entry>
Entry& entry_with_id(std::vector<Entry>& list, const std::string& id, const std::string& missing) {
  const auto found = std::ranges::find(list, id, &Entry::id);
  if (found != list.end()) return *found;
  std::vector<std::string> ids = mapped(list, &Entry::id);
  throw InputError(fmt::format("{} {} (it has {}){}", missing, quote(id),
                               ids.empty() ? "none" : join(ids, ", "), suggestion(id, ids)));
}

Assumptions choose_readings(Drive& drive, const Assumptions& assumptions) {
  for (const auto& [id, reading] : assumptions) {
    Question& question = entry_with_id(drive.questions, id, drive.id + " has no open question");
    question.reading = entry_with_id(question.readings, reading, id + " has no reading").id;
  }
  Assumptions readings;
  for (const Question& question : drive.questions) readings[question.id] = question.reading;
  return readings;
}

void read_heading(Loading& loading) {
  Drive& drive = loading.drive;
  loading.root.require({"format"});
  UniqueNames ids;
  for (const Element& element : loading.root.children("drive")) {
    ids.add(element, "id", element.id("id"));
    const std::string name = element.text("name");
    if (element.text("id") == drive.id) drive.name = name.empty() ? drive.id : name;
  }
  if (const std::optional<Element> manual = loading.root.child("manual")) {
    drive.manual = {manual->text("title"), manual->text("version"), manual->text("vendor"),
                    manual->text("note")};
  }
}

void read_declarations(Loading& loading) {
  Drive& drive = loading.drive;
  for (const Element& element : loading.root.children("constant")) {
    element.require({"name", "value"});
    loading.names.add(element, "name", element.identifier("name"));
    drive.constants[element.text("name")] = element.real("value").value_or(0);
  }
  UniqueNames limit_ids;
  for (const Element& element : loading.root.children("rate-limit")) {
    element.require({"id"});
    limit_ids.add(element, "id", element.id("id"));
    drive.rate_limits.push_back({element.id("id"), element.time("interval").value_or(Duration{}),
                                 element.integer<unsigned>("per-day", 1), element.origin()});
  }
  UniqueNames erratum_ids;
  for (const Element& element : loading.root.children("erratum")) {
    element.require({"id", "printed", "correction", "reason"});
    erratum_ids.add(element, "id", element.id("id"));
    drive.errata.push_back({element.id("id"), element.text("printed"), element.text("correction"),
                            element.text("reason"), element.origin()});
  }
}

}  // namespace

SpecFile::SpecFile(std::shared_ptr<const Source> source)
    : source_(std::move(source)),
      document_(std::make_shared<XmlDocument>(parse_xml(source_->text, source_->path))) {
  const XmlNode& root = document_->root;
  check_spec_format(root, source_->path);
  for (const XmlNode& child : root.children) {
    if (child.name != "drive") continue;
    const Location where{source_->path, child.line};
    if (child.value("id").empty()) throw InputError(where, "<drive> needs 'id'");
    if (ids_.size() == most_models) {
      throw InputError(where, fmt::format("a spec may have {} drives at most", most_models));
    }
    ids_.emplace_back(child.value("id"));
  }
  if (ids_.empty()) throw InputError({source_->path, root.line}, "a spec needs a <drive id name/>");
}

SpecFile::SpecFile(std::string_view bytes, const std::string& path)
    : SpecFile(std::make_shared<Source>(Source{path, decode_xml(bytes, path)})) {}

DrivePtr SpecFile::load(std::string_view id, const Assumptions& assumptions) const {
  const Location file{source_->path};
  if (id.empty() && ids_.size() > 1) {
    throw InputError(file, fmt::format("it has the drives {}; choose one, as in {}#{}",
                                       join(ids_, ", "), source_->path, ids_.front()));
  }
  if (!id.empty() && !contains(ids_, id)) {
    throw InputError(file, fmt::format("it has no drive {} (it has {}){}", quote(id),
                                       join(ids_, ", "), suggestion(id, ids_)));
  }
  const auto drive = std::make_shared<Drive>();
  drive->id = id.empty() ? ids_.front() : std::string(id);
  drive->source = source_;
  ElementReader reader(*document_, source_->path, drive->id);
  Loading loading{.reader = reader, .root = reader.root(), .drive = *drive};
  const Survey survey(document_->root, ids_, loading);
  read_questions(loading);
  reader.assume(choose_readings(*drive, assumptions));

  read_heading(loading);
  read_declarations(loading);
  read_line(loading);
  read_protocol(loading);
  read_errors(loading);
  read_shared_lists(loading);
  read_registers(loading);
  read_commands(loading);
  read_examples(loading);
  read_procedures(loading);
  read_motion(loading);
  drive->family.broadcast.insert(drive->line.broadcast.begin(), drive->line.broadcast.end());
  if (const std::optional<Element> behaviour = loading.root.child("behaviour")) {
    drive->behaviour = read_behaviour(*behaviour, *drive);
  }
  reader.finish();
  return drive;
}

}  // namespace drivecheck::spec
