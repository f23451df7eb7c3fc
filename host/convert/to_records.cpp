// CSV as records.
#include <fmt/core.h>

#include <algorithm>
#include <string>
#include <vector>

#include "asm/text/ebcdic.hpp"
#include "asm/text/float_text.hpp"
#include "asm/text/text.hpp"
#include "host/convert/elements.hpp"
#include "host/media/forms.hpp"
#include "host/sweep/csv_fields.hpp"

namespace s360::host::convert {
namespace {

std::vector<CsvColumn> csv_columns(const Fields& fields) {
  std::vector<CsvColumn> columns;
  for (const auto& field : fields.all) {
    for (std::size_t n = 0; n < field.count; ++n) {
      columns.push_back(
          {{field.heading(n)}, columns.size() + 1, field.type == 'C' ? field.length : 0, !fields.named});
      if (needs_guard(field.name)) columns.back().names.push_back('\'' + field.heading(n));
    }
  }
  return columns;
}

class RecordWriter {
 public:
  RecordWriter(const std::string& path, const Options& options, const Write& write)
      : options_(options),
        write_(write),
        columns_(csv_columns(options.fields)),
        csv_(path, columns_),
        record_(options.fields.size) {}

  Tally run() {
    const RecordLayout blocking = chosen_blocking();
    Blocker blocker{blocking, [&](const Bytes& block) { write_(as_raw(blocking, {&block, 1})); }};
    // Nothing tells a row of text from a header, and CSV usually has one.
    const auto is_text = [](const CsvColumn& column) { return column.text_length != 0; };
    if (!csv_.has_header() && std::ranges::all_of(columns_, is_text)) tally_.assumed_header = csv_.next();
    while (csv_.next()) {
      blocker.put(read_row());
      if (++tally_.records % 256 == 0 && options_.progress) options_.progress(tally_.records, 0);
    }
    blocker.flush();
    return tally_;
  }

 private:
  [[nodiscard]] RecordLayout chosen_blocking() const {
    RecordLayout blocking = options_.blocking;
    const auto size = static_cast<std::uint32_t>(record_.size());
    if ((blocking.recfm & RecordLayout::variable) == 0) {
      if (options_.ragged) throw Error("--ragged is for variable records");
      if (blocking.lrecl != 0 && blocking.lrecl != size)
        throw Error(fmt::format("LRECL is {}, and the layout has {} bytes", blocking.lrecl, size));
      return {RecordLayout::fixed | RecordLayout::blocked, size, std::max(longest_block / size, 1U) * size};
    }
    if (blocking.kind() == RecordLayout::undefined)
      throw Error("a file cannot keep records of format U apart");
    if (!is_spanned(blocking) && size + (2 * descriptor_size) > longest_block)
      throw Error(fmt::format("a variable record of {} bytes must be spanned; give --recfm VBS", size));
    return completed(blocking);
  }

  Record read_row() {
    if (!csv_.found_names() && csv_.cells_in_row() > columns_.size()) {
      csv_.fail(columns_.size() - 1,
                fmt::format("the layout ends here, and the row has {} cells", csv_.cells_in_row()));
    }
    std::size_t present = columns_.size();
    while (options_.ragged && present > 0 && csv_.cell(present - 1).empty()) --present;
    std::size_t column = 0;
    for (const auto& field : options_.fields.all) {
      for (std::size_t n = 0, at = field.offset; n < field.count; ++n, ++column, at += field.length) {
        if (column == present) return Record{record_}.first(at);
        read_element(column, field, std::span{record_}.subspan(at, field.length));
      }
    }
    return record_;
  }

  void read_element(std::size_t column, const Field& field, std::span<std::uint8_t> bytes) {
    const bool floating = field.kind() == Kind::floating;
    const std::string_view cell = csv_.cell(column);
    if (floating && options_.sas && cell.size() <= 2) {
      const char code = cell.empty() ? '.' : upper(cell).back();
      if ((cell.empty() || cell.front() == '.') && is_missing_code(code)) {
        std::ranges::fill(bytes, 0);
        bytes.front() = static_cast<std::uint8_t>(code);
        ++tally_.missing;
        return;
      }
    }
    read_field(csv_, column, field.kind() == Kind::bytes && field.type != 'B' ? 'X' : field.type, bytes,
               field.decimals);
    // DC takes A(-1), which would read back as another number.
    if (const auto number = field.kind() == Kind::address ? plain_number(trimmed_cell(cell)) : std::nullopt;
        number && number->starts_with('-') && bytes.front() != 0)
      csv_.fail(column, fmt::format("{:.60} is negative, and type {} has no sign", *number, field.type));
    if (floating && was_rounded(column, padded_float(bytes))) ++tally_.rounded;
    if (field.type != 'C' || !options_.ascii) return;
    for (auto& byte : bytes) byte = static_cast<std::uint8_t>(from_ebcdic(byte));
  }

  // As far as an extended float can tell.
  [[nodiscard]] bool was_rounded(std::size_t column, hfp::Extended stored) const {
    auto fine = float_from_decimal(csv_.cell(column), hfp::Extended::digits);
    if (!fine) fine = float_from_decimal(csv_.number(column), hfp::Extended::digits);
    return fine && fine->fraction() != stored.fraction();
  }

  const Options& options_;
  const Write& write_;
  std::vector<CsvColumn> columns_;
  CsvReader csv_;
  Bytes record_;
  Tally tally_;
};

}  // namespace

Tally to_records(const std::string& csv_path, const Options& options, const Write& write) {
  return RecordWriter{csv_path, options, write}.run();
}

}  // namespace s360::host::convert
