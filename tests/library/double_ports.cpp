// A plain port of each routine of the library, as `s360 check` takes them: by reference, with C linkage.
#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <numbers>

#include "host/kepler/ports.hpp"

namespace {

using Vector = std::array<double, 3>;
using Six = std::array<double, 6>;

constexpr double turn = 2 * std::numbers::pi;

double dot(const Vector& a, const Vector& b) { return (a[0] * b[0]) + (a[1] * b[1]) + (a[2] * b[2]); }
double length(const Vector& a) { return std::sqrt(dot(a, a)); }
Vector cross(const Vector& a, const Vector& b) {
  return {(a[1] * b[2]) - (a[2] * b[1]), (a[2] * b[0]) - (a[0] * b[2]), (a[0] * b[1]) - (a[1] * b[0])};
}
Vector mix(double x, const Vector& a, double y, const Vector& b) {
  return {(x * a[0]) + (y * b[0]), (x * a[1]) + (y * b[1]), (x * a[2]) + (y * b[2])};
}
// In double, glibc's sine and tangent lose up to four digits near the zeros of a huge argument.
long double wide(double x) { return x; }
double positive(double angle) { return angle < 0 ? angle + turn : angle; }

// By the eccentricity vector, which is not how ELCON0 does it.
std::int32_t to_elements(double gm, Six state, Six& elements) {
  const Vector r{state[0], state[1], state[2]};
  const Vector v{state[3], state[4], state[5]};
  if (length(r) == 0) return 1;
  const Vector h = cross(r, v);
  const Vector toward_perigee = mix(1 / gm, cross(v, h), -1 / length(r), r);
  if (length(toward_perigee) > 0.99) return 1;

  const bool equatorial = std::hypot(h[0], h[1]) < 1e-14 * length(h);
  const bool circular = length(toward_perigee) < 1e-14;
  const Vector node = equatorial ? Vector{1, 0, 0} : Vector{-h[1], h[0], 0};
  const Vector perigee = circular ? node : toward_perigee;
  const auto angle = [&](const Vector& from, const Vector& to) {
    return positive(std::atan2(dot(cross(from, to), h) / length(h), dot(from, to)));
  };
  const double e = circular ? 0 : length(toward_perigee);
  const double half = angle(perigee, r) / 2;
  const double anomaly = 2 * std::atan2(std::sqrt(1 - e) * std::sin(half), std::sqrt(1 + e) * std::cos(half));
  elements = {1 / ((2 / length(r)) - (dot(v, v) / gm)),
              e,
              std::atan2(equatorial ? 0 : std::hypot(h[0], h[1]), h[2]),
              positive(std::atan2(node[1], node[0])),
              angle(node, perigee),
              anomaly - (e * std::sin(anomaly))};
  return 0;
}

std::int32_t to_state(double gm, Six elements, Six& state) {
  const auto [a, e, inclination, node, perigee, mean] = elements;
  if (a <= 0) return 1;
  const auto [error, anomaly, sine, cosine] = s360::host::kepler::kepler(mean, e);
  if (error != 0) return error;
  if (std::max({std::abs(inclination), std::abs(node), std::abs(perigee)}) >= 0x1p52) return 2;

  const Vector line{std::cos(node), std::sin(node), 0};
  const Vector ahead{-line[1] * std::cos(inclination), line[0] * std::cos(inclination),
                     std::sin(inclination)};
  const Vector p = mix(std::cos(perigee), line, std::sin(perigee), ahead);
  const Vector q = mix(-std::sin(perigee), line, std::cos(perigee), ahead);
  const double minor = std::sqrt(1 - (e * e));
  const double rate = std::sqrt(gm / a) / (1 - (e * cosine));
  const Vector r = mix(a * (cosine - e), p, a * minor * sine, q);
  const Vector v = mix(-rate * sine, p, rate * minor * cosine, q);
  state = {r[0], r[1], r[2], v[0], v[1], v[2]};
  return 0;
}

}  // namespace

// The short functions are the long ones, rounded.
#define S360_FUNCTION(name, formula)            \
  double port_d##name(const double* argument) { \
    const double x = *argument;                 \
    return static_cast<double>(formula);        \
  }                                             \
  float port_##name(const float* argument) {    \
    const double x = *argument;                 \
    return static_cast<float>(formula);         \
  }

extern "C" {

S360_FUNCTION(sqrt, std::sqrt(x))
S360_FUNCTION(sin, std::sin(wide(x)))
S360_FUNCTION(cos, std::cos(wide(x)))
S360_FUNCTION(tan, std::tan(wide(x)))
S360_FUNCTION(cot, 1 / std::tan(wide(x)))
S360_FUNCTION(atan, std::atan(x))
S360_FUNCTION(asin, std::asin(x))
S360_FUNCTION(acos, std::acos(x))
S360_FUNCTION(exp, std::exp(x))
S360_FUNCTION(log, std::log(x))
S360_FUNCTION(log10, std::log10(x))

// Adding zero drops a zero's sign, which hex float ignores.
double port_datan2(const double* y, const double* x) { return std::atan2(*y + 0.0, *x + 0.0); }
float port_atan2(const float* y, const float* x) { return std::atan2(*y + 0.0F, *x + 0.0F); }

void port_dpsc(const double* x, std::array<double, 2>* out) { *out = {port_dsin(x), port_dcos(x)}; }

void port_vcross(const Vector* a, const Vector* b, Vector* product) { *product = cross(*a, *b); }
double port_vdot(const Vector* a, const Vector* b) { return dot(*a, *b); }
double port_xdot(const Vector* x) { return dot(*x, *x); }

void port_kepler(const double* mean, const double* e, std::int32_t* error, Vector* out) {
  s360::host::kepler::kepler_by_reference(mean, e, error, out);
}

// For --port-bits.
void port_kepler_1972(const s360::hfp::Long* mean, const s360::hfp::Long* e, std::int32_t* error,
                      std::array<s360::hfp::Long, 3>* out) {
  s360::host::kepler::kepler_1972_by_reference(mean, e, error, out);
}

void port_keplr1(const double* mean, const double* e, std::int32_t* error, double* out) {
  double anomaly = *mean + (*e * std::sin(*mean));
  *error = *mean == 0 ? 0 : 4;
  for (int tries = 0; tries < 10 && *error != 0; ++tries) {
    const double residual = anomaly - (*e * std::sin(anomaly)) - *mean;
    const double slope = 1 - (*e * std::cos(anomaly - (residual / 2)));
    if (slope == 0) break;
    const double step = residual / slope;
    anomaly -= step;
    if (std::abs(step) <= 5e-12) *error = 0;
  }
  *out = positive(std::fmod(anomaly, turn));
}

void port_elcon0(const std::int32_t* mode, const double* gm, const Six* from, Six* to, std::int32_t* error,
                 void* /*work*/) {
  if (*gm <= 0 || *mode < 1 || *mode > 2) {
    *error = 3;
  } else {
    *error = (*mode == 1 ? to_elements : to_state)(*gm, *from, *to);
  }
}
}
