// Files of records to CSV or NumPy's format, and CSV back to records. Both stream, and throw Error.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>

#include "host/convert/fields.hpp"
#include "host/media/data_set.hpp"

namespace s360::host::convert {

struct Options {
  Fields fields;
  RecordLayout blocking;  // what is not given comes from a tape's label, or else records are fixed
  std::uint64_t skip_bytes = 0;
  std::uint64_t skip_records = 0;
  std::optional<std::uint64_t> records;
  bool ascii = false;    // text is Latin-1, not EBCDIC
  bool sas = false;      // floats may be missing values, and blanks may fill the last card
  bool ragged = false;   // a variable record may end before its layout does
  bool doubles = false;  // NumPy gets binary64 for short floats too
  // Told now and then how far the input has been read: in bytes, or rows of CSV. The total may be 0, unknown.
  std::function<void(std::uint64_t done, std::uint64_t total)> progress;
};

// What happened on the way, counted in values.
struct Tally {
  std::uint64_t records = 0;
  std::uint64_t rounded = 0;
  std::uint64_t overflowed = 0;   // to infinity
  std::uint64_t underflowed = 0;  // to zero
  std::uint64_t missing = 0;      // or without `sas`, the zeros that look like SAS's usual missing value
  bool assumed_header = false;
};

using Write = std::function<void(std::string_view bytes)>;

class RecordSource;

enum class Notation : std::uint8_t { csv, json };

// JSON gives the members "columns" and "rows" of an object. After an Error, the rows before it are written,
// and JSON's brackets closed.
Tally to_text(RecordSource& source, const Options& options, Notation notation, const Write& write);
// The header has the number of records, so it is given again at the end, to `rewrite_start`.
Tally to_npy(RecordSource& source, const Options& options, const Write& write, const Write& rewrite_start);
Tally to_records(const std::string& csv_path, const Options& options, const Write& write);

}  // namespace s360::host::convert
