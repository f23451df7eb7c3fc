#include "asm/expansion/set_symbols.hpp"

#include <fmt/core.h>

#include "asm/operands/expression.hpp"

namespace s360::assembler {
namespace {

struct Destination {
  Variable* variable;
  std::int32_t subscript;
};

Destination destination(const std::string& label, Variable::Kind kind, Scope& scope, Conditional& conditional,
                        Budget& budget) try {
  Scanner in{label};
  const auto reference = conditional.reference(in);
  in.expect_end();
  const bool array = !reference.subscripts.empty();
  auto* variable = conditional.find_variable(reference.name);
  if (variable == nullptr) {
    conditional.note_later_language();
    budget.generate_text(sizeof(Variable) * static_cast<std::size_t>(label.starts_with("&(")));
    variable = &scope.declare_local(reference.name, kind, array);
  }
  if (variable->kind == Variable::Kind::parameter)
    throw Problem(fmt::format("&{} is a parameter or a system variable, and cannot be set", reference.name));
  if (variable->kind != kind)
    throw Problem(
        fmt::format("&{} is set with SET{}", reference.name, "ABC"[static_cast<int>(variable->kind)]));
  if (variable->array && (reference.subscripts.size() != 1 || reference.subscripts.front() < 1)) {
    throw Problem(fmt::format("&{} needs one subscript, from 1", reference.name));
  }
  return {variable, array ? reference.subscripts.front() : 0};
} catch (Problem& problem) {
  problem.at = at_label;
  throw;
}

SetValue evaluate(Variable::Kind kind, Scanner& in, Conditional& conditional) {
  if (kind == Variable::Kind::character) return {0, conditional.character(in)};
  return {kind == Variable::Kind::binary ? static_cast<std::int32_t>(conditional.logical(in))
                                         : conditional.arithmetic(in)};
}

}  // namespace

// declaration = variable ["(" dimension ")"]. An array grows as it is set, whatever its dimension.
void declare(Directive directive, Scanner& in, Scope& scope, Conditional& conditional, Budget& budget) {
  for (bool more = true; more; more = in.take(',')) {
    if (in.peek(1) == '(') budget.generate_text(sizeof(Variable));
    const auto name = in.peek() == '&' ? conditional.variable_name(in) : in.name();
    const bool array = in.peek() == '(';
    if (array) conditional.parenthesized(in, false);
    scope.declare(directive, name, array);
  }
  in.expect_end();
}

// Further operands set the following elements of an array, and an omitted one leaves its element alone.
void assign(Directive directive, const SourceStatement& statement, Scope& scope, Conditional& conditional,
            Budget& budget) {
  const auto kind = kind_of(directive);
  auto [variable, subscript] = destination(statement.label, kind, scope, conditional, budget);
  Scanner in{statement.operands};
  if (!variable->array) variable->value = evaluate(kind, in, conditional);
  for (bool more = variable->array; more; more = in.take(',')) {
    if (in.peek() != ',') {
      auto value = evaluate(kind, in, conditional);
      if (variable->elements.insert_or_assign(subscript, std::move(value)).second)
        budget.generate_text(2 * sizeof(SetValue));
    }
    if (in.peek() == ',') subscript = checked_word(std::int64_t{subscript} + 1, in.position());
  }
  in.expect_end();
}

void assign_text(const SourceStatement& statement, std::string text, Scope& scope, Conditional& conditional,
                 Budget& budget) {
  auto [variable, subscript] =
      destination(statement.label, Variable::Kind::character, scope, conditional, budget);
  budget.generate_text(2 * sizeof(SetValue) + text.size());
  (variable->array ? variable->elements[subscript] : variable->value).text = std::move(text);
}

}  // namespace s360::assembler
