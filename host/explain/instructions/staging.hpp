// An instruction on values of the user's choice: a small program is made around it, and walked through.
#pragma once

#include <span>
#include <string>
#include <string_view>

#include "host/explain/instructions/walkthrough.hpp"

namespace s360::host {

// The values that `walk_through` wants for a mnemonic, such as "FIRST SECOND" or "[REGISTER] SECOND". One in
// brackets may be left out. Throws Error for an unknown mnemonic.
std::string values_taken(std::string_view mnemonic);

// The values are arguments as `call` takes them; a bare number has the type that the instruction expects.
// Floating-point instructions are for `read_operation`. Throws Error.
Walkthrough walk_through(std::string_view mnemonic, std::span<const std::string> values,
                         std::uint8_t program_mask = 0);

}  // namespace s360::host
