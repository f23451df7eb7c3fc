// Puts into words and columns what the arithmetic showed to its observer.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "host/explain/float_operation.hpp"

namespace s360::host {

// One line of the working. All lines have their point in the same column.
struct WorkedRow {
  std::string_view label;
  bool negative = false;
  int characteristic = 0;  // it may be outside 0..127 until the range is checked
  std::string carry;       // the digit left of the point, unless that is 0
  std::string fraction;
  std::string guard;   // digits that take part but are not stored
  std::string lost;    // digits that have just gone; "..." stands for some left out
  bool total = false;  // it goes under a rule
};

struct WorkedStep {
  std::string_view name;
  std::string text;
  std::vector<WorkedRow> rows;
};

// `exact` supplies the digits of a product or a quotient that the machine never forms.
std::vector<WorkedStep> work_out(const FloatOperation& operation, const Observation& seen,
                                 const Exact& exact);

}  // namespace s360::host
