// Reads chosen columns of a CSV file as people save it, one row at a time.
//
//   CsvReader csv("orbits.csv", {{.names = {"M"}, .position = 1}, {.names = {"e", "ecc"}, .position = 2}});
//   while (csv.next()) use(csv.number(0), csv.number(1));
//
// It finds the encoding, the separator, the decimal mark and the header. Faults throw Error.
#pragma once

#include <cstdint>
#include <deque>
#include <filesystem>
#include <fstream>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "host/sweep/csv_cells.hpp"
#include "host/sweep/text_lines.hpp"

namespace s360::host {

struct CsvColumn {
  std::vector<std::string> names;  // headings in any letter case, though an exact match wins
  std::size_t position = 0;        // from 1. It serves if there are no names, or the file has no header
  std::size_t text_length = 0;     // the most characters, if it holds text and not numbers
  bool any_heading = false;        // the position serves even under a header that lacks the names
};

class CsvReader {
 public:
  // The path "-" is standard input.
  CsvReader(const std::filesystem::path& path, const std::vector<CsvColumn>& columns);
  CsvReader(std::istream& stream, std::string name, const std::vector<CsvColumn>& columns);

  // Moves to the next row that is not empty.
  bool next();
  // As a spreadsheet numbers it.
  [[nodiscard]] std::size_t row() const { return row_; }

  [[nodiscard]] std::size_t cells_in_row() const { return cells_.all().size(); }
  // Whether the header has every name that was asked for.
  [[nodiscard]] bool found_names() const { return found_names_; }
  [[nodiscard]] bool has_header() const { return !header_.empty(); }

  // These take an index into the constructor's `columns`.
  [[nodiscard]] std::string_view cell(std::size_t column) const { return cells_.at(positions_[column]); }
  // Without the guard that `append_csv_text` gives it.
  [[nodiscard]] std::string text(std::size_t column) const;
  // Whether the cell could be a fraction or a number of thousands. If not, a plain decimal is what it seems.
  [[nodiscard]] bool is_ambiguous(std::size_t column) const {
    return may_be_thousands(cell(column), decimal_comma_ ? '.' : ',');
  }
  // A plain decimal such as -1.5E-3, or bits such as 0x41100000.
  [[nodiscard]] std::string number(std::size_t column) const;
  [[noreturn]] void fail(std::size_t column, std::string_view why) const;

 private:
  struct Record {
    std::size_t row;
    std::string text;
  };

  std::optional<std::string_view> read_record();
  std::string_view join_lines(std::string_view first);
  [[nodiscard]] bool is_empty(std::string_view record) const;
  [[nodiscard]] bool repeats_header(std::string_view record) const;
  void find_decimal_mark(const std::vector<CsvColumn>& columns);
  void survey(const std::vector<CsvColumn>& columns);
  bool find_header(const std::vector<CsvColumn>& columns, std::string_view separators);
  void use_positions(const std::vector<CsvColumn>& columns, std::string_view separators);

  std::string name_;
  std::ifstream file_;
  TextLines lines_;
  std::size_t rows_read_ = 0;
  std::deque<Record> ahead_;
  std::string record_;  // unless it is still one of the lines
  std::size_t text_length_ = 0;
  bool only_text_ = false;

  char separator_ = ',';
  bool decimal_comma_ = false;
  std::vector<std::string> header_;
  bool header_has_quotes_ = false;
  bool found_names_ = false;
  std::vector<std::size_t> positions_;  // from 0

  std::size_t row_ = 0;
  Cells cells_;
};

enum class Quotes : std::uint8_t { if_needed, always };

// One cell for a file of our own. It reads back as it was, and no spreadsheet takes it for a formula.
void append_csv_text(std::string& row, std::string_view text, Quotes quotes = Quotes::if_needed);

}  // namespace s360::host
