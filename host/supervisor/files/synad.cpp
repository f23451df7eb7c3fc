// I/O errors: the SYNAD exit, and the message that SYNADAF makes for it.
#include <fmt/core.h>

#include <array>
#include <utility>

#include "host/supervisor/files/files.hpp"

namespace s360::host {

// R1 has the DCB's address, and its first bit says that the error was in reading, as all here are.
void take_error_exit(Task& task, Stream& stream, const Abend& fault, Address status,
                     std::function<void()> resume) {
  const Address routine = stream.dcb.routine(dcb::synad);
  if (routine == 0) throw Abend{fault.code, fault.meaning};
  Files& files = task.state<Files>();
  // A direct READ that finds nothing is an everyday answer.
  if (!stream.direct) files.data_sets.warn(fault.meaning + "; the program's SYNAD routine is called");
  files.last_fault_name = stream.name();
  task.branch_and_link(routine, [resume = std::move(resume)](const emu::Registers&) { resume(); });
  task.cpu.gpr[0] = status;
  task.cpu.gpr[1] = 0x8000'0000 | stream.dcb.address();
}

// R15's first byte is the access method, or all ones to release. R13 is given a new save area, and R1 the
// message after it: two descriptor words, the buffer and its length, and from byte 50 the text.
void svc::synadaf(Task& task) {
  constexpr std::uint32_t save_area = 72;
  constexpr std::uint32_t message_size = 128;
  constexpr std::array methods{"EXCP", "BPAM", "BSAM", "QSAM", "BDAM"};
  enum Method : std::uint8_t { by_excp = 0, qsam = 3, bdam = 4, release = 0xFF };
  emu::Cpu& cpu = task.cpu;
  const std::uint32_t method = cpu.gpr[15] >> 24;
  const GuestBlock callers{cpu, cpu.gpr[13]};
  if (method == release) {
    cpu.gpr[13] = callers.word(4);
    task.heap.release(callers.address(), save_area + message_size);
    cpu.gpr[0] = 0;
    return;
  }
  if (method >= methods.size())
    throw Abend{"S001", "SYNADAF is supported only for EXCP, BPAM, BSAM, QSAM and BDAM"};

  // EXCP calls no SYNAD routine, so the program gives the IOB in R1.
  Files& files = task.state<Files>();
  const GuestBlock status{cpu, cpu.gpr[1]};
  const std::string name =
      method == by_excp ? files.stream(status.pointer(iob::dcb)).name() : files.last_fault_name;
  const char* fault = method == bdam ? "RECORD NOT FND" : "WRNG.LEN.RECORD";
  if (method == by_excp && status.half(iob::sense) == iob::no_record_found) fault = "NO RECORD FOUND";

  const GuestBlock area{cpu, task.heap.obtain(save_area + message_size, Heap::system_subpool)};
  area.set_bytes(0, Bytes(save_area));
  area.set_word(4, cpu.gpr[13]);
  if (cpu.storage.writable(callers.address() + 8, 4)) callers.set_word(8, area.address());
  const GuestBlock message{cpu, area.address() + save_area};
  message.set_text(0,
                   fmt::format("{:49},{:8},{:8},130,DA,{:8},{:6},{:15},{:014},{:6}", "", "S360", "GO", name,
                               method == qsam ? "GET" : "READ", fault, 0, methods[method]),
                   message_size);
  message.set_word(0, message_size << 16);
  message.set_word(4, (message_size - descriptor_size) << 16);
  if (method != qsam && method != by_excp) {
    const GuestBlock request{cpu, cpu.gpr[0]};
    message.set_word(8, request.pointer(decb::area));
    message.set_half(12, GuestBlock{cpu, request.pointer(decb::iob)}.half(iob::count));
  }
  cpu.gpr[0] = 0;
  cpu.gpr[1] = message.address();
  cpu.gpr[13] = area.address();
}

}  // namespace s360::host
