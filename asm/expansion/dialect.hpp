// Assembler XF fixes what a macro operand is when it first reads the call, before any substitution. So text
// from a SET symbol is no sublist and has no attributes, and only the labels of the open code have any.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "asm/expansion/definitions.hpp"
#include "asm/operands/unit.hpp"

namespace s360::assembler {

// The symbol at the start of an operand, such as A in A+1, in capitals; or nothing.
std::string leading_symbol(std::string_view operand);

// What XF knows of an operand that was written out. Nothing if it has only the type U.
std::optional<Attributes> early_attributes(std::string_view operand, Body& open_code, Unit& unit);

// Whether the module has anything that XF would refuse, outside the built-in macros.
bool uses_later_language(const Unit& unit, const std::vector<SourceFile>& files);

}  // namespace s360::assembler
