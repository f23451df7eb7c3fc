#include "host/explain/ieee_value.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>

#include "host/explain/number.hpp"

namespace s360::host {
namespace {

std::string_view kind_name(int category) {
  switch (category) {
    case FP_ZERO: return "zero";
    case FP_SUBNORMAL: return "subnormal";
    case FP_INFINITE: return "infinity";
    case FP_NAN: return "NaN";
    default: return "normal";
  }
}

template <class Bits, class Binary>
IeeeValue describe(std::string_view format, Binary value, const std::optional<Exact>& truth) {
  using Limits = std::numeric_limits<Binary>;
  // Which NaN an operation gives depends on the host.
  if (std::isnan(value)) value = Limits::quiet_NaN();
  IeeeValue ieee{format, kind_name(std::fpclassify(value)),
                 hex_digits(std::bit_cast<Bits>(value), 2 * sizeof(Bits)), fmt::format("{}", value)};
  if (!std::isfinite(value)) return ieee;
  ieee.value = Exact{static_cast<double>(value)};
  const int exponent = std::max(std::ilogb(value), Limits::min_exponent - 1);
  if (truth) ieee.error = deviation(*ieee.value, *truth, Exact{false, 1, exponent - Limits::digits + 1});
  return ieee;
}

}  // namespace

IeeeValue describe_ieee(float value, const std::optional<Exact>& truth) {
  return describe<std::uint32_t>("binary32", value, truth);
}

IeeeValue describe_ieee(double value, const std::optional<Exact>& truth) {
  return describe<std::uint64_t>("binary64", value, truth);
}

}  // namespace s360::host
