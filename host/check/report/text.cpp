#include <fmt/core.h>

#include <algorithm>

#include "asm/text/text.hpp"
#include "host/check/report/report.hpp"

namespace s360::host {
namespace {

constexpr std::size_t most_misses_listed = 24;

std::string outputs_text(const Report& report) {
  std::string text;
  for (const auto& output : report.outputs) {
    if (!output.used) continue;
    text += fmt::format("  {:<9} {}  {} of {} agree{}{}\n", output.name, output.type, output.agree,
                        report.calls, output.nans != 0 ? fmt::format(", {} NaN", output.nans) : "",
                        output.worst_ulps ? "" : ", all equal");
    const auto line = [&](std::string_view measure, const std::optional<Sample>& sample,
                          double Difference::*member) {
      if (sample)
        text += fmt::format("      worst {:<8} {:<10.3g} at {}\n", measure, sample->difference.*member,
                            sample->inputs);
    };
    line("absolute", output.worst_absolute, &Difference::absolute);
    line("relative", output.worst_relative, &Difference::relative);
    if (output.type == "D" || output.type == "E") line("ulps", output.worst_ulps, &Difference::ulps);
  }
  return text;
}

std::string failure(std::string_view which, const Sample& sample) {
  if (sample.output.empty())
    return fmt::format("\n{} failure, at {}\n  replay    {}\n", which, sample.inputs, sample.replay);
  return fmt::format("\n{} failure, in {} at {}\n  original  {}\n  port      {}\n  replay    {}\n", which,
                     sample.output, sample.inputs, sample.original, sample.port, sample.replay);
}

std::string diagnosis_text(const Diagnosis& diagnosis) {
  std::string text = diagnosis.simplest ? failure("Simplest", *diagnosis.simplest) : "";
  if (!diagnosis.branches.empty())
    text += "\nIn a sample, these tell the failing calls from the passing ones:\n";
  for (const auto& branch : diagnosis.branches) text += "  " + to_text(branch) + "\n";
  return text;
}

// Neighbours that were never reached are listed as one stretch.
std::vector<std::string> misses(const CoveredFile& file) {
  std::vector<std::string> lines;
  for (auto first = file.statements.begin(); first != file.statements.end();) {
    if (first->fortran && first != file.statements.begin() && first[-1].line == first->line &&
        !first[-1].missed().empty()) {
      ++first;
      continue;
    }
    const auto end = first->reached() ? first + 1
                                      : std::find_if(first, file.statements.end(),
                                                     [](const auto& s) { return s.reached(); });
    const int last_line = std::prev(end)->line;
    const std::string place = fmt::format("{}:{}{}", file.name, first->line,
                                          last_line == first->line ? "" : fmt::format("-{}", last_line));
    if (!first->missed().empty())
      lines.push_back(fmt::format("  {:<24} {:<16} {}\n", place, first->missed(), first->text));
    first = end;
  }
  return lines;
}

std::string coverage(const Report& report) {
  const CoverageTotals totals = total(report.coverage);
  if (totals.statements == 0) return "\nCoverage is not known, as an object deck has no statements.\n";
  std::string text =
      fmt::format("\nCoverage: {} of {} statements, {} of {} branch directions.\n", totals.reached,
                  totals.statements, totals.directions_taken, totals.directions);
  std::size_t count = 0;
  for (const auto& file : report.coverage) {
    for (const auto& line : misses(file)) {
      if (count == 0) text += "Agreement says nothing about these:\n";
      if (++count <= most_misses_listed) text += line;
    }
  }
  if (count > most_misses_listed)
    text += fmt::format("  and {} more, which --html and --json list\n", count - most_misses_listed);
  return text;
}

}  // namespace

std::string tolerance_text(const Tolerance& tolerance) {
  std::string text;
  const auto add = [&](const std::optional<double>& limit, std::string_view unit) {
    if (limit) text += fmt::format("{} {} {}", text.empty() ? "within" : " or", *limit, unit);
  };
  add(tolerance.ulps, "ulps");
  add(tolerance.absolute, "absolute");
  add(tolerance.relative, "relative");
  return text.empty() ? "exactly" : text;
}

std::string headline(const Report& report) {
  const std::string so_far = fmt::format("{} of {} calls agree {}", report.agree, report.calls,
                                         tolerance_text(report.setup.tolerance));
  switch (report.verdict()) {
    case Verdict::agrees: return "PASS: " + so_far;
    case Verdict::differs: return fmt::format("FAIL: {}; {} differ", so_far, report.calls - report.agree);
    case Verdict::port_crashed: return "FAIL: the port crashed or broke a rule; before that, " + so_far;
    case Verdict::port_hung: return "FAIL: the port hung; before that, " + so_far;
    case Verdict::guest_ended_abnormally:
      return "FAIL: the original ended abnormally; before that, " + so_far;
    case Verdict::nothing_compared:
      if (report.calls == 0)
        return "FAIL: nothing was compared, since the original ended abnormally on every input";
      if (!report.setup.ignored.empty())
        return "FAIL: nothing was compared, since the original changed no argument but those that --ignore "
               "names";
      return "FAIL: nothing was compared, since the original stored into no argument";
    case Verdict::interrupted: break;
  }
  return "INTERRUPTED: so far, " + so_far;
}

std::vector<std::string> remarks(const Report& report) {
  std::vector<std::string> lines;
  lines.reserve(report.skipped.size() + report.uncompared.size() + report.notes.size());
  for (const auto& [code, count] : report.skipped) {
    lines.push_back(fmt::format(
        "Skipped: {} calls on which the original ended with {}{}", count, code,
        code == "S322" ? fmt::format(", after {} instructions (--max-steps)", report.max_steps) : ""));
  }
  if (const auto& [calls, place, inputs] = report.ties; calls != 0) {
    lines.push_back(
        fmt::format("Ties: in {} rounding made a decision, and the port gave the original's "
                    "other outcome; first at {} with {}",
                    quantity(calls, "call"), place, inputs));
  }
  for (const auto& effect : report.uncompared) lines.push_back("Not compared: " + effect);
  for (const auto& note : report.notes) lines.push_back("Note: " + note);
  const auto is_used = [](const OutputReport& output) { return output.used; };
  if (report.calls > 0 && report.setup.ignored.empty() &&
      std::none_of(report.outputs.begin(), report.outputs.end(), is_used) &&
      (report.version == 1 || !report.compared_anything)) {
    lines.emplace_back(
        "Note: neither side changed any argument. A function's value is compared only with --returns");
  }
  if (report.diagnosis && !report.diagnosis->repeats)
    lines.emplace_back(
        "Note: the failing call passes when it is made alone, so the port depends on its earlier calls");
  if (report.verdict() == Verdict::guest_ended_abnormally)
    lines.emplace_back("Note: --skip-abends counts such inputs, and goes on");
  return lines;
}

std::string to_text(const TellingBranch& branch) {
  return fmt::format("{:<24} {} in {} of {} failing and {} of {} passing:  {}",
                     branch.file.empty() ? "" : fmt::format("{}:{}", branch.file, branch.line),
                     branch.branched ? "branches" : "goes on", branch.failing, branch.all_failing,
                     branch.passing, branch.all_passing, branch.text);
}

std::string to_text(const Report& report) {
  std::string text =
      fmt::format("{} against {}{}\n{}\n\n{}", report.setup.entry, report.setup.port,
                  report.shards > 1 ? fmt::format(", shard {}/{}", report.shard, report.shards) : "",
                  headline(report), outputs_text(report));
  const auto lines = remarks(report);
  if (!lines.empty() && !text.ends_with("\n\n")) text += "\n";
  for (const auto& line : lines) text += line + "\n";
  if (report.first_failure && report.diagnosis) text += diagnosis_text(*report.diagnosis);
  if (report.first_failure && report.worst_failure) {
    const bool same = report.first_failure->call == report.worst_failure->call;
    text += same ? failure("First and worst", *report.worst_failure)
                 : failure("First", *report.first_failure) + failure("Worst", *report.worst_failure);
  }
  if (report.halt) {
    text += fmt::format("\nEnded at {}\n  replay    {}\n{}", report.halt->sample.inputs,
                        report.halt->sample.replay, report.halt->reason);
    if (!report.first_failure && report.diagnosis) text += diagnosis_text(*report.diagnosis);
  }
  return text + coverage(report);
}

}  // namespace s360::host
