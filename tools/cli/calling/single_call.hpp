#pragma once

#include "tools/cli/calling/call_options.hpp"
#include "tools/cli/program_options.hpp"

namespace s360::cli {

// `s360 call` with no sweep: one call, and its arguments and registers afterwards.
Status call_once(ProgramOptions& program, const CallOptions& options, bool json);

}  // namespace s360::cli
