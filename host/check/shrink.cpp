#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <span>
#include <string>

#include "host/check/port/native.hpp"
#include "host/check/trials.hpp"

namespace s360::host {
namespace {

constexpr int most_rounds = 4;
constexpr int small_numbers = 8;

double times_power_of_ten(double whole, int exponent) {
  return std::stod(fmt::format("{:.0f}e{}", whole, exponent));
}

class Shrinker {
 public:
  Shrinker(Trials& trials, const Plan& plan, Bytes record)
      : trials_(trials), plan_(plan), best_(std::move(record)), failure_(trials.run(best_)) {
    // A grid or a file may hold no other values that make sense.
    for (const auto& variable : plan.variables()) {
      if (variable.random()) variables_.push_back(&variable);
    }
  }

  Bytes run() {
    for (int round = 0; round < most_rounds; ++round) {
      const Bytes before = best_;
      clear_litter();
      // A count goes first, since it may leave much of an array unused.
      for (const Variable* variable : variables_) {
        if (is_alone(*variable) && variable->range->whole()) simplify(*variable);
      }
      clear(variables_);
      for (const Variable* variable : variables_) {
        if (!is_alone(*variable) || !variable->range->whole()) simplify(*variable);
      }
      if (best_ == before) break;
    }
    return best_;
  }

 private:
  [[nodiscard]] bool is_alone(const Variable& variable) const {
    return plan_.parameters()[variable.parameter].value.bytes.size() == variable.element.length;
  }

  bool accept(Bytes record) {
    plan_.settle(record.data());
    if (record == best_) return true;
    const Trials::Result result = trials_.run(record);
    spent_ = result.verdict == Verdict::interrupted;
    if (result.verdict != failure_.verdict || result.code != failure_.code) return false;
    best_ = std::move(record);
    return true;
  }

  bool accept(const Variable& variable, double value) {
    if (spent_ || value < variable.range->low() || value > variable.range->high()) return false;
    Bytes record = best_;
    variable.set(record.data(), value);
    return accept(std::move(record));
  }

  void clear_litter() {
    for (const auto& parameter : plan_.parameters()) {
      if (!parameter.valueless || !parameter.swept || spent_) continue;
      Bytes record = best_;
      std::copy(parameter.value.bytes.begin(), parameter.value.bytes.end(), &record[parameter.offset]);
      const Element element = parameter.element();
      if (accept(record) || !element.numeric() || (is_float(element.type) && !is_native_number(element)))
        continue;
      for (std::size_t n = 0; n < parameter.elements(); ++n)
        element.store(1, &record[parameter.offset + (n * element.length)]);
      accept(std::move(record));
    }
  }

  // Tries them all at their simplest, and then each half.
  void clear(std::span<const Variable* const> variables) {
    if (spent_) return;
    Bytes record = best_;
    for (const Variable* variable : variables) variable->set(record.data(), variable->range->simplest());
    if (accept(std::move(record)) || variables.size() < 2) return;
    clear(variables.subspan(variables.size() / 2));
    clear(variables.first(variables.size() / 2));
  }

  // `fails(failing)` holds. Finds a whole number as near to `passing` as it can for which that is still so.
  template <class Fails> static void bisect(double passing, double failing, Fails fails) {
    while (std::abs(failing - passing) > 1) {
      const double middle = passing + std::trunc((failing - passing) / 2);
      if (middle == passing || middle == failing) return;
      (fails(middle) ? failing : passing) = middle;
    }
  }

  void simplify(const Variable& variable) {
    const double simplest = variable.range->simplest();
    if (variable.in(best_.data()) == simplest || accept(variable, simplest)) return;
    if (const double value = variable.in(best_.data()); value < 0) accept(variable, -value);
    const double value = variable.in(best_.data());
    if (!variable.range->whole()) return simplify_float(variable, value);
    // Failures need not be in one stretch, so the smallest are tried in turn.
    const double side = value > simplest ? 1 : -1;
    for (int n = 1; n <= small_numbers && n < std::abs(value - simplest); ++n) {
      if (accept(variable, simplest + (side * n))) return;
    }
    bisect(simplest, value, [&](double middle) { return accept(variable, middle); });
  }

  // The simplest float has the fewest digits, and then is nearest to 1.
  void simplify_float(const Variable& variable, double value) {
    if (value == 0 || accept(variable, std::copysign(1, value))) return;
    const int exponent = static_cast<int>(std::floor(std::log10(std::abs(value))));
    for (int digits = 1; digits < (variable.element.length == 8 ? 16 : 7); ++digits) {
      const int unit = exponent + 1 - digits;
      const double toward_zero = std::trunc(value / times_power_of_ten(1, unit));
      for (const double whole : {toward_zero, toward_zero + std::copysign(1, value)}) {
        if (!accept(variable, times_power_of_ten(whole, unit))) continue;
        int power = unit;
        bisect(0, unit, [&](double nearer) {
          const bool fails = accept(variable, times_power_of_ten(whole, static_cast<int>(nearer)));
          if (fails) power = static_cast<int>(nearer);
          return fails;
        });
        if (power != 0 && accept(variable, whole)) power = 0;
        bisect(0, whole, [&](double less) { return accept(variable, times_power_of_ten(less, power)); });
        return;
      }
    }
  }

  Trials& trials_;
  const Plan& plan_;
  Bytes best_;
  Trials::Result failure_;
  std::vector<const Variable*> variables_;
  bool spent_ = false;
};

}  // namespace

Bytes shrink(Trials& trials, const Plan& plan, Bytes record) {
  return Shrinker(trials, plan, std::move(record)).run();
}

}  // namespace s360::host
