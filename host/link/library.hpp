// The built-in ALC library. A member names its entries on cards that read "* Entries: NAME NAME", so that
// only the members which a program needs are assembled.
#pragma once

#include <string>
#include <vector>

#include "asm/text/embedded.hpp"

namespace s360::host {

// Null if no member has that entry.
const EmbeddedFile* library_member(const std::string& entry);
std::vector<std::string> library_entries();

}  // namespace s360::host
