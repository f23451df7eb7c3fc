// A formula as a list of steps, each of which uses the values of earlier ones.
//
//   s = 0; for k = 1..1000 { s = s + 1/k }; s - log(1000)
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace s360::host {

enum class Operator : std::uint8_t {
  add,
  subtract,
  multiply,
  divide,
  power,
  atan2,
  // These have one operand.
  negate,
  abs,
  sqrt,
  sin,
  cos,
  tan,
  cot,
  asin,
  acos,
  atan,
  exp,
  log,
  log10
};

constexpr bool is_binary(Operator op) { return op <= Operator::atan2; }

struct Function {
  std::string_view name;
  Operator op;
  std::string_view short_entry;  // in the library
  std::string_view long_entry;
};
std::span<const Function> functions();

struct FormulaStep {
  enum class Kind : std::uint8_t { number, pi, load, store, apply, loop, end_of_loop };

  Kind kind = Kind::number;
  std::string text;  // as written
  Operator op = Operator::add;
  // Steps: the operands; for a store, its value; for either end of a loop, the other end and the last value.
  std::size_t first = 0;
  std::size_t second = 0;
  std::size_t variable = 0;
  std::int32_t from = 0;  // a loop's counts, upwards or downwards
  std::int32_t to = 0;
};

struct Formula {
  std::vector<FormulaStep> steps;
  std::size_t variables = 0;
  std::size_t result = 0;  // the step that gives the last statement's value
  std::string hint;        // for a decimal that may be meant as bits
};

// Throws Error, also for a formula that would take too long.
Formula parse_formula(std::string_view text);

}  // namespace s360::host
