#include "host/explain/reference/reference.hpp"

#include <algorithm>
#include <boost/math/constants/constants.hpp>
#include <boost/multiprecision/cpp_bin_float.hpp>
#include <boost/multiprecision/cpp_int.hpp>
#include <cstdlib>
#include <stdexcept>
#include <utility>

#include "host/explain/real_functions.hpp"

namespace s360::host {
namespace {

namespace mp = boost::multiprecision;
using Whole = mp::number<mp::cpp_int_backend<>, mp::et_off>;
using Ratio = mp::number<mp::rational_adaptor<mp::cpp_int_backend<>>, mp::et_off>;
using Real = mp::number<mp::cpp_bin_float<1024, mp::digit_base_2>, mp::et_off>;

constexpr std::size_t longest_ratio = 4096;  // bits, above or below the line
constexpr int coarse_bits = 768;
constexpr int digits_shown = 40;
// Beyond this power of two, a value is of no use to any of the formats, and the functions take long.
constexpr int largest_exponent = 1 << 14;

std::size_t length_of(const Ratio& x) {
  return x == 0 ? 1 : 1 + std::max(msb(abs(numerator(x))), msb(denominator(x)));
}

Real real_of(const Ratio& x) { return Real{numerator(x)} / Real{denominator(x)}; }

Real coarsened(const Real& x) {
  int exponent = 0;
  const Real fraction = frexp(x, &exponent);
  return ldexp(round(ldexp(fraction, coarse_bits)), exponent - coarse_bits);
}

std::optional<Ratio> apply_to_ratios(Operator op, const Ratio& a, const Ratio& b) {
  switch (op) {
    case Operator::add: return a + b;
    case Operator::subtract: return a - b;
    case Operator::multiply: return a * b;
    case Operator::divide: return b == 0 ? std::nullopt : std::optional<Ratio>{a / b};
    case Operator::negate: return -a;
    case Operator::abs: return abs(a);
    case Operator::power: {
      if (denominator(b) != 1 || abs(b) * length_of(a) > 2 * longest_ratio || (a == 0 && b < 0))
        return std::nullopt;
      const auto times = static_cast<unsigned>(abs(numerator(b)));
      const Ratio power = Ratio{pow(numerator(a), times)} / Ratio{pow(denominator(a), times)};
      return b < 0 ? 1 / power : power;
    }
    default: return std::nullopt;
  }
}

std::optional<Real> apply_in_range(Operator op, const Real& a, const Real& b) {
  const bool periodic =
      op == Operator::sin || op == Operator::cos || op == Operator::tan || op == Operator::cot;
  if (periodic && abs(a) > ldexp(Real{1}, 512)) return std::nullopt;
  if ((op == Operator::exp && abs(a) > largest_exponent) || (op == Operator::power && abs(b) > 1e18))
    return std::nullopt;
  try {
    const Real result = apply_to_reals(op, a, b);
    if (!isfinite(result)) return std::nullopt;
    int exponent = 0;
    frexp(result, &exponent);
    if (exponent > largest_exponent) return std::nullopt;
    return exponent < -largest_exponent ? Real{0} : result;
  } catch (const std::runtime_error&) {
    return std::nullopt;  // Boost's word for an overflow on the way
  }
}

}  // namespace

struct Reference::Value {
  std::optional<Ratio> ratio;
  Real fine;
  Real coarse;

  [[nodiscard]] Value as_reals() const {
    if (!ratio) return *this;
    const Real real = real_of(*ratio);
    return {std::nullopt, real, coarsened(real)};
  }
  [[nodiscard]] Real doubt() const {
    return ratio ? Real{0} : Real{abs(fine - coarse) + ldexp(abs(fine), -coarse_bits)};
  }
  // Such as the sine of pi.
  [[nodiscard]] bool vanishes() const {
    return ratio ? *ratio == 0 : abs(fine) <= doubt() && doubt() < 1e-150;
  }
  [[nodiscard]] int sure_digits() const {
    if (ratio || vanishes()) return 290;
    int bits = 0;
    frexp(fine / doubt(), &bits);
    return (bits * 3 / 10) - 2;
  }
  [[nodiscard]] Real best() const { return vanishes() ? Real{0} : as_reals().fine; }
};

Reference::Reference(Value value)
    : value_(std::make_shared<const Value>(
          value.ratio && length_of(*value.ratio) > longest_ratio ? value.as_reals() : std::move(value))) {}

Reference::Reference(bool negative, hfp::Wide magnitude, int twos) {
  const Whole whole =
      (Whole{static_cast<std::uint64_t>(magnitude >> 64)} << 64) | static_cast<std::uint64_t>(magnitude);
  const Ratio scale{Whole{1} << std::abs(twos)};
  const Ratio number{negative ? -whole : whole};
  *this = Reference{Value{twos < 0 ? number / scale : number * scale}};
}

Reference Reference::from_decimal(std::string_view text) {
  const auto mark = std::min(text.find_first_of("EeDd"), text.size());
  std::string digits{text.substr(0, mark)};
  const auto point = std::min(digits.find('.'), digits.size());
  digits.erase(point, 1);
  const auto places = static_cast<long>(digits.size() - point);
  digits.erase(0, digits.find_first_not_of('0'));
  if (digits.empty()) return {false, 0, 0};
  const long tens =
      (mark < text.size() ? std::strtol(std::string{text.substr(mark + 1)}.c_str(), nullptr, 10) : 0) -
      places;
  const Ratio scale{pow(Whole{10}, static_cast<unsigned>(std::abs(tens)))};
  const Ratio number{Whole{digits}};
  return Reference{Value{tens < 0 ? number / scale : number * scale}};
}

Reference Reference::pi() {
  const Real& value = boost::math::constants::pi<Real>();
  return Reference{Value{std::nullopt, value, coarsened(value)}};
}

Reference Reference::apply(Operator op, const Reference& a, const Reference& b) {
  if (!a.value_ || !b.value_ || (op == Operator::divide && b.value_->vanishes())) return {};
  if (a.value_->ratio && b.value_->ratio) {
    if (auto ratio = apply_to_ratios(op, *a.value_->ratio, *b.value_->ratio))
      return Reference{Value{std::move(ratio)}};
  }
  const Value x = a.value_->as_reals();
  const Value y = b.value_->as_reals();
  const auto fine = apply_in_range(op, x.fine, y.fine);
  const auto coarse =
      x.fine == x.coarse && y.fine == y.coarse ? fine : apply_in_range(op, x.coarse, y.coarse);
  return fine && coarse ? Reference{Value{std::nullopt, *fine, coarsened(*coarse)}} : Reference{};
}

std::string Reference::text() const {
  if (!value_ || value_->sure_digits() < 1) return {};
  const Real value = value_->best();
  std::string digits = value.str(std::min(value_->sure_digits(), digits_shown));
  // By value, since a large number is written with an exponent only when it has more digits than are asked
  // for.
  if (value_->sure_digits() > digits_shown && Real{digits} == Real{value.str(value_->sure_digits())})
    return digits;
  return digits.insert(std::min(digits.find('e'), digits.size()), "...");
}

std::optional<Reference::Distance> Reference::error_of(const Reference& approximation) const {
  if (!value_ || !approximation.value_ || value_->sure_digits() < 20) return std::nullopt;
  const Real truth = value_->best();
  const Real error = apply(Operator::subtract, approximation, *this).value_->best();
  if (abs(error) <= value_->doubt()) return Distance{};
  const Real relative = error / (truth == 0 ? abs(error) : abs(truth));
  return Distance{error.convert_to<double>(), relative.convert_to<double>()};
}

}  // namespace s360::host
