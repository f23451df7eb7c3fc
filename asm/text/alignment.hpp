#pragma once

#include <cstdint>

namespace s360 {

constexpr std::uint64_t round_up(std::uint64_t number, std::uint64_t multiple) {
  return (number + multiple - 1) / multiple * multiple;
}

}  // namespace s360
