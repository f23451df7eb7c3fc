// Records as a NumPy array: a plain one if all the fields are alike and unnamed, else a structured one.
#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <charconv>
#include <cmath>
#include <cstring>
#include <string>
#include <utility>
#include <vector>

#include "asm/text/alignment.hpp"
#include "host/convert/elements.hpp"
#include "host/convert/singles.hpp"
#include "host/convert/source.hpp"
#include "host/values/values.hpp"
#include "s360/hfp/ieee.hpp"

namespace s360::host::convert {
namespace {

// A field's place in the array.
struct Column {
  const Field* field;
  char code;  // NumPy's, for the kind of its elements
  std::size_t size;
  std::size_t offset = 0;

  [[nodiscard]] std::string type() const {
    const char order = std::endian::native == std::endian::little ? '<' : '>';
    return fmt::format("'{}{}{}'", code == 'V' || size == 1 ? '|' : order, code,
                       code == 'U' ? size / 4 : size);
  }
};

Column column_for(const Field& field, const Options& options) {
  switch (field.kind()) {
    case Kind::floating: return {&field, 'f', field.is_single() && !options.doubles ? 4U : 8U};
    case Kind::integer: return {&field, 'i', std::bit_ceil(field.length)};
    case Kind::address: return {&field, 'u', std::bit_ceil(field.length)};
    case Kind::decimal: return {&field, field.decimals == 0 ? 'i' : 'f', 8};
    case Kind::text: return {&field, 'U', 4 * field.length};
    default: return {&field, 'V', field.length};
  }
}

template <class T> void put(char* into, T value) { std::memcpy(into, &value, sizeof value); }

void put_integer(char* into, std::size_t size, std::uint64_t value) {
  switch (size) {
    case 1: return put(into, static_cast<std::uint8_t>(value));
    case 2: return put(into, static_cast<std::uint16_t>(value));
    case 4: return put(into, static_cast<std::uint32_t>(value));
    default: return put(into, value);
  }
}

class NpyWriter {
 public:
  NpyWriter(RecordSource& source, const Options& options) : source_(source), options_(options) {
    for (const auto& field : options.fields.all) {
      columns_.push_back(column_for(field, options));
      columns_.back().offset = row_size_;
      row_size_ += field.count * columns_.back().size;
    }
    const Field& first = options.fields.all.front();
    only_floats_ = std::ranges::all_of(options.fields.all,
                                       [&](const Field& field) {
                                         return field.kind() == Kind::floating && field.type == first.type &&
                                                field.length == first.length;
                                       }) &&
                   row_size_ / columns_.front().size * first.length == options.fields.size;
  }

  Tally run(const Write& write, const Write& rewrite_start) {
    write(header());
    std::string rows;
    std::size_t filled = 0;
    while (const auto batch = source_.next()) {
      const std::size_t size = batch->count * row_size_;
      if (rows.size() < filled + size) rows.resize(filled + size);
      convert(*batch, &rows[filled]);
      tally_.records += batch->count;
      filled += size;
      if (filled >= 1 << 16) write({rows.data(), std::exchange(filled, 0)});
    }
    write({rows.data(), filled});
    rewrite_start(header());
    return tally_;
  }

 private:
  // It is as long for any number of records.
  [[nodiscard]] std::string header() const {
    const Column& first = columns_.front();
    const auto is_like_first = [&](const Column& each) {
      return each.code == first.code && each.size == first.size;
    };
    std::string type = first.type();
    std::string width;
    if (options_.fields.named || !std::ranges::all_of(columns_, is_like_first)) {
      type = "[";
      for (const auto& column : columns_) {
        const std::size_t count = column.field->count;
        type += fmt::format("('{}', {}{}), ", column.field->name, column.type(),
                            count == 1 ? "" : fmt::format(", ({},)", count));
      }
      type += ']';
    } else if (row_size_ != first.size) {
      width = fmt::format(" {}", row_size_ / first.size);
    }
    const std::string records = std::to_string(tally_.records);
    std::string text =
        fmt::format("{{'descr': {}, 'fortran_order': False, 'shape': ({},{}), }}", type, records, width);
    text.append(20 - records.size(), ' ');
    // Version 2 differs only in having four bytes for the length.
    const std::size_t length_size = text.size() < 65'000 ? 2 : 4;
    std::string start{'\x93', 'N', 'U', 'M', 'P', 'Y', static_cast<char>(length_size / 2), '\0'};
    const std::size_t before = start.size() + length_size;
    text.resize(round_up(before + text.size() + 1, 64) - before, ' ');
    text.back() = '\n';
    for (std::size_t n = 0; n < length_size; ++n) start += static_cast<char>(text.size() >> (8 * n));
    return start + text;
  }

