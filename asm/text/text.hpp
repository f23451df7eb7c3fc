// Text files as people have them.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace s360 {

// Reads UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, and anything else as Windows-1252.
std::string to_utf8(std::string_view bytes);

// Takes any line ending, and drops a final Ctrl-Z.
std::vector<std::string> split_lines(std::string_view text);

std::string upper(std::string_view text);
std::string lower(std::string_view text);
std::string_view trim_right(std::string_view text);
std::string_view trim(std::string_view text);

// Each word of the list has a blank on both sides.
inline bool is_listed(const std::string& word, std::string_view list) {
  return list.find(' ' + word + ' ') != std::string_view::npos;
}

// Such as "1 byte" or "2 bytes".
template <class Count> std::string quantity(Count count, const std::string& noun) {
  return std::to_string(count) + ' ' + noun + (count == 1 ? "" : "s");
}

// Two capital digits for each byte.
std::string to_hex(std::span<const std::uint8_t> bytes);

// Removes the first character of UTF-8 text that is not empty. A byte that begins none is read as Latin-1.
char32_t take_character(std::string_view& text);
void append_utf8(std::string& text, char32_t character);

// The assembler works in Latin-1, in which a byte is a column. Other characters become `substitute`.
inline constexpr char substitute_character = '\x1A';
std::string utf8_to_latin1(std::string_view text);
std::string latin1_to_utf8(std::string_view text);

}  // namespace s360
