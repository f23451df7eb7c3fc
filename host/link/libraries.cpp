#include "host/link/libraries.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <functional>
#include <mutex>
#include <sstream>
#include <utility>

#include "asm/object/deck.hpp"
#include "asm/text/files.hpp"
#include "asm/text/text.hpp"
#include "host/link/load_module.hpp"
#include "host/media/containers/container.hpp"

namespace s360::host {

class Libraries::Library {
 public:
  void add(const std::string& name, std::function<LibraryMember()> decode) {
    directory_.emplace(name, Slot{std::move(decode)});
  }

  // `name` may be empty.
  void add_deck(const std::string& name, const std::string& source,
                const std::function<std::string()>& read) {
    auto assembly = [=, kept = std::make_shared<std::optional<Assembly>>()] {
      if (!*kept) *kept = assemble(read(), source);
      return **kept;
    };
    if (!name.empty()) add(name, [=] { return LibraryMember{name, {assembly()}}; });
    unindexed_.emplace_back(assembly);
  }

  const LibraryMember* find(const std::string& name) {
    const std::lock_guard lock{mutex_};
    if (!directory_.contains(name)) index_entries();
    const auto found = directory_.find(name);
    if (found == directory_.end()) return nullptr;
    auto& [decode, member] = found->second;
    if (!member) member = decode();
    return &*member;
  }

  void list(std::vector<std::string>& names) {
    const std::lock_guard lock{mutex_};
    for (const auto& slot : directory_) names.push_back(slot.first);
  }

 private:
  struct Slot {
    std::function<LibraryMember()> decode;
    std::optional<LibraryMember> member;
  };

  // An entry brings in only its own module of a deck.
  void index_entries() {
    for (; indexed_ < unindexed_.size(); ++indexed_) {
      const Assembly deck = unindexed_[indexed_]();
      for (const auto& module : deck.output().modules) {
        const Assembly alone{
            std::make_shared<const assembler::Output>(assembler::Output{deck.output().files, {module}})};
        const std::string own = module.sections.empty() ? "" : module.sections.front().name;
        const auto index = [&](const std::string& name) {
          if (!name.empty())
            add(name, [=] { return LibraryMember{own.empty() ? name : own, {alone}, {}, name}; });
        };
        for (const auto& section : module.sections) index(section.common ? "" : section.name);
        for (const auto& entry : module.entries) index(entry.name);
      }
    }
  }

  std::mutex mutex_;
  std::map<std::string, Slot> directory_;
  std::vector<std::function<Assembly()>> unindexed_;
  std::size_t indexed_ = 0;
};

namespace {

bool begins_deck(const std::filesystem::path& path) {
  std::string start(4, '\0');
  std::ifstream{path, std::ios::binary}.read(start.data(), 4);
  return assembler::is_object_deck(start);
}

bool begins_deck(const DataSet& data_set, std::size_t block) {
  if (block >= data_set.blocks.size() || data_set.blocks[block].size() < 4) return false;
  return assembler::is_object_deck(
      std::string(data_set.blocks[block].begin(), data_set.blocks[block].begin() + 4));
}

std::string joined_blocks(const DataSet& data_set, std::size_t first, std::size_t end) {
  std::string bytes;
  for (auto n = first; n < end; ++n) bytes.append(data_set.blocks[n].begin(), data_set.blocks[n].end());
  return bytes;
}

std::shared_ptr<Libraries::Library> folder_of_decks(const std::filesystem::path& folder) {
  std::vector<std::filesystem::path> decks;
  std::error_code error;
  for (std::filesystem::directory_iterator entry{folder, error}, end; !error && entry != end;
       entry.increment(error)) {
    if (std::error_code ignored; entry->is_regular_file(ignored) && begins_deck(entry->path()))
      decks.push_back(entry->path());
  }
  if (error) throw Error(fmt::format("cannot read {}: {}", folder.string(), error.message()));
  std::sort(decks.begin(), decks.end());
  auto library = std::make_shared<Libraries::Library>();
  for (const auto& path : decks)
    library->add_deck(upper(path.stem().string()), path.string(), [=] { return read_file(path); });
  return library;
}

void add_contents(Libraries& libraries, const std::string& name, std::vector<Contained> contents) {
  Libraries added;
  for (auto& file : contents) {
    if (file.data.name.empty())
      file.data.name = contents.size() == 1 ? name : fmt::format("{}:{}", name, file.number);
    added.add(std::make_shared<const DataSet>(std::move(file.data)));
  }
  if (added.empty()) throw Error(name + " holds neither load modules nor object decks");
  libraries.add(added);
}

}  // namespace

std::shared_ptr<const Libraries> Libraries::none() {
  static const auto empty = std::make_shared<const Libraries>();
  return empty;
}

void Libraries::open(const std::string& path) {
  if (std::error_code ignored; std::filesystem::is_directory(path, ignored)) {
    libraries_.push_back(folder_of_decks(path));
  } else if (begins_deck(path)) {
    add(path, read_file(path));
  } else {
    add_contents(*this, path, open_container(path));
  }
}

void Libraries::add(const std::string& name, std::string_view content) {
  if (!assembler::is_object_deck(content))
    return add_contents(*this, name, open_container(name, std::string{content}));
  libraries_.emplace_back(std::make_shared<Library>())
      ->add_deck(upper(std::filesystem::path{name}.stem().string()), name,
                 [deck = std::string{content}] { return deck; });
}

void Libraries::add(const std::shared_ptr<const DataSet>& data_set) {
  auto library = std::make_shared<Library>();
  bool any = !data_set->partitioned && begins_deck(*data_set, 0);
  if (any)
    library->add_deck("", data_set->name,
                      [=] { return joined_blocks(*data_set, 0, data_set->blocks.size()); });
  for (const Member& member : data_set->members) {
    if (is_load_module(*data_set, member)) {
      library->add(member.name, [data_set, &member] { return read_load_module(*data_set, member); });
    } else if (member.first_block < member.end_block && begins_deck(*data_set, member.first_block)) {
      library->add_deck(member.name, fmt::format("{}({})", data_set->name, member.name), [data_set, &member] {
        return joined_blocks(*data_set, member.first_block, member.end_block);
      });
    } else {
      continue;
    }
    any = true;
  }
  if (any) libraries_.push_back(std::move(library));
}

void Libraries::add(std::map<std::string, LibraryMember> members) {
  auto& library = *libraries_.emplace_back(std::make_shared<Library>());
  for (auto& named : members) library.add(named.first, [member = std::move(named.second)] { return member; });
}

void Libraries::add(const Libraries& others) {
  libraries_.insert(libraries_.end(), others.libraries_.begin(), others.libraries_.end());
}

const LibraryMember* Libraries::find(const std::string& name) const {
  for (const auto& library : libraries_) {
    if (const auto* member = library->find(name)) return member;
  }
  return nullptr;
}

std::vector<std::string> Libraries::names() const {
  std::vector<std::string> names;
  for (const auto& library : libraries_) library->list(names);
  return names;
}

std::vector<std::string> library_paths(const std::string& list) {
  std::vector<std::string> paths;
  std::istringstream pieces{list};
  for (std::string piece; std::getline(pieces, piece, ':');) {
    if (piece.empty()) continue;
    std::error_code ignored;
    const bool within = !paths.empty() && std::filesystem::is_regular_file(paths.back(), ignored) &&
                        piece == upper(piece) && !std::filesystem::exists(piece, ignored);
    if (within) paths.back() += ':' + piece;
    if (!within) paths.push_back(piece);
  }
  return paths;
}

}  // namespace s360::host
