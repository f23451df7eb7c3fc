#include "host/sweep/step_limit.hpp"

#include "host/sweep/linkage.hpp"

namespace s360::host {
namespace {

constexpr std::uint64_t reprieve_steps = 30'000'000;
constexpr std::uint64_t calls_to_learn_from = 128;
constexpr std::uint64_t most_steps_to_learn = 200'000'000;

}  // namespace

Outcome StepLimit::finish(Process& process, Outcome so_far) {
  const auto run_to = [&](std::uint64_t limit) {
    return process.run(limit - std::min(limit, process.steps()));
  };
  Outcome outcome = std::move(so_far);
  if (outcome.running()) outcome = run_to(steps());
  if (outcome.running() && reprieves_ > 0) {
    outcome = run_to(reprieve_steps);
    if (outcome.running() || outcome.code == "S322") --reprieves_;
  }
  if (!outcome.running() && outcome.code != "S322") longest_ = std::max(longest_, process.steps());
  return outcome;
}

Sweep with_learnt_step_limit(Sweep sweep, const std::shared_ptr<const Image>& image, Address entry,
                             const Plan& plan) {
  if (!sweep.skip_abends || sweep.machine.max_steps != MachineOptions{}.max_steps) return sweep;
  Process process(image, sweep.machine);
  Linkage linkage(process, entry, plan);
  process.mark();
  StepLimit limit(sweep.machine);
  std::uint64_t spent = 0;
  for (std::uint64_t n = 0; n < std::min(calls_to_learn_from, plan.total()) && spent < most_steps_to_learn;
       ++n) {
    process.rewind();
    linkage.put(plan.record(plan.sample(n, calls_to_learn_from)).data());
    limit.finish(process);
    spent += process.steps();
  }
  sweep.machine.max_steps = limit.steps();
  return sweep;
}

}  // namespace s360::host
