#include "host/link/unresolved.hpp"

#include <fmt/format.h>

#include <set>

namespace s360::host {
namespace {

// The constant that was last loaded before the branch, going by the registers as they are now.
const Image::Unresolved* last_loaded(const Image& image, const emu::Cpu& cpu, Address branch) {
  constexpr Address reach = 64;
  for (Address back = 4; back <= reach; back += 2) {
    const auto word = cpu.storage.load<std::uint32_t>((branch - back) & emu::address_mask);
    if (word >> 24 != row(emu::Op::L).opcode) continue;
    const auto base = (word >> 12) & 15;
    Address address = cpu.address_of(base, word & 0xFFF) + cpu.address_of((word >> 16) & 15, 0);
    // The load may have replaced its own base register, which then held the section's entry address.
    if (const auto* section = image.section_at(branch); base == ((word >> 20) & 15) && section != nullptr)
      address += section->address;
    for (const auto& each : image.unresolved) {
      if (each.constant == (address & emu::address_mask)) return &each;
    }
  }
  return nullptr;
}

}  // namespace

std::string unresolved_call(const Image& image, const emu::Cpu& cpu, Address address) {
  const auto branches = cpu.branches.oldest_first();
  if (address >= Image::load_origin || branches.empty() || image.unresolved.empty()) return {};
  if (const auto* called = last_loaded(image, cpu, branches.back().from))
    return fmt::format("The program called {}, an external that nothing defines.", called->name);
  if (address != 0) return {};
  std::set<std::string> names;
  for (const auto& each : image.unresolved) names.insert(each.name);
  return fmt::format(
      "The program branched to address 0, as a call does of an external that nothing defines: {}.",
      fmt::join(names, ", "));
}

}  // namespace s360::host
