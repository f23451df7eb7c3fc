// Rational numbers of any size, for saying how far a result is from the truth.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "s360/hfp/types.hpp"

namespace s360::host {

class Exact {
 public:
  Exact() : Exact(false, 0, 0) {}
  // magnitude * 2^twos
  Exact(bool negative, hfp::Wide magnitude, int twos);
  // The value must be finite.
  explicit Exact(double value);
  // There is no value for text that is no number, or whose magnitude is beyond 10^+-1000.
  static std::optional<Exact> from_decimal(std::string_view text);

  Exact operator+(const Exact& other) const;
  Exact operator-(const Exact& other) const;
  Exact operator*(const Exact& other) const;
  Exact operator/(const Exact& other) const;
  Exact operator-() const;
  [[nodiscard]] int sign() const;

  // Every digit, with no exponent. A decimal that never ends is abbreviated.
  [[nodiscard]] std::string decimal() const;
  // At most 50 significant digits, then "..." if there are more; with an exponent if far from 1.
  [[nodiscard]] std::string abbreviated() const;
  // Of the magnitude written as a fraction times 16^exponent: up to `count` digits after the first `skip`,
  // then "..." if there are more. Zeros at the end are left off.
  [[nodiscard]] std::string hex_digits(int exponent, int skip, int count) const;

  [[nodiscard]] double nearest_double() const;
  [[nodiscard]] float nearest_float() const;

 private:
  struct Ratio;
  explicit Exact(Ratio ratio);

  std::shared_ptr<const Ratio> ratio_;
};

// How far an approximation is above the truth.
struct Deviation {
  double absolute = 0;
  double units = 0;  // in the approximation's last place
};

Deviation deviation(const Exact& approximation, const Exact& truth, const Exact& unit);

}  // namespace s360::host
