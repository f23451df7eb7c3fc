#include "host/convert/fields.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <system_error>
#include <tuple>
#include <utility>

#include "asm/object/module.hpp"
#include "asm/syntax/scanner.hpp"
#include "asm/text/text.hpp"

namespace s360::host::convert {
namespace {

constexpr std::size_t longest_layout = 16 << 20;
constexpr std::string_view figures = "0123456789";

// Takes a closing Sn off the operand. DS has none for decimals, but takes their scale from a value such as
// '9.99'.
int take_decimals(std::string& operand) {
  if (const auto point = operand.find('.', operand.find('\'')); point != std::string::npos)
    return static_cast<int>(std::min(operand.find_first_not_of(figures, point + 1), operand.size()) - point -
                            1);
  const auto letter = operand.find_last_not_of(figures);
  if (operand[letter] != 'S' || letter + 1 == operand.size() || operand.size() - letter > 3) return 0;
  const int decimals = std::stoi(operand.substr(letter + 1));
  operand.resize(letter);
  return decimals;
}

Field parse_operand(std::string operand) {
  const auto letter = operand.find_first_not_of(figures);
  if (letter == std::string::npos || operand[letter] < 'A' || operand[letter] > 'Z')
    throw Error("it needs a type, such as F, E, D, CL8 or PL4");
  const char type = operand[letter];
  const int decimals = type == 'P' || type == 'Z' ? take_decimals(operand) : 0;
  const std::string modifiers = operand.substr(0, operand.find_first_of("'(")).substr(letter + 1);
  if (modifiers.starts_with("L.")) throw Error("a field is whole bytes");
  // DS allows only L to have more than 8 bytes.
  const bool floating = type == 'E' || type == 'D';
  if (floating && modifiers.starts_with('L')) operand[letter] = 'L';
  const auto constant = assembler::assemble_constant(operand);
  if (modifiers.find('S') != std::string::npos && !floating)
    throw Error("only a packed or zoned number may have a scale");
  return {{},
          floating ? type : constant.type,
          constant.element_length,
          constant.bytes.size() / constant.element_length,
          0,
          decimals};
}

// Where fields overlap, as after ORG, the one that was declared first stands.
Fields dummy_section_fields(const assembler::Module& module, int dummy) {
  std::vector<const assembler::DummyField*> declared;
  for (const auto& field : module.dummy_fields) {
    if (field.dummy == dummy && field.symbol.count != 0 &&
        std::string_view{"CXBPZFHEDLAYSVQ"}.find(field.symbol.type) != std::string_view::npos)
      declared.push_back(&field);
  }
  std::ranges::sort(declared, {}, [](const auto* field) {
    return std::tie(field->line, field->symbol.value, field->symbol.name);
  });
  Fields fields{.size = module.dummy_sections.at(dummy).size, .named = true};
  std::vector<bool> taken(fields.size);
  for (const auto* each : declared) {
    const auto& symbol = each->symbol;
    const std::size_t end = symbol.value + (std::size_t{symbol.length} * symbol.count);
    if (end > fields.size) continue;
    const auto first = taken.begin() + symbol.value;
    const auto last = taken.begin() + static_cast<std::ptrdiff_t>(end);
    if (std::find(first, last, true) != last) continue;
    std::fill(first, last, true);
    Field field{symbol.name, symbol.type, symbol.length, symbol.count, symbol.value};
    if (field.kind() == Kind::decimal) field.decimals = each->scale;
    if (field.kind() == Kind::integer && each->scale != 0)
      throw Error(fmt::format("{}: only a packed or zoned number may have a scale", field.name));
    fields.all.push_back(field);
  }
  std::ranges::sort(fields.all, {}, &Field::offset);
  return checked(fields);
}

Fields source_fields(const std::string& file, const std::string& wanted, const AssemblyOptions& options) {
  const Assembly assembly = assemble_file(file, options);
  std::vector<std::pair<const assembler::Module*, int>> found;
  std::string names;
  for (const auto& module : assembly.output().modules) {
    for (const auto& [dummy, section] : module.dummy_sections) {
      names += (names.empty() ? "" : ", ") + section.name;
      if (wanted.empty() || section.name == upper(wanted)) found.emplace_back(&module, dummy);
    }
  }
  if (names.empty()) throw Error(file + " has no DSECT");
  if (found.empty()) throw Error(fmt::format("{} has no DSECT named {}; it has {}", file, wanted, names));
  if (found.size() > 1 && wanted.empty())
    throw Error(fmt::format("{0} has the DSECTs {1}; choose one with --layout {0}:NAME", file, names));
  return dummy_section_fields(*found.front().first, found.front().second);
}

}  // namespace

Kind Field::kind() const {
  switch (type) {
    case 'E':
    case 'D':
    case 'L': return Kind::floating;
    case 'F':
    case 'H': return Kind::integer;
    case 'A':
    case 'Y': return Kind::address;
    case 'P':
    case 'Z': return Kind::decimal;
    case 'C': return Kind::text;
    default: return Kind::bytes;
  }
}

std::string Field::heading(std::size_t index) const {
  return count == 1 ? name : fmt::format("{}({})", name, index + 1);
}

bool is_field_name(std::string_view name) {
  return !name.empty() &&
         std::ranges::all_of(name, [](char c) { return assembler::is_alphanumeric(c) || c == '_'; });
}

Fields checked(Fields fields) {
  if (fields.all.empty()) throw Error("the layout has no fields");
  if (fields.size > longest_layout) throw Error("the layout is longer than the limit of 16 MiB");
  std::vector<std::string> names;
  for (const auto& field : fields.all) {
    if (field.kind() == Kind::floating && field.length < 2)
      throw Error(fmt::format("{} has 1 byte, and a float has 2 to 16", field.name));
    names.push_back(field.name);
  }
  std::ranges::sort(names);
  if (const auto twice = std::ranges::adjacent_find(names); twice != names.end())
    throw Error(fmt::format("the layout has two fields named {}", *twice));
  return fields;
}

Fields parse_fields(std::string_view list) {
  Fields fields;
  for (const auto item : assembler::split_operands(list)) {
    const auto equals = item.find_first_of("='");
    const bool named = equals != std::string_view::npos && item[equals] == '=';
    const std::string name{named ? trim(item.substr(0, equals)) : ""};
    Field field;
    try {
      if (named && !is_field_name(name)) throw Error("a name is letters, digits and underscores");
      field = parse_operand(upper(trim(item.substr(named ? equals + 1 : 0))));
    } catch (const Error& error) {
      throw Error(fmt::format("in the layout, \"{}\": {}", item, error.what()));
    }
    field.name = named ? name : fmt::format("field{}", fields.all.size() + 1);
    field.offset = fields.size;
    fields.size += field.count * field.length;
    if (name == "_" || field.count == 0) continue;
    fields.named |= named;
    fields.all.push_back(field);
  }
  return checked(fields);
}

Fields read_fields(const std::string& text, const AssemblyOptions& options) try {
  return parse_fields(text);
} catch (const Error&) {
  std::error_code ignored;
  if (std::filesystem::exists(text, ignored)) return source_fields(text, "", options);
  const auto colon = text.rfind(':');
  const std::string file = text.substr(0, colon);
  const std::string extension = std::filesystem::path{file}.extension().string();
  const bool like_a_path = extension.size() > 1 && assembler::is_letter(extension[1]);
  if (!like_a_path && !std::filesystem::exists(file, ignored)) throw;
  return source_fields(file, colon == std::string::npos ? "" : text.substr(colon + 1), options);
}

}  // namespace s360::host::convert
