// The options that `call` and `check` have for sweeps.
#pragma once

#include <chrono>
#include <string>

#include "s360/check.hpp"
#include "tools/cli/calling/call_options.hpp"
#include "tools/cli/program_options.hpp"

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

// While it lives, Ctrl-C stops the sweep and a terminal shows its progress.
class Watch {
 public:
  explicit Watch(Sweep& sweep, bool show_progress = true);
  Watch(const Watch&) = delete;
  Watch& operator=(const Watch&) = delete;
  ~Watch();

 private:
  void show(std::uint64_t done, std::uint64_t total);

  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  std::chrono::steady_clock::time_point next_ = start_ + std::chrono::seconds{1};
  bool drawn_ = false;
};

}  // namespace s360::cli
