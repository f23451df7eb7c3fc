#include "host/media/containers/macro_libraries.hpp"

#include <fmt/core.h>

#include <filesystem>
#include <set>
#include <utility>

#include "host/media/containers/container.hpp"
#include "host/media/folder.hpp"
#include "host/media/forms.hpp"

namespace s360::host {

void include_library(AssemblyOptions& options, const std::shared_ptr<File>& library) {
  // The assembler asks here before it looks in its folders, so an earlier folder's members are left to it.
  std::set<std::string> in_folders;
  for (const auto& folder : options.include_folders) {
    for (const auto& member : folder_members(folder)) in_folders.insert(member.first);
  }
  options.find_member = [=, earlier =
                                options.find_member](const std::string& name) -> std::optional<MemberText> {
    if (auto found = earlier ? earlier(name) : std::nullopt) return found;
    const RecordLayout cards = parse_layout("FB,80");
    if (in_folders.contains(name) || find_member(*library, name, cards) == nullptr) return std::nullopt;
    MemberText member{fmt::format("{}({})", library->data.name, name)};
    read_records({{{library, name}}}, member.name, cards,
                 [&](Record card) { member.text += trimmed_text(card) + '\n'; });
    return member;
  };
}

void include_path(AssemblyOptions& options, const std::string& path) {
  std::error_code ignored;
  if (std::filesystem::is_directory(path, ignored)) {
    options.include_folders.emplace_back(path);
    return;
  }
  if (!std::filesystem::exists(container_file(path), ignored))
    throw Error("-I " + path + ": there is no such folder");
  bool any = false;
  for (auto& file : open_container(path)) {
    if (!file.data.partitioned || file.data.layout.kind() == RecordLayout::undefined) continue;
    if (file.data.name.empty()) file.data.name = path;
    include_library(options, share(File::of(std::move(file.data))));
    any = true;
  }
  if (!any) throw Error("-I " + path + ": it holds no library of source");
}

}  // namespace s360::host
