#include "asm/disassembly/reference.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <vector>

#include "asm/syntax/assist.hpp"
#include "asm/syntax/operations.hpp"

namespace s360::assembler {
namespace {

using emu::First;
using emu::Format;
using emu::Second;

constexpr std::string_view introduction = R"(# Instructions

<!-- Made from emu/instructions.def by `s360 instructions > docs/instructions.md`. -->

`R` is a register, `M` a four-bit mask, `I` an immediate value and `L` a length in bytes. `D(X,B)` is a
displacement from 0 to 4095 plus an index and a base register, in which register 0 counts as none. An address
may also be written as a symbol that a `USING` covers.

| Note | Meaning |
|---|---|
| CC | Sets the condition code |
| 370 | Added by System/370; `--arch 360` refuses it |
| Pair | Takes the even register of an even-odd pair |
| Align *n* | On System/360 the storage operand must lie on a multiple of *n* bytes |
)";

std::string_view format_name(Format format) {
  constexpr std::array names{"RR", "RR", "RR", "RX", "RS", "SI", "S", "SS"};
  return names[static_cast<std::size_t>(format)];
}

std::string notes(const emu::Instruction& row) {
  std::string text;
  const auto note = [&](bool applies, std::string_view word) {
    if (applies) text.append(text.empty() ? "" : ", ").append(word);
  };
  note(row.sets_condition_code, "CC");
  note(row.since == Architecture::s370, "370");
  note(row.first == First::pair || row.first == First::pairs, "Pair");
  note(row.length() > 2 && row.operand_size() > 1 && row.since == Architecture::s360,
       fmt::format("Align {}", row.operand_size()));
  return text;
}

std::string_view group_of(const emu::Instruction& row) {
  if (row.privileged()) return "Privileged";
  return row.floating_point() ? "Floating point" : "General and decimal";
}

std::string group_table(std::string_view group, std::string_view remark) {
  std::vector<emu::Instruction> rows;
  std::copy_if(emu::instructions.begin(), emu::instructions.end(), std::back_inserter(rows),
               [&](const auto& row) { return group_of(row) == group; });
  std::sort(rows.begin(), rows.end(), [](const auto& a, const auto& b) { return a.mnemonic < b.mnemonic; });
  auto text = fmt::format(
      "\n## {}\n\n{}| Mnemonic | Operands | Opcode | Format | Name | Notes |\n|---|---|---|---|---|---|\n",
      group, remark);
  for (const auto& row : rows) {
    const auto operands = operand_syntax(row);
    text += fmt::format("| `{}` | {} | {:02X} | {} | {} | {} |\n", row.mnemonic,
                        operands.empty() ? "" : "`" + operands + "`", row.opcode, format_name(row.format),
                        row.title, notes(row));
  }
  return text;
}

std::string branch_table() {
  std::string text =
      "\n## Extended mnemonics\n\nEach is `BC` or `BCR` with its mask filled in.\n\n| `BC` | `BCR` | Mask | "
      "Name |\n|---|---|---|---|\n";
  for (const auto& branch : emu::extended_mnemonics())
    text += fmt::format("| `{0}` | `{0}R` | {1} | {2} |\n", branch.mnemonic, branch.mask, branch.title);
  return text;
}

std::string facility_table() {
  std::string text =
      "\n## Other control instructions\n\nThese assemble too. The first five are privileged. The rest belong "
      "to "
      "facilities of late System/370 models\nthat this machine lacks, so they raise an operation "
      "exception.\n\n"
      "| Mnemonic | Operands | Opcode | Name |\n|---|---|---|---|\n";
  for (const auto& row : control_instructions())
    text += fmt::format("| `{}` | `{}` | {:02X} | {} |\n", row.mnemonic, row.operands, row.opcode, row.title);
  return text;
}

std::string assist_reference() {
  std::string text =
      "\n## ASSIST\n\nThe supervisor carries these out; see [ASSIST](assist.md). `L` is a number, or a "
      "register in "
      "parentheses.\n\n| Mnemonic | Operands | Opcode | Usual length | Does |\n|---|---|---|---|---|\n";
  for (const auto& row : assist_instructions()) {
    text += fmt::format("| `{}` | {} | {:02X}{} | {} | {} |\n", row.mnemonic,
                        row.operands.empty() ? "" : fmt::format("`{}`", row.operands), row.opcode,
                        row.opcode >= 0xE0 ? fmt::format("{:X}", row.kind) : "",
                        row.transfers() ? std::to_string(row.length) : "", row.summary);
  }
  return text;
}

}  // namespace

std::string operand_syntax(const emu::Instruction& instruction) {
  const std::string first = instruction.first == First::mask ? "M1" : "R1";
  switch (instruction.format) {
    case Format::R: return "R1";
    case Format::I: return "I";
    case Format::RR: return first + ",R2";
    case Format::RX: return first + ",D2(X2,B2)";
    case Format::RS:
      if (instruction.second == Second::count) return "R1,D2(B2)";
      return instruction.first == First::gpr_mask ? "R1,M3,D2(B2)" : "R1,R3,D2(B2)";
    case Format::SI: return "D1(B1),I2";
    case Format::S: return instruction.second == Second::none ? "" : "D2(B2)";
    case Format::SS: break;
  }
  if (instruction.first == First::field) return "D1(L,B1),D2(B2)";
  return instruction.second == Second::digits ? "D1(L1,B1),D2(L2,B2)" : "D1(L1,B1),D2(B2),I3";
}

std::string instruction_reference() {
  return std::string{introduction} + group_table("General and decimal", "") +
         group_table("Floating point",
                     "The registers are 0, 2, 4 and 6. An extended operand takes 0 and 2, or 4 and 6.\n\n") +
         branch_table() +
         group_table("Privileged",
                     "These assemble, and raise a privileged-operation exception when they run.\n\n") +
         facility_table() + assist_reference();
}

}  // namespace s360::assembler
