// The instruction table, written out for people.
#pragma once

#include <string>

#include "emu/instructions.hpp"

namespace s360::assembler {

// Such as "R1,D2(X2,B2)".
std::string operand_syntax(const emu::Instruction& instruction);

// The Markdown of docs/instructions.md.
std::string instruction_reference();

}  // namespace s360::assembler
