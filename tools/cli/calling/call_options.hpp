// What `call`, `check` and `debug` pass to a routine.
#pragma once

#include <string>
#include <vector>

#include "host/sweep/linkage.hpp"
#include "tools/cli/command_line.hpp"
#include "tools/cli/program_options.hpp"

namespace s360::cli {

// A single call that has been set up.
struct BegunCall {
  std::vector<host::Constant> arguments;
  host::Frame frame;
};

struct CallOptions {
  std::vector<std::string> arguments;
  std::vector<std::string> settings;  // NAME=ARG
  std::vector<std::string> compared;
  std::string returns;

  void declare(Command& command);
  [[nodiscard]] Sweep sweep() const;
  // Loads the program, with the routines whose addresses are passed.
  std::shared_ptr<const host::Image> load(ProgramOptions& program) const;
  // For arguments with no sweep among them.
  BegunCall begin(host::Process& process, const std::shared_ptr<const host::Image>& image,
                  host::Address entry) const;
};

}  // namespace s360::cli
