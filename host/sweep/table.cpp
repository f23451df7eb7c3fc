#include "host/sweep/table.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include "host/sweep/hash.hpp"
#include "host/values/argument.hpp"

namespace s360::host {
namespace {

Bytes read_cell(const CsvReader& csv, std::size_t column, Element element) {
  const std::string text = element.numeric() ? csv.number(column) : csv.text(column);
  if (text.empty() && element.type == 'C') return Bytes(element.length, 0x40);
  Bytes bytes;
  try {
    bytes = parse_argument(fmt::format("{}L{}:{}", element.type, element.length, text)).bytes;
  } catch (const Error&) {
    csv.fail(column, fmt::format("\"{:.60}\" is no value of type {} and length {}", text, element.type,
                                 element.length));
  }
  // DC would round or cut these without a word.
  const bool cut = element.type == 'C' ? parse_argument("C:" + text).bytes.size() > element.length
                                       : bytes.size() != element.length;
  if (cut) csv.fail(column, fmt::format("\"{:.60}\" is longer than {} bytes", text, element.length));
  if (element.numeric() && !is_float(element.type) &&
      element.load(bytes.data()) != std::strtod(text.c_str(), nullptr)) {
    csv.fail(column, fmt::format("{} is not a whole number that fits {} bytes", text, element.length));
  }
  return bytes;
}

}  // namespace

Table::Table(const std::filesystem::path& path, std::vector<Column> columns, bool ieee_exact)
    : columns_(std::move(columns)), file_(std::tmpfile(), std::fclose) {
  if (!file_) throw Error("cannot make a temporary file");
  std::vector<CsvColumn> sources;
  for (const auto& column : columns_) {
    sources.push_back(column.source);
    row_size_ += column.element.length;
  }
  for (CsvReader csv(path, sources); csv.next(); ++rows_) {
    for (std::size_t n = 0; n < columns_.size(); ++n) {
      Column& column = columns_[n];
      Bytes bytes = read_cell(csv, n, column.element);
      const double value = column.element.load(bytes.data());
      if (ieee_exact && is_float(column.element.type)) column.element.store(value, bytes.data());
      column.low = rows_ == 0 ? value : std::min(column.low, value);
      column.high = rows_ == 0 ? value : std::max(column.high, value);
      fingerprint_ = host::fingerprint(fingerprint_, bytes);
      std::fwrite(bytes.data(), 1, bytes.size(), file_.get());
    }
  }
  if (rows_ == 0) throw Error(fmt::format("{} has a header and no rows", path.string()));
  if (std::fflush(file_.get()) != 0 || std::ferror(file_.get()) != 0)
    throw Error("cannot write a temporary file");
}

void Table::read_row(std::uint64_t row, std::uint8_t* into) const {
  if (pread(fileno(file_.get()), into, row_size_, static_cast<off_t>(row * row_size_)) !=
      static_cast<ssize_t>(row_size_)) {
    throw Error("cannot read a temporary file");
  }
}

}  // namespace s360::host
