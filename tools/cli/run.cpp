// s360 run: a main program, with its printer on standard output and its card reader on standard input.
#include <fmt/core.h>

#include <deque>
#include <iostream>

#include "asm/input/deck.hpp"
#include "asm/text/text.hpp"
#include "host/abend/abend.hpp"
#include "tools/cli/commands.hpp"
#include "tools/cli/ctrl_c.hpp"
#include "tools/cli/json.hpp"
#include "tools/cli/program_options.hpp"
#include "tools/cli/run_options.hpp"
#include "tools/cli/terminal.hpp"
#include "tools/cli/whole_run.hpp"

namespace s360::cli {
namespace {

// Holds back each line's end, in case the next line overprints it. A screen would erase the first line
// instead, so there both are shown.
class Printer {
 public:
  // A trace comes between the lines, so it too needs each one whole.
  Printer(bool keep, bool traced) : keep_(keep), screen_(traced || is_terminal(stdout)) {}

  void print(std::string_view text) {
    host::append_printed(page_, text);
    if (page_.size() > host::File::size_limit) {
      throw Error(fmt::format("--json holds at most {} MiB of printed text", host::File::size_limit >> 20));
    }
    write(!screen_ && page_.ends_with('\n') ? page_.size() - 1 : page_.size());
  }
  void flush() {
    write(page_.size());
    std::fflush(stdout);
  }
  [[nodiscard]] const std::string& kept() const { return page_; }

 private:
  void write(std::size_t length) {
    if (keep_) return;
    if (std::fwrite(page_.data(), 1, length, stdout) != length)
      throw Error("cannot write to standard output");
    page_.erase(0, length);
  }

  bool keep_;
  bool screen_;
  std::string page_;
};

// What comes before a line feed may be several cards, in EBCDIC or with other line ends: the rest wait.
std::optional<std::string> read_card(Printer& printer, std::deque<std::string>& waiting) {
  if (waiting.empty()) {
    if (is_terminal(stdin)) printer.flush();
    std::string line;
    if (!std::getline(std::cin, line) || line == "\x1A") return std::nullopt;
    for (auto& card : split_lines(assembler::decode_data(line))) waiting.push_back(std::move(card));
    if (waiting.empty()) return "";
  }
  std::string card = std::move(waiting.front());
  waiting.pop_front();
  return card;
}

WholeRun run_to_end(ProgramOptions& program, RunOptions& options, Printer& printer) {
  std::deque<std::string> cards;
  try {
    auto whole = run_whole(
        program, options,
        {[&](std::string_view text) { printer.print(text); }, [&] { return read_card(printer, cards); }},
        [&] { printer.flush(); });
    printer.flush();
    return whole;
  } catch (const Error&) {
    printer.flush();
    throw;
  }
}

Json return_code_json(const host::StepResult& step) {
  return step.outcome.returned() ? Json(step.return_code) : Json();
}

Json run_json(const WholeRun& whole, const std::string& printed) {
  const host::StepResult& result = whole.result();
  Json json{{"output", printed}, {"return_code", return_code_json(result)}};
  if (result.process) json.update(machine_json(*result.process, result.outcome));
  for (const auto& step : whole.job.steps) {
    if (!whole.has_steps_to_tell) break;
    json["job"].push_back({{"step", step.name},
                           {"program", step.program},
                           {"return_code", return_code_json(step)},
                           {"abend", step.outcome.abnormal() ? Json(step.outcome.code) : Json()}});
  }
  return json;
}

Status run(ProgramOptions& program, RunOptions& options, bool json) {
  if (program.files.empty() && program.entry.empty())
    throw Error("FILE is required, or else --entry to name a program in the libraries");
  Printer printer{json, program.trace.trace};
  program.machine.cancel = catch_ctrl_c();
  const WholeRun whole = run_to_end(program, options, printer);
  const auto& [name, program_name, prepares, outcome, return_code, process] = whole.result();
  if (outcome.abnormal())
    fmt::print(stderr, "{}", host::abend_report(process->image(), process->cpu(), outcome));
  options.save_files(whole.job.keep_files ? host::Outcome{host::Outcome::Kind::returned} : outcome);
  if (json) print_json(run_json(whole, printer.kept()));
  if (outcome.abnormal()) return *program.machine.cancel ? Status::interrupted : Status::abnormal_end;
  if (return_code == 0) return Status::success;
  if (!whole.has_steps_to_tell && !prepares)
    fmt::print(stderr, "The program returned {} (X'{:08X}') in register 15.\n", return_code,
               process->cpu().gpr[15]);
  return Status::no;
}

}  // namespace

void add_run(Command& s360) {
  Command& command = s360.subcommand("run", "Assemble a program and run it, or run a job");
  auto& program = command.keep<ProgramOptions>();
  auto& options = command.keep<RunOptions>();
  auto& json = command.keep<bool>();
  program.declare(command, Need::optional, Need::optional);
  program.source.declare_system(command);
  options.declare(command);
  program.trace.declare(command);
  command.json_flag(json);
  command.example("s360 run hello.alc");
  command.example("s360 run payroll.alc --dd MASTER=staff.txt --dd REPORT=report.txt --parm 1972");
  command.action([&] { return run(program, options, json); });
}

}  // namespace s360::cli
