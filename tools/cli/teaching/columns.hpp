// Rows of cells, set in columns.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace s360::cli {

using Rows = std::vector<std::vector<std::string>>;

// A line for each row, after the indent.
std::string in_columns(const Rows& rows, std::string_view indent);

}  // namespace s360::cli
