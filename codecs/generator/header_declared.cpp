// The codec of a drive whose spec declares its frames.

#include <fmt/format.h>

#include "codecs/framings/declared/identify.hpp"
#include "codecs/generator/cpp_text.hpp"
#include "codecs/generator/header.hpp"
#include "codecs/generator/item_code.hpp"
#include "codecs/generator/layout_code.hpp"
#include "codecs/spec/meaning.hpp"
#include "codecs/support/text.hpp"

namespace drivecheck::generator {
namespace {

using spec::declared::Layout;

std::string member_type(const spec::Param& param) {
  if (param.is_number()) return value_type_of(param);
  return fmt::format(fmt::runtime(param.min_size == param.size ? "std::array<std::uint8_t, {}>"
                                                               : "wire::Buffer<{}>"),
                     param.size);
}

/// The member, with its named values as constants and its scale.
std::string member_code(const spec::Drive& drive, const spec::Param& param) {
  const std::string type = member_type(param);
  std::string code =
      doc_comment(param.label, {}) + fmt::format("{} {}{{}};\n", type, message_member(param));
  for (const spec::NamedValue& value : param.domain.values) {
    code += fmt::format("static constexpr {} {}_{} = {};\n", type, param.name, value.name,
                        number_literal(param, value.code));
  }
  if (param.scales.empty()) return code;
  const spec::Scale& scale = param.scales.front();
  return code + fmt::format("static constexpr wire::Scale {}_scale{{{}, {}}};\n", param.name,
                            string_literal(scale.measure),
                            double_literal(spec::evaluate(drive, scale.factor)));
}

class DeclaredWriter {
 public:
  explicit DeclaredWriter(const spec::Drive& drive) : drive_(drive) {}

  std::string command_struct(const spec::Command& command) {
    const spec::declared::Messages& messages = *command.messages;
    const std::string name = declared_struct(command);
    return fmt::format("{}struct {} {{\n{}}};\n\n",
                       doc_comment(command.label, command.origin, command.action), name,
                       indented(message(name, "Request", messages.requests, command.request) +
                                message(name, "Reply", messages.replies, command.reply) +
                                message(name, "Later", messages.later, {})));
  }

  [[nodiscard]] const std::string& layouts() const { return layouts_; }

 private:
  std::string message(const std::string& owner, const std::string& kind,
                      const std::vector<Layout>& own, const std::vector<spec::Param>& params) {
    if (own.empty()) return {};
    const bool is_request = kind == "Request";
    std::vector<std::string> list;
    std::size_t longest = 0;
    const auto add = [&](const Layout& layout, bool refusal) {
      list.push_back(layout_code(drive_, layout, params, refusal));
      if (!refusal || layout.stuffing) longest = std::max(longest, longest_frame_of(layout));
    };
    for (const Layout& layout : own) add(layout, false);
    if (!is_request) {
      const Layout& bare = bare_frame(drive_.frames->replies, own.front());
      if (holds_any_error(bare)) add(bare, true);
      for (const Layout& layout : drive_.frames->errors) add(layout, true);
    }
    layouts_ += fmt::format("inline constexpr std::tuple {}_{}{{\n    {}}};\n\n", owner, kind,
                            join(list, ",\n    "));

    std::string members;
    std::vector<std::string> values;
    std::vector<std::string> conditions;
    for (const spec::Param& param : params) {
      members += member_code(drive_, param);
      values.push_back("self." + message_member(param));
      if (!param.is_number()) continue;
      // A drive may report what could not be sent to it.
      const std::string condition =
          condition_for(param, "wire::declared::raw_of(" + message_member(param) + ")", is_request);
      if (!condition.empty()) conditions.push_back(condition);
    }
    return render("message.in",
                  {{"name", kind},
                   {"unit", std::to_string(to_byte(drive_.line.unit))},
                   {"members", indented(members)},
                   {"is_request", is_request ? "true" : "false"},
                   {"layouts", owner + "_" + kind},
                   {"longest", std::to_string(longest)},
                   {"values", join(values, ", ")},
                   {"allowed", conditions.empty() ? "true" : join(conditions, " && ")}});
  }

  const spec::Drive& drive_;
  std::string layouts_;
};

std::string apart_from_types(const std::string& name) {
  const bool taken =
      name == "Request" || name == "Reply" || name == "Later" || name == "Unit" || name == "Error";
  return taken ? name + "_" : identifier(name);
}

}  // namespace

std::string declared_struct(const spec::Command& command) { return apart_from_types(command.name); }
std::string message_member(const spec::Param& param) { return apart_from_types(param.name); }

std::string declared_namespace(const spec::Drive& drive, const std::string& name) {
  DeclaredWriter writer(drive);
  std::string commands;
  for (const spec::Command& command : drive.commands) commands += writer.command_struct(command);
  return render("declared.in", {{"namespace", name},
                                {"errors", error_enumerators(drive)},
                                {"layouts", writer.layouts()},
                                {"commands", commands}});
}

}  // namespace drivecheck::generator
