// A number taken apart: its fields, value, error and neighbours in each hex-float width, and in IEEE.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "host/explain/ieee_value.hpp"
#include "host/explain/number.hpp"

namespace s360::host {

// The number as one width holds it.
struct Representation {
  Number number;
  std::string_view kind;  // true zero, zero, unnormalized or normalized
  Deviation error;        // from the value given
  int wasted_bits = 0;    // the zeros that lead the fraction
  // One unit away. There is none beyond the largest magnitude.
  std::optional<Number> below;
  std::optional<Number> above;
  std::optional<Number> normalized;  // of an unnormalized number, unless that underflows
};

struct Anatomy {
  Number number;                                // the bits given, or else the nearest long number
  std::vector<Representation> representations;  // short, long, and extended if such bits were given
  std::vector<IeeeValue> ieee;                  // nearest to the value given
  std::string hint;                             // for a decimal that may be meant as bits
};

Anatomy dissect(const Literal& literal);

}  // namespace s360::host
