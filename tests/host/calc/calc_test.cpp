// Holds `calc` to the CPU, to the host's IEEE arithmetic, and to MPFR.
#include <fmt/core.h>
#include <gtest/gtest.h>
#include <mpfr.h>

#include <array>
#include <bit>
#include <cmath>
#include <random>

#include "asm/object/module.hpp"
#include "emu/cpu.hpp"
#include "host/calc/calculate.hpp"
#include "host/calc/evaluate.hpp"
#include "host/calc/formats.hpp"
#include "host/values/values.hpp"
#include "s360/machine.hpp"
#include "tests/support/support.hpp"

namespace s360::host {
namespace {

// An expression, with what the CPU and the host make of it. A short number is in the left half.
struct Known {
  std::string text;
  std::array<std::optional<std::uint64_t>, 2> hex;
  float single = 0;
  double twice = 0;
  int binding = 3;  // 1 for a sum, 2 for a product
};

class Expressions {
 public:
  Expressions() {
    for (int n = 0; n < 300; ++n) {
      const int spread = n % 10 == 0 ? 60 : 3;
      const std::string text = n < 20 ? std::to_string(n)
                                      : fmt::format("{}.{}e{}", random_() % 10, 1 + (random_() % 999'999'999),
                                                    static_cast<int>(random_() % (2 * spread)) - spread);
      const auto constant = [&](char type) {
        return float_value(assembler::assemble_constant(fmt::format("{}'{}'", type, upper(text))).bytes).bits;
      };
      numbers_.push_back({text,
                          {constant('E'), constant('D')},
                          std::strtof(text.c_str(), nullptr),
                          std::strtod(text.c_str(), nullptr)});
    }
  }

  Known next(int depth) {
    const auto choice = random_() % 64;
    if (depth == 0 || choice < 12) return numbers_[random_() % numbers_.size()];
    const Known a = next(depth - 1);
    if (choice == 12) return function(a);
    if (choice == 13)
      return {"-(" + a.text + ")", on_cpu(emu::Op::LCER, emu::Op::LCDR, a, a), -a.single, -a.twice};
    const Known b = next(depth - 1);
    const int binding = choice % 4 < 2 ? 1 : 2;
    const std::string text = (a.binding < binding ? "(" + a.text + ")" : a.text) + "+-*/"[choice % 4] +
                             (b.binding <= binding ? "(" + b.text + ")" : b.text);
    using enum emu::Op;
    switch (choice % 4) {
      case 0: return {text, on_cpu(AER, ADR, a, b), a.single + b.single, a.twice + b.twice, binding};
      case 1: return {text, on_cpu(SER, SDR, a, b), a.single - b.single, a.twice - b.twice, binding};
      case 2: return {text, on_cpu(MER, MDR, a, b), a.single * b.single, a.twice * b.twice, binding};
      default: return {text, on_cpu(DER, DDR, a, b), a.single / b.single, a.twice / b.twice, binding};
    }
  }

 private:
  static constexpr std::uint64_t left_half = ~0ULL << 32;

  std::array<std::optional<std::uint64_t>, 2> on_cpu(emu::Op narrow, emu::Op wide, const Known& a,
                                                     const Known& b) {
    std::array<std::optional<std::uint64_t>, 2> results;
    for (std::size_t n = 0; n < 2; ++n) {
      if (!a.hex[n] || !b.hex[n]) continue;
      cpu_.address = 0x1000;
      cpu_.storage.store(cpu_.address,
                         static_cast<std::uint16_t>((emu::row(n == 0 ? narrow : wide).opcode << 8) | 0x02));
      cpu_.fpr = {*a.hex[n], *b.hex[n]};
      if (cpu_.run(1).code == 0) results[n] = cpu_.fpr[0] & (n == 0 ? left_half : ~0ULL);
    }
    return results;
  }

