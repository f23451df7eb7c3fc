// Libraries other than folders as sources of macros and COPY members.
#pragma once

#include <memory>
#include <string>

#include "host/media/allocation.hpp"
#include "s360/assembler.hpp"

namespace s360::host {

// Each is searched after what `options` already has.
void include_library(AssemblyOptions& options, const std::shared_ptr<File>& library);
// A folder, or the libraries in a container. Throws Error.
void include_path(AssemblyOptions& options, const std::string& path);

}  // namespace s360::host
