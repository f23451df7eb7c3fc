// The one way in which a command runs its files from start to end: as a job, or as a main program.
#pragma once

#include <functional>

#include "host/job/runner.hpp"
#include "tools/cli/program_options.hpp"
#include "tools/cli/run_options.hpp"

namespace s360::cli {

struct WholeRun {
  host::JobResult job;  // a main program is a job of one step
  bool has_steps_to_tell = false;

  [[nodiscard]] const host::StepResult& result() const { return job.steps[job.decisive]; }
};

// `devices` has the printer and the card reader. `flush` is called before anything is said between steps.
// No file is saved yet.
WholeRun run_whole(
    ProgramOptions& program, RunOptions& options, host::Devices devices,
    const std::function<void()>& flush = [] {});

}  // namespace s360::cli
