// Looks at the instruction that caused a program interruption.
#pragma once

#include <string>
#include <vector>

#include "emu/cpu.hpp"
#include "host/link/image.hpp"

namespace s360::host {

struct Fault {
  std::string instruction;            // disassembled; under EX, its target
  std::vector<std::string> operands;  // a line each, with their values
  std::string cause;
};

Fault examine_fault(const Image& image, const emu::Cpu& cpu, emu::Stop stop);

}  // namespace s360::host
