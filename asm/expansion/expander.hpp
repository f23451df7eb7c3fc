// The macro stage: carries out conditional assembly, expands macros, and hands what results to the layout.
#pragma once

#include <string_view>

#include "asm/expansion/definitions.hpp"
#include "asm/input/sources.hpp"
#include "asm/layout/layout.hpp"
#include "asm/object/module.hpp"

namespace s360::assembler {

struct Expansion {
  Sources* sources;
  FileMacros* file_macros;
  Unit* unit;
  Layout* layout;
  Reporter* reporter;
  Listing listing;  // whether to keep the statements that only a listing shows
  std::string_view sysparm;
};

// Goes through the open code as far as END. Returns the statement at which that came, or null if it did not.
const SourceStatement* expand(const SourceStatements& open_code, const Expansion& expansion);

}  // namespace s360::assembler
