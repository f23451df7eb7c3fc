#include "host/check/program/shared_files.hpp"

#include <algorithm>
#include <filesystem>
#include <tuple>
#include <utility>

#include "host/media/forms.hpp"
#include "host/supervisor/files/data_sets.hpp"

namespace s360::host {
namespace {

// With whether it is text.
std::pair<std::string, bool> host_form(const File& file) {
  if (!file.in_blocks()) return {file.content, file.kind == File::Kind::text};
  const auto blocks = blocks_of(file.data);
  const auto text = file.kind != File::Kind::binary ? as_text(file.data.layout, blocks) : std::nullopt;
  return {text ? *text : as_raw(file.data.layout, blocks), text.has_value()};
}

// A job's own data, but for its cards.
std::vector<SharedFile> in_stream_files(const HostFiles& files, const Image& image) {
  std::vector<SharedFile> shared;
  for (const auto& source : image.sources) {
    for (const auto& [name, cards] : source.output().data) {
      if (name == "SYSIN" || name == "FT05F001" || files.allocations->contains(name)) continue;
      auto& content = shared.emplace_back(SharedFile{name}).before.emplace();
      for (const auto& card : cards) content += card + '\n';
    }
  }
  return shared;
}

}  // namespace

std::string in_stream_cards(const Image& image) {
  const Devices none;
  return DataSets(image, none).cards().second.parts[0].file->content;
}

std::vector<SharedFile> shared_files(const HostFiles& files, const Image& image) {
  std::vector<SharedFile> shared = in_stream_files(files, image);
  for (const auto& [name, allocation] : *files.allocations) {
    if (allocation.parts.empty()) shared.push_back({name, "/dev/null"});
  }
  for (const auto& lent : files.lent()) {
    auto joined =
        std::find_if(shared.begin(), shared.end(), [&](const auto& each) { return each.name == lent.name; });
    SharedFile& file = joined != shared.end() ? *joined : shared.emplace_back(SharedFile{lent.name});
    const bool new_file = lent.first_use == Access::write;
    std::error_code ignored;
    if (lent.file->kind == File::Kind::standard) {
      file.path = new_file ? "/dev/stdout" : "/dev/stdin";
      continue;
    }
    file.written |= lent.file->written;
    if (lent.file->data.partitioned) {
      file.path = std::filesystem::absolute(lent.path);
      continue;
    }
    if (lent.file->written) std::tie(file.after, file.text) = host_form(*lent.file);
    if (new_file) continue;
    // A pipe has been emptied, and a tape's data set is no file.
    const bool on_disk = !lent.read_only && std::filesystem::is_regular_file(lent.path, ignored);
    if (!on_disk && lent.file->written) continue;
    if (file.before && !file.before->empty() && lent.file->kind == File::Kind::text &&
        !file.before->ends_with('\n'))
      *file.before += '\n';
    file.before = file.before.value_or("") +
                  (on_disk ? read_file(lent.path, File::size_limit) : host_form(*lent.file).first);
  }
  return shared;
}

}  // namespace s360::host
