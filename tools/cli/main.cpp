#include <fmt/core.h>

#include <algorithm>
#include <cstdio>

#include "s360/assembler.hpp"
#include "tools/cli/commands.hpp"
#include "tools/cli/json.hpp"
#include "tools/cli/terminal.hpp"

namespace s360::cli {
namespace {

Status run(const std::vector<std::string>& words) {
  const auto dashes = std::find(words.begin(), words.end(), "--");
  const bool json = std::find(words.begin(), dashes, "--json") != dashes;
  try {
    const Status status = run_command_line(words, [&](Command& s360) {
      add_commands(s360, words.empty() ? "" : std::string_view{words.front()});
    });
    if (std::fflush(stdout) != 0 || std::ferror(stdout) != 0) throw Error("cannot write to standard output");
    return status;
  } catch (const AssemblyError& error) {
    print_diagnostics(error.diagnostics());
    if (json)
      print_json({{"error", "the input has errors"}, {"diagnostics", diagnostics_json(error.diagnostics())}});
  } catch (const std::exception& error) {
    print_error(error.what());
    if (json) print_json({{"error", error.what()}});
  }
  return Status::bad_input;
}

}  // namespace
}  // namespace s360::cli

int main(int argc, char** argv) {
  try {
    return static_cast<int>(s360::cli::run({argv + 1, argv + argc}));
  } catch (...) {
    // Not even the message could be written.
    return static_cast<int>(s360::cli::Status::bad_input);
  }
}
