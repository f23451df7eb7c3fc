// Packed decimal: up to 31 digits and a sign.
#pragma once

#include "emu/semantics/operands.hpp"

namespace s360::emu {

void convert_to_binary(Cpu& cpu, Gpr r1, At<Doubleword> at);
void convert_to_decimal(Cpu& cpu, Gpr r1, At<Doubleword> at);

void pack(Cpu& cpu, Field to, Field from);
void unpack(Cpu& cpu, Field to, Field from);
void move_with_offset(Cpu& cpu, Field to, Field from);

void zero_and_add(Cpu& cpu, Field first, Field second);
void add_decimal(Cpu& cpu, Field first, Field second);
void subtract_decimal(Cpu& cpu, Field first, Field second);
void compare_decimal(Cpu& cpu, Field first, Field second);
void multiply_decimal(Cpu& cpu, Field first, Field second);
// No instruction: MP without its rules for lengths. False, with nothing stored, if the product does not fit.
bool multiply_any_lengths(Cpu& cpu, Field first, Field second);
void divide_decimal(Cpu& cpu, Field first, Field second);
void shift_and_round(Cpu& cpu, Field first, RoundedCount shift);

void edit(Cpu& cpu, Field pattern, Address source);
void edit_and_mark(Cpu& cpu, Field pattern, Address source);

}  // namespace s360::emu
