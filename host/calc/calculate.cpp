#include "host/calc/calculate.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <set>

#include "asm/text/float_text.hpp"
#include "host/calc/evaluate.hpp"
#include "host/calc/formats.hpp"
#include "host/explain/ieee_value.hpp"
#include "host/explain/number.hpp"
#include "host/explain/reference/reference.hpp"
#include "s360/hfp/ieee.hpp"

namespace s360::host {
namespace {

using Kind = FormulaStep::Kind;

Reference reference_of(const Number& x) {
  return {x.negative(), x.fraction(), 4 * (x.exponent() - x.digits())};
}

Reference reference_of(double x) {
  if (!std::isfinite(x)) return {};
  int twos = 0;
  const double whole = std::ldexp(std::frexp(std::abs(x), &twos), 53);
  return {x < 0, static_cast<std::uint64_t>(whole), twos - 53};
}

struct SideBySide {
  struct Value {
    InFormats formats;
    Reference truth;
  };

  Value number(const std::string& text) {
    return {formats.number(text),
            is_decimal(text) ? Reference::from_decimal(text) : reference_of(*Literal{text}.bits())};
  }
  Value pi() { return {formats.pi(), Reference::pi()}; }
  static Value integer(std::int32_t value) {
    return {Formats::integer(value), {value < 0, static_cast<hfp::Wide>(std::abs(value)), 0}};
  }
  Value apply(Operator op, const Value& a, const Value& b) {
    return {formats.apply(op, a.formats, b.formats), Reference::apply(op, a.truth, b.truth)};
  }

