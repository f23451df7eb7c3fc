#include "host/supervisor/dump.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "asm/text/ebcdic.hpp"
#include "host/supervisor/guest.hpp"

namespace s360::host {
namespace {

constexpr std::uint32_t line_size = 32;

std::string storage_line(Address address, const Bytes& bytes) {
  std::string hex;
  std::string characters;
  for (std::size_t n = 0; n < bytes.size(); ++n) {
    hex += fmt::format("{}{:02X}", n % 4 == 0 ? " " : "", bytes[n]);
    const char32_t character = from_ebcdic(bytes[n]);
    characters += character >= ' ' && character <= '~' ? static_cast<char>(character) : '.';
  }
  return fmt::format("{:06X} {}  *{}*\n", address, hex, characters);
}

}  // namespace

std::string dump_registers(const emu::Cpu& cpu) {
  std::string text = "REGS 0-7 ";
  for (std::size_t r = 0; r < 16; ++r)
    text += fmt::format("{} {:08X}", r == 8 ? "\nREGS 8-15" : "", cpu.gpr[r]);
  text += "\nFLTR 0-6 ";
  for (const auto fpr : cpu.fpr) text += fmt::format(" {:016X}", fpr);
  return text + '\n';
}

std::string dump_storage(const emu::Cpu& cpu, Address first, std::uint32_t length) {
  const Address end = std::min(first + length, emu::Storage::size);
  std::string text;
  Bytes previous;
  bool repeating = false;
  for (Address at = first / line_size * line_size; at < end; at += line_size) {
    Bytes bytes = cpu.storage.read(at, line_size);
    const bool repeats = bytes == previous && at + line_size < end;
    if (!repeats) text += storage_line(at, bytes);
    if (repeats && !repeating) text += "        SAME AS ABOVE\n";
    repeating = repeats;
    previous = std::move(bytes);
  }
  return text;
}

}  // namespace s360::host