  void convert(const Batch& batch, char* into) {
    if (only_floats_) return convert_floats(columns_.front(), batch.bytes, into);
    for (std::size_t n = 0; n < batch.count; ++n, into += row_size_) {
      const Record record = batch.record(n);
      for (const auto& column : columns_) {
        const Field& field = *column.field;
        const Record bytes = record.subspan(field.offset, field.count * field.length);
        if (field.kind() == Kind::floating) {
          convert_floats(column, bytes, into + column.offset);
        } else {
          convert_others(batch.first + n, column, bytes, into + column.offset);
        }
      }
    }
  }

  void convert_floats(const Column& column, Record bytes, char* into) {
    const Field& field = *column.field;
    if (column.size == 4 && field.length == 4 && !options_.sas && bytes.size() > 8)
      return to_singles(bytes.data(), bytes.size() / 4, into, tally_);
    for (std::size_t at = 0; at < bytes.size(); at += field.length, into += column.size) {
      const hfp::Extended x = padded_float(bytes.subspan(at, field.length));
      // A missing value is a NaN, with its code in the lowest byte.
      const auto code = missing_code(x, field, options_, tally_);
      if (column.size == 4) {
        code ? put(into, 0x7FC00000U | static_cast<unsigned>(*code))
             : put(into, to_single(hfp::shorten(x.high)));
      } else {
        code ? put(into, 0x7FF8000000000000U | static_cast<unsigned>(*code)) : put(into, to_double(x));
      }
    }
  }

  float to_single(hfp::Short x) {
    const float value = hfp::to_float(x);
    if (value != hfp::to_double(x)) {
      auto& lost = value == 0 ? tally_.underflowed : tally_.rounded;
      ++(std::isinf(value) ? tally_.overflowed : lost);
    }
    return value;
  }

  double to_double(hfp::Extended x) {
    const hfp::Wide fraction = x.fraction();
    const int excess = std::max(hfp::detail::bit_width(fraction) - 53, 0);
    tally_.rounded += static_cast<std::uint64_t>(fraction >> excess << excess != fraction);
    return x.low.fraction() == 0 ? hfp::to_double(x.high) : hfp::to_double(x);
  }

  void convert_others(std::uint64_t record, const Column& column, Record all, char* into) {
    const Field& field = *column.field;
    const Kind kind = field.kind();
    for (std::size_t n = 0; n < field.count; ++n, into += column.size) {
      const Record bytes = all.subspan(n * field.length, field.length);
      if (kind == Kind::integer || kind == Kind::address) {
        put_integer(
            into, column.size,
            kind == Kind::address ? unsigned_value(bytes) : static_cast<std::uint64_t>(signed_value(bytes)));
      } else if (kind == Kind::decimal) {
        convert_decimal(record, field, n, bytes, into);
      } else if (kind == Kind::text) {
        std::string text = field_text(bytes, options_);
        text.resize(field.length);
        for (std::size_t at = 0; at < text.size(); ++at)
          put(into + (4 * at), char32_t{static_cast<unsigned char>(text[at])});
      } else {
        std::memcpy(into, bytes.data(), bytes.size());
      }
    }
  }

  void convert_decimal(std::uint64_t record, const Field& field, std::size_t index, Record bytes,
                       char* into) {
    std::string text;
    if (!append_decimal(text, field, bytes)) source_.fail(record, field, index, bytes, not_decimal(field));
    const auto read = [&](auto value) {
      if (std::from_chars(text.data(), text.data() + text.size(), value).ec != std::errc{})
        source_.fail(record, field, index, bytes, "does not fit NumPy's int64; CSV keeps every digit");
      put(into, value);
    };
    if (field.decimals == 0) return read(std::int64_t{});
    read(double{});
    // A double gives back any 15 digits.
    std::erase_if(text, [](char c) { return c < '0'; });
    const auto first = text.find_first_not_of('0');
    if (first != std::string::npos && text.find_last_not_of('0') - first >= 15) ++tally_.rounded;
  }

  RecordSource& source_;
  const Options& options_;
  std::vector<Column> columns_;
  std::size_t row_size_ = 0;
  bool only_floats_ = false;  // of one type, and with nothing between them, so a batch is one run
  Tally tally_;
};

}  // namespace

Tally to_npy(RecordSource& source, const Options& options, const Write& write, const Write& rewrite_start) {
  if (options.ragged) throw Error("a NumPy array cannot be ragged; write CSV");
  return NpyWriter{source, options}.run(write, rewrite_start);
}

}  // namespace s360::host::convert
