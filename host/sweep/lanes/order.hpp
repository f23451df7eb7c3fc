// Neighbouring inputs tend to take the same branches, so lanes that hold them seldom wait for each other.
#pragma once

#include <vector>

#include "host/sweep/block.hpp"

namespace s360::host::lanes {

// The indexes of the block's calls, with neighbours together.
std::vector<std::size_t> neighbours_together(const Block& block);

}  // namespace s360::host::lanes
