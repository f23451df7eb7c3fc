// Writes what a container holds as host files.
#pragma once

#include <filesystem>
#include <vector>

#include "host/media/containers/container.hpp"

namespace s360::host {

// A library becomes a folder. Text becomes NAME.txt, a deck or a load module NAME.obj, and the rest NAME.bin.
// Writes only below `folder`, and nothing at all if a file there would be changed. Returns the files' paths.
// Throws Error.
std::vector<std::filesystem::path> extract(const std::vector<Contained>& contents,
                                           const std::filesystem::path& folder);

}  // namespace s360::host
