#include "asm/operands/unit.hpp"

#include "asm/object/module.hpp"
#include "asm/syntax/scanner.hpp"
#include "asm/text/spelling.hpp"
#include "asm/text/text.hpp"

namespace s360::assembler {
namespace {

// Looking for the nearest name compares with every symbol, which must not make many errors slow.
constexpr std::size_t most_names_compared = 2'000'000;

bool is_register_name(std::string_view name) {
  return name.starts_with('R') && self_defining_value(name.substr(1)).value_or(16) < 16;
}

}  // namespace

int Attributes::integer() const {
  const int bytes = static_cast<int>(length);
  if (is_one_of(constant_type, "FH")) return (8 * bytes) - scale - 1;
  if (is_one_of(constant_type, "EDL")) return (2 * (bytes - 1)) - scale - (bytes > 8 ? 2 : 0);
  if (constant_type == 'P') return (2 * bytes) - scale - 1;
  return constant_type == 'Z' ? bytes - scale : 0;
}

int Unit::section_named(const std::string& name, UnitSection::Kind kind, const Item& item) {
  // A weak external stays weak when a V-type constant names it.
  const auto key = kind == UnitSection::Kind::weak_external ? UnitSection::Kind::external : kind;
  const auto [entry, is_new] = section_numbers_.try_emplace({key, name}, static_cast<int>(sections.size()));
  if (is_new) sections.push_back({name, kind, item.outermost().line});
  return entry->second;
}

const Definition* Unit::find(const std::string& name) const {
  const auto found = symbols.find(name);
  return found == symbols.end() ? nullptr : &found->second;
}

void Unit::mark_faulty(const Item& item) {
  symbols.try_emplace(upper(item.statement->label), Definition{.item = &item, .faulty = true});
}

std::int32_t Unit::address(const Value& value) const {
  auto sum = static_cast<std::uint32_t>(value.number);
  for (const auto& term : value.terms)
    sum += static_cast<std::uint32_t>(term.count) * section(term.section).origin;
  return static_cast<std::int32_t>(sum);
}

std::string Unit::undefined_symbol_message(const std::string& name) {
  if (const std::string stem{macro_label_stem(name).substr(0, 5)}; stem == "ENDIF" || stem == "ENDDO")
    return "this block is never closed: its " + stem + " is missing";
  auto message = "undefined symbol " + name;
  if (is_register_name(name) && !symbols.contains("R15"))
    return message + "; the macro YREGS defines R0 to R15";
  names_compared_ += symbols.size();
  if (names_compared_ > most_names_compared) return message;
  std::vector<std::string> names;
  names.reserve(symbols.size());
  for (const auto& symbol : symbols) names.push_back(symbol.first);
  return message + did_you_mean(name, names);
}

}  // namespace s360::assembler
