// The statements that declare and set SET symbols.
#pragma once

#include "asm/expansion/conditional.hpp"

namespace s360::assembler {

// LCLA, LCLB, LCLC, GBLA, GBLB or GBLC.
void declare(Directive directive, Scanner& in, Scope& scope, Conditional& conditional, Budget& budget);

// SETA, SETB or SETC. A symbol that has not been declared becomes a local one.
void assign(Directive directive, const SourceStatement& statement, Scope& scope, Conditional& conditional,
            Budget& budget);

// Sets the SETC symbol in the statement's name field.
void assign_text(const SourceStatement& statement, std::string text, Scope& scope, Conditional& conditional,
                 Budget& budget);

}  // namespace s360::assembler
