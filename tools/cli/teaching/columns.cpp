#include "tools/cli/teaching/columns.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "asm/text/text.hpp"

namespace s360::cli {

std::string in_columns(const Rows& rows, std::string_view indent) {
  std::vector<std::size_t> widths;
  for (const auto& row : rows) {
    widths.resize(std::max(widths.size(), row.size()));
    // A row's last cell can run on.
    for (std::size_t n = 0; n + 1 < row.size(); ++n)
      widths[n] = std::max(widths[n], utf8_to_latin1(row[n]).size());
  }
  std::string text;
  for (const auto& row : rows) {
    std::string line{indent};
    for (std::size_t n = 0; n < row.size(); ++n) line += fmt::format("{:<{}}  ", row[n], widths[n]);
    text += fmt::format("{}\n", trim_right(line));
  }
  return text;
}

}  // namespace s360::cli
