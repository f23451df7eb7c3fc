// Decimal conversion in fixed-width integers. Each function gives what decimal_model.hpp gives, or no answer.
#pragma once

#include <algorithm>
#include <array>
#include <charconv>
#include <cstdlib>
#include <cstring>
#include <optional>
#include <string>
#include <string_view>

#include "s360/hfp/detail/decimal_scale.hpp"

namespace s360::hfp::detail::fast {

// digits * 10^tens
template <class Word> struct Number {
  bool negative = false;
  Word digits = 0;
  int tens = 0;
};

// Takes the digits from `at` on into `value`, but stops before it could overflow.
template <class Word> const char* take_digits(const char* at, const char* end, Word& value) {
  constexpr Word most = (~Word{0} - 9) / 10;
  Word sum = value;
  for (; at != end && *at >= '0' && *at <= '9' && sum <= most; ++at)
    sum = (10 * sum) + static_cast<Word>(*at - '0');
  value = sum;
  return at;
}

// number = [sign] digits [. digits] [(E | D) [sign] digits]
template <class Word> std::optional<Number<Word>> read(std::string_view text) {
  constexpr std::uint64_t far = 10'000;
  if (text.empty() || text.size() > far) return std::nullopt;
  const char* at = text.data();
  const char* const end = at + text.size();
  const auto take_sign = [&] {
    const char first = at != end ? *at : ' ';
    at += static_cast<int>(first == '-') + static_cast<int>(first == '+');
    return first == '-';
  };
  const auto take = [&](auto& value) {
    const char* const first = at;
    at = take_digits(at, end, value);
    return static_cast<int>(at - first);
  };
  Number<Word> number{take_sign()};
  const int whole_digits = take(number.digits);
  if (at != end && *at == '.') {
    ++at;
    number.tens = -take(number.digits);
  }
  if (whole_digits == 0 && number.tens == 0) return std::nullopt;
  if (at != end && (*at == 'E' || *at == 'e' || *at == 'D' || *at == 'd')) {
    ++at;
    const int sign = take_sign() ? -1 : 1;
    std::uint64_t exponent = 0;
    if (take(exponent) == 0 || exponent > far) return std::nullopt;
    number.tens += sign * static_cast<int>(exponent);
  }
  if (at != end) return std::nullopt;
  return number;
}

template <Precision Float, class Word> std::optional<Float> nearest(const Number<Word>& number, int digits) {
  if (number.digits == 0) return Float::pack(number.negative, 0, 0);
  if (std::abs(number.tens) > most_tens) return std::nullopt;
  const int twos = most_twos(number.digits, number.tens);
  const auto scaled = scale(number.digits, twos, number.tens);
  if (!scaled) return std::nullopt;
  int sixteens = (bit_width(scaled->floor) - twos + 3) >> 2;
  // Ties go away from zero, so only the first bit that is dropped counts.
  Word fraction = ((scaled->floor >> (twos + (4 * (sixteens - digits)) - 1)) + 1) >> 1;
  if ((fraction >> (4 * digits)) != 0) {
    fraction >>= 4;
    ++sixteens;
  }
  if (sixteens + bias < 0 || sixteens + bias > max_characteristic) return std::nullopt;
  return Float::pack(number.negative, sixteens + bias,
                     static_cast<typename Float::Fraction>(fraction) << (4 * (Float::digits - digits)));
}

template <Precision Float> std::optional<Float> nearest(std::string_view text, int digits) {
  if (digits <= Long::digits) {
    if (const auto number = read<std::uint64_t>(text)) return nearest<Float>(*number, digits);
  }
  const auto number = read<Wide>(text);
  return number ? nearest<Float>(*number, digits) : std::nullopt;
}

// The text of a number that is not zero, as 0.DIGITS * 10^point, with no zeros at the end of the digits.
class Numeral {
 public:
  template <class Word> explicit Numeral(const Number<Word>& number) : negative_(number.negative) {
    char* end = write(digits_.data(), number.digits);
    point_ = static_cast<int>(end - digits_.data()) + number.tens;
    while (end[-1] == '0') --end;
    count_ = static_cast<int>(end - digits_.data());
  }

