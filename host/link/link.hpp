#pragma once

#include <memory>

#include "host/link/image.hpp"

namespace s360::host {

// Lays out the files' sections in order, each on a doubleword; then the library members that supply what is
// still undefined, among the externals and `wanted`; then the common areas. Throws AssemblyError with every
// fault.
std::shared_ptr<const Image> link_image(const std::vector<Assembly>& files,
                                        const std::vector<std::string>& wanted = {},
                                        Address origin = Image::load_origin);

}  // namespace s360::host
