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

constexpr char end_of_file_mark = '\x1A';

std::string_view without_blanks(std::string_view text) {
  const auto is_blank = [](char c) { return c == ' ' || c == '\t'; };
  while (!text.empty() && is_blank(text.front())) text.remove_prefix(1);
  while (!text.empty() && is_blank(text.back())) text.remove_suffix(1);
  return text;
}

constexpr auto is_unusual = [](char c) {
  return static_cast<signed char>(c) <= '"' &&
         (c == '"' || c == end_of_file_mark || static_cast<signed char>(c) < 0);
};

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

std::string trimmed_cell(std::string_view cell) {
  if (std::none_of(cell.begin(), cell.end(), is_unusual)) return std::string{without_blanks(cell)};
  std::string text{cell};
  for (const std::string_view blank : {"\u00A0", "\u202F", "\u2009"}) replace_all(text, blank, " ");
  for (const std::string_view invisible : {"\u200B", "\uFEFF", "\x1A"}) replace_all(text, invisible, "");
  return std::string{without_blanks(text)};
}

void Cells::split(std::string_view record, char separator) {
  cells_.clear();
  if (separator == ' ' || std::any_of(record.begin(), record.end(), is_unusual)) {
    // No cell grows, so the views into this stay good.
    rewritten_.clear();
    rewritten_.reserve(record.size());
    for (std::size_t at = 0; at < record.size();) at = take_cell(record, at, separator) + 1;
  } else {
    split_plain(record, separator);
  }
  while (!cells_.empty() && cells_.back().empty()) cells_.pop_back();
}

void Cells::split_plain(std::string_view record, char separator) {
  for (std::size_t at = 0, end = 0; end != std::string_view::npos; at = end + 1) {
    end = separator == no_separator ? std::string_view::npos : record.find(separator, at);
    cells_.push_back(without_blanks(record.substr(at, end - at)));
  }
}

// Returns where the cell ends.
std::size_t Cells::take_cell(std::string_view record, std::size_t at, char separator) {
  const std::size_t first = rewritten_.size();
  while (at < record.size() && (record[at] == ' ' || record[at] == end_of_file_mark)) ++at;
  const bool quoted = record.substr(at).starts_with('"');
  while (record.substr(at).starts_with('"')) {
    const std::size_t close = std::min(record.find('"', at + 1), record.size());
    rewritten_ += record.substr(at + 1, close - at - 1);
    at = std::min(close + 1, record.size());
    if (record.substr(at).starts_with('"')) rewritten_ += '"';
  }
  const std::size_t end =
      separator == no_separator ? record.size() : std::min(record.find(separator, at), record.size());
  const std::string_view rest = record.substr(at, end - at);
  if (!rest.empty()) {
    const std::string text = trimmed_cell(rest);
    if (quoted && !text.empty()) rewritten_.append(rest.find_first_not_of(' '), ' ');
    rewritten_ += text;
  }
  cells_.push_back(std::string_view{rewritten_}.substr(first));
  return end;
}

std::vector<std::string> split_cells(std::string_view record, char separator) {
  Cells cells;
  cells.split(record, separator);
  std::vector<std::string> texts;
  for (const auto cell : cells.all()) texts.push_back(trimmed_cell(cell));
  while (!texts.empty() && texts.back().empty()) texts.pop_back();
  return texts;
}

std::string outside_quotes(std::string_view line, bool& quoted) {
  std::string outside;
  char before = ',';
  for (const char c : line) {
    if (c == '"' && (quoted || std::string_view{",;|\t\""}.find(before) != std::string_view::npos)) {
      quoted = !quoted;
    } else if (!quoted) {
      outside += c;
    }
    if (c != ' ' && c != end_of_file_mark) before = c;
  }
  return outside;
}

bool needs_guard(std::string_view text) {
  const auto first = text.find_first_not_of('\'');
  return first != std::string_view::npos &&
         std::string_view{"=+-@\t\r"}.find(text[first]) != std::string_view::npos;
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
  if (cell.size() < 5 || cell.size() > 7) return false;
  const std::size_t at = cell.size() - 4;
  return cell[at] == mark && !cell.starts_with('0') && cell.find_first_not_of(digits) == at &&
         cell.find_first_not_of(digits, at + 1) == std::string_view::npos;
}

}  // namespace s360::host
