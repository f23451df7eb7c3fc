// Runs a formula in any arithmetic that has `Value`, `number`, `pi`, `integer` and `apply`.
#pragma once

#include <cstdint>
#include <vector>

#include "host/explain/formula.hpp"

namespace s360::host {

// Returns the last value of each step. After each pass of an outermost loop it calls
// `passed(the loop's first step, its count, the value of its last statement)`.
template <class Arithmetic, class Passed>
auto evaluate(const Formula& formula, Arithmetic& arithmetic, Passed passed) {
  using Kind = FormulaStep::Kind;
  std::vector<typename Arithmetic::Value> values(formula.steps.size());
  std::vector<typename Arithmetic::Value> variables(formula.variables);
  std::vector<std::int32_t> counts;
  for (std::size_t n = 0, reached = 0; n < formula.steps.size(); ++n) {
    const FormulaStep& step = formula.steps[n];
    const bool first_time = n == reached;
    if (first_time) ++reached;
    switch (step.kind) {
      case Kind::number:
      case Kind::pi:
        if (first_time) values[n] = step.kind == Kind::pi ? arithmetic.pi() : arithmetic.number(step.text);
        break;
      case Kind::load: values[n] = variables[step.variable]; break;
      case Kind::store: variables[step.variable] = values[step.first]; break;
      case Kind::apply: values[n] = arithmetic.apply(step.op, values[step.first], values[step.second]); break;
      case Kind::loop: variables[step.variable] = arithmetic.integer(counts.emplace_back(step.from)); break;
      case Kind::end_of_loop: {
        const FormulaStep& loop = formula.steps[step.first];
        if (counts.size() == 1) passed(step.first, counts.back(), values[step.second]);
        if (counts.back() == loop.to) {
          counts.pop_back();
          break;
        }
        variables[loop.variable] = arithmetic.integer(counts.back() += loop.from < loop.to ? 1 : -1);
        n = step.first;
      }
    }
  }
  return values;
}

}  // namespace s360::host
