#pragma once

#include <string>

#include "host/link/image.hpp"

namespace s360::host {

// A table of where each section and entry lies and where it came from, and of what is unresolved.
std::string link_map(const Image& image);

}  // namespace s360::host
