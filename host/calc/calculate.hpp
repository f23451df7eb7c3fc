// A formula in short, long, binary32, binary64 and exactly: which digits are lost, and where.
#pragma once

#include <cstddef>
#include <string_view>

#include "host/explain/calculation.hpp"

namespace s360::host {

// A loop is sampled at about `samples` passes. Throws Error.
Calculation calculate(std::string_view text, std::size_t samples = 200);

}  // namespace s360::host
