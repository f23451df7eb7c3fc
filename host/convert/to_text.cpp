// Records as CSV or JSON.
#include <fmt/core.h>

#include <array>
#include <charconv>
#include <cmath>
#include <string>

#include "asm/text/float_text.hpp"
#include "asm/text/text.hpp"
#include "host/convert/elements.hpp"
#include "host/convert/source.hpp"
#include "host/sweep/csv.hpp"
#include "host/values/values.hpp"
#include "s360/hfp/ieee.hpp"

namespace s360::host::convert {
namespace {

// A short float's own shortest digits may be nearest to another binary32, which has up to three bits more.
// These read back as the same value in both.
void append_short_float(std::string& text, hfp::Short x) {
  if (const float value = hfp::to_float(x); std::isnormal(value)) {
    std::array<char, 32> buffer{};
    const std::string_view shortest{buffer.data(), std::to_chars(buffer.begin(), buffer.end(), value).ptr};
    const auto back = float_from_decimal(shortest, hfp::Short::digits);
    if (back && hfp::to_double(back->high) == value) {
      text += shortest;
      return;
    }
  }
  append_rounded_decimal(text, hfp::lengthen(x), 9);
}

class TextWriter {
 public:
  TextWriter(RecordSource& source, const Options& options, Notation notation, const Write& write)
      : source_(source), options_(options), json_(notation == Notation::json), write_(write) {}

  Tally run() {
    append_header();
    try {
      while (const auto batch = source_.next()) {
        for (std::size_t n = 0; n < batch->count; ++n) append_row(batch->first + n, batch->record(n));
      }
    } catch (const Error&) {
      if (json_ || tally_.records != 0) finish();
      throw;
    }
    finish();
    return tally_;
  }

 private:
  void finish() {
    text_.resize(whole_);
    if (json_) text_ += "\n]";
    flush();
  }

  void flush() {
    whole_ = 0;
    write_(text_);
    text_.clear();
  }

  void end_row(std::string_view json_ending) {
    if (text_.ends_with(',')) text_.pop_back();
    text_ += json_ ? json_ending : "\n";
    whole_ = text_.size();
  }

  void append_header() {
    if (json_) text_ += R"("columns": [)";
    for (const auto& field : options_.fields.all) {
      for (std::size_t n = 0; n < field.count; ++n) {
        append_text(field.heading(n), Quotes::if_needed);
        text_ += ',';
      }
    }
    end_row(R"(], "rows": [)");
  }

  void append_row(std::uint64_t number, Record record) {
    if (json_) text_ += tally_.records == 0 ? "\n[" : ",\n[";
    for (const auto& field : options_.fields.all) {
      for (std::size_t n = 0, at = field.offset; n < field.count; ++n, at += field.length) {
        if (at < record.size()) {
          append_element(number, field, n, record.subspan(at, std::min(field.length, record.size() - at)));
        } else if (json_) {
          text_ += "null";
        }
        text_ += ',';
      }
    }
    end_row("]");
    ++tally_.records;
    if (whole_ >= 1 << 16) flush();
  }

  void append_element(std::uint64_t number, const Field& field, std::size_t index, Record bytes) {
    const Kind kind = field.kind();
    if (bytes.size() < field.length && kind != Kind::text && kind != Kind::bytes)
      source_.fail(number, field, index, bytes, "is cut short by the end of the record");
    switch (kind) {
      case Kind::floating: return append_float(field, padded_float(bytes));
      case Kind::integer: text_ += std::to_string(signed_value(bytes)); return;
      case Kind::address: text_ += std::to_string(unsigned_value(bytes)); return;
      case Kind::decimal:
        if (!append_decimal(text_, field, bytes))
          source_.fail(number, field, index, bytes, not_decimal(field));
        return;
      case Kind::text: {
        // One blank is kept where the row might otherwise pass for an empty one.
        const std::string text = field_text(bytes, options_);
        return append_text(text.empty() && !json_ && only_text() ? " " : text, Quotes::always);
      }
      case Kind::bytes: return append_text("0x" + to_hex(bytes), Quotes::if_needed);
    }
  }

  [[nodiscard]] bool only_text() const {
    return std::ranges::all_of(options_.fields.all, [](const Field& field) { return field.type == 'C'; });
  }

  void append_float(const Field& field, hfp::Extended x) {
    if (const auto code = missing_code(x, field, options_, tally_)) {
      append_text(*code == '.' ? "." : std::string{'.', *code}, Quotes::if_needed);
    } else if (field.is_single()) {
      append_short_float(text_, hfp::shorten(x.high));
    } else if (field.length <= 8) {
      append_shortest_decimal(text_, x.high);
    } else {
      text_ += shortest_decimal(x);
    }
  }

  void append_text(std::string_view latin1, Quotes quotes) {
    std::string text;
    for (const unsigned char c : latin1) {
      if (json_ && (c < ' ' || c == '"' || c == '\\')) {
        text += fmt::format("\\u{:04X}", c);
      } else {
        append_utf8(text, c);
      }
    }
    if (!json_) return append_csv_text(text_, text, quotes);
    text_ += '"' + text + '"';
  }

  RecordSource& source_;
  const Options& options_;
  bool json_;
  const Write& write_;
  std::string text_;
  std::size_t whole_ = 0;  // how much of it is whole rows
  Tally tally_;
};

}  // namespace

Tally to_text(RecordSource& source, const Options& options, Notation notation, const Write& write) {
  return TextWriter{source, options, notation, write}.run();
}

}  // namespace s360::host::convert
