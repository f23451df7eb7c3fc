// Registers and storage as printed text, for SNAP, and for XDUMP outside ASSIST.
#pragma once

#include <string>

#include "emu/cpu.hpp"
#include "host/link/image.hpp"

namespace s360::host {

std::string dump_registers(const emu::Cpu& cpu);
// Whole lines of 32 bytes, in hex and as characters.
std::string dump_storage(const emu::Cpu& cpu, Address first, std::uint32_t length);

}  // namespace s360::host
