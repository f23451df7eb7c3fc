#include "tools/cli/teaching/reports.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "tools/cli/teaching/columns.hpp"
#include "tools/cli/terminal.hpp"

namespace s360::cli {
namespace {

using host::Number;

std::string fact(std::string_view name, std::string_view value) {
  return fmt::format("  {:<15} {}\n", name, value);
}

std::string coloured_bits(const Number& x) {
  return styled(x.bits().substr(0, 2), Style::green) + styled(x.bits().substr(2), Style::cyan);
}

std::string with_value(const Number& x) { return fmt::format("{} = {}", coloured_bits(x), x.shortest()); }

std::string error_text(const host::Deviation& error) {
  if (error.absolute == 0) return "none";
  return fmt::format("{:+.4g} ({:+.4g} in the last place)", error.absolute, error.units);
}

std::string ieee_text(const host::IeeeValue& ieee) {
  return fmt::format("{} = {}{}", ieee.bits, ieee.shortest, ieee.kind == "subnormal" ? ", subnormal" : "");
}

std::string precision_text(const host::Representation& form) {
  const Number& x = form.number;
  if (x.fraction() == 0) return "none: the fraction is zero";
  const std::string cause =
      form.wasted_bits < 4
          ? fmt::format("the leading digit, {:04b}", static_cast<int>(x.fraction() >> (4 * (x.digits() - 1))))
          : "leading zeros";
  return fmt::format("{} of {} bits; {} lost to {}", x.significant_bits(), 4 * x.digits(), form.wasted_bits,
                     cause);
}

std::string describe(const host::Representation& form) {
  const Number& x = form.number;
  std::string text =
      fmt::format("{} {}, {}\n", styled(name_of(x.width()), Style::bold), with_value(x), form.kind);
  text += fact("sign", x.negative() ? "-" : "+");
  text += fact("characteristic",
               fmt::format("{0:02X}: times 16^({0} - 64) = 16^{1}", x.characteristic(), x.exponent()));
  text += fact("fraction", "." + host::hex_digits(x.fraction(), x.digits()));
  text += fact("exact value", (x.negative() && x.fraction() == 0 ? "-" : "") + x.value().decimal());
  text += fact("error", error_text(form.error));
  text += fact("precision", precision_text(form));
  text += fact("last place", fmt::format("{:.4g}", x.unit().nearest_double()));
  text += fact("next below", form.below ? with_value(*form.below) : "none");
  text += fact("next above", form.above ? with_value(*form.above) : "none");
  if (form.normalized) text += fact("normalized", with_value(*form.normalized));
  return text;
}

std::string describe(const host::IeeeValue& ieee) {
  std::string text =
      fmt::format("{} {}\n", styled(fmt::format("IEEE {}", ieee.format), Style::bold), ieee_text(ieee));
  if (!ieee.value) return text + fact("error", "the value is out of range");
  return text + fact("exact value", ieee.value->decimal()) + fact("error", error_text(*ieee.error));
}

std::string wrapped(std::string_view words, std::size_t first_column) {
  constexpr std::size_t width = 79;
  std::string text;
  for (std::size_t column = first_column; !words.empty();) {
    const auto word = words.substr(0, words.find(' '));
    words.remove_prefix(std::min(word.size() + 1, words.size()));
    const bool fits = column + word.size() < width;
    text += fmt::format("{}{}", fits ? " " : "\n  ", word);
    column = (fits ? column + 1 : 2) + word.size();
  }
  return text + "\n";
}

std::string describe(const host::WorkedRow& row) {
  const std::string characteristic = fmt::format("{:02X}", row.characteristic);
  std::string text;
  if (row.total)
    text = fmt::format(
        "{:22}{}\n", "",
        std::string(row.fraction.size() + 2 + (row.guard.empty() ? 0 : row.guard.size() + 1), '-'));
  text += fmt::format("    {:<10}{} {}  {:>2}.{}", row.label, row.negative ? '-' : '+',
                      styled(fmt::format("{:>3}", characteristic), Style::green), row.carry,
                      styled(row.fraction, Style::cyan));
  if (!row.guard.empty()) text += " " + styled(row.guard, Style::yellow);
  if (!row.lost.empty()) text += " " + styled("(" + row.lost + ")", Style::red);
  return text + "\n";
}

std::string verdict(const host::Explanation& explanation) {
  const host::Observation& outcome = explanation.outcome;
  const bool comparison = explanation.operation.action == host::Action::compare;
  std::string text = comparison ? "" : fact("result", with_value(outcome.result));
  text += fact("condition code", outcome.condition_code
                                     ? fmt::format("{}: {}", *outcome.condition_code, explanation.condition)
                                     : "unchanged");
  text +=
      fact("exception", explanation.exception.empty() ? "none" : styled(explanation.exception, Style::red));
  const std::string_view exact = comparison ? "exact A - B" : "exact answer";
  text += fact(exact, explanation.exact ? explanation.exact->abbreviated() : "none");
  if (explanation.error) text += fact("error", error_text(*explanation.error));
  text += fact(fmt::format("IEEE {}", explanation.ieee.format), ieee_text(explanation.ieee));
  if (explanation.ieee.error) text += fact("IEEE's error", error_text(*explanation.ieee.error));
  return text;
}

std::string paragraph(std::string_view name, std::string_view text) {
  return fmt::format("\n{}:{}", styled(name, Style::bold), wrapped(text, name.size() + 1));
}

std::string working(const host::Explanation& explanation) {
  const host::FloatOperation& operation = explanation.operation;
  std::string text = operation.binary() ? fact("first", with_value(operation.first)) : "";
  text += fact(operation.binary() ? "second" : "operand", with_value(operation.second));
  for (const auto& step : explanation.steps) {
    text += paragraph(step.name, step.text);
    for (const auto& row : step.rows) text += describe(row);
  }
  return text + "\n" + verdict(explanation);
}

}  // namespace

std::string report(const host::Anatomy& anatomy) {
  std::string text =
      anatomy.hint.empty() ? "" : fmt::format("It is read as a decimal; {}.\n\n", anatomy.hint);
  for (const auto& form : anatomy.representations) text += describe(form) + "\n";
  for (const auto& ieee : anatomy.ieee) text += describe(ieee);
  return text;
}

std::string report(const host::Explanation& explanation) {
  const emu::Instruction& row = *explanation.operation.instruction;
  return fmt::format("{}: {}\n{}", styled(row.mnemonic, Style::bold), row.title, working(explanation));
}

std::string report(const host::Walkthrough& walk) {
  if (walk.mnemonic.empty()) return walk.summary + "\n";
  std::string text = fmt::format("{}: {}\n{}", styled(walk.mnemonic, Style::bold), walk.title,
                                 fact("instruction", walk.text));
  if (!walk.floating) text += "\n " + wrapped(walk.summary, 1);
  for (const auto& step : walk.steps)
    text += paragraph(step.name, step.text) + in_columns(step.table, "    ");
  if (walk.floating) return text + (walk.steps.empty() ? "" : "\n") + working(*walk.floating);
  if (!walk.foreseen) return text;

  text += "\n";
  for (const auto& [place, hex, value] : walk.changes)
    text += fact(place, value.empty() ? hex : fmt::format("{} ({})", hex, value));
  text +=
      fact("condition code",
           walk.condition_code ? fmt::format("{}: {}", *walk.condition_code, walk.condition) : "unchanged");
  if (walk.exception.empty()) return text + fact("exception", "none");
  return text + fact("exception", styled(walk.exception, Style::red)) + "\n " + wrapped(walk.cause, 1);
}

}  // namespace s360::cli
