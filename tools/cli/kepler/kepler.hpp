// The two kepler commands.
#pragma once

#include <cstdint>
#include <string>

#include "tools/cli/command_line.hpp"
#include "tools/cli/program_options.hpp"

namespace s360::cli::kepler {

struct Options {
  std::string listing;  // empty for the built-in modules
  bool json = false;
  std::string mean;
  std::string eccentricity;
  std::string input;
  std::uint64_t threads = 1;
  std::uint64_t repeats = 100;
  LinkerOptions linker;
};

Status run_solve(const Options& options);
Status run_report(const Options& options);

}  // namespace s360::cli::kepler
