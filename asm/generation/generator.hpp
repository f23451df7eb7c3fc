// The second pass: the bytes of every statement, and the module that holds them.
#pragma once

#include <map>
#include <unordered_map>
#include <vector>

#include "asm/generation/encoding.hpp"
#include "asm/object/module.hpp"
#include "asm/operands/constants.hpp"

namespace s360::assembler {

// What only the listing wants to know.
struct ListedCode {
  std::vector<ObjectCode> items;  // by their number, less one
  std::unordered_map<const Literal*, Bytes> literals;
};

// `listed` may be null.
Module generate(Unit& unit, const std::vector<SourceFile>& files, Architecture architecture,
                Reporter& reporter, ListedCode* listed);

}  // namespace s360::assembler
