#include "codecs/spec/element_reader.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "codecs/support/lists.hpp"
#include "codecs/support/text.hpp"

namespace drivecheck::spec {
namespace {

constexpr std::size_t most_faults = 100;
constexpr std::size_t largest_expansion = std::size_t{256} << 20U;
constexpr std::size_t cost_of_element = 256;

// Any element may carry these. Those with a namespace are for editors and validators.
bool is_universal_attribute(std::string_view name) {
  return name == "models" || name == "when" || name == "note" || name == "section" ||
         name.starts_with("xmlns") || name.starts_with("xsi:");
}

std::string nearest_asked(std::string_view name, const std::set<Element::Name>& asked) {
  std::vector<std::string> candidates(asked.begin(), asked.end());
  if (asked.contains(name)) return "; it does not apply here";
  return suggestion(name, candidates);
}

}  // namespace

ElementReader::ElementReader(const XmlDocument& document, std::string path, std::string model)
    : document_(document),
      path_(std::move(path)),
      model_(std::move(model)),
      visits_(document.elements) {}

bool ElementReader::matches(const XmlNode& node) const {
  const std::vector<std::string_view> models = split(node.value("models"));
  if (!models.empty() && !contains(models, model_)) return false;

  // Readings of one question are alternatives; every question named must have one that holds.
  std::map<std::string, bool> holds;
  for (const std::string_view term : split(node.value("when"))) {
    const std::string question(term.substr(0, term.find('=')));
    const auto reading = readings_.find(question);
    holds[question] |= reading != readings_.end() && term == question + "=" + reading->second;
  }
  return std::ranges::all_of(holds, [](const auto& entry) { return entry.second; });
}

std::vector<const XmlNode*> ElementReader::children(const XmlNode& node,
                                                    std::initializer_list<Element::Name> tags) {
  asked_[node.name].children.insert(tags);
  spend(node.children.size() * 8, node.line);
  std::vector<const XmlNode*> found;
  for (const XmlNode& child : node.children) {
    if (!contains(tags, child.name)) continue;
    spend(cost_of_element + child.value("models").size() + child.value("when").size(), child.line);
    if (!matches(child)) continue;
    found.push_back(&child);
    Visit& visit = visits_[child.index];
    if (visit.read) continue;
    visit.read = true;
    visit.parent = &node;
    for (const XmlNode& inner : child.children) {
      if (inner.name == "override" && matches(inner)) visit.overrides.push_back(&inner);
    }
  }
  return found;
}

const XmlAttribute* ElementReader::take(const XmlNode& node, Element::Name name) {
  const XmlAttribute* found = node.attribute(name);
  spend(1 + (found == nullptr ? 0 : found->value.size()), node.line);
  if (found != nullptr) {
    visits_[node.index].attributes_read |= std::uint64_t{1} << (found - node.attributes.data());
  }
  return found;
}

const XmlAttribute* ElementReader::attribute(const XmlNode& node, Element::Name name) {
  asked_[node.name].attributes.insert(name);
  const XmlAttribute* found = take(node, name);
  for (const XmlNode* replacement : visits_[node.index].overrides) {
    if (const XmlAttribute* replaced = take(*replacement, name)) found = replaced;
  }
  return found;
}

void ElementReader::spend(std::size_t bytes, std::size_t line) {
  spent_ += bytes;
  if (spent_ <= largest_expansion) return;
  throw InputError(Location{path_, line},
                   fmt::format("arrays and shared lists expand the spec to more than {} MiB",
                               largest_expansion >> 20U));
}

void ElementReader::fault(std::size_t line, const std::string& message) {
  Diagnostic diagnostic{line, message};
  if (contains(faults_, diagnostic)) return;
  faults_.push_back(std::move(diagnostic));
  if (faults_.size() == most_faults) give_up();
}

void ElementReader::report_attributes(const XmlNode& node, const XmlNode& owner) {
  std::uint64_t read = visits_[node.index].attributes_read;
  for (const XmlAttribute& attribute : node.attributes) {
    if ((read & 1U) == 0 && !is_universal_attribute(attribute.name)) {
      std::set<Element::Name> known = asked_[owner.name].attributes;
      known.insert({"models", "when", "note", "section"});
      fault(attribute.line, fmt::format("unknown attribute {} on <{}>{}", quote(attribute.name),
                                        owner.name, nearest_asked(attribute.name, known)));
    }
    read >>= 1U;
  }
  if (node.text_line != 0) {
    fault(node.text_line, fmt::format("<{}> holds text; put a remark in 'note'", node.name));
  }
}

void ElementReader::report_unread(const XmlNode& node) {
  if (visits_[node.index].skipped) return;
  report_attributes(node, node);
  for (const XmlNode& child : node.children) {
    if (!matches(child)) continue;
    if (visits_[child.index].read) {
      report_unread(child);
    } else if (child.name == "override" && &node != &document_.root) {
      report_attributes(child, node);
      if (!child.children.empty()) fault(child.line, "<override> replaces attributes only");
    } else {
      fault(child.line, fmt::format("unknown element {} in <{}>{}", quote(child.name), node.name,
                                    nearest_asked(child.name, asked_[node.name].children)));
    }
  }
}

void ElementReader::finish() {
  report_unread(document_.root);
  if (!faults_.empty()) give_up();
}

void ElementReader::give_up() {
  std::ranges::stable_sort(faults_, {}, &Diagnostic::line);
  if (faults_.size() == most_faults) {
    faults_.push_back({0, fmt::format("stopped after {} faults", most_faults)});
  }
  throw SpecError(path_, std::move(faults_));
}

}  // namespace drivecheck::spec
