#include "host/explain/working.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstdlib>
#include <utility>

#include "asm/text/text.hpp"

namespace s360::host {
namespace {

using hfp::Stage;
using hfp::Step;

constexpr int unformed_digits_shown = 16;

// Zeros at the end were not lost.
std::string without_trailing_zeros(std::string digits) {
  digits.erase(digits.find_last_not_of('0') + 1);
  return digits;
}

// What leaves a register of `kept` digits when the fraction moves `shift` digits right.
std::string shifted_out(const Number& x, int shift, int kept) {
  const std::string moved =
      std::string(static_cast<std::size_t>(shift), '0') + hex_digits(x.fraction(), x.digits());
  std::string lost =
      without_trailing_zeros(moved.substr(std::min(static_cast<std::size_t>(kept), moved.size())));
  const auto zeros = lost.find_first_not_of('0');
  return zeros != std::string::npos && zeros > 8 ? lost.replace(0, zeros, "00...00") : lost;
}

WorkedRow row_of(std::string_view label, const Number& x) {
  return {label, x.negative(), x.characteristic(), "", hex_digits(x.fraction(), x.digits())};
}

class Working {
 public:
  Working(const FloatOperation& operation, const Observation& seen, const Exact& exact)
      : operation_(operation), seen_(seen), exact_(exact) {}

  std::vector<WorkedStep> steps() && {
    show_operands();
    switch (operation_.action) {
      case Action::add:
      case Action::subtract:
      case Action::compare: add(); break;
      case Action::multiply:
      case Action::divide: multiply_or_divide(); break;
      case Action::halve: halve(); break;
      case Action::round: round(); break;
      default: load();
    }
    return std::move(steps_);
  }

 private:
  void say(std::string_view name, std::string text, std::vector<WorkedRow> rows = {}) {
    steps_.push_back({name, std::move(text), std::move(rows)});
  }
  void conclude(std::string_view name, std::string text) {
    say(name, std::move(text), {row_of("result", seen_.result)});
  }

  [[nodiscard]] WorkedRow row(std::string_view label, const Step& step) const {
    const std::string digits = hex_digits(step.fraction, step.digits);
    const auto kept = std::min(digits.size(), static_cast<std::size_t>(seen_.result.digits()));
    return {label,
            step.negative,
            step.characteristic,
            without_trailing_zeros(hex_digits(step.fraction >> (4 * step.digits), 1)),
            digits.substr(0, kept),
            digits.substr(kept)};
  }
  [[nodiscard]] WorkedRow total(std::string_view label) const {
    WorkedRow sum = row(label, *seen_.find(Stage::intermediate));
    sum.total = true;
    return sum;
  }

  void show_operands() {
    std::vector<WorkedRow> rows{row_of("operand", operation_.second)};
    if (operation_.binary()) rows = {row_of("first", operation_.first), row_of("second", operation_.second)};
    say("operands", "A number is its fraction times 16 to the power of its characteristic less X'40'.", rows);
  }

  void add() {
    const Step& x = *seen_.find(Stage::first);
    const Step& y = *seen_.find(Stage::second);
    std::vector rows{row("first", x), row("second", y)};
    align(x.characteristic, rows);

    std::string text =
        operation_.action == Action::add ? "" : "The second operand's sign has been inverted. ";
    text += x.negative == y.negative ? "The signs are alike, so the fractions are added."
                                     : "The signs differ, so the smaller fraction is taken from the larger.";
    for (auto& operand : rows) operand.lost.clear();
    rows.push_back(total("sum"));
    say("add", text, rows);

    if (operation_.action == Action::compare) {
      say("compare", "Only the sum's sign, and whether it is zero, are kept. Neither operand changes.");
    } else if (seen_.find(Stage::normalized) == nullptr) {
      lose_significance();
    } else {
      finish("sum");
    }
  }

  void align(int characteristic, std::vector<WorkedRow> rows) {
    const int shift = std::abs(operation_.first.characteristic() - operation_.second.characteristic());
    if (shift == 0) return say("align", "The characteristics are equal, so nothing shifts.");
    const bool first_moves = operation_.first.characteristic() < characteristic;
    const Number& moving = first_moves ? operation_.first : operation_.second;
    WorkedRow& moved = first_moves ? rows.front() : rows.back();
    moved.lost = shifted_out(moving, shift, moving.digits() + 1);
    std::string text = fmt::format(
        "The {} operand has the smaller characteristic, so it shifts right {}. The guard digit keeps one "
        "place "
        "more than the format has; {}.",
        moved.label, quantity(shift, "digit"),
        moved.lost.empty() ? "nothing is lost" : "the digits beyond it are lost");
    if (operation_.action != Action::add) rows.back().negative = operation_.second.negative();
    say("align", std::move(text), std::move(rows));
  }

  void lose_significance() {
    const std::string_view cause = seen_.find(Stage::intermediate)->fraction == 0
                                       ? "The sum is zero"
                                       : "The sum is zero but for the guard digit, which is not shifted in";
    conclude(
        "significance",
        fmt::format(
            "{}: all significance is lost. {}", cause,
            operation_.mask.significance
                ? "The significance mask is on, so the characteristic stays and the program is interrupted."
                : "The significance mask is off, so the result is a true zero."));
  }

