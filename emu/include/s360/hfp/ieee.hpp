// Conversions to and from IEEE binary floating point. Each is exact when the value fits, and rounds once if
// not.
//
//   to_double(Long{0x4118000000000000});  // 1.5
//   from_double<Long>(0.1);               // 401999999999999A; every double in range fits a Long
#pragma once

#include <bit>
#include <cstdint>
#include <optional>
#include <type_traits>

#include "s360/hfp/types.hpp"

namespace s360::hfp {

// To nearest, ties to even. The whole hex-float range lies inside a double's.
template <Precision Float> constexpr double to_double(Float x) {
  const int exponent = 4 * (x.characteristic() - bias - Float::digits);
  // The scale carries the sign, since a branch on it would be mispredicted half the time.
  const auto sign = static_cast<std::uint64_t>(x.negative()) << 63;
  const auto scale = std::bit_cast<double>(sign | (static_cast<std::uint64_t>(1023 + exponent) << 52));
  // A signed integer converts in one instruction.
  using Whole = std::conditional_t<Float::digits <= Long::digits, std::int64_t, Wide>;
  return static_cast<double>(static_cast<Whole>(x.fraction())) * scale;
}

// To nearest, ties to even; beyond a float's range, to infinity or through the subnormals to zero.
template <class Bits> constexpr float to_float(Format<Bits> x) {
  // Folding the lowest bits into a sticky one lets the fraction pass through a double unrounded.
  auto fraction = x.fraction();
  const std::uint64_t lost = 7 * static_cast<std::uint64_t>((fraction >> 53) != 0);
  fraction = (fraction | ((fraction & lost) + lost)) & ~lost;
  return static_cast<float>(to_double(Format<Bits>::pack(x.negative(), x.characteristic(), fraction)));
}

// Normalised; to nearest, ties away from zero, as the assembler rounds. A magnitude below 16^-65 gives a
// zero. There is no value for a NaN, an infinity or a magnitude of 16^63 or more.
template <Precision Float = Long> constexpr std::optional<Float> from_double(double value) {
  const auto bits = std::bit_cast<std::uint64_t>(value);
  const bool negative = (bits >> 63) != 0;
  const int exponent = static_cast<int>((bits >> 52) & 0x7FF) - 1023 + (4 * (bias + 1));
  if (exponent < 0) return Float::pack(negative, 0, 0);
  int characteristic = exponent / 4;
  typename Float::Fraction fraction = ((bits & ((1ULL << 52) - 1)) | (1ULL << 52)) << (exponent % 4);
  if constexpr (Float::digits < Long::digits) {
    fraction = (fraction + (1ULL << 31)) >> 32;
    if ((fraction >> 24) != 0) {
      fraction >>= 4;
      ++characteristic;
    }
  } else {
    fraction <<= 4 * (Float::digits - Long::digits);
  }
  if (characteristic > max_characteristic) return std::nullopt;
  return Float::pack(negative, characteristic, fraction);
}

}  // namespace s360::hfp
