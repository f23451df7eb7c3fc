#pragma once

#include <string>
#include <vector>

#include "host/check/search/tracer.hpp"

namespace s360::host {

// A phrase for each thing that the studied calls did, and that the check does not compare.
std::vector<std::string> uncompared_effects(const Tracer& tracer, const Plan& plan, bool keep_state);
// Whether they stored into an argument, even if only what it already held.
bool stores_into_arguments(const Tracer& tracer, const Plan& plan);

}  // namespace s360::host
