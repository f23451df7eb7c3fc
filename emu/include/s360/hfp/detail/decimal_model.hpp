// Decimal conversion in big integers: slow and plain. It defines the digits, and serves where
// decimal_fast.hpp gives no answer.
#pragma once

#include <algorithm>
#include <boost/multiprecision/cpp_int.hpp>
#include <cstdlib>
#include <optional>
#include <string>
#include <string_view>

#include "s360/hfp/types.hpp"

namespace s360::hfp::detail {

using Integer =
    boost::multiprecision::number<boost::multiprecision::cpp_int_backend<>, boost::multiprecision::et_off>;

inline Integer power(int base, int exponent) { return pow(Integer{base}, static_cast<unsigned>(exponent)); }

// digits * 10^exponent
struct Decimal {
  bool negative = false;
  std::string digits;
  int exponent = 0;
};

inline bool take_sign(std::string_view& text) {
  const bool negative = text.starts_with('-');
  if (negative || text.starts_with('+')) text.remove_prefix(1);
  return negative;
}

inline std::string_view take_digits(std::string_view& text) {
  const auto digits = text.substr(0, text.find_first_not_of("0123456789"));
  text.remove_prefix(digits.size());
  return digits;
}

// number = [sign] digits [. digits] [(E | D) [sign] digits]
inline std::optional<Decimal> read_decimal(std::string_view text) {
  Decimal number{take_sign(text), std::string{take_digits(text)}};
  if (text.starts_with('.')) {
    text.remove_prefix(1);
    const auto decimals = take_digits(text);
    number.digits += decimals;
    number.exponent = -static_cast<int>(decimals.size());
  }
  if (number.digits.empty()) return std::nullopt;
  if (text.find_first_of("EeDd") == 0) {
    text.remove_prefix(1);
    const bool negative = take_sign(text);
    const auto digits = take_digits(text);
    if (digits.empty()) return std::nullopt;
    int exponent = 0;
    for (const char digit : digits) exponent = std::min((exponent * 10) + (digit - '0'), 100'000'000);
    number.exponent += negative ? -exponent : exponent;
  }
  if (!text.empty()) return std::nullopt;
  number.digits.erase(0, number.digits.find_first_not_of('0'));
  return number;
}

template <Precision Float> std::optional<Float> nearest(Decimal number, int digits) {
  if (number.digits.empty()) return Float::pack(number.negative, 0, 0);
  const int magnitude = static_cast<int>(number.digits.size()) + number.exponent;
  if (std::abs(magnitude) > 80) return std::nullopt;
  // No tie has this many digits, so the rest cannot change the rounding.
  number.digits.resize(std::min<std::size_t>(number.digits.size(), 500));
  const int exponent = magnitude - static_cast<int>(number.digits.size());

  constexpr int scale = 100;  // hex digits kept to the right of the point
  Integer fixed = (Integer{number.digits} * power(10, std::max(exponent, 0))) << (4 * scale);
  fixed /= power(10, std::max(-exponent, 0));
  int length = static_cast<int>(msb(fixed) / 4) + 1;
  Integer fraction = ((fixed >> ((4 * (length - digits)) - 1)) + 1) >> 1;
  if ((fraction >> (4 * digits)) != 0) {
    fraction >>= 4;
    ++length;
  }
  const int characteristic = length - scale + bias;
  if (characteristic < 0 || characteristic > max_characteristic) return std::nullopt;
  fraction <<= 4 * (Float::digits - digits);
  const Wide wide =
      (Wide{static_cast<std::uint64_t>(fraction >> 64)} << 64) | static_cast<std::uint64_t>(fraction & ~0ULL);
  return Float::pack(number.negative, characteristic, static_cast<typename Float::Fraction>(wide));
}

template <Precision Float> Decimal exact(Float x) {
  const Wide wide = x.fraction();
  const Integer fraction =
      (Integer{static_cast<std::uint64_t>(wide >> 64)} << 64) | static_cast<std::uint64_t>(wide);
  const int twos = 4 * (x.characteristic() - bias - Float::digits);
  if (twos >= 0) return {x.negative(), (fraction << twos).str(), 0};
  return {x.negative(), (fraction * power(5, -twos)).str(), twos};
}

inline std::string write_decimal(Decimal number, bool scientific) {
  const std::string sign = number.negative ? "-" : "";
  auto& digits = number.digits;
  const int point = static_cast<int>(digits.size()) + number.exponent;
  digits.erase(digits.find_last_not_of('0') + 1);
  const int count = static_cast<int>(digits.size());
  if (count == 0) return sign + "0";
  if (scientific) return sign + digits.insert(1, count > 1 ? "." : "") + "e" + std::to_string(point - 1);
  if (point <= 0) return sign + "0." + std::string(static_cast<std::size_t>(-point), '0') + digits;
  if (point >= count) return sign + digits + std::string(static_cast<std::size_t>(point - count), '0');
  return sign + digits.insert(static_cast<std::size_t>(point), ".");
}

// Tries `fewest` digits, then one more at a time.
template <Precision Float> std::string shortest(Float x, std::size_t fewest = 1) {
  if (x.fraction() == 0) return write_decimal(exact(x), false);
  auto best = exact(x);
  const auto target = nearest<Float>(best, Float::digits);
  const int point = static_cast<int>(best.digits.size()) + best.exponent;
  const auto reads_back = [&](const Decimal& candidate) {
    const auto back = nearest<Float>(candidate, Float::digits);
    return back && back->fraction() == target->fraction() &&
           back->characteristic() == target->characteristic();
  };
  for (std::size_t count = fewest; target && count < best.digits.size(); ++count) {
    const Integer digits{best.digits.substr(0, count + 1)};
    Decimal candidate{best.negative, ((digits + 5) / 10).str(), point - static_cast<int>(count)};
    // Above a power of 16 the neighbour is 16 times as far away as below it, so rounding up may also do.
    if (!reads_back(candidate)) candidate.digits = (digits / 10 + 1).str();
    if (reads_back(candidate)) {
      best = candidate;
      break;
    }
  }
  return write_decimal(best, point < -4 || point > 17);
}

}  // namespace s360::hfp::detail
