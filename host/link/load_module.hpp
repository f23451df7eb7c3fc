// Load modules, as the linkage editor writes them into a partitioned data set.
#pragma once

#include "host/link/libraries.hpp"

namespace s360::host {

bool is_load_module(const DataSet& library, const Member& member);

// Undoes the linking, so that the sections can be placed again. Throws Error if the module is damaged.
LibraryMember read_load_module(const DataSet& library, const Member& member);

}  // namespace s360::host
