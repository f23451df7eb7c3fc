#include "host/supervisor/program_exit.hpp"

#include <utility>

namespace s360::host {
namespace {

constexpr std::uint32_t psw_at = 4;
constexpr std::uint32_t registers_at = 12;
constexpr std::uint32_t saved_registers = 5;

struct ProgramExit {
  Address pica = 0;  // the program mask in a byte, the routine's address, and a bit for each interruption
  Address pie = 0;   // the PICA's address, the old PSW, and registers 14 to 2
  bool running = false;
};

// The program goes on from the PIE, as the routine left it, and with the routine's other registers.
void resume_from(emu::Cpu& cpu, Address pie, const emu::Registers& left) {
  static_cast<emu::Registers&>(cpu) = left;
  for (std::uint32_t n = 0; n < saved_registers; ++n)
    cpu.gpr[(14 + n) % 16] = cpu.storage.load<std::uint32_t>(pie + registers_at + (4 * n));
  const std::uint8_t status = cpu.storage[pie + psw_at + 4];
  cpu.cc = (status >> 4) & 3;
  cpu.mask = status & 15;
  cpu.address = address_at(cpu, pie + psw_at + 4);
}

}  // namespace

// R1 addresses the PICA, or is zero to cancel. Afterwards it addresses the one before.
void svc::spie(Task& task) {
  emu::Cpu& cpu = task.cpu;
  auto& exit = task.state<ProgramExit>();
  cpu.gpr[1] = std::exchange(exit.pica, address_in(cpu.gpr[1]));
  cpu.mask = exit.pica != 0 ? cpu.storage[exit.pica] & 15 : 0;
  if (exit.pie == 0) exit.pie = task.heap.obtain(32, Heap::system_subpool);
}

bool enter_program_exit(Task& task, emu::Stop stop) {
  emu::Cpu& cpu = task.cpu;
  auto& exit = task.state<ProgramExit>();
  if (exit.pica == 0 || exit.running ||
      (cpu.storage.load<std::uint16_t>(exit.pica + 4) & (0x8000 >> stop.code)) == 0)
    return false;
  constexpr std::uint32_t problem_state = 0xFF85'0000;
  const std::uint32_t status = (stop.length / 2U << 6) | (cpu.cc << 4U) | cpu.mask;
  store_number(cpu, exit.pie, exit.pica);
  store_number(cpu, exit.pie + psw_at, problem_state | stop.code);
  store_number(cpu, exit.pie + psw_at + 4, (status << 24) | cpu.address);
  for (std::uint32_t n = 0; n < saved_registers; ++n)
    store_number(cpu, exit.pie + registers_at + (4 * n), cpu.gpr[(14 + n) % 16]);

  task.call(address_at(cpu, exit.pica), [&](const emu::Registers& left) {
    exit.running = false;
    resume_from(cpu, exit.pie, left);
  });
  cpu.gpr[1] = exit.pie;
  exit.running = true;
  return true;
}

}  // namespace s360::host
