#include "host/explain/exact.hpp"

#include <cmath>
#include <cstdlib>
#include <utility>

#include "s360/hfp/decimal.hpp"

namespace s360::host {

using hfp::detail::Decimal;
using hfp::detail::Integer;
using hfp::detail::power;

// Never reduced: the numbers are a few operations deep.
struct Exact::Ratio {
  Integer numerator;
  Integer denominator;  // positive

  // Cut off after as many places as a decimal that ends can need, and at least 60 significant digits.
  [[nodiscard]] std::pair<Decimal, bool> expansion() const {
    const int places = static_cast<int>(msb(denominator)) + 60;
    Integer quotient;
    Integer remainder;
    divide_qr(abs(numerator) * power(10, places), denominator, quotient, remainder);
    return {{numerator < 0, quotient.str(), -places}, remainder == 0};
  }

  // For strtod, which rounds correctly; there is no point, so the locale does not matter.
  [[nodiscard]] std::string integer_and_exponent() const {
    const Decimal number = expansion().first;
    return (number.negative ? "-" : "") + number.digits + "e" + std::to_string(number.exponent);
  }
};

Exact::Exact(Ratio ratio) : ratio_(std::make_shared<const Ratio>(std::move(ratio))) {}

Exact::Exact(bool negative, hfp::Wide magnitude, int twos) {
  Integer integer =
      (Integer{static_cast<std::uint64_t>(magnitude >> 64)} << 64) | static_cast<std::uint64_t>(magnitude);
  integer <<= std::max(twos, 0);
  *this = Exact{Ratio{negative ? -integer : integer, Integer{1} << std::max(-twos, 0)}};
}

Exact::Exact(double value) {
  int twos = 0;
  const double integer = std::ldexp(std::frexp(std::abs(value), &twos), 53);
  *this = Exact{value < 0, static_cast<std::uint64_t>(integer), twos - 53};
}

std::optional<Exact> Exact::from_decimal(std::string_view text) {
  const auto number = hfp::detail::read_decimal(text);
  if (!number) return std::nullopt;
  if (number->digits.empty()) return Exact{};
  if (std::abs(static_cast<int>(number->digits.size()) + number->exponent) > 1000) return std::nullopt;
  const Integer integer = Integer{number->digits} * power(10, std::max(number->exponent, 0));
  return Exact{Ratio{number->negative ? -integer : integer, power(10, std::max(-number->exponent, 0))}};
}

Exact Exact::operator+(const Exact& other) const {
  const Ratio& a = *ratio_;
  const Ratio& b = *other.ratio_;
  return Exact{
      Ratio{(a.numerator * b.denominator) + (b.numerator * a.denominator), a.denominator * b.denominator}};
}

Exact Exact::operator-(const Exact& other) const { return *this + -other; }

Exact Exact::operator*(const Exact& other) const {
  return Exact{
      Ratio{ratio_->numerator * other.ratio_->numerator, ratio_->denominator * other.ratio_->denominator}};
}

Exact Exact::operator/(const Exact& other) const {
  return *this * Exact{Ratio{other.ratio_->denominator * other.sign(), abs(other.ratio_->numerator)}};
}

Exact Exact::operator-() const { return Exact{Ratio{-ratio_->numerator, ratio_->denominator}}; }

int Exact::sign() const { return ratio_->numerator.sign(); }

std::string Exact::decimal() const {
  const auto [number, ends] = ratio_->expansion();
  return ends ? hfp::detail::write_decimal(number, false) : abbreviated();
}

std::string Exact::abbreviated() const {
  constexpr std::size_t shown = 50;
  if (sign() == 0) return "0";
  auto [number, ends] = ratio_->expansion();
  const int point = static_cast<int>(number.digits.size()) + number.exponent;
  const bool scientific = point < -4 || point > 21;
  if (ends && number.digits.find_last_not_of('0') < shown)
    return hfp::detail::write_decimal(number, scientific);

  // One digit more, not a zero, keeps the zeros before it and then makes way for the dots.
  number.digits = number.digits.substr(0, shown) + "1";
  number.exponent = point - static_cast<int>(number.digits.size());
  std::string text = hfp::detail::write_decimal(number, scientific);
  return text.replace(std::min(text.find('e'), text.size()) - 1, 1, "...");
}

std::string Exact::hex_digits(int exponent, int skip, int count) const {
  const int shift = 4 * (skip - exponent);
  const Integer denominator = ratio_->denominator << std::max(-shift, 0);
  Integer remainder = (abs(ratio_->numerator) << std::max(shift, 0)) % denominator;
  std::string digits;
  for (; count > 0 && remainder != 0; --count) {
    remainder <<= 4;
    digits += "0123456789ABCDEF"[static_cast<int>(remainder / denominator)];
    remainder %= denominator;
  }
  return remainder == 0 ? digits : digits + "...";
}

double Exact::nearest_double() const { return std::strtod(ratio_->integer_and_exponent().c_str(), nullptr); }

float Exact::nearest_float() const { return std::strtof(ratio_->integer_and_exponent().c_str(), nullptr); }

Deviation deviation(const Exact& approximation, const Exact& truth, const Exact& unit) {
  const Exact difference = approximation - truth;
  return {difference.nearest_double(), (difference / unit).nearest_double()};
}

}  // namespace s360::host
