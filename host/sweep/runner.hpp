// Makes the calls of a block, each from the same machine state unless that is to be kept: on the vector lanes
// where they can, else on the interpreter.
#pragma once

#include <functional>
#include <memory>

#include "host/call/process.hpp"
#include "host/sweep/block.hpp"
#include "host/sweep/coverage.hpp"
#include "host/sweep/linkage.hpp"

namespace s360::host {

namespace lanes {
class Engine;
}

class Runner {
 public:
  Runner(std::shared_ptr<const Image> image, Address entry, const Plan& plan, const Sweep& sweep);
  Runner(const Runner&) = delete;
  Runner& operator=(const Runner&) = delete;
  ~Runner();

  // Stops at the first abnormal end that is not to be skipped, or soon after `cancelled()` is true, and cuts
  // the block short there.
  void run(Block& block, const std::function<bool()>& cancelled, Coverage* coverage = nullptr);
  // How long the last call that was interpreted ran, however it ended.
  [[nodiscard]] std::uint64_t steps() const { return process_.steps(); }

 private:
  std::vector<std::size_t> run_on_lanes(Block& block, const std::function<bool()>& cancelled,
                                        Coverage* coverage);
  Outcome interpret(Block& block, std::size_t n, const std::function<bool()>& cancelled, Coverage* coverage);
  Outcome step_with(Coverage& coverage, std::uint64_t steps);

  const Plan& plan_;
  Process process_;
  Linkage linkage_;
  bool keep_state_;
  bool skip_abends_;
  std::unique_ptr<lanes::Engine> lanes_;
  unsigned batches_to_skip_ = 0;
  unsigned next_skip_ = 0;
};

}  // namespace s360::host
