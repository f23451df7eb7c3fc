// What a FORTRAN statement did, in its own terms.
#pragma once

#include <string>

#include "emu/storage.hpp"
#include "host/link/image.hpp"

namespace s360::host {

// The variables that differ from what they held at the storage's checkpoint, such as "I=3  A(2,1)=0.5".
std::string changed_variables(const Image& image, const emu::Storage& storage);

}  // namespace s360::host
