#include "host/supervisor/files/data_sets.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "host/media/forms.hpp"
#include "host/supervisor/guest.hpp"

namespace s360::host {
namespace {

Allocation allocation_of(std::shared_ptr<File> file) { return {{{std::move(file)}}}; }

}  // namespace

DataSets::DataSets(const Image& image, const Devices& its_devices) : devices(its_devices) {
  for (const auto& source : image.sources) {
    for (const auto& data : source.output().data) {
      auto& file = in_stream_[data.name];
      // The reader labels it as cards, unless a line is too long for one.
      if (!file) file = share({.data = {.layout = {RecordLayout::fixed, card_size, card_size}}});
      for (const auto& card : data.cards) {
        file->content += card + '\n';
        if (card.size() > card_size) file->data.layout = {};
      }
    }
  }
}

const Allocation* DataSets::given(const std::string& name, Access access) const {
  if (!devices.allocations) return nullptr;
  const auto found = devices.allocations->find(name);
  const bool serves =
      found != devices.allocations->end() && (access == Access::read || !found->second.input_only);
  return serves ? &found->second : nullptr;
}

std::optional<Allocation> DataSets::find(const std::string& name) const {
  if (const Allocation* dd = given(name, Access::read)) return *dd;
  for (const auto* files : {&work_, &in_stream_}) {
    if (const auto found = files->find(name); found != files->end()) return allocation_of(found->second);
  }
  if (name == "FT05F001") return find("SYSIN");
  if (name == "SYSIN") return allocation_of(share({File::Kind::standard}));
  return std::nullopt;
}

std::optional<Allocation> DataSets::input(const std::string& name) {
  if (only_printed.contains(name) && given(name, Access::read) == nullptr) return std::nullopt;
  if (auto dd = find(name)) return dd;
  return in_stream_.contains("SYSIN") ? std::optional{allocation_of(in_stream_.at("SYSIN"))} : std::nullopt;
}

std::pair<std::string, Allocation> DataSets::cards() const {
  const std::array<std::string, 2> readers{"SYSIN", "FT05F001"};
  for (const auto& name : readers) {
    if (const Allocation* dd = given(name, Access::read)) return {name, *dd};
  }
  for (const auto& name : readers) {
    if (in_stream_.contains(name)) return {name, allocation_of(in_stream_.at(name))};
  }
  if (in_stream_.size() == 1) return {in_stream_.begin()->first, allocation_of(in_stream_.begin()->second)};
  return {"SYSIN", allocation_of(share({File::Kind::standard}))};
}

Allocation DataSets::work_file(const std::string& name) {
  constexpr std::size_t most = 1024;
  if (work_.size() == most && !work_.contains(name))
    throw Abend{"S013", fmt::format("the program has reached the limit of {} work files", most)};
  auto& file = work_[name];
  if (!file) file = share(File::of({}));
  if (devices.made_work_file) devices.made_work_file(name, file);
  return allocation_of(file);
}

bool DataSets::scratch(const std::string& name) {
  const auto entry = work_.extract(name);
  // One that is still open goes on counting.
  if (entry && entry.mapped().use_count() == 1) {
    for (const Bytes& block : entry.mapped()->data.blocks) hold(-static_cast<std::int64_t>(footprint(block)));
  }
  return !entry.empty();
}

Allocation DataSets::with_attributes(const std::string& name, Allocation dd) const {
  if (const auto found = devices.layouts.find(name); found != devices.layouts.end())
    dd.dcb = merged(dd.dcb, found->second);
  return dd;
}

std::vector<std::string> DataSets::names() const {
  std::vector<std::string> all;
  if (devices.allocations) {
    for (const auto& [name, dd] : *devices.allocations) {
      if (name.size() <= 8) all.insert(all.end(), std::max<std::size_t>(dd.parts.size(), 1), name);
    }
  }
  const auto add = [&](const std::string& name) {
    if (name.size() <= 8 && std::find(all.begin(), all.end(), name) == all.end()) all.push_back(name);
  };
  for (const auto& data : in_stream_) add(data.first);
  for (const auto& layout : devices.layouts) add(layout.first);
  for (const char* name : {"SYSIN", "SYSPRINT", "SYSPUNCH", "SYSUT1", "SYSUT2", "SYSUT3", "SYSUT4"})
    add(name);
  return all;
}

bool DataSets::exists(const std::string& name) const {
  const bool fortran_unit = name.size() == 8 && name.starts_with("FT") && name.ends_with("F001");
  const auto all = names();
  return fortran_unit || is_utility_name(name) || work_.contains(name) ||
         std::find(all.begin(), all.end(), name) != all.end();
}

void DataSets::warn_of_printing(const std::string& name) {
  unread.erase(name);
  if (!name.starts_with("SYS"))
    warn(fmt::format("no --dd {}=PATH was given, so its records are printed", name));
}

void DataSets::warn_of_unread_work_files() const {
  for (const auto& name : unread) {
    if (!is_utility_name(name))
      warn(fmt::format("{0} was written and never read; --dd {0}=PATH would keep it", name));
  }
}

void DataSets::warn(std::string_view message) const {
  if (devices.warn) devices.warn(message);
}

void DataSets::hold(std::int64_t bytes) {
  constexpr std::int64_t limit = File::size_limit;
  if (held_ + bytes > limit)
    throw Abend{"SB37", fmt::format("the step's data sets reached the limit of {} MiB", limit >> 20)};
  held_ = std::max<std::int64_t>(held_ + bytes, 0);
}

}  // namespace s360::host
