// Compares what two programs printed: numbers within a tolerance, and the rest exactly.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "s360/check.hpp"

namespace s360::host {

struct LineDifference {
  std::uint64_t line = 0;  // from 1
  // Nothing where that side has no more lines.
  std::optional<std::string> original;
  std::optional<std::string> port;
  std::size_t port_byte = 0;  // where in the port's line it starts
  std::string reason;
};

struct PrintedComparison {
  std::uint64_t lines = 0;  // of the longer
  std::uint64_t agree = 0;
  std::uint64_t numbers = 0;
  // Among the numbers that agree.
  double worst_absolute = 0;
  double worst_relative = 0;
  std::optional<LineDifference> first_difference;
};

// The texts are UTF-8. Blanks and a carriage return at a line's end do not count. For a real number, an ulp
// is a unit in the last digit printed.
PrintedComparison compare_printed(std::string_view original, std::string_view port,
                                  const Tolerance& tolerance);

// What a printer makes of lines whose first character moves the paper.
std::string obey_carriage_control(std::string_view text);

}  // namespace s360::host
