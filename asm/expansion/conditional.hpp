// Substitution, and the expressions of conditional assembly.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "asm/expansion/definitions.hpp"
#include "asm/expansion/variables.hpp"
#include "asm/operands/unit.hpp"
#include "asm/syntax/scanner.hpp"

namespace s360::assembler {

class Conditional {
 public:
  // A variable symbol as written.
  struct Reference {
    std::string name;
    std::vector<std::int32_t> subscripts;
    std::size_t at = 0;
  };

  // Attributes of symbols that are not yet defined are looked for in `open_code`.
  Conditional(Scope& scope, Unit& unit, Body& open_code, Body& body, const SourceStatement& statement)
      : scope_(&scope), unit_(&unit), open_code_(&open_code), body_(&body), statement_(&statement) {}

  // Replaces the variable symbols from the scanner's position to the end of its text.
  std::string substitute(Scanner in);

  std::int32_t arithmetic(Scanner& in);
  bool logical(Scanner& in);
  std::string character(Scanner& in);
  // "(" expression ")", which the name of a sequence symbol may follow directly.
  std::int32_t parenthesized(Scanner& in, bool is_logical);

  Variable* find_variable(const std::string& name);
  std::string variable_name(Scanner& in);
  Reference reference(Scanner& in, bool in_text = false);

  // An operand of an inner call, whose model has become `value`. Nothing if it is as if it were written out.
  std::optional<Shape> shape_of_operand(std::string_view model, const std::string& value);
  // The statement has something that Assembler XF lacks.
  void note_later_language() const {
    unit_->dialect.later = unit_->dialect.later || !scope_->call().built_in;
  }

 private:
  // A parameter or SETC symbol is text, but serves as a number if it is a self-defining term.
  struct Term {
    enum class Kind : std::uint8_t { number, variable_text, string };

    Kind kind = Kind::number;
    std::int32_t number = 0;
    std::string text;
    std::size_t at = 0;
  };

  Term expression(Scanner& in);
  Term difference(Scanner& in);
  Term disjunction(Scanner& in);
  Term conjunction(Scanner& in);
  Term negation(Scanner& in);
  Term relation(Scanner& in);
  Term sum(Scanner& in);
  Term product(Scanner& in);
  Term concatenation(Scanner& in);
  Term primary(Scanner& in);
  Term inside_parentheses(Scanner& in);
  Term string(Scanner& in);
  Term named(Scanner& in);
  Term attribute(Scanner& in);

  Term value_of(const Reference& reference);
  [[nodiscard]] bool reads_as_xf() const { return !unit_->dialect.later && !scope_->call().built_in; }
  void note_doubt() const;
  [[nodiscard]] const Shape* stated_shape(const Reference& reference) const;
  Shape shape_of(const Reference& reference);
  Shape::Element element_of_operand(std::string_view model, const std::string& value);
  Term symbol_attribute(char letter, Scanner& in, std::size_t at);
  std::int32_t count_of(const Reference& reference);
  Variable& variable(const Reference& reference);
  void append_variable(Scanner& in, std::string& text);

  std::int32_t number_of(const Term& term);
  static std::string text_of(const Term& term);
  Attributes attributes_of(std::string_view operand);
  std::uint32_t length_of(std::string_view operand, std::size_t at);
  std::optional<Item> look_ahead(const std::string& name);
  std::optional<std::int32_t> absolute_symbol(const std::string& name);

  Scope* scope_;
  Unit* unit_;
  Body* open_code_;
  Body* body_;
  const SourceStatement* statement_;
  bool logical_ = false;  // whether AND, OR, XOR and NOT work on truth values or on bits
};

}  // namespace s360::assembler
