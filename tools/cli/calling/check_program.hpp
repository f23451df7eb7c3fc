// s360 check on a whole program.
#pragma once

#include "host/check/program/program_check.hpp"
#include "tools/cli/program_options.hpp"
#include "tools/cli/run_options.hpp"

namespace s360::cli {

class ProgramCheckCommand {
 public:
  // After the options for a routine, which are then told from these.
  void declare(Command& command);

  // Whether a whole program is meant. Throws Error for an option that belongs to the other kind of check.
  [[nodiscard]] bool is_meant(const Command& command) const;
  Status run(const Command& command, ProgramOptions& program, const std::string& port,
             const Tolerance& tolerance, std::chrono::milliseconds patience,
             const std::vector<std::string>& compared);

 private:
  host::OriginalRun run_original(ProgramOptions& program);

  host::ProgramCheckOptions options_;
  RunOptions run_;
  std::size_t first_option_ = 0;
  std::size_t end_of_options_ = 0;
};

}  // namespace s360::cli
