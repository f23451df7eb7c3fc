// Runs a job step by step.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "host/job/job.hpp"
#include "host/job/step.hpp"
#include "host/link/link.hpp"

namespace s360::host {

struct JobOptions {
  AssemblyOptions assembly;
  LinkOptions link;
  MachineOptions machine;
  Devices devices;              // its allocations are the files lent; see catalog.hpp
  std::vector<Assembly> files;  // linked into every program
  std::string parm;             // if any, in place of the PARM of the job's own programs
  RunProcess run;
  std::function<void(const std::vector<Diagnostic>&)> assembled = [](const auto&) {};
  std::function<void(const Image&)> linked = [](const Image&) {};
  std::function<void(const StepResult&)> step_ended = [](const StepResult&) {};
};

struct JobResult {
  std::vector<StepResult> steps;
  // The step that speaks for the job: the first to end abnormally, else the last with the highest return
  // code, where a compiler's 4 does not count. Only it keeps its process.
  std::size_t decisive = 0;
  // Whether the files lent should be saved. Each holds only what steps that ended normally wrote.
  bool keep_files = true;
};

bool begins_with_job_control(std::string_view content);

// The job in a file, if it is one that can run step by step. Otherwise the file is for the assembler, which
// takes the source out of any other job. Throws Error for a faulty job that has no such source.
std::optional<Job> runnable_job(const std::string& file, std::string_view content, const JobOptions& options);

// Whether all it does is to build one program and run it.
bool is_compile_and_go(const Job& job);

// Throws Error if an assembly or a link fails, or a data set is missing.
JobResult run_job(const Job& job, const JobOptions& options);

}  // namespace s360::host
