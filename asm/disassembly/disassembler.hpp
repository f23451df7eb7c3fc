// From bytes back to assembler language.
#pragma once

#include <optional>
#include <span>
#include <string>

#include "emu/instructions.hpp"

namespace s360::assembler {

// Such as "L     1,4(0,13)"; nothing if no machine instruction assembles to these bytes.
std::optional<std::string> instruction_text(const emu::InstructionBytes& bytes);

// The same, or else a DC.
std::string disassemble(const emu::InstructionBytes& bytes);

}  // namespace s360::assembler
