// XDECI, XDECO, XHEXI and XHEXO, which need nothing outside the machine.
#pragma once

#include "asm/syntax/system.hpp"
#include "host/values/decoded.hpp"

namespace s360::host {

// The caller has seen to it that the field may be stored into.
void convert_number(emu::Cpu& cpu, const Decoded& instruction, const assembler::SystemRules& system);

}  // namespace s360::host
