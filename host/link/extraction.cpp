#include "host/link/extraction.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <string>
#include <utility>

#include "asm/object/deck.hpp"
#include "asm/text/files.hpp"
#include "host/link/load_module.hpp"
#include "host/media/forms.hpp"

namespace s360::host {

std::optional<std::string> load_module_as_deck(const DataSet& library, const Member& member) {
  const auto program = read_load_module(library, member);
  auto module = program.files.front().output().modules.front();
  module.start = program.entry;
  if (module.sections.front().segment != 0) return std::nullopt;
  return assembler::write_object_deck({module});
}

namespace {

namespace fs = std::filesystem;

struct HostForm {
  std::string extension;
  std::string bytes;
};

HostForm host_form(const DataSet& data, const Member* member) {
  if (member != nullptr && is_load_module(data, *member)) {
    if (auto deck = load_module_as_deck(data, *member)) return {".obj", std::move(*deck)};
  }
  const auto layout = completed(data.layout);
  const auto blocks = blocks_of(data, member);
  try {
    bool text = true;
    for_each_record(layout, blocks, [&](Record record) { text = text && is_text(record); });
    if (text) {
      std::string lines;
      for_each_record(layout, blocks, [&](Record record) { lines += trimmed_text(record) + '\n'; });
      return {".txt", std::move(lines)};
    }
    std::string bytes = as_raw(layout, blocks);
    const bool deck = assembler::is_object_deck(bytes);
    return {deck ? ".obj" : ".bin", std::move(bytes)};
  } catch (const RecordError&) {
    // The blocks are not as their label says, and are kept as they are.
    return {".bin", as_raw({RecordLayout::undefined, 0, longest_block}, blocks)};
  }
}

class Extraction {
 public:
  explicit Extraction(fs::path folder) : folder_(std::move(folder)) {}

  void add(const Contained& file, bool alone) {
    const auto& data = file.data;
    const std::string name = data.name.empty() ? fmt::format("FILE{}", file.number) : data.name;
    if (!data.partitioned) return add_file(unused_path(folder_, name), host_form(data, nullptr));
    const fs::path home = alone ? folder_ : unused_path(folder_, name);
    if (!alone && fs::exists(fs::symlink_status(home)) && !fs::is_directory(fs::symlink_status(home)))
      throw Error(fmt::format("{} is in the way, and is not a folder", home.string()));
    for (const auto& member : data.members)
      add_file(unused_path(home, member.name), host_form(data, &member));
  }

  std::vector<fs::path> write() {
    std::vector<fs::path> paths;
    for (const auto& [path, bytes] : files_) {
      if (std::error_code error; !fs::create_directories(path.parent_path(), error) && error)
        throw Error(fmt::format("cannot make {}: {}", path.parent_path().string(), error.message()));
      write_file(path, bytes);
      paths.push_back(path);
    }
    return paths;
  }

 private:
  // A name may hold any bytes, and two may come to the same.
  fs::path unused_path(const fs::path& home, std::string name) {
    constexpr std::string_view plain = "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789@#$.-";
    name.resize(std::clamp<std::size_t>(name.size(), 1, 44), '_');
    std::replace_if(
        name.begin(), name.end(), [&](char c) { return plain.find(c) == std::string_view::npos; }, '_');
    if (name.front() == '.' || name.front() == '-') name.front() = '_';
    const int uses = ++uses_[home / name];
    return home / (uses == 1 ? name : fmt::format("{}~{}", name, uses));
  }

  void add_file(fs::path path, HostForm form) {
    path += form.extension;
    size_ += form.bytes.size();
    if (size_ > File::size_limit)
      throw Error(fmt::format("the files would pass the limit of {} MiB", File::size_limit >> 20));
    std::error_code ignored;
    const auto status = fs::symlink_status(path, ignored);
    if (fs::exists(status) &&
        (!fs::is_regular_file(status) || read_file(path, File::size_limit) != form.bytes))
      throw Error(fmt::format("{} is there already, and differs; nothing was written", path.string()));
    files_.emplace_back(std::move(path), std::move(form.bytes));
  }

  fs::path folder_;
  std::map<fs::path, int> uses_;
  std::vector<std::pair<fs::path, std::string>> files_;
  std::size_t size_ = 0;
};

}  // namespace

std::vector<fs::path> extract(const std::vector<Contained>& contents, const fs::path& folder) try {
  Extraction extraction{folder};
  for (const auto& file : contents) extraction.add(file, contents.size() == 1 && file.data.name.empty());
  return extraction.write();
} catch (const fs::filesystem_error& error) {
  throw Error(fmt::format("cannot write {}: {}", error.path1().string(), error.code().message()));
}

}  // namespace s360::host