  [[nodiscard]] int point() const { return point_; }
  [[nodiscard]] bool is_power_of_ten() const { return count_ == 1 && digits_[0] == '1'; }

  // The point must be from -5 to 18.
  void append_plain(std::string& text) const {
    if (point_ > 0) return append(text, 0, point_);
    append(text, 1 - point_, 1);
  }
  // The caller adds the exponent.
  void append_significand(std::string& text) const { append(text, 0, 1); }

 private:
  static constexpr int most_digits = 40;

  static char* write(char* out, std::uint64_t digits) { return std::to_chars(out, out + 20, digits).ptr; }
  static char* write(char* out, Wide digits) {
    constexpr std::uint64_t group = 1'000'000'000'000'000'000;
    if (digits < group) return write(out, static_cast<std::uint64_t>(digits));
    // The 1 of `group` holds the place of the lower digits' leading zeros.
    out = write(out, digits / group) - 1;
    const char covered = *out;
    char* const end = write(out, group + static_cast<std::uint64_t>(digits % group));
    *out = covered;
    return end;
  }

  // Copies are of a fixed size, which is quicker. Zeros at the end of a whole number are still in `digits_`.
  void append(std::string& text, int zeros, int whole_digits) const {
    std::array<char, 2 * most_digits> buffer;
    buffer[0] = '-';
    char* const first = buffer.data() + static_cast<int>(negative_);
    if (zeros == 0) {
      std::memcpy(first, digits_.data(), most_digits);
      std::memcpy(first + whole_digits + 1, digits_.data() + whole_digits, most_digits);
    } else {
      std::memset(first, '0', 8);
      std::memcpy(first + zeros + 1, digits_.data(), most_digits);
    }
    first[whole_digits] = '.';
    const int length = zeros + count_ > whole_digits ? zeros + count_ + 1 : whole_digits;
    text.append(buffer.data(), static_cast<std::size_t>(first + length - buffer.data()));
  }

  static constexpr auto all_zeros = [] {
    std::array<char, 64> zeros{};
    for (auto& zero : zeros) zero = '0';
    return zeros;
  }();

  std::array<char, 64> digits_ = all_zeros;
  bool negative_;
  int point_ = 0;
  int count_ = 0;
};

template <Precision Float> bool append_shortest(std::string& text, Float x) {
  using Word = typename Float::Fraction;
  if (x.fraction() == 0) {
    text += x.negative() ? "-0" : "0";
    return true;
  }
  const int zeros = ((4 * Float::digits) - bit_width(x.fraction())) / 4;
  if (zeros > x.characteristic()) return false;
  const Word fraction = x.fraction() << (4 * zeros);
  const int twos = 4 * (x.characteristic() - zeros - bias - Float::digits);
  // The step to the next hex float becomes 10 to 100. Half of it each way reads back, but below a power of 16
  // the steps are 16 times as fine.
  const int tens = 1 - tens_in(twos);
  const Word below = fraction == Word{1} << (4 * (Float::digits - 1)) ? 1 : 16;
  const auto value = scale(fraction, twos, tens);
  const auto low = scale((32 * fraction) - below, twos - 5, tens);
  const auto high = scale((32 * fraction) + 16, twos - 5, tens);
  if (!value || !low || !high) return false;

  const auto multiple_of = [&](Word unit) {
    const Word closest = (value->floor + (unit / 2)) / unit * unit;
    return closest < low->ceiling() ? closest + unit : closest;
  };
  // There is room for only one multiple of 100, so any shorter number is that one.
  const Word hundreds = multiple_of(100);
  const Word digits = hundreds < high->ceiling() ? hundreds : multiple_of(10);
  if (digits >= high->ceiling()) return false;

  const Numeral numeral{Number<Word>{x.negative(), digits, -tens}};
  // The notation goes by the value before rounding.
  const int point = numeral.point() - static_cast<int>(numeral.is_power_of_ten() && digits > value->floor);
  if (point >= -4 && point <= 17) {
    numeral.append_plain(text);
  } else {
    numeral.append_significand(text);
    text += 'e';
    text += std::to_string(numeral.point() - 1);
  }
  return true;
}

}  // namespace s360::hfp::detail::fast