  Known function(const Known& a) {
    const auto call = [&](const char* name, const char* narrow, const char* wide, float single,
                          double twice) {
      Known known{fmt::format("{}({})", name, a.text), {}, single, twice};
      for (std::size_t n = 0; n < 2; ++n) {
        if (!a.hex[n]) continue;
        const CallResult result = library_.call(n == 0 ? narrow : wide, hfp::Long{*a.hex[n]});
        if (result) known.hex[n] = result.fpr[0].bits & (n == 0 ? left_half : ~0ULL);
      }
      return known;
    };
    switch (random_() % 6) {
      case 0: return call("sqrt", "SQRT", "DSQRT", std::sqrt(a.single), std::sqrt(a.twice));
      case 1: return call("sin", "SIN", "DSIN", std::sin(a.single), std::sin(a.twice));
      case 2: return call("cos", "COS", "DCOS", std::cos(a.single), std::cos(a.twice));
      case 3: return call("atan", "ATAN", "DATAN", std::atan(a.single), std::atan(a.twice));
      case 4: return call("exp", "EXP", "DEXP", std::exp(a.single), std::exp(a.twice));
      default: return call("log", "ALOG", "DLOG", std::log(a.single), std::log(a.twice));
    }
  }

  std::mt19937_64 random_{1972};
  std::vector<Known> numbers_;
  emu::Cpu cpu_;
  Machine library_{link({}, {"DSQRT", "DSIN", "DATAN", "DEXP", "DLOG"})};
};

bool same_bits(double a, double b) {
  return std::isnan(a) ? std::isnan(b) : std::bit_cast<std::uint64_t>(a) == std::bit_cast<std::uint64_t>(b);
}

TEST(Calc, AgreesWithTheCpuAndTheHostOn100000Expressions) {
  Expressions expressions;
  Formats formats;
  int without_value = 0;
  for (int n = 0; n < 100'000 && !HasFailure(); ++n) {
    const Known known = expressions.next(1 + (n % 3));
    const Formula formula = parse_formula(known.text);
    const InFormats found = evaluate(formula, formats, [](auto&&...) {})[formula.result];
    EXPECT_TRUE(known.hex[0] ==
                (found.short_float ? std::optional{lengthen(*found.short_float).bits} : std::nullopt))
        << known.text;
    EXPECT_TRUE(known.hex[1] == (found.long_float ? std::optional{found.long_float->bits} : std::nullopt))
        << known.text;
    EXPECT_TRUE(same_bits(known.single, found.binary32) && same_bits(known.twice, found.binary64))
        << known.text;
    without_value += known.hex[1] ? 0 : 1;
    if (n % 1000 != 2) continue;
    const auto readings = calculate(known.text).steps.back().readings;
    EXPECT_EQ(readings[1].bits, known.hex[1] ? fmt::format("{:016X}", *known.hex[1]) : "") << known.text;
    EXPECT_TRUE(std::isnan(known.twice) ||
                readings[3].bits == fmt::format("{:016X}", std::bit_cast<std::uint64_t>(known.twice)))
        << known.text;
  }
  EXPECT_GT(without_value, 100);
  EXPECT_LT(without_value, 10'000);
}

TEST(Calc, HasMpfrsDigitsForEveryFunction) {
  using Unary = int (*)(mpfr_ptr, mpfr_srcptr, mpfr_rnd_t);
  mpfr_t x;
  mpfr_init2(x, 400);
  for (const auto& [name, function] :
       std::initializer_list<std::pair<const char*, Unary>>{{"sqrt", mpfr_sqrt},
                                                            {"sin", mpfr_sin},
                                                            {"cos", mpfr_cos},
                                                            {"tan", mpfr_tan},
                                                            {"cot", mpfr_cot},
                                                            {"asin", mpfr_asin},
                                                            {"acos", mpfr_acos},
                                                            {"atan", mpfr_atan},
                                                            {"exp", mpfr_exp},
                                                            {"log", mpfr_log},
                                                            {"log10", mpfr_log10}}) {
    mpfr_set_str(x, "0.7", 10, MPFR_RNDN);
    function(x, x, MPFR_RNDN);
    std::array<char, 64> digits{};
    mpfr_snprintf(digits.data(), digits.size(), "%.40Rg...", x);
    const CalculatedStep step = calculate(fmt::format("{}(0.7)", name)).steps.back();
    EXPECT_EQ(step.exact, digits.data());
    for (std::size_t n = 0; n < 4; ++n)
      EXPECT_GT(step.readings.at(n).digits.value_or(0), n % 2 == 0 ? 5.5 : 15) << name;
  }
  mpfr_clear(x);
}

TEST(Calc, KnowsTheTrueValueOrSaysThatItDoesNot) {
  for (const auto& [formula, exact] : std::initializer_list<std::pair<const char*, const char*>>{
           {"0.1+0.2-0.3", "0"},
           {"(1+1e-300)-1", "1e-300"},
           {"-2^2 + 2^3^2 + 2**-1", "508.5"},
           {"sin(pi)", "0"},
           {"DSQRT(2)^2", "2"},
           {"4*atan2(1, 1)/pi", "1"},
           {"X'41100000' + 0x4120000000000000", "3"},
           {"1/0", ""},
           {"sqrt(-1)", ""},
           {"1/sin(pi)", ""},
           {"n = 100\ns = 0; for k = n..1: s = s + k", "5050"},
           {"s = 0; repeat 3 { for j = -1..2 { s = s + j } }; S", "6"},
           // Each pass doubles the error, so after 2,000 no digit is left.
           {"x = 0.1; repeat 2000: x = 4*x*(1-x)", ""}}) {
    EXPECT_EQ(calculate(formula, 1).steps.back().exact, exact) << formula;
  }
}

TEST(Calc, SaysWhereDigitsAreLost) {
  const Calculation calculation = calculate("(1+1e-7)-1");
  ASSERT_EQ(calculation.steps.size(), 3);
  EXPECT_EQ(calculation.steps[1].readings[0].note, "the smaller operand is lost whole");
  EXPECT_EQ(calculation.steps[1].readings[2].note, "rounded");
  EXPECT_EQ(calculation.steps[2].readings[0].note, "every digit cancels");
  EXPECT_NEAR(calculation.steps[2].readings[0].lost, 7, 0.01);
  EXPECT_EQ(calculation.worst[3], 2);
  EXPECT_EQ(calculate("1e70*1e70").steps.back().readings[1].note, "overflow");

  // Lesson 3's sum, which the CPU brings to 419FFFCA.
  const Drift drift = calculate("s = 0; repeat 100: s = s + 0.1", 10).drifts.at(0);
  ASSERT_EQ(drift.samples.size(), 11);
  EXPECT_EQ(drift.samples.back().readings[0].bits, "419FFFCA");
  EXPECT_NEAR(drift.samples.back().readings[0].relative_error.value_or(0), -54 / 1048576.0 / 10, 1e-15);
}

TEST(Calc, RefusesByName) {
  for (const auto& [formula, message] : std::initializer_list<std::pair<std::string, const char*>>{
           {"", "expected a number"},
           {"1 +* 2", "character 4"},
           {"(1", "expected )"},
           {"2 3", "an operator"},
           {"y + 1", "y has no value"},
           {"sin 1", "written sin(x)"},
           {"3\u00D74", "\u00D7 has no meaning"},
           {"10 % 3", "% has no meaning"},
           {"sine(1)", "no function sine"},
           {"C1100000", "0xC1100000"},
           {"4019999A*2", "0x4019999A"},
           {"n = 2; repeat 2 { repeat n: 1; n = 3 }", "cannot change"},
           {"1e9999", "outside the range"},
           {"repeat 9999 { repeat 9999: 1+1 }", "limited to about"},
           {std::string(200, '('), "too deeply"}}) {
    try {
      calculate(formula);
      ADD_FAILURE() << formula;
    } catch (const Error& error) {
      EXPECT_CONTAINS(error.what(), message);
    }
  }
}

}  // namespace
}  // namespace s360::host
