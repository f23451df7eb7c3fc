#include "host/check/port/exports.hpp"

#include <link.h>

#include <algorithm>
#include <cstdint>
#include <cstring>

namespace s360::host {
namespace {

std::string_view part_of(std::string_view bytes, std::uint64_t offset, std::uint64_t size = UINT64_MAX) {
  return bytes.substr(std::min<std::uint64_t>(offset, bytes.size()), size);
}

// Zeros where the table has ended.
template <class Entry> Entry entry_of(std::string_view table, std::uint64_t index) {
  Entry entry{};
  if (index < table.size() / sizeof entry) std::memcpy(&entry, &table[index * sizeof entry], sizeof entry);
  return entry;
}

}  // namespace

std::map<std::string, Export> exports_of(std::string_view library) {
  std::map<std::string, Export> exports;
  const auto header = entry_of<ElfW(Ehdr)>(library, 0);
  if (!library.starts_with(ELFMAG) || header.e_shentsize != sizeof(ElfW(Shdr))) return exports;
  const std::string_view sections = part_of(library, header.e_shoff);
  ElfW(Shdr) table{};
  for (std::size_t n = 0; n < header.e_shnum && table.sh_type != SHT_DYNSYM; ++n)
    table = entry_of<ElfW(Shdr)>(sections, n);
  if (table.sh_type != SHT_DYNSYM) return exports;

  const auto strings = entry_of<ElfW(Shdr)>(sections, table.sh_link);
  const std::string_view names = part_of(library, strings.sh_offset, strings.sh_size);
  const std::string_view symbols = part_of(library, table.sh_offset, table.sh_size);
  for (std::size_t n = 0; n < symbols.size() / sizeof(ElfW(Sym)); ++n) {
    const auto symbol = entry_of<ElfW(Sym)>(symbols, n);
    const int binding = ELF64_ST_BIND(symbol.st_info);
    if (symbol.st_shndx == SHN_UNDEF || symbol.st_shndx == SHN_ABS || binding == STB_LOCAL) continue;
    const std::string_view name = part_of(names, symbol.st_name, 1024);
    if (name.starts_with('_')) continue;
    const int type = ELF64_ST_TYPE(symbol.st_info);
    exports[std::string{name.substr(0, name.find('\0'))}] = {
        type == STT_FUNC || type == STT_GNU_IFUNC || type == STT_NOTYPE, binding != STB_GLOBAL};
  }
  return exports;
}

}  // namespace s360::host
