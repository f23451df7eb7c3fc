// The whole part of m * 2^twos * 10^tens, in fixed-width integers. A Word is std::uint64_t or Wide.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>

#include "s360/hfp/types.hpp"

namespace s360::hfp::detail::fast {

template <class Word> inline constexpr int width = 8 * sizeof(Word);

template <class Word> struct TwoWords {
  Word high;
  Word low;

  constexpr TwoWords operator+(Word x) const { return {high + static_cast<Word>(low + x < x), low + x}; }
};

constexpr TwoWords<std::uint64_t> split(Wide x) {
  return {static_cast<std::uint64_t>(x >> 64), static_cast<std::uint64_t>(x)};
}
constexpr TwoWords<std::uint64_t> product(std::uint64_t a, std::uint64_t b) { return split(Wide{a} * b); }
constexpr TwoWords<Wide> product(Wide a, Wide b) {
  const auto [a1, a0] = split(a);
  const auto [b1, b0] = split(b);
  const Wide first = Wide{a1} * b0;
  const Wide second = Wide{a0} * b1;
  const TwoWords<Wide> outer{(Wide{a1} * b1) + (first >> 64) + (second >> 64), Wide{a0} * b0};
  return outer + (first << 64) + (second << 64);
}

// A fraction from 1/2 to 1, truncated, times 2^twos.
struct PowerOfTen {
  TwoWords<Wide> fraction;
  int twos;
};

inline constexpr int most_tens = 120;

// Each comes from its neighbour. The last limb takes up the errors of truncation, and the first the carry.
inline constexpr auto powers_of_ten = [] {
  std::array<PowerOfTen, (2 * most_tens) + 1> powers{};
  for (const int step : {1, -1}) {
    std::array<std::uint64_t, 6> limbs{0, 1ULL << 63};
    int twos = 1;
    const auto multiply = [&](unsigned factor) {
      Wide carry = 0;
      for (std::size_t n = limbs.size(); n-- > 0; carry >>= 64)
        limbs[n] = static_cast<std::uint64_t>(carry += Wide{limbs[n]} * factor);
    };
    const auto divide = [&](unsigned divisor) {
      Wide rest = 0;
      for (auto& limb : limbs) {
        rest = ((rest % divisor) << 64) | limb;
        limb = static_cast<std::uint64_t>(rest / divisor);
      }
    };
    for (int index = most_tens; index >= 0 && index <= 2 * most_tens; index += step) {
      powers[static_cast<std::size_t>(index)] = {
          {(Wide{limbs[1]} << 64) | limbs[2], (Wide{limbs[3]} << 64) | limbs[4]}, twos};
      multiply(step > 0 ? 10 : 16);
      if (step < 0) divide(10);
      const int excess = bit_width(limbs[0]);
      divide(1U << excess);
      twos += excess - (step > 0 ? 0 : 4);
    }
  }
  return powers;
}();

constexpr const PowerOfTen& power_of_ten(int tens) { return *(powers_of_ten.data() + most_tens + tens); }

// The floor of log10(2^twos).
constexpr int tens_in(int twos) { return (twos * 315653) >> 20; }

template <class Word> constexpr bool is_whole(Word m, int twos, int tens) {
  for (int fives = tens; fives < 0; ++fives, m /= 5) {
    if (m % 5 != 0) return false;
  }
  return bit_width(m & (~m + 1)) - 1 + twos + tens >= 0;
}

template <class Word> struct Scaled {
  Word floor;
  bool whole;

  [[nodiscard]] constexpr Word ceiling() const { return floor + static_cast<Word>(!whole); }
};

// The result must be at least 1. It must be below 2^(width - 1), or else `twos` be at most `most_twos`.
// There is none if it is too near to a whole number to tell, without being one.
template <class Word> constexpr std::optional<Scaled<Word>> scale(Word m, int twos, int tens) {
  const PowerOfTen& power = power_of_ten(tens);
  TwoWords<Word> fraction{};
  if constexpr (width<Word> == 64)
    fraction = split(power.fraction.high);
  else
    fraction = power.fraction;
  const int zeros = width<Word> - bit_width(m);
  const int shift = zeros - twos - power.twos;
  // Truncating the power and the product loses less than this, so the true value lies just below `above`.
  constexpr Word error = 3;
  const auto above = product(m << zeros, fraction.high) + product(m << zeros, fraction.low).high + error;
  const Word floor = above.high >> shift;
  if (above.low > error || floor << shift != above.high) return Scaled<Word>{floor, false};
  if (is_whole(m, twos, tens)) return Scaled<Word>{floor, true};
  return std::nullopt;
}

// With this, the result of `scale` fills its word, but for at most one bit.
template <class Word> constexpr int most_twos(Word m, int tens) {
  return width<Word> - bit_width(m) - power_of_ten(tens).twos;
}

}  // namespace s360::hfp::detail::fast
