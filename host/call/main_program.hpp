// A main program, as a job step starts it and hears back from it.
#pragma once

#include <string_view>

#include "host/call/process.hpp"

namespace s360::host {

// Register 1 addresses a word, which addresses the length of `parm` in a halfword, and then its text.
void begin_program(Process& process, Address entry, std::string_view parm = "");

// A number of bytes, or of K or M, as in REGION=. Zero stands for all of storage. Throws Error.
std::uint32_t region_size(std::string_view text);

// Register 15; but 0 if that still holds the entry address, since the program then set no code.
std::int32_t return_code(const Process& process, Address entry);

}  // namespace s360::host
