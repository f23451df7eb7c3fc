// Messages go to standard error. Colour appears only on a terminal, and never under NO_COLOR.
#pragma once

#include <cstdio>
#include <string>
#include <string_view>
#include <vector>

#include "s360/assembler.hpp"

namespace s360::cli {

bool is_terminal(std::FILE* stream);
bool has_colour(std::FILE* stream);

// The values are the terminal's codes.
enum class Style : std::uint8_t { bold = 1, dim = 2, red = 31, green = 32, yellow = 33, cyan = 36 };
std::string styled(std::string_view text, Style style, std::FILE* stream = stdout);

// To standard output. Throws Error if it cannot be written.
void print_whole(std::string_view text);
void print_error(std::string_view message);
void print_warning(std::string_view message);
void print_diagnostics(const std::vector<Diagnostic>& diagnostics);

}  // namespace s360::cli
