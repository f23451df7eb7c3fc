#pragma once

#include <string>

#include "emu/cpu.hpp"
#include "host/link/image.hpp"

namespace s360::host {

// If the program came to `address` by calling an external that was left zero, a sentence that names it; else
// nothing.
std::string unresolved_call(const Image& image, const emu::Cpu& cpu, Address address);

}  // namespace s360::host
