#include "tools/cli/terminal.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <cstdlib>

namespace s360::cli {

bool is_terminal(std::FILE* stream) { return isatty(fileno(stream)) != 0; }

bool has_colour(std::FILE* stream) {
  const char* refused = std::getenv("NO_COLOR");
  return is_terminal(stream) && (refused == nullptr || *refused == '\0');
}

std::string styled(std::string_view text, Style style, std::FILE* stream) {
  return has_colour(stream) ? fmt::format("\033[{}m{}\033[0m", static_cast<int>(style), text)
                            : std::string{text};
}

void print_whole(std::string_view text) {
  if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size())
    throw Error("cannot write to standard output");
}

void print_error(std::string_view message) {
  std::fflush(stdout);
  fmt::print(stderr, "s360: {} {}\n", styled("error:", Style::red, stderr), message);
}

void print_warning(std::string_view message) {
  std::fflush(stdout);
  fmt::print(stderr, "s360: {} {}\n", styled("warning:", Style::yellow, stderr), message);
}

void print_diagnostics(const std::vector<Diagnostic>& diagnostics) {
  for (const auto& diagnostic : diagnostics)
    fmt::print(stderr, "{}", to_string(diagnostic, has_colour(stderr)));
}

}  // namespace s360::cli
