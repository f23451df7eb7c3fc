// The CVT, the TCB and the TIOT, as far as a problem program reads them.
#pragma once

#include <string_view>

#include "host/supervisor/task.hpp"

namespace s360::host {

// In the protected storage below the program. The TIOT has no entries yet.
void lay_out_control_blocks(emu::Storage& storage);
// Adds the date, the first save area and the DD names.
void describe_step(Task& task);

// Of the DD name's entry, from the start of the TIOT; 0 if it has none.
std::uint16_t tiot_offset(Task& task, std::string_view dd_name);

}  // namespace s360::host
