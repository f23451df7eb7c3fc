#pragma once

#include "host/sweep/plan.hpp"
#include "tools/cli/json.hpp"

namespace s360::cli {

// The `args`, `returns`, `set` and `compared` of one call.
Json call_json(const host::Plan& plan, const std::uint8_t* record);

}  // namespace s360::cli
