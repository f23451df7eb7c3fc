// A formula's operators, for any type that has the functions of <cmath>.
#pragma once

#include <cmath>

#include "host/explain/formula.hpp"

namespace s360::host {

template <class Real> Real apply_to_reals(Operator op, const Real& a, const Real& b) {
  using std::abs, std::acos, std::asin, std::atan, std::atan2, std::cos, std::exp, std::log, std::log10,
      std::pow, std::sin, std::sqrt, std::tan;
  switch (op) {
    case Operator::add: return a + b;
    case Operator::subtract: return a - b;
    case Operator::multiply: return a * b;
    case Operator::divide: return a / b;
    case Operator::power: return pow(a, b);
    case Operator::atan2: return atan2(a, b);
    case Operator::negate: return -a;
    case Operator::abs: return abs(a);
    case Operator::sqrt: return sqrt(a);
    case Operator::sin: return sin(a);
    case Operator::cos: return cos(a);
    case Operator::tan: return tan(a);
    case Operator::cot: return Real{1} / tan(a);
    case Operator::asin: return asin(a);
    case Operator::acos: return acos(a);
    case Operator::atan: return atan(a);
    case Operator::exp: return exp(a);
    case Operator::log: return log(a);
    default: return log10(a);
  }
}

}  // namespace s360::host
