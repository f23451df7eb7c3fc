// Each operator here truncates as its instruction does, so the order of operations and the choice between
// short and long precision are part of the result.
#include <span>
#include <stdexcept>
#include <utility>

#include "host/kepler/coefficients_1972.hpp"
#include "host/kepler/ports.hpp"
#include "s360/hfp/operators.hpp"

namespace s360::host::kepler {
namespace {

using hfp::Long;
using hfp::Short;

constexpr Long two_pi{0x416487ED5110B461};
constexpr Long pi{0x413243F6A8885A31};
constexpr Long half_pi{0x411921FB54442D18};
constexpr Long quarter_pi{0x40C90FDAA22168C2};
constexpr Long nearly_one{0x40FFFFFFFFFFFFFF};  // adding to it keeps a digit that adding to 1 would lose

constexpr Short eccentricity_bound{0x40FD70A4};  // .99
constexpr Short triangle_peak{0x41191EB8};       // 1.57
constexpr Short short_half_pi{0x411921FB};       // 1.5707963
constexpr Short short_quarter_pi{0x40C90FDA};    // .7853981
constexpr Short two_thirds{0x40AAAAAB};          // .6666667
constexpr Short quarter{0x40400000};
constexpr Short large_correction{0x3CA7C5AC};  // 1E-5
constexpr Short final_correction{0x3A2AF31E};  // 1E-8

constexpr int iteration_limit = 1000;

struct SineCosine {
  Long sine;
  Long cosine;
};

bool below_zero(Long x) { return hfp::condition_code(x) == 1; }
Long half(Long x) { return hfp::halve(x).value; }
Long short_product(Long a, Long b) { return hfp::multiply(shorten(a), shorten(b)).value; }

// A short result replaces the high half of a register, and later long operations read the old low half.
Long with_high_half(Long old, Short high) { return {lengthen(high).bits | (old.bits & 0xFFFFFFFF)}; }
Long short_quotient(Long a, Long b) { return with_high_half(a, shorten(a) / shorten(b)); }

struct HalfTurn {
  Long angle;
  bool reflected = false;
};

HalfTurn reduce(Long magnitude) {
  if (magnitude >= two_pi) {
    const Long turns = hfp::add_unnormalized(magnitude / two_pi, Long{0x4E00000000000000}).value;
    magnitude -= turns * two_pi;
  }
  return magnitude < pi ? HalfTurn{magnitude, false} : HalfTurn{-magnitude + two_pi, true};
}

Long horner(std::span<const std::uint64_t> coefficients, Long z) {
  Long sum{coefficients.back()};
  for (auto k = coefficients.size() - 1; k-- > 0;) sum = (sum * z) + Long{coefficients[k]};
  return sum;
}

SineCosine first_octant(Long x) {
  const auto sixteenths = hfp::add_unnormalized(shorten(x), Short{0x45000000}).value.fraction();
  const auto& row = rows_1972.at(sixteenths);
  const Long z = x * x;
  return {x * horner(row.sine, z), horner(std::span{row.cosine}.first(shorten(z) < quarter ? 5 : 6), z)};
}

SineCosine sine_and_cosine(Long angle) {
  auto [x, reflected] = reduce(abs(angle));
  const bool obtuse = x >= half_pi;
  if (obtuse) x = -x + pi;
  const bool steep = x >= quarter_pi;
  if (steep) x = -x + quarter_pi + quarter_pi;
  auto [sine, cosine] = first_octant(x);
  if (steep) std::swap(sine, cosine);
  return {below_zero(reflected ? -angle : angle) ? -sine : sine, obtuse ? -cosine : cosine};
}

// Two terms of each series, on the first octant.
SineCosine rough_sine_and_cosine(Long x) {
  const bool obtuse = shorten(x) >= short_half_pi;
  if (obtuse) x = -x + pi;
  const bool steep = shorten(x) >= short_quarter_pi;
  if (steep) x = with_high_half(x, -shorten(x) + short_half_pi);
  const Long square_term = short_product(-x, half(x));
  Long sine = x + short_product(short_product(half(x), square_term), lengthen(two_thirds));
  Long cosine = square_term + nearly_one;
  if (steep) std::swap(sine, cosine);
  return {sine, obtuse ? -cosine : cosine};
}

Long estimate(Long mean, Long e) {
  const Long distance = shorten(mean) < triangle_peak ? mean : -mean + pi;
  const Long guess = short_product(half(distance) + half(half(distance)), e) + mean;
  const auto [sine, cosine] = rough_sine_and_cosine(guess);
  const Long slope = short_product(-cosine, e) + nearly_one;
  return short_quotient(short_product(sine, e) + mean - guess, slope) + guess;
}

Long correction(Long mean, Long e, Long anomaly, SineCosine at) {
  const Long bend = at.sine * e;
  const Long residual = bend + mean - anomaly;
  const Long slope = (-at.cosine * e) + nearly_one;
  return residual / (slope + short_quotient(short_product(half(bend), residual), slope));
}

SineCosine turn_to_second_order(SineCosine at, Long c) {
  const Long cos_c = (-c * half(c)) + nearly_one;
  return {(cos_c * at.sine) + (c * at.cosine), (at.cosine * cos_c) - (c * at.sine)};
}

std::optional<Solution<Long>> solve_half_turn(Long mean, Long e) {
  Long anomaly = estimate(mean, e);
  auto at = sine_and_cosine(anomaly);
  for (int iteration = 0; iteration < iteration_limit; ++iteration) {
    const Long c = correction(mean, e, anomaly, at);
    anomaly = c + anomaly;
    const Short size = abs(shorten(c));
    if (size < final_correction) {
      return Solution<Long>{0, anomaly, (c * at.cosine) + at.sine, at.cosine - (c * at.sine)};
    }
    at = size > large_correction ? sine_and_cosine(anomaly) : turn_to_second_order(at, c);
  }
  return std::nullopt;
}

}  // namespace

[[gnu::flatten]] std::optional<Solution<Long>> kepler_1972(Long mean, Long eccentricity) try {
  if (below_zero(eccentricity) || shorten(eccentricity) >= eccentricity_bound) {
    return Solution<Long>{bad_eccentricity};
  }
  const auto [angle, reflected] = reduce(abs(mean));
  auto solution = solve_half_turn(angle, eccentricity);
  if (solution && reflected != mean.negative()) {
    solution->anomaly = two_pi - solution->anomaly;
    solution->sine = -solution->sine;
  }
  return solution;
} catch (const std::logic_error&) {  // a row beyond the table, or a division by zero
  return std::nullopt;
} catch (const std::overflow_error&) {
  return std::nullopt;
}

}  // namespace s360::host::kepler
