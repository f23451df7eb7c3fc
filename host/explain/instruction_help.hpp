// What an instruction does, in a sentence or two.
#pragma once

#include <string>
#include <string_view>

#include "emu/instructions.hpp"

namespace s360::host {

std::string summary_of(const emu::Instruction& instruction);

}  // namespace s360::host
