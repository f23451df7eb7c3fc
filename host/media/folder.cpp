#include "host/media/folder.hpp"

#include <algorithm>
#include <set>
#include <system_error>

#include "asm/text/files.hpp"
#include "asm/text/text.hpp"
#include "host/media/lines.hpp"

namespace s360::host {

bool is_plain_member_name(std::string_view name) {
  return !name.empty() && name.size() <= 8 &&
         name.find_first_not_of("ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789@#$") == std::string_view::npos;
}

std::map<std::string, std::filesystem::path> folder_members(const std::filesystem::path& folder) {
  namespace fs = std::filesystem;
  std::error_code ignored;
  const fs::path home = fs::canonical(folder, ignored);
  // In order, so that NAME comes before NAME.bak on every host.
  std::set<fs::path> paths;
  for (const auto& entry : fs::directory_iterator(folder, ignored)) {
    if (!entry.is_regular_file(ignored)) continue;
    if (!entry.is_symlink(ignored) || fs::canonical(entry.path(), ignored).parent_path() == home)
      paths.insert(entry.path());
  }
  std::map<std::string, fs::path> members;
  for (const auto& path : paths) {
    const std::string name = upper(path.stem().string());
    if (is_plain_member_name(name)) members.emplace(name, path);
  }
  return members;
}

File read_folder(const std::filesystem::path& folder, bool binary) {
  File library{.kind = binary ? File::Kind::binary : File::Kind::text, .cut = true};
  library.data.partitioned = true;
  for (const auto& member : folder_members(folder)) {
    library.unread_members[member.first] = [path = member.second, binary] {
      std::string bytes = read_file(path, File::size_limit);
      const bool deck = bytes.starts_with('\x02') && bytes.size() % card_size == 0;
      return binary || deck ? File{File::Kind::binary, std::move(bytes)}
                            : File{File::Kind::text, as_lines(bytes)};
    };
  }
  return library;
}

}  // namespace s360::host
