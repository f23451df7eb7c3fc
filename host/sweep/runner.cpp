#include "host/sweep/runner.hpp"

#include <cstring>
#include <numeric>

#include "host/abend/abend.hpp"
#include "host/sweep/lanes/engine.hpp"
#include "host/sweep/lanes/order.hpp"

namespace s360::host {
namespace {

// A long call looks this often at whether it has been cancelled.
constexpr std::uint64_t steps_between_looks = 1 << 20;
constexpr unsigned longest_skip = 1024;

// `skipped` holds positions in the block, in order.
void take_out_skipped(Block& block) {
  const std::size_t size = block.plan.record_size();
  std::size_t kept = 0;
  auto next = block.skipped.begin();
  for (std::size_t n = 0; n < block.count; ++n) {
    if (next != block.skipped.end() && next->place == n) {
      (next++)->place = kept;
      continue;
    }
    std::memmove(block.input(kept), block.input(n), size);
    std::memmove(block.output(kept), block.output(n), size);
    block.steps[kept++] = block.steps[n];
  }
  block.count = kept;
}

std::vector<std::size_t> in_order(const Block& block) {
  std::vector<std::size_t> calls(block.count);
  std::iota(calls.begin(), calls.end(), 0);
  return calls;
}

}  // namespace

Runner::Runner(std::shared_ptr<const Image> image, Address entry, const Plan& plan, const Sweep& sweep)
    : plan_(plan),
      process_(std::move(image), sweep.machine),
      linkage_(process_, entry, plan),
      keep_state_(sweep.keep_state),
      skip_abends_(sweep.skip_abends) {
  process_.mark();
  const bool together = sweep.engine == Engine::lanes && plan.total() > 1 && !keep_state_;
  if (const auto* path = together ? lanes::chosen_path() : nullptr)
    lanes_ = std::make_unique<lanes::Engine>(process_, plan, linkage_.arguments(), *path);
}

Runner::~Runner() = default;

void Runner::run(Block& block, const std::function<bool()>& cancelled, Coverage* coverage) {
  const auto calls = lanes_ ? run_on_lanes(block, cancelled, coverage) : in_order(block);
  for (const std::size_t n : calls) {
    const Outcome outcome = interpret(block, n, cancelled, coverage);
    if (outcome.returned()) continue;
    if (outcome.abnormal() && skip_abends_) {
      block.skipped.push_back({n, outcome.code});
      continue;
    }
    if (outcome.abnormal())
      block.abend = {outcome.code, abend_report(process_.image(), process_.cpu(), outcome)};
    block.count = n;
    break;
  }
  if (!block.skipped.empty()) take_out_skipped(block);
}

// Returns the calls that are left for the interpreter, in order.
std::vector<std::size_t> Runner::run_on_lanes(Block& block, const std::function<bool()>& cancelled,
                                              Coverage* coverage) {
  using Stragglers = lanes::Engine::Stragglers;
  std::vector<std::size_t> calls = lanes::neighbours_together(block);
  std::vector<std::size_t> left;
  process_.rewind();
  for (const auto pass : {Stragglers::leave, Stragglers::finish}) {
    std::vector<std::size_t> stragglers;
    for (std::size_t first = 0; first < calls.size(); first += lanes::lane_count) {
      const auto batch = std::span{calls}.subspan(first, std::min(lanes::lane_count, calls.size() - first));
      const lanes::LaneMask all = lanes::first_lanes(batch.size());
      lanes::Engine::Unfinished unfinished{all, 0};
      if (!cancelled() && batches_to_skip_-- == 0) {
        unfinished = lanes_->run(block, batch, pass, coverage);
        // A routine that the lanes cannot carry is tried on them less and less often.
        batches_to_skip_ = next_skip_ =
            unfinished.given_up == all ? std::min((2 * next_skip_) + 1, longest_skip) : 0;
      }
      lanes::for_lanes(unfinished.given_up, [&](std::size_t lane) { left.push_back(batch[lane]); });
      lanes::for_lanes(unfinished.stragglers, [&](std::size_t lane) { stragglers.push_back(batch[lane]); });
    }
    calls = std::move(stragglers);
  }
  std::sort(left.begin(), left.end());
  return left;
}

// The outcome is still `running` if the call was cancelled.
Outcome Runner::interpret(Block& block, std::size_t n, const std::function<bool()>& cancelled,
                          Coverage* coverage) {
  const emu::Cpu& cpu = process_.cpu();
  if (keep_state_) {
    linkage_.follow(block.input(n));
  } else {
    process_.rewind();
    linkage_.put(block.input(n));
  }

  Outcome outcome;
  while (outcome.running() && !cancelled()) {
    outcome =
        coverage != nullptr ? step_with(*coverage, steps_between_looks) : process_.run(steps_between_looks);
  }
  if (!outcome.returned()) return outcome;

  std::uint8_t* output = block.output(n);
  for (const auto& change : cpu.storage.changes()) {
    const Address offset = change.address - linkage_.arguments();
    if (offset < plan_.arguments_size())
      emu::store_big_endian(output + offset, cpu.storage.load<std::uint64_t>(change.address));
  }
  linkage_.take_results(output);
  block.steps[n] = process_.steps();
  return outcome;
}

Outcome Runner::step_with(Coverage& coverage, std::uint64_t steps) {
  const emu::Cpu& cpu = process_.cpu();
  Outcome outcome;
  for (; steps > 0 && outcome.running(); --steps) {
    const Address address = cpu.address;
    if (const Address target = cpu.effective_instruction(address).address; target != address)
      coverage.mark(target, Coverage::went_on);
    const std::uint64_t branches = cpu.branches.count();
    outcome = process_.run(1);
    coverage.mark(address, cpu.branches.count() != branches ? Coverage::branched : Coverage::went_on);
  }
  return outcome;
}

}  // namespace s360::host
