// The instructions that ASSIST adds to the machine's. The assembler, the disassembler, the explanations and
// the supervisor all read this table. The CPU does not: to it they are operation exceptions.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>

#include "emu/instructions.hpp"

namespace s360::assembler {

struct AssistInstruction {
  enum class Op : std::uint8_t {
    xdeci,
    xdeco,
    xhexi,
    xhexo,
    xread,
    xprnt,
    xpnch,
    xdump,
    xdump_registers,
    xlimd,
    xget,
    xput,
    xopc
  };

  Op op;
  std::string_view mnemonic;
  std::uint8_t opcode;
  std::uint8_t kind;     // in a six-byte instruction, where R1 would be
  std::uint16_t length;  // of its field; a six-byte instruction may state another
  bool stores;
  bool sets_condition_code;
  std::string_view operands;
  std::string_view title;
  std::string_view summary;

  [[nodiscard]] bool converts() const { return emu::instruction_length(opcode) == 4; }
  [[nodiscard]] bool transfers() const { return opcode == 0xE0; }
};

std::span<const AssistInstruction> assist_instructions();
// Null if there is none. The mnemonic is in capitals.
const AssistInstruction* find_assist_instruction(std::string_view mnemonic);
const AssistInstruction* find_assist_instruction(const emu::InstructionBytes& bytes);

}  // namespace s360::assembler
