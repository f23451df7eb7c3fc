#include "host/supervisor/recovery.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "asm/text/float_text.hpp"
#include "host/abend/fortran.hpp"
#include "host/supervisor/program_exit.hpp"

namespace s360::host {
namespace {

struct AbendExit {
  Address routine = 0;
  std::uint32_t parameter = 0;
  bool extended = false;  // ESTAE
  bool survives_xctl = false;
  std::size_t level = 0;
  bool tried = false;
};

// FORTRAN's library retries only to print a traceback and issue an ABEND of its own, far from the fault.
struct FortranFault {
  Outcome outcome;
  emu::Registers registers;
  decltype(emu::Cpu::branches) branches;
};

struct Recovery {
  std::vector<AbendExit> exits;  // the newest last
  std::string first_fault;       // while exits are being tried
  std::unique_ptr<FortranFault> fortran;
};

// Offsets in the work area. STAE's ends at `short_area`, and ESTAE's SDWA goes on.
namespace sdwa {
constexpr Address completion_code = 4;
constexpr Address psw = 8;
constexpr Address program_psw = 16;
constexpr Address registers = 24;
constexpr Address entry = 96;
constexpr Address short_area = 104;
constexpr Address extended_psws = 104;
constexpr Address retry_registers = 136;
constexpr Address identity = 200;
constexpr Address cause = 232;
constexpr Address retry_routine = 240;
constexpr Address return_code = 252;
constexpr Address retry_options = 253;
constexpr Address long_area = 512;
}  // namespace sdwa

constexpr std::uint32_t no_input_or_output = 8;  // in R0, for an exit

// A system code in twelve bits, and then a user code in twelve.
std::uint32_t completion_word(const std::string& code) {
  const bool system = code.starts_with('S');
  return static_cast<std::uint32_t>(std::stoul(code.substr(1), nullptr, system ? 16 : 10))
         << (system ? 12 : 0);
}

std::string completion_code(std::uint32_t word) {
  const std::uint32_t system = (word >> 12) & 0xFFF;
  return system != 0 ? fmt::format("S{:03X}", system) : fmt::format("U{:04}", word & 0xFFF);
}

// Cancelling and the limits are final, as under OS/360. So is a service that we lack, which must be named.
bool is_final(const Outcome& outcome) {
  return outcome.code.starts_with("SF") || (outcome.code.starts_with('S') && outcome.code.ends_with("22")) ||
         outcome.meaning.ends_with("not supported");
}

std::uint32_t area_length(const AbendExit& exit) {
  return exit.extended ? sdwa::long_area : sdwa::short_area;
}

void fill_work_area(Task& task, Address area, const AbendExit& exit, const Outcome& outcome) {
  emu::Cpu& cpu = task.cpu;
  cpu.storage.write(area, Bytes(area_length(exit)));
  store_number(cpu, area, exit.parameter);
  store_number(cpu, area + sdwa::completion_code, completion_word(outcome.code));
  for (const Address at : {sdwa::psw, sdwa::program_psw})
    store_number(cpu, area + at, old_psw(cpu, outcome.stop));
  for (std::uint32_t n = 0; n < 16; ++n) store_number(cpu, area + sdwa::registers + (4 * n), cpu.gpr[n]);
  store_number(cpu, area + sdwa::entry, task.image.start);
  if (!exit.extended) return;

  for (const Address at : {sdwa::extended_psws, sdwa::extended_psws + 16}) {
    store_number(cpu, area + at, 0x078D'0000U | (cpu.cc << 12U) | (cpu.mask << 8U));
    store_number(cpu, area + at + 4, cpu.address);
    store_number(cpu, area + at + 8, (std::uint32_t{outcome.stop.length} << 16) | outcome.stop.code);
  }
  cpu.storage.write(area + sdwa::retry_registers, cpu.storage.read(area + sdwa::registers, 64));
  store_number(cpu, area + sdwa::identity, sdwa::long_area);
  const bool checked = outcome.stop.reason == emu::Stop::Reason::program_check;
  store_number<std::uint8_t>(cpu, area + sdwa::cause, checked ? 0x40 : 0x10);
}

// The retry routine takes the place of the program that named the exit. A STAE exit is then spent.
void retry(Task& task, std::size_t index, Address area, Address routine) {
  enum Option : std::uint8_t { frees_area = 4, sets_registers = 8 };
  emu::Cpu& cpu = task.cpu;
  auto& recovery = task.state<Recovery>();
  const AbendExit exit = recovery.exits[index];
  task.unwind(exit.level);
  recovery.exits.resize(exit.extended ? index + 1 : index);
  recovery.first_fault.clear();
  if (exit.extended) recovery.exits.back().tried = false;
  use_pica(task, task.state<ProgramExit>().pica);

  const std::uint8_t options = exit.extended ? cpu.storage[area + sdwa::retry_options] : 0;
  const bool freed = (options & frees_area) != 0;
  cpu.gpr[0] = freed ? 20 : 0;
  cpu.gpr[1] = freed ? exit.parameter : area;
  cpu.gpr[2] = 0;
  cpu.gpr[14] = task.routine_for(Svc::exit);
  cpu.gpr[15] = cpu.address = address_in(routine);
  for (std::uint32_t n = 0; n < 16 && (options & sets_registers) != 0; ++n)
    cpu.gpr[n] = cpu.storage.load<std::uint32_t>(area + sdwa::retry_registers + (4 * n));
  if (freed) task.heap.give_back(area, area_length(exit));
}

void enter_abend_exit(Task& task, std::size_t index, Address area, const Outcome& outcome) {
  emu::Cpu& cpu = task.cpu;
  const AbendExit exit = task.state<Recovery>().exits[index];
  fill_work_area(task, area, exit, outcome);
  task.call(exit.routine, [=, &task, &cpu, branches = cpu.branches](const emu::Registers& left) {
    auto& recovery = task.state<Recovery>();
    const std::uint32_t code = exit.extended ? cpu.storage[area + sdwa::return_code] : left.gpr[15];
    if ((code == 4 || code == 8) && index < recovery.exits.size()) {
      retry(task, index, area, exit.extended ? address_at(cpu, area + sdwa::retry_routine) : left.gpr[0]);
      return;
    }
    task.outcome = outcome;
    if (exit.extended) task.outcome.code = completion_code(address_at(cpu, area + sdwa::completion_code));
    task.heap.give_back(area, area_length(exit));
    recovery.first_fault.clear();
    cpu.branches = branches;
  });
  task.lend_save_area();
  cpu.gpr[0] = no_input_or_output;
  cpu.gpr[1] = area;
  cpu.gpr[2] = exit.parameter;
}

}  // namespace

bool recover(Task& task, Outcome& outcome) {
  auto& [exits, first_fault, fortran] = task.state<Recovery>();
  if (const auto fault = std::exchange(fortran, {}); fault && outcome.code == "U0240") {
    outcome = fault->outcome;
    outcome.meaning += ", which FORTRAN's library reports as U0240";
    static_cast<emu::Registers&>(task.cpu) = fault->registers;
    task.cpu.branches = fault->branches;
  }
  if (!first_fault.empty()) outcome.meaning += ", in the STAE exit for " + std::exchange(first_fault, {});
  const auto exit = std::find_if(exits.rbegin(), exits.rend(), [](const AbendExit& e) { return !e.tried; });
  if (exit == exits.rend() || is_final(outcome)) return false;
  const auto area = task.heap.take(area_length(*exit), Heap::system_subpool);
  if (!area) return false;
  exit->tried = true;
  if (in_fortran_library(task.image, exit->routine))
    fortran = std::make_unique<FortranFault>(FortranFault{outcome, task.cpu, task.cpu.branches});
  try {
    enter_abend_exit(task, static_cast<std::size_t>(exits.rend() - exit - 1), *area, outcome);
  } catch (const Abend&) {
    return false;  // there is no room for the exit to run in
  }
  first_fault = fmt::format("{} at {:06X} ({})", outcome.code, outcome.stop.address, outcome.meaning);
  return true;
}

void scope_exits(Task& task) {
  task.on_leaving([&task, pica = task.state<ProgramExit>().pica, level = task.level()] {
    std::erase_if(task.state<Recovery>().exits, [&](const AbendExit& exit) { return exit.level >= level; });
    if (task.state<ProgramExit>().pica != pica) use_pica(task, pica);
  });
}

void cancel_exits_for_xctl(Task& task) {
  std::erase_if(task.state<Recovery>().exits,
                [&](const AbendExit& exit) { return exit.level >= task.level() && !exit.survives_xctl; });
}

// R0 is the request. R1 addresses a byte of options, the exit and its parameter, and is negative for
// XCTL=YES.
void svc::stae(Task& task) {
  enum Request : std::uint8_t { create = 0, cancel = 4, overlay = 8, cancel_extended = 0x84 };
  constexpr std::uint8_t extended = 0x10;
  constexpr std::size_t most = 10'000;
  emu::Cpu& cpu = task.cpu;
  auto& exits = task.state<Recovery>().exits;
  const auto request = static_cast<std::uint8_t>(cpu.gpr[0]);
  const bool has_own = !exits.empty() && exits.back().level >= task.level();
  cpu.gpr[15] = 0;
  if (request == cancel || request == cancel_extended) {
    if (has_own) exits.pop_back();
    if (!has_own) cpu.gpr[15] = request == cancel ? 8 : 12;
    return;
  }

  AbendExit exit{address_at(cpu, cpu.gpr[1]), cpu.storage.load<std::uint32_t>(cpu.gpr[1] + 4),
                 (cpu.storage[cpu.gpr[1]] & extended) != 0, is_negative(cpu.gpr[1]), task.level()};
  if (request == overlay && has_own) {
    if (exit.routine == 0) exit.routine = exits.back().routine;
    if (exit.parameter == 0) exit.parameter = exits.back().parameter;
    exits.back() = exit;
  } else if (request == overlay && !exit.extended) {
    cpu.gpr[15] = 8;
  } else if (exit.routine == 0) {
    cpu.gpr[15] = 12;
  } else if (exits.size() == most) {
    cpu.gpr[15] = exit.extended ? 20 : 4;
  } else {
    exits.push_back(exit);
    if (request == overlay) cpu.gpr[15] = 4;
  }
}

void svc::abend(Task& task) { throw Abend{completion_code(task.cpu.gpr[1]), "the program issued ABEND"}; }

// R1 addresses the function's name. R0 counts the arguments in FR0 and FR2, plus 256 if they are short.
void svc::domain_error(Task& task) {
  const emu::Cpu& cpu = task.cpu;
  const auto argument = [&](std::size_t n) {
    const hfp::Long value{cpu.fpr[n]};
    return (cpu.gpr[0] & 256) != 0 ? shortest_decimal(hfp::shorten(value)) : shortest_decimal(value);
  };
  const std::string arguments = (cpu.gpr[0] & 0xFF) == 2 ? argument(0) + ", " + argument(1) : argument(0);
  throw Abend{"U0240",
              fmt::format("{}({}) is outside the function's domain", name_at(cpu, cpu.gpr[1]), arguments)};
}

}  // namespace s360::host
