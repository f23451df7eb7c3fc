// Registers and storage as printed text, for SNAP and XDUMP.
#pragma once

#include <string>

#include "emu/cpu.hpp"
#include "host/supervisor/files/data_sets.hpp"
#include "host/supervisor/files/qsam.hpp"

namespace s360::host {

std::string dump_registers(const emu::Cpu& cpu);
// Whole lines of 32 bytes, in hex and as characters.
std::string dump_storage(const emu::Cpu& cpu, Address first, std::uint32_t length);

// R1 addresses the list that snap.mac lays out.
void snap(emu::Cpu& cpu, const Image& image, Qsam& qsam, const Output& printer);

}  // namespace s360::host
