// Filling storage with the values of a constant.
#pragma once

#include <functional>

#include "asm/operands/constants.hpp"

namespace s360::assembler {

// Gives the bytes of an address constant that lies at a byte offset.
using AddressSource = std::function<Bytes(const ConstantOperand::Nominal& nominal, std::uint32_t offset)>;

// Writes every copy of every value, from a bit of `bytes` on.
void fill_constant(Bytes& bytes, std::uint64_t bit, const ConstantOperand& constant,
                   const AddressSource& address);

// Throws Problem if the number fits in the field neither signed nor unsigned.
Bytes address_field(std::int64_t number, std::uint32_t bits, std::size_t at);
bool fits_address_field(std::int64_t number, std::uint32_t bits);

// A constant that stands alone, outside any section. With no values it is zeros.
Bytes absolute_constant(const ConstantOperand& constant, Evaluator& evaluator);

}  // namespace s360::assembler
