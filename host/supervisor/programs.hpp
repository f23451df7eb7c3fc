// LINK, XCTL, LOAD, DELETE, IDENTIFY and overlays.
#pragma once

#include "host/supervisor/task.hpp"

namespace s360::host {

// BLDL with no DCB. R0 addresses the list, and R15 is left with 4 if a name was not found.
void list_link_library(Task& task);

// The program, with the names and lines of what it has loaded.
const Image& image_with_modules(const Task& task);

}  // namespace s360::host
