#include "codecs/generator/item_code.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>

#include "codecs/generator/cpp_text.hpp"
#include "codecs/support/lists.hpp"
#include "codecs/support/text.hpp"

namespace drivecheck::generator {
namespace {

std::string trailing_label(std::string_view label) {
  return label.empty() ? "" : "  ///< " + comment_text(label);
}

std::string enumerators(const spec::Domain& domain, std::string (*literal)(spec::Int)) {
  std::string code;
  for (const spec::NamedValue& value : domain.values) {
    code += fmt::format("  {} = {},{}\n", identifier(value.name), literal(value.code),
                        trailing_label(value.label));
  }
  return code;
}

/// The range that says all that a domain does, if one does.
std::optional<spec::Range> as_range(const spec::Domain& domain, const spec::Range& possible) {
  if (domain.values.empty()) return domain.range.value_or(possible);
  std::vector<spec::Int> codes = mapped(domain.values, &spec::NamedValue::code);
  std::sort(codes.begin(), codes.end());
  if (domain.range) {
    const bool inside =
        domain.range->contains(codes.front()) && domain.range->contains(codes.back());
    return inside ? domain.range : std::nullopt;
  }
  const auto gap = std::adjacent_find(codes.begin(), codes.end(),
                                      [](spec::Int a, spec::Int b) { return b - a > 1; });
  return gap == codes.end() ? std::optional(spec::Range{codes.front(), codes.back()})
                            : std::nullopt;
}

std::string within(std::string_view subject, const spec::Range& range) {
  // The halves of a u64 range lie at opposite ends of wire::Raw.
  if (range.min <= INT64_MAX && range.max > INT64_MAX) {
    return fmt::format("({} || {})", within(subject, {range.min, INT64_MAX}),
                       within(subject, {spec::Int{INT64_MAX} + 1, range.max}));
  }
  return fmt::format("wire::within({}, {}, {})", subject, raw_literal(range.min),
                     raw_literal(range.max));
}

std::string membership(std::string_view subject, const spec::Domain& domain) {
  std::vector<std::string> codes;
  for (const spec::NamedValue& value : domain.values) {
    if (!domain.range || !domain.range->contains(value.code))
      codes.push_back(raw_literal(value.code));
  }
  std::string listed = fmt::format("wire::one_of({}, {{{}}})", subject, join(codes, ", "));
  return domain.range ? fmt::format("({} || {})", within(subject, *domain.range), listed) : listed;
}

std::string field_base(const spec::Field& field) {
  if (field.bits.size() == 1) return fmt::format("wire::Flag<{}>", field.bits.front());
  const bool split = std::ranges::adjacent_find(field.bits, [](unsigned a, unsigned b) {
                       return b != a + 1;
                     }) != field.bits.end();
  if (!split) return fmt::format("wire::Field<{}, {}>", field.bits.front(), field.bits.back());
  std::vector<std::string> bits =
      mapped(field.bits, [&](const unsigned bit) { return std::to_string(bit); });
  return fmt::format("wire::SplitField<{}>", join(bits, ", "));
}

void add_conditions(const spec::Item& item, ItemUse& use) {
  if (item.type == spec::Type::float32 || !as_range(item.domain, item.type_range()))
    use.conditions.push_back(condition_for(item, "raw", true));
  if (item.reserved_bits() != 0) {
    use.conditions.push_back(fmt::format("wire::none_of(raw, 0x{:04X})", item.reserved_bits()));
  }
  for (const spec::Field& field : item.fields) {
    const std::string subject = member_identifier(field.name, use.name) + "::extract(raw)";
    const std::optional<spec::Range> range = as_range(field.domain, field.capacity());
    if (range == field.capacity()) continue;
    use.conditions.push_back(range ? within(subject, *range) : membership(subject, field.domain));
  }
}

std::string info_of(const spec::Item& item, const ItemUse& use) {
  std::vector<std::string> members{".name = " + string_literal(item.name)};
  if (item.type != spec::Type::u16) {
    members.push_back(fmt::format(".type = wire::Type::{}", to_word(item.type)));
  }
  if (!item.is_number()) members.push_back(fmt::format(".size = {}", item.size));
  if (item.type == spec::Type::bytes)
    members.push_back(fmt::format(".min_size = {}", item.min_size));
  if (item.is_number() && item.order == spec::Order::low_first &&
      item.size > (use.is_param ? 1U : 2U)) {
    members.push_back(
        fmt::format(".layout = wire::Layout::low_{}_first", use.is_param ? "byte" : "word"));
  }
  if (item.reversed) members.emplace_back(".reversed = true");
  const auto range = item.is_number() ? as_range(item.domain, item.type_range()) : std::nullopt;
  if (range && range != item.type_range() && item.type != spec::Type::float32) {
    members.push_back(
        fmt::format(".range = {{{}, {}}}", raw_literal(range->min), raw_literal(range->max)));
  }
  if (!use.conditions.empty()) members.emplace_back(".rule = allows");
  return braced(members);
}

/// Whether `name` now has this definition. It may have had another, where ids give the same name.
bool define(std::map<std::string, std::string>& definitions, const std::string& name,
            const std::string& code) {
  return definitions.try_emplace(name, code).first->second == code;
}

std::string in_namespace(std::string_view name,
                         const std::map<std::string, std::string>& definitions) {
  if (definitions.empty()) return "";
  std::string code;
  for (const auto& entry : definitions) code += entry.second + "\n";
  return fmt::format("namespace {0} {{\n\n{1}}}  // namespace {0}\n\n", name, code);
}

}  // namespace

std::string value_type_of(const spec::Item& item) {
  if (item.type == spec::Type::string) return fmt::format("wire::Text<{}>", item.size);
  if (item.type == spec::Type::bytes) return fmt::format("wire::Buffer<{}>", item.size);
  if (item.type == spec::Type::float32) return "float";
  return fmt::format("std::{}int{}_t", item.is_signed() ? "" : "u", 8 * std::bit_ceil(item.size));
}

std::string number_literal(const spec::Item& item, spec::Int raw) {
  if (item.type != spec::Type::float32) return integer_literal(raw);
  return fmt::format("wire::float_of({})", raw_literal(spec::flip_float(raw)));
}

std::string condition_for(const spec::Item& item, std::string_view subject, bool written) {
  if (item.type == spec::Type::float32) {
    const spec::Range range = item.bounds();
    return !written ? ""
                    : fmt::format("wire::float_within({}, {}, {})", subject,
                                  raw_literal(spec::flip_float(range.min)),
                                  raw_literal(spec::flip_float(range.max)));
  }
  const std::optional<spec::Range> range =
      as_range(written ? item.domain : spec::Domain{}, item.type_range());
  if (!range) return membership(subject, item.domain);
  return range == spec::range_of(std::bit_ceil(item.size), item.is_signed())
             ? ""
             : within(subject, *range);
}

std::string doc_comment(std::string_view label, const spec::Origin& origin,
                        const spec::Action& action) {
  std::vector<std::string> remarks;
  if (!origin.section.empty()) remarks.push_back("section " + origin.section);
  if (!action.classes.empty()) remarks.push_back("class " + join(to_words(action.classes), ", "));
  if (!action.answered) remarks.emplace_back("not answered");
  const std::string text =
      comment_text(std::string(label) + (remarks.empty() ? "" : " (" + join(remarks, "; ") + ")"));
  return text.empty() ? "" : "/// " + text + "\n";
}

std::string braced(const std::vector<std::string>& members) {
  return members.empty() ? "" : "{" + join(members, ", ") + "}";
}

/// Named values that are all there is make an enumeration; within a range they are constants.
std::string ItemWriter::values(const spec::Domain& domain, const std::string& type,
                               const std::string& owner,
                               const std::vector<spec::Field>& neighbours) {
  const auto clashes = [&](const spec::NamedValue& value) {
    return identifier(value.name) == owner || contains(neighbours, value.name, &spec::Field::name);
  };
  std::string code;
  if (!domain.closed()) {
    for (const spec::NamedValue& value : domain.values) {
      code += fmt::format("static constexpr {} {} = {};{}\n", type,
                          clashes(value) ? value.name + "_2" : identifier(value.name),
                          integer_literal(value.code), trailing_label(value.label));
    }
    return code;
  }
  const std::string shared = type_name(domain.enum_id);
  if (!domain.enum_id.empty() && define(enums_, shared,
                                        fmt::format("enum class {} : wire::Raw {{\n{}}};\n", shared,
                                                    enumerators(domain, raw_literal)))) {
    code = fmt::format("using Value = enums::{};\n", shared);
  } else {
    code = fmt::format("enum class Value : {} {{\n{}}};\n", type,
                       enumerators(domain, integer_literal));
  }
  return std::ranges::any_of(domain.values, clashes) ? code : code + "using enum Value;\n";
}

std::string ItemWriter::fields(const spec::Item& item, const std::string& owner) {
  std::string code;
  for (const spec::Field& field : item.fields) {
    const std::string name = member_identifier(field.name, owner);
    if (field.domain.values.empty()) {
      code +=
          fmt::format("using {} = {};{}\n", name, field_base(field), trailing_label(field.label));
      continue;
    }
    const std::string type = field.bits.size() > 32 ? "std::uint64_t" : "std::uint32_t";
    code +=
        fmt::format("struct {} : {} {{{}\n{}}};\n", name, field_base(field),
                    trailing_label(field.label), indented(values(field.domain, type, name, {})));
  }
  return code;
}

ItemCode ItemWriter::write(const spec::Item& item, ItemUse use) {
  ItemCode code{.value_type = value_type_of(item)};
  if (item.type == spec::Type::float32) {
    code.members = scales_.members(item);
    if (use.written) add_conditions(item, use);
  } else if (item.is_number()) {
    code.declares_value = item.domain.closed();
    code.members = values(item.domain, code.value_type, use.name, item.fields);
    const std::string own = fields(item, use.name);
    const std::string shared = type_name(item.fields_id);
    if (!item.fields_id.empty() && own == fields(item, shared) &&
        define(field_lists_, shared, fmt::format("struct {} {{\n{}}};\n", shared, indented(own)))) {
      code.bases = "fields::" + shared;
    } else {
      code.members += own;
    }
    code.members += scales_.members(item);
    if (use.written) add_conditions(item, use);
  }
  if (!use.conditions.empty()) {
    code.members +=
        fmt::format("static constexpr bool allows(wire::Raw raw) {{\n  return {};\n}}\n",
                    join(use.conditions, " &&\n         "));
  }
  code.info = info_of(item, use);
  return code;
}

std::string ItemWriter::shared() const {
  const std::string given = scales_.given();
  return (given.empty() ? "" : render("given.in", {{"members", given}}) + "\n") +
         in_namespace("enums", enums_) + in_namespace("fields", field_lists_);
}

}  // namespace drivecheck::generator
