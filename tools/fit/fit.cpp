// Makes every coefficient and constant of the library.
//
//   s360_fit asm/library/macros           writes the COPY members
//   s360_fit --check asm/library/macros   fails if one there differs
#include <fmt/core.h>

#include <exception>
#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "asm/text/files.hpp"
#include "tools/fit/member.hpp"

namespace s360::fit {
namespace {

// At the top of the domain the quotient's own truncation leaves remainders of up to 0.9, not pi/4.
Interval squared_remainders() { return {0, Real{81} / 100}; }

Real sine_series(const Real& z) { return ((sin(sqrt(z)) / sqrt(z)) - 1) / z; }
Real cosine_series(const Real& z) { return (cos(sqrt(z)) - 1) / z; }

Member sine_and_cosine() {
  Member member{"The sine and cosine, with Z = R*R."};
  member.remark("sin R = R + R*Z*(SINE1 + SINE2*Z + ...)");
  member.polynomial("SINE", 1, sine_series, squared_remainders(), 7);
  member.remark("cos R = 1 + Z*(COSINE1 + COSINE2*Z + ...)");
  member.polynomial("COSINE", 1, cosine_series, squared_remainders(), 7);
  return member;
}

Member tangent() {
  Member member{"The tangent, with Z = R*R."};
  member.remark("sin R - R cos R = R*Z*(EXCESS1 + EXCESS2*Z + ...)");
  const auto excess = [](const Real& z) { return sine_series(z) - cosine_series(z); };
  member.polynomial("EXCESS", 1, excess, squared_remainders(), 7);
  return member;
}

Member arctangent() {
  Member member{"The arctangent, with Z = T*T."};
  member.remark("atan T = T + T*Z*(ARCTAN1 + ARCTAN2*Z + ...)");
  const auto series = [](const Real& z) { return ((atan(sqrt(z)) / sqrt(z)) - 1) / z; };
  member.polynomial("ARCTAN", 1, series, {0, Real{172} / 1000}, 12);
  return member;
}

Member arcsine() {
  Member member{"The arcsine, with Z = X*X."};
  member.remark("asin X = X + X*Z*(ARCSIN1 + ARCSIN2*Z + ...)");
  const auto series = [](const Real& z) { return ((asin(sqrt(z)) / sqrt(z)) - 1) / z; };
  member.polynomial("ARCSIN", 1, series, {0, 0.25}, 14);
  return member;
}

Member square_root() {
  Member member{"A first guess at the square root of a fraction F."};
  member.remark("ROOT0 + ROOT1*F + ...");
  member.polynomial(
      "ROOT", 0, [](const Real& f) { return sqrt(f); }, {0.0625, 1}, 4);
  return member;
}

// The high part has ten digits, so that its product with a binary exponent is exact.
void split(Member& member, const std::string& name, const Real& value) {
  const Real high = round_at(value, -10);
  member.constant(name + "HIGH", high);
  member.constant(name + "LOW", value - high);
}

Member exponential() {
  Member member{"The exponential."};
  member.remark("exp R = 1 + R + R*R*(EXPON1 + EXPON2*R + ...)");
  const auto series = [](const Real& r) { return abs(r) < 1e-40 ? Real{0.5} : (exp(r) - 1 - r) / (r * r); };
  member.polynomial("EXPON", 1, series, {Real{-347} / 1000, Real{347} / 1000}, 11);
  member.remark("1/ln 2, and ln 2 in two parts.");
  member.constant("LN2INV", 1 / log(Real{2}));
  split(member, "LN2", log(Real{2}));
  member.remark("The last arguments whose results lie from 16**-65 to 16**63.");
  member.constant("EXPMIN", to_long_toward_zero(-65 * log(Real{16})));
  member.constant("EXPMAX", to_long_toward_zero(63 * log(Real{16})));
  return member;
}

Member logarithm() {
  Member member{"The logarithms, with Z = S*S."};
  member.remark("2 atanh S = 2*S + S*Z*(ATANH1 + ATANH2*Z + ...)");
  const auto series = [](const Real& z) { return 2 * ((atanh(sqrt(z)) / sqrt(z)) - 1) / z; };
  member.polynomial("ATANH", 1, series, {0, Real{295} / 10000}, 8);
  member.remark("For base e, then base 10: log e, and log 2 in two parts.");
  member.constant("LNSCALE", 1);
  split(member, "LN", log(Real{2}));
  member.constant("LGSCALE", 1 / log(Real{10}));
  split(member, "LG", log10(Real{2}));
  return member;
}

Member period(const std::string& name, const std::string& title, const Real& value) {
  Member member{title + ", for TPREDUCE."};
  member.remark("The bound on what may be reduced, and the period's reciprocal.");
  member.constant(name + "MAX", ldexp(Real{1}, 52));
  member.constant(name + "INV", 1 / value);
  member.remark("Each piece of six digits, and what is left after it.");
  Real rest = value;
  for (int piece = 1; piece <= 5; ++piece) {
    const Real digits = round_at(rest, 1 - (6 * piece));
    rest -= digits;
    member.constant(fmt::format("{}{}", name, piece), digits);
    if (piece > 1) member.constant(fmt::format("{}T{}", name, piece), rest);
  }
  return member;
}

Member whole_turn() {
  auto member = period("TAU", "2 pi", 2 * pi());
  member.remark("2 pi in two long parts.");
  member.constant("TAUHIGH", 2 * pi());
  member.constant("TAULOW", (2 * pi()) - to_long(2 * pi()));
  return member;
}

Member angles() {
  Member member{"Multiples of pi."};
  member.constant("QUARTPI", pi() / 4);
  member.constant("HALFPI", pi() / 2);
  member.constant("PI", pi());
  member.constant("TWOPI", 2 * pi());
  return member;
}

std::map<std::string, Member> members() {
  return {{"tpcsin", sine_and_cosine()}, {"tpctan", tangent()},
          {"tpcatan", arctangent()},     {"tpcasin", arcsine()},
          {"tpcroot", square_root()},    {"tpcexp", exponential()},
          {"tpclog", logarithm()},       {"tpchpi", period("HPI", "pi/2", pi() / 2)},
          {"tpctau", whole_turn()},      {"tpcpi", angles()}};
}

int run(const std::vector<std::string>& arguments) {
  const bool check = arguments.size() == 2 && arguments[0] == "--check";
  if (!check && (arguments.size() != 1 || arguments[0].starts_with('-'))) {
    fmt::print(stderr, "usage: s360_fit [--check] FOLDER\n");
    return 2;
  }
  int status = 0;
  for (const auto& [name, member] : members()) {
    const auto path = std::filesystem::path{arguments.back()} / (name + ".cpy");
    if (!check) {
      write_file(path, member.text());
    } else if (read_file(path) != member.text()) {
      fmt::print(stderr, "{} is not what s360_fit makes\n", path.string());
      status = 1;
    }
  }
  return status;
}

}  // namespace
}  // namespace s360::fit

int main(int argc, char** argv) {
  try {
    return s360::fit::run({argv + 1, argv + argc});
  } catch (const std::exception& error) {
    std::fprintf(stderr, "s360_fit: %s\n", error.what());
    return 2;
  }
}
