// The expressions of ordinary statements.
#pragma once

#include <string>
#include <string_view>

#include "asm/operands/unit.hpp"
#include "asm/syntax/scanner.hpp"

namespace s360::assembler {

struct Expression {
  Value value;
  std::uint32_t length = 1;  // the length attribute of its leftmost term
  std::size_t at = 0;
  bool literal = false;        // its leftmost term is one
  int qualified_terms = 0;     // those added, less those subtracted
  std::string_view qualifier;  // the label of a USING, as in OLD.NAME
};

// Evaluates expressions as they stand in one statement.
class Evaluator {
 public:
  enum class Mode : std::uint8_t {
    defining,  // a symbol that this pass has not yet defined is missing
    sizing,    // it has its value from the last pass, if there was one
    final,     // a missing symbol is an error
  };

  Evaluator(Unit& unit, const Item& item, Mode mode)
      : unit_(&unit), item_(&item), mode_(mode), location_(item.offset) {}

  Expression expression(Scanner& in);
  // Reports a value outside the range as a fault in `what`.
  std::int32_t absolute(Scanner& in, std::string_view what, std::int32_t least, std::int32_t most);
  std::int32_t in_range(const Expression& expression, std::string_view what, std::int32_t least,
                        std::int32_t most) const;

  // Within a DC statement, * is the address of each constant in turn.
  void set_location(std::uint32_t offset) { location_ = offset; }
  // In the value of a literal, * has no length of its own.
  void enter_literal() { in_literal_ = true; }
  [[nodiscard]] std::uint32_t location() const { return location_; }
  // The first symbol that had no value. If there is one, results mean nothing.
  [[nodiscard]] const std::string& missing() const { return missing_; }
  [[nodiscard]] Unit& unit() const { return *unit_; }
  [[nodiscard]] const Item& item() const { return *item_; }

 private:
  Expression product(Scanner& in);
  Expression term(Scanner& in);
  Expression attribute(Scanner& in);
  Expression literal(Scanner& in);
  const Definition& symbol(Scanner& in);
  [[nodiscard]] std::uint32_t own_length() const;

  Unit* unit_;
  const Item* item_;
  Mode mode_;
  std::uint32_t location_;
  bool in_literal_ = false;
  std::string missing_;
};

// Whether an expression in the text refers to the location counter.
bool mentions_location(std::string_view text);

// Literals with equal keys share their storage.
std::string literal_key(std::string_view text, const Item& user);

// Throws Problem, naming `what`, unless the expression is a number in the range.
std::int32_t checked_number(const Expression& expression, std::string_view what, std::int32_t least,
                            std::int32_t most);

// Throws Problem if the result of arithmetic does not fit in a word.
std::int32_t checked_word(std::int64_t number, std::size_t at);

}  // namespace s360::assembler
