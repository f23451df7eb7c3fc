// What every service needs: the guest's storage and text, and a way to end it.
#pragma once

#include <span>
#include <string>

#include "emu/cpu.hpp"
#include "host/link/image.hpp"
#include "host/media/lines.hpp"

namespace s360::host {

// Thrown by a service. `Supervisor::serve` returns it as the outcome.
struct Abend {
  std::string code;
  std::string meaning;
};

// Routines of the supervisor's that a guest branches to, in the protected storage below the program.
inline constexpr Address access_routines = Image::load_origin - 24;

inline Address address_in(std::uint32_t word) { return word & emu::address_mask; }
inline Address address_at(const emu::Cpu& cpu, Address at) {
  return address_in(cpu.storage.load<std::uint32_t>(at));
}

// A service may store only where the program itself could.
void store_for_guest(emu::Cpu& cpu, Address address, std::span<const std::uint8_t> bytes);
template <class T> void store_number(emu::Cpu& cpu, Address address, T value) {
  std::array<std::uint8_t, sizeof(T)> bytes{};
  emu::store_big_endian(bytes.data(), value);
  store_for_guest(cpu, address, bytes);
}

}  // namespace s360::host
