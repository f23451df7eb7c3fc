// SPIE: a routine of the program's own that gets control on the program interruptions that it names.
#pragma once

#include "host/supervisor/task.hpp"

namespace s360::host {

// False if no routine wants the interruption, or if it happened in the routine.
bool enter_program_exit(Task& task, emu::Stop stop);

}  // namespace s360::host
