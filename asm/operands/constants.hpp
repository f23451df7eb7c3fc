// The operands of DC and DS, and literals: their syntax and their sizes.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "asm/object/module.hpp"
#include "asm/operands/expression.hpp"
#include "asm/text/alignment.hpp"

namespace s360::assembler {

struct ConstantOperand {
  // One of its values, as written.
  struct Nominal {
    std::string_view text;
    std::size_t at = 0;
    std::uint32_t bits = 0;
  };

  std::size_t at = 0;
  std::uint32_t duplication = 1;
  char type = 'X';
  bool explicit_length = false;
  bool bit_length = false;
  std::uint32_t alignment = 1;
  int scale = 0;
  int exponent = 0;
  bool signed_zero = false;  // EH, DH and LH keep the sign of -0
  bool has_values = false;
  std::vector<Nominal> nominals;  // a single empty one if it has no values

  [[nodiscard]] bool is_address() const { return is_one_of(type, "AYSVQ"); }
  // Where it begins if what precedes it ends at `bit`. Fields with a length in bits are packed together.
  [[nodiscard]] std::uint64_t start_after(std::uint64_t bit) const;
  [[nodiscard]] std::uint64_t bits() const;
  [[nodiscard]] Attributes attributes() const;
};

ConstantOperand parse_constant(Scanner& in, Evaluator& evaluator);
// Its type and the kind of its length, which are known without evaluating anything; nothing if it has no
// type.
std::optional<ConstantOperand> skim_constant(Scanner in);
// All the operands of a DC or DS statement. In a modifier, * is where the operands before it end.
std::vector<ConstantOperand> parse_constants(std::string_view operands, Evaluator& evaluator);

// The bytes of a value that is not an address. A field of odd bits is at their left for C, else at their
// right.
Bytes convert_nominal(const ConstantOperand& constant, const ConstantOperand::Nominal& nominal);

// The low bytes of a number, high byte first.
Bytes big_endian(std::uint64_t number, std::size_t length);

}  // namespace s360::assembler
