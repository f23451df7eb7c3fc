// Two native ports of KEPLER.
#pragma once

#include <array>
#include <cstdint>
#include <optional>

#include "s360/hfp/types.hpp"

namespace s360::host::kepler {

inline constexpr std::int32_t bad_eccentricity = 1;
inline constexpr std::int32_t mean_anomaly_too_large = 2;

// IERR and OUT. After an error the three numbers are zero.
template <class Float> struct Solution {
  std::int32_t error = 0;
  Float anomaly{};
  Float sine{};
  Float cosine{};
};

// In plain double, with the built-in KEPLER's error codes.
Solution<double> kepler(double mean, double eccentricity);

// The arithmetic of 1972, bit for bit. There is no value where the decks have none to trust: they loop for
// ever, index beyond their tables or are interrupted, as they may for |M| beyond 1E16.
std::optional<Solution<hfp::Long>> kepler_1972(hfp::Long mean, hfp::Long eccentricity);

// A solution in KEPLER's own calling sequence, as `check` takes a port. OUT is left alone after an error.
template <class Float>
void hand_over(const Solution<Float>& solution, std::int32_t* error, std::array<Float, 3>* out) {
  *error = solution.error;
  if (solution.error == 0) *out = {solution.anomaly, solution.sine, solution.cosine};
}
inline void kepler_by_reference(const double* mean, const double* e, std::int32_t* error,
                                std::array<double, 3>* out) {
  hand_over(kepler(*mean, *e), error, out);
}
inline void kepler_1972_by_reference(const hfp::Long* mean, const hfp::Long* e, std::int32_t* error,
                                     std::array<hfp::Long, 3>* out) {
  if (const auto solution = kepler_1972(*mean, *e)) hand_over(*solution, error, out);
}

}  // namespace s360::host::kepler
