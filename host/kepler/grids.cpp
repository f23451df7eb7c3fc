#include "host/kepler/grids.hpp"

#include <string_view>

#include "asm/text/float_text.hpp"
#include "s360/hfp/operators.hpp"

namespace s360::host::kepler {
namespace {

hfp::Long constant(std::string_view text) {
  return float_from_decimal(text, hfp::Long::digits).value_or(hfp::Extended{}).high;
}

std::vector<hfp::Long> steps(std::string_view first, std::string_view step, std::size_t count) {
  std::vector<hfp::Long> values{constant(first)};
  const hfp::Long increment = constant(step);
  while (values.size() < count) values.push_back(values.back() + increment);
  return values;
}

std::vector<GridPoint> grid(const std::vector<hfp::Long>& eccentricities,
                            const std::vector<hfp::Long>& means) {
  std::vector<GridPoint> points;
  for (const auto eccentricity : eccentricities) {
    for (const auto mean : means) points.push_back({mean, eccentricity});
  }
  return points;
}

}  // namespace

std::vector<GridPoint> timing_grid() { return grid(steps(".0001", ".049", 20), steps(".001", ".0628", 200)); }

std::vector<GridPoint> accuracy_grid() {
  return grid(steps(".0001", ".0098", 100), steps(".001", ".00628", 1000));
}

}  // namespace s360::host::kepler
