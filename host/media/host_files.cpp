#include "host/media/host_files.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <system_error>
#include <utility>

#include "asm/text/text.hpp"
#include "host/media/containers/container.hpp"
#include "host/media/folder.hpp"
#include "host/media/forms.hpp"

namespace s360::host {
namespace {

namespace fs = std::filesystem;

// FOLDER(MEMBER), unless a file has that very name.
std::pair<std::string, std::string> folder_and_member(const std::string& path) {
  const auto open = path.rfind('(');
  std::error_code ignored;
  if (open == std::string::npos || !path.ends_with(')') || fs::exists(path, ignored) ||
      !fs::is_directory(path.substr(0, open), ignored))
    return {path, ""};
  const std::string member = upper(path.substr(open + 1, path.size() - open - 2));
  if (!is_plain_member_name(member))
    throw Error(fmt::format("{}: a member's name has 1 to 8 letters, digits and @#$", path));
  return {path.substr(0, open), member};
}

}  // namespace

void HostFiles::add(const std::string& name, const std::string& path, bool binary) {
  Allocation& dd = (*allocations)[name];
  if (path == "/dev/null") return;
  const auto [place, member] = folder_and_member(path);
  Lent lent{name, place};
  std::error_code ignored;
  if (path == "-") {
    lent.file = share({File::Kind::standard});
  } else if (fs::is_directory(place, ignored)) {
    // What one DD name stows, another can find.
    for (const Lent& other : lent_) {
      if (other.file->data.partitioned && fs::equivalent(other.path, lent.path, ignored))
        return dd.parts.push_back({other.file, member});
    }
    lent.file = share(read_folder(place, binary));
  } else if (auto contained = binary && container_file(path) == path ? std::nullopt : read_contained(path)) {
    lent.file = share(File::of(std::move(*contained)));
    lent.read_only = true;
  } else if (fs::is_directory(fs::absolute(path).parent_path(), ignored)) {
    lent.file = share({binary ? File::Kind::binary : File::Kind::text});
  } else {
    throw Error(fmt::format("--dd {}={}: there is no such folder", name, path));
  }
  Lent& kept = lent_.emplace_back(std::move(lent));
  kept.file->before_open = [this, &kept](File&, Access access) { prepare(kept, access); };
  dd.parts.push_back({kept.file, member});
}

// Another DD name through which the program has written to the same file.
const HostFiles::Lent* HostFiles::other_writer(const Lent& lent) const {
  const auto found = std::find_if(lent_.begin(), lent_.end(), [&](const Lent& other) {
    return &other != &lent && other.file->written && !fs::is_other(other.path) &&
           same_file(other.path, lent.path);
  });
  return found != lent_.end() ? &*found : nullptr;
}

void HostFiles::prepare(Lent& lent, Access access) const {
  File& file = *lent.file;
  const bool writes = access != Access::read && access != Access::inspect;
  lent.opened = true;
  if (!lent.first_use && access != Access::inspect) lent.first_use = access;
  if (writes && lent.read_only)
    throw Error(fmt::format("{} is opened for output, but {} can only be read", lent.name, lent.path));
  if (file.kind == File::Kind::standard || lent.read_only || file.data.partitioned) return;

  const Lent* writer = other_writer(lent);
  if (writes) check_output(lent.path);
  if (writer != nullptr && writes) throw Error(fmt::format("two DD names are opened to write {}", lent.path));
  if (writer != nullptr && (!writer->file->content.empty() || !writer->file->data.blocks.empty())) {
    file.content = writer->file->content;
    file.data = writer->file->data;
    file.cut = writer->file->cut;
  } else if (!lent.loaded &&
             (access == Access::read || (access != Access::write && fs::is_regular_file(lent.path)))) {
    file.content = read_file(lent.path, File::size_limit);
    const Record bytes{reinterpret_cast<const std::uint8_t*>(file.content.data()), file.content.size()};
    // What `write_blocks` could not save as text must come back as it was.
    const bool marked = file.content.starts_with("\xFF\xFE") || file.content.starts_with("\xFE\xFF");
    const bool has_zeros =
        access == Access::inspect && !marked && file.content.find('\0') != std::string::npos;
    if (has_zeros || (!bytes.empty() && has_block_descriptors(bytes))) file.kind = File::Kind::binary;
    if (file.kind == File::Kind::text) file.content = as_lines(file.content);
  } else if (access == Access::inspect) {
    return;
  }
  lent.loaded = true;
}

void HostFiles::write_blocks(OutputFile& output, const Lent& lent, const Member* member) const {
  const DataSet& data_set = lent.file->data;
  const auto blocks = blocks_of(data_set, member);
  if (lent.file->kind == File::Kind::text) {
    if (const auto text = as_text(data_set.layout, blocks)) return output.write(*text);
    warn(fmt::format("{}{} is not text, so it is written as with --binary {}", lent.path,
                     member != nullptr ? "(" + member->name + ")" : "", lent.name));
  }
  for (const Bytes& block : blocks) output.write(as_raw(data_set.layout, {&block, 1}));
}

void HostFiles::write_members(const Lent& lent, std::list<OutputFile>& outputs,
                              std::list<std::string>& deleted) const {
  std::error_code error;
  fs::create_directory(lent.path, error);
  if (!fs::is_directory(lent.path, error))
    throw Error(fmt::format("{} was written as a library, but {} cannot be a folder", lent.name, lent.path));
  const auto existing = folder_members(lent.path);
  for (const std::string& name : lent.file->changed_members) {
    const auto old = existing.find(name);
    const fs::path path = old != existing.end() ? old->second : fs::path{lent.path} / name;
    if (old == existing.end() && (!is_plain_member_name(name) || fs::exists(fs::symlink_status(path, error))))
      throw Error(fmt::format("member \"{}\" cannot be a file of {}", name, lent.path));
    check_output(path.string());
    if (const Member* member = find_member(*lent.file, name, {})) {
      write_blocks(outputs.emplace_back(path), lent, member);
      outputs.back().close();
    } else {
      deleted.push_back(path.string());
    }
  }
}

void HostFiles::save(bool normally) const {
  std::list<OutputFile> outputs;
  std::list<std::string> deleted;
  for (const Lent& lent : lent_) {
    if (!lent.opened && normally)
      warn(fmt::format("--dd {0}={1} was not used: the program never opened {0}", lent.name, lent.path));
    if (!lent.file->written) continue;
    if (!normally && !fs::is_other(lent.path)) {
      warn(fmt::format("{} is left as it was; without its --dd, the records so far are printed", lent.path));
    } else if (lent.file->data.partitioned) {
      write_members(lent, outputs, deleted);
    } else if (lent.file->in_blocks()) {
      write_blocks(outputs.emplace_back(lent.path), lent, nullptr);
    } else {
      outputs.emplace_back(lent.path).write(lent.file->content);
    }
  }
  for (auto& output : outputs) output.commit();
  for (const auto& path : deleted) {
    std::error_code error;
    fs::remove(path, error);
    if (error) throw Error(fmt::format("cannot delete {}: {}", path, error.message()));
  }
}

}  // namespace s360::host
