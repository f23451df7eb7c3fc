// What may stand in the operation field, apart from macros.
#pragma once

#include <cstdint>
#include <optional>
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
  actr, ago, aif, anop, copy, gbla, gblb, gblc, lcla, lclb, lclc, macro, mend, mexit, mnote, opsyn,
  seta, setb, setc,
};
// clang-format on

struct Operation {
  Directive directive = Directive::none;
  std::optional<std::uint8_t> mask;  // of an extended mnemonic
  const emu::Instruction* instruction = nullptr;

  [[nodiscard]] bool is_conditional() const { return directive >= Directive::actr; }
};

// The name is in capitals.
std::optional<Operation> find_operation(std::string_view name);
std::vector<std::string> operation_names();

}  // namespace s360::assembler
