#include "host/sweep/csv_cells.hpp"

#include <algorithm>

#include "asm/text/float_text.hpp"
#include "asm/text/text.hpp"

namespace s360::host {
namespace {

constexpr std::string_view digits = "0123456789";

void replace_all(std::string& text, std::string_view old_text, std::string_view new_text) {
  for (auto at = text.find(old_text); at != std::string::npos;
       at = text.find(old_text, at + new_text.size())) {
    text.replace(at, old_text.size(), new_text);
  }
}

std::string trimmed(std::string text) {
  for (const std::string_view blank : {"\u00A0", "\u202F", "\u2009"}) replace_all(text, blank, " ");
  for (const std::string_view invisible : {"\u200B", "\uFEFF"}) replace_all(text, invisible, "");
  text.erase(text.find_last_not_of(" \t") + 1);
  return text.erase(0, text.find_first_not_of(" \t"));
}

// Takes out a mark that parts the whole number into threes. False if it stands anywhere else.
bool remove_grouping(std::string& number, char mark) {
  for (auto at = number.find(mark); at != std::string::npos; at = number.find(mark, at)) {
    const auto end = std::min(number.find_first_not_of(digits, at + 1), number.size());
    if (at == 0 || digits.find(number[at - 1]) == std::string_view::npos || end != at + 4) return false;
    number.erase(at, 1);
  }
  return true;
}

}  // namespace

std::vector<std::string> split_cells(std::string_view record, char separator) {
  std::vector<std::string> cells(1);
  bool quoted = false;
  bool started = false;
  for (std::size_t at = 0; at < record.size(); ++at) {
    const char c = record[at];
    if (c == '"' && quoted && record.substr(at + 1).starts_with('"')) {
      cells.back() += record[++at];
    } else if (c == '"' && (quoted || !started)) {
      quoted = !quoted;
      started = true;
    } else if (c == separator && c != no_separator && !quoted) {
      if (separator != ' ' || started) cells.emplace_back();
      started = false;
    } else {
      cells.back() += c;
      started |= c != ' ';
    }
  }
  for (auto& cell : cells) cell = trimmed(std::move(cell));
  while (!cells.empty() && cells.back().empty()) cells.pop_back();
  return cells;
}

bool ends_in_quotes(std::string_view record) {
  bool quoted = false;
  char before = ',';
  for (const char c : record) {
    if (c == '"' && (quoted || std::string_view{",;|\t\""}.find(before) != std::string_view::npos))
      quoted = !quoted;
    if (c != ' ') before = c;
  }
  return quoted;
}

std::optional<std::string> plain_number(std::string cell) {
  // Spreadsheets mark a number that is kept as text in these ways.
  if (cell.starts_with("=\"") && cell.ends_with('"')) cell = cell.substr(2, cell.size() - 3);
  if (cell.starts_with('\'')) cell.erase(0, 1);
  for (const std::string_view minus : {"\u2212", "\u2013"}) replace_all(cell, minus, "-");
  cell = upper(cell);
  if (cell.starts_with("0X") && cell.size() > 2 &&
      cell.find_first_not_of("0123456789ABCDEF", 2) == std::string::npos) {
    return cell.replace(1, 1, "x");
  }

  const auto last = cell.find_last_of(".,");
  if (last != std::string::npos) {
    const char mark = cell[last];
    const bool repeated = cell.find(mark) != last;
    if (repeated && cell.find(mark == '.' ? ',' : '.') != std::string::npos) return std::nullopt;
    if (!remove_grouping(cell, repeated == (mark == '.') ? '.' : ',')) return std::nullopt;
  }
  if (!remove_grouping(cell, ' ') || !remove_grouping(cell, '\'')) return std::nullopt;
  std::replace(cell.begin(), cell.end(), ',', '.');
  std::replace(cell.begin(), cell.end(), 'D', 'E');
  if (!is_decimal(cell)) return std::nullopt;
  return cell.substr(cell.starts_with('+') ? 1 : 0);
}

bool may_be_thousands(std::string_view cell, char mark) {
  if (cell.starts_with('-') || cell.starts_with('+')) cell.remove_prefix(1);
  const auto at = cell.find_first_not_of(digits);
  return at >= 1 && at <= 3 && cell[at] == mark && !cell.starts_with('0') && cell.size() == at + 4 &&
         cell.find_first_not_of(digits, at + 1) == std::string_view::npos;
}

}  // namespace s360::host
