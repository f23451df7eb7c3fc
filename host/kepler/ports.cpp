#include "host/kepler/ports.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace s360::host::kepler {
namespace {

constexpr double half_turn = std::numbers::pi;

// Halley's iteration, for M from 0 to pi. It triples the good digits, so a small step is the last one needed.
double solve_half_turn(double mean, double e) {
  double anomaly = std::min(mean + (0.85 * e), mean / (1 - e));
  for (int tries = 0; tries < 20; ++tries) {
    const double bend = e * std::sin(anomaly);
    const double slope = 1 - (e * std::cos(anomaly));
    const double residual = mean - anomaly + bend;
    const double step = residual / (slope + (residual * bend / (2 * slope)));
    anomaly += step;
    if (std::abs(step) <= 1e-7 * anomaly) break;
  }
  return anomaly;
}

}  // namespace

Solution<double> kepler(double mean, double eccentricity) {
  if (std::isnan(eccentricity) || eccentricity < 0 || eccentricity > 0.99) return {bad_eccentricity};
  if (std::isnan(mean) || std::abs(mean) >= 0x1p52) return {mean_anomaly_too_large};
  // The sine and cosine reduce by the true 2 pi; std::remainder would use the rounded one.
  const double reduced = std::abs(mean) <= half_turn ? mean : std::atan2(std::sin(mean), std::cos(mean));
  const double anomaly = std::copysign(solve_half_turn(std::abs(reduced), eccentricity), reduced);
  return {0, reduced < 0 ? anomaly + (2 * half_turn) : std::abs(anomaly), std::sin(anomaly),
          std::cos(anomaly)};
}

}  // namespace s360::host::kepler
