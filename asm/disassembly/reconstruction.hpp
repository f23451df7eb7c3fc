// Disassembles whole modules, into source that assembles to the same bytes and links in the same way.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "asm/object/module.hpp"

namespace s360::assembler {

struct DisassembledLine {
  std::string label;
  std::string statement;
  std::optional<std::uint32_t> address;  // as assembled, if it occupies storage
  Bytes bytes;

  // With the address and the first bytes as remarks.
  [[nodiscard]] std::string card() const;
};

// Where the module does not say what is data, whatever decodes for the architecture is an instruction.
std::vector<DisassembledLine> reconstruct(const Module& module, Architecture architecture);

}  // namespace s360::assembler
