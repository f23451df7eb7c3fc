#include "host/check/search/knowledge.hpp"

#include <algorithm>
#include <utility>

namespace s360::host {
namespace {

constexpr std::size_t longest_table = 40;
constexpr unsigned below = 0b00011;
constexpr unsigned above = 0b11000;
constexpr unsigned at_and_beside = 0b01110;

// The tries for a boundary: once it has been found, until then, until a whole number has been on it and just
// to each side, and for as long as that comes closer.
constexpr unsigned tries_when_solved = 2;
constexpr unsigned tries_when_unsolved = 4;
constexpr unsigned tries_when_inexact = 12;
constexpr unsigned tries_while_closing = 40;
constexpr unsigned tries_for_floats = 2;

unsigned outcome_of(const Test& test) {
  const bool beside = !test.floating() && std::abs(test.distance()) == 1;
  return 1U << (2 + (test.sign() * (beside ? 1 : 2)));
}

}  // namespace

bool Knowledge::note(const Trace::Direction& direction) {
  // Once, twice, a few times and many times count as different ways.
  const unsigned often = direction.times < 16 ? std::min(direction.times - 1, 2U) : 3;
  const unsigned half = direction.branched ? 0xF0 : 0x0F;
  const unsigned way = half & (0x11U << often);
  std::uint8_t& ways = ways_[direction.site / 2];
  if ((ways & way) != 0) return false;
  if ((ways & half) == 0) one_way_branches_ += ways == 0 ? 1 : -1;
  ways |= way;
  return true;
}

bool Knowledge::note(const Test& test) {
  Site& site = sites_[test.site];
  for (std::size_t side = 0; side < 2; ++side) {
    auto& values = site.values[side];
    const auto value = static_cast<double>(side == 0 ? test.left : test.right);
    if (values.size() <= longest_table && std::find(values.begin(), values.end(), value) == values.end())
      values.push_back(value);
  }
  const bool closer = !test.floating() && std::abs(test.distance()) < site.closest * 0.75;
  if (closer) site.closest = std::abs(test.distance());
  const unsigned outcome = outcome_of(test);
  return (std::exchange(site.outcomes, site.outcomes | outcome) & outcome) == 0 || closer;
}

bool Knowledge::learn(const Trace& trace) {
  bool novel = false;
  for (const auto& direction : trace.directions) novel |= note(direction);
  for (const auto& test : trace.tests) novel |= note(test);
  return novel;
}

// The operand with the fewer values is the table's, if it has several.
std::optional<double> Knowledge::table_entry(const Test& test) const {
  const auto site = sites_.find(test.site);
  if (site == sites_.end()) return std::nullopt;
  const auto& [lefts, rights] = site->second.values;
  const std::size_t count = std::min(lefts.size(), rights.size());
  if (count < 2 || count > longest_table) return std::nullopt;
  return static_cast<double>(count == rights.size() ? test.right : test.left);
}

Knowledge::Target& Knowledge::target_of(const Test& test) {
  const auto entry = table_entry(test);
  return targets_[{test.site, entry ? Test::turns_kept : test.turn, entry.value_or(0)}];
}

bool Knowledge::correspond(const Test& a, const Test& b) const {
  if (a.site != b.site || a.turn != b.turn) return false;
  // Only the last turn that is kept can be any of several.
  return a.turn + 1 < Test::turns_kept || table_entry(a) == table_entry(b);
}

bool Knowledge::is_worth_a_try(const Test& test) {
  const Site& site = sites_[test.site];
  const Target& target = target_of(test);
  const bool constant = site.values[0].size() == 1 && site.values[1].size() == 1;
  if (constant) return target.tries == 0;
  if (test.floating()) {
    // A loop's later turns mostly repeat what its first has shown.
    const bool both_sides = (site.outcomes & below) != 0 && (site.outcomes & above) != 0;
    if (test.turn > 0 && !table_entry(test)) return target.tries == 0 && !both_sides;
    return target.solutions == 0 && target.tries < tries_for_floats;
  }
  if (site.closest > 0 && std::abs(test.distance()) <= site.closest)
    return target.tries < tries_while_closing;
  if ((site.outcomes & at_and_beside) != at_and_beside && target.solutions > 0)
    return target.tries < tries_when_inexact;
  if (target.solutions == 0) return target.tries < tries_when_unsolved;
  return target.tries < (table_entry(test) ? 1 : tries_when_solved);
}

void Knowledge::note_try(const Test& test, bool solved) {
  Target& target = target_of(test);
  ++target.tries;
  if (solved) ++target.solutions;
}

}  // namespace s360::host
