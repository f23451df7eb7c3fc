// One program, run as a job step: with a PARM, and with DD names whose data is in memory.
//
//   devices.allocations = dd;  // see allocation.hpp
//   const auto compiler = step_program(libraries, "IEYFORT");
//   const StepResult result = run_step(compiler, compiler->start, "MAP", devices, machine);
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <string>

#include "host/call/process.hpp"

namespace s360::host {

struct StepResult {
  std::string name;
  std::string program;
  bool prepares = false;  // see JobStep
  Outcome outcome;        // still `running` if the step was passed over
  std::int32_t return_code = 0;
  std::shared_ptr<Process> process;  // as it ended; null if the step ran no guest
};

// Runs a process to its end, as `Process::run` does, perhaps with a trace.
using RunProcess = std::function<Outcome(Process&)>;

// A member of the libraries, loaded where programs run; null if there is none.
std::shared_ptr<const Image> step_program(const Libraries& libraries, const std::string& name);

StepResult run_step(std::shared_ptr<const Image> image, Address entry, const std::string& parm,
                    Devices devices, const MachineOptions& machine, const RunProcess& run = {});

}  // namespace s360::host
