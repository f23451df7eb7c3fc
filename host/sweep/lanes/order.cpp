// Each call falls in a cell of a grid over its first few variables, and the cells are taken in Z order.
#include "host/sweep/lanes/order.hpp"

#include <array>
#include <numeric>

namespace s360::host::lanes {
namespace {

constexpr std::size_t cell_bits = 12;
constexpr std::size_t most_axes = 4;

// A packed or zoned number would take longer to read than its order could save.
std::vector<const Variable*> axes_of(const Plan& plan) {
  std::vector<const Variable*> axes;
  for (const auto& variable : plan.variables()) {
    const bool binary = (is_float(variable.element.type) || is_integer(variable.element.type)) &&
                        !(variable.range && variable.range->has_choices());
    if (binary && variable.low != variable.high && axes.size() < most_axes) axes.push_back(&variable);
  }
  return axes;
}

// Each number below 2^bits, with its bits `stride` apart.
std::vector<std::uint16_t> spread_numbers(std::size_t bits, std::size_t stride) {
  std::vector<std::uint16_t> numbers(std::size_t{1} << bits);
  for (std::size_t n = 1; n < numbers.size(); ++n)
    numbers[n] = static_cast<std::uint16_t>((numbers[n / 2] << stride) | (n % 2));
  return numbers;
}

std::vector<std::uint16_t> cells_of(const Block& block, const std::vector<const Variable*>& axes) {
  std::vector<std::uint16_t> cells(block.count);
  if (axes.empty()) return cells;
  const auto spread = spread_numbers(cell_bits / axes.size(), axes.size());
  const auto last = static_cast<double>(spread.size() - 1);
  const std::size_t size = block.plan.record_size();
  for (std::size_t n = 0; n < axes.size(); ++n) {
    const Variable* axis = axes[n];
    const Element element = axis->element;
    const double low = axis->low;
    const double scale = (last + 1) / (axis->high - low);
    const std::uint8_t* at = block.input(0) + axis->offset;
    for (auto& cell : cells) {
      const double step = std::min(last, std::max(0.0, (element.load(at) - low) * scale));
      cell |= static_cast<std::uint16_t>(spread[static_cast<std::uint32_t>(step)] << (axes.size() - 1 - n));
      at += size;
    }
  }
  return cells;
}

}  // namespace

std::vector<std::size_t> neighbours_together(const Block& block) {
  const auto cells = cells_of(block, axes_of(block.plan));
  std::array<std::uint32_t, (1 << cell_bits) + 1> starts{};
  for (const auto cell : cells) ++starts[cell + 1U];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  std::vector<std::size_t> calls(block.count);
  for (std::size_t n = 0; n < block.count; ++n) calls[starts[cells[n]]++] = n;
  return calls;
}

}  // namespace s360::host::lanes
