// Guest data as text, by its DC type.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>

#include "asm/text/text.hpp"
#include "s360/hfp/types.hpp"

namespace s360::host {

using ByteView = std::span<const std::uint8_t>;

inline bool is_float(char type) { return type == 'E' || type == 'D'; }
inline bool is_integer(char type) { return type == 'F' || type == 'H'; }

// Up to eight bytes, the first most significant.
std::uint64_t unsigned_value(ByteView bytes);
std::int64_t signed_value(ByteView bytes);
// A float of any length up to eight bytes.
hfp::Long float_value(ByteView bytes);
// A packed or zoned number of up to 31 digits; none if it is not valid.
__extension__ using DecimalValue = __int128;
std::optional<DecimalValue> decimal_value(char type, ByteView bytes);

// One element: a decimal number for E, D, L, F, H, P and Z (a float's reads back exactly), text for C, else
// hex. A P or Z that is not valid is given as X'...'.
std::string format_value(char type, ByteView element);

}  // namespace s360::host
