#include "asm/expansion/dialect.hpp"

#include <algorithm>

#include "asm/layout/symbol_definer.hpp"
#include "asm/operands/constants.hpp"
#include "asm/text/text.hpp"

namespace s360::assembler {

std::string leading_symbol(std::string_view operand) {
  const auto name = operand.substr(0, operand.find_first_of("+-*/("));
  return is_name(name) ? upper(name) : "";
}

std::optional<Attributes> early_attributes(std::string_view operand, Body& open_code, Unit& unit) {
  using enum Directive;
  if (operand.empty()) return Attributes{.type = 'O'};
  if (self_defining_value(operand)) return Attributes{.type = 'N'};
  const auto name = leading_symbol(operand);
  const auto item = open_code.preview(name);
  if (!item) return std::nullopt;
  const auto& statement = *item->statement;
  unit.budget->step(statement.operands.size());
  const auto directive = item->operation.directive;
  auto attributes = label_attributes(unit, *item);
  if (directive == ltorg || directive == org) attributes.length = 0;
  if ((directive == dc || directive == ds) && attributes.type == 'U') {
    if (const auto outline = skim_constant(Scanner{statement.operands}))
      attributes.type = outline->attributes().type;
  }
  if (attributes.type != 'J' && open_code.repetition(name)) attributes.type = 'U';
  return attributes;
}

bool uses_later_language(const Unit& unit, const std::vector<SourceFile>& files) {
  const auto is_later = [&](const Item& item) {
    const auto& statement = *item.statement;
    const auto& label = statement.label;
    if (item.operation.directive == Directive::none || files[statement.file].name.starts_with("<built-in>"))
      return false;
    return item.operation.yields || (item.operation.directive == Directive::using_ && is_name(label)) ||
           (is_name(label) && (label.size() > 8 || is_one_of('_', label) || label != upper(label)));
  };
  return unit.dialect.later || std::any_of(unit.items.begin(), unit.items.end(), is_later);
}

}  // namespace s360::assembler
