// Abnormal ends, and STAE and ESTAE: routines of the program's own that see one coming, and may retry.
#pragma once

#include "host/supervisor/task.hpp"

namespace s360::host {

// Enters the newest exit that has not yet seen it. If there is none, `outcome` is left as it is to be
// reported.
bool recover(Task& task, Outcome& outcome);

// The SPIE and STAE exits of the program just entered by LINK last only as long as it does.
void scope_exits(Task& task);
// XCTL cancels the running program's STAE exits, but for those made with XCTL=YES.
void cancel_exits_for_xctl(Task& task);

}  // namespace s360::host
