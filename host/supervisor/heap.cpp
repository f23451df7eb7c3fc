#include "host/supervisor/heap.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "asm/text/alignment.hpp"
#include "host/supervisor/guest.hpp"

namespace s360::host {
namespace {

// Below the region. What the system leaves of it lets a later call have longer arguments.
constexpr Address system_space = 256 << 10;

Address within_storage(std::uint64_t address) {
  return static_cast<Address>(std::min<std::uint64_t>(round_up(address, 8), emu::Storage::size));
}

}  // namespace

Heap::Heap(Address floor, std::uint32_t region)
    : region_(region),
      floor_(floor),
      first_(within_storage(floor + system_space)),
      limit_(within_storage(std::uint64_t{first_} + region)),
      free_{{emu::Storage::size, 0}} {}

bool Heap::raise_floor(Address floor) {
  if (floor <= floor_) return true;
  if (!taken_.empty() && taken_.begin()->first < floor) return false;
  if (taken_.empty()) *this = Heap{floor, region_};
  floor_ = floor;
  first_ = std::max(first_, within_storage(floor));
  return true;
}

std::optional<Address> Heap::lowest_place(std::uint64_t size, std::uint32_t boundary) const {
  for (auto stretch = free_.upper_bound(first_); stretch != free_.end(); ++stretch) {
    const auto address = round_up(std::max(stretch->second, first_), boundary);
    if (address + size <= std::min(stretch->first, limit_)) return static_cast<Address>(address);
  }
  return std::nullopt;
}

std::optional<Address> Heap::highest_place(std::uint64_t size, Address below) const {
  auto stretch = free_.lower_bound(below);
  if (stretch != free_.end()) ++stretch;
  while (stretch != free_.begin()) {
    --stretch;
    const Address end = std::min(stretch->first, below);
    if (std::max(stretch->second, floor_) + size <= end) return static_cast<Address>(end - size);
  }
  return std::nullopt;
}

std::optional<Address> Heap::take(std::uint32_t length, std::uint8_t subpool, std::uint32_t boundary) {
  const auto size = round_up(std::uint64_t{length}, 8);
  auto address = subpool == system_subpool ? highest_place(size, first_) : lowest_place(size, boundary);
  if (!address && subpool >= module_subpool) address = highest_place(size, emu::Storage::size);
  if (!address || size == 0) return address;

  const auto end = static_cast<Address>(*address + size);
  const auto stretch = free_.lower_bound(end);
  const Address start = std::exchange(stretch->second, end);
  if (stretch->first == end) free_.erase(stretch);
  if (start != *address) free_[*address] = start;
  taken_[*address] = {end, subpool};
  return address;
}

bool Heap::give_back(Address address, std::uint32_t length) {
  if (length == 0) return true;
  if (address % 8 != 0 || std::uint64_t{address} + length > emu::Storage::size) return false;
  const Address end = within_storage(address + length);
  const auto above = free_.upper_bound(address);
  if (above != free_.end() && above->second < end) return false;

  auto block = std::prev(taken_.upper_bound(address));
  while (block != taken_.end() && block->first < end) {
    const auto [start, whole] = *block;
    block = taken_.erase(block);
    if (start < address) taken_[start] = {address, whole.subpool};
    if (whole.end > end) taken_[end] = whole;
  }
  if (const auto below = free_.extract(address)) address = below.mapped();
  free_[above != free_.end() && above->second == end ? above->first : end] = address;
  return true;
}

void Heap::free_subpool(std::uint8_t subpool) {
  for (auto next = taken_.begin(); next != taken_.end();) {
    const auto [start, block] = *next++;
    if (block.subpool == subpool) give_back(start, block.end - start);
  }
}

Address Heap::obtain(std::uint32_t length, std::uint8_t subpool) {
  if (const auto address = take(length, subpool)) return *address;
  throw Abend{"S80A", no_room_for(length)};
}

void Heap::release(Address address, std::uint32_t length) {
  if (!give_back(address, length)) throw Abend{"SA0A", not_obtained(address, length)};
}

std::uint32_t Heap::most_free(std::uint32_t boundary) const {
  Address most = 0;
  for (const auto& [stretch_end, start] : free_) {
    const Address end = std::min(stretch_end, limit_);
    const auto first = static_cast<Address>(round_up(std::max(start, first_), boundary));
    most = std::max(most, end - std::min(end, first));
  }
  return most;
}

std::string Heap::no_room_for(std::uint64_t length) const {
  return fmt::format("GETMAIN found no room for {} bytes in the {}", length,
                     limit_ == emu::Storage::size ? "16 MiB of storage" : "region; --region raises it");
}

std::string Heap::not_obtained(Address address, std::uint32_t length) {
  return fmt::format("FREEMAIN of {} bytes at {:06X}, which GETMAIN did not give or which are already free",
                     length, address);
}

}  // namespace s360::host
