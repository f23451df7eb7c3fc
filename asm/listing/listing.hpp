// The printed listing, in the columns of the OS/360 assembler.
#pragma once

#include <span>
#include <string>

#include "asm/generation/generator.hpp"
#include "asm/listing/pages.hpp"

namespace s360::assembler {

struct ListedModule {
  const std::vector<SourceFile>& files;
  const SourceStatements& open_code;
  const Unit& unit;
  const ListedCode& code;
  const Module& module;
  std::span<const Reporter::Report> reports;
};

// External symbols, statements, relocations, cross-reference and diagnostics.
std::string print_listing(const ListedModule& listed);

void print_statements(const ListedModule& listed, Pages& pages);

}  // namespace s360::assembler
