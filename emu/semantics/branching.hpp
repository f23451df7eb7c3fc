// Branching and status switching. A branch returns where it leads, and whether it is taken.
#pragma once

#include "emu/decoder.hpp"
#include "emu/semantics/operands.hpp"

namespace s360::emu {

struct Jump {
  Address address;
  bool taken;
};

inline Jump jump_if(bool condition, Target target) { return {target.address, condition && target.exists}; }

inline Jump branch_on_condition(Cpu& cpu, Mask mask, Target target) {
  return jump_if((mask.bits & (8 >> cpu.cc)) != 0, target);
}

inline Jump branch_on_count(Cpu& cpu, Gpr r1, Target target) {
  return jump_if(--cpu.gpr[r1.number] != 0, target);
}

inline Jump branch_and_save(Cpu& cpu, Gpr r1, Target target) {
  set(cpu, r1, (cpu.current->address + cpu.current->length) & address_mask);
  return jump_if(true, target);
}

// The link is the right half of the PSW: length code, condition code, program mask and address.
inline Jump branch_and_link(Cpu& cpu, Gpr r1, Target target) {
  const Jump jump = branch_and_save(cpu, r1, target);
  cpu.gpr[r1.number] |= (Word{cpu.current->length} << 29) | (Word{cpu.cc} << 28) | (Word{cpu.mask} << 24);
  return jump;
}

// The limit is in the odd register of R3's pair, and is read before R1 changes.
inline bool index_passes_limit(Cpu& cpu, Gprs r) {
  const auto limit = static_cast<std::int32_t>(cpu.gpr[r.r3 | 1]);
  return static_cast<std::int32_t>(cpu.gpr[r.r1] += cpu.gpr[r.r3]) > limit;
}
inline Jump branch_on_index_high(Cpu& cpu, Gprs r, Target target) {
  return jump_if(index_passes_limit(cpu, r), target);
}
inline Jump branch_on_index_low_or_equal(Cpu& cpu, Gprs r, Target target) {
  return jump_if(!index_passes_limit(cpu, r), target);
}

// Returns the instruction to run in the EX's place: its target, with the second byte modified.
inline const Decoded* execute(Cpu& cpu, Gpr r1, Address target) {
  InstructionBytes bytes = cpu.instruction_at(target);
  if (target % 2 == 0 && bytes[0] == row(Op::EX).opcode) interrupt(ProgramCheck::execute);
  if (r1.number != 0) bytes[1] |= static_cast<Byte>(get(cpu, r1));
  return decode_alone(cpu, bytes, target, cpu.current->address, cpu.current->length);
}

inline void supervisor_call(Cpu& /*cpu*/, Immediate number, None /*none*/) {
  throw Stop{Stop::Reason::supervisor_call, number.value};
}

inline void set_program_mask(Cpu& cpu, Gpr r1, None /*none*/) {
  cpu.cc = (get(cpu, r1) >> 28) & 3;
  cpu.mask = (get(cpu, r1) >> 24) & 15;
}

inline void store_clock(Cpu& cpu, None /*none*/, Address address) {
  cpu.storage.store<Doubleword>(address, cpu.clock(cpu.steps - cpu.unspent));
  cpu.cc = 0;
}

// A program's monitor masks are all off, so no class is an event.
inline void monitor_call(Cpu& /*cpu*/, Immediate monitor_class, Address /*code*/) {
  if (monitor_class.value > 15) interrupt(ProgramCheck::specification);
}

inline void privileged(Cpu& /*cpu*/, auto /*first*/, auto /*second*/) {
  interrupt(ProgramCheck::privileged_operation);
}

}  // namespace s360::emu
