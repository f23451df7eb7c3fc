// The operands of a macro call, and the parameters that receive them.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "asm/expansion/conditional.hpp"

namespace s360::assembler {

struct Arguments {
  std::string text;  // the whole operand field, after substitution
  std::vector<std::string> positional;
  std::map<std::string, std::string> keywords;
  std::map<std::string, Shape> shapes;
  std::vector<std::string> warnings;
};

// Operands are told apart before substitution, so a comma in a variable's value does not divide them.
Arguments read_arguments(std::string_view operands, const Macro& macro, Conditional& conditional);

// Notes how the operand of that position came about; 0 is the name field.
void add_shape(std::size_t position, std::optional<Shape> shape, const Macro& macro, Arguments& arguments);

// The positional operands are taken from the scope's &SYSLIST.
void bind_parameters(const Macro& macro, const Arguments& arguments, Scope& scope);

}  // namespace s360::assembler
