// From the operands of a machine instruction to its bytes.
#pragma once

#include <array>
#include <optional>

#include "asm/generation/addressing.hpp"
#include "s360/architecture.hpp"

namespace s360::assembler {

// What the listing shows of a statement.
struct ObjectCode {
  Bytes bytes;
  std::array<std::optional<std::uint32_t>, 2> addresses;  // of the first and second operand
  CodeBase base;
};

// Throws Problem, and warns of what is legal but probably a slip.
ObjectCode encode_instruction(Evaluator& evaluator, const BaseRegisters& bases, Architecture architecture,
                              Reporter& reporter);

// The operand of an S-type constant.
BaseDisplacement encode_address(Scanner& in, Evaluator& evaluator, const BaseRegisters& bases);

}  // namespace s360::assembler
