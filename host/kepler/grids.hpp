// The points of the two tests in NASA TN D-6712, stepped by repeated long addition as they were in 1972.
#pragma once

#include <vector>

#include "s360/hfp/types.hpp"

namespace s360::host::kepler {

struct GridPoint {
  hfp::Long mean;
  hfp::Long eccentricity;
};

std::vector<GridPoint> timing_grid();    // Test 1: 20 e by 200 M
std::vector<GridPoint> accuracy_grid();  // Test 2: 100 e by 1,000 M

}  // namespace s360::host::kepler
