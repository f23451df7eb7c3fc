#pragma once

#include <map>
#include <string>
#include <vector>

namespace s360::assembler {

struct SourceFile {
  std::string name;
  std::vector<std::string> lines;  // UTF-8; empty for an object deck
  bool exact = false;              // the lines are cards, a character to a column
  std::map<std::size_t, std::string>
      untidied;  // by index, the lines whose constants tidying may have changed
};

}  // namespace s360::assembler
