// Hexadecimal floating-point arithmetic in integers, as revised in 1968: unpack, compute, normalise, pack.
//
//   auto sum = s360::hfp::add(Short{0xC3082100}, Short{0x41123456});
//   sum.value.bits;        // 0xC280ECBB
//   sum.condition_code();  // 1
//   sum.exception;         // Exception::none
//
// Each operation takes an optional observer, which is shown every intermediate number.
#pragma once

#include <cstdint>
#include <type_traits>
#include <utility>

#include "s360/hfp/types.hpp"

namespace s360::hfp {

// The values are the program interruption codes.
enum class Exception : std::uint8_t {
  none = 0,
  overflow = 12,
  underflow = 13,
  significance = 14,
  divide = 15
};

// The program mask's two floating-point bits. While one is off, its condition gives a true zero.
struct Mask {
  bool underflow = false;
  bool significance = false;
};

template <Precision Float> constexpr int condition_code(Float x) {
  if (x.fraction() == 0) return 0;
  return x.negative() ? 1 : 2;
}

template <Precision Float> struct Result {
  Float value{};
  Exception exception = Exception::none;
  [[nodiscard]] constexpr int condition_code() const { return hfp::condition_code(value); }
};

enum class Stage : std::uint8_t {
  first,         // the first operand, aligned (with its guard digit) or prenormalised
  second,        // the second operand, likewise
  intermediate,  // the sum, product, quotient or half, with room for a carry digit on the left
  normalized     // after any carry and normalisation, before truncation and the range check
};

// What an observer sees: `fraction` holds `digits` hex digits to the right of the point.
struct Step {
  Stage stage;
  bool negative;
  int characteristic;
  Wide fraction;
  int digits;
};

struct Unobserved {
  constexpr void operator()(const Step& /*step*/) const {}
};

namespace detail {

// An unpacked number. Its characteristic may leave 0..127, and its fraction may have a carry digit.
template <class Fraction, int Digits> struct Working {
  bool negative;
  int characteristic;
  Fraction fraction;

  [[nodiscard]] constexpr Step at(Stage stage) const {
    return {stage, negative, characteristic, fraction, Digits};
  }
  [[nodiscard]] constexpr bool normalized() const { return (fraction >> (4 * (Digits - 1))) != 0; }

  constexpr void align_to(int larger) {
    const int shift = larger - characteristic;
    fraction = shift < Digits ? fraction >> (4 * shift) : 0;
    characteristic = larger;
  }
  constexpr void absorb_carry() {
    if ((fraction >> (4 * Digits)) != 0) align_to(characteristic + 1);
  }
  // The fraction must not be zero.
  constexpr void normalize() {
    if (normalized()) [[likely]]
      return;
    const int zeros = static_cast<int>(static_cast<unsigned>((4 * Digits) - bit_width(fraction)) / 4);
    fraction <<= 4 * zeros;
    characteristic -= zeros;
  }
};

template <int Guard, Precision Float> constexpr auto unpack(Float x) {
  return Working<typename Float::Fraction, Float::digits + Guard>{x.negative(), x.characteristic(),
                                                                  x.fraction() << (4 * Guard)};
}

template <Precision Float, class Fraction, int Digits, class Observer>
constexpr Result<Float> truncate(Working<Fraction, Digits> x, Mask mask, Observer& see) {
  see(x.at(Stage::normalized));
  const auto fraction = static_cast<typename Float::Fraction>(x.fraction >> (4 * (Digits - Float::digits)));
  if (x.characteristic >= 0 && x.characteristic <= max_characteristic) [[likely]]
    return {Float::pack(x.negative, x.characteristic, fraction)};
  const auto value = Float::pack(x.negative, x.characteristic, fraction);
  if (x.characteristic > 0) return {value, Exception::overflow};
  return mask.underflow ? Result<Float>{value, Exception::underflow} : Result<Float>{};
}

template <Precision Float> constexpr Result<Float> lost_significance(int characteristic, Mask mask) {
  if (!mask.significance) return {};
  Float zero = Float::pack(false, characteristic, 0);
  // It was not made a true zero, so the low part keeps its characteristic even if the high part's is 0.
  if constexpr (Float::digits == Extended::digits)
    zero.low = Long::pack(false, characteristic - Long::digits, 0);
  return {zero, Exception::significance};
}

// Even a zero fraction takes part in alignment, and can shift the other operand's digits away.
template <Precision Float, class Observer> constexpr auto intermediate_sum(Float a, Float b, Observer& see) {
  auto x = unpack<1>(a);
  auto y = unpack<1>(b);
  if (x.characteristic < y.characteristic) {
    x.align_to(y.characteristic);
  } else if (y.characteristic < x.characteristic) {
    y.align_to(x.characteristic);
  }
  see(x.at(Stage::first));
  see(y.at(Stage::second));
  if (x.negative == y.negative) {
    x.fraction += y.fraction;
  } else if (x.fraction >= y.fraction) {
    x.fraction -= y.fraction;
  } else {
    x = {y.negative, y.characteristic, y.fraction - x.fraction};
  }
  see(x.at(Stage::intermediate));
  return x;
}

template <Precision Float, class Observer> constexpr auto prenormalize(Float a, Stage stage, Observer& see) {
  auto x = unpack<0>(a);
  x.normalize();
  see(x.at(stage));
  return x;
}

// The leading digits of the product of two fractions: at least one more than `Product` keeps.
template <Precision Product, Precision Float>
constexpr auto product(typename Float::Fraction x, typename Float::Fraction y) {
  if constexpr (std::is_same_v<Float, Extended>) {
    constexpr Wide half = (Wide{1} << 56) - 1;
    const Wide middle =
        ((x >> 56) * (y & half)) + ((x & half) * (y >> 56)) + (((x & half) * (y & half)) >> 56);
    return (((x >> 56) * (y >> 56)) << 4) + (middle >> 52);
  } else if constexpr (Product::digits >= 2 * Float::digits) {
    return (typename Product::Fraction{x} * y) << (4 * (Product::digits + 1 - (2 * Float::digits)));
  } else {
    static_assert(std::is_same_v<Float, Long> && std::is_same_v<Product, Long>);
    return static_cast<std::uint64_t>((Wide{x << 8} * (y << 4)) >> 64);
  }
}

// Of two normalised fractions: fourteen digits, and a carry digit if the dividend is the larger.
constexpr std::uint64_t long_quotient(std::uint64_t x, std::uint64_t y) {
  return static_cast<std::uint64_t>((Wide{x} << 56) / y);
}

}  // namespace detail

template <Precision Float, class Observer = Unobserved>
constexpr Result<Float> add(Float a, Float b, Mask mask = {}, Observer see = {}) {
  auto sum = detail::intermediate_sum(a, b, see);
  if (sum.fraction == 0) [[unlikely]]
    return detail::lost_significance<Float>(sum.characteristic, mask);
  sum.absorb_carry();
  sum.normalize();
  return detail::truncate<Float>(sum, mask, see);
}

template <Precision Float, class Observer = Unobserved>
constexpr Result<Float> add_unnormalized(Float a, Float b, Mask mask = {}, Observer see = {}) {
  auto sum = detail::intermediate_sum(a, b, see);
  sum.absorb_carry();
  // The guard digit is never shifted in, so it cannot save the result from being zero.
  if ((sum.fraction >> 4) == 0) return detail::lost_significance<Float>(sum.characteristic, mask);
  return detail::truncate<Float>(sum, mask, see);
}

template <Precision Float, class Observer = Unobserved>
constexpr Result<Float> subtract(Float a, Float b, Mask mask = {}, Observer see = {}) {
  return add(a, -b, mask, see);
}

template <Precision Float, class Observer = Unobserved>
constexpr Result<Float> subtract_unnormalized(Float a, Float b, Mask mask = {}, Observer see = {}) {
  return add_unnormalized(a, -b, mask, see);
}

// The condition code: 0 equal, 1 low, 2 high. Digits shifted past the guard digit do not count.
template <Precision Float, class Observer = Unobserved>
constexpr int compare(Float a, Float b, Observer see = {}) {
  // Alignment cannot change the order of normalised numbers, so their bits decide.
  if constexpr (std::is_same_v<Observer, Unobserved> && !std::is_same_v<Float, Extended>) {
    if (detail::unpack<0>(a).normalized() && detail::unpack<0>(b).normalized()) {
      if (a.bits == b.bits) return 0;
      return (a.bits < b.bits) != (a.negative() || b.negative()) ? 1 : 2;
    }
  }
  const auto difference = detail::intermediate_sum(a, -b, see);
  if (difference.fraction == 0) return 0;
  return difference.negative ? 1 : 2;
}

// Short operands give a long product (ME). Long ones give a long (MD) or an extended one (MXD).
template <Precision Product = Long, Precision Float, class Observer = Unobserved>
constexpr Result<Product> multiply(Float a, Float b, Mask mask = {}, Observer see = {}) {
  if (a.fraction() == 0 || b.fraction() == 0) return {};
  const auto x = detail::prenormalize(a, Stage::first, see);
  const auto y = detail::prenormalize(b, Stage::second, see);
  detail::Working<typename Product::Fraction, Product::digits + 1> product{
      x.negative != y.negative, x.characteristic + y.characteristic - bias,
      detail::product<Product, Float>(x.fraction, y.fraction)};
  see(product.at(Stage::intermediate));
  if (!product.normalized()) product = {product.negative, product.characteristic - 1, product.fraction << 4};
  return detail::truncate<Product>(product, mask, see);
}

// A zero divisor suppresses the operation: the value returned is the dividend.
template <class Bits, class Observer = Unobserved>
constexpr Result<Format<Bits>> divide(Format<Bits> a, Format<Bits> b, Mask mask = {}, Observer see = {}) {
  using Float = Format<Bits>;
  if (b.fraction() == 0) return {a, Exception::divide};
  if (a.fraction() == 0) return {};
  auto x = detail::prenormalize(a, Stage::first, see);
  const auto y = detail::prenormalize(b, Stage::second, see);
  x = {x.negative != y.negative, x.characteristic - y.characteristic + bias,
       std::is_same_v<Float, Short> ? (x.fraction << 24) / y.fraction
                                    : detail::long_quotient(x.fraction, y.fraction)};
  see(x.at(Stage::intermediate));
  x.absorb_carry();
  return detail::truncate<Float>(x, mask, see);
}

template <Precision Float, class Observer = Unobserved>
constexpr Result<Float> halve(Float a, Mask mask = {}, Observer see = {}) {
  if (a.fraction() == 0) return {};
  auto x = detail::unpack<1>(a);
  see(x.at(Stage::first));
  x.fraction >>= 1;
  see(x.at(Stage::intermediate));
  x.normalize();
  return detail::truncate<Float>(x, mask, see);
}

// LOAD ROUNDED: long to short, or extended to long. It adds half a unit and does not normalise.
template <Precision Narrow, Precision Float, class Observer = Unobserved>
constexpr Result<Narrow> round(Float a, Observer see = {}) {
  auto x = detail::unpack<0>(a);
  see(x.at(Stage::first));
  x.fraction += typename Float::Fraction{8} << (4 * (Float::digits - Narrow::digits - 1));
  see(x.at(Stage::intermediate));
  x.absorb_carry();
  return detail::truncate<Narrow>(x, {}, see);
}

}  // namespace s360::hfp
