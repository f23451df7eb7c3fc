// Single calls of both sides, made after a check has failed in order to understand why.
#pragma once

#include <optional>
#include <vector>

#include "host/check/comparer.hpp"
#include "host/check/port/process.hpp"
#include "host/check/search/inputs.hpp"
#include "host/sweep/runner.hpp"

namespace s360::host {

class Trials {
 public:
  Trials(Runner& runner, PortProcess& port, const Comparer& comparer, const Plan& plan, Cancelled cancelled)
      : runner_(runner), port_(port), comparer_(comparer), block_(plan), cancelled_(std::move(cancelled)) {}

  struct Result {
    Verdict verdict = Verdict::interrupted;  // also when the trials have cost enough
    std::optional<Sample> difference;
    std::string code;  // of the original's abnormal end
  };
  Result run(const Bytes& record);
  // Gives the trials that follow an allowance of their own.
  void renew();

 private:
  Runner& runner_;
  PortProcess& port_;
  const Comparer& comparer_;
  Block block_;
  Cancelled cancelled_;
  std::uint64_t cost_ = 0;
  bool hung_ = false;
};

// The simplest input that fails in the same way as `record`, which does.
Bytes shrink(Trials& trials, const Plan& plan, Bytes record);

// The ways out of branches that most tell failing calls from passing ones. The calls are the check's first,
// and variations of those given.
std::vector<TellingBranch> telling_branches(Trials& trials, Tracer& tracer, const Plan& plan,
                                            const Inputs& inputs, const std::vector<Bytes>& failing,
                                            Verdict verdict);

}  // namespace s360::host
