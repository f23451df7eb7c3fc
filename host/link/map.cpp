#include "host/link/map.hpp"

#include <fmt/format.h>

#include <map>
#include <set>

#include "asm/text/text.hpp"

namespace s360::host {
namespace {

std::string map_row(std::string_view name, Address address, std::uint32_t length, std::string_view remark) {
  return fmt::format("{}\n",
                     trim_right(fmt::format("{:10} {:06X}  {:06X}  {}", name, address, length, remark)));
}

std::string section_row(const Image::Section& section) {
  return map_row(section.name.empty() ? "(unnamed)" : section.name, section.address, section.length,
                 section.common ? "common" : section.source);
}

}  // namespace

std::string link_map(const Image& image) {
  std::multimap<Address, std::string> entries;
  for (const auto& [name, address] : image.entries) entries.emplace(address, name);

  std::string map = "Name       Address Length  From\n";
  for (const auto& section : image.sections) {
    map += section_row(section);
    const auto end = entries.lower_bound(section.address + section.length);
    for (auto entry = entries.lower_bound(section.address); entry != end; ++entry) {
      if (entry->second != section.name) map += fmt::format("  {:8} {:06X}\n", entry->second, entry->first);
    }
  }
  for (const auto& segment : image.segments) {
    map += fmt::format("Segment {}\n", segment.number);
    for (const auto& section : segment.sections) map += section_row(section);
  }
  for (const auto& field : image.pseudo_registers)
    map += map_row(field.name, field.offset, field.length, "pseudo-register");
  std::set<std::string> unresolved;
  for (const auto& each : image.unresolved) unresolved.insert(each.name);
  if (!unresolved.empty()) map += fmt::format("Unresolved: {}\n", fmt::join(unresolved, ", "));
  return map + fmt::format("Start {:06X}, length {:06X}\n", image.start, image.bytes.size());
}

}  // namespace s360::host
