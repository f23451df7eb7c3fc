// The fast conversions against the plain ones. S360_VALUES sets how many values each test tries; a long run
// wants an optimised build.
#include <fmt/format.h>
#include <gtest/gtest.h>

#include <array>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <random>

#include "asm/text/float_text.hpp"
#include "s360/hfp/decimal.hpp"
#include "s360/hfp/ieee.hpp"

namespace s360::hfp {
namespace {

std::uint64_t values_to_try(std::uint64_t usual) {
  const char* given = std::getenv("S360_VALUES");
  return given != nullptr ? std::stoull(given) : usual;
}

// Seeded numbers, most of them where a conversion is hard.
class HardCases {
 public:
  int below(int limit) { return static_cast<int>(random_() % static_cast<std::uint64_t>(limit)); }

  template <Precision Float> Float number() {
    using Fraction = typename Float::Fraction;
    constexpr int bits = 4 * Float::digits;
    constexpr Fraction all = (Fraction{1} << bits) - 1;
    auto fraction = static_cast<Fraction>((Wide{random_()} << 64) | random_()) & all;
    int characteristic = below(2) == 0 ? below(128) : 58 + below(12 + Float::digits);
    switch (below(8)) {
      case 0: fraction >>= below(bits); break;                          // unnormalised, or zero
      case 1: fraction &= all << below(bits); break;                    // few bits, so ties in decimal
      case 2: fraction = (Fraction{1} << (bits - 4)) + nudge(); break;  // at a power of 16
      case 3: fraction = all - static_cast<Fraction>(below(3)); break;  // just below one
      case 4:
      case 5: {  // at or beside a short decimal
        const auto near = from_decimal<Float>(decimal(1 + below(below(2) == 0 ? 3 : bits / 3)));
        if (!near) break;
        fraction = (near->fraction() + nudge() - 1) & all;
        characteristic = near->characteristic();
        break;
      }
      default: break;
    }
    return Float::pack(below(2) == 0, characteristic, fraction);
  }

  template <Precision Float> std::string text(int digits) {
    if (below(3) != 0) return decimal(1 + below(below(4) == 0 ? 42 : 20));
    // A tie between two floats of that many digits, or its first digits, or just above those.
    const auto x = number<Float>();
    const int dropped = 4 * (Float::digits - digits);
    auto tie = detail::exact(Extended::pack(false, x.characteristic(), 1));
    const detail::Integer odd = (2 * detail::Integer{fmt::format("{}", x.fraction() >> dropped)}) + 1;
    tie.digits = ((5 * odd * detail::Integer{tie.digits}) << (4 * (Extended::digits - digits))).str();
    const int cut = std::max(static_cast<int>(tie.digits.size()) - 8 - below(34), 0);
    tie.digits.resize(tie.digits.size() - static_cast<std::size_t>(cut));
    if (tie.digits.back() != '9' && below(3) == 0) ++tie.digits.back();
    return fmt::format("{}E{}", tie.digits, tie.exponent - 1 + cut);
  }

 private:
  std::uint64_t nudge() { return static_cast<std::uint64_t>(below(3)); }

  std::string decimal(int count) {
    const int repeated = below(8) == 0 ? 9 * below(2) : -1;
    std::string digits(1, static_cast<char>('0' + below(10)));
    while (static_cast<int>(digits.size()) < count)
      digits += static_cast<char>('0' + (repeated < 0 ? below(10) : repeated));
    if (below(4) != 0) digits.insert(static_cast<std::size_t>(below(count + 1)), ".");
    if (below(3) == 0) digits.insert(0, 1, "+-"[below(2)]);
    if (below(3) == 0) return digits;
    return fmt::format("{}{}{}", digits, "EeDd"[below(4)], below(2) == 0 ? below(180) - 95 : below(50) - 20);
  }

