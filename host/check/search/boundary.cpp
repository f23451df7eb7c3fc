#include "host/check/search/boundary.hpp"

#include <algorithm>
#include <cmath>
#include <map>

namespace s360::host {
namespace {

constexpr int most_secant_steps = 6;
constexpr int most_probes_of_an_integer = 80;
constexpr int most_probes_of_a_float = 24;
constexpr std::size_t most_values = 8;

// It has so few bits that arithmetic on it is likely to be exact in any format.
bool is_round(long double value) {
  int exponent = 0;
  const long double scaled = std::ldexp(std::frexp(value, &exponent), 14);
  return scaled == std::floor(scaled);
}

double roundest_between(double low, double high) {
  if (low <= 0 && high >= 0) return 0;
  for (int exponent = std::ilogb(std::max(-low, high));; --exponent) {
    const double value = std::ldexp(std::ceil(std::ldexp(low, -exponent)), exponent);
    if (value <= high) return value;
  }
}

double middle_of(double a, double b) {
  const bool far_apart = a * b > 0 && std::max(b / a, a / b) > 16;
  return far_apart ? std::copysign(std::sqrt(a * b), a) : a + ((b - a) / 2);
}

class BoundaryFinder {
 public:
  BoundaryFinder(const Variable& variable, const Probe& probe, const Test& test)
      : range_(*variable.range),
        probe_(probe),
        most_probes_(range_.whole() ? most_probes_of_an_integer : most_probes_of_a_float),
        clearance_(variable.element.length == 8 && test.kind != Test::Kind::short_float ? 0x1p-20 : 0x1p-12) {
  }

  std::vector<double> find(double start, const Test& test) {
    points_[start] = test.distance();
    bracket(start);
    surround_equality();
    for (auto low = points_.begin(); std::next(low) != points_.end() && values_.size() < most_values;) {
      const auto high = std::next(low);
      if (sign(low->second) == sign(high->second) || !split(*low, *high)) ++low;
    }
    return values_;
  }

 private:
  using Point = std::pair<const double, long double>;  // a value, and the comparison's distance there

  static int sign(long double distance) { return (distance > 0 ? 1 : 0) - (distance < 0 ? 1 : 0); }

  [[nodiscard]] double resolution(double value) const {
    if (range_.whole()) return 1;
    return value == 0 ? std::ldexp(1, range_.least_exponent()) : clearance_ * std::abs(value);
  }

  std::optional<long double> measure(double value) {
    if (const auto known = points_.find(value); known != points_.end()) return known->second;
    const auto test = probes_++ < most_probes_ ? probe_(value) : std::nullopt;
    if (!test) return std::nullopt;
    return points_[value] = test->distance();
  }

  // Backs away from a value on which the original takes another path.
  std::optional<double> reach(double from, double toward) {
    for (int tries = 0; tries < 3; ++tries, toward = from + ((toward - from) / 4)) {
      toward = range_.nearest(toward);
      if (toward == from) break;
      if (measure(toward)) return toward;
    }
    return std::nullopt;
  }

  // A small step shows the slope. Where that is flat, as after a division, the ends of the range may not be.
  std::optional<double> second_point(double start) {
    const double step =
        range_.whole() ? 1 : std::abs(start != 0 ? start : range_.high() - range_.low()) / 256;
    for (const double toward :
         {start + step <= range_.high() ? start + step : start - step, range_.high(), range_.low()}) {
      const auto value = reach(start, toward);
      if (value && points_[*value] != points_[start]) return value;
    }
    return std::nullopt;
  }

  static double secant(double a, long double at_a, double b, long double at_b) {
    return static_cast<double>(b - (at_b * (b - a) / (at_b - at_a)));
  }

  void bracket(double start) {
    double older = start;
    auto newer = second_point(start);
    for (int step = 0; newer && step < most_secant_steps; ++step) {
      if (sign(points_[*newer]) != sign(points_[start]) || points_[start] == 0 ||
          points_[*newer] == points_[older])
        return;
      // It aims a little past, so as to cross.
      double aim = secant(older, points_[older], *newer, points_[*newer]);
      aim += std::copysign(resolution(aim), aim - *newer) / 2;
      older = *newer;
      newer = reach(older, aim);
    }
  }

  void surround_equality() {
    for (const double side : {-1.0, 1.0}) {
      const auto [value, distance] = side < 0 ? *points_.begin() : *points_.rbegin();
      if (distance != 0 || points_.size() == 1) continue;
      const auto next = reach(value, value + (side * resolution(value)));
      if (next && points_[*next] == 0) reach(value, side < 0 ? range_.low() : range_.high());
    }
  }

  // Measures a point between two that differ, and returns true; or else they are as near as they can be.
  bool split(const Point& low, const Point& high) {
    const double a = low.first;
    const double b = high.first;
    const double grain = std::max(resolution(a), resolution(b));
    if (b - a > (range_.whole() ? 1 : 1.5 * grain) && probes_ < most_probes_) {
      double aim = secant(a, low.second, b, high.second);
      // Interpolation crawls where the curve is steep or flat, so every third step halves, in magnitude if
      // that differs much.
      ++splits_;
      if (splits_ % 3 == 0 || (splits_ > 6 && (low.second == 0 || high.second == 0))) aim = middle_of(a, b);
      aim = range_.nearest(std::min(std::max(aim, a + resolution(a)), b - resolution(b)));
      if (aim > a && aim < b) return measure(aim).has_value();
    }
    keep(a, b);
    return false;
  }

  void keep(double low, double high) {
    if (range_.whole()) {
      values_.insert(values_.end(), {low, high});
      return;
    }
    low -= resolution(low);
    high += resolution(high);
    if (low >= range_.low()) values_.push_back(range_.nearest(low));
    if (high <= range_.high()) values_.push_back(range_.nearest(high));
    const double round = range_.nearest(roundest_between(low, high));
    const auto test = is_round(round) ? probe_(round) : std::nullopt;
    if (test && is_round(test->left) && (test->sign() == 0 || test->left == 0)) values_.push_back(round);
  }

  const Range& range_;
  const Probe& probe_;
  int most_probes_;
  double clearance_;
  std::map<double, long double> points_;
  std::vector<double> values_;
  int probes_ = 0;
  int splits_ = 0;
};

}  // namespace

std::vector<double> values_at_boundary(const Variable& variable, double start, const Test& test,
                                       const Probe& probe) {
  return BoundaryFinder(variable, probe, test).find(start, test);
}

std::vector<double> values_beside(const Variable& variable, long double constant, bool for_equality) {
  const Range& range = *variable.range;
  const auto nearest = static_cast<double>(constant);
  std::vector<double> values;
  // A port's 0.1 is not the listing's, unless a double holds the listing's exactly.
  if (nearest == constant && (variable.element.length == 8 || is_round(constant) || for_equality))
    values.push_back(nearest + 0.0);  // never minus zero
  if (constant != 0) values.insert(values.end(), {range.neighbour(nearest, -1), range.neighbour(nearest, 1)});
  std::erase_if(values, [&](double value) { return range.nearest(value) != value; });
  return values;
}

}  // namespace s360::host
