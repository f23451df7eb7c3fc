// The contents of files, on their way to and from the page.
#pragma once

#include <map>
#include <string>
#include <string_view>

#include "tools/web/engine/engine.hpp"

namespace s360::web {

std::string to_base64(std::string_view bytes);
std::string from_base64(const std::string& text);

// Large files, which the page sends once.
std::map<std::string, std::string>& blobs();

// The "text", "bytes" or "blob" of a file that the page sent.
std::string content_of(const Json& file);

}  // namespace s360::web
