// The statement at an address, for traces and the debugger. Without source it is disassembled.
#pragma once

#include <string>

#include "emu/cpu.hpp"
#include "host/link/image.hpp"

namespace s360::cli {

// Such as "sum.alc:12", without folders; else such as "SUM+8".
std::string short_position(const host::Image& image, host::Address address);

// Label, operation and operands, without remarks. A "+" marks what a macro generated.
std::string compact_statement(const host::Image& image, const emu::Cpu& cpu, host::Address address);

// A line of a file, from 1; empty if there is none.
std::string_view card_of(const assembler::SourceFile& file, int line);

}  // namespace s360::cli
