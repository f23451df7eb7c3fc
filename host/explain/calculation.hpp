// What a formula comes to in each format, step by step, set beside its true value. `calculate` makes one.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace s360::host {

inline constexpr auto format_names =
    std::to_array<std::string_view>({"short", "long", "binary32", "binary64"});
template <class T> using ByFormat = std::array<T, format_names.size()>;

// One step's value in one format.
struct Reading {
  std::string bits;  // empty if it has no value
  std::string shortest;
  // These three are there if the true value is known.
  std::optional<double> error;
  std::optional<double> relative_error;
  std::optional<double> digits;  // decimal digits that are right, up to what the format holds
  double lost = 0;               // fewer than in the worse operand
  std::string note;              // what this step did to its operands, such as "truncated"
  // In hex float, the one instruction that does it, as `explain` takes it.
  std::vector<std::string> instruction;
};

struct CalculatedStep {
  std::string text;
  std::string exact;  // empty if it is not known
  ByFormat<Reading> readings;
};

// The last statement of an outermost loop, as the loop goes on.
struct Drift {
  struct Sample {
    std::int32_t count = 0;
    std::string exact;
    ByFormat<Reading> readings;
  };

  std::string counter;  // empty for `repeat`
  std::string text;
  std::vector<Sample> samples;  // evenly spaced, with the first and the last
};

struct Calculation {
  std::vector<CalculatedStep> steps;  // in a loop, as on its last pass. The last is the result
  std::vector<Drift> drifts;
  ByFormat<std::optional<std::size_t>> worst;  // the step that lost most, if any lost a digit
  std::string hint;
};

}  // namespace s360::host
