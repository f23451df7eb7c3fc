// What the search has seen of the original's branches and comparisons, and so what is still worth looking
// for.
#pragma once

#include <array>
#include <cmath>
#include <map>
#include <optional>
#include <tuple>
#include <unordered_map>
#include <vector>

#include "host/check/search/tracer.hpp"

namespace s360::host {

class Knowledge {
 public:
  explicit Knowledge(Address end) : ways_((end + 1) / 2) {}

  // Returns whether the call did anything new.
  bool learn(const Trace& trace);
  [[nodiscard]] bool some_branch_went_one_way() const { return one_way_branches_ > 0; }

  // Whether to move inputs toward the boundary of this comparison.
  bool is_worth_a_try(const Test& test);
  void note_try(const Test& test, bool solved);
  // Whether two tests at one site in different calls are the same comparison.
  [[nodiscard]] bool correspond(const Test& a, const Test& b) const;
  [[nodiscard]] std::optional<double> table_entry(const Test& test) const;

 private:
  struct Site {
    unsigned outcomes = 0;  // a bit for each of far below, just below, equal, just above and far above
    long double closest = HUGE_VAL;
    // The values of each operand, while they are few enough to be the entries of a table.
    std::array<std::vector<double>, 2> values;
  };
  // One turn of a comparison, or one entry of its table.
  struct Target {
    unsigned tries = 0;
    unsigned solutions = 0;
  };

  bool note(const Trace::Direction& direction);
  bool note(const Test& test);
  Target& target_of(const Test& test);

  std::vector<std::uint8_t> ways_;  // for each branch, four bits for going on and four for branching
  int one_way_branches_ = 0;
  std::unordered_map<Address, Site> sites_;
  std::map<std::tuple<Address, std::uint32_t, double>, Target> targets_;
};

}  // namespace s360::host
