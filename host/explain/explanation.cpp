#include "host/explain/explanation.hpp"

#include <array>
#include <cmath>

namespace s360::host {
namespace {

bool is_negative(const Exact& x) { return x.sign() < 0; }
bool is_negative(double x) { return std::signbit(x); }

// The mathematical meaning of an action, in exact or IEEE arithmetic.
template <class Real> Real apply(Action action, const Real& a, const Real& b) {
  switch (action) {
    case Action::add: return a + b;
    case Action::subtract:
    case Action::compare: return a - b;
    case Action::multiply: return a * b;
    case Action::divide: return a / b;
    case Action::halve: return b * Real{0.5F};
    case Action::complement: return -b;
    case Action::make_positive: return is_negative(b) ? -b : b;
    case Action::make_negative: return is_negative(b) ? b : -b;
    default: return b;
  }
}

double nearest_double(const Number& x) {
  return std::copysign(x.value().nearest_double(), x.negative() ? -1.0 : 1.0);
}
float nearest_float(const Number& x) {
  return std::copysign(x.value().nearest_float(), x.negative() ? -1.0F : 1.0F);
}

IeeeValue in_ieee(const FloatOperation& operation, const std::optional<Exact>& exact) {
  const Number& a = operation.first;
  const Number& b = operation.second;
  if (operation.result_width == Width::short_float) {
    return describe_ieee(apply(operation.action, nearest_float(a), nearest_float(b)), exact);
  }
  return describe_ieee(apply(operation.action, nearest_double(a), nearest_double(b)), exact);
}

std::string_view condition_name(Action action, int code) {
  static constexpr std::array comparison{"the operands are equal", "the first operand is low",
                                         "the first operand is high"};
  static constexpr std::array sign{"the fraction is zero", "the result is negative",
                                   "the result is positive"};
  return (action == Action::compare ? comparison : sign).at(static_cast<std::size_t>(code));
}

std::string_view exception_name(hfp::Exception exception) {
  switch (exception) {
    case hfp::Exception::overflow: return "exponent overflow";
    case hfp::Exception::underflow: return "exponent underflow";
    case hfp::Exception::significance: return "significance";
    case hfp::Exception::divide: return "floating-point divide";
    default: return "";
  }
}

Deviation error_of(const Observation& seen, const Exact& exact) {
  const Number& result = seen.result;
  // A true zero has no last place of its own, so its error is measured in that of the working.
  const int characteristic = seen.steps.empty() ? result.characteristic() : seen.steps.back().characteristic;
  return deviation(result.value(), exact,
                   Exact{false, 1, 4 * (characteristic - hfp::bias - result.digits())});
}

}  // namespace

Explanation explain(const FloatOperation& operation) {
  Explanation explanation{operation, observe(operation)};
  const Observation& seen = explanation.outcome;
  if (seen.exception != hfp::Exception::divide) {
    explanation.exact = apply(operation.action, operation.first.value(), operation.second.value());
    if (operation.action != Action::compare) explanation.error = error_of(seen, *explanation.exact);
  }
  explanation.steps = work_out(operation, seen, explanation.exact.value_or(Exact{}));
  if (seen.condition_code) explanation.condition = condition_name(operation.action, *seen.condition_code);
  explanation.exception = exception_name(seen.exception);
  explanation.ieee = in_ieee(operation, explanation.exact);
  return explanation;
}

}  // namespace s360::host
