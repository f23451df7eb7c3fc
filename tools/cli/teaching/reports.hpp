// The anatomy of a number and the working of an instruction, as text for standard output.
#pragma once

#include <string>

#include "host/explain/anatomy.hpp"
#include "host/explain/explanation.hpp"
#include "host/explain/instructions/walkthrough.hpp"

namespace s360::cli {

std::string report(const host::Anatomy& anatomy);
std::string report(const host::Explanation& explanation);
std::string report(const host::Walkthrough& walk);

}  // namespace s360::cli
