// Writes what a container holds as host files.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "host/media/containers/container.hpp"

namespace s360::host {

// None for an overlay program, since a deck cannot say which sections overlay which.
std::optional<std::string> load_module_as_deck(const DataSet& library, const Member& member);

// A library becomes a folder. Text becomes NAME.txt, a deck or a load module NAME.obj, and the rest NAME.bin.
// Writes only below `folder`, and nothing at all if a file there would be changed. Returns the files' paths.
// Throws Error.
std::vector<std::filesystem::path> extract(const std::vector<Contained>& contents,
                                           const std::filesystem::path& folder);

}  // namespace s360::host
