// The program's commands, a source file each.
#pragma once

#include <string_view>

#include "tools/cli/command_line.hpp"

namespace s360::cli {

void add_kepler(Command& s360);
void add_asm(Command& s360);
void add_disasm(Command& s360);
void add_instructions(Command& s360);
void add_unload(Command& s360);
void add_run(Command& s360);
void add_call(Command& s360);
void add_check(Command& s360);
void add_merge(Command& s360);
void add_debug(Command& s360);
void add_convert(Command& s360);
void add_hex(Command& s360);
void add_explain(Command& s360);
void add_calc(Command& s360);
void add_grade(Command& s360);
void add_web(Command& s360);
void add_manual(Command& s360);

// Declares the command that the first word names, or else all. Declaring them all would be a fifth of the
// work of a short call.
void add_commands(Command& s360, std::string_view first_word);

}  // namespace s360::cli
