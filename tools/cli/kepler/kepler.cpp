#include "tools/cli/kepler/kepler.hpp"

#include <cstdlib>

#include "tools/cli/commands.hpp"

namespace s360::cli::kepler {
namespace {

Options& declare_options(Command& command) {
  auto& options = command.keep<Options>();
  if (const char* listing = std::getenv("S360_LISTING")) options.listing = listing;
  command.option({"--listing", "DIR",
                  "Run the 1972 kepler.alc, dpsc.alc and intimo.alc in this folder (default: S360_LISTING)"},
                 options.listing);
  command.json_flag(options.json);
  return options;
}

void add_solve(Command& kepler) {
  Command& command = kepler.subcommand("solve", "Solve E = M + e sin E, for one pair or a CSV file of them");
  auto& options = declare_options(command);
  command.positional("M", options.mean, "The mean anomaly, in radians", Need::optional);
  command.positional("e", options.eccentricity, "The eccentricity, from 0 to 0.99", Need::optional);
  command.option({"--input", "FILE", "A CSV file with columns M and e"}, options.input);
  command.option({"--threads", "N", "How many threads solve a file (1); 0 is one for each processor"},
                 options.threads);
  command.example("s360 kepler solve 1 .5");
  command.example("s360 kepler solve --input orbits.csv");
  command.action([&] { return run_solve(options); });
}

void add_report(Command& kepler) {
  Command& command = kepler.subcommand("report", "Repeat the report's two tests, beside what it printed");
  auto& options = declare_options(command);
  command.option({"--repeats", "N", "Calls at each point of the timing test (default: 100, as in 1972)"},
                 options.repeats);
  command.option(
      {"--lib", "PATH", "A tape with IBM's compilers, to run the report's FORTRAN (default: S360_LIBRARY)"},
      options.linker.paths);
  command.option({"--fortran", "g|h", "Which of those compilers (g)", {"g", "h"}}, options.linker.fortran);
  command.option({"--fortran-parm", "TEXT", "That compiler's PARM"}, options.linker.fortran_parm);
  command.example("s360 kepler report --listing nasa-1972 --lib compilers.aws");
  command.action([&] { return run_report(options); });
}

}  // namespace
}  // namespace s360::cli::kepler

void s360::cli::add_kepler(Command& s360) {
  Command& command = s360.subcommand("kepler", "Solve Kepler's equation as NASA did in 1972");
  kepler::add_solve(command);
  kepler::add_report(command);
}
