// What may stand in the operation field, apart from macros.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace s360::emu {
struct Instruction;
}

namespace s360::assembler {

// clang-format off
enum class Directive : std::uint8_t {
  none,  // a comment, or a statement that is only listed
  instruction, macro_call,
  // Assembler instructions
  ccw, cnop, com, csect, cxd, dc, drop, ds, dsect, dxd, eject, end, entry, equ, extrn, ignored, loctr, ltorg,
  org, pop, print, push, space, start, title, using_, wxtrn,
  // Statements that the macro stage carries out, from here on
  actr, ago, aif, anop, aread, copy, gbla, gblb, gblc, lcla, lclb, lclc, macro, mend, mexit, mnote, opsyn,
  seta, setb, setc,
};
// clang-format on

// An instruction of System/370 that only the assembler knows, since the CPU has no row for it.
struct ControlInstruction {
  std::string_view mnemonic;
  std::uint16_t opcode;
  std::string_view operands;
  std::string_view title;
};
std::span<const ControlInstruction> control_instructions();

struct Operation {
  Directive directive = Directive::none;
  std::optional<std::uint8_t> mask;  // of an extended mnemonic
  bool yields = false;       // it is newer than Assembler XF, so a library may have a macro of that name
  std::uint8_t control = 0;  // its place among the control instructions, from 1
  std::uint8_t assist = 0;   // or among ASSIST's
  const emu::Instruction* instruction = nullptr;

  [[nodiscard]] std::uint32_t instruction_length() const;
  [[nodiscard]] bool is_conditional() const { return directive >= Directive::actr; }
};

// The name is in capitals.
std::optional<Operation> find_operation(std::string_view name);
std::vector<std::string> operation_names();

}  // namespace s360::assembler
