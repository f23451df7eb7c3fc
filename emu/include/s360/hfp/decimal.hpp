// Exact conversion between decimal text and hex float, in integers and never through a double.
//
//   from_decimal<Long>("0.1");          // 401999999999999A
//   to_decimal(Short{0x4019999A});      // "0.10000002384185791015625"
//   to_shortest(Short{0x4019999A});     // "0.1"
#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <string_view>

#include "s360/hfp/detail/decimal_fast.hpp"
#include "s360/hfp/detail/decimal_model.hpp"
#include "s360/hfp/types.hpp"

namespace s360::hfp {

// Whether the text is a decimal number such as -1.5, .25, 1E30 or 1.5D-3, in range or not.
inline bool is_decimal(std::string_view text) {
  return detail::fast::read<std::uint64_t>(text) || detail::read_decimal(text);
}

// Normalised and rounded to `digits` hex digits: to nearest, ties away from zero.
// There is no value for text that is no number, or for a number outside the format's range.
template <Precision Float = Long>
std::optional<Float> from_decimal(std::string_view text, int digits = Float::digits) {
  digits = std::clamp(digits, 1, Float::digits);
  if (const auto value = detail::fast::nearest<Float>(text, digits)) return value;
  const auto number = detail::read_decimal(text);
  return number ? detail::nearest<Float>(*number, digits) : std::nullopt;
}

// The exact value, with no exponent.
template <Precision Float> std::string to_decimal(Float x) {
  return detail::write_decimal(detail::exact(x), false);
}

// Adds the fewest decimal digits that `from_decimal` turns back into the same value.
template <Precision Float> void append_shortest(std::string& text, Float x) {
  if (!detail::fast::append_shortest(text, x)) text += detail::shortest(x);
}

template <Precision Float> std::string to_shortest(Float x) {
  std::string text;
  append_shortest(text, x);
  return text;
}

}  // namespace s360::hfp
