// A folder as a partitioned data set. A file is a member by its name, in capitals and without its extension.
#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <string_view>

#include "host/media/allocation.hpp"

namespace s360::host {

// One to eight letters, digits and @#$. Only such a name becomes a file's, so none leads out of its folder.
bool is_plain_member_name(std::string_view name);

// Leaves out a file whose name is no member's, and a link that leads out of the folder.
std::map<std::string, std::filesystem::path> folder_members(const std::filesystem::path& folder);

// A member is read when it is first needed: as bytes if `binary` or if it is an object deck, else as text.
File read_folder(const std::filesystem::path& folder, bool binary = false);

}  // namespace s360::host
