// s360 check, and s360 merge, which joins the results of its shards.
#include "s360/check.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "asm/text/files.hpp"
#include "asm/text/text.hpp"
#include "tools/cli/calling/check_program.hpp"
#include "tools/cli/calling/sweep_options.hpp"
#include "tools/cli/commands.hpp"
#include "tools/cli/terminal.hpp"

namespace s360::cli {
namespace {

class ResultOptions {
 public:
  void declare(Command& command) {
    command.option({"--html", "OUT", "Also write the result as one self-contained page"}, html_);
    command.json_flag(json_);
  }

  // Before a long check, so that a bad path is not found after it.
  void open(const std::vector<std::string>& inputs) {
    if (html_.empty()) return;
    refuse_to_replace(html_, inputs);
    page_.emplace(html_);
  }

  Status present(const CheckResult& result) {
    if (page_) {
      page_->write(result.html());
      page_->commit();
    }
    fmt::print("{}", json_ ? result.json() : result.text());
    switch (result.verdict()) {
      case CheckResult::Verdict::agrees: return Status::success;
      case CheckResult::Verdict::guest_ended_abnormally: return Status::abnormal_end;
      case CheckResult::Verdict::interrupted: return Status::interrupted;
      default: return Status::no;
    }
  }

 private:
  std::string html_;
  bool json_ = false;
  std::optional<OutputFile> page_;
};

struct CheckCommand {
  ProgramOptions program;
  CallOptions call;
  SweepOptions sweep;
  ResultOptions result;
  ProgramCheckCommand whole;
  std::string port;
  bool port_bits = false;
  bool port_text = false;
  bool no_search = false;
  std::vector<std::string> ignored;
  double ulps = 0;
  double absolute = 0;
  double relative = 0;
  double patience = 10;
};

std::vector<std::string> replay_words(const Command& command, const CheckCommand& options) {
  // The check writes the first of these itself, and the rest do not bear on one call.
  std::vector<std::string> words = command.given_except(
      {"--entry",     "--port",   "--ulps",      "--abs",     "--rel",        "--port-bits",
       "--port-text", "--ignore", "--no-search", "--returns", "--set",        "--compare",
       "--count",     "--seed",   "--input",     "--only",    "--keep-state", "--skip-abends",
       "--threads",   "--shard",  "--engine",    "--html",    "--json",       "--map"});
  words.insert(words.begin(), options.program.files.begin(), options.program.files.end());
  return words;
}

Status run_check(const Command& command, CheckCommand& options) {
  if (std::isnan(options.patience) || options.patience <= 0 || options.patience > 1e9)
    throw Error("--patience takes a number of seconds above 0");
  const auto limit = [&](const std::string& option, double value) {
    return command.given(option) ? std::optional{value} : std::nullopt;
  };
  const Tolerance tolerance{limit("--ulps", options.ulps), limit("--abs", options.absolute),
                            limit("--rel", options.relative)};
  const auto patience =
      std::chrono::ceil<std::chrono::milliseconds>(std::chrono::duration<double>{options.patience});
  if (options.whole.is_meant(command))
    return options.whole.run(command, options.program, options.port, tolerance, patience,
                             options.call.compared);

  const Program program{options.call.load(options.program)};
  CheckOptions check{options.sweep.sweep(options.program, options.call),
                     tolerance,
                     options.port_bits,
                     patience,
                     replay_words(command, options),
                     options.port_text,
                     !options.no_search,
                     options.ignored};
  std::vector<std::string> inputs = options.program.files;
  inputs.insert(inputs.end(), {check.sweep.input, options.port.substr(0, options.port.rfind(':'))});
  options.result.open(inputs);
  std::optional<Watch> watch(check.sweep);
  const CheckResult result = s360::check(program, options.program.entry, Port{options.port}, check);
  watch.reset();
  return options.result.present(result);
}

CheckResult read_result(const std::string& file) {
  const std::string text = read_file(file, std::uint64_t{1} << 30);
  try {
    return CheckResult::from_json(to_utf8(text));
  } catch (const Error& error) {
    throw Error(fmt::format("{}: {}", file, error.what()));
  }
}

}  // namespace

void add_check(Command& s360) {
  Command& command =
      s360.subcommand("check", "Check a native port against the routine or program that it replaces");
  auto& options = command.keep<CheckCommand>();
  options.program.declare(command, Need::optional, Need::optional);
  command.option(
      {"--port", "FILE[:FUNCTION]", "A shared library, or a source in C, C++, Fortran, Rust or Python"},
      options.port);
  command.option({"--ulps", "N", "Floats agree within so many units of the last place"}, options.ulps);
  command.option({"--abs", "X", "Numbers agree within this difference"}, options.absolute);
  command.option({"--rel", "X", "Numbers agree within this fraction of the original's"}, options.relative);
  command.flag("--port-bits", options.port_bits, "Pass floats to the port as their hex-float bits");
  command.flag("--port-text", options.port_text, "Pass text to the port in Latin-1, not EBCDIC");
  command.option({"--ignore", "ARG", "Do not compare this argument, such as arg6 for a work area"},
                 options.ignored);
  command.flag("--no-search", options.no_search, "Use the inputs that call would, and look for no others");
  command.option({"--patience", "SECONDS", "A port that makes no progress for this long has hung (10)"},
                 options.patience);
  options.call.declare(command);
  options.sweep.declare(command);
  options.result.declare(command);
  command.example("s360 check --entry KEPLER --port kepler.c:kepler --abs 1e-14 -- D:0..6.28 D:0...98 F 3D");
  options.whole.declare(command);
  command.action([&] { return run_check(command, options); });
}

void add_merge(Command& s360) {
  Command& command =
      s360.subcommand("merge", "Join the JSON results of a check's shards, or show a stored result");
  auto& files = command.keep<std::vector<std::string>>();
  auto& result = command.keep<ResultOptions>();
  command.positional("RESULT", files, "What s360 check --json printed");
  result.declare(command);
  command.example("s360 merge shard*.json --html check.html");
  command.action([&] {
    std::vector<CheckResult> shards;
    std::transform(files.begin(), files.end(), std::back_inserter(shards), read_result);
    const CheckResult merged = CheckResult::merge(shards);
    result.open(files);
    return result.present(merged);
  });
}

}  // namespace s360::cli
