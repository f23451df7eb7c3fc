// Short floats on vectors against one at a time. S360_VALUES=4294967296 tries them all.
#include "host/convert/singles.hpp"

#include <gtest/gtest.h>

#include <array>
#include <bit>
#include <cmath>
#include <cstdlib>
#include <string>

#include "emu/storage.hpp"
#include "s360/hfp/ieee.hpp"

namespace s360::host::convert {
namespace {

TEST(Singles, EqualToFloatAndCountWhatIsLost) {
  const char* given = std::getenv("S360_VALUES");
  const std::uint64_t wanted = given != nullptr ? std::stoull(given) : 300'000;
  constexpr std::size_t count = 1003;
  Tally tally;
  Tally expected;
  for (std::uint64_t first = 0; first < wanted; first += count) {
    // An odd stride meets every short float once in 2^32 steps. A short run favours few bits, for ties and
    // zeros.
    const auto number = [&](std::size_t n) {
      const auto bits = static_cast<std::uint32_t>((first + n) * 0x01234567);
      return hfp::Short{given != nullptr ? bits : bits & ~(0xFFFFFFU >> (n % 25))};
    };
    std::array<std::uint8_t, 4 * count> guest{};
    std::array<std::uint32_t, count> singles{};
    for (std::size_t n = 0; n < count; ++n) emu::store_big_endian(&guest[4 * n], number(n).bits);
    to_singles(guest.data(), count, reinterpret_cast<char*>(singles.data()), tally);
    for (std::size_t n = 0; n < count; ++n) {
      const float value = hfp::to_float(number(n));
      if (singles[n] != std::bit_cast<std::uint32_t>(value)) FAIL() << std::hex << number(n).bits;
      if (value == hfp::to_double(number(n))) continue;
      auto& finite = value == 0 ? expected.underflowed : expected.rounded;
      ++(std::isinf(value) ? expected.overflowed : finite);
    }
  }
  EXPECT_GT(expected.rounded, 0U);
  EXPECT_EQ(tally.rounded, expected.rounded);
  EXPECT_EQ(tally.overflowed, expected.overflowed);
  EXPECT_EQ(tally.underflowed, expected.underflowed);
}

}  // namespace
}  // namespace s360::host::convert
