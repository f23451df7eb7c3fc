// A floating-point instruction worked like a sum on paper, and its result set beside the exact answer.
#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "host/explain/float_operation.hpp"
#include "host/explain/ieee_value.hpp"
#include "host/explain/working.hpp"

namespace s360::host {

struct Explanation {
  FloatOperation operation;
  Observation outcome;
  std::vector<WorkedStep> steps;
  std::string_view condition;  // what the condition code means; empty if it is unchanged
  std::string_view exception;  // its name; empty if there is none

  std::optional<Exact> exact;      // of a comparison, the difference; none for a division by zero
  std::optional<Deviation> error;  // if there is a result
  IeeeValue ieee;                  // from the IEEE numbers nearest to the same operands
};

Explanation explain(const FloatOperation& operation);

}  // namespace s360::host
