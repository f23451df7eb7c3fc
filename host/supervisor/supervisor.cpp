#include "host/supervisor/supervisor.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "asm/text/float_text.hpp"
#include "host/supervisor/assist.hpp"
#include "host/supervisor/dump.hpp"
#include "host/supervisor/files/files.hpp"
#include "host/supervisor/guest.hpp"
#include "host/supervisor/leniency.hpp"
#include "host/supervisor/linkage_stack.hpp"
#include "host/supervisor/program_exit.hpp"

namespace s360::host {
namespace {

// R1 holds a system code in twelve bits, and then a user code in twelve.
Abend requested_abend(const emu::Cpu& cpu) {
  const std::uint32_t system = (cpu.gpr[1] >> 12) & 0xFFF;
  return {system != 0 ? fmt::format("S{:03X}", system) : fmt::format("U{:04}", cpu.gpr[1] & 0xFFF),
          "the program issued ABEND"};
}

// R1 addresses the function's name. R0 counts the arguments in FR0 and FR2, plus 256 if they are short.
Abend outside_domain(const emu::Cpu& cpu) {
  const auto argument = [&](std::size_t n) {
    const hfp::Long value{cpu.fpr[n]};
    return (cpu.gpr[0] & 256) != 0 ? shortest_decimal(hfp::shorten(value)) : shortest_decimal(value);
  };
  const std::string arguments = (cpu.gpr[0] & 0xFF) == 2 ? argument(0) + ", " + argument(1) : argument(0);
  return {"U0240", fmt::format("{}({}) is outside the function's domain",
                               printable_text(cpu.storage.read(cpu.gpr[1], 8)), arguments)};
}

// R1 addresses a halfword length that counts itself, a halfword of flags, and the text. For TEXT=, R1 is zero
// and R0 addresses the text's own length, and the text.
void write_to_operator(emu::Cpu& cpu, const Output& console) {
  const bool list = address_in(cpu.gpr[1]) != 0;
  const Address message = list ? cpu.gpr[1] : cpu.gpr[0];
  const int length = cpu.storage.load<std::uint16_t>(message) - (list ? 4 : 0);
  if (length < 0 || length > 255)
    throw Abend{"SD23", fmt::format("WTO's length field makes a message of {} characters", length)};
  console.write(plain_line(cpu.storage.read(message + (list ? 4 : 2), static_cast<std::uint32_t>(length))));
  cpu.gpr[15] = 0;
}

}  // namespace

void svc::abend(Task& task) { throw requested_abend(task.cpu); }
void svc::domain_error(Task& task) { throw outside_domain(task.cpu); }
void svc::wto(Task& task) { write_to_operator(task.cpu, {task.devices, nullptr}); }
void svc::snap(Task& task) {
  host::snap(task.cpu, task.image, task.state<Files>().qsam, {task.devices, nullptr});
}
void svc::time(Task& task) { task.timer.time(task.cpu); }
void svc::stimer(Task& task) { task.timer.set(task.cpu); }
void svc::ttimer(Task& task) { task.timer.test(task.cpu); }
void svc::storage_by_register(Task& task) { task.heap.serve_register_form(task.cpu); }
void svc::storage_by_flags(Task& task) { task.heap.serve_flagged_form(task.cpu); }

Supervisor::Supervisor(emu::Cpu& cpu, const Image& image, Clock clock, Devices devices)
    : cpu_(cpu), image_(image), devices_(std::move(devices)), timer_(clock) {}
Supervisor::~Supervisor() = default;

void Supervisor::reset() {
  timer_.reset();
  task_.reset();
}

void Supervisor::set_free_storage(Address first) {
  // The gap lets a later call have longer arguments while this one's storage is still held.
  constexpr Address gap = 256 << 10;
  free_storage_ = std::min(first + gap, emu::Storage::size);
  if (!task_ || first <= task_->heap.first()) return;
  if (!task_->heap.unused())
    throw Error("the arguments would overwrite storage that an earlier call obtained; reset the machine");
  task_->heap = Heap{free_storage_};
}

Task& Supervisor::task() {
  if (!task_) task_ = std::make_unique<Task>(cpu_, image_, devices_, timer_, Heap{free_storage_});
  return *task_;
}

Outcome Supervisor::serve(emu::Stop stop) {
  using Reason = emu::Stop::Reason;
  Outcome outcome{Outcome::Kind::returned};
  try {
    if (stop.reason == Reason::program_check) outcome = interruption(stop);
    if (stop.reason == Reason::supervisor_call) outcome = supervisor_call(stop.code);
    if (task_ && !outcome.running()) task_->end(outcome.returned());
    return outcome;
  } catch (const Abend& abend) {
    // The fault is the service's, even if an operation exception was the way in.
    stop.reason = Reason::supervisor_call;
    if (outcome.abnormal()) return outcome;
    outcome = abnormal_end(abend.code, abend.meaning, stop);
  }
  try {
    task().end(false);
  } catch (const Abend&) {
    return outcome;  // the first fault is the one to report
  }
  return outcome;
}

Outcome Supervisor::interruption(emu::Stop stop) {
  const auto check = static_cast<emu::ProgramCheck>(stop.code);
  const bool emulated =
      check == emu::ProgramCheck::operation && (task().state<Assist>().execute(cpu_, stop.address) ||
                                                task().state<LinkageStack>().execute(cpu_, stop.address));
  if (emulated || enter_program_exit(task(), stop)) return {};
  if (check == emu::ProgramCheck::specification && task().state<Leniency>().finish(cpu_, stop.address))
    return {};
  return program_check(stop);
}

Outcome Supervisor::supervisor_call(std::uint8_t number) {
  const Service& row = service(number);
  if (row.handler == nullptr) {
    throw Abend{fmt::format("SF{:02X}", number),
                fmt::format("SVC {}{} is not supported", number,
                            row.name.empty() ? "" : fmt::format(" ({})", row.name))};
  }
  row.handler(task());
  return {task().take_exit() ? Outcome::Kind::returned : Outcome::Kind::running};
}

}  // namespace s360::host
