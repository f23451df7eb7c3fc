// The report of an abnormal end, for a student to act on.
#pragma once

#include <string>

#include "emu/cpu.hpp"
#include "host/abend/outcome.hpp"
#include "host/link/image.hpp"

namespace s360::host {

// The completion code and its meaning, the statement, its operands, the likely cause, the last branches and
// the registers.
std::string abend_report(const Image& image, const emu::Cpu& cpu, const Outcome& outcome);

// Such as "001024 LOOP+4 (sum.alc:12)", with as much of it as is known.
std::string describe_address(const Image& image, Address address);

}  // namespace s360::host
