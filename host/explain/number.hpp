// A hex-float number whose precision is known only at run time.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <type_traits>

#include "host/explain/exact.hpp"
#include "s360/hfp/types.hpp"

namespace s360::host {

// The values are sizes in bytes.
enum class Width : std::uint8_t { short_float = 4, long_float = 8, extended_float = 16 };

constexpr int fraction_digits(Width width) {
  return width == Width::extended_float ? hfp::Extended::digits : (2 * static_cast<int>(width)) - 2;
}
std::string_view name_of(Width width);

// The low `count` digits, in capitals.
std::string hex_digits(hfp::Wide value, int count);

class Number {
 public:
  Number() = default;
  explicit Number(hfp::Short x) : width_(Width::short_float), value_{hfp::lengthen(x), {}} {}
  explicit Number(hfp::Long x) : value_{x, {}} {}
  explicit Number(hfp::Extended x) : width_(Width::extended_float), value_(x) {}
  static Number pack(Width width, bool negative, int characteristic, hfp::Wide fraction);

  template <hfp::Precision Float> [[nodiscard]] Float as() const {
    if constexpr (std::is_same_v<Float, hfp::Short>) return hfp::shorten(value_.high);
    if constexpr (std::is_same_v<Float, hfp::Long>) return value_.high;
    if constexpr (std::is_same_v<Float, hfp::Extended>) return value_;
  }
  // Padded with zeros, or truncated.
  [[nodiscard]] Number resized(Width width) const;

  [[nodiscard]] Width width() const { return width_; }
  [[nodiscard]] int digits() const { return fraction_digits(width_); }
  [[nodiscard]] bool negative() const { return value_.negative(); }
  [[nodiscard]] int characteristic() const { return value_.characteristic(); }
  [[nodiscard]] int exponent() const { return characteristic() - hfp::bias; }
  [[nodiscard]] hfp::Wide fraction() const {
    return value_.fraction() >> (4 * (hfp::Extended::digits - digits()));
  }
  [[nodiscard]] int significant_bits() const { return hfp::detail::bit_width(fraction()); }

  [[nodiscard]] std::string bits() const;
  // The fewest decimal digits that give this value back.
  [[nodiscard]] std::string shortest() const;
  [[nodiscard]] Exact value() const { return {negative(), fraction(), 4 * (exponent() - digits())}; }
  // One in the last place.
  [[nodiscard]] Exact unit() const { return {false, 1, 4 * (exponent() - digits())}; }

 private:
  Width width_ = Width::long_float;
  hfp::Extended value_;
};

// For 8, 16 or 32 hex digits with no 0x, as a dump has them: how to write them as bits. Otherwise empty.
std::string bare_hex_hint(std::string_view text);

// What a user types for a number: decimal digits, or bits as 0x41100000 or X'41100000'.
class Literal {
 public:
  // Throws Error.
  explicit Literal(std::string_view text);

  [[nodiscard]] const std::string& text() const { return text_; }
  [[nodiscard]] const Exact& value() const { return value_; }
  [[nodiscard]] const std::optional<Number>& bits() const { return bits_; }
  // A decimal is rounded as the assembler rounds it; bits are padded or truncated.
  [[nodiscard]] Number in(Width width) const;

 private:
  std::string text_;
  std::optional<Number> bits_;
  Exact value_;
};

}  // namespace s360::host
