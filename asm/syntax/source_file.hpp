#pragma once

#include <string>
#include <vector>

namespace s360::assembler {

struct SourceFile {
  std::string name;
  std::vector<std::string> lines;  // UTF-8; empty for an object deck
};

}  // namespace s360::assembler
