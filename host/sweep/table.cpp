#include "host/sweep/table.hpp"

#include <unistd.h>

#include <algorithm>

#include "host/sweep/csv_fields.hpp"
#include "host/sweep/hash.hpp"
#include "host/values/argument.hpp"

namespace s360::host {
namespace {

constexpr std::size_t table_buffer_size = 1 << 16;

}  // namespace

Table::Table(const std::filesystem::path& path, std::vector<Column> columns, Options options)
    : columns_(std::move(columns)), file_(std::tmpfile(), std::fclose) {
  if (!file_) throw Error("cannot make a temporary file");
  std::vector<CsvColumn> sources;
  for (const auto& column : columns_) {
    sources.push_back(column.source);
    if (column.element.type == 'C') sources.back().text_length = column.element.length;
    row_size_ += column.element.length;
  }
  if (options.numbered) row_size_ += sizeof(std::uint64_t);

  Bytes buffer(table_buffer_size + row_size_);
  std::size_t filled = 0;
  const auto flush = [&] {
    if (std::fwrite(buffer.data(), 1, filled, file_.get()) != filled || std::fflush(file_.get()) != 0)
      throw Error("cannot write a temporary file");
    filled = 0;
  };
  for (CsvReader csv(path, sources); csv.next(); ++rows_) {
    for (std::size_t n = 0; n < columns_.size(); ++n) {
      auto& [source, element, low, high] = columns_[n];
      std::uint8_t* const field = &buffer[filled];
      read_field(csv, n, element.type, {field, element.length});
      const double value = element.load(field);
      if (options.ieee_exact && is_float(element.type)) element.store(value, field);
      low = rows_ == 0 ? value : std::min(low, value);
      high = rows_ == 0 ? value : std::max(high, value);
      filled += element.length;
    }
    if (options.numbered) {
      emu::store_big_endian(&buffer[filled], std::uint64_t{csv.row()});
      filled += sizeof(std::uint64_t);
    }
    if (filled >= table_buffer_size) flush();
  }
  flush();
}

Bytes Table::read_rows(std::uint64_t first, std::size_t count) const {
  Bytes rows(count * row_size_);
  if (pread(fileno(file_.get()), rows.data(), rows.size(), static_cast<off_t>(first * row_size_)) !=
      static_cast<ssize_t>(rows.size())) {
    throw Error("cannot read a temporary file");
  }
  return rows;
}

std::vector<std::uint64_t> Table::row_numbers(std::uint64_t first, std::size_t count) const {
  const Bytes rows = read_rows(first, count);
  std::vector<std::uint64_t> numbers(count);
  for (std::size_t n = 0; n < count; ++n)
    numbers[n] = emu::load_big_endian<std::uint64_t>(&rows[((n + 1) * row_size_) - sizeof(std::uint64_t)]);
  return numbers;
}

std::uint64_t Table::fingerprint() const {
  const std::uint64_t step = (table_buffer_size / row_size_) + 1;
  std::uint64_t hash = 0;
  for (std::uint64_t row = 0; row < rows_; row += step)
    hash = host::fingerprint(hash, read_rows(row, std::min(step, rows_ - row)));
  return hash;
}

}  // namespace s360::host
