#include "codecs/spec/xml.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <pugixml.hpp>

#include "codecs/support/encoding.hpp"
#include "codecs/support/error.hpp"
#include "codecs/support/text.hpp"

namespace drivecheck::spec {
namespace {

constexpr std::size_t most_attributes = 64;
constexpr std::size_t most_elements = 1'000'000;

// The code page to assume if the bytes are not Unicode.
std::string declared_code_page(std::string_view bytes) {
  const std::string head =
      lower(trim(bytes.substr(0, std::min<std::size_t>(bytes.find('>'), 200))));
  const std::vector<std::string_view> words = split(head, " \t\r\n=\"'?");
  const auto key = std::ranges::find(words, "encoding");
  const bool declared = head.starts_with("<?xml") && words.end() - key > 1;
  if (!declared || key[1].starts_with("utf") || key[1].starts_with("gb")) return "GB18030";
  // iconv reads what follows a slash as options, such as //IGNORE.
  return std::string(key[1].substr(0, key[1].find('/')));
}

class XmlCopier {
 public:
  XmlCopier(std::string_view text, const std::string& path) : buffer_(text), path_(path) {
    for (std::size_t at = text.find('\n'); at != std::string_view::npos;
         at = text.find('\n', at + 1)) {
      line_ends_.push_back(static_cast<std::ptrdiff_t>(at));
    }
  }

  XmlDocument parse() {
    if (const std::size_t zero = buffer_.find('\0'); zero != std::string::npos) {
      throw fault(line_of(&buffer_[zero]), "this is not a text file");
    }
    // Parsing in place leaves every name pointing into the buffer, which gives its line. The
    // parser overwrites the last byte, so it is given the terminator too.
    constexpr unsigned options =
        pugi::parse_default | pugi::parse_doctype | pugi::parse_fragment | pugi::parse_trim_pcdata;
    pugi::xml_document parsed;
    const pugi::xml_parse_result result = parsed.load_buffer_inplace(
        buffer_.data(), buffer_.size() + 1, options, pugi::encoding_utf8);
    for (const pugi::xml_node node : parsed.children()) {
      if (node.type() == pugi::node_doctype) {
        throw fault(line_at(node.offset_debug()), "a spec may not have a DTD");
      }
    }
    if (!result) {
      throw fault(line_at(result.offset), "not well-formed XML: " + lower(result.description()));
    }
    const pugi::xml_node root = parsed.document_element();
    if (!root) throw fault(0, "this is not XML; a spec starts with <spec format=\"1\">");
    for (const pugi::xml_node node : parsed.children()) {
      if (node == root) continue;
      throw fault(line_at(node.offset_debug()),
                  "not well-formed XML: something stands outside the root element");
    }
    XmlDocument document{.root = copy(root, 1)};
    document.elements = elements_;
    return document;
  }

 private:
  [[nodiscard]] std::size_t line_at(std::ptrdiff_t offset) const {
    const auto end = std::ranges::lower_bound(line_ends_, offset);
    return static_cast<std::size_t>(end - line_ends_.begin()) + 1;
  }
  [[nodiscard]] std::size_t line_of(const char* text) const {
    return line_at(text - buffer_.data());
  }
  [[nodiscard]] InputError fault(std::size_t line, const std::string& cause) const {
    return {Location{path_, line}, cause};
  }

  XmlNode copy(pugi::xml_node source, std::size_t depth) {
    XmlNode node{.name = source.name(), .line = line_of(source.name()), .index = elements_++};
    if (depth > deepest_nesting) {
      throw fault(node.line, fmt::format("elements are nested more than {} deep", deepest_nesting));
    }
    if (elements_ > most_elements) {
      throw fault(node.line, fmt::format("there are more than {} elements", most_elements));
    }
    for (const pugi::xml_attribute attribute : source.attributes()) {
      const std::size_t line = line_of(attribute.name());
      if (node.attribute(attribute.name()) != nullptr) {
        throw fault(line, "the attribute " + quote(attribute.name()) + " is given twice");
      }
      if (node.attributes.size() == most_attributes) {
        throw fault(line, fmt::format("an element has more than {} attributes", most_attributes));
      }
      node.attributes.push_back({attribute.name(), std::string(trim(attribute.value())), line});
    }
    for (const pugi::xml_node child : source.children()) {
      if (child.type() == pugi::node_element) {
        node.children.push_back(copy(child, depth + 1));
      } else if (node.text_line == 0) {
        node.text_line = line_at(child.offset_debug());
      }
    }
    return node;
  }

  std::string buffer_;
  const std::string& path_;
  std::vector<std::ptrdiff_t> line_ends_;
  std::size_t elements_ = 0;
};

}  // namespace

const XmlAttribute* XmlNode::attribute(std::string_view attribute_name) const {
  return find_in(attributes, attribute_name, &XmlAttribute::name);
}

std::string_view XmlNode::value(std::string_view attribute_name) const {
  const XmlAttribute* found = attribute(attribute_name);
  return found == nullptr ? std::string_view() : found->value;
}

std::string decode_xml(std::string_view bytes, const std::string& path) {
  if (bytes.size() > largest_spec) {
    throw InputError(Location{path},
                     fmt::format("a spec may be {} MiB at most", largest_spec >> 20U));
  }
  return decode_text(bytes, path, declared_code_page(bytes));
}

XmlDocument parse_xml(std::string_view text, const std::string& path) {
  return XmlCopier(text, path).parse();
}

}  // namespace drivecheck::spec
