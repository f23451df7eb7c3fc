// A call that never returns should not cost the whole step limit, when many such calls are to be skipped.
#pragma once

#include <algorithm>
#include <cstdint>

#include "host/call/process.hpp"
#include "host/sweep/plan.hpp"

namespace s360::host {

// Learns from the calls that return how long a call may run.
class StepLimit {
 public:
  explicit StepLimit(const MachineOptions& options) : most_(options.max_steps) {}

  [[nodiscard]] std::uint64_t steps() const { return std::min(std::max(margin * longest_, least), most_); }
  // Runs the call to its end or to the limit. The first few to pass the limit are given far longer.
  Outcome finish(Process& process, Outcome so_far = {});

 private:
  static constexpr std::uint64_t margin = 100;
  static constexpr std::uint64_t least = 100'000;

  std::uint64_t most_;
  std::uint64_t longest_ = 0;
  int reprieves_ = 2;
};

// The sweep; but if it skips abends and has the default step limit, with one learnt from a sample of its
// calls.
Sweep with_learnt_step_limit(Sweep sweep, const std::shared_ptr<const Image>& image, Address entry,
                             const Plan& plan);

}  // namespace s360::host
