#include "host/link/library.hpp"

#include <map>
#include <sstream>

namespace s360::host {
namespace {

const std::map<std::string, const EmbeddedFile*>& directory() {
  static const auto members = [] {
    constexpr std::string_view marker = "* Entries:";
    std::map<std::string, const EmbeddedFile*> found;
    for (const auto& member : embedded_library()) {
      for (auto at = member.text.find(marker); at != std::string_view::npos;
           at = member.text.find(marker, at)) {
        at += marker.size();
        std::istringstream names{std::string{member.text.substr(at, member.text.find('\n', at) - at)}};
        for (std::string name; names >> name;) found.emplace(name, &member);
      }
    }
    return found;
  }();
  return members;
}

}  // namespace

const EmbeddedFile* library_member(const std::string& entry) {
  const auto found = directory().find(entry);
  return found == directory().end() ? nullptr : found->second;
}

std::vector<std::string> library_entries() {
  std::vector<std::string> names;
  for (const auto& member : directory()) names.push_back(member.first);
  return names;
}

}  // namespace s360::host
