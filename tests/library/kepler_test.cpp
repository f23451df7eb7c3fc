// The built-in KEPLER, KEPLR1 and INTIMO, and the double port.
#include "host/kepler/ports.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

#include "host/kepler/grids.hpp"
#include "s360/hfp/operators.hpp"
#include "tests/library/functions.hpp"
#include "tests/library/kepler_cases.hpp"

namespace s360::test {
namespace {

using hfp::Long;
using Out = std::array<Long, 3>;

constexpr Long last_below_two_pi{0x416487ED5110B461};

double largest_error(Long mean, Long eccentricity, const Out& out) {
  const auto errors = oracles::kepler_errors(mean, eccentricity, out);
  return *std::max_element(errors.begin(), errors.end());
}

TEST(Kepler, IsAccurateOnTheGrid) {
  Machine machine{link({}, {"KEPLER"})};
  double worst = 0;
  for (const auto& [mean, e] : host::kepler::accuracy_grid()) {
    Out out{};
    ASSERT_TRUE(machine.call("KEPLER", mean, e, 0, out));
    worst = std::max(worst, largest_error(mean, e, out));
  }
  EXPECT_LE(worst, 8e-16);
}

TEST(Kepler, IsAccurateOffTheGrid) {
  const auto found = measure_kepler(30'000);
  EXPECT_LE(found.error, 8e-16) << hex(found.where[0]) << " " << hex(found.where[1]);
}

TEST(Kepler, KeepsRelativePrecisionNearPerigee) {
  Machine machine{link({}, {"KEPLER"})};
  Random random{1};
  for (int n = 0; n < 3000; ++n) {
    const Long mean = random.with_characteristic(n % 2 == 0 ? 0 : 0x34, 0x3F);
    const Long e = random.between(0.9, 0.989);
    Out out{};
    ASSERT_TRUE(machine.call("KEPLER", mean, e, 0, out));
    ASSERT_LE(oracles::kepler_errors(mean, e, out)[0], 1e-15 * to_double(out[0]))
        << hex(mean) << " " << hex(e);
  }
}

// Unnormalised numbers and zeros with a sign or a characteristic come up often.
Long any_bits(Random& random) {
  const std::uint64_t fraction = random.bits() >> 8;
  const std::uint64_t shifted = fraction >> (4 * std::max(0, random.from(-10, 14)));
  const int characteristic = random.among(std::array{random.from(0, 0x7F), random.from(0x3E, 0x4F)});
  return random.either_sign(Long::pack(false, characteristic, shifted));
}

std::int32_t expected_error(Long mean, Long eccentricity) {
  static const Long highest = decimal(".99");
  const Long e = eccentricity + Long{};
  if (e < Long{} || e > highest) return 1;
  return abs(mean + Long{}) >= to_long(0x1p52) ? 2 : 0;
}

TEST(Kepler, ReturnsForAnyBits) {
  Machine machine{link({}, {"KEPLER"}), {.max_steps = 2000}};
  Random random{2};
  const Out untouched{Long{1}, Long{2}, Long{3}};
  for (int n = 0; n < 40'000; ++n) {
    const Long mean = any_bits(random);
    const Long e = any_bits(random);
    std::int32_t error = -1;
    Out out = untouched;
    ASSERT_TRUE(machine.call("KEPLER", mean, e, error, out)) << hex(mean) << " " << hex(e);
    ASSERT_EQ(error, expected_error(mean, e)) << hex(mean) << " " << hex(e);
    if (error != 0) {
      ASSERT_EQ(arguments(out), arguments(untouched));
    } else {
      ASSERT_LE(out[0].bits, last_below_two_pi.bits) << hex(mean) << " " << hex(e);
      // An M below the range of normalised numbers counts as zero.
      ASSERT_LE(largest_error(mean + Long{}, e, out), 8e-16) << hex(mean) << " " << hex(e);
    }
  }
}

TEST(Kepler, DrawsItsLimitsExactly) {
  Machine machine{link({}, {"KEPLER"})};
  const auto error_for = [&](Long mean, Long e) {
    std::int32_t error = -1;
    EXPECT_TRUE(machine.call("KEPLER", mean, e, error, Out{}));
    return error;
  };
  EXPECT_EQ(error_for(decimal("1"), decimal(".99")), 0);
  EXPECT_EQ(error_for(decimal("1"), neighbour(decimal(".99"), 1)), 1);
  EXPECT_EQ(error_for(decimal("1"), -Long{}), 0);
  EXPECT_EQ(error_for(neighbour(to_long(-0x1p52), -1), decimal(".5")), 0);
  EXPECT_EQ(error_for(to_long(-0x1p52), decimal(".5")), 2);
}

TEST(Kepler, EqualsHercules) {
  const Program program = link({}, {"KEPLER"});
  const auto calls = kepler_cases();
  EXPECT_EQ(first_difference(on_our_cpu(program, "KEPLER", calls), on_hercules(program, "KEPLER", calls)),
            "");
}

TEST(Kepler, DoublePortIsAccurate) {
  Random random{3};
  for (int n = 0; n < 10'000; ++n) {
    const double mean = to_double(random.either_sign(random.with_characteristic(0x3C, 0x4C)));
    const double e = to_double(random.between(0, 0.989));
    const auto port = host::kepler::kepler(mean, e);
    const Out out{to_long(port.anomaly), to_long(port.sine), to_long(port.cosine)};
    ASSERT_LE(largest_error(to_long(mean), to_long(e), out), 5e-15) << mean << " " << e;
  }
  EXPECT_EQ(host::kepler::kepler(1, NAN).error, 1);
  EXPECT_EQ(host::kepler::kepler(INFINITY, 0.5).error, 2);
}

std::vector<Arguments> keplr1_calls() {
  std::vector<Arguments> calls{arguments(0.0, 0.5, 0, 9.0), arguments(-1.0, 0.5, 0, 0.0)};
  for (const auto& [mean, e] : host::kepler::timing_grid()) calls.push_back(arguments(mean, e, 0, 0.0));
  return calls;
}

TEST(Keplr1, SolvesTheEquation) {
  for (const auto& [values, fr0] : on_our_cpu(link({}, {"KEPLR1"}), "KEPLR1", keplr1_calls())) {
    const Out out{value_of<Long>(values[3])};
    ASSERT_EQ(value_of<std::int32_t>(values[2]), 0);
    ASSERT_LE(oracles::kepler_errors(value_of<Long>(values[0]), value_of<Long>(values[1]), out)[0], 1e-14);
  }
}

TEST(Keplr1, SaysWhenItHasNotConverged) {
  Machine machine{link({}, {"KEPLR1"})};
  for (const double mean : {1e-12, 1e-7}) {
    std::int32_t error = 0;
    ASSERT_TRUE(machine.call("KEPLR1", mean, 1.0, error, 0.0));
    EXPECT_EQ(error, 4) << mean;
  }
}

TEST(Keplr1, EqualsHercules) {
  const Program program = link({}, {"KEPLR1"});
  const auto calls = keplr1_calls();
  EXPECT_EQ(first_difference(on_our_cpu(program, "KEPLR1", calls), on_hercules(program, "KEPLR1", calls)),
            "");
}

TEST(Intimo, MeasuresMicroseconds) {
  Machine machine{link({}, {"KTEST1"}), {.clock = Clock::steps}};
  std::int32_t microseconds = 0;
  const auto call = machine.call("KTEST1", 1, 2, microseconds);
  ASSERT_TRUE(call) << call.report;
  EXPECT_NEAR(microseconds, static_cast<double>(call.steps), 100);
}

}  // namespace
}  // namespace s360::test
