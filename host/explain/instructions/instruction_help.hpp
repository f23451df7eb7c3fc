// What an instruction does, in a sentence or two.
#pragma once

#include <string>
#include <string_view>

#include "emu/instructions.hpp"

namespace s360::host {

// The table's, but for LA: to the CPU it is a load, and to a reader it is not.
std::string_view meaning_of(const emu::Instruction& instruction);
// It names no register by its field: "R1" would be read as register 1.
std::string summary_of(const emu::Instruction& instruction);
// What it means when this instruction sets that condition code.
std::string_view condition_of(const emu::Instruction& instruction, std::size_t code);

}  // namespace s360::host
