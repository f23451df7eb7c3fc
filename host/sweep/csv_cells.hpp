// The cells of a CSV record, and the numbers in them.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace s360::host {

inline constexpr char no_separator = '\0';

// The cells of one record, less the empty ones at its end. What is in quotes is kept as it is, and the rest
// is trimmed. A blank as the separator means any run of blanks.
class Cells {
 public:
  // The record must last as long as its cells are used.
  void split(std::string_view record, char separator);

  [[nodiscard]] const std::vector<std::string_view>& all() const { return cells_; }
  [[nodiscard]] std::string_view at(std::size_t n) const { return n < cells_.size() ? cells_[n] : ""; }

 private:
  void split_plain(std::string_view record, char separator);
  std::size_t take_cell(std::string_view record, std::size_t at, char separator);

  std::vector<std::string_view> cells_;
  std::string rewritten_;
};

// Without blanks of any kind at either end, or invisible characters.
std::string trimmed_cell(std::string_view cell);
// All of them trimmed, even within quotes.
std::vector<std::string> split_cells(std::string_view record, char separator);
// The part of a line that is in no quoted cell, whatever the separator. `quoted` says whether the line begins
// inside such a cell, and then whether it ends inside one.
std::string outside_quotes(std::string_view line, bool& quoted);

// A spreadsheet takes some text for a formula, unless an apostrophe stands before it. Text that only looks
// guarded needs a guard too, so that one can always be taken off.
bool needs_guard(std::string_view text);

// A plain decimal with a point, or bits; none if the cell is no number. A lone comma is taken as the decimal
// mark.
std::optional<std::string> plain_number(std::string cell);
// Such as 1,234: it reads as a whole number as well as a fraction.
bool may_be_thousands(std::string_view cell, char mark);

}  // namespace s360::host
