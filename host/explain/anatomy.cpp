#include "host/explain/anatomy.hpp"

#include <cmath>

namespace s360::host {
namespace {

hfp::Wide fraction_limit(const Number& x) { return hfp::Wide{1} << (4 * x.digits()); }

std::optional<Number> away_from_zero(const Number& x, bool negative) {
  if (x.fraction() + 1 < fraction_limit(x)) {
    return Number::pack(x.width(), negative, x.characteristic(), x.fraction() + 1);
  }
  if (x.characteristic() == hfp::max_characteristic) return std::nullopt;
  return Number::pack(x.width(), negative, x.characteristic() + 1, fraction_limit(x) >> 4);
}

Number toward_zero(const Number& x) {
  if (x.fraction() == fraction_limit(x) >> 4 && x.characteristic() > 0) {
    return Number::pack(x.width(), x.negative(), x.characteristic() - 1, fraction_limit(x) - 1);
  }
  return Number::pack(x.width(), x.negative(), x.characteristic(), x.fraction() - 1);
}

std::optional<Number> neighbour(const Number& x, bool below) {
  if (x.fraction() == 0 || x.negative() == below) return away_from_zero(x, below);
  return toward_zero(x);
}

std::string_view kind_of(const Number& x) {
  if (x.fraction() == 0) return x.negative() || x.characteristic() != 0 ? "zero" : "true zero";
  return x.fraction() < fraction_limit(x) >> 4 ? "unnormalized" : "normalized";
}

Representation represent(const Literal& literal, Width width) {
  const Number x = literal.in(width);
  Representation form{.number = x,
                      .kind = kind_of(x),
                      .error = deviation(x.value(), literal.value(), x.unit()),
                      .wasted_bits = (4 * x.digits()) - x.significant_bits(),
                      .below = neighbour(x, true),
                      .above = neighbour(x, false)};
  const int shift = form.wasted_bits / 4;
  if (x.fraction() != 0 && shift > 0 && shift <= x.characteristic()) {
    form.normalized =
        Number::pack(width, x.negative(), x.characteristic() - shift, x.fraction() << (4 * shift));
  }
  return form;
}

}  // namespace

Anatomy dissect(const Literal& literal) {
  Anatomy anatomy{literal.bits().value_or(literal.in(Width::long_float)),
                  {represent(literal, Width::short_float), represent(literal, Width::long_float)}};
  if (anatomy.number.width() == Width::extended_float) {
    anatomy.representations.push_back(represent(literal, Width::extended_float));
  }
  const Exact& value = literal.value();
  // A rational number has no minus zero.
  const float sign = anatomy.number.negative() ? -1 : 1;
  anatomy.ieee = {describe_ieee(std::copysign(value.nearest_float(), sign), value),
                  describe_ieee(std::copysign(value.nearest_double(), double{sign}), value)};
  anatomy.hint = bare_hex_hint(literal.text());
  return anatomy;
}

}  // namespace s360::host
