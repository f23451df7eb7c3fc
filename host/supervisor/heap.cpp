#include "host/supervisor/heap.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "asm/text/alignment.hpp"
#include "host/supervisor/guest.hpp"

namespace s360::host {
namespace {

constexpr std::uint64_t in_doublewords(std::uint64_t length) { return round_up(length, 8); }

Abend no_room(std::uint32_t length) {
  return {"S80A", fmt::format("GETMAIN found no room for {} bytes in the 16 MiB of storage", length)};
}

}  // namespace

Heap::Heap(Address first)
    : first_(static_cast<Address>(in_doublewords(first))), free_{{emu::Storage::size, first_}} {}

std::optional<Address> Heap::take(std::uint32_t length, std::uint32_t boundary) {
  const auto size = in_doublewords(length);
  const auto stretch = std::find_if(free_.begin(), free_.end(), [&](auto free) {
    return round_up(free.second, boundary) + size <= free.first;
  });
  if (stretch == free_.end()) return std::nullopt;
  const Address start = stretch->second;
  const auto address = static_cast<Address>(round_up(start, boundary));
  if (size == 0) return address;
  stretch->second = address + static_cast<Address>(size);
  if (stretch->second == stretch->first) free_.erase(stretch);
  if (address != start) free_[address] = start;
  return address;
}

std::uint32_t Heap::most_free(std::uint32_t boundary) const {
  Address most = 0;
  for (const auto& [end, start] : free_)
    most = std::max(most, end - std::min(end, static_cast<Address>(round_up(start, boundary))));
  return most;
}

bool Heap::give_back(Address address, std::uint32_t length) {
  if (length == 0) return true;
  if (address < first_ || address % 8 != 0 || address + in_doublewords(length) > emu::Storage::size)
    return false;
  const auto end = static_cast<Address>(address + in_doublewords(length));
  const auto above = free_.upper_bound(address);
  if (above != free_.end() && above->second < end) return false;

  if (const auto below = free_.extract(address)) address = below.mapped();
  free_[above != free_.end() && above->second == end ? above->first : end] = address;
  return true;
}

Address Heap::obtain(std::uint32_t length, std::uint8_t /*subpool*/) {
  if (const auto address = take(length)) return *address;
  throw no_room(length);
}

void Heap::release(Address address, std::uint32_t length) {
  if (give_back(address, length)) return;
  throw Abend{
      "SA0A",
      fmt::format("FREEMAIN of {} bytes at {:06X}, which GETMAIN did not give or which are already free",
                  length, address)};
}

// A negative R1 asks for storage. R0's first byte is a subpool, and all subpools are one.
void Heap::serve_register_form(emu::Cpu& cpu) {
  const std::uint32_t length = address_in(cpu.gpr[0]);
  if ((cpu.gpr[1] >> 31) != 0) {
    cpu.gpr[1] = obtain(length);
  } else {
    release(address_in(cpu.gpr[1]), length);
  }
  cpu.gpr[15] = 0;
}

// R15 holds the flags, and afterwards 4 if a conditional request failed. For a variable request, R1 addresses
// the least and the most that are wanted, and R0 is left with the length obtained.
void Heap::serve_flagged_form(emu::Cpu& cpu) {
  enum Flag : std::uint8_t { frees = 1, unconditional = 2, on_page = 4, variable = 8 };
  const auto has = [flags = cpu.gpr[15]](Flag flag) { return (flags & flag) != 0; };
  bool done = true;
  if (has(frees) && has(unconditional)) {
    release(address_in(cpu.gpr[1]), cpu.gpr[0]);
  } else if (has(frees)) {
    done = give_back(address_in(cpu.gpr[1]), cpu.gpr[0]);
  } else {
    const std::uint32_t boundary = has(on_page) ? 4096 : 8;
    if (has(variable)) {
      const auto least = cpu.storage.load<std::uint32_t>(cpu.gpr[1]);
      const auto most = std::min(cpu.storage.load<std::uint32_t>(cpu.gpr[1] + 4), most_free(boundary));
      cpu.gpr[0] = std::max(least, static_cast<std::uint32_t>(in_doublewords(most)));
    }
    cpu.gpr[1] = take(cpu.gpr[0], boundary).value_or(0);
    done = cpu.gpr[1] != 0;
    if (!done && has(unconditional)) throw no_room(cpu.gpr[0]);
  }
  cpu.gpr[15] = done ? 0 : 4;
}

}  // namespace s360::host
