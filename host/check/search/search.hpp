// Looks for inputs that matter, by running the original alone. It depends on nothing but the program, the
// plan and the seed, so every shard finds the same.
#pragma once

#include "host/check/search/tracer.hpp"
#include "host/check/search/variation.hpp"

namespace s360::host {

// Studies a sample of the plan's own calls.
void survey(Tracer& tracer, const Plan& plan, const Sweep& sweep);
// Studies what it finds too.
void search(Tracer& tracer, const Plan& plan, const Sweep& sweep, Variation& variation);

}  // namespace s360::host
