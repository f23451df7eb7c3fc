// Compiles a port that was given as source: C, C++, Fortran or Rust.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "host/check/port/command.hpp"

namespace s360::host {

enum class Language : std::uint8_t { none, c, cpp, fortran, fixed_form, rust, python };
// By the file's extension.
Language language_of(const std::string& file);

class CompiledPort {
 public:
  enum class Kind : std::uint8_t { library, program };

  // The compiler's messages go to standard error. Throws Error.
  CompiledPort(std::string file, Kind kind);

  [[nodiscard]] std::string path() const { return folder_.path() / "port"; }
  // Whether each argument of a Fortran procedure is CHARACTER, if the compiler will tell.
  [[nodiscard]] std::optional<std::vector<bool>> character_arguments(const std::string& procedure) const;

 private:
  [[nodiscard]] Words compile_command(const std::string& dialect, Kind kind) const;

  std::string file_;
  Language language_;
  TemporaryFolder folder_;
  std::string source_;  // the file, or what was made of it
  Words command_;       // the one that worked
};

}  // namespace s360::host
