// The columns of a CSV file as guest bytes. They are checked once and kept in a temporary file, so that a bad
// cell is found before any call, any row can be fetched, and memory stays flat.
#pragma once

#include <cstdio>
#include <memory>
#include <vector>

#include "host/sweep/csv.hpp"
#include "host/sweep/range.hpp"

namespace s360::host {

class Table {
 public:
  struct Column {
    CsvColumn source;
    Element element;
    double low = 0;  // of its values
    double high = 0;
  };

  struct Options {
    bool ieee_exact = false;  // a float is rounded to a value that IEEE holds too
    bool numbered = false;    // each row keeps its number in the file
  };

  Table(const std::filesystem::path& path, std::vector<Column> columns, Options options);

  [[nodiscard]] std::uint64_t rows() const { return rows_; }
  [[nodiscard]] const std::vector<Column>& columns() const { return columns_; }
  // A row is its columns' bytes, end to end.
  [[nodiscard]] std::size_t row_size() const { return row_size_; }
  [[nodiscard]] std::vector<std::uint8_t> read_rows(std::uint64_t first, std::size_t count) const;
  // The table must be numbered.
  [[nodiscard]] std::vector<std::uint64_t> row_numbers(std::uint64_t first, std::size_t count) const;
  // A hash of every value. It reads them all.
  [[nodiscard]] std::uint64_t fingerprint() const;

 private:
  std::vector<Column> columns_;
  std::size_t row_size_ = 0;
  std::uint64_t rows_ = 0;
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_;
};

}  // namespace s360::host
