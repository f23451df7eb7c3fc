// The measurements of `s360 kepler report`: the two tests of NASA TN D-6712, and true errors.
#pragma once

#include <array>
#include <optional>
#include <stdexcept>

#include "host/kepler/modules.hpp"

namespace s360::host::kepler {

inline constexpr std::uint64_t timing_points = 4'000;

// Test 2's largest |E - M - e sin E|, and where it is.
struct Residual {
  double value = 0;
  double mean = 0;
  double eccentricity = 0;
};

struct StandishFigures {
  std::uint32_t bytes = 0;
  Residual residual;
  std::optional<double> instructions;
  double microseconds = 0;
  double microseconds_with_sine = 0;
};

// One column of the report. What does not apply to it is empty.
struct Figures {
  std::string key;  // in JSON
  std::string title;
  std::optional<std::array<std::uint32_t, 2>> bytes;  // of KEPLER and DPSC
  Residual residual;
  std::optional<std::array<double, 3>> true_error;  // in E, sin E and cos E
  std::optional<double> instructions;
  double microseconds = 0;
  std::optional<bool> reentrant;
  std::optional<std::uint64_t> port_differences;
  std::optional<StandishFigures> keplr1;
};

// A call that did not return. The message is the report of its abnormal end.
class TrialFailure : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

Figures printed_in_1972();
// `repeats` is the number of calls at each point of Test 1.
Figures try_modules(const Modules& modules, std::int32_t repeats);
Figures try_1972_port(std::int32_t repeats);
Figures try_double_port(std::int32_t repeats);

}  // namespace s360::host::kepler
