// What every service needs: the guest's storage and text, and a way to end it.
#pragma once

#include <span>
#include <string>
#include <string_view>

#include "emu/cpu.hpp"
#include "host/link/image.hpp"
#include "host/media/lines.hpp"

namespace s360::host {

// Thrown by a service. `Supervisor::serve` returns it as the outcome.
struct Abend {
  std::string code;
  std::string meaning;
};

inline constexpr std::uint32_t save_area_length = 72;
inline constexpr std::uint32_t posted = 0x4000'0000;  // in an ECB

inline Address address_in(std::uint32_t word) { return word & emu::address_mask; }
inline Address address_at(const emu::Cpu& cpu, Address at) {
  return address_in(cpu.storage.load<std::uint32_t>(at));
}

inline bool is_negative(std::uint32_t word) { return (word >> 31) != 0; }

// Visits the address of each entry of a list whose last has its first bit set.
template <class Visit>
void for_each_entry(const emu::Cpu& cpu, Address list, std::uint32_t size, Visit visit) {
  constexpr int longest = 4096;
  for (int count = 0; count < longest; ++count, list += size) {
    const bool last = (cpu.storage[list] & 0x80) != 0;
    visit(address_in(list));
    if (last) return;
  }
  throw Abend{"S0C4", "a parameter list has no entry marked as its last"};
}

// What a called program hands back: R15, R0, R1 and the floating-point registers.
inline void take_results(emu::Registers& caller, const emu::Registers& left) {
  for (const std::size_t number : {15U, 0U, 1U}) caller.gpr[number] = left.gpr[number];
  caller.fpr = left.fpr;
}

// As the interruption would store it, in the problem state.
inline std::uint64_t old_psw(const emu::Cpu& cpu, emu::Stop stop) {
  const std::uint64_t status = (stop.length / 2U << 6) | (cpu.cc << 4U) | cpu.mask;
  return ((0xFF85'0000ULL | stop.code) << 32) | (status << 24) | cpu.address;
}

// The eight characters at `at`.
std::string name_at(const emu::Cpu& cpu, Address at);
Bytes padded_name(std::string_view name);

// A service may store only where the program itself could.
void store_for_guest(emu::Cpu& cpu, Address address, std::span<const std::uint8_t> bytes);
template <class T> void store_number(emu::Cpu& cpu, Address address, T value) {
  std::array<std::uint8_t, sizeof(T)> bytes{};
  emu::store_big_endian(bytes.data(), value);
  store_for_guest(cpu, address, bytes);
}

}  // namespace s360::host
