// From FORTRAN as someone has it to the cards that a compiler of the 1960s takes.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "asm/object/module.hpp"
#include "s360/assembler.hpp"

namespace s360::host::fortran {

inline constexpr std::size_t statement_column = 6;  // columns count from 0
inline constexpr std::size_t sequence_column = 72;

struct Card {
  int line = 0;
  std::string text;  // Latin-1
};

struct Statement {
  int line = 0;
  int last_line = 0;
  std::string text;  // in capitals, with no label and no blanks, and an apostrophe for each literal
};

// A main program or a subprogram, up to its END.
using Unit = std::vector<Statement>;

struct Source {
  assembler::SourceFile file;
  std::vector<Card> cards;
  std::vector<Unit> units;
  std::vector<assembler::DataSet> data;
  std::vector<Diagnostic> diagnostics;

  // The column counts from 1.
  [[nodiscard]] Diagnostic diagnostic(Diagnostic::Severity severity, int line, int column,
                                      std::string message) const;
};

// By its statements. The name decides only where they do not.
bool is_fortran(std::string_view content, std::string_view name);

// Throws Error if the content is not text.
Source read_source(std::string_view content, std::string name);

}  // namespace s360::host::fortran
