// Checks a whole program: runs its port on the inputs that the original had, and compares what they put out.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "host/check/port/compiler.hpp"
#include "host/check/program/printed.hpp"
#include "host/check/program/shared_files.hpp"

namespace s360::host {

struct OriginalRun {
  std::string parm;
  std::string cards;  // what it had for standard input
  std::vector<SharedFile> files;
  std::string printed;
  std::int32_t return_code = 0;
  std::optional<std::string> abend;  // the report of one
};

struct ProgramCheckOptions {
  std::string port;     // a source file or a program
  std::string command;  // or else a command for the shell
  Tolerance tolerance;
  bool carriage_control = false;  // the first character of the port's lines moves the paper
  bool compare_return_code = false;
  std::chrono::milliseconds patience{10'000};
};

struct ProgramReport {
  struct Output {
    std::string name;  // a DD name; empty for what was printed
    PrintedComparison comparison;
  };

  CheckResult::Verdict verdict = CheckResult::Verdict::agrees;
  std::vector<Output> outputs;
  std::optional<int> exit_status;  // of the port
  std::string reason;              // of a failure that is not in an output
  std::vector<std::string> notes;
};

class ProgramCheck {
 public:
  // Compiles the port, if it is a source. Throws Error.
  explicit ProgramCheck(ProgramCheckOptions options);

  // The port works on copies of the files. Throws Error if it cannot be started.
  [[nodiscard]] ProgramReport against(const OriginalRun& original, const std::atomic<bool>* stop) const;

 private:
  [[nodiscard]] HostCommand command_for(const OriginalRun& original,
                                        const std::filesystem::path& folder) const;
  void judge_ending(const OriginalRun& original, const Finished& port, ProgramReport& report) const;

  ProgramCheckOptions options_;
  Language language_;
  std::optional<CompiledPort> compiled_;
};

}  // namespace s360::host
