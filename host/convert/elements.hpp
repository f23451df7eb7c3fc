// The value of one element of a field.
#pragma once

#include <algorithm>
#include <array>
#include <optional>
#include <string>

#include "emu/storage.hpp"
#include "host/convert/conversion.hpp"
#include "host/media/records.hpp"
#include "s360/hfp/types.hpp"

namespace s360::host::convert {

// A float of 2 to 16 bytes, as if zeros followed it.
inline hfp::Extended padded_float(Record bytes) {
  if (bytes.size() == 8) return {{emu::load_big_endian<std::uint64_t>(bytes.data())}};
  std::array<std::uint8_t, 16> all{};
  std::ranges::copy(bytes, all.begin());
  return {{emu::load_big_endian<std::uint64_t>(all.data())}, {emu::load_big_endian<std::uint64_t>(&all[8])}};
}

// SAS writes a missing value as a zero whose first byte is this ASCII character.
constexpr bool is_missing_code(int c) { return c == '.' || c == '_' || (c >= 'A' && c <= 'Z'); }
// The code, if it is one and `options` ask for them. It counts them either way.
inline std::optional<char> missing_code(hfp::Extended x, const Field& field, const Options& options,
                                        Tally& tally) {
  const auto code = static_cast<char>(x.high.bits >> 56);
  if (x.fraction() != 0 || !is_missing_code(code)) return std::nullopt;
  if (options.sas || (code == '.' && field.type == 'D')) ++tally.missing;
  return options.sas ? std::optional{code} : std::nullopt;
}

// Adds a packed or zoned number, such as -12.50. False if the bytes are none.
bool append_decimal(std::string& text, const Field& field, Record bytes);
std::string not_decimal(const Field& field);

// In Latin-1, without the blanks at its end.
std::string field_text(Record bytes, const Options& options);

}  // namespace s360::host::convert
