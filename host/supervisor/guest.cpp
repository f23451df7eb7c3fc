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

std::string trimmed_text(std::span<const std::uint8_t> ebcdic) {
  while (!ebcdic.empty() && ebcdic.back() == ebcdic_blank) ebcdic = ebcdic.first(ebcdic.size() - 1);
  return ebcdic_to_utf8(ebcdic);
}

std::string printable_text(std::span<const std::uint8_t> ebcdic) {
  Bytes shown(ebcdic.begin(), ebcdic.end());
  std::replace_if(
      shown.begin(), shown.end(), [](auto code) { return code < ebcdic_blank || code == 0xFF; },
      ebcdic_blank);
  return trimmed_text(shown);
}

}  // namespace s360::host
