#include "conformance/capture/json_line.hpp"

#include <cmath>

#include "codecs/support/text.hpp"
#include "conformance/capture/transcript.hpp"

namespace drivecheck::capture {
namespace {

constexpr int json_line_format = 1;

/// Puts a comma before all but the first entry of the array or object that is open.
TextBuffer& next_entry(TextBuffer& out) {
  const char last = out.view().back();
  return last == '[' || last == '{' ? out : out.add(',');
}

void add_value(TextBuffer& out, const spec::Drive& drive, const spec::Item& item,
               const spec::Value& value, const spec::Known& known) {
  const spec::Int* raw = std::get_if<spec::Int>(&value);
  if (raw == nullptr) {
    const std::string_view bytes = as_text(std::get<Bytes>(value));
    if (item.type == spec::Type::string) {
      add_json_string(out.add(R"(,"text":)"), bytes.substr(0, bytes.find_last_not_of('\0') + 1));
    } else {
      add_json_hex(out.add(R"(,"bytes":)"), as_bytes(bytes));
    }
    return;
  }
  const bool is_float = item.type == spec::Type::float32;
  spec::add_number(out.add(R"(,"raw":)"),
                   is_float ? spec::wrap(spec::flip_float(*raw), 4, false) : *raw);
  if (is_float && item.scales.empty() && std::isfinite(item.real_of(*raw))) {
    out.add(R"(,"value":)").add(item.text_of(*raw));
  }
  const std::optional<spec::Real> amount = spec::in_unit(drive, item, *raw, known);
  if (amount && std::isfinite(*amount)) {
    spec::add_number(out.add(R"(,"value":)"), *amount);
    add_json_string(out.add(R"(,"unit":)"), item.scales.front().measure);
  }
  if (const spec::NamedValue* named = item.domain.find(*raw)) {
    add_json_string(out.add(R"(,"text":)"), named->name);
  }
  if (item.fields.empty()) return;
  out.add(R"(,"fields":{)");
  for (const spec::Field& field : item.fields) {
    spec::add_number(add_json_string(next_entry(out), field.name).add(':'), field.get(*raw));
  }
  out.add('}');
}

void add_values(TextBuffer& out, const Conversation& conversation, const Heard& heard) {
  const spec::Drive& drive = conversation.codec().drive();
  const spec::Known& known = conversation.known(heard.unit());
  const bool placed = !heard.reply || heard.answers || heard.request.command != nullptr;
  for (const spec::Slot& slot : heard.slots()) {
    next_entry(out).add(R"({"name":)");
    if (placed) {
      add_json_string(out, slot.name());
      if (slot.param == nullptr) out.add(R"(,"address":)").add_decimal(slot.address);
    } else {
      out.add("null");
    }
    const spec::Int* raw = spec::number_in(slot.value);
    const bool fragment = slot.partial() && slot.reg->short_words != slot.words;
    if (raw != nullptr && (slot.item() == nullptr || fragment)) {
      spec::add_number(out.add(R"(,"raw":)"), *raw).add(fragment ? R"(,"partial":true)" : "");
    } else if (slot.value && slot.item() != nullptr) {
      add_value(out, drive, *slot.item(), *slot.value, known);
    }
    out.add('}');
  }
  for (const auto& [whole, value] : conversation.composites_in(heard)) {
    add_json_string(next_entry(out).add(R"({"name":)"), whole->name);
    add_value(out.add(R"(,"address":)").add_decimal(whole->address), drive, *whole, value, known);
    out.add('}');
  }
}

void add_violations(TextBuffer& out, const std::vector<spec::Violation>& violations) {
  for (const spec::Violation& violation : violations) {
    next_entry(out).add(R"({"reason":")").add(to_word(violation.condition));
    out.add(R"(","offset":)").add_decimal(violation.offset);
    add_json_string(out.add(R"(,"message":)"), violation.message).add('}');
  }
}

}  // namespace

TextBuffer& add_json_string(TextBuffer& out, std::string_view text) {
  out.add('"');
  constexpr std::size_t none = std::string_view::npos;
  if (is_plain_ascii(text) && text.find('"') == none && text.find('\\') == none)
    return out.add(text).add('"');
  for (const char letter : printable(text)) {
    if (letter == '"' || letter == '\\') out.add('\\');
    out.add(letter);
  }
  return out.add('"');
}

TextBuffer& add_json_hex(TextBuffer& out, ByteView bytes) {
  return out.add('"').add(to_hex(bytes)).add('"');
}

TextBuffer& open_json_line(TextBuffer& out) {
  return out.add(R"({"format":)").add_decimal(json_line_format);
}

void add_json_heading(TextBuffer& out, const Heard& heard) {
  constexpr std::array<std::string_view, 4> operations{"unknown", "read", "write", "command"};
  out.add(R"(,"number":)").add_decimal(heard.number);
  out.add(heard.reply ? R"(,"direction":"reply")" : R"(,"direction":"request")");
  add_json_hex(out.add(R"(,"frame":)"), heard.recorded());
  out.add(heard.faults.empty() ? R"(,"ok":true)" : R"(,"ok":false)");
  out.add(R"(,"unit":)").add_decimal(to_byte(heard.unit()));
  out.add(R"(,"operation":")")
      .add(operations.at(static_cast<std::size_t>(heard.request.operation)));
  out.add(R"(","function":)").add_decimal(heard.request.function);
}

void add_json_meaning(TextBuffer& out, const Conversation& conversation, const Heard& heard) {
  if (heard.request.command != nullptr) {
    add_json_string(out.add(R"(,"command":)"), heard.request.command->name);
  }
  if (heard.answers) out.add(R"(,"answers":)").add_decimal(*heard.answers);
  if (heard.reply && heard.reply->error) {
    out.add(R"(,"error":{"code":)").add_decimal(*heard.reply->error).add(R"(,"name":)");
    const spec::ErrorCode* error = conversation.codec().drive().error_with(*heard.reply->error);
    (error == nullptr ? out.add("null") : add_json_string(out, error->name)).add('}');
  }
  TextBuffer meaning;
  add_meaning(meaning, conversation, heard);
  add_json_string(out.add(R"(,"meaning":)"), meaning.view());
  add_values(out.add(R"(,"values":[)"), conversation, heard);
  add_violations(out.add(R"(],"faults":[)"), heard.faults);
  add_violations(out.add(R"(],"notes":[)"), heard.objections);
  out.add(']');
}

void add_json_line(TextBuffer& out, const Conversation& conversation, const Heard& heard) {
  add_json_heading(open_json_line(out), heard);
  add_json_meaning(out, conversation, heard);
  out.add("}\n");
}

}  // namespace drivecheck::capture
