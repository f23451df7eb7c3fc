#include "host/job/step.hpp"

#include <utility>

#include "host/call/main_program.hpp"
#include "host/link/link.hpp"

namespace s360::host {

std::shared_ptr<const Image> step_program(const Libraries& libraries, const std::string& name) {
  return load_member(libraries, name, [](std::uint32_t) { return Image::load_origin; });
}

StepResult run_step(std::shared_ptr<const Image> image, Address entry, const std::string& parm,
                    Devices devices, const MachineOptions& machine, const RunProcess& run) {
  StepResult result{.process = std::make_shared<Process>(std::move(image), machine, std::move(devices))};
  begin_program(*result.process, entry, parm);
  result.outcome = run ? run(*result.process) : result.process->run();
  if (result.outcome.returned()) result.return_code = return_code(*result.process, entry);
  return result;
}

}  // namespace s360::host
