// Inputs that an even spread would seldom give.
#pragma once

#include <map>
#include <optional>
#include <span>
#include <vector>

#include "host/check/search/dice.hpp"
#include "host/sweep/plan.hpp"

namespace s360::host {

// An input that took a new path through the original, or lies at the boundary of a comparison.
struct Find {
  Bytes record;
  const Variable* at_boundary = nullptr;
};

class Variation {
 public:
  explicit Variation(const Plan& plan);

  [[nodiscard]] const std::vector<const Variable*>& variables() const { return variables_; }
  [[nodiscard]] const std::vector<Find>& finds() const { return finds_; }
  // Past a bound on memory, finds are dropped.
  void add(Find find);
  // A value that the original compared the variable with, or a neighbour of one.
  void add_landmark(const Variable& variable, double value);

  // These change the random variables of a record that has even values, and nothing else.
  void copy(const Find& find, std::uint8_t* record) const;
  void vary(std::uint8_t* record, Dice& dice) const;
  void vary_find(const Find& find, std::uint8_t* record, Dice& dice) const;

 private:
  using Group = std::span<const Variable* const>;  // the variables of one parameter

  double draw(const Variable& variable, const std::uint8_t* record, Dice& dice) const;
  void give_texture(Group group, std::uint8_t* record, Dice& dice) const;

  const Plan& plan_;
  std::vector<const Variable*> variables_;  // those that are random
  std::vector<std::size_t> group_ends_;
  std::vector<Find> finds_;
  std::map<const Range*, std::vector<double>> landmarks_;
};

}  // namespace s360::host
