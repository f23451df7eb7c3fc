#include "host/link/image.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "asm/text/spelling.hpp"
#include "asm/text/text.hpp"
#include "host/link/library.hpp"

namespace s360::host {

const Image::Section* Image::section_at(Address address) const {
  const auto found = std::find_if(sections.begin(), sections.end(), [&](const Section& section) {
    return address - section.address < section.length;
  });
  return found == sections.end() ? nullptr : &*found;
}

const Image::Line* Image::line_at(Address address) const {
  const auto after = std::partition_point(lines.begin(), lines.end(),
                                          [&](const Line& line) { return line.address <= address; });
  if (after == lines.begin()) return nullptr;
  const Line& line = *std::prev(after);
  return address - line.address < line.statement->length ? &line : nullptr;
}

const Image::Label* Image::find_label(std::string_view name) const {
  const std::string wanted = upper(name);
  const auto found = std::find_if(labels.begin(), labels.end(),
                                  [&](const Label& label) { return label.symbol->name == wanted; });
  return found == labels.end() ? nullptr : &*found;
}

Address Image::entry(std::string_view name) const {
  const std::string wanted = upper(name);
  if (const auto found = entries.find(wanted); found != entries.end()) return found->second;
  if (const Label* label = find_label(wanted); label != nullptr && label->symbol->section)
    return label->value;
  if (library_member(wanted) != nullptr)
    throw Error(fmt::format("{} is in the library but not in this program: name it when you link", wanted));

  std::vector<std::string> known;
  known.reserve(entries.size());
  for (const auto& known_entry : entries) known.push_back(known_entry.first);
  for (const auto& names : {libraries->names(), library_entries()})
    known.insert(known.end(), names.begin(), names.end());
  const auto nearest = nearest_name(wanted, known);
  throw Error(fmt::format("there is no entry named {}{}", wanted,
                          nearest ? fmt::format("; did you mean {}?", *nearest) : ""));
}

std::string Image::name_of(Address address) const {
  const Section* section = section_at(address);
  if (section == nullptr) return {};
  std::string_view name = section->name;
  Address base = section->address;
  for (const auto& [value, symbol] : labels) {
    if (!symbol->section || value > address || value < base ||
        (value == base && !name.empty() && !symbol->compiled))
      continue;
    if (symbol->hidden()) continue;
    if (symbol->compiled && (symbol->indirect || address - value >= symbol->length * symbol->count)) continue;
    name = symbol->name;
    base = value;
  }
  if (name.empty()) return {};
  return address == base ? std::string{name} : fmt::format("{}+{}", name, address - base);
}

std::shared_ptr<const Image> with_module(const Image& program, const Image& module) {
  auto both = std::make_shared<Image>(program);
  const auto covered = [&](Address address) { return address - module.origin < module.bytes.size(); };
  const auto merge = [](auto& items, const auto& added, const auto& gone) {
    items.erase(std::remove_if(items.begin(), items.end(), gone), items.end());
    items.insert(items.end(), added.begin(), added.end());
  };
  merge(both->sections, module.sections, [&](const auto& section) {
    return covered(section.address) || module.origin - section.address < section.length;
  });
  merge(both->lines, module.lines, [&](const auto& line) { return covered(line.address); });
  merge(both->labels, module.labels,
        [&](const auto& label) { return label.symbol->section && covered(label.value); });
  merge(both->segments, module.segments, [&](const auto& segment) { return covered(segment.table); });
  merge(both->unresolved, module.unresolved, [&](const auto& each) { return covered(each.constant); });
  merge(both->sources, module.sources, [&](const Assembly& source) {
    return std::any_of(module.sources.begin(), module.sources.end(),
                       [&](const Assembly& again) { return &again.output() == &source.output(); });
  });
  std::stable_sort(both->lines.begin(), both->lines.end(),
                   [](const auto& a, const auto& b) { return a.address < b.address; });
  return both;
}

}  // namespace s360::host
