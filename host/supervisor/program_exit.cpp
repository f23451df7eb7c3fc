#include "host/supervisor/program_exit.hpp"

#include <utility>

namespace s360::host {
namespace {

constexpr std::uint32_t psw_at = 4;
constexpr std::uint32_t registers_at = 12;
constexpr std::uint32_t saved_registers = 5;
constexpr std::uint32_t pie_length = 32;

// The PIE's first bit says that the routine is running. One that does not mean to return may clear it.
bool in_program_exit(const emu::Cpu& cpu, const ProgramExit& exit) {
  return exit.pie != 0 && (cpu.storage[exit.pie] & 0x80) != 0;
}

}  // namespace

void use_pica(Task& task, Address pica) {
  auto& exit = task.state<ProgramExit>();
  exit.pica = pica;
  if (exit.pie != 0) store_number(task.cpu, exit.pie, pica);
}

// R1 addresses the PICA. Zero cancels, and so does a PICA with no interruptions. Afterwards R1 addresses the
// one before.
void svc::spie(Task& task) {
  emu::Cpu& cpu = task.cpu;
  auto& exit = task.state<ProgramExit>();
  const Address pica = address_in(std::exchange(cpu.gpr[1], exit.pica));
  const bool cancels = pica == 0 || cpu.storage.load<std::uint16_t>(pica + 4) == 0;
  if (exit.pica == 0) exit.first_mask = cpu.mask;
  if (exit.pie == 0) exit.pie = task.heap.obtain(pie_length, Heap::system_subpool);
  cpu.mask = cancels ? exit.first_mask : cpu.storage[pica] & 15;
  use_pica(task, cancels ? 0 : pica);
}

bool enter_program_exit(Task& task, emu::Stop stop) {
  emu::Cpu& cpu = task.cpu;
  auto& exit = task.state<ProgramExit>();
  if (exit.pica == 0 || in_program_exit(cpu, exit) ||
      (cpu.storage.load<std::uint16_t>(exit.pica + 4) & (0x8000 >> stop.code)) == 0)
    return false;
  store_number(cpu, exit.pie, exit.pica | 0x8000'0000);
  store_number(cpu, exit.pie + psw_at, old_psw(cpu, stop));
  for (std::uint32_t n = 0; n < saved_registers; ++n)
    store_number(cpu, exit.pie + registers_at + (4 * n), cpu.gpr[(14 + n) % 16]);

  exit.level = task.level();
  cpu.gpr[1] = exit.pie;
  cpu.gpr[14] = task.routine_for(Svc::spie_return);
  cpu.gpr[15] = cpu.address = address_at(cpu, exit.pica);
  return true;
}

// The program goes on from the PIE, as the routine left it, and with the routine's other registers.
void svc::spie_return(Task& task) {
  emu::Cpu& cpu = task.cpu;
  const auto& exit = task.state<ProgramExit>();
  if (exit.pie == 0) throw Abend{"SFEF", "a routine returned to SPIE, which had not called it"};
  for (std::uint32_t n = 0; n < saved_registers; ++n)
    cpu.gpr[(14 + n) % 16] = cpu.storage.load<std::uint32_t>(exit.pie + registers_at + (4 * n));
  const std::uint8_t status = cpu.storage[exit.pie + psw_at + 4];
  cpu.cc = (status >> 4) & 3;
  cpu.mask = status & 15;
  cpu.address = address_at(cpu, exit.pie + psw_at + 4);
  use_pica(task, exit.pica);
}

void svc::exit(Task& task) {
  const auto& exit = task.state<ProgramExit>();
  in_program_exit(task.cpu, exit) && exit.level == task.level() ? spie_return(task) : task.leave();
}

}  // namespace s360::host
