// What `call`, `check` and `debug` pass to a routine.
#pragma once

#include <string>
#include <vector>

#include "host/call/process.hpp"
#include "host/values/argument.hpp"
#include "tools/cli/command_line.hpp"

namespace s360::cli {

// A single call that has been set up.
struct BegunCall {
  std::vector<host::Constant> arguments;
  host::Frame frame;
};

struct CallOptions {
  std::vector<std::string> arguments;
  std::vector<std::string> settings;  // REG=ARG
  std::string returns;

  void declare(Command& command);
  // For arguments with no sweep among them.
  BegunCall begin(host::Process& process, host::Address entry) const;
};

}  // namespace s360::cli
