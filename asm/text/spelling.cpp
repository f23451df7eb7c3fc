#include "asm/text/spelling.hpp"

#include <algorithm>
#include <array>
#include <cstdlib>

#include "asm/text/text.hpp"

namespace s360 {
namespace {

constexpr int slip = 10;  // the cost of a wrong, missing, extra or transposed character
constexpr std::size_t longest_name = 64;

int confusion(char a, char b) {
  if (a == b) return 0;
  const auto among = [&](std::string_view pairs) {
    const auto at = pairs.find(a);
    return at != std::string_view::npos && pairs[at ^ 1] == b;
  };
  if (among("O0I1")) return 1;
  return among("L1S5B8Z2G6D0") || among("ILOD") || among("OQ") ? slip / 2 : slip;
}

// Damerau-Levenshtein, keeping three rows.
int distance(std::string_view a, std::string_view b) {
  std::array<std::array<int, longest_name + 1>, 3> rows{};
  for (std::size_t i = 0; i <= a.size(); ++i) {
    auto& row = rows[i % 3];
    const auto& above = rows[(i + 2) % 3];
    for (std::size_t j = 0; j <= b.size(); ++j) {
      if (i == 0 || j == 0) {
        row[j] = static_cast<int>(i + j) * slip;
        continue;
      }
      row[j] = std::min({above[j] + slip, row[j - 1] + slip, above[j - 1] + confusion(a[i - 1], b[j - 1])});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        row[j] = std::min(row[j], rows[(i + 1) % 3][j - 2] + slip - 1);
      }
    }
  }
  return rows[a.size() % 3][b.size()];
}

}  // namespace

std::optional<std::string> nearest_name(std::string_view unknown, const std::vector<std::string>& known) {
  if (unknown.size() > longest_name) return std::nullopt;
  const auto wanted = upper(unknown);
  const int length = static_cast<int>(wanted.size());
  // A slip is allowed for every three characters, and look-alikes besides.
  int least = (std::min(length / 3, 3) * slip) + (length < 3 ? slip / 2 : 3);
  std::optional<std::string> best;
  for (const auto& name : known) {
    if (name.size() > longest_name || std::abs(static_cast<int>(name.size()) - length) * slip > least)
      continue;
    const int cost = distance(wanted, upper(name));
    if (cost < least || (cost == least && (!best || name < *best))) {
      least = cost;
      best = name;
    }
  }
  return best;
}

std::string did_you_mean(std::string_view unknown, const std::vector<std::string>& known) {
  const auto name = nearest_name(unknown, known);
  return name ? "; did you mean " + *name + "?" : "";
}

}  // namespace s360
