// The built-in functions of the later language that take one argument.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "asm/expansion/variables.hpp"

namespace s360::assembler {

struct Function {
  bool takes_number = false;
  bool gives_number = false;
};

std::optional<Function> find_function(std::string_view name);

// Throws Problem, with the place given, if the argument will not do.
SetValue apply_function(std::string_view name, const SetValue& argument, std::size_t at);

}  // namespace s360::assembler
