#include "host/link/selection.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "host/link/library.hpp"

namespace s360::host {

std::optional<LibraryMember> built_in_member(const std::string& entry) {
  const auto* member = library_member(entry);
  if (member == nullptr) return std::nullopt;
  return LibraryMember{entry, {assemble(member->text, fmt::format("library/{}", member->name))}, {}, entry};
}

void Selection::add(const Assembly& file, bool from_library, bool edited) {
  sources.push_back(file);
  for (const auto& module : file.output().modules) {
    parts.push_back(
        {&file.output(), &module, from_library, edited, std::vector<bool>(module.sections.size())});
    add_names(parts.size() - 1);
  }
}

// A later section gives way to an earlier one of its name, unless it has an entry that is still needed.
void Selection::add_names(std::size_t part) {
  const auto& module = *parts[part].module;
  auto& replaced = parts[part].replaced;
  const bool yields = parts[part].from_library || options_->first_one_wins;
  for (std::size_t n = 0; n < module.sections.size(); ++n) {
    const auto& section = module.sections[n];
    if (section.common || section.name.empty()) continue;
    replaced[n] = yields && section.segment == 0 && definitions.contains(section.name);
    define(section.name, {part, {n, 0}});
  }
  for (const auto& entry : module.entries) {
    if (!definitions.contains(entry.name)) replaced[entry.place.section] = false;
    define(entry.name, {part, entry.place});
  }
}

void Selection::define(const std::string& name, Definition definition) {
  const auto [known, added] = definitions.emplace(name, definition);
  const auto [part, place] = known->second;
  if (added || parts[definition.part].from_library || options_->first_one_wins) return;
  if (part == definition.part && place.section == definition.place.section &&
      place.offset == definition.place.offset)
    return;
  fault(parts[definition.part], 0,
        fmt::format("{} is defined twice; the first definition is in {}", name,
                    parts[part].output->files.front().name));
}

std::optional<Selection::Definition> Selection::add_member(const LibraryMember& member, bool from_library) {
  if (member.files.empty()) return std::nullopt;
  const auto [known, added] = members_.emplace(
      fmt::format("{} {}", member.files.front().output().files.front().name, member.name), parts.size());
  const std::size_t first = known->second;
  if (added) {
    for (const auto& file : member.files) add(file, from_library, member.edited);
  }
  if (member.entry) return Definition{first, *member.entry};
  if (const auto named = definitions.find(member.entry_name); named != definitions.end())
    return named->second;
  if (const auto given = start(first)) return given;
  if (first == parts.size() || parts[first].module->sections.empty()) return std::nullopt;
  return Definition{first, {}};
}

std::optional<Selection::Definition> Selection::start(std::size_t first_part) const {
  for (auto part = first_part; part < parts.size(); ++part) {
    const auto& module = *parts[part].module;
    if (module.start) return Definition{part, *module.start};
    if (const auto named = definitions.find(module.start_name); named != definitions.end())
      return named->second;
  }
  return std::nullopt;
}

std::optional<Selection::Definition> Selection::supply(const std::string& name) {
  std::optional<Definition> entry;
  if (const auto* member = libraries_->find(name)) {
    entry = add_member(*member, true);
    // A deck's own name says better than its END card where a call of that name belongs.
    if (const auto own = definitions.find(name); !member->edited && own != definitions.end())
      entry = own->second;
  } else if (const auto built_in = built_in_member(name)) {
    entry = add_member(*built_in, true);
  }
  if (entry) definitions.emplace(name, *entry);
  return entry;
}

std::optional<Selection::Definition> Selection::label(const std::string& name) const {
  for (std::size_t part = 0; part < parts.size() && !parts[part].from_library; ++part) {
    for (const auto& symbol : parts[part].module->symbols) {
      if (symbol.name == name && symbol.section) return Definition{part, {*symbol.section, symbol.value}};
    }
  }
  return std::nullopt;
}

void Selection::want(const std::string& name) {
  const auto defined = definitions.find(name);
  if (defined != definitions.end() && !parts[defined->second.part].from_library) {
    note_if_hiding(name, defined->second, false);
  } else if (const auto own = label(name)) {
    wanted[name] = *own;
    note_if_hiding(name, *own, true);
  } else if (defined == definitions.end()) {
    if (const auto entry = supply(name)) wanted[name] = *entry;
    if (libraries_->find(name) != nullptr && library_member(name) != nullptr)
      notes.push_back(fmt::format("{} in the libraries hides the built-in routine of that name", name));
  }
}

void Selection::call_externals() {
  // Members that are added here have externals too.
  for (std::size_t next = 0; next != parts.size();) {
    for (const auto& external : parts[next++].module->externals) {
      if (external.weak) continue;
      if (const auto defined = definitions.find(external.name); defined == definitions.end()) {
        supply(external.name);
      } else if (!parts[defined->second.part].from_library) {
        note_if_hiding(external.name, defined->second, false);
      }
    }
  }
}

// To bring one's own version of a built-in routine as an entry is too usual to remark on.
void Selection::note_if_hiding(const std::string& name, const Definition& own, bool built_in_too) {
  if (!noted_.insert(name).second) return;
  // A compiler's deck in a job is meant to replace parts of its library, under names that nobody chose.
  const auto& source = parts[own.part].output->files.front();
  if (options_->first_one_wins && source.lines.empty()) return;
  const std::string& file = source.name;
  const auto* member = libraries_->find(name);
  if (member != nullptr && !member->files.empty()) {
    const std::string& hidden = member->files.front().output().files.front().name;
    if (hidden != file) notes.push_back(fmt::format("{} in {} hides the one in {}", name, file, hidden));
  } else if (built_in_too && library_member(name) != nullptr) {
    notes.push_back(fmt::format("{} in {} hides the built-in routine of that name", name, file));
  }
}

void Selection::fault(const Part& part, int line, std::string message) {
  const auto& file = part.output->files.front();
  const auto index = static_cast<std::size_t>(line - 1);
  faults.push_back({Diagnostic::Severity::error,
                    file.name,
                    line,
                    1,
                    std::move(message),
                    index < file.lines.size() ? file.lines[index] : "",
                    {}});
}

}  // namespace s360::host
