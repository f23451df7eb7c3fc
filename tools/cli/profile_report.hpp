#pragma once

#include <string>

#include "host/call/process.hpp"
#include "host/debug/profile.hpp"

namespace s360::cli {

// The user's source with counts beside it, then the total for each control section.
std::string profile_report(const host::Profile& profile, const host::Process& process);

}  // namespace s360::cli
