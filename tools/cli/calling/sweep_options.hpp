// The options that `call` and `check` have for sweeps.
#pragma once

#include <string>

#include "s360/check.hpp"
#include "tools/cli/calling/call_options.hpp"
#include "tools/cli/program_options.hpp"
#include "tools/cli/watch.hpp"

namespace s360::cli {

class SweepOptions {
 public:
  void declare(Command& command);
  // Whether any of these options was given, or any argument is swept.
  [[nodiscard]] bool wanted(const CallOptions& call) const;
  // The program must have been loaded.
  [[nodiscard]] Sweep sweep(const ProgramOptions& program, const CallOptions& call) const;

 private:
  const Command* command_ = nullptr;
  Sweep given_;
  std::uint64_t count_ = 0;
  std::uint64_t only_ = 0;
  std::string input_;
  std::string shard_ = "1/1";
  std::string engine_;
};

}  // namespace s360::cli
