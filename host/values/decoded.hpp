// An instruction in a CPU's storage, with its operands found.
#pragma once

#include "asm/syntax/assist.hpp"
#include "emu/cpu.hpp"

namespace s360::host {

struct Decoded {
  // Under EX, all but `address` describe its target.
  Decoded(const emu::Cpu& cpu, emu::Address at) : address(at) {
    const auto effective = cpu.effective_instruction(at);
    effective_address = effective.address;
    bytes = effective.bytes;
    instruction = emu::find_instruction(bytes[0], bytes[1]);
    if (instruction == nullptr) {
      decode_assist(cpu);
      return;
    }
    fields = emu::decode_fields(instruction->format, bytes);
    first_address = cpu.address_of(fields.b1, fields.d1);
    second_address = cpu.address_of(fields.b2, cpu.gpr[fields.x2] + fields.d2);
  }

  [[nodiscard]] bool registers_are_invalid() const {
    return (bytes[1] & instruction->forbidden_register_bits()) != 0;
  }

  emu::Address address;
  emu::Address effective_address = 0;
  const emu::Instruction* instruction = nullptr;  // null if the opcode is not one
  emu::InstructionBytes bytes{};
  emu::Fields fields;
  emu::Address first_address = 0;
  emu::Address second_address = 0;
  // For one of ASSIST's, `instruction` is null, and its field is at `second_address`.
  const assembler::AssistInstruction* assist = nullptr;
  std::uint32_t assist_length = 0;

 private:
  void decode_assist(const emu::Cpu& cpu) {
    assist = assembler::find_assist_instruction(bytes);
    if (assist == nullptr) return;
    fields = emu::decode_fields(emu::Format::RX, bytes);
    const bool transfers = assist->transfers();
    assist_length = transfers ? cpu.address_of(fields.b2, fields.d2) : assist->length;
    fields.b2 = transfers ? fields.b1 : fields.b2;
    fields.d2 = transfers ? fields.d1 : fields.d2;
    second_address = cpu.address_of(fields.b2, cpu.gpr[fields.x2] + fields.d2);
  }
};

}  // namespace s360::host
