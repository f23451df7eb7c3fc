#include "asm/text/float_text.hpp"

#include <array>
#include <cmath>
#include <cstdio>

#include "s360/hfp/decimal.hpp"

namespace s360 {
namespace {

namespace fast = hfp::detail::fast;

int unit_twos(hfp::Long x) { return 4 * (x.characteristic() - hfp::bias - hfp::Long::digits); }

// To nearest, ties to even.
std::optional<fast::Number<std::uint64_t>> rounded_number(hfp::Long x, int digits) {
  static constexpr auto powers = [] {
    std::array<std::uint64_t, 19> all{1};
    for (std::size_t n = 1; n < all.size(); ++n) all[n] = 10 * all[n - 1];
    return all;
  }();
  // This leaves the digits that are wanted, or one more.
  int tens = digits - 1 - fast::tens_in(unit_twos(x) + hfp::detail::bit_width(x.fraction()) - 1);
  auto halves = fast::scale(x.fraction(), unit_twos(x) + 1, tens);
  if (!halves) return std::nullopt;
  if (halves->floor >= 2 * powers[static_cast<std::size_t>(digits)]) {
    halves = {halves->floor / 10, halves->whole && halves->floor % 10 == 0};
    --tens;
  }
  const bool stays_even = halves->whole && halves->floor % 4 == 1;
  return {{x.negative(), (halves->floor + (stays_even ? 0 : 1)) / 2, -tens}};
}

}  // namespace

bool is_decimal(std::string_view text) { return hfp::is_decimal(text); }

std::optional<hfp::Extended> float_from_decimal(std::string_view text, int digits) {
  return hfp::from_decimal<hfp::Extended>(text, digits);
}

std::string exact_decimal(hfp::Short x) { return hfp::to_decimal(x); }
std::string exact_decimal(hfp::Long x) { return hfp::to_decimal(x); }
std::string exact_decimal(hfp::Extended x) { return hfp::to_decimal(x); }

std::string shortest_decimal(hfp::Short x) { return hfp::to_shortest(x); }
std::string shortest_decimal(hfp::Long x) { return hfp::to_shortest(x); }
std::string shortest_decimal(hfp::Extended x) { return hfp::to_shortest(x); }
void append_shortest_decimal(std::string& text, hfp::Long x) { hfp::append_shortest(text, x); }

void append_rounded_decimal(std::string& text, hfp::Long x, int digits) {
  if (x.fraction() == 0) return hfp::append_shortest(text, x);
  const auto number = rounded_number(x, digits);
  if (!number) {
    const long double magnitude = std::ldexp(static_cast<long double>(x.fraction()), unit_twos(x));
    std::array<char, 32> buffer{};
    std::snprintf(buffer.data(), buffer.size(), "%.*Lg", digits, x.negative() ? -magnitude : magnitude);
    text += buffer.data();
    return;
  }
  const fast::Numeral numeral{*number};
  const int exponent = numeral.point() - 1;
  if (exponent >= -4 && exponent < digits) return numeral.append_plain(text);
  numeral.append_significand(text);
  text += {'e', exponent < 0 ? '-' : '+', static_cast<char>('0' + (std::abs(exponent) / 10)),
           static_cast<char>('0' + (std::abs(exponent) % 10))};
}

}  // namespace s360
