#include "host/sweep/csv.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <iostream>

#include "asm/text/text.hpp"
#include "host/sweep/csv_cells.hpp"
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

std::optional<CsvReader::Record> CsvReader::read_record() {
  constexpr int most_lines_in_a_cell = 100;
  for (auto line = lines_.next(); line; line = lines_.next()) {
    ++rows_read_;
    for (int joined = 0; ends_in_quotes(*line); ++joined) {
      const auto more = lines_.next();
      if (!more || joined == most_lines_in_a_cell)
        throw Error(fmt::format("{}, row {}: a quote is never closed", name_, rows_read_));
      *line += "\n" + *more;
    }
    if (line->find_first_not_of(" \t\f,;|\"") != std::string::npos)
      return Record{rows_read_, std::move(*line)};
  }
  return std::nullopt;
}

void CsvReader::survey(const std::vector<CsvColumn>& columns) {
  while (ahead_.size() < records_surveyed) {
    auto record = read_record();
    if (!record) break;
    ahead_.push_back(std::move(*record));
  }
  std::string separators{usual_separators};
  if (!ahead_.empty() && upper(ahead_.front().text).starts_with("SEP=") && ahead_.front().text.size() > 4) {
    separators = ahead_.front().text.substr(4, 1);
    ahead_.pop_front();
  }
  if (ahead_.empty()) throw Error(fmt::format("{} has no rows", name_));
  if (ahead_.front().text.starts_with("PK\3\4"))
    throw Error(fmt::format("{} is a workbook or an archive; save the sheet as CSV", name_));
  if (wanted_headings(columns).empty() || !find_header(columns, separators))
    use_positions(columns, separators);

  bool decimal_point = false;
  for (const auto& record : ahead_) {
    for (const auto& cell : split_cells(record.text, separator_)) {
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
      positions_.clear();
      for (const auto& column : columns) {
        const auto position = column.names.empty() ? column.position - 1 : find_heading(cells, column);
        if (!position) break;
        positions_.push_back(*position);
      }
      if (positions_.size() != columns.size()) continue;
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
  const auto parts = [&](char separator) { return split_cells(sample, separator).size() > 1; };
  const auto found = std::find_if(separators.begin(), separators.end(), parts);
  separator_ = found == separators.end() ? separators.front() : *found;

  // Whatever stands above the first row of data is a title or a header.
  const auto model = split_cells(sample, separator_);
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
  if (header_.size() > 1 && !wanted_headings(columns).empty()) throw no_header();
  if (header_.size() == 1) header_.clear();
  ahead_.erase(ahead_.begin(), first);
}

bool CsvReader::next() {
  do {
    std::optional<Record> record = ahead_.empty() ? read_record() : std::move(ahead_.front());
    if (!ahead_.empty()) ahead_.pop_front();
    if (!record) return false;
    row_ = record->row;
    cells_ = split_cells(record->text, separator_);
    // Files that were joined repeat their header.
  } while (cells_.empty() || cells_ == header_);
  if (separator_ == ',' && !header_.empty() && cells_.size() > header_.size() && is_number(cells_.back())) {
    throw Error(
        fmt::format("{}, row {}: it has {} cells and the header has {}; decimal commas need quotes, or "
                    "semicolons between the cells",
                    name_, row_, cells_.size(), header_.size()));
  }
  return true;
}

std::string CsvReader::text(std::size_t column) const {
  return positions_[column] < cells_.size() ? cells_[positions_[column]] : "";
}

std::string CsvReader::number(std::size_t column) const {
  const std::string cell = text(column);
  if (cell.empty()) fail(column, "the cell is empty");
  if (may_be_thousands(cell, decimal_comma_ ? '.' : ',')) {
    fail(column, fmt::format("\"{}\" could be a fraction or a number of thousands; write it with no "
                             "grouping, and with one more or fewer decimals",
                             cell));
  }
  const auto number = plain_number(cell);
  if (!number) fail(column, fmt::format("\"{:.60}\" is not a number", cell));
  return *number;
}

void CsvReader::fail(std::size_t column, std::string_view why) const {
  const std::size_t at = positions_[column];
  throw Error(fmt::format("{}, row {}, column {}{}: {}", name_, row_, at + 1,
                          at < header_.size() ? " (" + header_[at] + ")" : "", why));
}

std::string csv_text(std::string_view text) {
  std::string cell = text.find_first_of("=+-@\t\r") == 0 ? "'" : "";
  for (const char c : text) cell.append(c == '"' ? 2 : 1, c);
  return cell.find_first_of(",;\"\r\n\t ") == std::string::npos ? cell : '"' + cell + '"';
}

}  // namespace s360::host
