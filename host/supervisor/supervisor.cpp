#include "host/supervisor/supervisor.hpp"

#include <fmt/core.h>

#include <utility>

#include "host/supervisor/assist/dumps.hpp"
#include "host/supervisor/assist/instructions.hpp"
#include "host/supervisor/assist/leniency.hpp"
#include "host/supervisor/assist/monitor.hpp"
#include "host/supervisor/control_blocks.hpp"
#include "host/supervisor/linkage_stack.hpp"
#include "host/supervisor/program_exit.hpp"
#include "host/supervisor/programs.hpp"
#include "host/supervisor/recovery.hpp"

namespace s360::host {
namespace {

using Reason = emu::Stop::Reason;

// The fault is the service's, even if an operation exception was the way in.
Outcome ended_by(const Abend& abend, emu::Stop stop) {
  stop.reason = Reason::supervisor_call;
  return abnormal_end(abend.code, abend.meaning, stop);
}

}  // namespace

Supervisor::Supervisor(emu::Cpu& cpu, const Image& image, const MachineOptions& options, Devices devices)
    : cpu_(cpu), image_(image), options_(options), devices_(std::move(devices)), timer_(options.clock) {
  if (!image.system->confines) lay_out_control_blocks(cpu.storage);
}
Supervisor::~Supervisor() = default;

void Supervisor::reset() {
  timer_.reset();
  task_.reset();
}

void Supervisor::begin_call(Address free_storage) {
  free_storage_ = free_storage;
  if (!task_) return;
  task_->unwind(0);
  if (!task_->heap.raise_floor(free_storage))
    throw Error("the arguments would overwrite storage that an earlier call obtained; reset the machine");
}

void Supervisor::begin_step() {
  if (options_.max_steps == MachineOptions{}.max_steps && image_.system->confines)
    task().state<Assist>().limit_lines(image_.system->line_limit);
  if (!image_.system->confines) describe_step(task());
}

emu::Stop Supervisor::run_confined(std::uint64_t limit) { return task().state<Monitor>().run(limit); }

Task& Supervisor::task() {
  if (task_) return *task_;
  const auto program = static_cast<std::uint32_t>(image_.bytes.size());
  const std::uint32_t region = options_.region - std::min(options_.region, program);
  task_ = std::make_unique<Task>(cpu_, image_, devices_, timer_, Heap{free_storage_, region});
  return *task_;
}

const Image& Supervisor::image() const { return task_ ? image_with_modules(*task_) : image_; }
std::size_t Supervisor::level() const { return task_ ? task_->level() : 0; }

Outcome Supervisor::serve(emu::Stop stop) {
  if (stop.reason == Reason::exit) return end({Outcome::Kind::returned});
  Outcome outcome;
  try {
    outcome = answer(stop);
  } catch (const Abend& abend) {
    outcome = ended_by(abend, stop);
  } catch (const emu::Stop&) {
    outcome = ended_by({"S0C4", "protection exception: the service cannot store into the program"}, stop);
  }
  if (options_.cancel != nullptr && options_.cancel->load(std::memory_order_relaxed))
    outcome = ended_by({"S222", "the program was cancelled"}, stop);
  if (outcome.abnormal() && task_ && recover(*task_, outcome)) return {};
  return outcome.running() ? outcome : end(std::move(outcome));
}

Outcome Supervisor::end(Outcome outcome) {
  if (!task_) return outcome;
  if (outcome.abnormal() && image_.system->assist_dumps && devices_.print)
    devices_.print(completion_dump(cpu_, task_->state<Monitor>(), outcome));
  try {
    task_->end(outcome.returned());
  } catch (const Abend& abend) {
    if (outcome.returned()) return end(ended_by(abend, {.address = cpu_.address}));
  }
  return outcome;
}

Outcome Supervisor::answer(emu::Stop stop) {
  if (stop.reason == Reason::supervisor_call) return supervisor_call(stop);
  if (stop.reason == Reason::program_check) return interruption(stop);
  if (task_) timer_.interrupt(*task_);
  return {};
}

Outcome Supervisor::interruption(emu::Stop stop) {
  if (stop.code == Monitor::left_the_program)
    throw Abend{"A224", fmt::format("a branch led out of the program, to {:06X}", cpu_.address)};
  const auto check = static_cast<emu::ProgramCheck>(stop.code);
  const bool emulated =
      check == emu::ProgramCheck::operation && (task().state<Assist>().execute(stop.address) ||
                                                task().state<LinkageStack>().execute(cpu_, stop.address));
  if (emulated || (image_.system->confines && task().state<Monitor>().enter_exit(stop))) return {};
  if (enter_program_exit(task(), stop)) return {};
  if (check == emu::ProgramCheck::specification && task().state<Leniency>().finish(cpu_, stop.address))
    return {};
  return program_check(stop);
}

Outcome Supervisor::supervisor_call(emu::Stop stop) {
  const std::uint8_t number = stop.code;
  const Service& row = service(number);
  if (row.handler == nullptr) {
    throw Abend{fmt::format("SF{:02X}", number),
                fmt::format("SVC {}{} is not supported", number,
                            row.name.empty() ? "" : fmt::format(" ({})", row.name))};
  }
  task().svc_address = stop.address;
  row.handler(task());
  return std::exchange(task().outcome, {});
}

}  // namespace s360::host
