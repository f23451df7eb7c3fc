#include "host/sweep/csv.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <iostream>

#include "asm/text/text.hpp"
#include "s360/assembler.hpp"

namespace s360::host {
namespace {

// The header, the separator and the decimal mark are found in this many records.
constexpr std::size_t records_surveyed = 200;
// In the order of how surely each is the separator where it occurs.
constexpr std::string_view usual_separators{"\t;|,\0 ", 6};

std::istream& open(std::ifstream& file, const std::filesystem::path& path) {
  if (path == "-") return std::cin;
  if (std::filesystem::is_directory(path))
    throw Error(fmt::format("cannot read {}: it is a folder", path.string()));
  file.open(path, std::ios::binary);
  if (!file)
    throw Error(fmt::format("cannot read {}: {}", path.string(), std::generic_category().message(errno)));
  return file;
}

std::optional<std::size_t> find_heading(const std::vector<std::string>& header, const CsvColumn& column) {
  for (const bool exactly : {true, false}) {
    for (const auto& name : column.names) {
      const auto matches = [&](const std::string& cell) {
        return exactly ? cell == name : upper(cell) == upper(name);
      };
      const auto found = std::find_if(header.begin(), header.end(), matches);
      if (found == header.end()) continue;
      if (std::any_of(found + 1, header.end(), matches))
        throw Error(fmt::format("two columns are headed {}", name));
      return static_cast<std::size_t>(found - header.begin());
    }
  }
  return std::nullopt;
}

// Where the columns are, if these cells are their header.
std::optional<std::vector<std::size_t>> find_columns(const std::vector<std::string>& cells,
                                                     const std::vector<CsvColumn>& columns) {
  // Searching would be slow for the thousands of columns that a record may have.
  const bool in_order = std::equal(cells.begin(), cells.end(), columns.begin(), columns.end(),
                                   [](const std::string& cell, const CsvColumn& column) {
                                     return column.any_heading && cell == column.names.front();
                                   });
  std::vector<std::size_t> positions;
  for (const auto& column : columns) {
    const auto position =
        in_order || column.names.empty() ? column.position - 1 : find_heading(cells, column);
    if (!position) return std::nullopt;
    positions.push_back(*position);
  }
  return positions;
}

bool is_number(const std::string& cell) { return plain_number(cell).has_value(); }

// Whether a row is data as `model` is: all numbers, or something meant for a number wherever the model has
// one.
bool is_like(const std::vector<std::string>& cells, const std::vector<std::string>& model) {
  if (std::all_of(cells.begin(), cells.end(), is_number)) return true;
  for (std::size_t n = 0; n < model.size(); ++n) {
    if (!is_number(model[n])) continue;
    if (n >= cells.size() ||
        (!cells[n].empty() && !is_number(cells[n]) && cells[n].find_first_of("0123456789+-.") != 0))
      return false;
  }
  return true;
}

// Text that happens to be a number tells nothing of the other rows.
std::vector<std::string> without_text(std::vector<std::string> cells, const std::vector<CsvColumn>& columns,
                                      const std::vector<std::size_t>& positions) {
  for (std::size_t n = 0; n < columns.size(); ++n) {
    if (columns[n].text_length != 0 && positions[n] < cells.size()) cells[positions[n]].clear();
  }
  return cells;
}

std::string wanted_headings(const std::vector<CsvColumn>& columns) {
  std::string names;
  for (const auto& column : columns) {
    if (!column.names.empty()) names += (names.empty() ? "" : " and ") + column.names.front();
  }
  return names;
}

}  // namespace

CsvReader::CsvReader(const std::filesystem::path& path, const std::vector<CsvColumn>& columns)
    : name_(path == "-" ? "standard input" : path.string()), lines_(open(file_, path)) {
  survey(columns);
}

CsvReader::CsvReader(std::istream& stream, std::string name, const std::vector<CsvColumn>& columns)
    : name_(std::move(name)), lines_(stream) {
  survey(columns);
}

std::optional<std::string_view> CsvReader::read_record() {
  for (auto line = lines_.next(); line; line = lines_.next()) {
    ++rows_read_;
    if (line->find('"') != std::string_view::npos) line = join_lines(*line);
    if (!is_empty(*line)) return line;
  }
  return std::nullopt;
}

std::string_view CsvReader::join_lines(std::string_view first) {
  // A stray quote must not swallow the file.
  const std::size_t most_lines = 100 + text_length_;
  bool quoted = false;
  outside_quotes(first, quoted);
  if (!quoted) return first;
  record_ = first;
  for (std::size_t joined = 0; quoted; ++joined) {
    record_ += lines_.ending();
    const auto more = lines_.next();
    if (!more || joined == most_lines)
      throw Error(fmt::format("{}, row {}: a quote is never closed", name_, rows_read_));
    record_ += *more;
    outside_quotes(*more, quoted);
  }
  return record_;
}

bool CsvReader::is_empty(std::string_view record) const {
  const auto is_filling = [](char c) {
    return c == ' ' || c == '\t' || c == '\f' || c == ',' || c == ';' || c == '|' || c == '"' || c == '\x1A';
  };
  if (!std::all_of(record.begin(), record.end(), is_filling)) return false;
  // Those characters are text when they are in quotes, so only a bare pair of quotes is nothing.
  for (auto at = record.find('"'); text_length_ != 0 && at != std::string_view::npos;
       at = record.find('"', at + 2)) {
    if (!record.substr(at).starts_with(R"("")") || record.substr(at).starts_with(R"(""")")) return false;
  }
  return true;
}

void CsvReader::survey(const std::vector<CsvColumn>& columns) {
  for (const auto& column : columns) text_length_ += column.text_length;
  only_text_ = std::all_of(columns.begin(), columns.end(), [](const auto& c) { return c.text_length != 0; });
  while (ahead_.size() < records_surveyed) {
    const auto record = read_record();
    if (!record) break;
    ahead_.push_back({rows_read_, std::string{*record}});
  }
  std::string separators{usual_separators};
  if (!ahead_.empty() && upper(ahead_.front().text).starts_with("SEP=") && ahead_.front().text.size() > 4) {
    separators = ahead_.front().text.substr(4, 1);
    ahead_.pop_front();
  }
  if (ahead_.empty()) throw Error(fmt::format("{} has no rows", name_));
  if (ahead_.front().text.starts_with("PK\3\4"))
    throw Error(fmt::format("{} is a workbook or an archive; save the sheet as CSV", name_));
  found_names_ = !wanted_headings(columns).empty() && find_header(columns, separators);
  if (!found_names_) use_positions(columns, separators);
  find_decimal_mark(columns);
}

void CsvReader::find_decimal_mark(const std::vector<CsvColumn>& columns) {
  bool decimal_point = false;
  for (const auto& record : ahead_) {
    for (const auto& cell : without_text(split_cells(record.text, separator_), columns, positions_)) {
      const auto last = cell.find_last_of(".,");
      if (last == std::string::npos || cell.find(cell[last]) != last || may_be_thousands(cell, cell[last]) ||
          !is_number(cell))
        continue;
      (cell[last] == ',' ? decimal_comma_ : decimal_point) = true;
    }
  }
  // Semicolons are what a spreadsheet writes where the comma is the decimal mark.
  if (separator_ == ';' && !decimal_point) {
    decimal_comma_ |= std::any_of(ahead_.begin(), ahead_.end(), [](const Record& record) {
      return record.text.find(',') != std::string::npos;
    });
  }
}

bool CsvReader::find_header(const std::vector<CsvColumn>& columns, std::string_view separators) {
  for (auto record = ahead_.begin(); record != ahead_.end(); ++record) {
    for (const char separator : separators) {
      const auto cells = split_cells(record->text, separator);
      if (separator != no_separator && separators.size() > 1 &&
          record->text.find(separator) == std::string::npos)
        continue;
      // A title may hold the names as words. Over a header parted by blanks, numbers follow.
      if (separator == ' ' &&
          (record + 1 == ahead_.end() || split_cells(record[1].text, ' ').size() != cells.size()))
        continue;
      auto positions = find_columns(cells, columns);
      if (!positions) continue;
      positions_ = std::move(*positions);
      header_has_quotes_ = record->text.find('"') != std::string::npos;
      separator_ = separator;
      header_ = cells;
      ahead_.erase(ahead_.begin(), record + 1);
      return true;
    }
  }
  return false;
}

void CsvReader::use_positions(const std::vector<CsvColumn>& columns, std::string_view separators) {
  const auto no_header = [&] {
    return Error(fmt::format("{} has no header with {}; it begins \"{:.60}\"", name_,
                             wanted_headings(columns), ahead_.front().text));
  };
  positions_.clear();
  for (const auto& column : columns) {
    if (column.position == 0) throw no_header();
    positions_.push_back(column.position - 1);
  }
  const std::string& sample = ahead_[ahead_.size() * 3 / 4].text;
  bool quoted = false;
  const std::string outside = outside_quotes(sample, quoted);
  const auto parts = [&](char separator) {
    return outside.find(separator) != std::string::npos && split_cells(sample, separator).size() > 1;
  };
  const auto found = std::find_if(separators.begin(), separators.end(), parts);
  separator_ = found == separators.end() ? separators.front() : *found;

  // Whatever stands above the first row of data is a title or a header.
  auto model = split_cells(sample, separator_);
  if (auto numbers = without_text(model, columns, positions_);
      std::any_of(numbers.begin(), numbers.end(), is_number))
    model = std::move(numbers);
  const auto first = std::find_if(ahead_.begin(), ahead_.end(), [&](const Record& record) {
    return is_like(split_cells(record.text, separator_), model);
  });
  if (first == ahead_.begin() || first == ahead_.end()) return;
  header_ = split_cells(std::prev(first)->text, separator_);
  if (header_.size() == model.size() && std::any_of(header_.begin(), header_.end(), is_number)) {
    throw Error(fmt::format(
        "{}, row {}: \"{:.60}\" could be a title, or data with a bad cell; put a header over the columns",
        name_, std::prev(first)->row, std::prev(first)->text));
  }
  // Under headings that we do not know, the order of the columns would be a guess.
  const auto needs_name = [](const CsvColumn& column) {
    return !column.names.empty() && !column.any_heading;
  };
  if (header_.size() > 1 && std::any_of(columns.begin(), columns.end(), needs_name)) throw no_header();
  header_has_quotes_ = std::prev(first)->text.find('"') != std::string::npos;
  if (header_.size() == 1) header_.clear();
  ahead_.erase(ahead_.begin(), first);
}

// Files that were joined repeat their header. Text that equals its heading is told from that by its quotes.
bool CsvReader::repeats_header(std::string_view record) const {
  const auto& cells = cells_.all();
  return std::equal(
             cells.begin(), cells.end(), header_.begin(), header_.end(),
             [](std::string_view cell, const std::string& heading) { return trim(cell) == heading; }) &&
         (!only_text_ || header_has_quotes_ || record.find('"') == std::string_view::npos);
}

bool CsvReader::next() {
  std::optional<std::string_view> record;
  do {
    if (ahead_.empty()) {
      record = read_record();
      row_ = rows_read_;
    } else {
      record = record_ = std::move(ahead_.front().text);
      row_ = ahead_.front().row;
      ahead_.pop_front();
    }
    if (!record) return false;
    cells_.split(*record, separator_);
  } while (cells_in_row() == 0 || repeats_header(*record));
  if (separator_ == ',' && !header_.empty() && cells_in_row() > header_.size() &&
      is_number(trimmed_cell(cells_.all().back()))) {
    throw Error(
        fmt::format("{}, row {}: it has {} cells and the header has {}; decimal commas need quotes, or "
                    "semicolons between the cells",
                    name_, row_, cells_in_row(), header_.size()));
  }
  return true;
}

std::string CsvReader::text(std::size_t column) const {
  const std::string_view text = cell(column);
  return std::string{text.substr(text.starts_with('\'') && needs_guard(text) ? 1 : 0)};
}

std::string CsvReader::number(std::size_t column) const {
  const std::string text = trimmed_cell(cell(column));
  if (text.empty()) fail(column, "the cell is empty");
  if (may_be_thousands(text, decimal_comma_ ? '.' : ',')) {
    fail(column, fmt::format("\"{}\" could be a fraction or a number of thousands; write it with no "
                             "grouping, and with one more or fewer decimals",
                             text));
  }
  const auto number = plain_number(text);
  if (!number) fail(column, fmt::format("\"{:.60}\" is not a number", text));
  return *number;
}

void CsvReader::fail(std::size_t column, std::string_view why) const {
  const std::size_t at = positions_[column];
  throw Error(fmt::format("{}, row {}, column {}{}: {}", name_, row_, at + 1,
                          at < header_.size() ? " (" + header_[at] + ")" : "", why));
}

void append_csv_text(std::string& row, std::string_view text, Quotes quotes) {
  const auto is_special = [](unsigned char c) {
    return c <= ' ' || c == ',' || c == ';' || c == '|' || c == '"';
  };
  const bool quoted = quotes == Quotes::always || std::any_of(text.begin(), text.end(), is_special) ||
                      text.find("\u00A0") != std::string_view::npos;
  if (quoted) row += '"';
  if (needs_guard(text)) row += '\'';
  for (const char c : text) {
    if (c == '"') row += c;
    row += c;
  }
  if (quoted) row += '"';
}

}  // namespace s360::host
