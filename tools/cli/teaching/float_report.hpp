// The anatomy of a number and the working of an instruction, as text for standard output.
#pragma once

#include <string>

#include "host/explain/anatomy.hpp"
#include "host/explain/explanation.hpp"

namespace s360::cli {

std::string report(const host::Anatomy& anatomy);
std::string report(const host::Explanation& explanation);

}  // namespace s360::cli
