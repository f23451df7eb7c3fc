// `s360 calc`.
#include <fmt/core.h>

#include <algorithm>

#include "host/calc/calculate.hpp"
#include "host/explain/json.hpp"
#include "tools/cli/commands.hpp"
#include "tools/cli/json.hpp"
#include "tools/cli/teaching/columns.hpp"
#include "tools/cli/terminal.hpp"

namespace s360::cli {
namespace {

std::string digits_right(const host::Reading& reading) {
  if (!reading.digits) return {};
  return reading.relative_error == 0 ? "exact" : fmt::format("{:.1f} digits right", *reading.digits);
}

std::string step_text(const host::CalculatedStep& step) {
  Rows rows;
  for (std::size_t n = 0; n < host::format_names.size(); ++n) {
    const host::Reading& reading = step.readings.at(n);
    std::string note = reading.note;
    if (reading.lost >= 0.5)
      note = fmt::format("{:.1f} lost{}{}", reading.lost, note.empty() ? "" : ": ", note);
    rows.push_back({std::string{host::format_names.at(n)}, fmt::format("{:<16}", reading.bits),
                    fmt::format("{:<23}", reading.bits.empty() ? "no value" : reading.shortest),
                    fmt::format("{:<17}", digits_right(reading)),
                    reading.lost >= 1 ? styled(note, Style::red) : note});
  }
  return fmt::format("{}\n{}  exactly   {}\n", styled(step.text, Style::bold), in_columns(rows, "  "),
                     step.exact.empty() ? "not known" : step.exact);
}

std::string drift_text(const host::Drift& drift) {
  Rows rows{{drift.counter.empty() ? "pass" : drift.counter}};
  rows[0].insert(rows[0].end(), host::format_names.begin(), host::format_names.end());
  for (const auto& sample : drift.samples) {
    auto& row = rows.emplace_back(1, std::to_string(sample.count));
    for (const auto& reading : sample.readings)
      row.push_back(reading.relative_error ? fmt::format("{:+.2e}", *reading.relative_error) : "-");
  }
  return fmt::format(
      "{}\n{}\n", styled(fmt::format("Relative error of {}, as the loop goes on", drift.text), Style::bold),
      in_columns(rows, "  "));
}

std::string calculation_text(const host::Calculation& calculation) {
  std::string text;
  for (const auto& drift : calculation.drifts) text += drift_text(drift);
  if (!calculation.drifts.empty()) text += "The steps of a loop are those of its last pass.\n\n";
  for (const auto& step : calculation.steps)
    text += step_text(step) + (&step == &calculation.steps.back() ? "" : "\n");
  std::string losses;
  for (std::size_t n = 0; n < host::format_names.size(); ++n) {
    if (!calculation.worst.at(n)) continue;
    const host::CalculatedStep& step = calculation.steps[*calculation.worst.at(n)];
    losses += fmt::format("{} loses most, {:.1f} digits, at {}\n", host::format_names.at(n),
                          step.readings.at(n).lost, step.text);
  }
  return losses.empty() ? text : text + "\n" + losses;
}

}  // namespace

void add_calc(Command& s360) {
  Command& command = s360.subcommand("calc", "Work a formula out in hex float, in IEEE and exactly");
  auto& words = command.keep<std::vector<std::string>>();
  auto& samples = command.keep<std::uint64_t>();
  auto& json = command.keep<bool>();
  command.positional("EXPRESSION", words, "Statements with + - * / ^, functions, variables, repeat and for");
  command.option({"--samples", "N", "Show about so many passes of a loop (10, or 200 with --json)"}, samples);
  command.json_flag(json);
  command.example("s360 calc '(1+1e-7)-1'");
  command.example("s360 calc 's = 0; for k = 1..1000 { s = s + 1/k }'");
  command.action([&] {
    std::string formula;
    for (const auto& word : words) formula += (formula.empty() ? "" : " ") + word;
    if (samples == 0) samples = json ? 200 : 10;
    const host::Calculation calculation = host::calculate(formula, std::min<std::uint64_t>(samples, 10'000));
    json ? print_json(host::as_json(calculation)) : fmt::print("{}", calculation_text(calculation));
    if (!json && !calculation.hint.empty())
      fmt::print("\nA number was read as a decimal; {}.\n", calculation.hint);
    return Status::success;
  });
}

}  // namespace s360::cli
