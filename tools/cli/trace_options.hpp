// --trace and --profile. Both write to standard error, so that the program's own output stays as it is.
#pragma once

#include <string>

#include "host/call/process.hpp"
#include "tools/cli/command_line.hpp"

namespace s360::cli {

struct TraceOptions {
  bool trace = false;
  bool profile = false;

  void declare(Command& command);
  [[nodiscard]] bool wanted() const { return trace || profile; }
  // Runs to the end, as `process.run()` does.
  host::Outcome run(host::Process& process) const;
};

}  // namespace s360::cli
