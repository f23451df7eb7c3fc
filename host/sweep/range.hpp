// A range of numbers to sweep, such as the 0..6.28/1000 of D:0..6.28/1000.
#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

#include "emu/storage.hpp"
#include "s360/hfp/ieee.hpp"

namespace s360::host {

// The type and length of one number in storage.
struct Element {
  char type = 'D';
  std::uint32_t length = 8;

  // A float is rounded to a value that is exact in hex float and in IEEE alike.
  void store(double value, std::uint8_t* bytes) const {
    if (type != 'D' || length != 8) return store_other(value, bytes);
    emu::store_big_endian(bytes, hfp::from_double(value).value_or(hfp::Long{}).bits);
  }
  // Zero for a type that is no number.
  [[nodiscard]] double load(const std::uint8_t* bytes) const {
    if (type != 'D' || length != 8) return load_other(bytes);
    return hfp::to_double(hfp::Long{emu::load_big_endian<std::uint64_t>(bytes)});
  }
  [[nodiscard]] bool numeric() const {
    return std::string_view{"DEFHPZ"}.find(type) != std::string_view::npos;
  }

 private:
  void store_other(double value, std::uint8_t* bytes) const;
  [[nodiscard]] double load_other(const std::uint8_t* bytes) const;
};

class Range {
 public:
  // Throws Error.
  Range(std::string_view text, Element element);

  [[nodiscard]] double low() const { return low_; }
  [[nodiscard]] double high() const { return high_; }
  // Zero if the range is to be sampled at random.
  [[nodiscard]] std::uint64_t points() const { return points_; }
  [[nodiscard]] double point(std::uint64_t index) const;

  [[nodiscard]] double uniform(std::uint64_t random_bits) const {
    const double offset = static_cast<double>(static_cast<std::int64_t>(random_bits >> 11)) * scale_;
    return std::min(low_ + (whole_ ? static_cast<double>(static_cast<std::int64_t>(offset)) : offset), high_);
  }
  // Where hex float and IEEE part ways: the zeros, the ends, and the powers of 16 from the largest down, with
  // their neighbours.
  [[nodiscard]] const std::vector<double>& edges() const { return edges_; }

 private:
  void add_edge(double value);
  void add_edge_and_neighbours(double value);
  void find_edges();

  Element element_;
  bool whole_;
  double low_ = 0;
  double high_ = 0;
  double scale_ = 0;
  std::uint64_t points_ = 0;
  std::vector<double> edges_;
};

}  // namespace s360::host