  std::mt19937_64 random_{1972};
};

template <Precision Float> bool same(std::optional<Float> a, std::optional<Float> b) {
  if (!a || !b) return a.has_value() == b.has_value();
  return a->negative() == b->negative() && a->characteristic() == b->characteristic() &&
         a->fraction() == b->fraction();
}

// These two return whether the fast path gave the answer.
template <Precision Float> bool compare_reading(HardCases& hard) {
  const int digits = hard.below(4) == 0 ? 1 + hard.below(Float::digits) : Float::digits;
  const std::string text = hard.text<Float>(digits);
  const auto fast = detail::fast::nearest<Float>(text, digits);
  if (!fast) return false;
  EXPECT_TRUE(same(fast, detail::nearest<Float>(*detail::read_decimal(text), digits)))
      << text << " " << digits;
  return true;
}

template <Precision Float> bool compare_writing(HardCases& hard) {
  const auto x = hard.number<Float>();
  std::string fast;
  if (!detail::fast::append_shortest(fast, x)) return false;
  // If some count of digits reads back, so does any greater count. So the model may start one short of the
  // answer, which is far quicker; now and then it starts from 1 all the same.
  const std::string digits = detail::read_decimal(fast)->digits;
  const std::size_t fewest = digits.empty() || hard.below(100) == 0 ? 1 : digits.find_last_not_of('0');
  EXPECT_EQ(fast, detail::shortest(x, std::max<std::size_t>(fewest, 1))) << to_decimal(x);
  return true;
}

TEST(FastDecimal, EqualsTheModel) {
  constexpr std::array comparisons{compare_reading<Short>, compare_reading<Long>,     compare_reading<Long>,
                                   compare_reading<Long>,  compare_reading<Extended>, compare_writing<Short>,
                                   compare_writing<Short>, compare_writing<Long>,     compare_writing<Long>};
  HardCases hard;
  std::uint64_t tried = 0;
  std::uint64_t compared = 0;
  for (const std::uint64_t wanted = values_to_try(8000); compared < wanted && !HasFailure(); ++tried) {
    const auto compare =
        tried % 50 == 0 ? compare_writing<Extended> : comparisons[tried % comparisons.size()];
    if (!compare(hard)) continue;
    if (++compared % 5'000'000 == 0) fmt::print(stderr, "{} compared, of {} tried\n", compared, tried + 1);
  }
  EXPECT_GT(compared, tried * 9 / 10);
}

TEST(FastDecimal, PowersOfTenAreTruncated) {
  for (int tens = -detail::fast::most_tens; tens <= detail::fast::most_tens; ++tens) {
    const auto& [fraction, twos] = detail::fast::power_of_ten(tens);
    const detail::Integer exact =
        ((detail::power(10, std::max(tens, 0)) << 1000) / detail::power(10, std::max(-tens, 0))) >>
        (1000 - 256 + twos);
    EXPECT_EQ(exact, detail::Integer{fmt::format("0x{:032X}{:032X}", fraction.high, fraction.low)}) << tens;
    EXPECT_EQ(fraction.high >> 127, 1U);
  }
}

TEST(FastDecimal, RoundsAsPrintfDoes) {
  HardCases hard;
  for (std::uint64_t n = values_to_try(20'000); n > 0 && !HasFailure(); --n) {
    const Long x = n % 2 == 0 ? hard.number<Long>() : lengthen(hard.number<Short>());
    const int digits = n % 3 == 0 ? 1 + hard.below(18) : 9 * (1 + hard.below(2));
    const long double value =
        std::ldexp(static_cast<long double>(x.fraction()), 4 * (x.characteristic() - 78));
    std::array<char, 32> expected{};
    std::snprintf(expected.data(), expected.size(), "%.*Lg", digits, x.negative() ? -value : value);
    std::string text;
    append_rounded_decimal(text, x, digits);
    EXPECT_EQ(text, expected.data());
  }
}

// An odd stride meets every short float once in 2^32 steps.
TEST(FastIeee, ShortFloatsEqualTheSignedProduct) {
  std::array<double, 128> units{};
  for (std::size_t n = 0; n < units.size(); ++n) units[n] = std::ldexp(1, 4 * (static_cast<int>(n) - 70));
  for (std::uint64_t n = values_to_try(200'000); n > 0; --n) {
    const Short x{static_cast<std::uint32_t>(n * 0x01234567)};
    const double magnitude = static_cast<double>(x.fraction()) * units[(x.bits >> 24) & 0x7F];
    const double expected = x.negative() ? -magnitude : magnitude;
    if (std::bit_cast<std::uint64_t>(to_double(x)) != std::bit_cast<std::uint64_t>(expected) ||
        std::bit_cast<std::uint32_t>(to_float(x)) !=
            std::bit_cast<std::uint32_t>(static_cast<float>(expected)))
      FAIL() << fmt::format("{:08X}", x.bits);
  }
}

}  // namespace
}  // namespace s360::hfp
