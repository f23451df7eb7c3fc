// Text is EBCDIC inside the machine and UTF-8 outside. The code page is 037, which holds exactly Latin-1.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace s360 {

char32_t from_ebcdic(std::uint8_t code);
std::optional<std::uint8_t> to_ebcdic(char32_t character);
std::uint8_t latin1_to_ebcdic(char character);

std::string ebcdic_to_utf8(std::span<const std::uint8_t> text);
// A character that the code page lacks becomes X'3F', the substitute.
std::vector<std::uint8_t> utf8_to_ebcdic(std::string_view text);

}  // namespace s360
