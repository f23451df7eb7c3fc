// A job is refused, or else runs all its steps.
#include <cstdint>
#include <cstdlib>
#include <string>

#include "asm/text/text.hpp"
#include "host/job/runner.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) try {
  using namespace s360::host;
  const Job job = read_job("job", s360::split_lines(s360::to_utf8(std::string(data, data + size))));
  JobOptions options;
  options.machine.max_steps = 1000;
  if (run_job(job, options).steps.size() != job.steps.size()) std::abort();
  return 0;
} catch (const s360::Error&) {
  return 0;
}
