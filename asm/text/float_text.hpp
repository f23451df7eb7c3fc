// The exact decimal conversions of s360/hfp/decimal.hpp, compiled once because Boost is slow to compile.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "s360/hfp/types.hpp"

namespace s360 {

bool is_decimal(std::string_view text);

// Rounded to `digits` hex digits, with zeros after them: for 14 or fewer, `high` is the whole result.
std::optional<hfp::Extended> float_from_decimal(std::string_view text, int digits);

std::string exact_decimal(hfp::Short x);
std::string exact_decimal(hfp::Long x);
std::string exact_decimal(hfp::Extended x);

std::string shortest_decimal(hfp::Short x);
std::string shortest_decimal(hfp::Long x);
std::string shortest_decimal(hfp::Extended x);
void append_shortest_decimal(std::string& text, hfp::Long x);

// As printf's %.*g would print the exact value, for up to 18 digits.
void append_rounded_decimal(std::string& text, hfp::Long x, int digits);

}  // namespace s360
