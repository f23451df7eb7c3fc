// Where a port's function is: in a shared library, which is first compiled if the port was given as source.
#pragma once

#include <filesystem>
#include <string>

#include "s360/check.hpp"

namespace s360::host {

class PortLibrary {
 public:
  using Function = void (*)();

  // A name with no symbol means the entry's name. Throws Error.
  PortLibrary(const Port& port, std::string_view entry);

  // Loads the library into this process, and so runs its code. Throws Error.
  [[nodiscard]] Function load() const;

 private:
  struct TemporaryFolder {
    TemporaryFolder() = default;
    TemporaryFolder(const TemporaryFolder&) = delete;
    TemporaryFolder& operator=(const TemporaryFolder&) = delete;
    ~TemporaryFolder();
    std::filesystem::path path;
  };

  void compile(std::vector<std::string> command);

  Function function_;
  std::string file_;
  std::string library_;
  std::string symbol_;
  TemporaryFolder folder_;
};

}  // namespace s360::host
