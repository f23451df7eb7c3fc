// s360 debug: its options, and the commands of scripts and of standard input.
#include <fmt/core.h>

#include "asm/text/files.hpp"
#include "asm/text/text.hpp"
#include "tools/cli/commands.hpp"
#include "tools/cli/debug/debugger.hpp"
#include "tools/cli/debug/prompt.hpp"
#include "tools/cli/terminal.hpp"

namespace s360::cli {
namespace {

constexpr std::uint64_t largest_history_mib = 1 << 20;

struct Scripting {
  std::vector<std::string> scripts;
  std::vector<std::string> commands;
  bool batch = false;
};

void run_script(Debugger& debugger, const std::string& path) {
  const auto lines = split_lines(to_utf8(read_file(path)));
  for (std::size_t n = 0; n < lines.size() && !debugger.done(); ++n) {
    try {
      debugger.execute(lines[n]);
    } catch (const Error& error) {
      throw Error(fmt::format("{}:{}: {}", path, n + 1, error.what()));
    }
  }
}

void converse(Debugger& debugger, Prompt& prompt) {
  while (!debugger.done()) {
    const auto line = prompt.read_command();
    if (!line) return;
    try {
      debugger.execute(*line);
    } catch (const Error& error) {
      std::fflush(stdout);
      print_error(error.what());
    }
  }
}

Status debug(DebugOptions& options, const Scripting& scripting) {
  if (options.program.files.empty() && options.program.entry.empty())
    throw Error("debug needs a FILE, or --entry for a library routine");
  if (options.history_mib > largest_history_mib)
    throw Error(fmt::format("--history is limited to {} MiB", largest_history_mib));
  // Commands that come down a pipe leave no room there for cards.
  if (scripting.batch || is_terminal(stdin)) options.read_card = [] { return read_line("card> "); };

  Debugger debugger{options};
  Prompt prompt{[&](std::string_view before) { return debugger.completions(before); }};
  if (is_terminal(stdin) && !scripting.batch)
    fmt::print("Stopped at the first instruction. Type help for the commands.\n");
  debugger.show_place();
  for (const auto& path : scripting.scripts) run_script(debugger, path);
  for (const auto& line : scripting.commands) {
    if (!debugger.done()) debugger.execute(line);
  }
  if (!scripting.batch) converse(debugger, prompt);
  return Status::success;
}

}  // namespace

void add_debug(Command& s360) {
  Command& command =
      s360.subcommand("debug", "Step through a program, forwards and backwards: as run, or as call after --");
  auto& options = command.keep<DebugOptions>();
  auto& scripting = command.keep<Scripting>();
  options.program.declare(command, Need::optional, Need::optional);
  options.program.source.declare_system(command);
  options.run.declare(command);
  options.call.declare(command);
  command.option({"-x,--script", "FILE", "Carry out the commands of a file first; an error in it ends s360"},
                 scripting.scripts);
  command.option({"--ex", "COMMAND", "Carry out a command, after any scripts"}, scripting.commands);
  command.flag("--batch", scripting.batch, "Then leave; standard input is the program's cards");
  command.option({"--history", "MIB", "The memory for stepping back (64)"}, options.history_mib);
  command.example("s360 debug hello.alc");
  command.example("s360 debug --entry KEPLER -- D:1 D:.5 F 3D");
  command.action([&] {
    options.is_call = command.given("--") || !options.call.settings.empty();
    return debug(options, scripting);
  });
}

}  // namespace s360::cli
