// The report's own FORTRAN, compiled by IBM's compiler: test1.f, test2.f and keplr1.f, on the 1972 decks.
#pragma once

#include <cstdint>
#include <string>

#include "host/job/fortran/compiler.hpp"
#include "host/kepler/trials.hpp"

namespace s360::host::kepler {

// But for the size, these are read from what the tests print.
struct FortranFigures {
  Residual residual;
  double microseconds = 0;  // by a clock that counts one for each instruction
  StandishFigures keplr1;
  std::string printed;
};

// Why they cannot be run; empty if they can.
std::string fortran_obstacle(const std::string& listing, const fortran::Options& options);
// Throws Error, and TrialFailure.
FortranFigures try_fortran(const std::string& listing, const fortran::Options& options);

}  // namespace s360::host::kepler
