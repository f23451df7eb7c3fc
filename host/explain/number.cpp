#include "host/explain/number.hpp"

#include <fmt/core.h>

#include <charconv>

#include "asm/text/float_text.hpp"
#include "s360/assembler.hpp"

namespace s360::host {
namespace {

// Several times the longest exact value of a hex float.
constexpr std::size_t longest_literal = 2000;

// Calls `use` with a zero of the width's own type.
template <class Use> auto with_type(Width width, Use use) {
  if (width == Width::short_float) return use(hfp::Short{});
  return width == Width::long_float ? use(hfp::Long{}) : use(hfp::Extended{});
}

// The digits of 0x... or X'...', less the blanks and underscores that group them.
std::optional<std::string> pattern_digits(std::string_view text) {
  std::string digits;
  if (text.starts_with("0x") || text.starts_with("0X")) {
    digits = text.substr(2);
  } else if (text.size() > 2 && (text.starts_with("X'") || text.starts_with("x'")) && text.ends_with('\'')) {
    digits = text.substr(2, text.size() - 3);
  } else {
    return std::nullopt;
  }
  std::erase_if(digits, [](char c) { return c == ' ' || c == '_'; });
  return digits;
}

Number read_pattern(std::string_view text, std::string_view digits) {
  if (const auto bad = digits.find_first_not_of("0123456789ABCDEFabcdef"); bad != std::string_view::npos) {
    throw Error(fmt::format("{} has a character that is not a hex digit", text));
  }
  const auto doubleword = [&](std::size_t at) {
    const auto part = digits.substr(at, 16);
    std::uint64_t bits = 0;
    std::from_chars(part.data(), part.data() + part.size(), bits, 16);
    return bits;
  };
  switch (digits.size()) {
    case 8: return Number{hfp::Short{static_cast<std::uint32_t>(doubleword(0))}};
    case 16: return Number{hfp::Long{doubleword(0)}};
    case 32: return Number{hfp::Extended{{doubleword(0)}, {doubleword(16)}}};
    default:
      throw Error(fmt::format("{} has {} hex digits; a short number has 8, a long 16 and an extended 32",
                              text, digits.size()));
  }
}

std::optional<Number> round_decimal(std::string_view text, Width width) {
  const auto value = float_from_decimal(text, fraction_digits(width));
  return value ? std::optional{Number{*value}.resized(width)} : std::nullopt;
}

}  // namespace

std::string_view name_of(Width width) {
  if (width == Width::short_float) return "short";
  return width == Width::long_float ? "long" : "extended";
}

std::string hex_digits(hfp::Wide value, int count) {
  std::string digits(static_cast<std::size_t>(count), '0');
  for (auto digit = digits.rbegin(); digit != digits.rend(); ++digit, value >>= 4) {
    *digit = "0123456789ABCDEF"[static_cast<std::size_t>(value & 15)];
  }
  return digits;
}

Number Number::pack(Width width, bool negative, int characteristic, hfp::Wide fraction) {
  return with_type(width, [&]<class Float>(Float) {
    return Number{Float::pack(negative, characteristic, static_cast<typename Float::Fraction>(fraction))};
  });
}

Number Number::resized(Width width) const {
  if (width == width_) return *this;
  const int dropped = hfp::Extended::digits - fraction_digits(width);
  return pack(width, negative(), characteristic(), value_.fraction() >> (4 * dropped));
}

std::string Number::bits() const {
  return (hex_digits(value_.high.bits, 16) + hex_digits(value_.low.bits, 16))
      .substr(0, 2 * static_cast<std::size_t>(width_));
}

std::string Number::shortest() const {
  return with_type(width_, [&]<class Float>(Float) { return shortest_decimal(as<Float>()); });
}

std::string bare_hex_hint(std::string_view text) {
  std::string digits{text};
  std::erase(digits, ' ');
  const bool whole = digits.size() == 8 || digits.size() == 16 || digits.size() == 32;
  if (!whole || digits.find_first_not_of("0123456789ABCDEFabcdef") != std::string::npos) return {};
  const Number number = read_pattern(text, digits);
  return fmt::format("if these are bits from a dump, write 0x{}, which is {}", number.bits(),
                     number.shortest());
}

Literal::Literal(std::string_view text) : text_(text) {
  if (text.size() > longest_literal)
    throw Error(fmt::format("a number is limited to {} characters", longest_literal));
  if (const auto digits = pattern_digits(text)) {
    bits_ = read_pattern(text, *digits);
    value_ = bits_->value();
    return;
  }
  const std::string hint = bare_hex_hint(text);
  if (!is_decimal(text)) {
    throw Error(fmt::format(
        "'{}' is not a number; {}", text,
        hint.empty() ? "write a decimal such as -1.5e3, or bits as 0x41100000 or X'41100000'" : hint));
  }
  const auto value = Exact::from_decimal(text);
  if (!value || !round_decimal(text, Width::long_float)) {
    throw Error(fmt::format("{} is outside the range of hex float, about 5.4e-79 to 7.2e75{}", text,
                            hint.empty() ? "" : "; " + hint));
  }
  value_ = *value;
}

Number Literal::in(Width width) const {
  if (bits_) return bits_->resized(width);
  if (const auto rounded = round_decimal(text_, width)) return *rounded;
  // At the very ends of the range, rounding to another width can leave it.
  return round_decimal(text_, Width::long_float).value_or(Number{}).resized(width);
}

}  // namespace s360::host
