#include "tools/cli/calling/check_program.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <iostream>
#include <iterator>

#include "asm/text/text.hpp"
#include "host/abend/abend.hpp"
#include "host/check/report/report.hpp"
#include "tools/cli/ctrl_c.hpp"
#include "tools/cli/json.hpp"
#include "tools/cli/terminal.hpp"
#include "tools/cli/whole_run.hpp"

namespace s360::cli {
namespace {

using host::Verdict;

struct ProgramVerdict {
  Verdict verdict;
  const char* name;
  const char* headline;
  Status status;
};

const ProgramVerdict& program_verdict(Verdict verdict) {
  static constexpr auto rows = std::to_array<ProgramVerdict>({
      {Verdict::agrees, "agrees", "PASS:", Status::success},
      {Verdict::differs, "differs", "FAIL:", Status::no},
      {Verdict::port_crashed, "port-crashed", "FAIL: the port failed;", Status::no},
      {Verdict::port_hung, "port-hung", "FAIL: the port did not end;", Status::no},
      {Verdict::guest_ended_abnormally, "guest-ended-abnormally", "FAIL: the original ended abnormally",
       Status::abnormal_end},
      {Verdict::interrupted, "interrupted", "INTERRUPTED:", Status::interrupted},
      {Verdict::nothing_compared, "nothing-compared", "FAIL: neither side put out anything;", Status::no},
  });
  return *std::find_if(rows.begin(), rows.end(), [&](const auto& row) { return row.verdict == verdict; });
}

// A character for each, so that the mark below lines up; and none that would drive the terminal.
std::u32string visible_characters(std::string_view line) {
  constexpr char32_t control_pictures = 0x2400;
  std::u32string characters;
  while (!line.empty()) {
    const char32_t c = take_character(line);
    characters += c < ' ' ? control_pictures + c : (c >= 0x7F && c < 0xA0 ? U'\uFFFD' : c);
  }
  return characters;
}

std::size_t column_of(const host::LineDifference& difference) {
  return visible_characters(difference.port.value_or("").substr(0, difference.port_byte)).size() + 1;
}

std::string difference_text(const host::ProgramReport::Output& output) {
  constexpr std::size_t widest = 160;
  const host::LineDifference& difference = *output.comparison.first_difference;
  const std::size_t column = column_of(difference);
  const std::size_t first = column > widest ? column - (widest / 2) : 0;
  const auto shown = [&](const std::optional<std::string>& line) {
    std::string text;
    const std::u32string characters = visible_characters(line.value_or(""));
    for (const char32_t c : characters.substr(std::min(first, characters.size()), widest))
      append_utf8(text, c);
    return text;
  };
  return fmt::format(
      "\nFirst difference{}, in line {} at column {}\n  original  {}\n  port      {}\n{:>{}} {}\n",
      output.name.empty() ? "" : " in " + output.name, difference.line, column, shown(difference.original),
      shown(difference.port), "^", 12 + column - first, difference.reason);
}

std::string program_text(const host::ProgramReport& report, const Tolerance& tolerance) {
  std::uint64_t lines = 0;
  std::uint64_t agree = 0;
  std::string outputs;
  std::string differences;
  for (const auto& output : report.outputs) {
    const host::PrintedComparison& tally = output.comparison;
    lines += tally.lines;
    agree += tally.agree;
    outputs += fmt::format("  {:<9} {} of {} lines agree", output.name.empty() ? "printed" : output.name,
                           tally.agree, tally.lines);
    if (tally.worst_absolute > 0) {
      outputs += fmt::format("; numbers that agree differ by up to {:.3g}, and {:.3g} relative",
                             tally.worst_absolute, tally.worst_relative);
    }
    outputs += '\n';
    if (tally.first_difference) differences += difference_text(output);
  }
  std::string text = program_verdict(report.verdict).headline;
  if (!report.outputs.empty())
    text += fmt::format(" {} of {} lines agree {}\n", agree, lines, host::tolerance_text(tolerance));
  text += "\n" + outputs + differences + (report.reason.empty() ? "" : "\n" + report.reason);
  for (const auto& note : report.notes) text += "\nNote: " + note + "\n";
  return text;
}

Json program_json(const host::ProgramReport& report, const host::OriginalRun& original) {
  const auto or_null = [](const auto& value) { return value ? Json(*value) : Json(); };
  Json outputs = Json::array();
  for (const auto& [name, tally] : report.outputs) {
    Json first;
    if (const auto& difference = tally.first_difference) {
      first = {{"line", difference->line},
               {"column", column_of(*difference)},
               {"original", or_null(difference->original)},
               {"port", or_null(difference->port)},
               {"reason", difference->reason}};
    }
    outputs.push_back({{"name", name.empty() ? Json() : Json(name)},
                       {"lines", tally.lines},
                       {"agree", tally.agree},
                       {"numbers", tally.numbers},
                       {"worst_absolute", tally.worst_absolute},
                       {"worst_relative", tally.worst_relative},
                       {"first_difference", first}});
  }
  return {{"format", "s360-program-check"},
          {"version", 1},
          {"verdict", program_verdict(report.verdict).name},
          {"passed", report.verdict == Verdict::agrees},
          {"outputs", outputs},
          {"return_code", original.abend ? Json() : Json(original.return_code)},
          {"exit_status", or_null(report.exit_status)},
          {"reason", report.reason},
          {"notes", report.notes}};
}

}  // namespace

void ProgramCheckCommand::declare(Command& command) {
  first_option_ = command.options().size();
  command.option(
      {"--command", "TEXT", "In place of --port, a shell command that is the whole program's port"},
      options_.command);
  command.flag("--port-carriage", options_.carriage_control,
               "The first character of each line that the port prints moves the paper");
  run_.declare(command);
  end_of_options_ = command.options().size();
  command.example("s360 check payroll.alc --port payroll.py --dd MASTER=staff.txt --abs 0.01 < cards.txt");
}

bool ProgramCheckCommand::is_meant(const Command& command) const {
  if (command.given("--command") == command.given("--port"))
    throw Error("either --port is required, or --command for a whole program");
  const bool whole = command.given("--command") || !command.given("--entry");
  const host::Words for_routines = host::split_words(
      "-- --returns --set --count --seed --input --threads --shard --only --keep-state --skip-abends "
      "--engine "
      "--port-bits --port-text --no-search --ignore --html");
  for (const auto& name : for_routines) {
    if (whole && command.given(name)) {
      throw Error(fmt::format("{} for a routine, which needs --entry and --port",
                              name == "--" ? "arguments are" : name + " is"));
    }
  }
  for (std::size_t n = first_option_; n < end_of_options_ && !whole; ++n) {
    if (const std::string& name = command.options()[n].names; command.given(name))
      throw Error(
          fmt::format("{} is for a whole program, which is checked with no --entry, or by --command", name));
  }
  return whole;
}

host::OriginalRun ProgramCheckCommand::run_original(ProgramOptions& program) {
  host::OriginalRun original{.parm = run_.parm()};
  const auto print = [&](std::string_view text) {
    host::append_printed(original.printed, text);
    if (original.printed.size() > host::Finished::most_output)
      throw Error(
          fmt::format("a check compares at most {} MiB of printed text", host::Finished::most_output >> 20));
  };
  // Standard input may never end, so it is read only if the original wants a card.
  std::optional<std::vector<std::string>> cards;
  std::size_t next = 0;
  const auto read_card = [&]() -> std::optional<std::string> {
    if (!cards) {
      original.cards.assign(std::istreambuf_iterator<char>{std::cin}, {});
      cards = split_lines(host::as_lines(original.cards));
    }
    return next < cards->size() ? std::optional{(*cards)[next++]} : std::nullopt;
  };

  const WholeRun whole = run_whole(program, run_, {print, read_card});
  const host::StepResult& step = whole.result();
  if (!step.process) throw Error("the job runs no program, so there is nothing to check");
  const host::Image& image = step.process->image();
  if (step.outcome.abnormal()) original.abend = host::abend_report(image, step.process->cpu(), step.outcome);
  original.return_code = step.return_code;
  original.files = host::shared_files(run_.files(), image);
  if (!cards) original.cards = host::in_stream_cards(image);
  return original;
}

Status ProgramCheckCommand::run(const Command& command, ProgramOptions& program, const std::string& port,
                                const Tolerance& tolerance, std::chrono::milliseconds patience,
                                const std::vector<std::string>& compared) {
  if (program.files.empty() && program.entry.empty())
    throw Error("FILE is required, or else --entry to name a routine of the libraries");
  for (const auto& name : compared) {
    if (upper(name) != "R15") throw Error("of a whole program, --compare takes only R15, the return code");
  }
  options_.port = port;
  options_.tolerance = tolerance;
  options_.patience = patience;
  options_.compare_return_code = !compared.empty();
  const host::ProgramCheck check(options_);
  const std::atomic<bool>* ctrl_c = program.machine.cancel = catch_ctrl_c();
  const host::OriginalRun original = run_original(program);
  const host::ProgramReport report =
      *ctrl_c ? host::ProgramReport{Verdict::interrupted} : check.against(original, ctrl_c);
  if (command.given("--json")) {
    print_json(program_json(report, original));
  } else {
    print_whole(fmt::format("{} against {}\n{}", program.files.empty() ? program.entry : program.files[0],
                            port + options_.command, program_text(report, tolerance)));
  }
  return program_verdict(report.verdict).status;
}

}  // namespace s360::cli
