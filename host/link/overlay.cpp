#include "host/link/overlay.hpp"

#include <algorithm>

namespace s360::host {
namespace {

// An ENTAB entry is a branch to the table's last entry, the target's address, and its segment's number. The
// last entry issues the SVC, and ends with the address of the SEGTAB.
constexpr Address entab_segment = 8;
constexpr Address entab_table = 8;

// A SEGTAB has a word for each segment: the one before it in its path, and in the last two bits its state.
constexpr Address segtab_entries = 24;
constexpr std::uint32_t state_bits = 3;
constexpr std::uint32_t state_present = 2;
constexpr std::uint32_t state_absent = 3;

Address table_entry(const Image::Segment& segment) {
  return segment.table + segtab_entries + (4U * (segment.number - 1U));
}

bool is_present(const emu::Storage& storage, const Image::Segment& segment) {
  return (storage.load<std::uint32_t>(table_entry(segment)) & 1) == 0;
}

void set_state(emu::Storage& storage, const Image::Segment& segment, std::uint32_t state) {
  storage.store(table_entry(segment),
                (storage.load<std::uint32_t>(table_entry(segment)) & ~state_bits) | state);
}

std::vector<const Image::Segment*> path_to(const Image& image, const emu::Storage& storage, Address table,
                                           std::uint8_t number) {
  std::vector<const Image::Segment*> path;
  while (number > 1) {
    const auto found = std::find_if(image.segments.begin(), image.segments.end(), [&](const auto& each) {
      return each.table == table && each.number == number;
    });
    if (found != image.segments.end()) path.push_back(&*found);
    const std::uint8_t previous = storage[table_entry({number, table})];
    number = previous < number ? previous : 0;
  }
  return path;
}

}  // namespace

bool enter_overlay(const Image& image, emu::Storage& storage, Address entry) {
  const Address last = entry + (storage.load<std::uint16_t>(entry + 2) & 0xFFEU);
  const Address table = storage.load<std::uint32_t>((last & ~3U) + entab_table) & emu::address_mask;
  auto path = path_to(image, storage, table, storage[entry + entab_segment]);
  std::reverse(path.begin(), path.end());
  for (const Image::Segment* next : path) {
    const Image::Segment& segment = *next;
    if (is_present(storage, segment)) continue;
    // What begins at the same place is overlaid, with all that hangs from it.
    for (const auto& other : image.segments) {
      if (other.table != table || !is_present(storage, other)) continue;
      const auto above = path_to(image, storage, table, other.number);
      if (std::any_of(above.begin(), above.end(),
                      [&](const auto* each) { return each->address == segment.address; }))
        set_state(storage, other, state_absent);
    }
    storage.write(segment.address, segment.bytes);
    set_state(storage, segment, state_present);
  }
  return !path.empty();
}

const Image::Section* overlaid_section(const Image& image, const emu::Storage& storage, Address address) {
  for (const auto& segment : image.segments) {
    if (!is_present(storage, segment)) continue;
    for (const auto& section : segment.sections) {
      if (address - section.address < section.length) return &section;
    }
  }
  return nullptr;
}

}  // namespace s360::host
