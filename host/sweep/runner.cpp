#include "host/sweep/runner.hpp"

#include <numeric>

#include "host/abend/abend.hpp"
#include "host/sweep/lanes/engine.hpp"
#include "host/sweep/lanes/order.hpp"

namespace s360::host {
namespace {

// A long call looks this often at whether it has been cancelled.
constexpr std::uint64_t steps_between_looks = 1 << 20;
constexpr unsigned longest_skip = 1024;

Address begin_call(Process& process, Address entry, const Plan& plan) {
  std::vector<Bytes> arguments;
  for (const auto& parameter : plan.parameters()) {
    if (parameter.role == Parameter::Role::argument) arguments.push_back(parameter.value.bytes);
  }
  const Frame frame = process.begin_call(entry, arguments);
  process.mark();
  return arguments.empty() ? frame.end : frame.arguments.front();
}

std::vector<std::size_t> in_order(const Block& block) {
  std::vector<std::size_t> calls(block.count);
  std::iota(calls.begin(), calls.end(), 0);
  return calls;
}

}  // namespace

Runner::Runner(std::shared_ptr<const Image> image, Address entry, const Plan& plan, const Sweep& sweep)
    : plan_(plan), process_(std::move(image), sweep.machine), arguments_(begin_call(process_, entry, plan)) {
  const auto* path = sweep.engine == Engine::lanes && plan.total() > 1 ? lanes::chosen_path() : nullptr;
  if (path != nullptr) lanes_ = std::make_unique<lanes::Engine>(process_, plan, arguments_, *path);
}

Runner::~Runner() = default;

void Runner::run(Block& block, const std::function<bool()>& cancelled, Coverage* coverage) {
  const auto calls = lanes_ ? run_on_lanes(block, cancelled, coverage) : in_order(block);
  for (const std::size_t n : calls) {
    if (interpret(block, n, cancelled, coverage)) continue;
    block.count = n;
    return;
  }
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

bool Runner::interpret(Block& block, std::size_t n, const std::function<bool()>& cancelled,
                       Coverage* coverage) {
  emu::Cpu& cpu = process_.cpu();
  process_.rewind();
  const std::uint8_t* input = block.input(n);
  for (const auto& parameter : plan_.parameters()) {
    if (parameter.role == Parameter::Role::setting) {
      set_register(cpu, parameter.target, parameter.value.type, parameter.in(input));
    } else if (parameter.swept) {
      cpu.storage.write(arguments_ + static_cast<Address>(parameter.offset), parameter.in(input));
    }
  }

  Outcome outcome;
  while (outcome.running()) {
    if (cancelled()) return false;
    outcome =
        coverage != nullptr ? step_with(*coverage, steps_between_looks) : process_.run(steps_between_looks);
  }
  if (outcome.abnormal()) {
    block.abend = {outcome.code, abend_report(process_.image(), cpu, outcome)};
    return false;
  }

  std::uint8_t* output = block.output(n);
  for (const auto& change : cpu.storage.changes()) {
    const Address offset = change.address - arguments_;
    if (offset < plan_.arguments_size())
      emu::store_big_endian(output + offset, cpu.storage.load<std::uint64_t>(change.address));
  }
  if (const Parameter* result = plan_.result())
    read_return_value(result->value, cpu.gpr[0], cpu.fpr[0], output + result->offset);
  block.steps[n] = process_.steps();
  return true;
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
