// The program under `s360 debug`, which can be started again and again.
#pragma once

#include <functional>
#include <memory>
#include <optional>

#include "host/debug/ending.hpp"
#include "host/debug/session.hpp"
#include "tools/cli/calling/call_options.hpp"
#include "tools/cli/program_options.hpp"
#include "tools/cli/run_options.hpp"

namespace s360::cli {

struct DebugOptions {
  ProgramOptions program;
  RunOptions run;
  CallOptions call;
  bool is_call = false;
  std::uint64_t history_mib = host::Session::usual_history_bytes >> 20;
  std::function<std::optional<std::string>()> read_card;
};

class Debuggee {
 public:
  explicit Debuggee(DebugOptions& options);

  // Loads the program afresh, ready for its first instruction. Breakpoints stay.
  void restart();
  // Moves until something stops it, Ctrl-C included: the pause is then still `moving`.
  host::Pause move(host::Motion motion, host::Direction direction);

  [[nodiscard]] const host::Image& image() const { return *image_; }
  [[nodiscard]] const emu::Cpu& cpu() const { return run_->process->cpu(); }
  [[nodiscard]] host::Scope scope() const { return {image(), cpu(), run_->start.arguments}; }
  [[nodiscard]] std::string ending() const;
  host::Session& session() { return *run_->session; }
  host::Stops& stops() { return stops_; }

 private:
  struct Run {
    RunOptions files;
    std::optional<host::Process> process;
    host::Start start;
    std::optional<host::Session> session;
    bool saved = false;
  };

  const DebugOptions& options_;
  std::shared_ptr<const host::Image> image_;
  host::Stops stops_;
  std::unique_ptr<Run> run_;
};

}  // namespace s360::cli
