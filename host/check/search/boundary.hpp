// Moves one variable until a comparison in the original changes its outcome.
#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "host/check/search/test.hpp"
#include "host/sweep/parameter.hpp"

namespace s360::host {

// Makes the call with that value of the variable. None if it does not reach the comparison.
using Probe = std::function<std::optional<Test>(double value)>;

// Values on each side of the boundary, from `start`, where the comparison was `test`. A float keeps clear of
// it, since a right port rounds in another way and may fall on the other side.
std::vector<double> values_at_boundary(const Variable& variable, double start, const Test& test,
                                       const Probe& probe);

// The same for a float that is itself compared with a constant or another input. No rounding comes between,
// so these are the very neighbours.
std::vector<double> values_beside(const Variable& variable, long double constant, bool for_equality);

}  // namespace s360::host
