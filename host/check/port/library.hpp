// Where a port's function is: in a shared library, which is first compiled if the port was given as source;
// or in a Python file.
#pragma once

#include <mutex>
#include <optional>
#include <string>
#include <vector>

#include "host/check/port/compiler.hpp"
#include "s360/check.hpp"

namespace s360::host {

class PortLibrary {
 public:
  using Function = void (*)();

  struct Loaded {
    Function function = nullptr;
    std::vector<Function> callbacks;  // null for one that the port lacks
    Words notes;
  };

  // A name with no symbol means the entry's name. Throws Error.
  PortLibrary(const Port& port, std::string_view entry);

  [[nodiscard]] bool is_python() const { return language_of(file_) == Language::python; }
  [[nodiscard]] const std::string& file() const { return file_; }
  [[nodiscard]] const std::string& symbol() const { return symbol_; }
  // Whether each argument is a Fortran CHARACTER, if that is known.
  [[nodiscard]] const std::optional<std::vector<bool>>& character_arguments() const;

  // Loads the library into this process, and so runs its code. Throws Error.
  [[nodiscard]] Loaded load(const Words& callbacks) const;

 private:
  Function function_;
  std::string file_;
  std::string library_;
  std::string symbol_;
  std::optional<CompiledPort> compiled_;
  mutable std::once_flag asked_;
  mutable std::optional<std::vector<bool>> characters_;
};

}  // namespace s360::host
