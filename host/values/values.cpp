#include "host/values/values.hpp"

#include <algorithm>

#include "asm/text/ebcdic.hpp"
#include "asm/text/float_text.hpp"

namespace s360::host {
namespace {

// `code` is the digits, then the sign.
std::optional<std::string> decimal_number(std::string code) {
  const char sign = code.back();
  code.pop_back();
  if (sign <= '9' || code.find_first_of("ABCDEF") != std::string::npos) return std::nullopt;
  code.erase(0, std::min(code.find_first_not_of('0'), code.size() - 1));
  return (sign == 'B' || sign == 'D' ? "-" : "") + code;
}

std::string format_decimal(char type, ByteView element) {
  const std::string hex = to_hex(element);
  std::string code = hex;
  if (type == 'Z') {
    code.clear();
    for (std::size_t n = 1; n < hex.size(); n += 2) code += hex[n];
    code += hex[hex.size() - 2];
  }
  return decimal_number(code).value_or("X'" + hex + "'");
}

}  // namespace

std::uint64_t unsigned_value(ByteView bytes) {
  std::uint64_t value = 0;
  for (const auto byte : bytes) value = (value << 8) | byte;
  return value;
}

hfp::Long float_value(ByteView bytes) {
  return {bytes.empty() ? 0 : unsigned_value(bytes) << (64 - (8 * bytes.size()))};
}

std::int64_t signed_value(ByteView bytes) {
  return bytes.empty() ? 0 : static_cast<std::int64_t>(float_value(bytes).bits) >> (64 - (8 * bytes.size()));
}

std::optional<DecimalValue> decimal_value(char type, ByteView bytes) {
  constexpr DecimalValue too_large = DecimalValue{1} << 120;
  if (bytes.empty()) return std::nullopt;
  DecimalValue value = 0;
  bool valid = true;
  const auto take = [&](int digit) {
    valid &= digit <= 9 && value < too_large;
    if (valid) value = (10 * value) + digit;
  };
  for (std::size_t n = 0; n < bytes.size(); ++n) {
    if (type == 'P') take(bytes[n] >> 4);
    if (type != 'P' || n + 1 < bytes.size()) take(bytes[n] & 15);
  }
  const int sign = type == 'P' ? bytes.back() & 15 : bytes.back() >> 4;
  if (!valid || sign <= 9) return std::nullopt;
  return sign == 0xB || sign == 0xD ? -value : value;
}

std::string format_value(char type, ByteView element) {
  if (element.empty()) return {};
  if (type == 'C') return ebcdic_to_utf8(element);
  if (type == 'P' || type == 'Z') return format_decimal(type, element);
  if (type == 'L' && element.size() == 16) {
    return shortest_decimal(hfp::Extended{float_value(element.first(8)), float_value(element.last(8))});
  }
  if (element.size() > 8) return to_hex(element);
  if (is_integer(type)) return std::to_string(signed_value(element));
  if (!is_float(type)) return to_hex(element);
  const hfp::Long value = float_value(element);
  return element.size() <= 4 ? shortest_decimal(hfp::shorten(value)) : shortest_decimal(value);
}

}  // namespace s360::host