  void multiply_or_divide() {
    if (seen_.exception == hfp::Exception::divide) {
      return conclude(
          "exception",
          "The divisor's fraction is zero. The dividend stays as it was and the program is interrupted.");
    }
    if (seen_.steps.empty()) return conclude("zero", "A zero fraction gives a true zero.");
    const Step& x = *seen_.find(Stage::first);
    const Step& y = *seen_.find(Stage::second);
    std::vector rows{row("first", x), row("second", y)};
    if (x.characteristic != operation_.first.characteristic() ||
        y.characteristic != operation_.second.characteristic()) {
      say("prenormalize", "An operand with leading zeros shifts left first, and its characteristic drops.",
          rows);
    }

    const bool product = operation_.action == Action::multiply;
    const std::string_view label = product ? "product" : "quotient";
    const Step& raw = *seen_.find(Stage::intermediate);
    rows.push_back(total(label));
    rows.back().lost = exact_.hex_digits(raw.characteristic - hfp::bias, raw.digits, unformed_digits_shown);
    const auto text = product ? fmt::format(
                                    "The fractions are multiplied and the characteristics added: {:02X} + "
                                    "{:02X} - 40 = {:02X}.",
                                    x.characteristic, y.characteristic, raw.characteristic)
                              : fmt::format(
                                    "The fractions are divided and the characteristics subtracted: {:02X} - "
                                    "{:02X} + 40 = {:02X}.",
                                    x.characteristic, y.characteristic, raw.characteristic);
    say(product ? "multiply" : "divide",
        rows.back().lost.empty() ? text
                                 : fmt::format("{} Digits after the first {} are lost.", text, raw.digits),
        rows);
    finish(label);
  }

  void halve() {
    if (seen_.steps.empty()) return conclude("zero", "A zero fraction gives a true zero.");
    say("halve", "The fraction shifts right one bit, and its last bit enters the guard digit.",
        {row("operand", *seen_.find(Stage::first)), total("half")});
    finish("half");
  }

  void round() {
    const Step& x = *seen_.find(Stage::first);
    Step half = x;
    half.fraction = seen_.find(Stage::intermediate)->fraction - x.fraction;
    say("round", "Half of one in the result's last place is added to the magnitude.",
        {row("operand", x), row("half unit", half), total("sum")});
    finish("sum");
  }

  void load() {
    std::string_view change = "The bits are copied";
    if (operation_.action == Action::complement) change = "The sign bit is inverted";
    if (operation_.action == Action::make_positive) change = "The sign bit is set to plus";
    if (operation_.action == Action::make_negative) change = "The sign bit is set to minus";
    conclude("copy", fmt::format("{}. Nothing is normalized, and a zero stays as it is.", change));
  }

  // What every arithmetic operation does with its intermediate result.
  void finish(std::string_view label) {
    const Step& raw = *seen_.find(Stage::intermediate);
    const Step& normal = *seen_.find(Stage::normalized);
    normalize(label, raw, normal);

    WorkedRow kept = row("kept", normal);
    kept.lost = without_trailing_zeros(std::exchange(kept.guard, ""));
    const bool in_range = normal.characteristic >= 0 && normal.characteristic <= hfp::max_characteristic;
    if (in_range) kept.label = "result";
    const auto text = kept.lost.empty()
                          ? fmt::format("The {} now fits in {} digits.", label, kept.fraction.size())
                          : fmt::format("{} digits are kept. The rest is dropped, whatever it is worth.",
                                        kept.fraction.size());
    say("truncate", text, {kept});
    if (!in_range) leave_range();
  }

  void normalize(std::string_view label, const Step& raw, const Step& normal) {
    const int shift = raw.characteristic - normal.characteristic;
    WorkedRow moved = row(label, normal);
    if (shift < 0) {
      moved.lost = without_trailing_zeros(hex_digits(raw.fraction, 1));
      say("carry",
          "A digit stands left of the point, so all shift right one place and the characteristic rises by 1.",
          {moved});
    } else if (shift > 0) {
      say("normalize",
          fmt::format("The {} shifts left {} to remove leading zeros, and the characteristic drops by {}. "
                      "The guard digit moves in, and zeros follow it.",
                      label, quantity(shift, "digit"), shift),
          {moved});
    } else {
      say("normalize", operation_.normalizes
                           ? "The leading digit is not zero, so nothing shifts."
                           : "This instruction does not normalize: any leading zeros stay.");
    }
  }

  void leave_range() {
    if (seen_.exception == hfp::Exception::overflow) {
      return conclude(
          "overflow",
          "The characteristic is above X'7F'. It is stored less X'80', and the program is interrupted.");
    }
    conclude(
        "underflow",
        operation_.mask.underflow
            ? "The characteristic is below zero. The underflow mask is on, so it is stored plus X'80' "
              "and the program is interrupted."
            : "The characteristic is below zero. The underflow mask is off, so the result is a true zero.");
  }

  const FloatOperation& operation_;
  const Observation& seen_;
  const Exact& exact_;
  std::vector<WorkedStep> steps_;
};

}  // namespace

std::vector<WorkedStep> work_out(const FloatOperation& operation, const Observation& seen,
                                 const Exact& exact) {
  return Working{operation, seen, exact}.steps();
}

}  // namespace s360::host
