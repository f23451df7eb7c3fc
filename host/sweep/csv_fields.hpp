// A cell of a CSV file as a field of guest storage. Unlike DC, it never cuts a value or rounds an integer.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "host/sweep/csv.hpp"

namespace s360::host {

// `type` is the letter of DC. A number or an X or B may be given as its bits, such as 0x41100000. An integer
// has a point before its last `decimals` digits. Throws an Error that names the cell.
void read_field(const CsvReader& csv, std::size_t column, char type, std::span<std::uint8_t> field,
                int decimals = 0);

// How many hex digits the fraction has in a float of so many bytes.
constexpr int fraction_digits(std::size_t length) {
  return 2 * static_cast<int>(length - (length > 8 ? 2 : 1));
}

}  // namespace s360::host
