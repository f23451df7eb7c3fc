// SPIE: a routine of the program's own that gets control on the program interruptions that it names.
#pragma once

#include "host/supervisor/task.hpp"

namespace s360::host {

struct ProgramExit {
  Address pica = 0;  // the program mask in a byte, the routine's address, and a bit for each interruption
  Address pie = 0;   // the PICA's address, the old PSW, and registers 14 to 2
  std::uint8_t first_mask = 0;  // the program mask before there was any exit
  std::size_t level = 0;        // of the program that the routine last interrupted
};

// False if no routine wants the interruption, or if it happened in the routine.
bool enter_program_exit(Task& task, emu::Stop stop);
// Makes that the PICA in force, with its routine free to be entered.
void use_pica(Task& task, Address pica);

}  // namespace s360::host
