#pragma once

#include <string>
#include <string_view>

namespace s360::host {

// Respells what IBM's FORTRAN IV had and gfortran lacks, line for line, and drops any data after the last
// END.
std::string modernise_fortran_iv(std::string_view source);

}  // namespace s360::host
