#include "asm/syntax/assist.hpp"

#include <array>

namespace s360::assembler {
namespace {

constexpr auto assist_table() {
  using enum AssistInstruction::Op;
  constexpr std::string_view number = "R1,D2(X2,B2)";
  constexpr std::string_view area = "D1(X1,B1),L";
  // clang-format off
  return std::to_array<AssistInstruction>({
    // op   name     code  kind length stores cc     operands
    {xdeci, "XDECI", 0x53, 0,   1,     false, true,  number, "Decimal Input", "Skips blanks, reads a sign and up to nine digits into the register, and points register 1 just after them. Condition code: 0 zero, 1 negative, 2 positive, 3 no number."},
    {xdeco, "XDECO", 0x52, 0,   12,    true,  false, number, "Decimal Output", "Writes the register as a signed decimal number, at the right of twelve characters."},
    {xhexi, "XHEXI", 0x61, 0,   1,     false, true,  number, "Hexadecimal Input", "Skips blanks, reads up to eight hex digits into the register, and points register 1 just after them. Condition code: 3 no number."},
    {xhexo, "XHEXO", 0x62, 0,   8,     true,  false, number, "Hexadecimal Output", "Writes the register as eight hex digits."},
    {xread, "XREAD", 0xE0, 0,   80,    true,  true,  area,   "Read a Card", "Reads the next card into the area. Condition code: 0 read, 1 no more cards."},
    {xprnt, "XPRNT", 0xE0, 2,   133,   false, false, area,   "Print a Line", "Prints the area, whose first character moves the paper: blank by one line, 0 by two, - by three, 1 to a new page."},
    {xpnch, "XPNCH", 0xE0, 4,   80,    false, false, area,   "Punch a Card", "Punches the area as a card."},
    {xdump, "XDUMP", 0xE0, 6,   4,     false, false, area,   "Dump", "Prints the area in hex and as characters. With no operands it prints the registers."},
    {xdump_registers, "XDUMP", 0xE1, 6, 0, false, false, "", "Dump", "Prints the registers in hex."},
    {xlimd, "XLIMD", 0xE0, 8,   1,     false, false, area,   "Limit the Dump", "Names the storage that a completion dump will show. A length of 1 means as far as the end."},
    {xget,  "XGET",  0xE0, 10,  0,     true,  true,  area,   "Get a Record", "Reads a record from the file whose DD name register 1 addresses; a length of 0 closes it. Condition code: 0 read, 1 no more, 3 cannot be opened."},
    {xput,  "XPUT",  0xE0, 12,  0,     false, true,  area,   "Put a Record", "Writes a record to the file whose DD name register 1 addresses; a length of 0 closes it. Condition code: 0 written, 3 cannot be opened."},
    {xopc,  "XOPC",  0x01, 0,   0,     false, true,  "I",    "Control the Interpreter", "Turns one of ASSIST's aids on or off, such as its trace or its check of alignment. Condition code: 0 done, 1 bad addresses, 3 no such code."},
  });
  // clang-format on
}
constexpr auto assist_rows = assist_table();

}  // namespace

std::span<const AssistInstruction> assist_instructions() { return assist_rows; }

const AssistInstruction* find_assist_instruction(std::string_view mnemonic) {
  for (const auto& row : assist_rows) {
    if (row.mnemonic == mnemonic) return &row;
  }
  return nullptr;
}

const AssistInstruction* find_assist_instruction(const emu::InstructionBytes& bytes) {
  // X'0101' is far more often the PR of later machines than XOPC 1.
  if (bytes[0] == 1 && bytes[1] == 1) return nullptr;
  for (const auto& row : assist_rows) {
    if (row.opcode == bytes[0] && (bytes[0] < 0xC0 || row.kind == bytes[1] >> 4)) return &row;
  }
  return nullptr;
}

}  // namespace s360::assembler
