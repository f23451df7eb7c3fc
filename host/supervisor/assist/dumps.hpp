// XDUMP and the completion dump in ASSIST's layout, which courses teach their students to read.
#pragma once

#include <string>

#include "host/abend/outcome.hpp"
#include "host/supervisor/assist/monitor.hpp"

namespace s360::host {

// Such as "5020 F032".
std::string halfwords(const emu::InstructionBytes& bytes);

std::string register_snap(const emu::Cpu& cpu, const Monitor& monitor, std::uint64_t call);
std::string storage_snap(const emu::Cpu& cpu, const Monitor& monitor, std::uint64_t call, Address first,
                         std::uint32_t length);
// Empty if the end is none of ASSIST's, as for Ctrl-C.
std::string completion_dump(const emu::Cpu& cpu, const Monitor& monitor, const Outcome& outcome);

}  // namespace s360::host
