#pragma once

#include <cstddef>
#include <cstdint>

#include "host/sweep/hash.hpp"

namespace s360::host {

// Random numbers that depend on a seed and a call's number alone.
class Dice {
 public:
  Dice(std::uint64_t seed, std::uint64_t call) : stream_(random_bits(~seed, call)) {}

  std::uint64_t bits() { return random_bits(stream_, position_++); }
  std::size_t below(std::size_t count) { return ((bits() >> 32) * count) >> 32; }
  bool one_in(std::size_t count) { return below(count) == 0; }
  double sign() { return one_in(2) ? -1 : 1; }
  double fraction() { return static_cast<double>(static_cast<std::int64_t>(bits() >> 11)) * 0x1p-53; }
  template <class List> const auto& among(const List& list) { return list[below(list.size())]; }

 private:
  std::uint64_t stream_;
  std::uint64_t position_ = 0;
};

}  // namespace s360::host
