#include "cli/spec_text.hpp"

#include <fmt/format.h>

#include "cli/table.hpp"
#include "codecs/spec/meaning.hpp"
#include "codecs/spec/registry.hpp"
#include "codecs/support/lists.hpp"
#include "codecs/support/text.hpp"

namespace drivecheck::cli {
namespace {

template <typename Enum>
std::string spaced_words(spec::FlagSet<Enum> set) {
  return join(spec::to_words(set), " ");
}

std::string code_text(std::uint8_t code) { return fmt::format("0x{:02X}", code); }

std::string number_text(const std::optional<spec::Int>& number) {
  return number ? spec::to_string(*number) : "";
}

std::string address_text(const spec::Register& reg) {
  return reg.addressed ? spec::address_text(reg.space, reg.address) : "";
}

std::string type_text(const spec::Item& item) {
  const std::string type(to_word(item.type));
  return item.is_number() ? type : fmt::format("{}[{}]", type, item.size);
}

std::string allowed_text(const spec::Item& item) {
  constexpr std::size_t widest = 24;
  if (const auto& range = item.domain.range) {
    const std::string exact = item.text_of(*range);
    return exact.size() <= widest
               ? exact
               : fmt::format("about {:.3g}..{:.3g}", static_cast<double>(item.real_of(range->min)),
                             static_cast<double>(item.real_of(range->max)));
  }
  const std::size_t count = item.fields.empty() ? item.domain.values.size() : item.fields.size();
  return count == 0 ? "" : counted(count, item.fields.empty() ? "value" : "field");
}

/// One raw step, with the registers that it depends on at their defaults.
std::string step_text(const spec::Drive& drive, const spec::Scale& scale) {
  const spec::Real step = spec::evaluate(drive, scale.factor);
  return step == 1 ? scale.measure
                   : fmt::format("{:.6g} {}", static_cast<double>(step), scale.measure);
}

std::string action_text(const spec::Action& action) {
  std::vector<std::string> parts = spec::to_words(action.classes);
  if (!action.effects.empty()) parts.push_back("(effect: " + spaced_words(action.effects) + ")");
  if (!action.answered) parts.emplace_back("(not answered)");
  if (!action.limit.empty()) parts.push_back("(rate limit: " + action.limit + ")");
  return join(parts, " ");
}

std::string affects_text(std::optional<spec::Affects> affects) {
  return std::string(affects ? to_word(*affects) : "");
}

std::string params_text(const std::vector<spec::Param>& params) {
  return join(params, " ", [&](const spec::Param& param) {
    return param.optional ? "[" + param.name + "]" : param.name;
  });
}

std::string titled_table(std::string_view title, const std::vector<Row>& rows) {
  return rows.size() < 2 ? "" : fmt::format("\n{}\n{}", title, format_table(rows, true, 2));
}

std::string facts_table(std::vector<Row> facts, std::size_t indent = 2) {
  std::erase_if(facts, [](const Row& fact) { return fact.back().empty(); });
  return format_table(facts, false, indent);
}

std::string register_table(const spec::Drive& drive, std::string_view title,
                           const std::vector<spec::Register>& registers) {
  std::vector<Row> rows{
      {"ADDRESS", "NAME", "TYPE", "ACCESS", "RANGE", "DEFAULT", "UNIT", "CLASS", "LABEL"}};
  for (const spec::Register& reg : registers) {
    rows.push_back({address_text(reg), reg.name, type_text(reg), std::string(to_word(reg.access)),
                    allowed_text(reg), reg.default_value ? reg.text_of(*reg.default_value) : "",
                    reg.scales.empty() ? "" : step_text(drive, reg.scales.front()),
                    spaced_words(reg.action.classes), reg.label});
  }
  return titled_table(title, rows);
}

std::string command_table(const spec::Drive& drive) {
  std::vector<Row> rows{{"CODE", "NAME", "CLASS", "FRAMINGS", "REQUEST -> REPLY"}};
  for (const spec::Command& command : drive.commands) {
    const std::string reply = command.reply.empty() ? "" : " -> " + params_text(command.reply);
    rows.push_back({code_text(command.code), command.name,
                    command.action.classes.empty() ? "read" : spaced_words(command.action.classes),
                    spaced_words(command.framings),
                    std::string(trim(params_text(command.request) + reply))});
  }
  return titled_table("Commands", rows);
}

std::string doubts_text(const spec::Drive& drive) {
  std::string text =
      drive.questions.empty() ? "" : "\nOpen questions (--assume QUESTION=READING; * is in use)\n";
  for (const spec::Question& question : drive.questions) {
    std::vector<Row> rows = mapped(question.readings, [&](const spec::Reading& reading) {
      return Row{(reading.id == question.reading ? "* " : "  ") + reading.id, reading.title};
    });
    text += fmt::format("  {}: {}\n{}", question.id, question.title, format_table(rows, false, 4));
  }
  if (!drive.errata.empty()) text += "\nErrata in the manual's text\n";
  for (const spec::Erratum& erratum : drive.errata) {
    text += "  " + erratum.id + "\n" +
            facts_table({{"section", erratum.origin.section},
                         {"printed", erratum.printed},
                         {"correction", erratum.correction}},
                        4);
  }
  return text;
}

void add_value_rows(const spec::Domain& domain, const std::string& indent, std::vector<Row>& rows) {
  for (const spec::NamedValue& value : domain.values) {
    rows.push_back(
        {indent + spec::to_string(value.code), indent + value.name,
         action_text(value.action) + (value.overrides_protection ? "(affects: protection)" : ""),
         value.label});
  }
}

std::string bits_text(const spec::Field& field) {
  if (field.bits.size() > 1 && field.mask() >> field.bits.front() == field.get(-1)) {
    return fmt::format("bits {}..{}", field.bits.front(), field.bits.back());
  }
  std::string text = field.bits.size() > 1 ? "bits" : "bit";
  for (const unsigned bit : field.bits) text += fmt::format(" {}", bit);
  return text;
}

std::string item_text(const spec::Drive& drive, const spec::Item& item,
                      const std::vector<Row>& more, std::size_t indent) {
  const bool wide = item.is_number() && item.size > (drive.modbus ? 2U : 1U);
  std::vector<Row> facts{
      {"label", item.label},
      {"type", type_text(item) + (wide ? fmt::format(", {}", to_word(item.order)) : "") +
                   (item.reversed ? ", last character first" : "")},
      {"range", item.domain.range ? item.text_of(*item.domain.range) : ""},
      {"default", item.default_value ? spec::describe(drive, item, *item.default_value) : ""}};
  for (const spec::Scale& scale : item.scales) {
    const bool varies = !scale.factor.references().empty();
    facts.push_back(
        {"unit", step_text(drive, scale) + (varies ? ", from " + scale.factor.text() : "")});
  }
  facts.insert(facts.end(), {{"range varies", item.range_varies ? "with the model" : ""},
                             {"affects", affects_text(item.affects)},
                             {"one turn", item.turn ? item.turn->text() : ""},
                             {"travel from", item.from ? item.from->text() : ""}});
  append(facts, more);
  facts.push_back({"note", item.note});
  std::vector<Row> parts;
  add_value_rows(item.domain, "", parts);
  for (const spec::Field& field : item.fields) {
    const std::string mode(field.mode == spec::FieldMode::plain ? "" : to_word(field.mode));
    std::string does(trim(mode + " " + action_text(field.action)));
    if (field.affects) does += " (affects: " + affects_text(field.affects) + ")";
    parts.push_back({bits_text(field), field.name, std::string(trim(does)), field.label});
    add_value_rows(field.domain, "  ", parts);
  }
  return facts_table(std::move(facts), indent) + format_table(parts, false, indent + 2);
}

}  // namespace

std::string serial_text(const spec::Line& line) {
  constexpr std::string_view parity_letters = "NEO";
  return fmt::format("{} 8{}{}", line.baud,
                     parity_letters.at(static_cast<std::size_t>(line.parity)), line.stop_bits);
}

std::string overview_text(const spec::Drive& drive) {
  std::string units =
      fmt::format("{}, default {}", spec::to_string(drive.line.units), to_byte(drive.line.unit));
  for (const Unit unit : drive.line.broadcast)
    units += fmt::format("; {} broadcasts", to_byte(unit));
  std::vector<Row> errors{{"CODE", "NAME", "ON", "LABEL"}};
  for (const spec::ErrorCode& error : drive.errors) {
    errors.push_back({code_text(error.code), error.name, spaced_words(error.on), error.label});
  }
  return drive.id + ": " + drive.name + "\n" +
         facts_table({{"manual", drive.manual.title.empty() ? "" : drive.cite({})},
                      {"line", serial_text(drive.line)},
                      {"framings", framings_text(drive.line)},
                      {"units", units},
                      {"protocol", spec::protocol_of(drive).summary(drive)},
                      {"worked", fmt::format("{} examples, {} conversions, {} procedures",
                                             drive.examples.size(), drive.conversions.size(),
                                             drive.procedures.size())}}) +
         command_table(drive) +
         register_table(drive, drive.modbus ? "Registers" : "Settings", drive.registers) +
         register_table(drive, "Composites", drive.composites) + titled_table("Errors", errors) +
         doubts_text(drive);
}

std::string detail_text(const spec::Drive& drive, const spec::Register& reg) {
  const auto if_so = [](bool holds, const std::string& text) { return holds ? text : ""; };
  return reg.name + "\n" +
         item_text(
             drive, reg,
             {{"address",
               if_so(reg.addressed, fmt::format("{} ({})", address_text(reg), reg.address))},
              {"access", std::string(to_word(reg.access)) +
                             if_so(reg.writable_only_stopped, ", at a standstill")},
              {"kind", std::string(to_word(reg.kind))},
              {"class", action_text(reg.action)},
              {"at least", reg.at_least},
              {"at most", reg.at_most},
              {"saved", if_so(reg.saved.has_value(), reg.saved.value_or(false) ? "yes" : "no")},
              {"stored", if_so(reg.stored_at_each_write, "at each write")},
              {"effective", if_so(reg.effective_after_restart, "after a restart")},
              {"halves", if_so(reg.is_composite(), reg.low + ", " + reg.high)},
              {"mirrors", reg.mirrors},
              {"together", reg.together},
              {"derived", reg.derived ? reg.derived->text() : ""},
              {"zero below", number_text(reg.zero_below)},
              {"reads back", number_text(reg.reads_back)},
              {"source", drive.cite(reg.origin)}},
             2);
}

std::string detail_text(const spec::Drive& drive, const spec::Command& command) {
  std::string text =
      command.name + "\n" +
      facts_table(
          {{"label", command.label},
           {"code", code_text(command.code)},
           {"reply code", command.reply_code == command.code ? "" : code_text(command.reply_code)},
           {"class", (command.action.classes.empty() ? "read " : "") + action_text(command.action)},
           {"framings", spaced_words(command.framings)},
           {"broadcast", std::string(to_word(command.broadcast))},
           {"source", drive.cite(command.origin)},
           {"note", command.note}});
  for (const auto* params : {&command.request, &command.reply}) {
    for (const spec::Param& param : *params) {
      text +=
          fmt::format("  {} {}{}\n{}", params == &command.request ? "takes" : "returns", param.name,
                      param.optional ? " (optional)" : "", item_text(drive, param, {}, 4));
    }
  }
  return text;
}

}  // namespace drivecheck::cli