  Formats formats;
};

// A value in one format, with what is needed to judge it.
struct Held {
  Reading reading;
  Reference value;  // none for an infinity or a NaN
  double roughly = 0;
};

Held held_in(const InFormats& formats, std::size_t format) {
  const auto hex = [](const auto& x) -> Held {
    if (!x) return {};
    const Number number{*x};
    return {{number.bits(), number.shortest()}, reference_of(number), hfp::to_double(*x)};
  };
  const auto ieee = [](auto x) -> Held {
    const IeeeValue described = describe_ieee(x, std::nullopt);
    return {{described.bits, described.shortest}, reference_of(x), x};
  };
  if (format < 2) return format == 0 ? hex(formats.short_float) : hex(formats.long_float);
  return format == 2 ? ieee(formats.binary32) : ieee(formats.binary64);
}

double digits_held(std::size_t format) {
  constexpr ByFormat<int> bits{24, 56, 24, 53};
  return bits.at(format) * std::log10(2.0);
}

Held judged(const SideBySide::Value& value, std::size_t format) {
  Held held = held_in(value.formats, format);
  if (const auto error = value.truth.error_of(held.value)) {
    held.reading.error = error->absolute;
    held.reading.relative_error = error->relative;
    held.reading.digits =
        error->relative == 0
            ? digits_held(format)
            : std::min(std::max(0.0, -std::log10(std::abs(error->relative))), digits_held(format));
  }
  return held;
}

bool has_value(const Held& held) { return !held.reading.bits.empty() && std::isfinite(held.roughly); }

std::string why_no_value(Operator op, const Held& a, const Held& b) {
  if (!has_value(a) || !has_value(b)) return {};
  if (op == Operator::divide && b.roughly == 0) return "division by zero";
  if (op <= Operator::divide) return "overflow";
  return "outside the function's domain or range";
}

// What the step itself did, given its operands as the format had them.
std::string note_on(Operator op, const Held& a, const Held& b, const Held& result, bool hex) {
  if (!has_value(result)) return why_no_value(op, a, b);
  const auto own = Reference::apply(op, a.value, b.value).error_of(result.value);
  const bool inexact = own && own->relative != 0;
  if ((op == Operator::add || op == Operator::subtract) && a.roughly != 0 && b.roughly != 0) {
    const double larger = std::max(std::abs(a.roughly), std::abs(b.roughly));
    const Reference dominant =
        std::abs(a.roughly) == larger ? a.value : Reference::apply(op, {false, 0, 0}, b.value);
    const auto moved = dominant.error_of(result.value);
    if (moved && moved->relative == 0) return "the smaller operand is lost whole";
    if (result.roughly == 0) return inexact ? "underflow" : "every digit cancels";
    const auto cancelled = static_cast<int>(std::log10(larger / std::abs(result.roughly)));
    if (cancelled > 0) return cancelled == 1 ? "1 digit cancels" : fmt::format("{} digits cancel", cancelled);
  }
  if (!inexact) return {};
  if (result.roughly == 0) return "underflow";
  if (op > Operator::divide) return "approximated";
  return hex ? "truncated" : "rounded";
}

Reading reading_of(const FormulaStep& step, const std::vector<SideBySide::Value>& values,
                   const SideBySide::Value& value, std::size_t format) {
  Held result = judged(value, format);
  Reading& reading = result.reading;
  if (step.kind == Kind::load) return reading;
  double digits_before = digits_held(format);
  if (step.kind == Kind::apply) {
    const Held a = judged(values[step.first], format);
    const Held b = judged(values[step.second], format);
    digits_before = std::min(a.reading.digits.value_or(0), b.reading.digits.value_or(0));
    reading.note = note_on(step.op, a, b, result, format < 2);
    if (format < 2 && step.op <= Operator::divide && has_value(a) && has_value(b)) {
      reading.instruction = {fmt::format("{}{}", "ASMD"[static_cast<int>(step.op)], "ED"[format]),
                             "0x" + a.reading.bits, "0x" + b.reading.bits};
    }
  } else if (!has_value(result) || reading.relative_error.value_or(0) != 0) {
    reading.note = has_value(result) && result.roughly != 0 ? "rounded" : "out of range";
  }
  reading.lost = std::max(0.0, digits_before - reading.digits.value_or(digits_before));
  return reading;
}

// A variable, or a number that every format holds, is no news; nor is a number that has been seen before.
bool is_news(const FormulaStep& step, const CalculatedStep& calculated, std::set<std::string>& numbers) {
  if (step.kind == Kind::apply) return true;
  const auto& readings = calculated.readings;
  return std::any_of(readings.begin(), readings.end(),
                     [](const Reading& reading) { return !reading.note.empty(); }) &&
         numbers.insert(step.text).second;
}

void find_worst(Calculation& calculation) {
  for (std::size_t format = 0; format < format_names.size(); ++format) {
    double most = 1;
    for (std::size_t n = 0; n < calculation.steps.size(); ++n) {
      const double lost = calculation.steps[n].readings.at(format).lost;
      if (lost > most) calculation.worst.at(format) = n;
      most = std::max(most, lost);
    }
  }
}

}  // namespace

Calculation calculate(std::string_view text, std::size_t samples) {
  const Formula formula = parse_formula(text);
  Calculation calculation{.hint = formula.hint};
  SideBySide arithmetic;
  const auto values =
      evaluate(formula, arithmetic, [&](std::size_t top, std::int32_t count, const SideBySide::Value& value) {
        const FormulaStep& loop = formula.steps[top];
        if (count == loop.from)
          calculation.drifts.push_back({loop.text, formula.steps[formula.steps[loop.first].second].text});
        const auto passes = static_cast<std::size_t>(std::abs(loop.to - loop.from)) + 1;
        const auto stride = static_cast<std::int32_t>((passes + samples - 1) / samples);
        if (count % stride != 0 && count != loop.from && count != loop.to) return;
        auto& sample =
            calculation.drifts.back().samples.emplace_back(Drift::Sample{count, value.truth.text()});
        for (std::size_t format = 0; format < format_names.size(); ++format)
          sample.readings.at(format) = judged(value, format).reading;
      });

  std::set<std::string> numbers;
  for (std::size_t n = 0; n <= formula.result; ++n) {
    const FormulaStep& step = formula.steps[n];
    if (step.kind == Kind::store || step.kind == Kind::loop || step.kind == Kind::end_of_loop) continue;
    CalculatedStep calculated{step.text, values[n].truth.text()};
    for (std::size_t format = 0; format < format_names.size(); ++format)
      calculated.readings.at(format) = reading_of(step, values, values[n], format);
    if (n == formula.result || is_news(step, calculated, numbers))
      calculation.steps.push_back(std::move(calculated));
  }
  find_worst(calculation);
  return calculation;
}

}  // namespace s360::host
