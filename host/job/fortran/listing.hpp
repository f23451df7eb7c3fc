// What the compilers' printed listings tell: the diagnostics, and under G where each statement and variable
// is.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "host/job/fortran/source.hpp"

namespace s360::host::fortran {

// The card with its line in place of its sequence number, so that the listing shows which it is.
std::string tagged(const Card& card);

struct ListedUnit {
  struct Code {
    std::uint32_t offset = 0;
    int line = 0;  // 0 before the first statement
    bool instruction = false;
  };
  struct Variable {
    std::string name;
    std::optional<std::string> common;
    std::uint32_t offset = 0;
  };

  std::vector<Code> code;
  std::vector<Variable> variables;
};

struct Findings {
  std::vector<Diagnostic> diagnostics;
  std::vector<ListedUnit> units;
};

// `printed` is G's or H's listing of the tagged cards.
Findings read_listing(std::string_view printed, const Source& source);

}  // namespace s360::host::fortran
