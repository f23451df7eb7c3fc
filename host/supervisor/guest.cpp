#include "host/supervisor/guest.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "asm/text/ebcdic.hpp"

namespace s360::host {

void store_for_guest(emu::Cpu& cpu, Address address, std::span<const std::uint8_t> bytes) {
  if (bytes.empty()) return;
  address = address_in(address);
  if (!cpu.storage.writable(address, static_cast<std::uint32_t>(bytes.size()))) {
    throw Abend{"S0C4", fmt::format("protection exception: the service cannot store at {:06X}", address)};
  }
  cpu.storage.write(address, bytes);
}

std::string name_at(const emu::Cpu& cpu, Address at) { return printable_text(cpu.storage.read(at, 8)); }

Bytes padded_name(std::string_view name) {
  Bytes bytes = utf8_to_ebcdic(name);
  bytes.resize(8, ebcdic_blank);
  return bytes;
}

}  // namespace s360::host
