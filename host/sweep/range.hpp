// A range of numbers to sweep, such as the 0..6.28/1000 of D:0..6.28/1000; or a list of choices, which stand
// for the numbers from 0.
#pragma once

#include <algorithm>
#include <cstdint>
#include <string_view>
#include <vector>

#include "emu/storage.hpp"
#include "s360/hfp/ieee.hpp"

namespace s360::host {

// The type and length of one number in storage.
struct Element {
  static constexpr char digits = '9';  // the type of a number that is written as text, with leading zeros

  char type = 'D';
  std::uint32_t length = 8;

  bool operator==(const Element&) const = default;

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
  // With `ieee_exact`, a random float stays between the ends as a port would have them. Throws Error.
  Range(std::string_view text, Element element, bool ieee_exact = false);
  explicit Range(std::vector<std::vector<std::uint8_t>> choices);

  void store(double value, std::uint8_t* bytes) const {
    if (choices_.empty()) return element_.store(value, bytes);
    const auto& choice = choices_[static_cast<std::size_t>(value)];
    std::copy(choice.begin(), choice.end(), bytes);
  }
  // Below `low` for bytes that are none of the choices.
  [[nodiscard]] double load(const std::uint8_t* bytes) const {
    return choices_.empty() ? element_.load(bytes) : find_choice(bytes);
  }

  [[nodiscard]] bool whole() const { return whole_; }
  [[nodiscard]] bool has_choices() const { return !choices_.empty(); }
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

  // The nearest value in the range that can be stored, and the next that can on one side, -1 or 1.
  [[nodiscard]] double nearest(double value) const;
  [[nodiscard]] double neighbour(double value, double side) const;
  // The value nearest to zero.
  [[nodiscard]] double simplest() const { return std::clamp(0.0, low_, high_); }
  // Toward zero, magnitudes stop a fraction's width below the largest, where they vanish beside it.
  [[nodiscard]] int least_exponent() const;

 private:
  [[nodiscard]] double find_choice(const std::uint8_t* bytes) const;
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
  std::vector<std::vector<std::uint8_t>> choices_;
};

}  // namespace s360::host
