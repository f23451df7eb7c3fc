#include "host/kepler/trials.hpp"

#include <algorithm>
#include <chrono>
#include <cmath>

#include "host/check/port/native.hpp"
#include "host/kepler/grids.hpp"
#include "s360/hfp/operators.hpp"

namespace s360::host::kepler {
namespace {

using hfp::Long;
using hfp::to_double;

// The drivers' first argument.
enum class Solver : std::uint8_t { kepler = 1, keplr1_with_sine, keplr1 };

void require_return(const CallResult& result) {
  if (!result) throw TrialFailure(result.report);
}

double as_double(double x) { return x; }
double as_double(Long x) { return to_double(x); }

// A long double holds all 56 bits.
long double widen(double x) { return x; }
long double widen(Long x) { return exact_value(x); }

// The worst errors over many solutions.
struct Accuracy {
  Residual residual;
  std::array<double, 3> true_error{};

  template <class Float> void add(Float mean, Float e, const Solution<Float>& solution) {
    const double size = std::abs(as_double(solution.anomaly - mean - (e * solution.sine)));
    if (size > residual.value) residual = {size, as_double(mean), as_double(e)};

    // From so near the root, one Newton step in long double finds it to about 1e-18.
    const long double anomaly = widen(solution.anomaly);
    const long double sine = std::sin(anomaly);
    const long double cosine = std::cos(anomaly);
    const long double step = std::fma(widen(e), sine, widen(mean) - anomaly) / (1 - (widen(e) * cosine));
    const std::array errors{step, sine - widen(solution.sine) + (step * cosine),
                            cosine - widen(solution.cosine) - (step * sine)};
    for (std::size_t n = 0; n < errors.size(); ++n) {
      true_error[n] = std::max(true_error[n], static_cast<double>(std::abs(errors[n])));
    }
  }
};

double test_1(Machine& machine, Solver solver, std::int32_t repeats) {
  std::int32_t microseconds = 0;
  require_return(machine.call("KTEST1", static_cast<std::int32_t>(solver), repeats, microseconds));
  return microseconds / (static_cast<double>(timing_points) * repeats);
}

Residual test_2(Machine& machine, Solver solver) {
  std::array<double, 3> worst{};
  require_return(machine.call("KTEST2", static_cast<std::int32_t>(solver), worst));
  return {worst[0], worst[1], worst[2]};
}

double mean_instructions(Machine& machine, const std::string& entry) {
  std::uint64_t steps = 0;
  for (const auto& [mean, e] : timing_grid()) {
    const auto result = machine.call(entry, mean, e, std::int32_t{}, std::array<Long, 3>{});
    require_return(result);
    steps += result.steps;
  }
  return static_cast<double>(steps) / timing_points;
}

bool runs_read_only(const Program& program) {
  Machine machine{program, {.max_steps = step_limit, .read_only = true}};
  const auto grid = timing_grid();
  return std::all_of(grid.begin(), grid.end(), [&](const GridPoint& point) {
    return call_kepler(machine, point.mean, point.eccentricity).result.returned;
  });
}

template <class Convert, class Port>
Figures try_port(Figures figures, std::int32_t repeats, Convert convert, Port port) {
  Accuracy accuracy;
  for (const auto& [mean, e] : accuracy_grid()) {
    accuracy.add(convert(mean), convert(e), port(convert(mean), convert(e)));
  }
  figures.residual = accuracy.residual;
  figures.true_error = accuracy.true_error;

  const auto grid = timing_grid();
  const auto start = std::chrono::steady_clock::now();
  for (const auto& [mean, e] : grid) {
    for (std::int32_t n = 0; n < repeats; ++n) {
      [[maybe_unused]] const volatile double kept = as_double(port(convert(mean), convert(e)).anomaly);
    }
  }
  const std::chrono::duration<double, std::micro> taken = std::chrono::steady_clock::now() - start;
  figures.microseconds = taken.count() / (static_cast<double>(timing_points) * repeats);
  return figures;
}

}  // namespace

Figures printed_in_1972() {
  return {.key = "printed",
          .title = "Printed 1972",
          .bytes = {{440, 2360}},
          .residual = {0.444e-15, 5.20, 0.951},
          .microseconds = 74,
          .reentrant = true,
          .keplr1 = StandishFigures{.bytes = 820,
                                    .residual = {0.500e-15, 2.64, 0.941},
                                    .microseconds = 266,
                                    .microseconds_with_sine = 314}};
}

Figures try_modules(const Modules& modules, std::int32_t repeats) {
  // Single calls come first: their step limit soon ends a deck that loops.
  Machine single{modules.program(), {.max_steps = step_limit}};
  Accuracy accuracy;
  for (const auto& [mean, e] : accuracy_grid()) {
    const auto call = call_kepler(single, mean, e);
    require_return(call.result);
    accuracy.add(mean, e, call.solution);
  }

  const std::uint64_t calls = std::max(accuracy_points, timing_points * repeats);
  Machine driver{modules.program(), {.max_steps = calls * 10'000}};
  return {
      .key = modules.decks() ? "listing" : "built_in",
      .title = modules.decks() ? "1972 decks" : "Built-in",
      .bytes = {{modules.size_of("KEPLER"), modules.size_of("SINCOS")}},
      .residual = test_2(driver, Solver::kepler),
      .true_error = accuracy.true_error,
      .instructions = mean_instructions(single, "KEPLER"),
      .microseconds = test_1(driver, Solver::kepler, repeats),
      .reentrant = runs_read_only(modules.program()),
      .port_differences = modules.port_differences(),
      .keplr1 = StandishFigures{.bytes = modules.size_of("KEPLR1"),
                                .residual = test_2(driver, Solver::keplr1_with_sine),
                                .instructions = mean_instructions(single, "KEPLR1"),
                                .microseconds = test_1(driver, Solver::keplr1, repeats),
                                .microseconds_with_sine = test_1(driver, Solver::keplr1_with_sine, repeats)}};
}

Figures try_1972_port(std::int32_t repeats) {
  return try_port(
      {.key = "bit_exact_port", .title = "Bit-exact port"}, repeats, [](Long x) { return x; },
      [](Long mean, Long e) { return kepler_1972(mean, e).value_or(Solution<Long>{}); });
}

Figures try_double_port(std::int32_t repeats) {
  return try_port({.key = "double_port", .title = "Double port"}, repeats, to_double<Long>, kepler);
}

}  // namespace s360::host::kepler
