// From the text of a constant to its bytes. Numbers are rounded from their exact decimal value.
#include <fmt/core.h>

#include <algorithm>

#include "asm/operands/constants.hpp"
#include "asm/text/ebcdic.hpp"
#include "asm/text/float_text.hpp"
#include "asm/text/text.hpp"

namespace s360::assembler {
namespace {

using Nominal = ConstantOperand::Nominal;

constexpr std::uint8_t ebcdic_blank = 0x40;
constexpr std::uint8_t zone = 0xF0;

std::size_t length_of(const Nominal& nominal) { return (nominal.bits + 7) / 8; }

// digits * 10^exponent
struct Decimal {
  bool negative = false;
  std::string digits;
  int exponent = 0;
};

// number = [sign] digits [. digits] [E [sign] digits]
Decimal read_decimal(const Nominal& nominal, bool exponent_allowed) {
  Scanner in{nominal.text};
  const auto sign = [&] {
    in.skip_blanks();
    return is_one_of(in.peek(), "+-") && in.next() == '-';
  };
  const auto digits = [&] {
    std::string text;
    for (in.skip_blanks(); is_digit(in.peek()); in.skip_blanks()) text += in.next();
    return text;
  };
  Decimal number{sign(), digits()};
  if (in.take('.')) {
    const auto decimals = digits();
    number.digits += decimals;
    number.exponent = -static_cast<int>(decimals.size());
  }
  bool complete = !number.digits.empty();
  if (complete && exponent_allowed && (in.take('E') || in.take('D'))) {
    const bool negative = sign();
    const auto text = digits();
    const int exponent = std::min(self_defining_value(text).value_or(1'000'000), 1'000'000);
    number.exponent += negative ? -exponent : exponent;
    complete = !text.empty();
  }
  if (exponent_allowed && is_one_of(in.peek(), complete ? "R" : "U(")) {
    const auto* feature = in.peek() == 'U' ? "an unsigned value" : "a special value";
    throw unsupported(complete ? "a rounding mode" : feature, nominal.at + in.position());
  }
  if (!complete || !in.done())
    throw Problem(fmt::format("'{}' is not a decimal number", nominal.text), nominal.at + in.position());
  return number;
}

// Digits of `width` bits each fill the field from the right, and those that do not fit are lost.
Bytes pack_digits(const std::vector<int>& digits, std::size_t width, std::size_t length) {
  Bytes bytes(length);
  for (std::size_t i = 0; i < digits.size() && i * width < 8 * length; ++i) {
    bytes[length - 1 - (i * width / 8)] |=
        static_cast<std::uint8_t>(digits[digits.size() - 1 - i] << (i * width % 8));
  }
  return bytes;
}

Bytes characters(const Nominal& nominal) {
  if (const auto at = find_foreign_character(nominal.text); at < nominal.text.size()) {
    throw Problem("EBCDIC code page 037 does not have this character", nominal.at + at);
  }
  Bytes bytes;
  for (const char c : unescape(nominal.text)) bytes.push_back(latin1_to_ebcdic(c));
  bytes.resize(length_of(nominal), ebcdic_blank);
  return bytes;
}

Bytes bit_string(const Nominal& nominal, std::size_t width) {
  std::vector<int> digits;
  for (std::size_t at = 0; at < nominal.text.size(); ++at) {
    const char c = nominal.text[at];
    if (c == ' ') continue;
    const auto digit = digit_value(c, 1 << width);
    if (!digit) {
      const auto* hint = is_one_of(capital(c), "IL") ? "; did you mean 1?" : "";
      if (capital(c) == 'O') hint = "; did you mean 0?";
      throw Problem(fmt::format("'{}' is not a {} digit{}", c, width == 1 ? "binary" : "hexadecimal", hint),
                    nominal.at + at);
    }
    digits.push_back(*digit);
  }
  if (digits.empty()) throw Problem("the constant has no value", nominal.at);
  return pack_digits(digits, width, length_of(nominal));
}

Bytes decimal_field(const Nominal& nominal, bool packed) {
  const auto number = read_decimal(nominal, false);
  const int sign = number.negative ? 0xD : 0xC;
  std::vector<int> digits;
  for (const char c : number.digits) digits.push_back(c - '0');
  if (packed) {
    digits.push_back(sign);
    return pack_digits(digits, 4, length_of(nominal));
  }
  auto bytes = pack_digits(digits, 8, length_of(nominal));
  for (auto& byte : bytes) byte |= zone;
  bytes.back() = static_cast<std::uint8_t>((sign << 4) | (bytes.back() & 0xF));
  return bytes;
}

void multiply(std::string& digits, int factor) {
  int carry = 0;
  for (auto at = digits.size(); at-- > 0;) {
    carry += (digits[at] - '0') * factor;
    digits[at] = static_cast<char>('0' + (carry % 10));
    carry /= 10;
  }
  if (carry != 0) digits.insert(0, 1, static_cast<char>('0' + carry));
}

// The magnitude times 2^scale, rounded; nothing if that has more than 19 digits.
std::optional<std::uint64_t> scaled_magnitude(Decimal number, int scale) {
  // Halving is multiplying by five and moving the point, so every step is exact.
  for (int i = 0; i < std::abs(scale); ++i) multiply(number.digits, scale > 0 ? 2 : 5);
  auto& digits = number.digits.erase(0, number.digits.find_first_not_of('0'));
  const int whole = static_cast<int>(digits.size()) + number.exponent + std::min(scale, 0);
  if (digits.empty() || whole < 0) return 0;
  if (whole > 19) return std::nullopt;
  digits.resize(static_cast<std::size_t>(whole) + 1, '0');
  const bool round_away = digits.back() >= '5';
  digits.back() = ' ';
  return std::stoull("0" + digits) + (round_away ? 1 : 0);
}

Bytes fixed_point(const ConstantOperand& constant, const Nominal& nominal) {
  auto number = read_decimal(nominal, true);
  number.exponent += constant.exponent;
  const auto magnitude = scaled_magnitude(number, constant.scale);
  const auto bound = std::uint64_t{1} << (nominal.bits - 1);
  if (!magnitude || *magnitude > (number.negative ? bound : bound - 1)) {
    throw Problem(fmt::format("{} does not fit in {} bits, which hold -{} to {}", nominal.text, nominal.bits,
                              bound, bound - 1),
                  nominal.at);
  }
  return big_endian(number.negative ? 0 - *magnitude : *magnitude, length_of(nominal));
}

Bytes floating_point(const ConstantOperand& constant, const Nominal& nominal) {
  const auto number = read_decimal(nominal, true);
  // An extended number spends a second byte on a characteristic.
  const int length = static_cast<int>(nominal.bits);
  const int kept = std::max(length - 16, std::min(length - 8, 56)) - (4 * constant.scale);
  if (kept < 1) throw Problem("the length and scale leave no room for a fraction", constant.at);
  const auto text =
      fmt::format("{}{}E{}", number.negative ? "-" : "", number.digits, number.exponent + constant.exponent);
  // A field that ends within a digit is rounded at its last bit, from a value with all the digits.
  const auto value = float_from_decimal(text, kept % 4 == 0 ? kept / 4 : hfp::Extended::digits);
  constexpr int all_bits = 4 * hfp::Extended::digits;
  auto fraction = value ? value->fraction() : 0;
  if (kept % 4 != 0) fraction = ((fraction >> (all_bits - kept - 1)) + 1) >> 1 << (all_bits - kept);
  const int shift = constant.scale + static_cast<int>(fraction >> all_bits);
  if (!value || value->characteristic() + shift > hfp::max_characteristic) {
    throw Problem(
        fmt::format("{} is outside the range of floating point, about 5.4E-79 to 7.2E75", nominal.text),
        nominal.at);
  }
  auto scaled = constant.signed_zero ? *value : hfp::Extended{};
  if (value->fraction() != 0)
    scaled = hfp::Extended::pack(value->negative(), value->characteristic() + shift, fraction >> (4 * shift));
  const auto all = (hfp::Wide{scaled.high.bits} << 64) | scaled.low.bits;
  const auto field = all >> (128 - nominal.bits);
  auto bytes =
      big_endian(static_cast<std::uint64_t>(field >> 64), std::max<std::size_t>(length_of(nominal), 8) - 8);
  for (const auto byte : big_endian(static_cast<std::uint64_t>(field), length_of(nominal) - bytes.size()))
    bytes.push_back(byte);
  return bytes;
}

}  // namespace

Bytes big_endian(std::uint64_t number, std::size_t length) {
  Bytes bytes(length);
  for (auto byte = bytes.rbegin(); byte != bytes.rend(); ++byte, number >>= 8)
    *byte = static_cast<std::uint8_t>(number);
  return bytes;
}

Bytes convert_nominal(const ConstantOperand& constant, const Nominal& nominal) {
  switch (constant.type) {
    case 'C': return characters(nominal);
    case 'X': return bit_string(nominal, 4);
    case 'B': return bit_string(nominal, 1);
    case 'P': return decimal_field(nominal, true);
    case 'Z': return decimal_field(nominal, false);
    case 'F':
    case 'H': return fixed_point(constant, nominal);
    default: return floating_point(constant, nominal);
  }
}

}  // namespace s360::assembler
